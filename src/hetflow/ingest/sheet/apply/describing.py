"""Say how a table was read."""

import re
from collections.abc import Iterable, Iterator

from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.cells.pieces import cut
from hetflow.model.notice import Wording, quoted
from hetflow.model.reading import ColumnRole
from hetflow.model.review import ColumnList, ColumnUse


def notes_on(sheet: Sheet) -> Iterator[Wording]:
    reading, grid = sheet.reading, sheet.grid
    yield f"The header is row {grid.header + 1}."
    skipped = [
        f"{aside.row}: {next(filter(None, grid.table.rows[aside.row - 1]), '')}"
        for aside in reading.set_aside
        if aside.reason in ("note", "total", "chosen")
    ]
    if skipped:
        yield f"Skipped as notes or totals, by row: {quoted(skipped, 5)}."
    if own := [str(aside.row) for aside in reading.set_aside if aside.reason == "control"]:
        listed = ", ".join(own[:5]) + f" and {len(own) - 5:,} more" * (len(own) > 5)
        yield f"Skipped, since they compare a control group with itself, by row: {listed}."
    if reading.filled:
        names = quoted((grid.at(one.column).name for one in reading.filled), 5)
        yield f"An empty cell takes the label above it in {names}."
    if units := [f"{name}: {unit}" for name, unit in zip(reading.names, reading.units, strict=False) if unit]:
        yield f"The row of units gives {quoted(units)}."
    if reading.filter:
        yield f"The filter keeps {len(sheet.rows):,} of {len(grid.rows) - len(reading.set_aside):,} rows."
    if reading.reverse_rows:
        yield f"The direction is reversed in {len(sheet.reversed_rows.intersection(sheet.rows)):,} of the rows."
    if reading.layout == "arm_per_row":
        name = sheet.roles.columns["arm"][0].name
        yield f'Each row is an arm, named in "{name}". The control is {quoted(reading.control)}.'
    used = {one.column for block in reading.blocks for one in block.numbers + block.spare}
    if unused := [
        c.name for c in grid.columns if c.letter not in used and c.parts.arm in ("t", "c") and c.numeric
    ]:
        yield f"These columns name an arm, and are not used: {quoted(unused, 8)}."
    yield from reading.notes
    for block in reading.blocks:
        for one in (one for one in block.numbers + block.spare if one.factor != 1):
            yield f'"{grid.at(one.column).name}" is multiplied by {one.factor:g}, for the unit that its name gives.'
        if block.spare:
            named = "; ".join(f'{one.role} = "{grid.at(one.column).name}"' for one in block.spare)
            yield f"Under a `measure` that needs them, these columns are used too: {named}."


def column_lists(sheet: Sheet) -> Iterator[ColumnList]:
    reading = sheet.reading
    title = reading.title if reading.span else None
    if reading.labels or reading.bias:
        yield ColumnList("Labels", reading.sheet, title, _uses(reading.labels + reading.bias, sheet))
    for block in reading.blocks:
        roles = block.numbers + block.spread_types
        yield ColumnList("Numbers", reading.sheet, block.name or title, _uses(roles, sheet))


def _uses(roles: Iterable[ColumnRole], sheet: Sheet) -> tuple[ColumnUse, ...]:
    uses = []
    for one in roles:
        column = sheet.grid.at(one.column)
        cells = cut(column.cells, one.piece)
        first = next((cells[row] for row in sheet.rows if not is_missing(cells[row])), "")
        uses.append(ColumnUse(one.role, column.name, one.column, _short(first)))
    return tuple(uses)


def _short(cell: str) -> str:
    """A workbook stores 0.3 as 0.30000000000000004."""
    return f"{float(cell):.6g}" if re.fullmatch(r"-?\d+\.\d{7,}", cell) else str(cell)[:40]
