"""Decide each analysis's settings: the defaults, then the file's own, then the user's."""

import operator
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from math import nan

from msgspec import structs

from hetflow.analysis.effects.prepared import Row, count_trials, has_repeats, pooled_sets
from hetflow.analysis.effects.rows import shapes_of
from hetflow.analysis.effects.spare import with_spare
from hetflow.measures import MEASURES, likeliest_shape, measure_of, shapes_in
from hetflow.measures.measure import Measure
from hetflow.measures.shape import GIVEN, O_MINUS_E, READY_MADE
from hetflow.model import Analysis, Notice, Refusal, Review, Settings, Stated
from hetflow.model.notice import Fix
from hetflow.model.options import AnalysisOptions
from hetflow.model.refusal import Question
from hetflow.model.settings import Asked

_AN_INTERVAL = ("ci_low", "effect", "ci_high")
FEWEST_TO_NEST = 3


def check_analysis_keys(review: Review, options: AnalysisOptions) -> Iterator[Notice]:
    for analysis in review.analyses if review.format == "sheet" and len(review.analyses) > 1 else ():
        if analysis.id in options.analyses:
            message = (
                f"The settings for analysis {analysis.id} now apply to {analysis.mention}. A sheet's ids follow the "
                "order of its rows, so put the analysis's name in their place."
            )
            yield Notice("settings-by-position", message, analysis.id)
    known = {key for analysis in review.analyses for key in (analysis.id, analysis.name, analysis.key)}
    for key in options.analyses.keys() - known:
        listed = "; ".join(f"{a.id} ({a.name})" for a in review.analyses[:8])
        raise Refusal(
            f'there are settings for the analysis "{key}", but none has that id or name. Use one of: {listed}.'
        )


def file_settings(analysis: Analysis, inferred: Stated) -> Settings:
    """The settings in force when the user sets nothing."""
    usual = analysis.usual_measure or likeliest_shape([study.values for study in analysis.studies]).default
    return Settings(usual) | analysis.settings | Stated(measure=analysis.usual_measure) | inferred


def _own(analysis: Analysis, options: AnalysisOptions) -> Asked:
    names = (analysis.name, analysis.id, analysis.key)
    return reduce(operator.or_, (options.analyses.get(name, Asked()) for name in names))


def moderators_asked(analysis: Analysis, options: AnalysisOptions) -> tuple[str, ...]:
    return (options | _own(analysis, options)).moderators or ()


def keeps_to_its_model(analysis: Analysis, options: AnalysisOptions) -> bool:
    """Whoever has said how to pool, or what to do about a trial's rows, gets what they asked for."""
    user = options | _own(analysis, options)
    return any((user.model, user.tau2, user.ci, user.method, user.multi_arm, user.multi_effect))


def nested_where_needed(settings: Settings, rows: list[Row]) -> Settings:
    sets = pooled_sets(rows, settings.totals)
    needed = has_repeats(rows, settings.totals) and max(map(count_trials, sets)) >= FEWEST_TO_NEST
    return settings | Stated(model="multilevel") if needed and settings.method == "IV" else settings


def choose_settings(
    analysis: Analysis, base: Settings, options: AnalysisOptions, problems: list[Notice]
) -> Iterator[Settings]:
    """One set of settings for each measure that the user asks for and the data can give."""
    own = _own(analysis, options)
    user = options | own
    asked = user.measure or ()
    default = measure_of(base.measure)
    possible = [m for m in map(measure_of, asked) if _can_give(analysis, default, m, bool(own.measure))]
    if asked and not possible:
        message = (
            f"{analysis.mention} is analysed as {base.measure}: its data do not give {' or '.join(asked)}."
        )
        problems.append(Notice("measure-kept", message, analysis.id))
    if not asked and user.method and user.method not in default.methods:
        # A method that belongs to one measure of these data, as Peto's does, names that measure.
        alike = (m for m in MEASURES.values() if m.shape is default.shape and user.method in m.methods)
        possible = [m for m in alike if _can_give(analysis, default, m, False)][:1]
    for measure in possible or [default]:
        settings = base | user.for_measure(measure.code)
        if user.level:
            settings = structs.replace(settings, study_level=None)
        if analysis.from_revman:
            settings |= Stated(log_scale=True)
        elif measure.transform.noun and settings.log_scale is None:
            known = analysis.log_scales.get(measure.transform.name)
            settings |= Stated(log_scale=_are_transformed(analysis, measure) if known is None else known)
        yield settings


def measures_for(analysis: Analysis) -> list[Measure]:
    """Those that its data can give."""
    kinds = {(*study.values, "", *study.spare): study for study in analysis.studies}
    sample = replace(analysis, studies=tuple(kinds.values()))
    default = measure_of(file_settings(analysis, Stated()).measure)
    return [measure for measure in MEASURES.values() if _can_give(sample, default, measure, False)]


def _are_transformed(analysis: Analysis, measure: Measure) -> bool | None:
    """Whether a sheet's ready-made effects are on the analysis scale, on which they lie midway in their intervals."""
    rows = [
        study.values
        for study in analysis.studies
        if shapes_in(study.values)[:1] == [READY_MADE] and "effect" in study.values
    ]
    if not rows:
        return None
    scale, (least, most) = measure.typed, measure.typed.domain
    # A value on the very edge, such as a ratio printed as 0.00, may only be rounded, and so tells nothing.
    beyond = sum(
        any(not least <= row.get(name, row["effect"]) <= most for name in _AN_INTERVAL) for row in rows
    )
    triples = [
        [row[name] for name in _AN_INTERVAL]
        for row in rows
        if all(scale.allows(row.get(n, nan)) for n in _AN_INTERVAL)
    ]
    off_centre = [
        (abs((low + high) / 2 - x), abs(scale.back((scale.forward(low) + scale.forward(high)) / 2) - x))
        for low, x, high in triples
    ]
    transformed, as_shown = (sum(offs[i] for offs in off_centre) for i in (0, 1))
    # One slip of the sign must not turn the whole column round, so the rows that plainly are as shown are counted.
    plainly_shown = sum(even > max(3 * own, 0.02) for even, own in off_centre)
    if beyond and plainly_shown <= beyond / 2:
        return True
    if plainly_shown >= 2 * beyond and max(transformed, as_shown) > 3 * min(transformed, as_shown):
        return bool(transformed < as_shown)
    kinds = (
        "ratios or their logarithms"
        if measure.ratio
        else f"each a {measure.name.lower()} or its {scale.noun}"
    )
    whose = "always that of the logarithm" if measure.ratio else "that of the value beside it"
    text = f"the effects of {analysis.mention} could be {kinds}. A standard error is {whose}."
    answers = (
        Fix.setting(f"each is a {'ratio' if measure.ratio else measure.name.lower()}", "log_scale", "false"),
        Fix.setting(f"each is a {scale.noun}", "log_scale", "true"),
    )
    raise Refusal(text, Question(text, answers))


def _can_give(analysis: Analysis, default: Measure, measure: Measure, named: bool) -> bool:
    """Arm data give any measure of their shape. Ready-made effects can be named, but never converted."""
    if measure is default:
        return True
    shapes = set(shapes_of(with_spare(analysis, measure)))
    if measure.shape in shapes - {READY_MADE} and not analysis.contrast:
        return True
    if shapes.isdisjoint(GIVEN) or (O_MINUS_E in shapes and not measure.ratio):
        return False
    if analysis.from_revman:
        # A review file mixes outcomes, so a measure meant for some must not relabel the others.
        return named and measure.transform is default.transform and default.generic
    if shapes.difference(GIVEN) and not analysis.contrast:
        return False
    if analysis.settings.measure in (None, measure.written_as):
        return True
    if default.generic and default.ratio:
        return measure.ratio
    return measure.generic and not measure.ratio and not default.transform.noun
