"""Doubts in a workbook of several sheets, where an answer about one sheet must not be taken for another."""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.finding.usual import is_usual_sheet
from hetflow.ingest.table import Table
from hetflow.model import Refusal
from hetflow.model.notice import Change, Fix, in_sheet, phrase, quoted
from hetflow.model.options import ReadOptions, TableOptions
from hetflow.model.reading import Reading, SheetReading, Unread

FIRST_OF_THE_CHIEF = 5
"""So many answers about the largest sheet come before any about the others."""

Sheets = Sequence[SheetReading | Unread]


def doubt(
    tables: list[Table], read: Sequence[SheetReading], unread: Sequence[Unread], options: ReadOptions
) -> Refusal | None:
    """Why the sheets that were read cannot stand for the review, if they cannot."""
    size = {one.table: _size(tables[one.table]) for one in unread}
    ranked = sorted(unread, key=lambda one: (not one.question, one.kind != "unclear", -size[one.table]))
    usual = [one for one in read if is_usual_sheet(one)]
    if read and not options.sheet:
        known = sum(_size(tables[index]) for index in {one.table for one in read})
        # A sheet that gives no question may be a list of papers with a stray column of numbers.
        least = {True: known * bool(usual), False: 3 * known}
        ranked = [u for u in ranked if u.kind == "unclear" and size[u.table] > least[bool(u.question)]]
    if not ranked:
        return None
    chief = ranked[0]
    text = in_sheet(chief.sheet, chief.question.wording if chief.question else chief.reason)
    if options.sheet or len(read) + len(unread) == 1:
        answers = _answers(chief, unread, [*read, *unread], named=True)
    else:
        own, *others = (_answers(one, unread, usual) for one in ranked)
        rest = filter(None, chain(*zip_longest(*others, own[FIRST_OF_THE_CHIEF:])))
        without = [answer({"sheet": _names(read)}, f"read only {quoted(_names(read))}")] if read else []
        answers = [*own[:FIRST_OF_THE_CHIEF], *without, *_all(usual, unread), *rest]
    return ask(text, answers) if answers else Refusal(text)


def alternatives_of(reading: Reading) -> tuple[Fix, ...]:
    """The ways to read the sheets that are in doubt, and other ways to read the rest."""
    read, unread = reading.sheets, reading.unread
    doubted = [_answers(one, unread, read) for one in unread]
    found = [*reading.alternatives, *chain(*(own[:2] for own in doubted)), *_all(read, unread)]
    for one in read:
        own = chain(*(block.alternatives for block in one.blocks), one.alternatives)
        alone = reading.listed or len(_names(read)) == 1
        found += own if alone else (_scoped(other, [one], read) for other in own)
    return (*found, *chain(*(own[2:] for own in doubted)))


def _answers(sheet: Unread, unread: Sequence[Unread], kept: Sheets, *, named: bool = False) -> list[Fix]:
    """Sheets that have the very same choices are settled together. `named` says that just the kept ones are read."""
    if not sheet.question:
        return []
    alike = [one for one in unread if one.question and one.question.answers == sheet.question.answers]
    if named and len(alike) == len(kept):
        return list(sheet.question.answers)
    return [_scoped(one, alike, kept) for one in sheet.question.answers]


def _all(read: Sheets, unread: Sequence[Unread]) -> list[Fix]:
    doubted = [one for one in unread if one.question]
    if len({one.question.answers for one in doubted if one.question}) < 2:
        return []
    names = _names([*read, *doubted])
    return [
        Fix(f"read all of {quoted(names)}", tuple(Change(("sheet",), name).for_table(name) for name in names))
    ]


def _scoped(one: Fix, about: Sheets, kept: Sheets) -> Fix:
    """The answer for these sheets alone, with the kept ones read as they are."""
    own, every = _names(about), _names([*about, *kept])
    if all(change.key == ("decimal",) for change in one.changes):
        return one
    label = phrase("sheet {}, {}", quoted(own), one.said)
    if own == every:
        return Fix(label, (*(Change(("sheet",), name) for name in own), *one.changes))
    items = (_as_tables(one.changes if name in own else (), name) for name in every)
    return Fix(label, tuple(dict.fromkeys(chain(*items))))


def _as_tables(changes: Sequence[Change], sheet: str) -> Iterator[Change]:
    titles = {change.table: f"{sheet}, {change.table}" for change in changes if change.table} or {"": sheet}
    yield from (Change(("sheet",), sheet).for_table(title) for title in titles.values())
    for change in changes:
        if change.own_key[0] in TableOptions.__struct_fields__:
            yield from (
                change.for_table(title) for name, title in titles.items() if change.table in ("", name)
            )
        else:
            yield Change(change.own_key, change.value)


def _names(sheets: Sheets) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(one.sheet) for one in sorted(sheets, key=lambda one: one.table)))


def _size(table: Table) -> int:
    return sum(map(any, table.rows))
