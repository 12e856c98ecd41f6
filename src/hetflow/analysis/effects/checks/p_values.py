"""P-values that do not fit the effect and the standard error beside them."""

import math
import re
from collections.abc import Iterator

from hetflow.analysis.effects.checks.intervals import rounding
from hetflow.analysis.effects.conversions import normal_quantile
from hetflow.analysis.effects.prepared import Finding, PreparedAnalysis, Row
from hetflow.measures import measure_of
from hetflow.model.notice import Role, phrase

FACTOR, MARGIN = 2, 0.5
"""Test statistics contradict each other beyond this. It leaves room for t in place of z, or a one-sided test."""
THRESHOLDS = (0.05, 0.01, 0.005)
"""These, and all from 0.001 down, are often typed without their "<"."""
_BOUND = re.compile(r"(?i)p? ?([<≤>≥])=? ?(0?[.,]\d+)\**")


def contradicting_p(analysis: PreparedAnalysis) -> Iterator[Finding]:
    has_null = measure_of(analysis.settings.measure).has_null
    for row in analysis.rows if has_null and not analysis.source.from_revman else ():
        values = row.study.values
        own_error = "effect" in values and "se" in row.data and values.keys() & {"se", "variance", "ci_low"}
        if not own_error or not (limits := _p_limits(row)):
            continue
        least, most = _z_limits(row)
        if least > FACTOR * _z(limits[0]) + MARGIN or _z(limits[1]) > FACTOR * most + MARGIN:
            typed = f"{values['p']:g}" if "p" in values else row.study.unreadable["p"]
            p = math.erfc(abs(row.y) / math.sqrt(2 * row.v))
            implied = "below 0.0001" if p < 1e-4 else f"of {p:.2g}"
            yield (
                row,
                phrase(
                    "{} is {}, but its effect and its SE of {} imply a p {}. "
                    "The SE is used. Check all three, and remove p if it is of another test.",
                    Role("p"),
                    typed,
                    f"{row.data['se']:.4g}",
                    implied,
                ),
            )


def _z(p: float) -> float:
    return -normal_quantile(max(min(p, 1) / 2, 1e-300)) if p > 0 else math.inf


def _p_limits(row: Row) -> tuple[float, float] | None:
    """The smallest and the largest p that the cell may stand for."""
    if bound := _BOUND.fullmatch(row.study.unreadable.get("p", "")):
        limit = float(bound[2].replace(",", "."))
        return (0, limit or 0.005) if bound[1] in "<≤" else (limit, 1)
    if not 0 <= (p := row.study.values.get("p", -1)) <= 1:
        return None
    if p <= 0.001:
        return 0, 1.5 * p or 0.005
    half = min(rounding(p), 0.1) / 2
    return 0 if p in THRESHOLDS else p - half, p + half


def _z_limits(row: Row) -> tuple[float, float]:
    """The smallest and the largest |effect|/SE that rounding allows."""
    values, y, se = row.study.values, abs(row.data["effect"]), row.data["se"]
    typed = abs(values["effect"])
    # The unit of a ratio's logarithm is that of the ratio, divided by the ratio.
    slope = 1 if y == typed or not typed else 1 / typed
    dy = slope * min(rounding(typed), 0.1) / 2
    if "se" in values:
        ds = min(rounding(se), 0.1) / 2
    elif "variance" in values:
        ds = min(rounding(values["variance"]), 0.1) / (2 * se)
    else:
        ds = slope * min(rounding(values["ci_low"], values.get("ci_high", 0)), 0.1) / 4
    return (y - dy) / (se + ds), (y + dy) / (se - ds) if se > ds else math.inf
