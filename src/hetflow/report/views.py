"""Results with the words and the precision that all sections share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from msgspec import structs

from hetflow.measures import measure_of
from hetflow.model.bias import Judgements
from hetflow.model.changes import Point, Timeline
from hetflow.model.derivation import How
from hetflow.model.options import PlotOptions, ReportOptions, retied
from hetflow.model.pooled import Diagnostics, Effect, Interval
from hetflow.model.results import AnalysisResult, Pool, Problem, Results, Total
from hetflow.report.judgements import by_trial, domains_of
from hetflow.report.layout.columns import DataColumns
from hetflow.report.numbers import Scale, level
from hetflow.report.terms import METHODS, MODELS, evidence
from hetflow.report.text import Span, Text, user

_QUANTITIES = {
    "n": "N",
    "mean": "Mean",
    "sd": "SD",
    "se": "SE",
    "effect": "Effect",
    "events": "Events",
    "o": "O − E",
    "pre": "Correlation before and after",
    "time": "Person-time",
    "r": "Correlation",
}


class View:
    """One analysis."""

    def __init__(
        self, analysis: AnalysisResult, versions: Sequence[Point] = (), problems: Sequence[Problem] = ()
    ) -> None:
        self.a, self.settings, self.problems = analysis, analysis.settings, problems
        self.versions = [point for point in versions if point.standing.measure == analysis.measure]
        self.measure = measure = measure_of(analysis.measure)
        self.model, self.method = MODELS[analysis.model], METHODS[self.settings.method]
        self.anchor = f"analysis-{analysis.id}"
        self.scale = Scale.of(analysis)
        self.level = level(self.settings.level)
        self.name = (measure.generic and analysis.labels.measure) or measure.name
        if self.settings.method == "Peto":
            self.name = f"Peto {measure.name.lower()}"
        if measure.shape.swap and not measure.has_null and self.settings.counts_non_events:
            self.name += " without the event"
        self.short = measure.code if measure.abbreviated else self.name
        keeps_case = self.name.startswith("Peto") or self.name[:2].isupper()
        self.name_in_text = self.name if keeps_case else self.name.lower()

    @cached_property
    def totals(self) -> list[Total]:
        return self.a.totals

    @cached_property
    def columns(self) -> DataColumns:
        return DataColumns.of(self.a, self.measure)

    @cached_property
    def domains(self) -> list[str]:
        """Of risk of bias."""
        return domains_of(self.a.studies)

    @property
    def interval(self) -> str:
        """The method of the random-effects intervals; "auto" only if both kinds occur."""
        used = {pool.random.ci_method for pool in self.a.pools if pool.random and pool.k > 1}
        return used.pop() if self.settings.ci == "auto" and len(used) == 1 else self.settings.ci

    @cached_property
    def weighted(self) -> bool:
        """A GLMM and the multilevel model give the rows no weights."""
        return any(study.weight is not None for study in self.a.studies)

    @property
    def nested(self) -> bool:
        return any(pool.multilevel for pool in self.a.pools)

    @property
    def repeats(self) -> bool:
        """Whether some study has several rows in a total."""
        return any(total.k_studies < total.pool.k for total in self.totals)

    def people(self, pool: Pool) -> float | None:
        """Under the multilevel model, a study's rows may count the same people."""
        return None if self.nested and self.a.studies_in(pool) < pool.k else pool.participants

    def evidence(self, pool: Pool) -> str:
        """Such as "100 effects from 17 studies"."""
        return evidence(pool.k, self.a.studies_in(pool))

    @property
    def has_pooling(self) -> bool:
        return any(total.units > 1 for total in self.totals)

    @cached_property
    def derivations(self) -> dict[How, dict[str, None]]:
        """Each way in which a number was derived, with the studies that it was used for."""
        found: dict[How, dict[str, None]] = {}
        for study in self.a.studies:
            for name, words in study.derived.items():
                way = How(
                    f"{_QUANTITIES.get(name.split('_')[0], name)} {words}", study.derived_by.get(name, ())
                )
                found.setdefault(way, {})[study.label] = None
        return found

    def figure_name(self, total: Total, name: str) -> str:
        place = [one.name for one in self.totals].index(total.name) + 1
        return f"{self.a.id}-subgroup{place}-{name}" if total.name else f"{self.a.id}-{name}"


@dataclass(frozen=True)
class Report:
    """A whole review, and how much of it is shown."""

    results: Results
    options: ReportOptions
    timeline: Timeline | None
    views: Sequence[View]
    paged: bool
    shown: frozenset[str]
    """The names of the optional sections."""
    brief: bool
    """A line takes the place of a forest plot of one study, and unused studies are only listed."""

    @cached_property
    def judgements(self) -> dict[str, Judgements]:
        """The risk of bias of each trial, over all analyses."""
        return by_trial(study for view in self.views for study in view.a.studies)


def views_of(results: Results, options: ReportOptions, timeline: Timeline | None) -> list[View]:
    series = timeline.series if timeline else {}
    problems: dict[str | None, list[Problem]] = {}
    for problem in results.problems:
        problems.setdefault(problem.analysis, []).append(problem)
    return [
        View(
            _as_asked(one, options, retied(options.plots, results.review.tied)),
            series.get(one.id, ()),
            problems.get(one.id, ()),
        )
        for one in results.analyses
    ]


def _as_asked(
    analysis: AnalysisResult, options: ReportOptions, plots: Mapping[str, PlotOptions]
) -> AnalysisResult:
    """The user's `favours` and `order` take the place of the source's."""
    labels = analysis.labels
    for asked in (options, *map(plots.get, (analysis.name, analysis.source_id, analysis.key))):
        if asked and asked.favours:
            labels = structs.replace(labels, left=asked.favours[0] or None, right=asked.favours[1] or None)
        if asked and asked.order:
            labels = structs.replace(labels, order=asked.order)
    return structs.replace(analysis, labels=labels)


def diagnostics_of(total: Total) -> Diagnostics:
    return total.pool.diagnostics or Diagnostics()


def outside(value: float | None, interval: Interval | None) -> bool:
    """The Q-profile interval is built around the Paule–Mandel estimate, so another estimate can miss it."""
    return (
        value is not None
        and interval is not None
        and not interval[0] - 1e-9 * value <= value <= interval[1] + 1e-9 * value
    )


def narrower_than(effect: Effect) -> Interval | None:
    """Wald's interval, where the one in use is narrower."""
    return effect.wald_ci if effect.wald_ci and effect.ci[1] < effect.wald_ci[1] else None


def titled(title: str, subgroup: str | None) -> Text:
    return (title, ": ", user(subgroup)) if subgroup else title


def numbered(analysis_id: str, name: str) -> Text:
    return (Span("number", analysis_id), " ", user(name))
