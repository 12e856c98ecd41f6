"""Decide which analyses the rows of a block make, and what each is called."""

from collections.abc import Iterator, Sequence

from msgspec import structs

from hetflow.ingest.sheet.apply.analyses import (
    Member,
    has_data,
    homes_of,
    measure_for,
    members_of,
    unmistaken,
)
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.measures import likeliest_shape, shapes_in
from hetflow.measures.binary import BINARY
from hetflow.measures.continuous import TWO_ARMS
from hetflow.measures.shape import READY_MADE
from hetflow.model.reading import AnalysisReading, Block, SheetReading


def with_analyses(sheets: Sequence[Sheet], title: str, *, joined: bool) -> list[Sheet]:
    """List the analyses of each block. Those that it lists already stay, and rows that fit none of them make more."""
    apart = len(sheets) > 1 and not joined
    found = []
    for sheet in sheets:
        reading = sheet.reading
        name = title if joined else reading.title or title
        blocks = [_completed(sheet, block, name) for block in reading.blocks]
        if apart:
            blocks = _named_for_their_sheet(reading, blocks, title)
        found.append(sheet.with_blocks(blocks))
    return found


def _completed(sheet: Sheet, block: Block, name: str) -> Block:
    listed = list(block.analyses)
    for where, members in members_of(sheet, block).items():
        own = [one for one in listed if one.where.casefold() == where]
        called = members[0].where
        called = f"{block.name}: {called}" if block.name and called else called or block.name or name
        if own:
            listed = _grown(listed, own, members, called)
        else:
            listed += _of_outcome(members, called)
    return structs.replace(block, analyses=tuple(listed))


def _of_outcome(
    members: Sequence[Member], name: str, *, beside_others: bool = False
) -> list[AnalysisReading]:
    """One analysis for each measure and kind of data. A row that does not say its own joins the first that it could."""
    with_both = {id(member.study) for member in members if member.has_both}
    members = list(_with_counts_settled(members))
    known = dict.fromkeys((one.measure, one.data) for one in members if one.data)
    ranked = sorted(known, key=lambda key: key[0] is None)
    groups: dict[tuple[str | None, str | None], list[Member]] = {}
    for member in members:
        fits = (key for key in ranked if member.measure in (None, key[0]) and member.data in (None, key[1]))
        groups.setdefault(next(fits, (None, None)), []).append(member)
    listed = []
    for (measure, data), rows in groups.items():
        suffix = f" ({measure or data})" if len(groups) > 1 or beside_others else ""
        both = any(id(one.study) in with_both for one in rows)
        shared = both and any(key[1] == BINARY.name for key in groups)
        one = AnalysisReading(name + suffix, rows[0].where, measure=measure, data=data, takes_both=shared)
        listed.append(_with_its_measure(one, rows))
    return listed


def _with_counts_settled(members: Sequence[Member]) -> Iterator[Member]:
    """Say what the rows with both means and events are, where other rows have events alone."""
    kinds = {
        ("mean_t" in one.study.values, "events_t" in one.study.values) for one in members if not one.measure
    }
    for member in members:
        if member.measure or not {(True, True), (False, True)} <= kinds:
            yield member
        elif (True, False) in kinds:
            # Some rows have only means and some only events, so these rows count in the analysis of each.
            yield from (member._replace(data=shape.name) for shape in (TWO_ARMS, BINARY) if member.has_both)
            yield from () if member.has_both else [member]
        elif "events_t" in member.study.values:
            yield member._replace(measure=BINARY.default, data=BINARY.name)
        else:
            yield member


def _with_its_measure(listed: AnalysisReading, rows: Sequence[Member]) -> AnalysisReading:
    """Write down the measure that the rows now suggest, so that later rows cannot change it."""
    numbers = [one.study.values for one in rows]
    if listed.measure or listed.takes_both or unmistaken(listed.data) or not any(map(shapes_in, numbers)):
        return listed
    listed = structs.replace(listed, data=listed.data or READY_MADE.name)
    usual = likeliest_shape(numbers).default
    return listed if usual == measure_for(listed) else structs.replace(listed, analysed_as=usual)


def _grown(
    listed: list[AnalysisReading], own: list[AnalysisReading], members: Sequence[Member], name: str
) -> list[AnalysisReading]:
    """The list, with room for the rows of one outcome that fit none of its `own` analyses."""
    if own[0].data is None:
        at = listed.index(own[0])
        return [*listed[:at], *_of_outcome(members, own[0].name), *listed[at + 1 :]]
    homes = [homes_of(member, own) for member in members]
    housed = [member for member, found in zip(members, homes, strict=True) if found]
    strays = [member for member, found in zip(members, homes, strict=True) if not found]
    # Events in a row without means start no analysis where the other rows have events too, and go by their means.
    strays = [
        one for one in strays if one.measure or not any(has_data(old.study, one.data) for old in housed)
    ]
    for new in _of_outcome(strays, name, beside_others=bool(housed)):
        unstated = next((one for one in own if one.measure is None and one.data == new.data), None)
        if unstated is None:
            listed = [*listed, new]
            continue
        # The sheet now states a measure for such data. Rows that still state none keep the one that they had.
        usual = measure_for(unstated) if any(unstated in found for found in homes) else new.measure
        stated = structs.replace(
            unstated, measure=new.measure, analysed_as=None if usual == new.measure else usual
        )
        listed = [stated if one == unstated else one for one in listed]
        own = [one for one in own if one != unstated]
    return listed


def _named_for_their_sheet(reading: SheetReading, blocks: list[Block], title: str) -> list[Block]:
    """Among several tables, a new analysis that has only the review's title takes its sheet's name."""
    known = {one for block in reading.blocks for one in block.analyses}
    several = sum(len(block.analyses) for block in blocks) > 1
    comparison = (reading.title if reading.span else reading.sheet) if several else None

    def named(listed: AnalysisReading) -> AnalysisReading:
        if any((one.name, one.where) == (listed.name, listed.where) for one in known):
            return listed
        if listed.name == title:
            return structs.replace(listed, name=str(reading.sheet))
        return structs.replace(listed, comparison=comparison)

    return [structs.replace(block, analyses=tuple(map(named, block.analyses))) for block in blocks]
