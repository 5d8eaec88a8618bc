"""Users' files. `series` and `counts` are the readers, and each takes the same five steps.

1. `finding`: find the plain `Table` in a file of any kind.
2. `naming`: say what its columns hold.
3. `timing`: read the time of each row.
4. `converting`: read the numbers, in the unit that is wanted.
5. `merging`: merge the rows that share a time, or refuse a mixture.

Where a step has to guess, it tries named `Rules` in order. `recruitlib inspect --rules` lists them.
"""
