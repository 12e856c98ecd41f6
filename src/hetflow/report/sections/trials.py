"""Under the multilevel model: a forest plot with one line a study, and after it every row."""

from collections.abc import Iterator, Sequence

from msgspec import structs

from hetflow.model.pooled import Trial
from hetflow.model.results import Pool, StudyResult
from hetflow.report.document import Block, Fold, Paragraph
from hetflow.report.drawings import Column, Mark, Plot, PlotRow
from hetflow.report.judgements import by_trial, in_order
from hetflow.report.labels import shortened
from hetflow.report.layout.forest import forest_axis
from hetflow.report.numbers import count, percent
from hetflow.report.sections.footnotes import Footnotes
from hetflow.report.sections.forest import forest_plot, square_side
from hetflow.report.sections.row_order import trials_in_order
from hetflow.report.text import user
from hetflow.report.views import Report, View

ROWS_ON_PAPER = 60


def blocks(report: Report, view: View) -> Iterator[Block]:
    if not (view.nested and "forest" in report.shown):
        return
    rows, a = forest_plot(view), view.a
    key = "A square is the mean of a study’s effects, which the small points show one by one."
    if a.subgroups:
        key += " Each subgroup is fitted by itself, and its weights add up to 100%."
    yield _by_trial(view, rows, key)
    if report.paged and (report.brief or len(a.rows) > ROWS_ON_PAPER):
        yield Paragraph(f"{key} Every effect is listed in the HTML report and in effects.csv.", "note")
    else:
        yield Paragraph(key, "note")
        yield Fold(f"All {count(len(a.studies), 'effect')}", [structs.replace(rows, name=f"{a.id}-effects")])


def _by_trial(view: View, rows: Plot, key: str) -> Plot:
    """The totals and their remarks are those of the plot of rows."""
    a, notes = view.a, Footnotes()
    closing = [
        [row for row in group if row.role not in ("study", "unused", "heading")] for group in rows.groups
    ]
    groups = [
        [
            PlotRow("heading", user(group.name)),
            *_lines(view, notes, group.trials, group.name),
            *_totals(after, group),
        ]
        for group, after in zip((g for g in a.subgroups if _is_plotted(view, g.name)), closing, strict=False)
        if group.trials
    ]
    grouped = {trial.label for group in a.subgroups for trial in group.trials}
    if loose := _lines(view, notes, [trial for trial in a.trials if trial.label not in grouped], None):
        groups.append([PlotRow("heading", "Counted in the overall result only"), *loose] if groups else loose)
    return structs.replace(
        rows,
        axis=forest_axis(a, view.measure, [trial for pool in a.pools for trial in pool.trials]),
        data=[Column("Effects")],
        arm_span=1,
        results=(rows.results[0], "Weight"),
        groups=groups,
        overall=_totals(rows.overall, a),
        footnote=key,
        short=sum(map(len, groups)) < 16,
    )


def _is_plotted(view: View, subgroup: str) -> bool:
    return any(s.counts_in(subgroup) for s in view.a.studies) or any(
        row.subgroup == subgroup for row in view.a.excluded
    )


def _lines(view: View, notes: Footnotes, trials: Sequence[Trial], subgroup: str | None) -> list[PlotRow]:
    effects: dict[str, list[StudyResult]] = {}
    for study in view.a.studies:
        if study.counts_in(subgroup):
            effects.setdefault(study.identity, []).append(study)
    judged = by_trial(study for study in view.a.studies if study.counts_in(subgroup))
    heaviest = max((trial.weight for trial in trials), default=0)
    trials = trials_in_order(view, trials)
    lines = [
        PlotRow(
            "study",
            user(shortened(trial.label)),
            (count(trial.rows),),
            Mark(
                "study",
                trial.y,
                trial.ci,
                square_side(trial.weight, heaviest),
                [study.y for study in effects[trial.label]] if trial.rows > 1 else (),
            ),
            (view.scale.result(trial.y, trial.ci), percent(max(trial.weight, 0), 1)),
            in_order(judged[trial.label], view.domains),
        )
        for trial in trials
    ]
    return [notes.added(line, effects[trial.label]) for line, trial in zip(lines, trials, strict=True)]


def _totals(rows: Sequence[PlotRow], pool: Pool) -> list[PlotRow]:
    return [
        structs.replace(row, data=(count(pool.k),), results=(row.results[0], percent(1, 1)))
        if row.role == "pooled"
        else row
        for row in rows
    ]
