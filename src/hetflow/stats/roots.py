"""Many bracketed roots at once. SciPy's own batched solver costs more to import than a review to analyse."""

from collections.abc import Callable

import numpy as np

from hetflow.stats.groups import Floats, Ints, nan_where_undefined

TOLERANCE = 1e-13
"""Relative, and near zero absolute. Callers solve on a logarithmic scale, so it has no unit."""
MAX_STEPS = 200
"""Bisection alone would need about 60."""


@nan_where_undefined
def find_roots(f: Callable[[Floats, Ints], Floats], low: Floats, high: Floats) -> Floats:
    """A zero of each problem between its limits, by Chandrupatla's (1997) method.

    `f(x, which)` evaluates the problems numbered `which`, and must change sign between the limits.
    """
    roots = np.full(len(low), np.nan)
    which = np.arange(len(low))
    a, b = low, high
    fa, fb = f(a, which), f(b, which)
    step = np.full(len(low), 0.5)
    for _ in range(MAX_STEPS):
        if not len(which):
            break
        x = a + step * (b - a)
        fx = f(x, which)
        same = np.sign(fx) == np.sign(fa)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        b, fb = np.where(same, b, a), np.where(same, fb, fa)
        a, fa = x, fx
        best = np.where(np.abs(fa) < np.abs(fb), a, b)
        least = TOLERANCE * (np.abs(best) + 0.01) / np.abs(b - a)
        roots[which] = best

        # Interpolate where the inverse parabola through the three points is monotonic; else bisect.
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        parabola = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        step = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), parabola, 0.5)
        step = np.clip(step, least, 1 - least)

        going = (least < 0.5) & (fa != 0) & (fb != 0)
        which, a, b, fa, fb, step = which[going], a[going], b[going], fa[going], fb[going], step[going]
    return roots
