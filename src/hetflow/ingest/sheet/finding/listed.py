"""The setting `tables`: several readings of one file, each with the review's keys as its defaults."""

from collections.abc import Callable, Iterator
from functools import reduce

from msgspec import structs

from hetflow.ingest.fields import FIELDS
from hetflow.ingest.sheet.asking import ask
from hetflow.model import Refusal
from hetflow.model.notice import Fix, phrase
from hetflow.model.options import ReadOptions, TableOptions
from hetflow.model.reading import Reading, SheetReading

_OF_ONE_TABLE = (("sheet",), ("rows",), ("header_rows",), *(("columns", name) for name in FIELDS))


def read_listed(read: Callable[[ReadOptions], Reading], options: ReadOptions) -> Reading:
    each = dict(each_table(options))
    apart = len({own.sheet for own in each.values()}) > 1
    readings = {name: _read(read, name, own, apart) for name, own in each.items()}
    # Outcomes that stand side by side in the same rows are no parts of one table.
    joined = bool(options.join_tables) and len({(own.sheet, own.rows) for own in each.values()}) == len(each)
    return structs.replace(
        next(iter(readings.values())),
        sheets=tuple(
            _named(sheet, name, apart, joined)
            for name, reading in readings.items()
            for sheet in reading.sheets
        ),
        unread=(),
        notes=tuple(dict.fromkeys(note for reading in readings.values() for note in reading.notes)),
        listed=options,
    )


def each_table(options: ReadOptions) -> Iterator[tuple[str, ReadOptions]]:
    """Items of the same name are one table, so that the command line can add to the config's."""
    defaults = structs.replace(options, tables=())
    for name in dict.fromkeys(table.name for table in options.tables):
        yield name, reduce(_laid_over, (table for table in options.tables if table.name == name), defaults)


def _laid_over(options: ReadOptions, table: TableOptions) -> ReadOptions:
    own = {key: value for key, value in structs.asdict(table).items() if value and key != "name"}
    joined = {key: getattr(options, key) | value for key, value in own.items() if isinstance(value, dict)}
    return structs.replace(options, **(own | joined))


def _read(read: Callable[[ReadOptions], Reading], name: str, options: ReadOptions, apart: bool) -> Reading:
    try:
        return read(options)
    except Refusal as refusal:
        if refusal.question is None:
            raise refusal.reworded(phrase('table "{}": {}', name, refusal.wording)) from None
        answers = (one for one in refusal.question.answers if not any(change.table for change in one.changes))
        raise ask(
            phrase('table "{}": {}', name, refusal.question.wording),
            (_for(name, one, apart) for one in answers),
        ) from None


def _for(name: str, one: Fix, apart: bool) -> Fix:
    """What says where a table is, or which its numbers are, holds for that table alone.

    Where the tables are on sheets apart, so does all that a table can set.
    """

    def is_own(key: tuple[str, ...]) -> bool:
        return key in _OF_ONE_TABLE or (apart and key[0] in TableOptions.__struct_fields__)

    own = (change.for_table(name) if is_own(change.key) else change for change in one.changes)
    return Fix(one.said, tuple(own))


def _named(sheet: SheetReading, name: str, apart: bool, joined: bool) -> SheetReading:
    """A table that is named for its sheet gives its analyses the names that the sheet would."""
    prefix = "" if joined or (apart and name == sheet.sheet) else name
    blocks = (
        structs.replace(block, name=": ".join(filter(None, (prefix, block.name))), alternatives=())
        for block in sheet.blocks
    )
    return structs.replace(
        sheet,
        item=name,
        blocks=tuple(blocks),
        alternatives=tuple(_for(name, a, apart) for a in sheet.alternatives),
    )
