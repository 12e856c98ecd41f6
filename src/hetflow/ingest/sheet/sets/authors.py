"""Arm data beside the authors' own effects."""

from hetflow.ingest.fields import READY, SPREADS, stem
from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.sets.candidates import Candidate, called, exchanged, of_group, of_pair
from hetflow.ingest.sheet.sets.found import Sets
from hetflow.ingest.sheet.sets.groups import Group
from hetflow.ingest.sheet.sets.pairs import Pair
from hetflow.ingest.sheet.sets.recomputing import Comparison, compare
from hetflow.ingest.sheet.sets.sample import Sample
from hetflow.ingest.sheet.sets.stems import spelled
from hetflow.measures import MEASURES
from hetflow.measures.shape import GIVEN
from hetflow.model import Notice, Refusal
from hetflow.model.notice import Wording, phrase

_FEWEST_TO_TELL = 3
_GIVEN = ("effect", "se", "variance", "ci_low", "ci_high")


def oriented(pairs: list[Pair], sets: Sets) -> Mapping | None:
    """The two arms, in the order that gives the authors' effects, if only one does."""
    ways = [way for pair in pairs[:8] for way in (pair, pair.exchanged())]
    tried = (
        (way, e, compare(sets.sample, of_pair(way, sets.grid).fields, e.centre))
        for way in ways
        for e in sets.effects[:4]
    )
    agreeing = {way: e for way, e, found in tried if found and found.agrees and found.rows >= _FEWEST_TO_TELL}
    if len(agreeing) != 1:
        return None
    ((pair, effect),) = agreeing.items()
    mapping = sets.mapped([c.meaning(time=None) for c in (*pair.columns, *effect.columns)])
    for role, arm in zip(("treatment", "control"), pair.arms, strict=True):
        mapping.labels |= {role: name} if len(name := spelled(arm.stem - pair.stem, arm.centre)) > 1 else {}
    mapping.notes.append(
        f"The control is {called(pair.control.centre, sets.grid)}, since only then do the arms give "
        f"{called(effect.centre, sets.grid)}."
    )
    mapping.alternatives.append(of_pair(pair.exchanged(), sets.grid).answer(sets.grid))
    return mapping


def drop_idle_arms(mapping: Mapping, sets: Sets) -> None:
    """Medians or means without a spread only describe the arms of a ready-made effect. An lnRR is that of its means."""
    fields = mapping.fields
    if "effect" in fields and "mean" in fields and fields.keys().isdisjoint(("sd", "se", "ci_low")):
        mapping.drop({"mean"} - sets.chosen.keys())
    if _has_survival_times(mapping) and sets.chosen.keys().isdisjoint(("median_t", "median_c")):
        mapping.drop(
            {name for name in fields if name != stem(name) and stem(name) != "n"} - sets.chosen.keys()
        )
    if "effect" not in fields or any(name + arm in fields for name in SPREADS for arm in ("_t", "_c")):
        return
    effect = fields["effect"][0].parts
    of_means = effect.log and any(
        effect.measure in (m.code, m.written_as) for m in MEASURES.values() if m.written_as
    )
    idle = ["median"] if mapping.has("t", "p", "f") or (of_means and effect.measure) else ["median", "mean"]
    mapping.drop({name + arm for name in idle for arm in ("_t", "_c")} - sets.chosen.keys())


def _has_survival_times(mapping: Mapping) -> bool:
    """Beside a ratio that no arms could give, such as one of hazards, medians are of the time to the event."""
    effect = mapping.first.get("effect")
    measure = MEASURES[(effect and effect.parts.measure) or "GENERIC"]
    only_given = measure.shape in GIVEN and not measure.generic
    return only_given and mapping.has("median") and not mapping.has("mean", "events")


def name_effect(mapping: Mapping, sets: Sets) -> None:
    """An lnRR that is analysed without its arms is still a ratio of their means, if they give it or it has no other arms."""
    effect = mapping.first.get("effect")
    if effect is None or not effect.parts.measure or mapping.has_two_arms:
        return
    of_means = next((m.code for m in MEASURES.values() if m.written_as == effect.parts.measure), None)
    counted = any(group.kind == "counts" for group in sets.groups)
    if of_means and effect.parts.log and not counted and any(not pair.stem for pair in sets.sided):
        mapping.scale = of_means, True
    for pair in (*sets.sided, *sets.unsided)[:4]:
        found = compare(sets.sample, of_pair(pair, sets.grid).fields, effect)
        if (
            found
            and found.measure not in ("", effect.parts.measure)
            and len(found.different) < found.rows / 2
        ):
            mapping.scale = found.measure, found.log


def check_effects(mapping: Mapping, sets: Sets, *, by_hand: bool) -> None:
    """Go on where the arms give the authors' effects. Else ask, unless the user has already said what to compare."""
    arms = {name: column for name, column in mapping.first.items() if name != stem(name)}
    if not mapping.has_two_arms or not mapping.has(*SPREADS, "events") or not sets.effects:
        return
    sample, by_row = sets.all_rows, "measure" in sets.roles.columns
    own = [e for e in sets.effects if not mapping.name or mapping.name == spelled(e.stem, e.centre)]
    compared = {e: found for e in own[:6] if (found := compare(sample, arms, e.centre, by_row=by_row))}
    used = next(
        (e for e in compared if e.centre.letter in [c.letter for c in mapping.fields.get("effect", ())]), None
    )
    if used and compared[used].agrees:
        _note_agreement(mapping, used, compared[used], sample)
    elif used and "effect" not in sets.chosen and (by_hand or any(c.agrees for c in compared.values())):
        mapping.drop(name for name in _GIVEN if name not in sets.chosen)
    if by_hand:
        return
    mapping.alternatives += [of_group(effect, sets.grid).answer(sets.grid) for effect in own[:4]]
    corrected = [e for e, found in compared.items() if found.has_corrected_signs]
    doubted = corrected or ([] if any(found.agrees for found in compared.values()) else list(compared))
    options = sets.options
    if doubted and not (options.time_point or options.control or options.reverse_rows or mapping.name):
        raise _which(mapping, sets, {effect: compared[effect] for effect in doubted})
    for effect in (doubted or [e for e in compared if e is used and compared[e].different])[:1]:
        way = answer(of_group(effect, sets.grid).settings(sets.grid), "use that column")
        message = phrase("{} The arms are analysed.", _difference(effect, compared[effect], sets))
        mapping.warnings.append(Notice("effect-differs", message, fixes=(way,)))


def _note_agreement(mapping: Mapping, effect: Group, found: Comparison, sample: Sample) -> None:
    """Rows that have only the effect are then of the measure which the others show it to be."""
    mapping.evidence["effect"] = f"the arms give it{' as ' + found.measure if found.measure else ''}"
    alone = sample[effect.centre].known.size > found.rows >= _FEWEST_TO_TELL
    named = effect.centre.parts.measure
    if found.measure and (found.measure != named and found.rows >= _FEWEST_TO_TELL if named else alone):
        mapping.scale = found.measure, found.log if MEASURES[found.measure].ratio else None


def _difference(effect: Group, found: Comparison, sets: Sets) -> Wording:
    rows = found.opposite if found.has_corrected_signs else sorted(found.opposite + found.different)
    how = "has the opposite sign to" if found.has_corrected_signs else "is not"
    said = f"{how} what the arms give in {len(rows):,} of {found.rows:,} rows compared"
    return phrase("{} {}, first in {}.", called(effect.centre, sets.grid), said, sets.grid.place(rows[0]))


def _which(mapping: Mapping, sets: Sets, doubted: dict[Group, Comparison]) -> Refusal:
    (effect, found), *_ = doubted.items()
    fields = {
        name: column for name, column in mapping.first.items() if name not in READY or name in ("t", "p", "f")
    }
    arms = [Candidate(fields, "the effects computed from the arms")]
    if len(found.opposite) > found.rows / 2:
        arms.append(
            Candidate(exchanged(fields), "the effects from the arms, with the other arm as the control")
        )
    theirs = [of_group(one, sets.grid) for one in dict.fromkeys([*doubted, *sets.effects[:3]])]
    if sets.sample[effect.centre].known.size > found.rows and not found.opposite:
        label = f"the arms where a row has them, and else {called(effect.centre, sets.grid)}"
        arms.append(Candidate({**fields, **theirs[0].fields}, label))
    ordered = [*theirs[:1], *arms, *theirs[1:]]
    return ask(
        phrase(
            "{} Such a column may have corrected signs, or allow for a study's design. Which is to be analysed?",
            _difference(effect, found, sets),
        ),
        [one.answer(sets.grid) for one in ordered],
    )
