# carlotti1989, fitted to synthetic data
# The fitted counts are typically off by 21 % of the mean count.
# Assumed, and not read from this file: temperature = 22.5 °C, food = 16 µg-at N/l. If yours differ, set them in the parameters cell or with -p.
max_ingestion: [0.101001, 0.101001, 0.101001, 0.101001, 0.101001, 0.101001, 0.101001,
  0.101001, 0.101001, 0.134668, 0.134668, 0.168335]
