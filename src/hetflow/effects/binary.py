"""Effects from 2×2 tables: four rows, of events and non-events under treatment, then under control."""

import numpy as np

from hetflow.effects import Effects, Floats, bare


def corrected(table: Floats) -> Floats:
    """Add 0.5 to all four cells of each table that has a zero cell."""
    return np.where((table == 0).any(axis=0), table + 0.5, table)


def log_risk_ratio(table: Floats, convention: str) -> Effects:
    """Where everyone had the event, the `revman` convention keeps the ratio at 1 and corrects only its variance."""
    a, b, c, d = corrected(table)
    even = (table[1] + table[3] == 0) & (convention == "revman")
    return bare(np.where(even, 0, np.log(a / (a + b) / (c / (c + d)))), b / (a * (a + b)) + d / (c * (c + d)))


def log_odds_ratio(table: Floats) -> Effects:
    a, b, c, d = corrected(table)
    return bare(np.log(a * d / (b * c)), 1 / a + 1 / b + 1 / c + 1 / d)


def risk_difference(table: Floats) -> Effects:
    """The difference of the raw risks, with the binomial variance of the corrected ones."""
    a, b, c, d = table
    difference = a / (a + b) - c / (c + d)
    a, b, c, d = corrected(table)
    return bare(difference, a * b / (a + b) ** 3 + c * d / (c + d) ** 3)


def peto(table: Floats) -> Effects:
    """Peto's log odds ratio, from the hypergeometric mean and variance. It takes no correction."""
    a, b, c, d = table
    n = a + b + c + d
    variance = (a + b) * (c + d) * (a + c) * (b + d) / (n**2 * (n - 1))
    return observed_minus_expected(a - (a + b) * (a + c) / n, variance)


def observed_minus_expected(o_e: Floats, variance: Floats) -> Effects:
    """The log ratio (O − E)/V, with variance 1/V."""
    return bare(o_e / variance, 1 / variance)
