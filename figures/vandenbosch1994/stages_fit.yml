# vandenbosch1994, fitted to synthetic data
# The fitted duration is typically 3 % off. The fitted length is typically 1 % off.
# kappa and eta cannot be told apart: their errors correlate above 0.99.
# Assumed, and not read from this file: max_ingestion = 0.4504 µg C^(1-θ)/d, alpha = 0.008377 l/µg C, theta = 0.8708, nu = 2.964 µg C/mm^σ, sigma = 2.095. If yours differ, set them in the parameters cell or with -p.
theta: 0.870806
max_ingestion: 0.450427
alpha: 0.00837663
nu: 2.96407
sigma: 2.09493
first_stage: C1
gamma: 0.796577
beta1: 0.0770756
beta2: 0.065566
kappa: 0.885657
eta: 0.117748
initial_carbon: 0.691949
species_in_figures: true
