"""The widths of a plot's columns, from what they hold. A wider plot is shown in smaller type."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from msgspec import structs

from hetflow.report.drawings import Column, Plot, PlotRow
from hetflow.report.layout.lines import longest_word, text_width
from hetflow.report.text import Text

USUAL, CROWDED, TOO_SMALL = 630, 780, 850
"""Whole widths, at which the type on a page has 8, 6.5 and 6 points."""
SHARE = 0.42
"""The least that the axis gets of the whole width."""
GAP, MARGIN, DOMAIN = 8, 7, 11.5
"""Before each column of numbers; either side of the axis; and the width of a column of risk-of-bias marks."""
AIR = 5
"""What a gap grows by where there is room."""
SHORT_LABEL, USUAL_LABEL = 72, 105
"""A label up to the first never wraps, and one up to the second only in a crowded plot."""
HEADING = 60
"""A heading wraps rather than widen its column beyond this."""
_DIGITS = str.maketrans("123456789", "0" * 9)


@dataclass(frozen=True)
class Widths:
    label: float
    data: Sequence[float]
    plot: float
    results: Sequence[float]
    domains: float

    @cached_property
    def lead(self) -> float:
        """Of all that stands before the plot."""
        return self.label + sum(self.data)

    @cached_property
    def whole(self) -> float:
        return round(self.lead + self.plot + sum(self.results) + self.domains, 1)


def fitted(plot: Plot) -> tuple[Plot, Widths]:
    """No number wraps. The type shrinks first, then labels wrap, and last the two arms share their columns."""
    widths = _widths(plot)
    if widths.whole > TOO_SMALL and len(plot.data) == 2 * plot.arm_span and plot.data[0].arm:
        plot = _stacked(plot)
        widths = _widths(plot)
    return plot, widths


def _widths(plot: Plot) -> Widths:
    rows = [row for row in plot.rows if not row.stands_alone]
    data = _under_arms(plot, _columns([c.heading for c in plot.data], ((r.data, r.bold) for r in rows)))
    results = _columns(plot.results, ((row.results, row.bold) for row in rows))
    domains = len(plot.domains) * DOMAIN + GAP * bool(plot.domains)
    numbers = sum(data) + sum(results) + domains + 2 * MARGIN
    labels = [text_width(plot.heading, True), *(text_width(row.label, row.bold) for row in rows)]
    wanted = max(labels) + 2
    least = min(wanted, USUAL_LABEL, max(SHORT_LABEL, CROWDED * (1 - SHARE) - numbers))
    whole = max(USUAL, (numbers + least) / (1 - SHARE))
    label = min(wanted, whole * (1 - SHARE) - numbers)
    air = min(AIR, (whole * (1 - SHARE) - numbers - label) / (len(data) + len(results)))
    data, results = ([width + air for width in side] for side in (data, results))
    return Widths(label, data, whole - label - sum(data) - sum(results) - domains, results, domains)


def _columns(headings: Sequence[Text], rows: Iterable[tuple[Sequence[str], bool]]) -> list[float]:
    widths = [max(min(text_width(h, True), HEADING), min(longest_word(h, True), 90)) for h in headings]
    # All digits are equally wide, so few of a long plot's cells differ in width.
    forms = {(tuple([cell.translate(_DIGITS) for cell in cells]), bold) for cells, bold in rows}
    for cells, bold in forms:
        for i, cell in enumerate(cells):
            widths[i] = max(widths[i], *(text_width(line, bold) for line in cell.split("\n")))
    return [width + GAP + 0.1 for width in widths]


def _under_arms(plot: Plot, widths: list[float]) -> list[float]:
    """An arm's columns have room for its name, on several lines if it is long."""
    for i, column in enumerate(plot.data):
        if column.arm:
            name = min(max(longest_word(column.arm, True), text_width(column.arm, True) / 2.5), 80)
            widths[i] += max(0, name + GAP + 0.1 - sum(widths[i : i + plot.arm_span]))
    return widths


def _stacked(plot: Plot) -> Plot:
    span = plot.arm_span

    def stack(row: PlotRow) -> PlotRow:
        pairs = zip_longest(row.data[:span], row.data[span:], fillvalue="")
        return structs.replace(row, data=[f"{upper}\n{lower}" for upper, lower in pairs])

    arms = (plot.data[0].arm, " above, ", plot.data[span].arm, " below")
    return structs.replace(
        plot,
        data=[Column(plot.data[0].heading, arms), *plot.data[1:span]],
        groups=[list(map(stack, group)) for group in plot.groups],
        overall=list(map(stack, plot.overall)),
    )
