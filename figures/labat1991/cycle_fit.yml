# labat1991, fitted to synthetic data
# The cycle is typically 0.6 °C off.
mean_temperature: 15.7305
temperature_swing: 5.35936
coldest_day: 39.104
