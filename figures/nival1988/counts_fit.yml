# nival1988, fitted to synthetic data
# The fitted counts are typically off by 18 % of the mean count.
# Assumed, and not read from this file: food = 8 µg-at N/l. If yours differ, set them in the parameters cell or with -p.
filtration: [0.0313702, 0.0376443, 0.0448146, 0.058259]
min_mortality: 0.0169575
