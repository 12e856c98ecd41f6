"""Which of a study's numbers give its effect under a measure, or why none do."""

from collections.abc import Sequence

from hetflow.analysis.effects.derive import LARGEST, derive
from hetflow.analysis.effects.prepared import Excluded, Usable
from hetflow.analysis.effects.turning import turned
from hetflow.measures import measure_of, shapes_in
from hetflow.measures.shape import READY_MADE, Lacking, Shape, Unfit, stated
from hetflow.model import Settings, Study
from hetflow.model.notice import Role, Wording, phrase

_STAND_INS = {"sd_t": "se_t", "sd_c": "se_c", "sd": "se", "se": "variance"}
"""Each can also come from a confidence interval."""


def choose_data(
    study: Study, settings: Settings, shapes: Sequence[Shape], *, vet: bool = True
) -> Usable | Excluded:
    """The first of these shapes of data that the study has in full; else what the likeliest one lacks.

    The shapes that the analysis has come first. Without `vet`, data that cannot give the measure by themselves pass.
    """
    if study.left_out:
        return Excluded(study, study.left_out, code="left-out")
    own = shapes_in(study.values)
    present = [shape for shape in shapes if shape in own]
    if present and present[0].ready_made and READY_MADE in shapes and READY_MADE not in present:
        present.append(READY_MADE)
    if own and not present:
        reason = f"it has {own[0].name} data, which do not give the measure {settings.measure}"
        return Excluded(study, reason, "Put it in an analysis of its own.")
    faults: list[Unfit] = []
    for shape in present or [s for s in shapes if s in shapes_in(study.unreadable)][:1] or shapes[:1]:
        try:
            usable = turned(
                _usable(study, shape, settings), study, settings, beside_counts=bool(shapes[0].swap)
            )
            return vetted(usable, settings) if vet else usable
        except Unfit as unfit:
            faults.append(unfit)
    # Where a row lacks the size but has an interval, it is the interval's fault that tells more.
    telling = [
        fault for fault in faults if present and present[0].ready_made and not isinstance(fault, Lacking)
    ]
    fault = (telling or faults)[0]
    return Excluded(study, fault.reason, fault.remedy, fault.code)


def _usable(study: Study, shape: Shape, settings: Settings) -> Usable:
    derivation = derive(study.values, shape, settings)
    values = derivation.values
    for name in shape.needs:
        _check(name, values.get(name), study)
    data = {name: values[name] for name in shape.needs}
    # A size below two is a placeholder: no variance can be estimated from it.
    data |= {name: values[name] for name in shape.optional if 2 <= values.get(name, 0) < LARGEST}
    shape.vet(data)
    return Usable(shape, data, {name: how for name, how in derivation.methods.items() if name in data})


def vetted(usable: Usable, settings: Settings) -> Usable:
    if (measure := measure_of(settings.measure)).shape is usable.shape:
        measure.vet(usable.data, settings)
    return usable


def _check(name: str, value: float | None, study: Study) -> None:
    """Raise Unfit for a number that is missing, or that its role does not allow."""
    if value is None:
        stand_ins = (
            name,
            name.replace("sd", "se"),
            *(("variance", "ci_low", "ci_high") if name == "se" else ()),
        )
        if typed := next((column for column in stand_ins if column in study.unreadable), None):
            raise Unfit(phrase('{} is "{}"', Role(typed), study.unreadable[typed]), _remedy(name))
        raise Lacking(phrase("{} is missing", Role(name)), _remedy(name))
    statistic = name.split("_")[0]
    spread = statistic in ("sd", "se", "variance")
    if (value <= 0 and spread) or (value < 1 and statistic == "n") or (value < 0 and statistic == "events"):
        raise Unfit(stated(name, value), _remedy(name))
    if abs(value) > LARGEST or (spread and value < 1 / LARGEST):
        raise Unfit(stated(name, value, ", beyond what can be computed with"), _remedy(name))


def _remedy(name: str) -> Wording:
    if name in _STAND_INS:
        return phrase(
            "Give {}, {} or a confidence interval to include it.", Role(name), Role(_STAND_INS[name])
        )
    return phrase("Give {} to include it.", Role(name))
