"""Ask for a guess about one table, with all that is not in question held as it is read."""

from collections.abc import Collection, Iterable

from msgspec import structs

from hetflow.ingest.fields import BIAS, CENTRES, OVERALL_BIAS, ROLES, stem
from hetflow.ingest.sheet.follow.tracked import is_gone, without
from hetflow.ingest.sheet.grid import span_text
from hetflow.ingest.sheet.proposing import propose_table
from hetflow.ingest.sheet.settings import condition_settings, label_settings, number_settings
from hetflow.ingest.table import Table, letter_of
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block, SheetReading
from hetflow.model.refusal import Refusal

LABEL_ROLES = (*ROLES, BIAS, OVERALL_BIAS)
OF_THE_LAYOUT = ("arm", "comparison")


def placed(reading: SheetReading, options: ReadOptions, table: Table) -> ReadOptions:
    """The options with the table's place, filter and reversed rows as they are read."""
    reading = without(reading, is_gone)
    first, last = reading.span or (reading.header_rows[-1] + 1, len(table.rows))
    return structs.replace(
        options,
        header_rows=span_text(reading.header_rows[0], reading.header_rows[-1]),
        rows=f"{first}-{last}" if reading.span else None,
        filter=condition_settings(reading, reading.filter),
        reverse_rows=condition_settings(reading, reading.reverse_rows),
    )


def with_labels(reading: SheetReading, options: ReadOptions, *, but: Collection[str] = ()) -> ReadOptions:
    """The options with every label as it is read, but for the roles that are to be guessed."""
    reading = without(reading, is_gone)
    labels = {role: names for role, names in label_settings(reading).items() if role not in but}
    kept = {role: names for role, names in options.columns.items() if role not in ROLES or role in but}
    return structs.replace(options, columns=kept | labels)


def with_numbers(reading: SheetReading, block: Block, options: ReadOptions) -> ReadOptions:
    """The options with one outcome's columns as they are read, where settings can say that."""
    block = without(structs.replace(reading, blocks=(block,)), is_gone).blocks[0]
    if not (numbers := number_settings(reading, block)):
        return options
    control = reading.control if reading.layout == "arm_per_row" else ()
    return structs.replace(
        without_numbers(options), columns=without_numbers(options).columns | numbers, control=control
    )


def without_numbers(options: ReadOptions) -> ReadOptions:
    labels = {role: names for role, names in options.columns.items() if role in LABEL_ROLES}
    return structs.replace(options, columns=labels)


def without_flags(reading: SheetReading, options: ReadOptions) -> ReadOptions:
    return structs.replace(options, ignore_flags=tuple(map(letter_of, range(len(reading.names)))))


def guess(table: Table, reading: SheetReading, options: ReadOptions) -> SheetReading | Refusal:
    """How the table that is read would be read under these options."""
    try:
        return propose_table(table, reading.table, reading.title, placed(reading, options, table))
    except Refusal as refusal:
        return refusal


def columns_of(block: Block) -> set[tuple[str, str]]:
    """Its roles, each with a letter."""
    return {(one.role, one.column) for one in block.numbers + block.spread_types}


def centres_of(block: Block) -> set[str]:
    """The letters of its means, events or effects; or else of all its numbers but the sizes."""
    centres = {one.column for one in block.numbers if stem(one.role) in (*CENTRES, "effect")}
    return centres or {one.column for one in block.numbers if stem(one.role) != "n"}


def counterpart(reading: SheetReading, among: Iterable[SheetReading]) -> SheetReading | None:
    """The reading of the same rows under the same header."""

    def first_row(one: SheetReading) -> int:
        return one.span[0] if one.span else one.header_rows[-1] + 1

    place = (reading.table, reading.item, reading.header_rows, first_row(reading))
    return next(
        (one for one in among if (one.table, one.item, one.header_rows, first_row(one)) == place), None
    )
