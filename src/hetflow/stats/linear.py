"""What the models with moderators share: the design matrix, and the test of several coefficients."""

from typing import NamedTuple

import numpy as np

from hetflow.stats import special
from hetflow.stats.groups import Floats

ROUNDING = 1e-10
"""A share this small of a quantity is taken for rounding error."""


class Omnibus(NamedTuple):
    """The test that several contrasts are all zero. Where df2 is infinite, χ² = df1·F."""

    f: float
    df1: int
    df2: float
    p: float


class Basis(NamedTuple):
    """y = X·fitted + residual, with X·back orthonormal: no later step feels a moderator's unit or origin."""

    q: Floats
    back: Floats
    fitted: Floats
    residual: Floats


def full_rank(x: Floats) -> bool:
    """Whether no column is a combination of the others."""
    length = np.linalg.norm(x, axis=0)
    return bool(length.all() and np.linalg.matrix_rank(x / length, tol=ROUNDING) == x.shape[1])


def basis(y: Floats, x: Floats) -> Basis:
    if not full_rank(x):
        raise ValueError("a column of the design is a combination of the others")
    q, r = np.linalg.qr(x)
    back, residual = np.linalg.inv(r), y - q @ (q.T @ y)
    # Identical effects must leave a standard error of zero, not of rounding error.
    exact = np.abs(residual).max() <= 1e-13 * np.abs(y).max()
    return Basis(q, back, back @ (q.T @ y), np.zeros_like(y) if exact else residual)


def wald(estimates: Floats, covariance: Floats) -> float:
    """bᵀC⁻¹b; NaN where C is singular."""
    if not (len(estimates) and np.all(np.diag(covariance) > 0)):
        return np.nan
    se = np.sqrt(np.diag(covariance))
    values, vectors = np.linalg.eigh(covariance / np.outer(se, se))
    return float(np.sum((estimates / se @ vectors) ** 2 / values)) if values[0] > 1e-13 else np.nan


def f_test(f: float, df1: int, df2: float) -> Omnibus:
    p = special.chdtrc(df1, df1 * f) if np.isinf(df2) else special.fdtrc(df1, df2, f)
    return Omnibus(f, df1, df2, float(p))


def standard_errors(contrasts: Floats, covariance: Floats) -> Floats:
    """√(cᵀCc) for each row c."""
    return np.asarray(np.sqrt(np.maximum(0, np.sum(contrasts @ covariance * contrasts, axis=1))))
