"""Effect sizes from what a study reports: arrays in, arrays out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Effects(NamedTuple):
    """Effects and their variances, with what the population measures need (NaN where they do not apply)."""

    y: Floats
    v: Floats
    n: Floats
    """The effective sample size."""
    within: Floats
    """The variance between people, on the scale of y."""
    df: Floats
    """The degrees of freedom of `within`."""


def bare(y: Floats, v: Floats) -> Effects:
    """Effects that say nothing about the spread between people."""
    unknown = np.full_like(y, np.nan)
    return Effects(y, v, unknown, unknown, unknown)
