"""Which of a study's numbers give its effect under a measure, or why none do."""

from dataclasses import dataclass, field

from hetflow.analysis.derive import LARGEST, Unfit, derive
from hetflow.analysis.prepared import Excluded
from hetflow.model import MEASURES, Settings, Study

NEEDS = {
    "two arms": ("n_t", "mean_t", "sd_t", "n_c", "mean_c", "sd_c"),
    "one arm": ("n", "mean", "sd"),
    "binary": ("events_t", "n_t", "events_c", "n_c"),
    "ready-made": ("effect", "se"),
    "o-e": ("o_e", "variance"),
}
_SIGNS = {
    "two arms": {"mean_t", "mean_c", "sd_t", "sd_c", "median_t", "median_c"},
    "one arm": {"mean", "sd", "median"},
    "binary": {"events_t", "events_c"},
    "ready-made": {"effect", "t", "f"},
    "o-e": {"o_e"},
}
_REMEDIES = {
    "sd_t": "sd_t, se_t or a confidence interval",
    "sd_c": "sd_c, se_c or a confidence interval",
    "sd": "sd, se or a confidence interval",
    "se": "se, variance or a confidence interval",
}


@dataclass(frozen=True)
class Usable:
    kind: str
    data: dict[str, float]
    derived: dict[str, str] = field(default_factory=dict)


def kinds_in(study: Study) -> list[str]:
    """The sets of columns in which the row holds a number that belongs to no other set."""
    return [kind for kind, signs in _SIGNS.items() if not signs.isdisjoint(study.values)]


def choose_data(study: Study, settings: Settings, kinds: list[str]) -> Usable | Excluded:
    """The first of these kinds of data that the study has in full; else what the likeliest one lacks."""
    if study.left_out:
        return Excluded(study, study.left_out, code="left-out")
    present = [kind for kind in kinds if kind in kinds_in(study)]
    if not present and (other := kinds_in(study)):
        reason = f"it has {other[0]} data, which do not give the measure {settings.measure}"
        return Excluded(study, reason, "Put it in an analysis of its own.")
    typed = [kind for kind in kinds if not _SIGNS[kind].isdisjoint(study.unreadable)]
    first = None
    for kind in present or typed[:1] or kinds[:1]:
        outcome = _check(study, kind, settings)
        if isinstance(outcome, Usable):
            return outcome
        first = first or outcome
    assert first is not None
    return first


def _check(study: Study, kind: str, settings: Settings) -> Usable | Excluded:
    try:
        derivation = derive(study.values, kind, settings)
    except Unfit as unfit:
        return Excluded(study, str(unfit), "Correct it to include the study.")
    values = derivation.values
    for name in NEEDS[kind]:
        if fault := _fault(name, values.get(name), study):
            return Excluded(study, fault, f"Give {_REMEDIES.get(name, name)} to include it.")
    data = {name: values[name] for name in NEEDS[kind]}
    if kind in ("ready-made", "o-e"):
        # A size below two is a placeholder: no variance can be estimated from it.
        data |= {name: values[name] for name in ("n", "n_t", "n_c") if 2 <= values.get(name, 0) < LARGEST}
    if kind == "binary":
        return _check_table(study, data, settings)
    if settings.measure == "SMD" and kind == "two arms" and _too_few(data["n_t"] + data["n_c"], settings):
        return Excluded(
            study, "it has fewer than four participants, too few for a standardised mean difference"
        )
    derived = {name: how for name, how in derivation.methods.items() if name in data}
    if study.reverse != settings.reverse:
        for name in [name for name in data if name.startswith(("mean", "effect", "o_e"))]:
            data[name] = -data[name]
            derived[name] = f"{derived[name]}, reversed in sign" if name in derived else "reversed in sign"
    return Usable(kind, data, derived)


def _too_few(total: float, settings: Settings) -> bool:
    """RevMan keeps a study of three, whose correction factor, and so whose g, is zero."""
    return total < 4 and not (total == 3 and settings.smd_convention == "revman")


def _fault(name: str, value: float | None, study: Study) -> str | None:
    if value is None:
        stand_ins = (
            name,
            name.replace("sd", "se"),
            *(("variance", "ci_low", "ci_high") if name == "se" else ()),
        )
        typed = next((column for column in stand_ins if column in study.unreadable), None)
        return f'{typed} is "{study.unreadable[typed]}"' if typed else f"{name} is missing"
    statistic = name.split("_")[0]
    spread = statistic in ("sd", "se", "variance")
    if (value <= 0 and spread) or (value < 1 and statistic == "n") or (value < 0 and statistic == "events"):
        return f"{name} is {value:g}"
    if abs(value) > LARGEST or (spread and value < 1 / LARGEST):
        return f"{name} is {value:g}, beyond what can be computed with"
    return None


def _check_table(study: Study, data: dict[str, float], settings: Settings) -> Usable | Excluded:
    reverse = study.reverse != settings.reverse
    for arm in "tc":
        events, n = data[f"events_{arm}"], data[f"n_{arm}"]
        if events > n:
            reason = f"it has more events than participants (events_{arm} is {events:g}, n_{arm} is {n:g})"
            return Excluded(study, reason, "Correct the counts to include it.")
        if settings.swap_events != reverse:
            data[f"events_{arm}"] = n - events
    events = data["events_t"] + data["events_c"]
    if MEASURES[settings.measure].ratio and events == 0:
        return Excluded(study, "it has no events in either arm, which gives no ratio", code="no-contrast")
    if settings.measure == "OR" and events == data["n_t"] + data["n_c"]:
        reason = "every participant had the event, which gives no odds ratio"
        return Excluded(study, reason, code="no-contrast")
    return Usable("binary", data, {"events_t": "and non-events swapped"} if reverse else {})
