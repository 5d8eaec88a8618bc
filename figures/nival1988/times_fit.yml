# nival1988, fitted to published data
filtration: [0.0348991, 0.0418789, 0.0498558, 0.0648126]
