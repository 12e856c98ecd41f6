"""The order of a forest plot's rows."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import TypeVar

from hetflow.model.pooled import Trial
from hetflow.model.results import SourceRow, StudyResult
from hetflow.report.labels import study_name
from hetflow.report.views import View

Row = TypeVar("Row", bound=SourceRow)
Key = tuple[float | str, ...]


def _spelling(row: SourceRow) -> Key:
    """Without regard to case or accents, and with Trial 2 before Trial 10."""
    letters = unicodedata.normalize("NFKD", study_name(row).casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return (re.sub("[0-9]+", lambda number: number[0].zfill(20), bare),)


_KEYS: dict[str, Callable[[SourceRow], Key]] = {
    "file": lambda row: (inf if row.position is None else row.position,),
    "label": _spelling,
    "year": lambda row: (row.year or inf, *_spelling(row)),
    "effect": lambda row: (row.y if isinstance(row, StudyResult) else inf,),
    # Where the model gives no weights, the more precise row comes first.
    "weight": lambda row: (-(row.weight or 0), row.v) if isinstance(row, StudyResult) else (inf,),
}


def rows_in_order(view: View, rows: Iterable[Row]) -> list[Row]:
    """Under the multilevel model a study's rows stay together, in the order of the plot of studies."""
    ordered = sorted(rows, key=_KEYS.get(view.a.labels.order or "file", _KEYS["file"]))
    if not view.nested:
        return ordered
    trials = _by_result(view, [trial for pool in view.a.pools for trial in pool.trials]) or []
    names = dict.fromkeys([*(trial.label for trial in trials), *(row.identity for row in ordered)])
    places = {name: i for i, name in enumerate(names)}
    return sorted(ordered, key=lambda row: places[row.identity])


def trials_in_order(view: View, trials: Sequence[Trial]) -> list[Trial]:
    names = dict.fromkeys(row.identity for row in rows_in_order(view, view.a.studies))
    places = {name: i for i, name in enumerate(names)}
    return _by_result(view, trials) or sorted(trials, key=lambda trial: places[trial.label])


def _by_result(view: View, trials: Sequence[Trial]) -> list[Trial] | None:
    if view.a.labels.order == "effect":
        return sorted(trials, key=lambda trial: trial.y)
    return sorted(trials, key=lambda trial: -trial.weight) if view.a.labels.order == "weight" else None
