"""Work out an analysis's settings from the results that RevMan stored beside its rows."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from hetflow.analysis.effects.prepared import Row, pooled_sets
from hetflow.analysis.effects.rows import compute_rows, row_outcomes, same_effect, shapes_of
from hetflow.analysis.fitting.batch import Batch, Pool
from hetflow.analysis.fitting.models import own_model
from hetflow.measures import measure_of, shapes_in
from hetflow.measures.binary import BINARY, OR, RD, RR
from hetflow.measures.continuous import MD, SMD, TWO_ARMS
from hetflow.measures.ready_made import GENERIC, RATIO
from hetflow.measures.shape import O_MINUS_E, READY_MADE
from hetflow.model import Analysis, Notice, Settings, Stated, Study

LEVELS = {level: NormalDist().inv_cdf((1 + level) / 2) for level in (0.95, 0.99, 0.90)}
"""The levels that RevMan offers."""
WEIGHT_TOLERANCE = 0.002
"""In per cent. Weights are stored to six decimals, but come from effects that were rounded too."""

_SWAPPED = Stated(swap_events=True)
_BINARY = [*(Stated(measure=one.code) for one in (RR, OR, RD)), Stated(measure=OR.code, method="Peto")]
_OFFERED = {
    TWO_ARMS: [Stated(measure=MD.code), Stated(measure=SMD.code)],
    BINARY: _BINARY + [candidate | _SWAPPED for candidate in _BINARY],
    READY_MADE: [Stated(measure=GENERIC.code), Stated(measure=RATIO.code)],
    O_MINUS_E: [Stated(measure=RATIO.code)],
}
"""What RevMan can make of each shape of data."""

Inferred = tuple[Stated, ...]
"""What each step of the inference found."""


def infer_settings(analyses: Sequence[Analysis], problems: list[Notice]) -> list[Inferred]:
    """For each analysis, the settings that its stored values show."""
    found: list[Inferred] = []
    pools: list[tuple[int, Stated, Pool]] = []
    for i, analysis in enumerate(analyses):
        measure, level, rows = _measure_and_level(analysis)
        totals = Stated(totals=None if analysis.settings.model else _totals(rows))
        found.append((Stated(measure=measure.measure), measure, level, totals))
        settings = Settings() | analysis.settings | measure | level | totals
        for model in () if analysis.settings.model else _models(settings, rows):
            pools += [(i, model, Pool(part, settings | model)) for part in pooled_sets(rows, settings.totals)]
    for i, (model, fits) in _best_models(pools).items():
        found[i] += (Stated(model=model.model, tau2=model.tau2), model)
        problems += [] if fits else [_doubt(analyses[i], model)]
    return found


def _doubt(analysis: Analysis, model: Stated) -> Notice:
    """Weights that fit no model mean that rows were added, removed or edited since RevMan wrote them."""
    total = sum(_stored(study, "weight") or 0 for study in analysis.studies)
    message = (
        f"The stored weights of {analysis.mention} add up to {total:.1f}% and fit none of RevMan's models. Check that no "
        f"row is missing or wrongly edited. Unless you set `model`, the nearest is used: {model.model}."
    )
    return Notice("model-assumed", message, analysis.id)


def row_matches(row: Row, measure: str, level: float) -> tuple[bool, bool]:
    """Whether the row's estimate, and its interval, are the stored ones."""
    stored, back = row.study.stored.values if row.study.stored else {}, measure_of(measure).transform.back
    margin = (LEVELS.get(level) or NormalDist().inv_cdf((1 + level) / 2)) * math.sqrt(row.v)

    def close(key: str, value: float) -> bool:
        # The inputs are stored to six decimals, like the results.
        return key in stored and math.isclose(back(value), stored[key], rel_tol=1e-4, abs_tol=5e-6)

    return close("estimate", row.y), close("low", row.y - margin) and close("high", row.y + margin)


def _stored(study: Study, key: str) -> float | None:
    return study.stored.values.get(key) if study.stored else None


def _candidates(analysis: Analysis) -> list[Stated]:
    if analysis.settings.measure:
        return [Stated(), _SWAPPED] if BINARY in shapes_of(analysis) else [Stated()]
    if analysis.contrast:
        return _named_by_arms(analysis) + _OFFERED[READY_MADE]
    shapes = (shape for study in analysis.studies for shape in shapes_in(study.values) if shape in _OFFERED)
    return _OFFERED[next(shapes, TWO_ARMS)]


def _measure_and_level(analysis: Analysis) -> tuple[Stated, Stated, list[Row]]:
    stored = sum(_stored(study, "estimate") is not None for study in analysis.studies)
    tried = []
    for candidate in _candidates(analysis):
        settings = Settings() | analysis.settings | candidate
        rows, _ = compute_rows(replace(analysis, settings=analysis.settings | candidate), settings)
        for level in LEVELS:
            score = sum(sum(row_matches(row, settings.measure, level)) for row in rows)
            score -= sum(_stored(row.study, "estimate") is None for row in rows) if stored else 0
            tried.append((score, (candidate, Stated(level=level), rows)))
            if score == 2 * stored:
                return tried[-1][1]
    return max(tried, key=lambda attempt: attempt[0])[1]


def _named_by_arms(analysis: Analysis) -> list[Stated]:
    """The measures under which rows that have both arms and a ready-made effect give the same from each."""
    named = []
    for shape in (shape for shape in (BINARY, TWO_ARMS) if shape in shapes_of(analysis)):
        for candidate in _OFFERED[shape]:
            settings = Settings() | analysis.settings | candidate
            arms = row_outcomes(analysis.studies, settings, [shape])
            ready = row_outcomes(analysis.studies, settings | Stated(swap_events=False), [READY_MADE])
            if any(map(same_effect, arms, ready)):
                named.append(candidate)
    return named


def _totals(rows: list[Row]) -> str | None:
    """Weights add up to 100 overall, to 100 in each subgroup, or to nothing."""
    if all(_stored(row.study, "estimate") is None for row in rows):
        return None
    by_subgroup: dict[str | None, float] = defaultdict(float)
    for row in rows:
        by_subgroup[row.study.subgroup] += _stored(row.study, "weight") or 0
    if not any(by_subgroup.values()):
        return "none"
    return "subgroups" if sum(part > 99.5 for part in by_subgroup.values()) > 1 else "overall"


def _models(settings: Settings, rows: list[Row]) -> list[Stated]:
    """The ways of pooling that RevMan offers for these data, the most usual first."""
    if settings.method == "Peto" or any("o_e" in row.data for row in rows):
        return [Stated(model="common")]
    ways = [Stated(model="random", tau2="DL"), Stated(model="common"), Stated(model="random", tau2="REML")]
    if all("events_t" in row.data for row in rows):
        return [way | Stated(method="MH") for way in ways[:2]] + [way | Stated(method="IV") for way in ways]
    return ways


def _best_models(pools: list[tuple[int, Stated, Pool]]) -> dict[int, tuple[Stated, bool]]:
    """The model that gives each analysis's stored weights; among equals, the one usual in the review.

    Where none does, it is the nearest, and comes with False.
    """
    if not pools:
        return {}
    batch = Batch.of([pool for _, _, pool in pools])
    stored = np.array([_stored(row.study, "weight") or 0 for row in batch.rows])
    errors = batch.groups.max(np.abs(100 * own_model(batch).weights - stored))
    worst: dict[int, dict[Stated, float]] = defaultdict(dict)
    for (i, model, _), error in zip(pools, errors.tolist(), strict=True):
        worst[i][model] = max(error, worst[i].get(model, 0))

    def within(i: int, limit: float) -> list[Stated]:
        return [model for model, error in worst[i].items() if error <= limit]

    least = {i: min(models.values()) for i, models in worst.items()}
    fitting = {i: within(i, min(WEIGHT_TOLERANCE, 10 * least[i] + 1e-5)) for i in worst}
    votes = Counter(
        word
        for models in fitting.values()
        if models
        for word in set.intersection(*(set(_words(m)) for m in models))
    )

    def usual(model: Stated) -> list[int]:
        return [votes[word] for word in _words(model)]

    return {
        i: (max(models or within(i, least[i] + WEIGHT_TOLERANCE), key=usual), bool(models))
        for i, models in fitting.items()
    }


def _words(model: Stated) -> list[str]:
    return [word for word in (model.model, model.tau2) if word]
