"""One analysis at a first look: its chief figures, its forest plot and what they mean."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from msgspec import structs

from hetflow.model.options import ReportOptions
from hetflow.model.results import Results, SourceRow, Total
from hetflow.report.document import Block, Fold, Paragraph
from hetflow.report.drawings import Plot, PlotRow
from hetflow.report.numbers import count, percent
from hetflow.report.sections import forest, moderators, notes, prose, provenance, report_of, titles, trials
from hetflow.report.terms import I2ANOVA, symbol
from hetflow.report.text import Link, Text
from hetflow.report.views import View

MOST_ROWS, MOST_GROUPS = 120, 40
"""A longer plot is cut short, since it could not follow each change."""
AnchorOf = Callable[[Sequence[SourceRow]], str]


class Headline(NamedTuple):
    name: Text
    value: str
    detail: str
    featured: bool = False


class Preview(NamedTuple):
    subtitle: list[Block]
    headlines: list[Headline]
    plot: list[Block]
    words: list[Block]


def preview(results: Results, options: ReportOptions, anchor_of: AnchorOf) -> Preview:
    """Of the first analysis. A row of the plot links to the anchor of its sources, if they have one."""
    report = report_of(results, structs.replace(options, sections=()), None, paged=False)
    view = report.views[0]
    own = [forest.forest_plot(view, most=MOST_ROWS)] if view.a.rows and not view.nested else []
    plot: list[Block] = [*own, *trials.blocks(report, view), *notes.blocks(report, view)]
    return Preview(
        [block for block in titles.of_analysis(report, view) if isinstance(block, Paragraph)],
        list(_headlines(view, view.totals[0])) if view.a.common else [],
        [
            _cut(block, anchor_of) if isinstance(block, Plot) else block
            for block in plot
            if not isinstance(block, Fold)
        ],
        [block for part in (prose, provenance, moderators) for block in part.blocks(report, view)],
    )


def _headlines(view: View, total: Total) -> Iterator[Headline]:
    effect, h, people = total.effect, total.heterogeneity, view.people(total.pool)
    interval = f"{view.level} CI {view.scale.span(effect.ci)}"
    yield Headline(
        f"Pooled {view.short}" if total.units > 1 else view.short, view.scale.value(effect.estimate), interval
    )
    size = count(people, "person", "people") if people else count(total.pool.k, "effect")
    yield Headline("Studies", count(total.k_studies), size)
    if total.units > 1:
        yield Headline("I²", percent(h.I2), "beyond chance")
        if (share := h.between_populations) is not None:
            yield Headline(symbol(h, first=True), percent(share), "between populations", featured=True)
        if h.I2_ANOVA is not None:
            yield Headline(I2ANOVA, percent(h.I2_ANOVA), "weighted by size")


def _cut(plot: Plot, anchor_of: AnchorOf) -> Plot:
    groups = plot.groups[:MOST_GROUPS]
    long = sum(bool(row.sources) for rows in groups for row in rows) > MOST_ROWS
    room = MOST_ROWS // len(groups) if long else MOST_ROWS

    def shown(rows: Sequence[PlotRow]) -> Iterator[PlotRow]:
        studies, seen = sum(bool(row.sources) for row in rows), 0
        for row in rows:
            seen += bool(row.sources)
            if not row.sources:
                yield row
            elif seen <= room:
                anchor = anchor_of(row.sources)
                yield structs.replace(row, label=Link(row.label, anchor)) if anchor else row
            elif seen == room + 1:
                yield _more(studies - room, "more row")

    left = len(plot.groups) - len(groups)
    return structs.replace(
        plot, groups=[*(list(shown(rows)) for rows in groups), *[[_more(left, "more subgroup")]] * bool(left)]
    )


def _more(number: int, noun: str) -> PlotRow:
    return PlotRow("statistics", f"… and {count(number, noun)}, counted here and shown in the report")
