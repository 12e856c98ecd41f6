"""Estimators of the between-study variance τ², as defined in Viechtbauer (2005) and metafor."""

from collections.abc import Callable
from functools import partial

import numpy as np

from hetflow.stats.groups import Floats, Groups, Ints, adjusted_mean, nan_where_undefined, squares
from hetflow.stats.roots import find_roots

GRID_STEP = 0.25
"""Spacing in log(τ² + min v) of the search for the likelihood's peaks. Each study's term bends over
about two units of that scale, so a peak that could be the highest is several steps wide."""


def moments(q: Floats, v: Floats, groups: Groups) -> Floats:
    """max(0, (Q/(k − 1) − 1)/adj(w)): DerSimonian and Laird's estimate from a given Q."""
    return np.maximum(0, (q / groups.df - 1) / adjusted_mean(1 / v, groups))


def dersimonian_laird(y: Floats, v: Floats, groups: Groups) -> Floats:
    return moments(squares(groups.centre(y), 1 / v, groups), v, groups)


def hedges(y: Floats, v: Floats, groups: Groups) -> Floats:
    """max(0, var(y) − mean(v))."""
    return np.maximum(0, _spread(y, groups) / groups.df - groups.mean(v))


def hunter_schmidt(y: Floats, v: Floats, groups: Groups) -> Floats:
    """max(0, (Q − k)/Σw)."""
    return np.maximum(0, (squares(groups.centre(y), 1 / v, groups) - groups.df - 1) / groups.sum(1 / v))


def sidik_jonkman(y: Floats, v: Floats, groups: Groups) -> Floats:
    """τ₀²·Q(τ₀²)/(k − 1), from the first guess τ₀² = Σ(y − ȳ)²/k."""
    guess = _spread(y, groups) / groups.size
    return guess * squares(groups.centre(y), 1 / (v + groups.each(guess)), groups) / groups.df


def paule_mandel(y: Floats, v: Floats, groups: Groups) -> Floats:
    """The τ² at which the generalised Q equals its expectation, k − 1."""
    return solve_q(y, v, groups, groups.df)


@nan_where_undefined
def solve_q(y: Floats, v: Floats, groups: Groups, target: Floats) -> Floats:
    """The τ² at which Q with weights 1/(v + τ²) falls to the target; 0 if it starts below."""
    y, v, unit = _standardise(y, v, groups)
    above = np.flatnonzero(squares(y, 1 / v, groups) > target)

    def excess(u: Floats, which: Ints) -> Floats:
        rows, part = groups.take(above[which])
        return np.log(squares(y[rows], 1 / (v[rows] + part.each(np.expm1(u))), part) / target[above[which]])

    # Q(τ²) ≤ Σ(y − ȳ)²/τ², which gives a limit beyond the root.
    beyond = np.log1p(_spread(y, groups)[above] / target[above])
    tau2 = np.where(np.isnan(target), np.nan, 0.0)
    tau2[above] = np.expm1(find_roots(excess, np.zeros(len(above)), beyond))
    return tau2 * unit


@nan_where_undefined
def maximum_likelihood(y: Floats, v: Floats, groups: Groups, *, restricted: bool) -> Floats:
    """The global maximum of the (restricted) likelihood on τ² ≥ 0.

    The likelihood can have several peaks, so each is bracketed on a grid and refined, and the highest
    of them and τ² = 0 wins.
    """
    y, v, unit = _standardise(y, v, groups)
    owner, low = _bracket_peaks(y, v, groups, restricted)

    def slope(u: Floats, which: Ints) -> Floats:
        rows, part = groups.take(owner[which])
        return _slope(y[rows], v[rows] + part.each(np.expm1(u)), part, restricted)

    peaks = np.expm1(find_roots(slope, low, low + GRID_STEP))
    owner = np.concatenate([np.arange(len(groups)), owner])
    candidates = np.concatenate([np.zeros(len(groups)), peaks])
    rows, part = groups.take(owner)
    height = _log_likelihood(y[rows], v[rows] + part.each(candidates), part, restricted)
    # Zero is no peak where the likelihood rises from it, however close the two heights are.
    height[: len(groups)][_slope(y, v, groups, restricted) > 0] = -np.inf
    order = np.lexsort((-height, owner))
    best = order[np.searchsorted(owner[order], np.arange(len(groups)))]
    return np.where(groups.size > 1, candidates[best] * unit, np.nan)


def _bracket_peaks(y: Floats, v: Floats, groups: Groups, restricted: bool) -> tuple[Ints, Floats]:
    """The group and the lower end of every grid step over which the slope turns negative."""
    # With s² = var(y), the slope is negative wherever (τ² + min v)² > s²(τ² + max v).
    s2 = _spread(y, groups) / groups.df
    last = np.log((s2 + np.sqrt(s2**2 + 4 * s2 * (groups.max(v) - 1))) / 2)
    active = np.flatnonzero(last > 0)
    rising = _slope(y, v, groups, restricted) > 0
    owners, lows = [np.empty(0, np.intp)], [np.empty(0)]
    u = 0.0
    while len(active):
        rows, part = groups.take(active)
        now = _slope(y[rows], v[rows] + np.expm1(u + GRID_STEP), part, restricted) > 0
        owners.append(active[rising[active] & ~now])
        lows.append(np.full(len(owners[-1]), u))
        rising[active] = now
        u += GRID_STEP
        active = active[last[active] >= u]
    return np.concatenate(owners), np.concatenate(lows)


def _slope(y: Floats, variance: Floats, groups: Groups, restricted: bool) -> Floats:
    """The score Σw²(y − μ)² − Σw (+ Σw²/Σw if restricted), over Σw to free it of the unit."""
    w = 1 / variance
    total = groups.sum(w)
    score = groups.sum((w * (y - groups.each(groups.sum(w * y) / total))) ** 2) - total
    return (score + groups.sum(w**2) / total if restricted else score) / total


def _log_likelihood(y: Floats, variance: Floats, groups: Groups, restricted: bool) -> Floats:
    deviance = groups.sum(np.log(variance)) + squares(y, 1 / variance, groups)
    return -(deviance + np.log(groups.sum(1 / variance)) if restricted else deviance) / 2


def _spread(y: Floats, groups: Groups) -> Floats:
    """Σ(y − ȳ)²."""
    return squares(groups.centre(y), np.ones_like(y), groups)


def _standardise(y: Floats, v: Floats, groups: Groups) -> tuple[Floats, Floats, Floats]:
    """The data in units of each group's smallest variance, and that variance."""
    unit = groups.min(v)
    return groups.centre(y) / groups.each(np.sqrt(unit)), v / groups.each(unit), unit


ESTIMATORS: dict[str, Callable[[Floats, Floats, Groups], Floats]] = {
    "DL": dersimonian_laird,
    "REML": partial(maximum_likelihood, restricted=True),
    "ML": partial(maximum_likelihood, restricted=False),
    "PM": paule_mandel,
    "HE": hedges,
    "HS": hunter_schmidt,
    "SJ": sidik_jonkman,
}
