"""I², and the population measures I²_A and I²_ANOVA of Yang, Lin, Xu, Zhu and Tong (2025).

An interval is an array of two rows: the lower and the upper limits.
"""

import numpy as np

from hetflow.stats import special
from hetflow.stats.groups import Floats, Groups, adjusted_mean, nan_where_undefined, squares
from hetflow.stats.tau2 import solve_q


def q_test(q: Floats, df: Floats) -> Floats:
    """The p-value of Q against χ²."""
    return np.asarray(special.chdtrc(df, q))


@nan_where_undefined
def i2(q: Floats, df: Floats) -> Floats:
    """max(0, (Q − df)/Q)."""
    return np.maximum(0, (q - df) / q)


def typical_variance(v: Floats, groups: Groups) -> Floats:
    """σ̃² = 1/adj(w), the typical sampling variance of Higgins and Thompson (2002)."""
    return 1 / adjusted_mean(1 / v, groups)


def population_variance(v: Floats, n: Floats, groups: Groups) -> Floats:
    """σ²_pop = adj(n)·σ̃², where the measure does not fix it."""
    return adjusted_mean(n, groups) * typical_variance(v, groups)


def share(tau2: Floats, within: Floats) -> Floats:
    """τ²/(τ² + within): I² against σ̃², and I²_A against σ²_pop."""
    return tau2 / (tau2 + within)


def q_profile(y: Floats, v: Floats, groups: Groups, level: Floats | float) -> Floats:
    """Viechtbauer's (2007) interval for τ²: where the generalised Q meets its χ² quantiles."""
    tail = (1 - level) / 2
    return np.stack([solve_q(y, v, groups, _chi2_above(groups.df, p)) for p in (tail, 1 - tail)])


def mean_square_between(y: Floats, n: Floats, groups: Groups) -> Floats:
    """MSB = Σn(y − ȳ_n)²/(k − 1)."""
    return squares(groups.centre(y), n, groups) / groups.df


@nan_where_undefined
def mean_square_within(variance: Floats, df: Floats, groups: Groups) -> Floats:
    """MSW: the variance between people in each study, pooled by its degrees of freedom."""
    return groups.mean(variance, df)


def i2_anova(f: Floats, adjusted_n: Floats) -> Floats:
    """max(0, (F − 1)/(F + adj(n) − 1)), with F = MSB/MSW."""
    excess = np.maximum(0, f - 1)
    return excess / (excess + adjusted_n)


def i2_anova_interval(
    f: Floats, adjusted_n: Floats, df_between: Floats, df_within: Floats, level: Floats | float
) -> Floats:
    """I²_ANOVA with F divided by each of its quantiles, as for an intraclass correlation."""
    tail = (1 - level) / 2
    quantiles = (special.fdtri(df_between, df_within, p) for p in (1 - tail, tail))
    return np.stack([i2_anova(f / quantile, adjusted_n) for quantile in quantiles])


def _chi2_above(df: Floats, p: Floats | float) -> Floats:
    # The quantile is slow, and a batch has few distinct arguments. A complex number holds each pair.
    pairs, back = np.unique(np.nan_to_num(df) + 1j * p, return_inverse=True)
    return np.where(np.isnan(df), np.nan, np.asarray(special.chdtri(pairs.real, pairs.imag))[back])
