"""The last look at a reading that would be taken unasked. Signs that it is wrong, or covers little, make a question."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hetflow.ingest.fields import READY, stem
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.names.words import words
from hetflow.ingest.sheet.sets.candidates import Candidate, called, exchanged, of_group, of_mapping, of_pair
from hetflow.ingest.sheet.sets.fitting import may_be, support
from hetflow.ingest.sheet.sets.found import Sets
from hetflow.ingest.sheet.sets.guesses import is_all_named
from hetflow.ingest.sheet.sets.stems import is_about_people, place
from hetflow.model.notice import Role, Wording, headings, phrase, series

FEWEST_ROWS = 4
"""Fewer show no pattern."""
_NEAR = 3
_LIKE = 3
"""The typical numbers of two arms are within this factor of each other."""
_OF_AN_ARM = ("n", "events", "mean", "sd", "se")

Fields = dict[str, Column]


@dataclass(frozen=True)
class _Doubt:
    text: Wording
    rivals: list[Candidate]


def check_reading(mapping: Mapping, sets: Sets) -> None:
    """Asks where there is both a sign against the reading and a rival that lacks it."""
    if len(sets.sample.rows) < FEWEST_ROWS:
        return
    for sign in (_lopsided, _unfit_sizes, _second_arm, _little_covered):
        if (doubt := sign(mapping.first, sets)) and doubt.rivals:
            choices = [*doubt.rivals[:6], of_mapping(mapping, sets.grid)]
            raise ask(doubt.text, [one.answer(sets.grid) for one in choices])


def _unused(fields: Fields, sets: Sets) -> list[Column]:
    used = {column.letter for column in fields.values()}
    return [c for c in (*sets.measured, *sets.unnamed) if c.letter not in used and not is_about_people(c)]


def _are_alike(one: Column, other: Column, sets: Sets) -> bool:
    low, high = sorted(sets.sample[column].typical for column in (one, other))
    return 0 < high <= _LIKE * low


def _changed(fields: Fields, changes: Fields, sets: Sets) -> Candidate:
    label = series(
        phrase("{} is {}", Role(name), called(column, sets.grid)) for name, column in changes.items()
    )
    return Candidate(fields | changes, label)


def _lopsided(fields: Fields, sets: Sets) -> _Doubt | None:
    """One arm's column is unlike the other's, which has a neighbour that is like it in name and numbers."""
    changes = {}
    for name, partner in exchanged(fields).items():
        own = fields.get(name, partner)
        said, apart = set(words(partner.name)), abs(place(own) - place(partner))
        if stem(name) not in _OF_AN_ARM or not said.isdisjoint(words(own.name)):
            continue
        near = [
            c
            for c in _unused(fields, sets)
            if abs(place(c) - place(partner)) <= min(_NEAR, apart) and not said.isdisjoint(words(c.name))
            if c.parts.arm != partner.parts.arm and c.parts.time == partner.parts.time
            if c.statistic in (None, partner.statistic) and may_be(stem(name), c, sets.sample)
            if _are_alike(c, partner, sets)
        ]
        if near:
            changes[name] = min(
                near, key=lambda c: abs(sets.sample[c].typical - sets.sample[partner].typical)
            )
    if not changes or len({name[-1] for name in changes}) > 1:
        return None
    text = phrase(
        "one arm would be read from {}, but the other arm's columns are more like {}.",
        headings(fields[name].name for name in changes),
        headings(column.name for column in changes.values()),
    )
    return _Doubt(text, [_changed(fields, changes, sets)])


def _holds_sizes(column: Column, events: Column | None, sets: Sets) -> bool:
    if events:
        counts, sizes = sets.sample.together(events, column)
        if 2 * np.sum(counts > sizes) > sizes.size:
            return False
    known = sets.sample[column].known
    steps = np.diff(known)
    running = known.size >= FEWEST_ROWS and known[0] == 1 < known[-1] and np.isin(steps, (0, 1)).mean() >= 0.8
    return not running and bool(2 * np.sum(known != np.round(known)) <= known.size)


def _unfit_sizes(fields: Fields, sets: Sets) -> _Doubt | None:
    """A size that numbers the rows, has decimals, or is less than its events."""
    for name in (name for name in fields if stem(name) == "n"):
        events = fields.get(name.replace("n", "events", 1))
        if not _holds_sizes(fields[name], events, sets):
            others = [
                c
                for c in _unused(fields, sets)
                if may_be("n", c, sets.sample) and _holds_sizes(c, events, sets)
            ]
            others.sort(key=lambda c: (-support(name, c), abs(place(c) - place(events or fields[name]))))
            text = phrase(
                "{} is named like a sample size, but its numbers do not fit one.",
                called(fields[name], sets.grid),
            )
            return _Doubt(text, [_changed(fields, {name: column}, sets) for column in others])
    return None


def _second_arm(fields: Fields, sets: Sets) -> _Doubt | None:
    """One group, beside a second set of columns in the same order that echoes its names or its numbers."""
    own = {name: column for name, column in fields.items() if name in _OF_AN_ARM}
    centre = next((name for name in ("mean", "events") if name in own), None)
    if not centre or "n" not in own or "effect" in fields:
        return None
    unused = {place(c): c for c in _unused(fields, sets) if not c.parts.time}
    for step in sorted(range(-2 * _NEAR, 2 * _NEAR + 1), key=abs):
        twins = {name: unused[at] for name, c in own.items() if (at := place(c) + step) in unused}
        if len(twins) < len(own) or not all(may_be(name, c, sets.sample) for name, c in twins.items()):
            continue
        named = all(own[name].name.casefold() in c.name.casefold() for name, c in twins.items())
        if named or (centre == "mean" and all(_echoes(own[n], twins[n], sets) for n in ("n", centre))):
            both = {f"{name}_t": c for name, c in twins.items()} | {f"{name}_c": c for name, c in own.items()}
            rivals = [
                Candidate(
                    way,
                    series((called(way[f"{centre}_{a}"], sets.grid) for a in "tc"), " against the control "),
                )
                for way in (both, exchanged(both))
            ]
            return _Doubt(phrase("{} may be a second arm.", headings(c.name for c in twins.values())), rivals)
    return None


def _echoes(one: Column, other: Column, sets: Sets) -> bool:
    """Arms of a trial are nearer each other than they are to those of other trials."""
    x, y = sets.sample.together(one, other)
    return x.size >= FEWEST_ROWS and bool(
        np.median(np.abs(x - y)) <= 0.5 * np.median(np.abs(x - np.roll(y, 1)))
    )


def _complete_sets(sets: Sets) -> Iterator[Candidate]:
    yield from (
        of_pair(pair, sets.grid) for pair in sets.sided[:40] if pair.has_own_sizes and pair.time != "pre"
    )
    yield from (of_group(effect, sets.grid) for effect in sets.effects[:6])
    yield from filter(is_all_named, sets.guesses[:6])


def _rows_with_results(fields: Fields, sets: Sets) -> int:
    centres = ("mean", "median", "events", "proportion", "percent", "r", *READY)
    given = [~np.isnan(sets.sample[c].values) for name, c in fields.items() if stem(name) in centres]
    return int(np.any(given, axis=0).sum()) if given else len(sets.sample.rows)


def _little_covered(fields: Fields, sets: Sets) -> _Doubt | None:
    """Most rows have no result in these columns, and have one in a complete set that is left unused."""
    covered, used = _rows_with_results(fields, sets), {column.letter for column in fields.values()}
    if 2 * covered >= len(sets.sample.rows) or sets.options.time_point:
        return None
    others = (
        one for one in _complete_sets(sets) if not used.issuperset(c.letter for c in one.fields.values())
    )
    fills = {one: _rows_with_results(one.fields, sets) for one in others}
    rivals = sorted((one for one in fills if fills[one] > 2 * covered), key=lambda one: -fills[one])
    names = headings((column.name for column in fields.values()), 4)
    return _Doubt(phrase("most rows have nothing in {}, and other columns are better filled.", names), rivals)
