"""Decide each analysis's settings: the defaults, then the file's own, then the user's."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import fields, replace

from hetflow.analysis.usable import kinds_in
from hetflow.model import MEASURES, Analysis, Json, Problem, Refusal, Review, Settings

SETTING_NAMES = frozenset(field.name for field in fields(Settings))
_DEFAULT_MEASURES = {
    "two arms": "SMD",
    "one arm": "MEAN",
    "binary": "RR",
    "ready-made": "GENERIC",
    "o-e": "HR",
}


def own_options(analysis: Analysis, options: Json) -> Json:
    """What the user set for this analysis alone, by its name or its id."""
    chosen = options.get("analyses", {})
    return {**chosen.get(analysis.name, {}), **chosen.get(analysis.id, {})}


def check_analysis_keys(review: Review, options: Json) -> None:
    known = {key for analysis in review.analyses for key in (analysis.id, analysis.name)}
    for key in options.get("analyses", {}).keys() - known:
        listed = "; ".join(f"{a.id} ({a.name})" for a in review.analyses[:8])
        raise Refusal(
            f'there are settings for the analysis "{key}", but none has that id or name. Use one of: {listed}.'
        )


def file_settings(analysis: Analysis, inferred: Json) -> Settings:
    """The settings in force when the user sets nothing."""
    kinds = Counter(found[0] for study in analysis.studies if (found := kinds_in(study)))
    # Arm data say what the measure is; ready-made rows beside them follow.
    kind = max(kinds, key=lambda kind: (kind != "ready-made", kinds[kind]), default="two arms")
    return replace(Settings(_DEFAULT_MEASURES[kind]), **analysis.settings | inferred)


def choose_settings(
    analysis: Analysis, base: Settings, options: Json, problems: list[Problem]
) -> Iterator[Settings]:
    """One set of settings for each measure that the user asks for and the data can give."""
    own = own_options(analysis, options)
    user = {key: value for key, value in (options | own).items() if key in SETTING_NAMES}
    asked = user.pop("measure", [])
    if "level" in user:
        user.setdefault("study_level", None)
    possible = [measure for measure in asked if _can_give(analysis, base, measure, "measure" in own)]
    if asked and not possible:
        message = (
            f'"{analysis.name}" is analysed as {base.measure}: its data do not give {" or ".join(asked)}.'
        )
        problems.append(Problem("measure-kept", message, analysis.id))
    if not asked and user.get("method") == "Peto" and MEASURES[base.measure].kind == "binary":
        possible = ["OR"] if _can_give(analysis, base, "OR", False) else []
    for measure in possible or [base.measure]:
        yield replace(base, **user, measure=measure)


def _can_give(analysis: Analysis, base: Settings, measure: str, named: bool) -> bool:
    """Arm data give any measure of their kind. Ready-made effects can be named, but never converted."""
    if measure == base.measure:
        return True
    kinds = {kind for study in analysis.studies for kind in kinds_in(study)}
    if MEASURES[measure].kind in kinds - {"ready-made"} and not analysis.contrast:
        return True
    if not kinds & {"ready-made", "o-e"} or ("o-e" in kinds and not MEASURES[measure].ratio):
        return False
    if analysis.infer or analysis.stored:
        # A review file mixes outcomes, so a measure meant for some must not relabel the others.
        same_scale = MEASURES[measure].ratio == MEASURES[base.measure].ratio
        return named and same_scale and base.measure in ("GENERIC", "RATIO")
    if analysis.settings.get("measure", "RATIO") == "RATIO":
        return "measure" not in analysis.settings or MEASURES[measure].ratio
    return measure == "GENERIC" and not MEASURES[base.measure].ratio
