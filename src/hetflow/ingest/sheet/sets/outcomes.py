"""The outcomes that a sheet holds side by side, or its only one among stray columns."""

from itertools import permutations

import numpy as np

from hetflow.ingest.fields import CENTRES
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.sets.candidates import called, of_group, of_pair, side_by_side
from hetflow.ingest.sheet.sets.found import Sets
from hetflow.ingest.sheet.sets.groups import Group, indexed
from hetflow.ingest.sheet.sets.pairs import Pair, goes_by
from hetflow.ingest.sheet.sets.relations import is_logarithm
from hetflow.ingest.sheet.sets.stems import spelled, stem_of
from hetflow.model import Refusal
from hetflow.model.notice import headings, phrase, quoted

_VERSIONS = frozenset(
    "adjusted adj unadjusted unadj crude corrected raw reported calculated computed original converted imputed "
    "transformed pooled overall main old new univariate multivariate univariable multivariable".split()
)
"""Words that tell versions of one effect apart, and no outcomes."""
_FAR_FULLER = 4


def of_arms(sets: Sets, named: Mapping | Refusal) -> list[Mapping]:
    """Each outcome that has two complete arms, of which one is known to be the control."""
    outcomes, aside = _outcomes(sets, isinstance(named, Mapping))
    if not outcomes:
        return []
    kinds = [pairs[0].treated.kind for pairs in outcomes]
    if isinstance(named, Mapping) and (
        (named.has_two_arms and len(set(kinds)) == len(kinds) and _uses(named, outcomes))
        or (named.has("effect") and not named.has(*CENTRES))
    ):
        found = [named]
        aside += [pair for pairs in outcomes for pair in pairs if not named.has_two_arms]
        if named.has_two_arms and all(pairs[0].stem for pairs in outcomes):
            named.alternatives += side_by_side([of_pair(p[-1], sets.grid) for p in outcomes], sets.grid)
    elif any(len({pair.time for pair in pairs}) < len(pairs) for pairs in outcomes):
        raise _which_comparison(sets, [pair for pairs in outcomes for pair in pairs])
    elif len({pairs[0].stem for pairs in outcomes}) == 1:
        found = [_of_outcome(sets, [pair for pairs in outcomes for pair in pairs], alone=True)]
    else:
        found = _each(sets, outcomes)
        paired = {arm for pair in sets.sided for arm in pair.arms}
        if left := [
            g.centre.name for g in sets.groups if g.kind != "effect" and g.is_complete and g not in paired
        ]:
            found[0].notes.append(f"Not read, since no other arm was found for them: {quoted(left, 6)}.")
    found[0].alternatives += [of_pair(pair, sets.grid).answer(sets.grid) for pair in aside[:8]]
    return found


def _outcomes(sets: Sets, has_reading: bool) -> tuple[list[list[Pair]], list[Pair]]:
    """The pairs of each outcome, at its several times; and the pairs that are likelier to describe the people."""
    pairs = [pair for pair in sets.sided if sets.is_sized(pair) and _has_rows(sets, pair)]
    plain = has_reading or any(not pair.treated.implied and pair.time != "pre" for pair in pairs)
    aside = [pair for pair in pairs if plain and pair.treated.implied and pair.treated.kind == "means"]
    found = list(indexed((p for p in pairs if p not in aside), lambda p: (p.treated.kind, p.stem)).values())
    later = [pairs for pairs in found if any(pair.time != "pre" for pair in pairs)]
    found = found if sets.options.time_point == "pre" else later or found
    letters = {column.letter for column in sets.chosen.values()}
    meant = [pairs for pairs in found if letters & {c.letter for pair in pairs for c in pair.columns}]
    return sorted(meant or found, key=lambda pairs: bool(pairs[0].stem)), aside


def _has_rows(sets: Sets, pair: Pair) -> bool:
    """A column that is nearly empty may have no number in the sample."""
    centres = [arm.centre.cells for arm in pair.arms]
    return bool(sets.fill(*pair.arms)) or (
        len(sets.sample.rows) < len(sets.rows)
        and any(all(cells[row] for cells in centres) for row in sets.rows)
    )


def _uses(named: Mapping, outcomes: list[list[Pair]]) -> bool:
    letters = {column.letter for columns in named.fields.values() for column in columns}
    return any(all(arm.centre.letter in letters for arm in pair.arms) for pairs in outcomes for pair in pairs)


def _which_comparison(sets: Sets, pairs: list[Pair]) -> Refusal:
    pairs = [pair for pair in pairs if pair.time != "pre"] or pairs
    candidates = [of_pair(pair, sets.grid) for pair in pairs[:41]]
    each = [one.answer(sets.grid) for one in candidates]
    names = headings(dict.fromkeys(arm.centre.name for pair in pairs for arm in pair.arms), 6)
    effects = [of_group(effect, sets.grid).answer(sets.grid) for effect in sets.effects[:2]]
    return ask(
        phrase("the sheet has more than two arms, or several sets of columns for them: {}.", names),
        [*side_by_side(candidates, sets.grid), *each[:5], *effects, *each[5:]],
    )


def _of_outcome(sets: Sets, pairs: list[Pair], *, alone: bool) -> Mapping:
    first = pairs[0]
    columns = {(c.letter, c.piece, c.parts): c for pair in pairs for c in pair.columns}
    ready = [column for column in sets.ready if alone or stem_of(column) == first.stem]
    try:
        mapping = sets.mapped([*columns.values(), *ready], arms_known=_is_control(first.control, sets))
    except Refusal as refusal:
        if not (refusal.question and alone and sets.effects):
            raise
        effects = [of_group(effect, sets.grid).answer(sets.grid) for effect in sets.effects[:3]]
        raise ask(refusal.question.wording, [*refusal.question.answers, *effects]) from None
    for role, arm in zip(("treatment", "control"), first.arms, strict=True):
        if not arm.centre.parts.arm and (own := arm.stem - first.stem) and alone:
            mapping.labels[role] = spelled(own, arm.centre).casefold()
    return mapping


def _is_control(group: Group, sets: Sets) -> bool:
    return goes_by(group, sets.options.control) and not str(group.centre.parts.arm).isdigit()


def _each(sets: Sets, outcomes: list[list[Pair]]) -> list[Mapping]:
    """An outcome that lacks the time point which was asked for does not stop the others."""
    found, refusals = [], {}
    for pairs in outcomes:
        centre = pairs[0].treated.centre
        name = spelled(pairs[0].stem, centre) or centre.name
        try:
            found.append(_of_outcome(sets, pairs, alone=False))
            found[-1].name = name
        except Refusal as refusal:
            if refusal.question:
                raise
            refusals[name] = refusal
    if not found:
        raise next(iter(refusals.values()))
    found[0].notes += [
        phrase('The outcome "{}" is not read: {}', name, refusal.wording)
        for name, refusal in refusals.items()
    ]
    own = (
        {pairs[0].treated.stem - pairs[0].stem for pairs in outcomes},
        {p[0].control.stem - p[0].stem for p in outcomes},
    )
    for role, arm, stems in zip(("treatment", "control"), outcomes[0][0].arms, own, strict=True):
        if len(stems) == 1 and (words := stems.pop()):
            found[0].labels[role] = spelled(words, arm.centre).casefold()
    return found


def of_effects(sets: Sets, named: Mapping | Refusal) -> list[Mapping]:
    """The ready-made effects, unless they are rivals or the names already give as good a reading."""
    effects = sets.effects
    if twice := _given_twice(sets, named):
        return [twice]
    if _are_outcomes(effects):
        ordered = [group for group in sets.groups if group in effects]
        return [_of_effect(sets, effect, spelled(effect.stem, effect.centre)) for effect in ordered]
    if not effects or (isinstance(named, Mapping) and not _is_displaced(sets, named, effects[0])):
        return []
    if len(effects) > 1 and sets.fill(effects[0]) < _FAR_FULLER * sets.fill(effects[1]):
        return []
    if (
        any(not pair.has_own_sizes for pair in sets.sided)
        and isinstance(named, Refusal)
        and not named.question
    ):
        return []
    mapping = _of_effect(sets, effects[0])
    mapping.alternatives += [of_group(other, sets.grid).answer(sets.grid) for other in effects[1:8]]
    return [mapping]


def _given_twice(sets: Sets, named: Mapping | Refusal) -> Mapping | None:
    """A ratio and its logarithm are one effect. The logarithm's errors leave no doubt of their scale."""
    if len(sets.effects) != 2 or isinstance(named, Mapping):
        return None
    for log, ratio in permutations(sets.effects):
        if is_logarithm(sets.sample, log.centre, ratio.centre) and sets.fill(log) >= sets.fill(ratio):
            mapping = _of_effect(sets, log)
            mapping.scale = log.centre.parts.measure or ratio.centre.parts.measure or "RATIO", True
            mapping.evidence["effect"] = f"it is the logarithm of {called(ratio.centre, sets.grid)}"
            mapping.alternatives.append(of_group(ratio, sets.grid).answer(sets.grid))
            return mapping
    return None


def _are_outcomes(effects: list[Group]) -> bool:
    """Each has errors of its own, and a name that is no mere variant of the others'."""
    stems = [effect.stem for effect in effects]
    own = [one - frozenset.intersection(*stems) for one in stems]
    return (
        len(effects) > 1
        and len(set(own)) == len({effect.spreads[0] for effect in effects}) == len(effects)
        and all(one and one.isdisjoint(_VERSIONS) and max(map(len, one)) > 1 for one in own)
    )


def _is_displaced(sets: Sets, named: Mapping, effect: Group) -> bool:
    """Whether one group's mean, which is not the effect, would be pooled in the effect's rows."""
    mean = named.first.get("mean") or named.first.get("median")
    theirs, means = sets.sample.together(effect.centre, mean) if mean else np.empty((2, 0))
    return not np.allclose(theirs, means, rtol=0.02, atol=0.006)


def _of_effect(sets: Sets, effect: Group, name: str = "") -> Mapping:
    """With the sizes that are plainly its own."""
    sizes = [size for size in sets.sizes if stem_of(size) <= effect.stem and size.parts.time != "pre"]
    nearest = [
        max(alike, key=lambda c: len(stem_of(c))) for alike in indexed(sizes, lambda c: c.parts.arm).values()
    ]
    columns = [column.meaning(time=None, rest=(), arm=None) for column in effect.columns]
    found = sets.tried(columns + [size.meaning(time=None) for size in nearest])
    mapping = found if isinstance(found, Mapping) else sets.mapped(columns)
    mapping.name = name
    return mapping
