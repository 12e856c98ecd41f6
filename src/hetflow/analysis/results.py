"""The estimate stage: pool every analysis of a prepared review, and build its results."""

import math
from collections.abc import Sequence

from msgspec import structs

from hetflow.analysis.effects.prepared import PreparedAnalysis, PreparedReview, Row, count_trials, members
from hetflow.analysis.fitting import nested_diagnostics
from hetflow.analysis.fitting.absolute import absolute
from hetflow.analysis.fitting.batch import Pool
from hetflow.analysis.fitting.sensitivity import sensitivity
from hetflow.analysis.fitting.totals import Fitted, fit_totals, subgroup_test
from hetflow.analysis.moderators.regressions import regressions
from hetflow.analysis.plain import defined, limits, plain
from hetflow.analysis.revman import reproduction
from hetflow.measures import measure_of
from hetflow.model import Notice, Settings, Study
from hetflow.model.notice import Answer, phrase
from hetflow.model.results import (
    AnalysisResult,
    ExcludedRow,
    Problem,
    Results,
    ReviewFacts,
    SourceRow,
    StudyResult,
    Subgroup,
    SubgroupTest,
)
from hetflow.stats import pooling

Members = dict[str | None, list[Row]]
"""The rows of each subgroup's total, and under None those of the overall one."""


def estimate(review: PreparedReview, *, diagnose: bool = True) -> Results:
    """The diagnostics refit each total many times, which a first look can do without."""
    analyses, problems = [], list(review.problems)
    published = iter(_results([one.as_published for one in review.analyses if one.as_published], False))
    for analysis, result in zip(review.analyses, _results(review.analyses, diagnose), strict=True):
        check = reproduction.check(analysis, next(published) if analysis.as_published else result)
        analyses.append(
            structs.replace(result, reproduction=check, regressions=regressions(analysis, problems))
        )
        problems += (*_degenerate(result), *_without_maximum(result))
        if check and not check.reproduced:
            message = f'Analysis {result.id}, "{result.name}", differs from the stored results; the report shows both.'
            problems.append(Notice("not-reproduced", message, result.id))
    source = review.source
    how = list(map(str, source.reading)), list(source.columns), list(map(Answer.of, source.alternatives))
    return Results(
        1,
        ReviewFacts(source.id, source.title, source.format, *how, source.tied),
        list(map(Problem.of, problems)),
        analyses,
    )


def _results(analyses: Sequence[PreparedAnalysis], diagnose: bool) -> list[AnalysisResult]:
    totals = [members(analysis.rows, analysis.subgroups) for analysis in analyses]
    pools = {
        (i, name): _pool(analysis, name, rows)
        for i, analysis in enumerate(analyses)
        for name, rows in totals[i].items()
        if rows and analysis.settings.totals in (("overall",) if name is None else ("overall", "subgroups"))
    }
    diagnosed = [
        diagnose and (name is None or pool.settings.totals == "subgroups")
        for (_, name), pool in pools.items()
    ]
    fitted = fit_totals(pools, diagnosed)
    return [
        _analysis(analysis, totals[i], {name: fitted.get((i, name), Fitted()) for name in totals[i]})
        for i, analysis in enumerate(analyses)
    ]


def _pool(analysis: PreparedAnalysis, name: str | None, rows: list[Row]) -> Pool:
    source = analysis.source
    stored = source.stored_subgroups.get(name) if name else source.stored
    if stored and "prediction_low" in stored.values:
        return Pool(rows, analysis.settings, revman=True, predicts_from=2)
    return Pool(rows, analysis.settings, source.from_revman)


def _analysis(analysis: PreparedAnalysis, rows: Members, fitted: dict[str | None, Fitted]) -> AnalysisResult:
    source, settings, whole = analysis.source, analysis.settings, fitted[None]
    overall = settings.totals == "overall"
    counted = rows[None] if overall else analysis.rows
    weights = whole.weights if overall else {k: w for one in fitted.values() for k, w in one.weights.items()}
    z = float(pooling.critical_value(settings.study_level or settings.level))
    return AnalysisResult(
        id=source.id,
        name=source.name,
        comparison=source.comparison,
        measure=settings.measure,
        scale=measure_of(settings.measure).transform.name,
        model=settings.model,
        k=len(counted),
        participants=_participants(counted),
        sums=_sums(counted),
        settings=settings,
        inferred=list(analysis.inferred),
        labels=source.labels,
        contrast=source.contrast,
        studies=[_study(row, z, weights.get(id(row))) for row in analysis.rows],
        excluded=[
            ExcludedRow(**structs.asdict(_as_read(one.study)), reason=str(one.reason))
            for one in analysis.excluded
        ],
        common=whole.common,
        random=whole.random,
        heterogeneity=whole.heterogeneity,
        diagnostics=whole.diagnostics,
        subgroups=[_subgroup(name, rows[name], fitted[name], whole, settings) for name in analysis.subgroups],
        subgroup_test=_subgroup_test(analysis, rows, fitted),
        reproduction=None,
        sensitivity=sensitivity(analysis),
        k_studies=count_trials(counted),
        multilevel=whole.multilevel,
        trials=whole.trials,
        without_high_risk=whole.without_high_risk,
        absolute=absolute(whole.own, counted, settings),
        key=source.key,
        columns=source.headers,
    )


def _subgroup_test(
    analysis: PreparedAnalysis, rows: Members, fitted: dict[str | None, Fitted]
) -> SubgroupTest | None:
    settings = analysis.settings
    tested = [name for name in analysis.subgroups if name not in analysis.untested and fitted[name].own]
    if not settings.subgroup_test:
        return None
    if settings.model == "multilevel":
        return nested_diagnostics.subgroup_test([rows[name] for name in tested], settings)
    return subgroup_test([fitted[name] for name in tested], revman=analysis.source.from_revman)


def _subgroup(name: str, rows: list[Row], own: Fitted, whole: Fitted, settings: Settings) -> Subgroup:
    # A study's average in a subgroup is not the one that has a weight in the total.
    weighed = whole.weights and not any(row.study.scope == "subgroup" and row.study.parts for row in rows)
    return Subgroup(
        name=name,
        k=len(rows),
        participants=_participants(rows),
        sums=_sums(rows),
        weight=defined(sum(whole.weights.get(id(row), 0) for row in rows)) if weighed else None,
        common=own.common,
        random=own.random,
        heterogeneity=own.heterogeneity,
        diagnostics=own.diagnostics,
        k_studies=count_trials(rows),
        multilevel=own.multilevel,
        trials=own.trials,
        without_high_risk=own.without_high_risk,
        absolute=absolute(own.own, rows, settings),
    )


def _participants(rows: Sequence[Row]) -> float | None:
    sizes = [
        r.data["n_t"] + r.data["n_c"] if {"n_t", "n_c"} <= r.data.keys() else r.data.get("n") for r in rows
    ]
    return plain(sum(filter(None, sizes))) if rows and all(sizes) else None


def _sums(rows: Sequence[Row]) -> dict[str, float]:
    counts = [name for name in rows[0].data if name.split("_")[0] in ("n", "events", "time")] if rows else []
    return {
        name: plain(sum(row.data[name] for row in rows))
        for name in counts
        if all(name in row.data for row in rows)
    }


def _as_read(study: Study) -> SourceRow:
    return SourceRow(
        label=study.label,
        trial=study.trial,
        subgroup=study.subgroup,
        year=study.year,
        arm=study.arm,
        scope=study.scope,
        reverse=study.reverse,
        left_out=study.left_out,
        given={**study.values, **study.unreadable},
        parts=list(map(_as_read, study.parts)),
        moderators=study.moderators,
        footnote=study.footnote,
        position=study.position,
        risk_of_bias=study.risk_of_bias,
    )


def _study(row: Row, z: float, weight: float | None) -> StudyResult:
    se = math.sqrt(row.v)
    return StudyResult(
        **structs.asdict(_as_read(row.study)),
        y=plain(row.y),
        v=plain(row.v),
        se=plain(se),
        ci=limits((row.y - z * se, row.y + z * se)),
        weight=defined(weight),
        population_sd=defined(row.within and math.sqrt(row.within)),
        data={name: plain(value) for name, value in row.data.items()},
        derived={name: method.words for name, method in row.derived.items()},
        derived_by={name: method.steps for name, method in row.derived.items()},
        log_odds=limits(row.log_odds) if row.log_odds else None,
    )


def _degenerate(analysis: AnalysisResult) -> list[Notice]:
    """An HKSJ or a robust interval has no width when the effects are identical."""
    if all(effect.se for pool in analysis.pools if (effect := analysis.effect_of(pool))):
        return []
    template = (
        '"{}" pools studies with identical effects, so their robust interval has no width. '
        "Set `multi_effect` to average."
        if analysis.model == "multilevel"
        else '"{}" pools identical effects, so their HKSJ interval has no width. '
        "Set `ci` to auto or hksj-modified."
    )
    return [Notice("no-width", phrase(template, analysis.name), analysis.id)]


def _without_maximum(analysis: AnalysisResult) -> list[Notice]:
    pools = [pool for pool in analysis.pools if pool.k > 1 and pool.random and pool.random.tau2 is None]
    if analysis.settings.method != "GLMM" or not pools:
        return []
    names = ", ".join(f'"{pool.name}"' for pool in pools)
    message = (
        f"The GLMM has no estimate for {names}, since in each study nobody or everybody had the event. "
        "That result is by inverse variance, with 0.5 added to the counts."
    )
    return [Notice("no-maximum", message, analysis.id)]
