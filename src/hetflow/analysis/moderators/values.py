"""Find the columns that `moderators` names, and give each row its values."""

import difflib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.analysis.effects.subgroups import is_no_answer
from hetflow.model import Notice, Review, Study

Value = float | str
EVERYWHERE = ("year", "subgroup")


def columns_in(review: Review) -> dict[str, str]:
    """Every name that a moderator can have, with the present name of its column."""
    names = {name: None for one in review.analyses for study in one.studies for name in study.traits}
    used = (name for one in review.analyses for name in one.columns)
    present = {name: name for name in (*names, *used, *EVERYWHERE)}
    return {old: new for old, new in review.former_columns.items() if new in present} | present


def models_of(
    items: Iterable[str], columns: Mapping[str, str], problems: list[Notice]
) -> list[tuple[str, ...]]:
    """The columns of each regression. A comma or a plus sign divides an item, unless a column has that name."""
    models = []
    for item in (one for given in items for one in _divided(given, ",", columns)):
        names = _divided(item, "+", columns)
        found = [_column(name, columns) for name in names]
        for name in (name for name, column in zip(names, found, strict=True) if column is None):
            if (problem := _unknown(name, columns)) not in problems:
                problems.append(problem)
        if found and all(found):
            models.append(tuple(dict.fromkeys(filter(None, found))))
    return list(dict.fromkeys(models))


def _divided(text: str, sign: str, columns: Mapping[str, str]) -> list[str]:
    if _column(text, columns):
        return [text]
    listed = text[1:-1] if text.startswith("[") and text.endswith("]") else text
    return [part.strip() for part in listed.split(sign) if part.strip()]


def _column(name: str, columns: Mapping[str, str]) -> str | None:
    alike = (column for column in columns if _folded(column) == _folded(name))
    return columns.get(name if name in columns else next(alike, ""))


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _unknown(name: str, columns: Mapping[str, str]) -> Notice:
    spellings = {_folded(column): column for column in columns}
    nearest = difflib.get_close_matches(_folded(name), spellings, 1, 0.5)
    listed = ", ".join(f'"{column}"' for column in list(columns)[:30]) + ", …" * (len(columns) > 30)
    advice = f'Did you mean "{spellings[nearest[0]]}"?' if nearest else f"Choose from {listed}."
    if "*" in name:
        advice = "Interactions are not fitted; to use several columns together, join them with +."
    message = f'There is no meta-regression on "{name}": no column has that name, or it is empty. {advice}'
    return Notice("unknown-moderator", message)


def with_moderators(analysis: PreparedAnalysis, models: Sequence[tuple[str, ...]]) -> PreparedAnalysis:
    if not models:
        return analysis
    names = dict.fromkeys(name for model in models for name in model)
    roles = {name: analysis.source.columns.get(name, name) for name in names}
    spellings: dict[tuple[str, str], str] = {}

    def valued(study: Study) -> Study:
        if not study.parts:
            own = ((name, _value(study, name, role)) for name, role in roles.items())
            found = {
                name: spellings.setdefault((name, _folded(x)), x) if isinstance(x, str) else x
                for name, x in own
                if x is not None
            }
            return replace(study, moderators=found)
        parts = tuple(map(valued, study.parts))
        shared = _shared(parts, averaged=analysis.settings.multi_effect == "average")
        return replace(study, parts=parts, moderators=dict(shared))

    return replace(
        analysis,
        rows=tuple(replace(row, study=valued(row.study)) for row in analysis.rows),
        excluded=tuple(replace(one, study=valued(one.study)) for one in analysis.excluded),
        moderators=tuple(models),
    )


def _value(study: Study, name: str, role: str) -> Value | None:
    if name in study.traits:
        return _read(study.traits[name])
    if role == "year":
        return float(study.year) if study.year else None
    labels = {"subgroup": study.subgroup, "study": study.label, "study_id": study.trial}
    if role in labels:
        return None if not (label := labels[role]) or is_no_answer(label) else label
    return study.values.get(role)


def _read(cell: str) -> Value | None:
    try:
        number = math.nan if "_" in cell else float(cell.removesuffix("%"))
    except ValueError:
        number = math.nan
    return number if math.isfinite(number) else None if is_no_answer(cell) else cell


def _shared(parts: Sequence[Study], *, averaged: bool) -> Iterator[tuple[str, Value]]:
    """What the rows agree on. The plain mean of their effects goes with the plain mean of a number."""
    for name, first in parts[0].moderators.items():
        values = [part.moderators.get(name) for part in parts]
        numbers = [x for x in values if isinstance(x, float)]
        if all(x == first for x in values):
            yield name, first
        elif averaged and len(numbers) == len(values):
            yield name, fmean(numbers)
