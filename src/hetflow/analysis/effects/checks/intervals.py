"""Intervals that do not fit the numbers beside them."""

import math
from collections.abc import Iterator

from hetflow.analysis.effects.derive import derive
from hetflow.analysis.effects.prepared import Finding, PreparedAnalysis, Row
from hetflow.measures import measure_of
from hetflow.measures.shape import READY_MADE, Data, Unfit, stated
from hetflow.measures.transforms import IDENTITY
from hetflow.model import Settings
from hetflow.model.notice import Role, Wording, phrase

LOPSIDED = 0.15
"""Of an interval's width: how far the estimate may lie from its middle, beyond what rounding explains."""
APART = 1.3
"""Two spreads contradict each other beyond this ratio. It leaves room for t in place of z, or another level."""


def rounding(*values: float) -> float:
    """The unit of the last digit that any of these numbers shows."""
    return 10.0 ** -max(len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in values)


def unfit_intervals(analysis: PreparedAnalysis) -> Iterator[Finding]:
    own = measure_of(analysis.settings.measure).typed if analysis.settings.log_scale is False else IDENTITY
    for row in analysis.rows:
        values = row.study.values
        for centre, arm in (("effect", ""), ("mean", ""), ("mean_t", "_t"), ("mean_c", "_c")):
            names, scale = (f"ci_low{arm}", centre, f"ci_high{arm}"), own if centre == "effect" else IDENTITY
            if centre not in row.data or not all(
                name in values and scale.allows(values[name]) for name in names
            ):
                continue
            low, x, high = (values[name] for name in names)
            a, y, b = map(scale.forward, (low, x, high))
            slack = min(abs(scale.forward(min(x + rounding(low, x, high), high)) - y), (b - a) / 10)
            if not low <= x <= high or abs(y - (a + b) / 2) > LOPSIDED * (b - a) + slack:
                hint = ", or set `measure` if it is a ratio" * (
                    low > 0 and centre == "effect" and scale is IDENTITY
                )
                yield (
                    row,
                    phrase(
                        f"{x:g} is not in the middle of its interval, {low:g} to {high:g}. Check the three numbers{hint}."
                    ),
                )


def contradicting_spreads(analysis: PreparedAnalysis) -> Iterator[Finding]:
    """Of a row that gives its spread twice, the first in each list is used."""
    for row in () if analysis.source.from_revman else analysis.rows:
        spreads = [
            (f"sd{arm}", f"se{arm}", f"ci_low{arm}") for arm in ("_t", "_c", "") if f"sd{arm}" in row.data
        ]
        for names in [("se", "variance", "ci_low")] if "se" in row.data else spreads:
            given = [name for name in names if name in row.study.values]
            if len(given) > 1 and (text := _contradiction(row, names[0], given, analysis.settings)):
                yield row, text


def _contradiction(row: Row, used: str, given: list[str], settings: Settings) -> Wording | None:
    values = row.study.values

    def implied(name: str, nudge: float) -> float:
        """The spread from this source alone, with its rounding taken that way."""
        alone: Data = {key: value for key, value in values.items() if key == name or key not in given}
        high = name.replace("low", "high")
        step = nudge * rounding(*(values.get(key, 0) for key in (name, high))) / 2
        alone |= (
            {name: values[name] - step, high: values.get(high, 0) + step}
            if name != high
            else {name: values[name] + step}
        )
        shape = READY_MADE if used == "se" else measure_of(settings.measure).shape
        try:
            return derive(alone, shape, settings).values.get(used, math.nan)
        except Unfit:
            return math.nan

    for other in (
        name for name in given[1:] if not name.startswith("ci_") or name.replace("low", "high") in values
    ):
        if implied(given[0], -1) > APART * implied(other, 1) or implied(given[0], 1) * APART < implied(
            other, -1
        ):
            source, what = "its interval" if other.startswith("ci_") else Role(other), used[:2].upper()
            return phrase(
                "{}, but {} implies an {} of {}. The {} is used. Check both, and remove the one that is wrong.",
                stated(given[0], values[given[0]]),
                source,
                what,
                f"{implied(other, 0):#.4g}",
                Role(given[0]),
            )
    return None
