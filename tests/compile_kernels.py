"""Fill numba's cache while the types are checked. Otherwise the test workers would each compile the same kernels."""

import recruitlib

for paper in recruitlib.PAPERS:
    getattr(recruitlib, paper).simulate()
