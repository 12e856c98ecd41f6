"""The forest plot."""

import math
from collections.abc import Iterator

from hetflow.model.results import ExcludedRow, Pool, SourceRow, StudyResult, Subgroup
from hetflow.report.document import (
    Block,
    Paragraph,
)
from hetflow.report.drawings import Mark, Plot, PlotRow
from hetflow.report.judgements import in_order
from hetflow.report.labels import study_name
from hetflow.report.layout.forest import forest_axis
from hetflow.report.numbers import (
    fixed,
    level,
    p_value,
    percent,
    significant,
)
from hetflow.report.sections import nested
from hetflow.report.sections.footnotes import Footnotes, footnotes_of
from hetflow.report.sections.row_order import rows_in_order
from hetflow.report.terms import EQ, symbol
from hetflow.report.text import Span, Text, capital, joined, sentences, user
from hetflow.report.views import Report, View


def blocks(report: Report, view: View) -> Iterator[Block]:
    if view.nested:
        return
    if report.brief and view.a.k < 2:
        yield Paragraph(sentences(*_in_a_line(view)), "note")
    elif view.a.rows and "forest" in report.shown:
        yield forest_plot(view, brief=report.brief)


def forest_plot(view: View, *, brief: bool = False, most: int | None = None) -> Plot:
    """After the `most` first rows of a group, the others are left blank, for a caller that will cut them."""
    a = view.a
    pooled = a.common is not None and a.k > 1
    remarks = [_statistics(view, a)] if pooled else []
    if view.nested:
        remarks += [f"Subgroup differences: {said}."] if (said := nested.subgroup_figures(view)) else []
    elif test := a.subgroup_test:
        remarks.append(
            f"Subgroup differences: Q{EQ}{fixed(test.Q)}, df{EQ}{test.df}, {p_value(test.p)}; I²{EQ}{percent(test.I2)}."
        )
    return Plot(
        role="forest",
        name=f"{a.id}-forest" if a.studies else "",
        label=f"Forest plot of analysis {a.id}",
        axis=forest_axis(a, view.measure),
        axis_title=view.name,
        has_null=view.measure.has_null,
        heading="Study",
        data=view.columns.headings(a),
        arm_span=len(view.columns.shown) if len(view.columns.arms) > 1 else 1,
        results=(
            f"{view.short} [{level(view.settings.study_level or view.settings.level)}\u00a0CI]",
            *["Weight"] * view.weighted,
        ),
        groups=list(_groups(view, brief, most)),
        overall=list(_pooled(view, a, capital(view.model), 1)) if pooled else (),
        remarks=remarks,
        favours=(a.labels.left or "", a.labels.right or ""),
        domains=view.domains,
        footnote="† Derived from other reported values" if view.derivations else "",
        short=len(a.rows) + 3 * len(a.subgroups) < 16,
    )


def _groups(view: View, brief: bool, most: int | None) -> Iterator[list[PlotRow]]:
    a, notes = view.a, Footnotes()
    heaviest = max((study.weight or 0 for study in a.studies), default=0)
    members: dict[str | None, list[SourceRow]] = {group.name: [] for group in a.subgroups}
    loose: list[SourceRow] = []
    for row in rows_in_order(view, a.studies if brief else a.rows):
        counted = not isinstance(row, StudyResult) or row.counts_in(row.subgroup)
        (members.get(row.subgroup, loose) if counted else loose).append(row)

    def lines(rows: list[SourceRow]) -> Iterator[PlotRow]:
        for row in (drawn := rows[:most]):
            line = _study(view, row, heaviest) if isinstance(row, StudyResult) else _unused(view, row)
            yield notes.added(line, [row])
        yield from (PlotRow("unused", "", sources=[row]) for row in rows[len(drawn) :])

    for group in a.subgroups:
        if rows := members[group.name]:
            yield [PlotRow("heading", user(group.name)), *lines(rows), *_subtotal(view, group)]
    if loose:
        yield [*[PlotRow("heading", "Counted in the overall result only")] * bool(a.subgroups), *lines(loose)]


def square_side(weight: float | None, heaviest: float) -> float:
    """The area follows the weight."""
    return round(max(3, 11 * math.sqrt(max(weight, 0) / heaviest)), 1) if weight else 5


def _study(view: View, study: StudyResult, heaviest: float) -> PlotRow:
    name = user(study_name(study))
    dagger = "†" * ("se" in study.derived or "effect" in study.derived)
    return PlotRow(
        "study",
        name if study.counts_in(None) else (name, " (subgroup only)"),
        view.columns.cells(study.data, study.derived),
        Mark("study", study.y, study.ci, square_side(study.weight, heaviest)),
        _results(view, view.scale.result(study.y, study.ci) + dagger, percent(study.weight, 1)),
        in_order(study.risk_of_bias, view.domains),
    )


def _unused(view: View, row: SourceRow) -> PlotRow:
    data = view.columns.cells({} if view.settings.counts_non_events else row.given)
    return PlotRow("unused", user(study_name(row)), data, None, _results(view, "Not used"))


def _results(view: View, result: str, weight: str = "") -> tuple[str, ...]:
    return (result, weight) if view.weighted else (result,)


def _own_level(view: View) -> str:
    """Totals name their level where the studies have another."""
    return "" if view.settings.study_level in (None, view.settings.level) else f" ({view.level} CI)"


def _subtotal(view: View, group: Subgroup) -> Iterator[PlotRow]:
    if group.common and (group.k > 1 or _own_level(view)):
        yield from _pooled(view, group, "Subtotal", group.weight if view.a.common else 1)
        if group.k > 1 and (said := _statistics(view, group)):
            yield PlotRow("statistics", said)


def _pooled(view: View, pool: Pool, title: str, weight: float | None) -> Iterator[PlotRow]:
    if not (effect := view.a.effect_of(pool)):
        return
    overall = pool is view.a
    mark = Mark("total" if overall else "subtotal", effect.estimate, effect.ci)
    results = _results(view, view.scale.result(effect.estimate, effect.ci), percent(weight, 1))
    yield PlotRow(
        "pooled",
        title + _own_level(view),
        view.columns.cells({} if view.nested else pool.sums),
        mark,
        results,
    )
    if effect.prediction and (overall or not view.a.common):
        mark = Mark("prediction", effect.estimate, effect.prediction)
        yield PlotRow(
            "prediction",
            "Prediction interval",
            (),
            mark,
            _results(view, view.scale.bounds(effect.prediction)),
        )


def _statistics(view: View, pool: Pool) -> Text:
    if not (h := view.a.heterogeneity_of(pool)) or (pool.multilevel and pool.k_studies == 1):
        return ""
    parts = (
        f"I²{EQ}{percent(h.I2)}",
        ""
        if h.between_populations is None
        else Span("featured", (symbol(h), EQ + percent(h.between_populations))),
        f"τ²{EQ}{significant(view.a.tau2_of(pool))}" if view.a.model == "random" else "",
        nested.variances(pool.multilevel)
        if pool.multilevel
        else f"Q{EQ}{fixed(h.Q)}, df{EQ}{h.df}, {p_value(h.p)}.",
    )
    return joined("; ", parts)


def _in_a_line(view: View) -> Iterator[Text]:
    rows: list[StudyResult | ExcludedRow] = [*view.a.studies, *view.a.excluded]
    for row in rows:
        cells = (
            view.columns.cells(row.data, row.derived)
            if isinstance(row, StudyResult)
            else view.columns.cells(row.given)
        )
        said: list[Text] = [user(study_name(row)), (" (", user(row.subgroup), ")") if row.subgroup else ""]
        for i, (column, words) in enumerate(zip(view.columns.headings(view.a), cells, strict=True)):
            said.append(
                (
                    ":" if i == 0 else ";" if column.arm else ",",
                    " ",
                    sentences(column.arm, column.heading),
                    " ",
                    words,
                )
            )
        if isinstance(row, StudyResult) and not view.totals:
            said.append(f"; {view.scale.result(row.y, row.ci)}")
        yield (*said, *((" (", user(words), ")") for words in footnotes_of(row)), ".")
