"""Numbers that look wrong. These are warnings, and never change the data."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from msgspec import structs

from hetflow.analysis.effects.checks import intervals, p_values, repeats, sizes
from hetflow.analysis.effects.prepared import Finding, PreparedAnalysis
from hetflow.measures import measure_of
from hetflow.model import Notice, Settings
from hetflow.model.notice import Setting, Wording, phrase, series, with_columns
from hetflow.model.review import Study

NAMED_SINGLY = 5
"""With more findings of one kind in an analysis, one warning stands for all."""
CHECKS: dict[str, Callable[[PreparedAnalysis], Iterator[Finding]]] = {
    "se-as-sd": sizes.se_as_sd,
    "large-smd": sizes.large_effect,
    "duplicate-row": repeats.duplicates,
    "shared-control": repeats.shared_controls,
    "same-control": repeats.same_controls,
    "arms-combined": repeats.combined_labels,
    "repeated-study": repeats.repeated_studies,
    "mixed-scales": sizes.mixed_scales,
    "unfit-interval": intervals.unfit_intervals,
    "contradicting-p": p_values.contradicting_p,
    "contradicting-spreads": intervals.contradicting_spreads,
    "fractional-n": sizes.fractional_sizes,
    "fractional-events": sizes.fractional_counts,
    "few-events": sizes.few_events,
    "doubtful-row": sizes.own_doubts,
    "skewed": sizes.skew,
}


def check_data(analysis: PreparedAnalysis) -> Iterator[Notice]:
    source = analysis.source
    yield from _idle_swap(analysis)
    yield from _idle_settings(analysis)
    yield from _shared_between_subgroups(analysis)
    for code, check in CHECKS.items():
        findings = list(check(analysis))
        more: Wording = ""
        if len(findings) > NAMED_SINGLY:
            others = series((_on_its_sheet(row.study) for row, _ in findings[1:NAMED_SINGLY]), "; ")
            more = phrase(" Likewise {}; and {} more.", others, f"{len(findings) - NAMED_SINGLY:,}")
        for row, text in findings[: 1 if more else None]:
            said = phrase("{}, in {}: {}{}", row.study.where, source.mention, text, more)
            yield Notice(code, with_columns(said, source.headers), source.id, row.study.label)


def _on_its_sheet(study: Study) -> Wording:
    """Where it is, without the name of the sheet, which has just been given."""
    return replace(study, place=structs.replace(study.place, sheet=None)).where


def _idle_settings(analysis: PreparedAnalysis) -> Iterator[Notice]:
    settings, usual = analysis.settings, Settings()
    idle = [name for name in ("tau2", "ci") if getattr(settings, name) != getattr(usual, name)]
    if idle and settings.model == "multilevel" and not analysis.source.from_revman:
        message = phrase(
            "The multilevel model of {} takes no {}: it always uses REML and "
            "a robust interval. To use your choice, set `multi_effect` to average in place of the model.",
            analysis.source.mention,
            series(map(Setting, idle), " or "),
        )
        yield Notice("setting-unused", message, analysis.source.id)


def _shared_between_subgroups(analysis: PreparedAnalysis) -> Iterator[Notice]:
    settings = analysis.settings
    if settings.multi_effect != "average" or settings.model == "multilevel" or not settings.subgroup_test:
        return
    tested = (row.study for row in analysis.rows if row.study.subgroup not in (None, *analysis.untested))
    homes = Counter(trial for trial, _ in {(study.trial, study.subgroup) for study in tested})
    if shared := sum(count > 1 for count in homes.values()):
        message = phrase(
            "In {}, "
            f"{shared} of the studies {'is' if shared == 1 else 'are'} in several subgroups. "
            "The test between subgroups takes them as different studies, so it can miss a difference. "
            "To compare within studies, set `model` to multilevel in place of `multi_effect`.",
            analysis.source.mention,
        )
        yield Notice("subgroups-share-studies", message, analysis.source.id)


def _idle_swap(analysis: PreparedAnalysis) -> Iterator[Notice]:
    """Means plainly have no events, but a hazard ratio seems to."""
    source, settings = analysis.source, analysis.settings
    asked = settings.swap_events and not source.settings.swap_events
    ready = any("effect" in row.data or "o_e" in row.data for row in analysis.rows)
    if asked and ready and not measure_of(settings.measure).shape.swap:
        message = phrase(
            "`swap_events` does nothing to {}, whose effects ({}) have no non-events to count. "
            "To turn their direction, set `reverse` in its place.",
            source.mention,
            settings.measure,
        )
        yield Notice("nothing-to-swap", message, source.id)
