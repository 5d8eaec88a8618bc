# biktashev2003, fitted to synthetic data
initial_phytoplankton: 9005.22
initial_zooplankton: 4082.95
phytoplankton_growth: 0.337356
solver: converged
