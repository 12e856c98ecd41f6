"""Inverse-variance means, and the intervals and tests that go with an estimate."""

import numpy as np

from hetflow.stats import special
from hetflow.stats.groups import Floats, Groups, nan_where_undefined, squares


def inverse_variance(y: Floats, variance: Floats, groups: Groups) -> tuple[Floats, Floats]:
    """The weighted mean and its standard error. For random effects, the variance is v + τ²."""
    w = 1 / variance
    return groups.mean(y, w), np.sqrt(1 / groups.sum(w))


def hksj_factor(y: Floats, variance: Floats, groups: Groups) -> Floats:
    """q = Σw*(y − μ)²/(k − 1), by which Hartung–Knapp–Sidik–Jonkman multiplies the variance of μ."""
    return squares(groups.centre(y), 1 / variance, groups) / groups.df


def critical_value(level: Floats | float, df: Floats | float = np.inf) -> Floats:
    """The two-sided quantile of t, or of the normal distribution where df is infinite."""
    p = (1 + level) / 2
    return np.asarray(np.where(np.isinf(df), special.ndtri(p), special.stdtrit(df, p)))


def interval(estimate: Floats, se: Floats, level: Floats | float, df: Floats | float = np.inf) -> Floats:
    margin = critical_value(level, df) * se
    return np.stack([estimate - margin, estimate + margin])


@nan_where_undefined
def p_value(estimate: Floats, se: Floats, df: Floats | float = np.inf) -> Floats:
    """Two-sided, against zero; undefined where the standard error is zero."""
    statistic = np.where(se > 0, -np.abs(estimate / se), np.nan)
    return np.asarray(2 * np.where(np.isinf(df), special.ndtr(statistic), special.stdtr(df, statistic)))


def prediction_interval(estimate: Floats, se: Floats, tau2: Floats, level: Floats, df: Floats) -> Floats:
    """μ ± t(df)·√(τ² + SE²)."""
    return interval(estimate, np.sqrt(tau2 + se**2), level, df)
