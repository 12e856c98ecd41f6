"""One sheet of a file, with what hetflow makes of it so far."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from msgspec import structs

from hetflow.ingest.fields import BIAS, CENTRES, OVERALL_BIAS, ROLES, stem
from hetflow.ingest.sheet.cells.spreads import with_spread_settings
from hetflow.ingest.sheet.finding.grids import read_grid
from hetflow.ingest.sheet.finding.listed import each_table
from hetflow.ingest.sheet.grid import Grid, grid_of
from hetflow.ingest.sheet.settings import settings_of
from hetflow.ingest.table import Table, index_of
from hetflow.model import Refusal
from hetflow.model.notice import places_in
from hetflow.model.options import ReadOptions, TableOptions
from hetflow.model.reading import Reading, SheetReading
from hetflow.page.sheet.titles import is_fixed, unfixed

LABELS = (*ROLES, BIAS, OVERALL_BIAS)
OF_A_TABLE = tuple(name for name in TableOptions.__struct_fields__ if name != "name")
Edit = Callable[[TableOptions, Grid], TableOptions]


class Mark(NamedTuple):
    role: str
    outcome: str = ""
    evidence: str = "your choice"


@dataclass(frozen=True)
class Tab:
    tables: list[Table]
    index: int
    options: ReadOptions
    reading: Reading | None
    """None while the file cannot be read."""

    @property
    def table(self) -> Table:
        return self.tables[self.index]

    @cached_property
    def read(self) -> list[SheetReading]:
        return [one for one in self.reading.sheets if one.table == self.index] if self.reading else []

    @property
    def has_neighbours(self) -> bool:
        return self.table.name is not None and sum(any(map(any, one.rows)) for one in self.tables) > 1

    @property
    def has_two_arms(self) -> bool:
        roles = (mark.role for marks in self.marks.values() for mark in marks)
        return any(role.endswith("_c") and stem(role) in CENTRES for role in roles)

    @property
    def has_fixed_rows(self) -> bool:
        return any(part.header_rows or is_fixed(part) for part in as_tables(self.options) if self.holds(part))

    def holds(self, part: TableOptions | ReadOptions) -> bool:
        names = [name.casefold() for name in part.sheet]
        return not names or self.table.name is None or self.table.name.casefold() in names

    def grid_under(self, part: TableOptions) -> Grid | None:
        try:
            return read_grid(self.table, ReadOptions(**{key: getattr(part, key) for key in OF_A_TABLE}))
        except Refusal:
            return None

    @cached_property
    def grid(self) -> Grid:
        """Under the header that was read, or else the likeliest."""
        if self.read:
            return grid_of(self.table, self.read[0].header_rows, self.read[0].names)
        parts = [*filter(self.holds, as_tables(self.options)), TableOptions("")]
        found = next(filter(None, (self.grid_under(structs.replace(one, rows=None)) for one in parts)), None)
        return found or grid_of(self.table, (0,), [""] * len(self.table.rows[0] if self.table.rows else ()))

    @cached_property
    def body(self) -> set[int]:
        """The rows of the grid that lie in a table: no further header, and no title between two tables."""
        inside: set[int] = set()
        for sheet in self.read:
            first, last = sheet.span or (1, len(self.table.rows))
            headers = {*sheet.header_rows, *(one.row for one in sheet.set_aside if one.reason == "header")}
            inside |= set(range(first, last + 1)) - headers
        return {row for row, index in enumerate(self.grid.rows) if index + 1 in inside or not self.read}

    @cached_property
    def marks(self) -> dict[int, list[Mark]]:
        """The roles of each column, by its position: those that were read, or else those that are set."""
        found: dict[int, dict[tuple[str, str], Mark]] = {}
        for letter, mark in self._marks_read() if self.read else self._marks_set():
            found.setdefault(index_of(letter), {}).setdefault((mark.role, mark.outcome), mark)
        return {at: list(marks.values()) for at, marks in found.items()}

    def _marks_read(self) -> Iterator[tuple[str, Mark]]:
        several = sum(len(sheet.blocks) for sheet in self.read) > 1
        for sheet in self.read:
            roles = [(one, "") for one in sheet.labels + sheet.bias]
            for block in sheet.blocks:
                outcome = (block.name or sheet.title or sheet.sheet or "") if several else ""
                roles += ((one, outcome) for one in block.numbers + block.spread_types)
            for one, outcome in roles:
                yield one.column, Mark(one.role, outcome, *[one.evidence] * (not one.by_user))

    def _marks_set(self) -> Iterator[tuple[str, Mark]]:
        parts = list(filter(self.holds, as_tables(self.options)))
        for part in parts if not self.reading else ():
            for role, names in part.columns.items():
                outcome = part.name if len(parts) > 1 and role not in LABELS else ""
                letters = (letter_in(self.grid, name) for name in names)
                yield from ((letter, Mark(role, outcome)) for letter in letters if letter)

    @cached_property
    def parts(self) -> list[TableOptions]:
        """The options as items of `tables`, with no guess among them. Without any, there is one for each sheet."""
        own = as_tables(self.options)
        if self.options.tables:
            return own
        names = [one.sheet for one in self.reading.sheets] if self.reading else list[str | None](own[0].sheet)
        if not names and own[0] != TableOptions(""):
            names = [self.table.name]
        return [
            structs.replace(own[0], name=name_for(name), sheet=(name,) if name else ())
            for name in dict.fromkeys(names)
        ]

    @cached_property
    def _guessed(self) -> list[TableOptions]:
        """Each outcome that is read, with all that is guessed of it as settings."""
        found = as_tables(settings_of(self.reading)) if self.reading else []
        return [structs.replace(one, name=one.name or name_for(next(iter(one.sheet), None))) for one in found]

    def _unfixed(self, part: TableOptions) -> TableOptions:
        return unfixed(part, next((one for one in self.tables if one.name in part.sheet), self.table))

    @cached_property
    def by_outcome(self) -> list[TableOptions]:
        """As `parts`, but with an item for each outcome of this sheet. Only then are guesses written down."""
        own, guessed = (list(filter(self.holds, parts)) for parts in (self.parts, self._guessed))
        if len(guessed) <= len(own):
            return self.parts
        if self.has_neighbours and any(len(one.sheet) != 1 for one in own):
            return list(map(self._unfixed, self._guessed))
        unwanted = {role: names for role, names in own[0].columns.items() if names == ("",)}
        guessed = [
            structs.replace(one, columns=unwanted | one.columns) for one in map(self._unfixed, guessed)
        ]
        at = self.parts.index(own[0])
        return [*self.parts[:at], *guessed, *(one for one in self.parts[at:] if one not in own)]

    @property
    def outcomes(self) -> list[str]:
        """The names of this sheet's tables, where it has several."""
        names = [part.name for part in self.by_outcome if self.holds(part)]
        return names if len(names) > 1 else []

    def outcome_at(self, row: int) -> str:
        """Of tables one under another, the one that this row is in, or else nearest to. Otherwise empty."""
        grids = {one.name: self.grid_under(one) for one in self.by_outcome if one.name in self.outcomes}
        spans = {name: grid.span for name, grid in grids.items() if grid and grid.span}
        if len(set(spans.values())) < 2:
            return ""
        return min(spans, key=lambda name: max(spans[name][0] - 2 - row, row - spans[name][1]))

    def listing(self, parts: Iterable[TableOptions]) -> ReadOptions:
        return structs.replace(flat(self.options, TableOptions("")), tables=tuple(parts))

    def edited(self, edit: Edit, outcome: str = "", *, pin: bool = False) -> ReadOptions:
        """The options after an edit to one outcome of this sheet, or to all of them.

        Naming a column of numbers changes how the others are guessed, so `pin` first sets them as they were read.
        """
        guessed = filter(self.holds, self._guessed if pin and self.read else ())
        numbers = [
            {role: names for role, names in one.columns.items() if role not in LABELS} for one in guessed
        ]
        apart = outcome in self.outcomes or any(one != numbers[0] for one in numbers)
        listed = apart or self.options.tables or (self.reading and len(self.read) < len(self.reading.sheets))
        parts = self.by_outcome if apart else self.parts
        if not any(map(self.holds, parts)):
            parts = [
                *parts,
                TableOptions(name_for(self.table.name), (self.table.name,) if self.table.name else ()),
            ]
        changed = {}
        for i, part in enumerate(filter(self.holds, parts)):
            if outcome == part.name or outcome not in self.outcomes:
                pinned = part.columns | (numbers[min(i, len(numbers) - 1)] if numbers else {})
                changed[part.name] = edit(
                    structs.replace(part, columns=pinned), self.grid_under(part) or self.grid
                )
        if listed:
            return self.listing(changed.get(part.name, part) for part in parts)
        alone = next(iter(changed.values()))
        return flat(
            self.options, alone if self.has_neighbours else structs.replace(alone, sheet=self.options.sheet)
        )


def as_tables(options: ReadOptions) -> list[TableOptions]:
    """Each with the review's keys that it takes on. Without `tables`, the one item has no name."""
    each = each_table(options) if options.tables else [("", options)]
    return [
        TableOptions(name, **{key: getattr(with_spread_settings(own), key) for key in OF_A_TABLE})
        for name, own in each
    ]


def flat(options: ReadOptions, part: TableOptions) -> ReadOptions:
    return structs.replace(options, tables=(), **{key: getattr(part, key) for key in OF_A_TABLE})


def name_for(sheet: str | None) -> str:
    return (sheet or "First outcome").replace("=", " ")


def letter_in(grid: Grid, reference: str) -> str | None:
    try:
        return grid.find(reference, "").letter if reference else None
    except Refusal:
        return None


def first_tab(
    tables: list[Table], options: ReadOptions, reading: Reading | None, refusal: Refusal | None
) -> int:
    """The sheet that is read, asked about or named; or else the fullest."""
    if reading:
        return reading.sheets[0].table
    named = {name.casefold() for part in as_tables(options) for name in part.sheet}

    def rank(index: int) -> tuple[bool, bool, bool, int]:
        table = tables[index]
        asked = any(place.sheet == table.name for place in places_in(refusal.wording if refusal else ""))
        return asked, str(table.name).casefold() in named, not table.hidden, len(table.rows)

    return max(range(len(tables)), key=rank)
