"""One effect a trial: the plain mean of its rows."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import TypeVar

import numpy as np

from hetflow.analysis.effects.prepared import Row
from hetflow.model import Settings
from hetflow.model.bias import worst
from hetflow.model.derivation import how
from hetflow.model.review import Scope
from hetflow.stats.multilevel import trial_averages

T = TypeVar("T")


def averaged(rows: Sequence[Row], settings: Settings) -> list[Row]:
    """The rows as they are, unless `multi_effect` asks for their averages."""
    if settings.multi_effect != "average":
        return list(rows)
    trials: dict[str, list[Row]] = {}
    for row in rows:
        trials.setdefault(row.study.trial, []).append(row)
    return [one for own in trials.values() for one in _of_trial(own, settings)]


def _of_trial(rows: list[Row], settings: Settings) -> Iterator[Row]:
    """A trial with rows in several subgroups has an average in each, and another in the total."""
    if len({(row.study.subgroup, row.study.scope) for row in rows}) == 1:
        yield _average(rows, rows[0].study.subgroup, rows[0].study.scope, settings.rho)
        return
    for name in dict.fromkeys(row.study.subgroup for row in rows):
        if name and (inside := [row for row in rows if row.study.counts_in(name)]):
            yield _average(inside, name, "subgroup", settings.rho)
    if settings.totals == "overall" and (inside := [row for row in rows if row.study.counts_in(None)]):
        yield _average(inside, None, "overall", settings.rho)


def _average(rows: list[Row], subgroup: str | None, scope: Scope, rho: float) -> Row:
    first = rows[0]
    if len(rows) == 1 and (first.study.subgroup, first.study.scope) == (subgroup, scope):
        return first
    parts = tuple(part for row in rows for part in row.study.parts or (row.study,))
    judged = worst(part.risk_of_bias for part in parts)
    study = replace(first.study, subgroup=subgroup, scope=scope, parts=parts, risk_of_bias=judged)
    if len(rows) == 1:
        return replace(first, study=study)
    y, v = _mean([(row.y, row.v) for row in rows], rho)
    sizes = {k: x for k, x in _shared([row.data for row in rows]).items() if k in ("n", "n_t", "n_c")}
    n, within, df = (
        None if None in (found := [getattr(row, name) for row in rows]) else fmean(found)
        for name in ("n", "within", "df")
    )
    odds = [row.log_odds for row in rows if row.log_odds]
    averaging = how(f"averaged over the study’s rows, with a correlation of {rho:g} between them", "averaged")
    return Row(
        replace(study, label=study.trial, values={}, arm=None),
        {"effect": y, "se": math.sqrt(v), **sizes},
        y,
        v,
        n,
        within,
        df,
        {name: words for row in rows for name, words in row.derived.items()} | {"effect": averaging},
        None if any(row.log_odds is None for row in rows) else _mean(odds, rho) if odds else (),
        tuple(rows),
    )


def _mean(effects: Sequence[Sequence[float]], rho: float) -> tuple[float, float]:
    y, v = np.array(effects).T
    found = trial_averages(y, v, np.zeros(len(y), dtype=np.intp), rho)
    return float(found.y[0]), float(found.v[0])


def _shared(records: Sequence[Mapping[str, T]]) -> dict[str, T]:
    return {key: value for key, value in records[0].items() if all(one.get(key) == value for one in records)}
