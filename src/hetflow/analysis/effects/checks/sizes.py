"""Numbers of an unlikely size."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from hetflow.analysis.effects.prepared import Finding, PreparedAnalysis, Row
from hetflow.measures import measure_of
from hetflow.measures.continuous import TWO_ARMS
from hetflow.measures.shape import stated
from hetflow.model.notice import Wording, phrase, series

FEW_EVENTS = 5
SMALL_SD = 3
"""An SD this many times below the analysis's median is suspect, if √n times it would be ordinary."""
SCALE_GAP = 8
"""Studies are on different scales if both their SDs and their means are this many times apart."""


def _arms(row: Row) -> list[tuple[float, float, float]]:
    return [
        (row.data[f"n{a}"], row.data[f"mean{a}"], row.data[f"sd{a}"])
        for a in ("_t", "_c", "")
        if f"sd{a}" in row.data
    ]


def _size(row: Row) -> tuple[float, float]:
    """The larger SD and the larger absolute mean of the row's arms."""
    _, means, sds = zip(*_arms(row), strict=True)
    return max(sds), max(map(abs, means))


def se_as_sd(analysis: PreparedAnalysis) -> Iterator[Finding]:
    unit_free = measure_of(analysis.settings.measure).unit_free
    for rows in ([row for row in pool if _arms(row)] for pool in analysis.pooled_sets):
        if len(rows) < 3:
            continue
        sizes = list(map(_size, rows))
        usual_sd, usual_mean = map(median, zip(*sizes, strict=True))
        for row, (largest, mean) in zip(rows, sizes, strict=True):
            if largest * SMALL_SD >= usual_sd:
                continue
            # Where units may differ, a small SD may be a short scale, and then the means are small too.
            same_scale = not unit_free or usual_mean / 2 <= mean <= usual_mean * 2
            # Durations and amounts have SDs that shrink with their means.
            expected = usual_sd * min(1, mean / usual_mean) if usual_mean > usual_sd else usual_sd
            small = [
                sd
                for n, _, sd in _arms(row)
                if sd * SMALL_SD < expected and usual_sd < 2 * sd * math.sqrt(n) < 4 * usual_sd
            ]
            if same_scale and len(small) == len(_arms(row)):
                yield (
                    row,
                    f"its SD of {small[0]:.4g} is far below the usual {usual_sd:.3g}. Check that it is no standard error.",
                )


def large_effect(analysis: PreparedAnalysis) -> Iterator[Finding]:
    measure = measure_of(analysis.settings.measure)
    for row in analysis.rows:
        if abs(row.y) > measure.largest_likely:
            yield (
                row,
                f"its {measure.code} of {row.y:.2f} is rarely real. Check whether a standard error was entered as an SD.",
            )


def mixed_scales(analysis: PreparedAnalysis) -> Iterator[Finding]:
    measure = measure_of(analysis.settings.measure)
    for pool in analysis.pooled_sets if measure.shape is TWO_ARMS and not measure.unit_free else ():
        rows: Sequence[Row] = sorted((row for row in pool if _arms(row)), key=_size)
        gaps = [(_size(b)[0] / _size(a)[0], i) for i, (a, b) in enumerate(pairwise(rows), 1)]
        gap, at = max(gaps, default=(0, 0))
        if gap < SCALE_GAP / 2:
            continue
        low, high = (
            [median(sizes) for sizes in zip(*map(_size, part), strict=True)]
            for part in (rows[:at], rows[at:])
        )
        if all(large > SCALE_GAP * small for small, large in zip(low, high, strict=True)):
            odd, other = (rows[0], rows[-1]) if at <= len(rows) / 2 else (rows[-1], rows[0])
            text = "its means and SDs are of another size than those of {}. Check the units; for different scales, use SMD."
            yield odd, phrase(text, other.study.where)


def fractional_sizes(analysis: PreparedAnalysis) -> Iterator[Finding]:
    for row in () if analysis.source.from_revman else analysis.rows:
        odd = [name for name in ("n", "n_t", "n_c") if row.data.get(name, 0) % 1 and name not in row.derived]
        if odd:
            yield (
                row,
                stated(
                    odd[0], row.data[odd[0]], ", not a whole number. Check that it is in the right column."
                ),
            )


def skew(analysis: PreparedAnalysis) -> Iterator[Finding]:
    for row in analysis.rows:
        if any("skewed" in how.steps for how in row.derived.values()):
            yield (
                row,
                "its median and quartiles or range look skewed, so its derived mean and SD may mislead. Try without it.",
            )


def _not_whole(values: dict[str, float], names: list[str]) -> Wording:
    below_one = all(x <= 1 for name, x in values.items() if name.startswith("events"))
    kind, scale = ("proportion", 100) if below_one else ("percentage", 1)
    shares = [(scale * values[name], values.get(name.replace("events", "n"))) for name in names]
    meant = ", and ".join(f"{x:g}% of {n:g} is {x * n / 100:.0f}" for x, n in shares if n and x <= 100)
    typed = series((stated(name, values[name]) for name in names), " and ")
    advice = (
        f"not whole numbers. If they are {kind}s, give the counts"
        if len(names) > 1
        else f"not a whole number. If it is a {kind}, give the count"
    )
    return phrase("{}, {} instead{}.", typed, advice, f": {meant}" if meant else "")


def fractional_counts(analysis: PreparedAnalysis) -> Iterator[Finding]:
    for row in () if analysis.source.from_revman else analysis.rows:
        for values in (study.values for study in row.study.parts or (row.study,)):
            odd = [name for name in row.data if name.startswith("events") and values.get(name, 0) % 1]
            if odd:
                yield row, _not_whole(values, odd)


def own_doubts(analysis: PreparedAnalysis) -> Iterator[Finding]:
    measure = measure_of(analysis.settings.measure)
    for row in analysis.rows:
        if all(name in row.data for name in measure.shape.needs) and (doubt := measure.doubt(row.data)):
            yield row, doubt


def few_events(analysis: PreparedAnalysis) -> Iterator[Finding]:
    """One finding is enough, since the advice is for the whole analysis."""
    settings = analysis.settings
    if (
        "GLMM" not in measure_of(settings.measure).methods
        or settings.method == "GLMM"
        or len(analysis.rows) < 2
    ):
        return
    for row in analysis.rows if all("events" in row.data for row in analysis.rows) else ():
        if min(row.data["events"], row.data["n"] - row.data["events"]) < FEW_EVENTS:
            advice = (
                "Logits are then biased towards 50%. Set `method` to GLMM, which uses the counts themselves."
            )
            yield row, phrase(f"it is the first with under five events or non-events. {advice}")
            return
