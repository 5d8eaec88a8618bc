# carlotti1989, fitted to published data
# The fitted times are typically 23 % off. They are taken to run from N1 to adult, whatever their column is called. There are too few cultures to hold any out.
# With 3 observations the error is itself uncertain: a 95 % interval spans 4.3 standard errors each way, not 2.
# Assumed, and not read from this file: food = 16 µg-at N/l. If yours differ, set them in the parameters cell or with -p.
temperature_scale: 0.161633
