# carlotti1989, fitted to published data
temperature_scale: 0.161633
