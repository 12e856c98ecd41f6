"""Outliers, influence and funnel asymmetry, and the groupings that leave-one-out and cumulative analyses need."""

import numpy as np

from hetflow.stats import special
from hetflow.stats.groups import Flags, Floats, Groups, Ints, nan_where_undefined, squares


def leave_one_out(groups: Groups) -> tuple[Ints, Groups]:
    """For each row, the other rows of its group. Every group needs two rows."""
    rows, whole = groups.take(groups.index)
    return rows[rows != whole.index], Groups(whole.size - 1)


def cumulative(groups: Groups, order: Floats) -> tuple[Ints, Groups, Ints]:
    """For each row in turn, the rows up to it; and the rows in that order."""
    ranked = np.lexsort((order, groups.index))
    steps = Groups(np.arange(len(ranked)) - groups.start[groups.index] + 1)
    within = np.arange(steps.size.sum()) - steps.start[steps.index]
    return ranked[groups.start[groups.index][steps.index] + within], steps, ranked


def studentised_residual(y: Floats, v: Floats, estimate: Floats, se: Floats, tau2: Floats) -> Floats:
    """How far a study lies from the fit without it (Viechtbauer and Cheung 2010)."""
    return (y - estimate) / np.sqrt(v + tau2 + se**2)


def is_outlier(residual: Floats, groups: Groups) -> Flags:
    """Beyond the two-sided 5% point, Bonferroni-corrected for k studies."""
    return np.abs(residual) > groups.each(-special.ndtri(0.025 / groups.size))


def dffits(shift: Floats, hat: Floats, v: Floats, tau2: Floats) -> Floats:
    """How far a study moves the estimate, against its own part in it. `tau2` is that of the fit without it."""
    return shift / np.sqrt(hat * (v + tau2))


def dfbetas(shift: Floats, v: Floats, se: Floats, tau2: Floats) -> Floats:
    """The same against the whole estimate's standard error under that τ². `se` is of the fit without the study."""
    return shift * np.sqrt(1 / se**2 + 1 / (v + tau2))


def is_influential(cook: Floats, dffits: Floats, dfbetas: Floats, hat: Floats, groups: Groups) -> Flags:
    """By any of the four rules of metafor's influence()."""
    k = groups.size[groups.index]
    flags: Flags = (np.abs(dffits) > 3 / np.sqrt(k - 1)) | (special.chdtr(1, cook) > 0.5) | (hat > 3 / k)
    return flags | (np.abs(dfbetas) > 1)


@nan_where_undefined
def egger(y: Floats, v: Floats, x: Floats, groups: Groups) -> tuple[Floats, Floats]:
    """The slope of y on x, usually its standard error, weighted by 1/v, and the slope's standard error on k − 2 df."""
    w, x, y = 1 / v, groups.centre(x), groups.centre(y)
    spread = squares(x, w, groups)
    slope = groups.sum(w * (x - groups.each(groups.mean(x, w))) * y) / spread
    return slope, np.sqrt(squares(y - groups.each(slope) * x, w, groups) / (groups.size - 2) / spread)
