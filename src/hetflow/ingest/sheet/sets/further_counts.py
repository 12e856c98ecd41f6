"""Columns such as "Healed T" and "Healed C", which name no statistic, beside a reading of two arms."""

from collections.abc import Iterator

import numpy as np

from hetflow.ingest.fields import CENTRES
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.sets.candidates import Candidate, called, of_mapping, side_by_side
from hetflow.ingest.sheet.sets.found import Sets
from hetflow.ingest.sheet.sets.groups import indexed
from hetflow.ingest.sheet.sets.relations import is_part_of
from hetflow.ingest.sheet.sets.stems import is_about_people, spelled, stem_of
from hetflow.model.notice import headings, phrase

_MOST = 20
_NO_COUNTS = frozenset(
    "dose dosage duration days weeks months years hours minutes length frequency clusters sites schools classes "
    "randomised randomized analysed analyzed allocated enrolled completed completers code type temp temperature".split()
)


def with_further_counts(mappings: list[Mapping], sets: Sets) -> list[Mapping]:
    """Beside counts that name their outcome they are further outcomes, and beside such means a question."""
    first = mappings[0]
    centre = next((first.first[name] for one in CENTRES if (name := f"{one}_t") in first.fields), None)
    if not (centre and {"n_t", "n_c"} <= first.fields.keys() and (found := list(_counts(mappings, sets)))):
        return mappings
    each = [one.answer(sets.grid) for one in found]
    if not stem_of(centre) or centre.parts.time:
        first.alternatives += each[:3]
        return mappings
    first.name = first.name or spelled(stem_of(centre), centre) or centre.name
    if all(mapping.has("events") for mapping in mappings):
        return mappings + [
            Mapping({role: [c] for role, c in one.fields.items()}, first.labels, name=one.name)
            for one in found
        ]
    own = [Candidate(one.first, of_mapping(one, sets.grid).label, one.name) for one in mappings]
    text = phrase(
        "{} may count events, and {} may be an outcome or may only describe the people.",
        headings((one.fields["events_t"].name for one in found), 4),
        centre.heading,
    )
    alone = side_by_side(own, sets.grid) or [own[0].answer(sets.grid)]
    raise ask(text, [*side_by_side(own + found, sets.grid), *each[:1], *alone, *each[1:]])


def _counts(mappings: list[Mapping], sets: Sets) -> Iterator[Candidate]:
    used = {column.letter for one in mappings for columns in one.fields.values() for column in columns}
    used |= {column.letter for group in sets.groups for column in group.columns}
    free = (
        c for c in sets.unnamed if c.letter not in used and c.parts.arm in ("t", "c") and not c.parts.time
    )
    sizes = {name: mappings[0].first[name] for name in ("n_t", "n_c")}
    for twins in list(indexed((c for c in free if _may_count(c)), stem_of).values())[:_MOST]:
        arms = {str(column.parts.arm): column for column in twins}
        if len(twins) == len(arms) == 2 and _are_counts(arms, sizes, sets):
            events = {f"events_{arm}": arms[arm].meaning(statistics=("events",)) for arm in "tc"}
            label = f"the events in {called(arms['t'], sets.grid)} against the control {called(arms['c'], sets.grid)}"
            yield Candidate(sizes | events, label, spelled(stem_of(arms["t"]), arms["t"]) or arms["t"].name)


def _may_count(column: Column) -> bool:
    stem = stem_of(column)
    return (
        bool(stem) and stem.isdisjoint(_NO_COUNTS) and not is_about_people(column) and "%" not in column.name
    )


def _are_counts(arms: dict[str, Column], sizes: dict[str, Column], sets: Sets) -> bool:
    """They vary, differ between the arms, and are part of their totals."""
    treated, control = both = sets.sample.together(arms["t"], arms["c"])
    return (
        all(np.unique(values).size > 1 for values in both)
        and 2 * np.sum(treated != control) > treated.size
        and all(
            sets.sample[c].is_count and is_part_of(sets.sample, c, sizes[f"n_{a}"]) for a, c in arms.items()
        )
    )
