# biktashev2003, fitted to synthetic data
# The fitted plankton is typically 13 % off.
initial_phytoplankton: 9005.19
initial_zooplankton: 4082.96
phytoplankton_growth: 0.337357
solver: converged
