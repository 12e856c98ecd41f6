"""Cut what is under a sheet's header into columns."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import filterfalse, islice

from hetflow.ingest.numbers import decimal_marks, readings
from hetflow.ingest.numbers import is_missing as is_missing
from hetflow.ingest.sheet.asking import NotData
from hetflow.ingest.sheet.names.words import Parts, parts, words
from hetflow.ingest.table import Table, index_of, letter_of
from hetflow.model import Refusal
from hetflow.model.notice import Heading, Place, quoted
from hetflow.model.reading import Piece

FEWEST_LETTERS = 5
_METAFOR_TABLE = {"ai": "events 1", "bi": "non-events 1", "ci": "events 2", "di": "non-events 2"}


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    letter: str
    cells: list[str]
    parts: Parts
    piece: Piece | None = None
    """Which it is of the numbers in cells such as "12.3 (4.5)"."""
    assumed: bool = False
    """Whether the name does not say what that number is."""

    @property
    def statistic(self) -> str | None:
        return self.parts.statistics[0] if self.parts.statistics else None

    @property
    def heading(self) -> Heading:
        return Heading(self.name)

    @property
    def split(self) -> bool:
        return self.piece is not None

    @cached_property
    def numeric(self) -> bool:
        filled = list(islice(filterfalse(is_missing, self.cells), 300))
        enough = math.ceil(0.3 * len(filled))
        return bool(filled) and len(list(islice(filter(readings, filled), enough))) == enough

    def meaning(self, **changes: object) -> "Column":
        return replace(self, parts=replace(self.parts, **changes))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Grid:
    table: Table
    header_rows: tuple[int, ...]
    """As a spreadsheet numbers them."""
    rows: list[int]
    """The table's index of each row under the header that is not empty."""
    columns: list[Column]
    span: tuple[int, int] | None = None
    """Its first and last row as a spreadsheet numbers them, where it is only a part of the table."""
    units: tuple[str, ...] = ()
    """Of every column, where the header has a row of them."""

    @property
    def header(self) -> int:
        """The table's index of the header's last row."""
        return self.header_rows[-1] - 1

    @cached_property
    def marks(self) -> frozenset[str]:
        """The decimal marks that its cells show."""
        return decimal_marks(cell for column in self.columns for cell in column.cells[:500])

    @cached_property
    def texts(self) -> list[Column]:
        return [column for column in self.columns if not column.numeric]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def place(self, row: int) -> Place:
        return self.table.place(self.rows[row])

    def at(self, letter: str) -> Column:
        return self.columns[index_of(letter)]

    def find(self, name: str, key: str) -> Column:
        """The column with this name, or else this letter."""
        for test in (
            lambda c: c.name == name,
            lambda c: words(c.name) == words(name) != [],
            lambda c: name in (c.letter, f"column {c.letter}"),
            lambda c: any(self.table.rows[row - 1][index_of(c.letter)] == name for row in self.header_rows),
        ):
            found = [column for column in self.columns if test(column)]
            if len(found) > 1:
                letters = " or ".join(column.letter for column in found)
                raise Refusal(f'several columns are called "{name}". For {key}, give the letter: {letters}.')
            if found:
                return found[0]
        names = quoted((column.name for column in self.columns if column.name), 60)
        there = (
            f"The columns are {names}"
            if names
            else f"Row {self.header + 1}, which is to be the header, is empty"
        )
        raise NotData(f'{key} names the column "{name}", which is not there. {there}.')

    def reference(self, column: Column) -> str:
        """How the user can name this column."""
        return reference_of(column.letter, self.names)


def reference_of(letter: str, names: Sequence[str]) -> str:
    """Its name, or else its letter. Beside a column called g, a bare G would mean that one."""
    name = names[index_of(letter)]
    if name and names.count(name) == 1:
        return name
    return f"column {letter}" if any(other.strip(" ._").upper() == letter for other in names) else letter


def position_named(reference: str, names: Sequence[str]) -> int | None:
    """Of the one column that has this name, or else this letter."""
    tests: tuple[Callable[[int], bool], ...] = (
        lambda at: names[at] == reference,
        lambda at: words(names[at]) == words(reference) != [],
        lambda at: reference in (letter_of(at), f"column {letter_of(at)}"),
    )
    for test in tests if reference else ():
        if found := list(filter(test, range(len(names)))):
            return found[0] if len(found) == 1 else None
    return None


def span_text(first: int, last: int) -> str:
    return f"{first}-{last}" if last > first else str(first)


def row_span(text: str, key: str, table: Table) -> tuple[int, int]:
    """The first and last of "3-4", "3", or "3-" for all from row 3 on."""
    found = re.fullmatch(r" *(\d{1,7}) *(?:([-–:]) *(\d{0,7}))? *", text)
    first = int(found[1]) if found else 0
    last = int(found[3] or max(first, len(table.rows))) if found and found[2] else first
    if not 0 < first <= last:
        raise Refusal(f'{key} is "{text}". Give a row, or the first and the last, such as 3-4.')
    if first > len(table.rows):
        raise NotData(
            f"{key} starts at row {first}, but the last row is {len(table.rows)}. Correct the setting."
        )
    return first, min(last, len(table.rows))


def grid_of(
    table: Table, header_rows: tuple[int, ...], names: Sequence[str], span: tuple[int, int] | None = None
) -> Grid:
    first, last = span or (1, len(table.rows))
    rows = [i for i in range(max(header_rows[-1], first - 1), last) if any(table.rows[i])]
    # metafor's names for a 2×2 table mean something only together.
    table_names = _METAFOR_TABLE if {"ai", "ci"} <= set(names) else {}
    # Where the names only repeat the columns' letters, D and G are no effect sizes.
    lettered = [name for j, name in enumerate(names) if name.upper() == letter_of(j)]
    table_names = table_names | dict.fromkeys(lettered if len(lettered) >= FEWEST_LETTERS else (), "")
    cells = list(zip(*(table.rows[i] for i in rows), strict=True)) or [()] * len(names)
    columns = [
        Column(str(name), letter_of(j), list(cells[j]), parts(table_names.get(name, name)))
        for j, name in enumerate(names)
    ]
    return Grid(table, header_rows, rows, columns, span)
