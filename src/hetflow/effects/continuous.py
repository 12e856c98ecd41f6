"""Means, mean differences and Hedges' g."""

import math
from typing import NamedTuple

import numpy as np

from hetflow.effects import Effects, Floats


class Arm(NamedTuple):
    n: Floats
    mean: Floats
    sd: Floats


def effective_n(n_t: Floats, n_c: Floats) -> Floats:
    """n_t·n_c/N: the size of the one sample whose mean is as precise as this difference."""
    return n_t * n_c / (n_t + n_c)


def single_mean(arm: Arm) -> Effects:
    return Effects(arm.mean, arm.sd**2 / arm.n, arm.n, arm.sd**2, arm.n - 1)


def mean_difference(t: Arm, c: Arm) -> Effects:
    df = t.n + c.n - 2
    spread = (t.n - 1) * t.sd**2 + (c.n - 1) * c.sd**2
    pooled = np.divide(spread, df, out=(t.sd**2 + c.sd**2) / 2, where=df > 0)
    return Effects(t.mean - c.mean, t.sd**2 / t.n + c.sd**2 / c.n, effective_n(t.n, c.n), pooled, df)


def hedges_g(t: Arm, c: Arm, convention: str) -> Effects:
    difference = mean_difference(t, c)
    return corrected_d(difference.y / np.sqrt(difference.within), t.n, c.n, convention)


def corrected_d(d: Floats, n_t: Floats, n_c: Floats, convention: str) -> Effects:
    """Hedges' g = J·d, with the variance 1/n_t + 1/n_c + g²/(2N).

    The `revman` convention approximates J by 1 − 3/(4N − 9), and has N − 3.94 in place of N.
    """
    total = n_t + n_c
    revman = convention == "revman"
    g = d * (1 - 3 / (4 * total - 9) if revman else _exact_correction(total - 2))
    v = 1 / n_t + 1 / n_c + g**2 / (2 * (total - 3.94 if revman else total))
    return Effects(g, v, effective_n(n_t, n_c), np.ones_like(g), total - 2)


def ready_made(measure: str, y: Floats, v: Floats, n: Floats, n_t: Floats, n_c: Floats) -> Effects:
    """An effect as given. For MEAN and MD, the variance between people is taken as v times the effective n."""
    if measure == "MEAN":
        return Effects(y, v, n, v * n, n - 1)
    size = effective_n(n_t, n_c)
    return Effects(y, v, size, np.ones_like(y) if measure == "SMD" else v * size, n_t + n_c - 2)


def _exact_correction(df: Floats) -> Floats:
    """J = Γ(m/2)/(√(m/2)·Γ((m − 1)/2)), through log-gamma so that large trials do not overflow."""
    distinct, back = np.unique(df, return_inverse=True)
    j = [math.exp(math.lgamma(m / 2) - math.lgamma((m - 1) / 2)) / math.sqrt(m / 2) for m in distinct]
    return np.array(j)[back]
