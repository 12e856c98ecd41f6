"""The columns that a reading gives no role, kept for moderators."""

from collections import Counter

from hetflow.ingest.fields import ROLES
from hetflow.ingest.numbers import decimal_marks, is_missing, readings
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.table import index_of
from hetflow.measures.shape import BOTH_ARMS
from hetflow.model.reading import Block, SheetReading


def other_columns(grid: Grid, reading: SheetReading) -> list[tuple[str, list[str]]]:
    """Each one's name and cells. Numbers get a plain point and minus sign."""
    used = {one.column for one in reading.labels if one.role != "comparison"}
    used |= {one.column for block in reading.blocks for one in block.numbers + block.spread_types}
    marks = frozenset(mark for block in reading.blocks for one in block.numbers for mark in one.style.marks)
    count = Counter(reading.names)

    def key(name: str, letter: str) -> str:
        return name if name and count[name] == 1 else f"column {letter}" if count[letter] == 1 else letter

    return [
        (key(c.name, c.letter), _plain(c, marks))
        for c in grid.columns
        if c.letter not in used and any(c.cells)
    ]


def roles_by_name(reading: SheetReading, block: Block, grid: Grid) -> dict[str, str]:
    """What each of the columns in use became."""
    whole = (one for one in reading.labels + block.numbers if not one.piece)
    return {grid.at(one.column).name: one.role for one in whole}


def _plain(column: Column, marks: frozenset[str]) -> list[str]:
    text = "".join(column.cells)
    if ("," not in text and "," not in marks and text.isascii() and "#" not in text) or not column.numeric:
        return column.cells
    fitting = marks or decimal_marks(column.cells) or ".,"

    def plain(cell: str) -> str:
        values = {value for mark, value in readings(cell).items() if mark in fitting}
        return f"{values.pop():.15g}" if len(values) == 1 else "" if is_missing(cell) else cell

    return list(map(plain, column.cells))


def names_by_role(reading: SheetReading, block: Block) -> dict[str, str]:
    """The user's name for each role. Where a row is an arm, a column of numbers serves both arms."""
    numbers = block.numbers + block.spread_types
    paired = any(label.role == "arm" for label in reading.labels)
    found: dict[str, list[str]] = {}
    for one in reading.labels + numbers:
        name = reading.names[index_of(one.column)] or f"column {one.column}"
        for arm in BOTH_ARMS if paired and one in numbers else ("",):
            found.setdefault(one.role + arm, []).append(name)
    return {role: names[0] if role not in ROLES else " + ".join(names) for role, names in found.items()}
