import numpy as np

from qttfem.tt.train import Train


def unsliced(cores):
    """The train of a matrix that is held by its nonzero slices."""
    dense = [np.zeros(core.shape) for core in cores]
    for array, core in zip(dense, cores, strict=True):
        for i, j, alpha, beta, entries in core.slices:
            array[alpha[:, None], i, j, beta] = entries
    return Train(dense)
