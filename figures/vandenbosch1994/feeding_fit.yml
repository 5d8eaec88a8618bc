# vandenbosch1994, fitted to synthetic data
# The fitted length is typically 1 % off. The fitted ingestion is typically 5 % off.
nu: 2.96407
sigma: 2.09493
theta: 0.870806
max_ingestion: 0.450427
alpha: 0.00837663
species_in_figures: true
