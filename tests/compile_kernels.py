"""Fill numba's cache while the types are checked. Otherwise the test workers would each compile the same kernels."""

from multiprocessing import Pool

import recruitlib


def compile_kernel(paper):
    getattr(recruitlib, paper).simulate()


if __name__ == "__main__":
    with Pool(2) as pool:
        pool.map(compile_kernel, recruitlib.PAPERS, chunksize=1)
