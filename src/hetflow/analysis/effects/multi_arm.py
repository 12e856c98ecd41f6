"""Trials that compare several arms with one control."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from hetflow.analysis.effects.prepared import Excluded, Usable
from hetflow.analysis.effects.usable import choose_data, vetted
from hetflow.measures.shape import Data, Shape, Unfit
from hetflow.model import Settings, Study
from hetflow.model.bias import worst
from hetflow.model.derivation import how
from hetflow.model.notice import phrase

Chosen = tuple[Study, Usable | Excluded]


def control_key(study: Study, data: Data) -> Hashable:
    """The same for rows of one trial with one control group; None for a row that describes no control group."""
    control = tuple(value for name, value in sorted(data.items()) if name.endswith("_c"))
    return (study.trial, control) if len(control) > 1 else None


def share_controls(studies: Sequence[Study], settings: Settings, shapes: Sequence[Shape]) -> list[Chosen]:
    """Count each control group once: `combine` the other arms, or `split` it between them.

    An arm that gives no effect alone, such as one without events, is still part of its trial. So it is judged after.
    """
    chosen, way = (
        [(study, choose_data(study, settings, shapes, vet=False)) for study in studies],
        settings.multi_arm,
    )
    trials: dict[object, list[tuple[int, Study, Usable]]] = {}
    for i, (study, usable) in enumerate(chosen):
        if isinstance(usable, Usable) and usable.shape.combine and (key := control_key(study, usable.data)):
            trials.setdefault((key, study.subgroup if way == "combine" else None), []).append(
                (i, study, usable)
            )
    changed: dict[int, Chosen | None] = {}
    for arms in (arms for arms in trials.values() if len(arms) > 1):
        if way == "combine":
            changed |= {i: None for i, _, _ in arms} | {arms[0][0]: _combined(arms)}
        else:
            changed |= {i: (study, _split(study, usable, len(arms))) for i, study, usable in arms}
    return [
        _vetted(one, settings) if (one := changed.get(i)) else (study, choose_data(study, settings, shapes))
        for i, study in enumerate(studies)
        if changed.get(i, True)
    ]


def _vetted(chosen: Chosen, settings: Settings) -> Chosen:
    study, usable = chosen
    try:
        return study, vetted(usable, settings) if isinstance(usable, Usable) else usable
    except Unfit as unfit:
        return study, Excluded(study, unfit.reason, unfit.remedy, unfit.code)


def _combined(arms: list[tuple[int, Study, Usable]]) -> Chosen:
    _, study, first = arms[0]
    assert first.shape.combine
    merged = first.shape.combine([usable.data for _, _, usable in arms])
    derived = {name: method for _, _, usable in arms for name, method in usable.derived.items()}
    derived[_size(merged, "_t")] = how(f"and results of {len(arms)} treatment arms combined", "arms-combined")
    parts = tuple(one for _, one, _ in arms)
    whole = replace(study, arm=None, parts=parts, risk_of_bias=worst(one.risk_of_bias for one in parts))
    return whole, replace(first, data=first.data | merged, derived=derived)


def _split(study: Study, usable: Usable, count: int) -> Usable | Excluded:
    shares: Data = {
        name: usable.data[name] / count for name in ("n_c", "events_c", "time_c") if name in usable.data
    }
    if shares.get("n_c", 2) < 2:
        return Excluded(
            study,
            f"its control group is too small to split between {count} arms",
            phrase("Set `multi_arm` to combine."),
        )
    mark = {_size(shares, "_c"): how(f"of the control group split between {count} arms", "control-split")}
    return replace(usable, data=usable.data | shares, derived=usable.derived | mark)


def _size(data: Data, arm: str) -> str:
    return f"n{arm}" if f"n{arm}" in data else f"time{arm}"
