"""The effects stage: a review and the user's options to effect sizes."""

import operator
from dataclasses import replace
from functools import reduce

from msgspec import structs

from hetflow.analysis.effects.assumed import assumptions
from hetflow.analysis.effects.averages import averaged
from hetflow.analysis.effects.checks import check_data
from hetflow.analysis.effects.choices import (
    check_analysis_keys,
    choose_settings,
    file_settings,
    keeps_to_its_model,
    moderators_asked,
    nested_where_needed,
)
from hetflow.analysis.effects.doubts import narrowed
from hetflow.analysis.effects.prepared import Excluded, PreparedAnalysis, PreparedReview, Row, has_repeats
from hetflow.analysis.effects.rows import compute_rows, shapes_of
from hetflow.analysis.effects.spare import with_spare
from hetflow.analysis.effects.subgroups import named_subgroups, untested
from hetflow.analysis.effects.turning import turned_labels
from hetflow.analysis.effects.unnamed import check_scale, which_measure
from hetflow.analysis.moderators.values import columns_in, models_of, with_moderators
from hetflow.analysis.revman.infer import infer_settings
from hetflow.measures import measure_of
from hetflow.model import Analysis, Notice, Refusal, Review, Settings, Stated
from hetflow.model.notice import phrase, with_columns
from hetflow.model.options import AnalysisOptions, retied


def prepare(review: Review, options: AnalysisOptions) -> PreparedReview:
    options = structs.replace(options, analyses=retied(options.analyses, review.tied))
    problems = [*review.problems, *check_analysis_keys(review, options)]
    unknown = [analysis for analysis in review.analyses if analysis.infer]
    inferred = dict(
        zip((analysis.id for analysis in unknown), infer_settings(unknown, problems), strict=True)
    )
    prepared = []
    columns = columns_in(review) if options.moderators or options.analyses else {}
    for analysis in review.analyses:
        steps = inferred.get(analysis.id, ())
        base = file_settings(analysis, reduce(operator.or_, steps, Stated()))
        names = dict.fromkeys(name for step in steps for name in step.made)
        if review.format == "sheet":
            problems += check_scale(analysis, base, options, review)
        try:
            variants = list(choose_settings(analysis, base, options, problems))
        except Refusal as refusal:
            raise narrowed(refusal, review, options) from None
        models = models_of(moderators_asked(analysis, options), columns, problems)
        for settings in variants:
            source = (
                replace(analysis, id=f"{analysis.id}-{settings.measure}") if len(variants) > 1 else analysis
            )
            shown = [name for name in names if getattr(settings, name) == getattr(base, name)]
            may_nest = review.format == "sheet" and not keeps_to_its_model(analysis, options)
            one = _prepare_one(source, settings, base, len(variants) > 1, problems, may_nest=may_nest)
            problems += check_data(one)
            one = with_moderators(replace(one, rows=tuple(averaged(one.rows, one.settings))), models)
            changed = analysis.from_revman and settings.for_pooling != base
            published = _prepare_one(source, base, base, False, []) if changed else None
            prepared.append(replace(one, inferred=tuple(shown), as_published=published))
    if review.format == "sheet" and not any(analysis.rows for analysis in prepared):
        first = next((problem for problem in problems if problem.study), Notice("", ""))
        text = phrase("no study can be analysed. The first: {}", first.text)
        raise Refusal(text, which_measure(prepared), fixes=first.fixes)
    return PreparedReview(replace(review, analyses=(), problems=()), tuple(prepared), tuple(problems))


def _prepare_one(
    analysis: Analysis,
    settings: Settings,
    base: Settings,
    several: bool,
    problems: list[Notice],
    *,
    may_nest: bool = False,
) -> PreparedAnalysis:
    measure = measure_of(settings.measure)
    analysis = with_spare(analysis, measure)
    analysis = replace(
        analysis,
        settings=analysis.settings | Stated(swap_events=base.swap_events),
        labels=turned_labels(analysis.labels, settings, base),
    )
    analysis = named_subgroups(analysis)
    if settings.method == "Peto" and "Peto" not in measure.methods:
        settings = _inverse_variance(analysis, settings, "Peto's method gives only odds ratios", problems)
    rows, excluded = compute_rows(analysis, settings)
    rows = _vet_ready_made(analysis, settings, base, several, rows, excluded, problems)
    excluded = [replace(one, reason=with_columns(one.reason, analysis.headers)) for one in excluded]
    settings = _possible_method(analysis, settings, rows, problems)
    kept = {row.study.trial for row in rows}
    problems += (_exclusion(analysis, one, one.study.trial in kept) for one in excluded)
    subgroups = dict.fromkeys(s.subgroup for s in analysis.studies if s.subgroup and s.counts_in(s.subgroup))
    if settings.totals == "subgroups" and not subgroups:
        settings = settings | Stated(totals="none")
    if may_nest:
        settings = nested_where_needed(settings, rows)
    return PreparedAnalysis(
        replace(analysis, studies=()),
        settings,
        tuple(rows),
        tuple(excluded),
        tuple(subgroups),
        untested=untested(analysis, settings, rows, problems),
        nested_unasked=may_nest and settings.model == "multilevel",
        assuming=tuple(assumptions(analysis, settings, rows)),
    )


def _possible_method(
    analysis: Analysis, settings: Settings, rows: list[Row], problems: list[Notice]
) -> Settings:
    measure, method = measure_of(settings.measure), settings.method
    counted = all(name in row.data for row in rows for name in measure.shape.needs)
    if method == "IV" or (
        method == "Peto" and all("events_t" in row.data or "o_e" in row.data for row in rows)
    ):
        return settings
    if method not in measure.methods:
        return settings | Stated(method="IV")
    if not counted:
        return _inverse_variance(analysis, settings, "some rows have no event counts", problems)
    if settings.multi_effect == "average" and has_repeats(rows, settings.totals):
        return _inverse_variance(analysis, settings, "an average of effects has no counts", problems)
    if method == "GLMM" and settings.model != "random":
        return _inverse_variance(analysis, settings, "that is a model of random effects", problems)
    return settings


def _inverse_variance(analysis: Analysis, settings: Settings, why: str, problems: list[Notice]) -> Settings:
    if (shape := measure_of(settings.measure).shape).swap and shape in shapes_of(analysis):
        message = f"{analysis.mention} is pooled by inverse variance, not {settings.method}: {why}."
        problems.append(Notice("method-changed", message, analysis.id))
    return settings | Stated(method="IV")


def _vet_ready_made(
    analysis: Analysis,
    settings: Settings,
    base: Settings,
    several: bool,
    rows: list[Row],
    excluded: list[Excluded],
    problems: list[Notice],
) -> list[Row]:
    """Ready-made effects are of one measure only, so they must not be pooled as another."""
    ready = [row for row in rows if "effect" in row.data and "effect" in row.study.values]
    stated = analysis.settings.measure or (base.measure if analysis.infer else None)
    measure = measure_of(settings.measure)
    vague = (measure.generic and not measure.ratio) or (stated and measure_of(stated).generic)
    if not ready or vague or stated in (measure.code, measure.written_as or measure.code):
        return rows
    if stated or several:
        reason = (
            f"its ready-made effect is {stated}"
            if stated
            else "its ready-made effect cannot be of several measures"
        )
        remedy = 'Give its arm data, or name its measure in a column "measure".'
        excluded += (Excluded(row.study, reason, remedy) for row in ready)
        return [row for row in rows if "effect" not in row.data or "effect" not in row.study.values]
    if len(ready) < len(rows):
        message = phrase(
            "{} mixes arm data with ready-made effects, such as {}. "
            "They are taken to be {}; if they are not, set `measure`.",
            analysis.mention,
            ready[0].study.where,
            settings.measure,
        )
        problems.append(Notice("measure-assumed", message, analysis.id, ready[0].study.label))
    return rows


def _exclusion(analysis: Analysis, one: Excluded, has_others: bool) -> Notice:
    what = f'its arm "{one.study.arm}"' if one.study.arm else "this row" if has_others else "this study"
    text = phrase("{}: {}, so {} is left out of {}.", one.study.where, one.reason, what, analysis.mention)
    if one.remedy:
        text = phrase("{} {}", text, with_columns(one.remedy, analysis.headers))
    return Notice(one.code, text, analysis.id, one.study.label, fixes=one.study.fixes)
