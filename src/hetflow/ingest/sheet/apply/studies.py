"""A table seen through its reading, and its rows as studies."""

from collections.abc import Iterable
from copy import copy

from msgspec import structs

from hetflow.ingest.fields import stem
from hetflow.ingest.numbers import Ambiguous, is_ambiguous, is_missing, parse
from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.apply.judgements import judgements_by_row
from hetflow.ingest.sheet.apply.labels import Roles
from hetflow.ingest.sheet.apply.rows import filled_down, matching_rows, rows_left
from hetflow.ingest.sheet.apply.spreads import Fault, governed_spreads
from hetflow.ingest.sheet.apply.traits import other_columns
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.cells.levels import USUAL, cell_level, level_values, named_level
from hetflow.ingest.sheet.cells.pieces import cut
from hetflow.ingest.sheet.grid import Grid, grid_of
from hetflow.ingest.table import Table, Uncalculated
from hetflow.model import Refusal, Study
from hetflow.model.notice import Heading, phrase
from hetflow.model.reading import Block, ColumnRole, SheetReading

_Cells = list[tuple[ColumnRole, list[str]]]
_OVERLONG = "it has more cells than the header, as when a comma in a cell is not quoted"


class Sheet:
    """Rows are counted as in its grid."""

    def __init__(self, table: Table, reading: SheetReading) -> None:
        grid = grid_of(table, reading.header_rows, reading.names, reading.span)
        self.grid = grid = filled_down(grid, reading.filled, reading.set_aside)
        self._label(reading)
        self.judgements = judgements_by_row(grid, reading)
        self.rows = rows_left(grid, reading.set_aside, reading.filter)
        self.reversed_rows = (
            matching_rows(grid, reading.reverse_rows, "reverse_rows", may_be_none=True)
            if reading.reverse_rows
            else set()
        )

    def relabelled(self, reading: SheetReading) -> "Sheet":
        """Under a reading of the same rows and numbers."""
        sheet = copy(self)
        sheet._label(reading)
        return sheet

    def with_blocks(self, blocks: Iterable[Block]) -> "Sheet":
        """Under a reading that differs only in the analyses of its blocks."""
        sheet = copy(self)
        sheet.reading = structs.replace(self.reading, blocks=tuple(blocks))
        return sheet

    def _label(self, reading: SheetReading) -> None:
        self.reading, self.roles = reading, Roles({})
        for label in reading.labels:
            self.roles.columns.setdefault(label.role, []).append(self.grid.at(label.column))
        self._traits = other_columns(self.grid, reading)
        self.studies: dict[object, dict[int, Study]] = {}
        """Those that have been read so far, by their columns."""

    def traits(self, row: int) -> dict[str, str]:
        return {name: str(cells[row]) for name, cells in self._traits if cells[row]}


class StudyReader:
    def __init__(self, sheet: Sheet, block: Block) -> None:
        self._sheet, grid = sheet, sheet.grid
        numbers = [(one, cut(grid.at(one.column).cells, one.piece)) for one in block.numbers]
        self._numbers = [(one, cells) for one, cells in numbers if not one.role.startswith("ci_")]
        self._intervals: dict[str, dict[float, _Cells]] = {}
        for one, cells in sorted(numbers, key=lambda pair: pair[0].level != USUAL):
            if one.role.startswith("ci_"):
                arm = one.role.removeprefix(stem(one.role))
                self._intervals.setdefault(arm, {}).setdefault(one.level, []).append((one, cells))
        self._spare_cells = [(one, grid.at(one.column).cells) for one in block.spare]
        self._roles = [one.role for one in block.numbers]
        self._nonevents = [one.role for one in block.numbers if stem(one.role) == "nonevents"]
        self._spreads = governed_spreads(grid, block)

    def study(self, row: int) -> Study:
        sheet = self._sheet
        table, index, roles = sheet.grid.table, sheet.grid.rows[row], sheet.roles
        values, unreadable = self._values(row)
        faults = [one.correct(row, values, unreadable) for one in self._spreads]
        if table.is_overlong(index, sheet.grid.header):
            faults.insert(0, Fault(_OVERLONG))
        fault = next(filter(None, faults), Fault(None))
        label = roles.text("study", row)
        return Study(
            label=label or f"Row {index + 1}",
            values=values,
            place=table.place(index),
            unreadable={name: text for name, text in unreadable.items() if name not in values},
            subgroup=roles.text("subgroup", row) or None,
            year=year_of(roles.text("year", row)) or year_of(label),
            left_out=fault.reason,
            fixes=fault.fixes,
            reverse=row in sheet.reversed_rows,
            trial="" if is_missing(trial := roles.text("study_id", row)) else trial,
            traits=sheet.traits(row),
            spare=self._spare(row),
            risk_of_bias=sheet.judgements[row] if sheet.judgements else {},
        )

    def _spare(self, row: int) -> dict[str, float]:
        cells = ((one, cells[row]) for one, cells in self._spare_cells)
        read = ((one, parse(cell, one.style)) for one, cell in cells if not is_ambiguous(cell, one.style))
        return {one.role: value * one.factor for one, value in read if value is not None}

    def _values(self, row: int) -> tuple[dict[str, float], dict[str, str]]:
        values, unreadable = self._read(row, self._numbers)
        levels = {}
        for arm, sets in self._intervals.items():
            read = {level: self._read(row, columns) for level, columns in sets.items()}
            named = max(read, key=lambda level: [len(found) for found in read[level]])
            limits, unread = read[named]
            level = self._level(row, arm, named) if limits else named
            if level is None:
                limits, unread = {}, dict.fromkeys(limits, "at an unknown level")
            values |= limits
            unreadable |= unread
            levels[arm] = level or USUAL
        for name in self._nonevents:
            others, events = values.pop(name, None), values.get(name.removeprefix("non"))
            if others is not None and events is not None:
                values.setdefault(name.replace("nonevents", "n"), events + others)
        ordered = {role: values[role] for role in self._roles if role in values}
        return ordered | values | level_values(levels), unreadable

    def _level(self, row: int, arm: str, named: float) -> float | None:
        """What the row says overrules the column's name, unless it has a set of columns for each level."""
        sets, roles = self._intervals[arm], self._sheet.roles
        one, _ = sets[named][0]
        if one.piece and (own := named_level(self._sheet.grid.at(one.column).cells[row])):
            return own
        cell = roles.text(f"ci_level{arm}", row) or roles.text("ci_level", row)
        if is_missing(cell):
            return named
        level = cell_level(cell)
        return named if level and len(sets) > 1 else level

    def _read(self, row: int, columns: _Cells) -> tuple[dict[str, float], dict[str, str]]:
        values: dict[str, float] = {}
        unreadable = {}
        for one, cells in columns:
            if isinstance(cell := cells[row], Uncalculated):
                unreadable[one.role] = "a formula that was never calculated"
            elif cell:
                try:
                    value = parse(cell, one.style)
                except Ambiguous:
                    grid = self._sheet.grid
                    raise which_mark(grid, row, grid.at(one.column).name, cell) from None
                if value is None:
                    unreadable[one.role] = cell[:60]
                else:
                    values[one.role] = value * one.factor
        return values, unreadable


def which_mark(grid: Grid, row: int, name: str, cell: str) -> Refusal:
    question = phrase(
        "{}: in {}, the mark in {} could be for decimals or for thousands. Which mark is the decimal one?",
        grid.place(row),
        Heading(name),
        cell,
    )
    return ask(question, [{"decimal": "."}, {"decimal": ","}])
