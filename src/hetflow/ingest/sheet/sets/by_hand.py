"""What the user sets in `columns` is final. Other columns may fill its gaps, and never displace it."""

import numpy as np

from hetflow.ingest.fields import CENTRES, stem
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.names.own_names import says_per_cent
from hetflow.ingest.sheet.sets.found import Sets
from hetflow.ingest.sheet.sets.groups import Group
from hetflow.ingest.sheet.sets.relations import encloses, gives_sd, gives_variance, is_logarithm
from hetflow.ingest.sheet.sets.sample import mostly
from hetflow.ingest.sheet.sets.stems import stem_of
from hetflow.model import Notice, Refusal
from hetflow.model.notice import Setting, phrase

_OUTRANKED_BY = {
    "variance": ("se", "sd"),
    "se": ("sd",),
    "ci_low": ("se", "variance", "sd"),
    "mean": ("events",),
    "median": ("mean", "events"),
    "events": ("mean", "median"),
    "proportion": ("events",),
    "percent": ("events", "proportion"),
    "effect": ("mean", "median", "events"),
} | dict.fromkeys("tpf", ("se", "variance", "ci_low", "ci_high"))
"""Where a row has both, the analysis would use the latter."""


def as_chosen(sets: Sets) -> Mapping:
    alone = sets.tried([])
    centres = {name: c for name, c in sets.chosen.items() if stem(name) in (*CENTRES, "effect")}
    own = {g: name for g in sets.groups for name, c in centres.items() if g.centre.letter == c.letter}
    attempts = [_with_twin(_related(sets, centres, own), centres, sets), _of_groups(sets, own)]
    refusals = []
    for columns in [*attempts, sets.named if isinstance(alone, Refusal) else []]:
        found = sets.tried(columns)
        if isinstance(found, Mapping):
            return found
        refusals.append(found)
    raise next((refusal for refusal in refusals if refusal.question), refusals[-1])


def _related(sets: Sets, centres: dict[str, Column], own: dict[Group, str]) -> list[Column]:
    """Less the columns of other outcomes. Each goes with its arm, where the user has exchanged the arms."""
    stems = {stem_of(column) for column in centres.values()}
    both = sum(name != stem(name) for name in centres) != 1
    others = [g for g in sets.groups if both and g.stem not in stems]
    foreign = {c.letter for g in others if g.spreads for c in g.columns}
    foreign |= {g.centre.letter for g in others if g.kind == "counts" and g.stem and all(stems)}
    foreign -= {column.letter for group in own for column in group.columns}
    sides = {column.parts.arm: name[-1] for name, column in centres.items() if name != stem(name)}
    kept = [column for column in sets.named if column.letter not in foreign]
    if len(sides) < 2 or None in sides:
        return kept
    return [c.meaning(arm=sides[c.parts.arm]) if c.parts.arm in sides else c for c in kept]


def _with_twin(columns: list[Column], centres: dict[str, Column], sets: Sets) -> list[Column]:
    """Where only one arm is chosen, the other is the column of the same stem, and not that of another outcome."""
    if len(centres) != 1:
        return columns
    ((name, chosen),) = centres.items()
    if name == stem(name) or not (chosen.parts.arm and (own := stem_of(chosen))):
        return columns
    twins = [
        c.meaning(statistics=(stem(name),), arm="c" if name.endswith("_t") else "t")
        for c in (*sets.measured, *sets.unnamed)
        if stem_of(c) == own and c.parts.arm not in (None, chosen.parts.arm)
        if (c.statistic, c.parts.time) == (chosen.statistic, chosen.parts.time)
    ]
    return [c for c in columns if c.statistic not in CENTRES] + twins if len(twins) == 1 else columns


def _of_groups(sets: Sets, own: dict[Group, str]) -> list[Column]:
    """The columns that stand with those chosen."""
    return [
        column.meaning(arm=name[-1] if name != stem(name) else None, time=group.centre.parts.time, rest=())
        for group, name in own.items()
        for column in group.columns[1:]
    ]


def drop_rivals(mapping: Mapping, sets: Sets) -> None:
    complete = bool(sets.chosen) and isinstance(sets.tried([]), Mapping)
    _drop_limits_of_ratio(mapping, sets)
    for name, column in sets.chosen.items():
        arm = name.removeprefix(stem(name))
        for rival in (one + arm for one in _OUTRANKED_BY.get(stem(name), ())):
            if rival in mapping.fields and rival not in sets.chosen:
                shares_rows = sets.sample.fill([column, mapping.fields[rival][0]])
                agrees = _agrees(mapping, sets, stem(name), stem(rival), arm)
                other_kind = stem(name) in ("effect", "events") or stem(rival) == "events"
                if shares_rows and (not agrees if agrees is not None else complete or other_kind):
                    spread = {"effect": "sd", "events": f"sd{arm}"}.get(stem(name), rival)
                    mapping.drop({rival, spread} - sets.chosen.keys())


def _drop_limits_of_ratio(mapping: Mapping, sets: Sets) -> None:
    """The interval of a ratio is not that of its logarithm."""
    log, low, high = sets.chosen.get("effect"), mapping.first.get("ci_low"), mapping.first.get("ci_high")
    if not (log and low and high and mapping.has("se", "variance")):
        return
    ratios = (c for c in sets.measured if c.statistic == "effect" and is_logarithm(sets.sample, log, c))
    if any(encloses(sets.sample, ratio, low, high) for ratio in ratios) and not encloses(
        sets.sample, log, low, high
    ):
        mapping.drop({"ci_low", "ci_high"} - sets.chosen.keys())


def percentages_as_counts(sets: Sets) -> list[Notice]:
    return [
        Notice(
            "percent-as-events",
            phrase(
                "{} is named like a percentage, but {} reads it as a count. If it is a percentage, set {} in its place.",
                column.heading,
                Setting(f"columns.{name}"),
                Setting(f"columns.{name.replace('events', 'percent')}"),
            ),
        )
        for name, column in sets.chosen.items()
        if stem(name) == "events" and not column.split and says_per_cent(column.name)
    ]


def _agrees(mapping: Mapping, sets: Sets, chosen: str, rival: str, arm: str) -> bool | None:
    """Whether the two spreads say the same. None where that cannot be told."""
    own = {stem(name): column for name, column in mapping.first.items() if name == stem(name) + arm}
    if chosen == "variance" and (arm or rival == "sd"):
        return not arm
    if (chosen, rival) == ("variance", "se"):
        return gives_variance(sets.sample, own["se"], own["variance"])
    if (chosen, rival) == ("se", "sd") and "n" in own:
        return gives_sd(sets.sample, own["se"], own["n"], own["sd"])
    if (chosen, rival) == ("ci_low", "se") and "ci_high" in own:
        low, high, se = sets.sample.together(own["ci_low"], own["ci_high"], own["se"])
        with np.errstate(all="ignore"):
            widths = (high - low, np.log(high / low))
        return any(mostly(np.isclose(width, 4 * se, rtol=0.3)) for width in widths)
    return None
