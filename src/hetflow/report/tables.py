"""The results as plain tables. Effects are on the analysis scale."""

from collections.abc import Iterator

from msgspec import Struct, inspect, structs

from hetflow.measures import measure_of
from hetflow.model.index import SummaryRow
from hetflow.model.pooled import (
    Absolute,
    ByEstimator,
    Effect,
    Egger,
    Heterogeneity,
    LeftOut,
    Refit,
    Trial,
    TrimAndFill,
)
from hetflow.model.regression import Coefficient, ModeratorTest, Regression
from hetflow.model.results import AnalysisResult, Results, StudyResult
from hetflow.report.views import View

Record = dict[str, str | float | bool | None]
"""A row of a table, by column."""
_PROBLEM_COLUMNS = ("code", "message", "analysis", "study", "severity")
NAMES = (
    "analyses",
    "studies",
    "pooled",
    "heterogeneity",
    "estimators",
    "leave_one_out",
    "cumulative",
    "egger",
    "problems",
    "trials",
    "regressions",
    "coefficients",
    "absolute",
    "trim_and_fill",
)
EFFECT_COLUMNS = (
    *("analysis", "analysis_name", "measure", "log_scale", "subgroup", "study", "year"),
    *("y", "v", "se", "ci_low", "ci_high", "weight", "excluded", "scale", "trial"),
)


def tables(results: Results) -> dict[str, list[Record]]:
    """Every table of NAMES, even if it is empty. A row may lack a column in which it has nothing."""
    found: dict[str, list[Record]] = {name: [] for name in NAMES}
    for analysis in results.analyses:
        found["analyses"].append(structs.asdict(summary_row(analysis)))
        found["studies"] += effect_rows(analysis, with_data=True)
        for name, row in (*_detail_rows(analysis), *_regression_rows(analysis)):
            found[name].append(row)
    found["problems"] += ({name: getattr(one, name) for name in _PROBLEM_COLUMNS} for one in results.problems)
    return found


def columns() -> dict[str, tuple[str, ...]]:
    """The columns that each table always has. The studies' data add their own."""
    place = ("analysis", "subgroup", "log_scale", "scale")
    return {
        "analyses": SummaryRow.__struct_fields__,
        "studies": EFFECT_COLUMNS,
        "pooled": (*place, "k", "k_studies", *_flat_columns(Effect)),
        "heterogeneity": (*place, *_flat_columns(Heterogeneity)),
        "estimators": (*place, "estimator", *_flat_columns(ByEstimator)),
        "leave_one_out": (*place, *_flat_columns(LeftOut)),
        "cumulative": (*place, *_flat_columns(Refit)),
        "egger": (*place, *Egger.__struct_fields__),
        "problems": _PROBLEM_COLUMNS,
        "trials": (*place, *_flat_columns(Trial)),
        "regressions": (
            "analysis",
            "moderators",
            *_flat_columns(Regression),
            *ModeratorTest.__struct_fields__,
        ),
        "coefficients": ("analysis", "moderators", "scale", *_flat_columns(Coefficient)),
        "absolute": (*place[:2], *_flat_columns(Absolute)),
        "trim_and_fill": (*place, *_flat_columns(TrimAndFill)),
    }


def effect_rows(analysis: AnalysisResult, *, with_data: bool = False) -> Iterator[Record]:
    scale = _scale(analysis)
    shared = (analysis.id, analysis.name, analysis.measure, scale == "log")
    for s in analysis.studies:
        cells = (
            *shared,
            s.subgroup,
            s.label,
            s.year,
            s.y,
            s.v,
            s.se,
            *s.ci,
            s.weight,
            None,
            scale,
            s.identity,
        )
        yield {**dict(zip(EFFECT_COLUMNS, cells, strict=True)), **(_data(s) if with_data else {})}
    for row in analysis.excluded:
        unused = (*shared, row.subgroup, row.label, row.year, *[None] * 6, row.reason, scale, row.identity)
        yield dict(zip(EFFECT_COLUMNS, unused, strict=True))


def _data(study: StudyResult) -> Record:
    return {**study.data, **{f"moderator: {name}": value for name, value in study.moderators.items()}}


def summary_row(analysis: AnalysisResult) -> SummaryRow:
    view = View(analysis)
    effect, het = analysis.effect_of(analysis), analysis.heterogeneity_of(analysis)
    ci = effect.ci if effect else (None, None)
    prediction = effect.prediction if effect and effect.prediction else (None, None)
    return SummaryRow(
        analysis=analysis.id,
        name=analysis.name,
        measure=analysis.measure,
        model=analysis.model,
        k=analysis.k,
        participants=analysis.participants,
        log_scale=_scale(analysis) == "log",
        estimate=effect.estimate if effect else None,
        ci_low=ci[0],
        ci_high=ci[1],
        p=effect.p if effect and view.measure.has_null else None,
        prediction_low=prediction[0],
        prediction_high=prediction[1],
        tau2=analysis.tau2_of(analysis),
        Q=het.Q if het else None,
        I2=het.I2 if het else None,
        I2_A=het.I2_A if het else None,
        I2_ANOVA=het.I2_ANOVA if het else None,
        shown=view.scale.result(effect.estimate, effect.ci) if effect else None,
        I2_A_latent=het.I2_A_latent if het else None,
        scale=_scale(analysis),
        k_studies=analysis.studies_in(analysis),
    )


def _scale(analysis: AnalysisResult) -> str:
    return measure_of(analysis.measure).transform.name


def _detail_rows(analysis: AnalysisResult) -> Iterator[tuple[str, Record]]:
    for pool in analysis.pools:
        if not ((effect := analysis.effect_of(pool)) and (spread := analysis.heterogeneity_of(pool))):
            continue
        place: Record = {
            "analysis": analysis.id,
            "subgroup": None if pool is analysis else pool.name,
            "log_scale": _scale(analysis) == "log",
            "scale": _scale(analysis),
        }
        yield "pooled", place | {"k": pool.k, "k_studies": analysis.studies_in(pool)} | _flat(effect)
        yield "heterogeneity", place | _flat(spread)
        yield from (("trials", place | _flat(trial)) for trial in pool.trials)
        if pool.absolute:
            yield "absolute", {key: place[key] for key in ("analysis", "subgroup")} | _flat(pool.absolute)
        if details := pool.diagnostics:
            if details.trim_and_fill:
                yield "trim_and_fill", place | _flat(details.trim_and_fill)
            for name, row in (details.estimators or {}).items():
                yield "estimators", place | {"estimator": name} | _flat(row)
            yield from (("leave_one_out", place | _flat(refit)) for refit in details.leave_one_out or ())
            yield from (("cumulative", place | _flat(refit)) for refit in details.cumulative or ())
            for test in filter(None, (details.egger, details.egger_by_size)):
                yield "egger", place | structs.asdict(test)


def _regression_rows(analysis: AnalysisResult) -> Iterator[tuple[str, Record]]:
    for found in analysis.regressions:
        place: Record = {"analysis": analysis.id, "moderators": found.name}
        yield "regressions", place | _flat(found) | _flat(found.test)
        for one in found.coefficients:
            yield "coefficients", place | {"scale": _scale(analysis)} | _flat(one)


def _flat_columns(kind: type[Struct]) -> Iterator[str]:
    """Every key that `_flat` can give."""
    for field in structs.fields(kind):
        held = inspect.type_info(field.type)
        while isinstance(held, inspect.Metadata | inspect.UnionType):
            held = held.type if isinstance(held, inspect.Metadata) else held.types[0]
        if isinstance(held, inspect.TupleType):
            yield from (f"{field.name}_low", f"{field.name}_high")
        elif not isinstance(held, inspect.DictType | inspect.ListType | inspect.StructType):
            yield field.name


def _flat(row: Struct) -> Record:
    flat: Record = {}
    for key, value in structs.asdict(row).items():
        if isinstance(value, tuple):
            flat[f"{key}_low"], flat[f"{key}_high"] = value
        elif isinstance(value, str | int | float):
            flat[key] = value
    return flat
