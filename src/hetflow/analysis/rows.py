"""The effect size of each study of an analysis."""

import math
from collections.abc import Sequence

import numpy as np

from hetflow.analysis.derive import LARGEST
from hetflow.analysis.multi_arm import share_controls
from hetflow.analysis.prepared import Excluded, Row
from hetflow.analysis.usable import Usable, choose_data, kinds_in
from hetflow.effects import Effects, Floats, bare, binary, continuous
from hetflow.effects.continuous import Arm
from hetflow.model import MEASURES, Analysis, Settings, Study

ROUNDING = 1e-5
"""How far a ready-made effect stored to six decimals may lie from the one that its arms give."""


def compute_rows(analysis: Analysis, settings: Settings) -> tuple[list[Row], list[Excluded]]:
    measure = MEASURES[settings.measure]
    given = ["ready-made", "o-e"] if measure.ratio else ["ready-made"]
    if analysis.contrast:
        outcomes = _prefer_arms_that_agree(analysis.studies, settings, given)
    else:
        present = {kind for study in analysis.studies for kind in kinds_in(study)}
        kinds = list(dict.fromkeys([measure.kind, *given]))
        outcomes = row_outcomes(
            analysis.studies, settings, sorted(kinds, key=lambda kind: kind not in present)
        )
    return [o for o in outcomes if isinstance(o, Row)], [o for o in outcomes if isinstance(o, Excluded)]


def row_outcomes(studies: Sequence[Study], settings: Settings, kinds: list[str]) -> list[Row | Excluded]:
    """Each study's effect from the first of these kinds of data that it has, or why it has none."""
    chosen = [choose_data(study, settings, kinds) for study in studies]
    if settings.multi_arm != "keep" and len(kinds) > 1 and kinds[0] != "ready-made":
        pairs = share_controls(list(zip(studies, chosen, strict=True)), settings.multi_arm)
        studies, chosen = [study for study, _ in pairs], [usable for _, usable in pairs]
    outcomes: dict[int, Row | Excluded] = {i: c for i, c in enumerate(chosen) if isinstance(c, Excluded)}
    for kind in {c.kind for c in chosen if isinstance(c, Usable)}:
        members = {i: c for i, c in enumerate(chosen) if isinstance(c, Usable) and c.kind == kind}
        effects = _effects(kind, [usable.data for usable in members.values()], settings)
        for (i, usable), (y, v, *rest) in zip(members.items(), np.array(effects).T.tolist(), strict=True):
            n, within, df = (None if math.isnan(x) else x for x in rest)
            outcomes[i] = (
                Row(studies[i], usable.data, y, v, n, within, df, usable.derived)
                if abs(y) < LARGEST and LARGEST**-2 < v < LARGEST**2
                else Excluded(
                    studies[i], "its effect is beyond what can be computed with", "Check its numbers."
                )
            )
    return [outcomes[i] for i in range(len(studies))]


def same_effect(a: Row | Excluded, b: Row | Excluded) -> bool:
    return (
        isinstance(a, Row)
        and isinstance(b, Row)
        and abs(a.y - b.y) < ROUNDING
        and abs(math.sqrt(a.v) - math.sqrt(b.v)) < ROUNDING
    )


def table_of(data: Sequence[dict[str, float]]) -> Floats:
    """The 2×2 tables of these rows; NaN where a row has no counts."""
    a, n_t, c, n_c = (_column(data, name) for name in ("events_t", "n_t", "events_c", "n_c"))
    return np.stack([a, n_t - a, c, n_c - c])


def _prefer_arms_that_agree(
    studies: Sequence[Study], settings: Settings, given: list[str]
) -> list[Row | Excluded]:
    """Ready-made effects may be adjusted, so they stand; arms that give the same effect say more about it."""
    ready = row_outcomes(studies, settings, given)
    arms = row_outcomes(studies, settings, [MEASURES[settings.measure].kind])
    return [
        arm if same_effect(arm, effect) or (isinstance(arm, Row) and "effect" not in study.values) else effect
        for study, arm, effect in zip(studies, arms, ready, strict=True)
    ]


def _column(data: Sequence[dict[str, float]], name: str) -> Floats:
    return np.array([values.get(name, math.nan) for values in data], dtype=np.float64)


def _effects(kind: str, data: list[dict[str, float]], settings: Settings) -> Effects:
    def arm(suffix: str) -> Arm:
        return Arm(*(_column(data, name + suffix) for name in Arm._fields))

    if kind == "one arm":
        return continuous.single_mean(arm(""))
    if kind == "two arms" and settings.measure == "MD":
        return continuous.mean_difference(arm("_t"), arm("_c"))
    if kind == "two arms":
        return continuous.hedges_g(arm("_t"), arm("_c"), settings.smd_convention)
    if kind == "binary":
        odds = binary.peto if settings.method == "Peto" else binary.log_odds_ratio
        if settings.measure == "RR":
            return binary.log_risk_ratio(table_of(data), settings.rr_convention)
        return (odds if settings.measure == "OR" else binary.risk_difference)(table_of(data))
    if kind == "o-e":
        return binary.observed_minus_expected(_column(data, "o_e"), _column(data, "variance"))
    y, v = _column(data, "effect"), _column(data, "se") ** 2
    if settings.measure in ("MEAN", "MD", "SMD"):
        return continuous.ready_made(settings.measure, y, v, *(_column(data, n) for n in ("n", "n_t", "n_c")))
    return bare(y, v)
