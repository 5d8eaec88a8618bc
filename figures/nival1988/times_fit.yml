# nival1988, fitted to published data
# The fitted times are typically 0 % off. They are taken to run from hatching to the stage-4 maximum, whatever their column is called. On rows that it did not see it is 1 % off, and a power of food is 5 % off.
# With 3 observations the error is itself uncertain: a 95 % interval spans 4.3 standard errors each way, not 2.
filtration: [0.0348991, 0.0418789, 0.0498558, 0.0648126]
