"""Which eigenvalues count as one repeated root. Each caller knows its own solver's rounding."""

import numpy as np

from phasedoc._checks import Array


def linked(values: Array, uncertainty: Array) -> Array:
    """Tell for each pair of values `(m, n)` if a chain of indistinguishable ones joins them."""
    reach = np.maximum(uncertainty[:, :, None], uncertainty[:, None, :])
    joined: Array = np.abs(values[:, :, None] - values[:, None, :]) <= reach
    while not np.array_equal(wider := joined @ joined, joined):
        joined = wider
    return joined
