# carlotti1989, fitted to synthetic data
# The fitted counts are typically off by 21 % of the mean count.
max_ingestion: [0.101001, 0.101001, 0.101001, 0.101001, 0.101001, 0.101001, 0.101001,
  0.101001, 0.101001, 0.134668, 0.134668, 0.168335]
