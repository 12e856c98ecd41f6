"""The analysis in view, with a way from each study and warning to its cells."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from hetflow.analysis.effects.prepared import PreparedAnalysis, PreparedReview
from hetflow.model.notice import Fix, Notice
from hetflow.model.results import Results, SourceRow
from hetflow.page.sheet import spots
from hetflow.page.views.words import for_the_page
from hetflow.page.work import Work, handle_of, source_id
from hetflow.report.numbers import count
from hetflow.report.preview import Preview, preview
from hetflow.report.sections.flags import ROUTINE
from hetflow.report.text import Text

MOST_WARNINGS = 30


class Caution(NamedTuple):
    text: Text
    anchor: str
    fixes: tuple[Fix, ...]


class ResultView(NamedTuple):
    analysis: PreparedAnalysis
    handle: str
    analyses: dict[str, str]
    """What each is called in the list, by its handle."""
    preview: Preview
    warnings: list[Caution]
    more_warnings: int


def result_view(work: Work, analysis: PreparedAnalysis) -> ResultView:
    outcome = work.outcome
    assert outcome.prepared is not None and outcome.source is not None
    results, tables = outcome.results_of(analysis), outcome.source.tables if outcome.reading else []
    sources = [*(row.study for row in analysis.rows), *(one.study for one in analysis.excluded)]
    studies = dict(zip(map(id, results.analyses[0].rows), sources, strict=True))

    def anchor_of(rows: Sequence[SourceRow]) -> str:
        spot = spots.of_studies((studies[id(row)] for row in rows), tables)
        return spot.anchor if spot else ""

    every = outcome.prepared.analyses
    others = {key for one in every for key in (one.source.id, source_id(one))} - {
        analysis.source.id,
        source_id(analysis),
    }
    problems = [one for one in _notices(outcome.prepared, results) if one.code not in ROUTINE]
    messages = list({one.text: one for one in problems if one.analysis not in others}.values())
    tab = work.tab()
    found = (spots.of_words(one.text, tab) if tab else None for one in messages[:MOST_WARNINGS])
    warned = Counter(one.analysis for one in problems)
    return ResultView(
        analysis,
        handle_of(analysis),
        {handle_of(one): _listed(one, warned[one.source.id]) for one in every},
        preview(results, work.options.report, anchor_of),
        [
            Caution(for_the_page(one.text), spot.anchor if spot else "", one.fixes)
            for one, spot in zip(messages, found, strict=False)
        ],
        max(0, len(messages) - MOST_WARNINGS),
    )


def _notices(prepared: PreparedReview, results: Results) -> list[Notice]:
    """Those of the preparation, whose fixes are still typed, and those that the estimate added."""
    later = results.problems[len(prepared.problems) :]
    return [*prepared.problems, *(Notice(one.code, one.wording, one.analysis) for one in later)]


def _listed(analysis: PreparedAnalysis, warnings: int) -> str:
    source = analysis.source
    name = ": ".join(filter(None, (source.comparison and source.comparison[:40], source.name[:90])))
    sizes = [count(len(analysis.rows), "row"), *[count(warnings, "warning") + " of its own"] * bool(warnings)]
    return f"{source.id}\u2002{name} ({', '.join(sizes)})"
