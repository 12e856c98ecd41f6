"""Labels that are given only on the first row of a block."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from hetflow.ingest.sheet.apply.labels import Roles
from hetflow.ingest.sheet.apply.rows import data_rows
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.label_names import is_name
from hetflow.model.reading import Filled, SetAside


def find_filled(
    grid: Grid, roles: Roles, measured: Sequence[Column], set_aside: Collection[SetAside]
) -> tuple[Filled, ...]:
    """The study's name, what stands only beside that name, and an outcome or subgroup that heads its rows."""
    rows, numbers = data_rows(grid, set_aside), {column.letter for column in measured}
    others = [column for column in grid.columns if column.letter not in numbers]
    found = []
    for study in roles.columns.get("study", [])[:1]:
        if _heads_blocks(study, rows):
            starts = {row for row in rows if study.cells[row]}
            found.append(Filled(study.letter))
            found += [
                Filled(c.letter, study.letter) for c in others if c is not study and _only_at(c, starts, rows)
            ]
        found += [
            Filled(year.letter, study.letter)
            for year in roles.columns.get("year", [])[:1]
            if _stops_within(year, study, rows) and Filled(year.letter, study.letter) not in found
        ]
    grouping = (*roles.columns.get("analysis", ()), *roles.columns.get("subgroup", ()))
    for column in others:
        if (column in grouping or is_name("outcome", column.name)) and _heads_blocks(column, rows):
            found = [one for one in found if one.column != column.letter] + [Filled(column.letter)]
    return tuple(found)


def _heads_blocks(column: Column, rows: Sequence[int]) -> bool:
    """Where a label is ever typed again in the next row, or one alone is missing, a gap is more likely a slip."""
    cells = [column.cells[row] for row in rows]
    blocks = sum(bool(above) and not cell for above, cell in pairwise(cells))
    retyped = sum(above == cell != "" for above, cell in pairwise(cells))
    return bool(cells and cells[0]) and blocks >= max(2, 5 * retyped) and cells.count("") >= len(cells) / 8


def _stops_within(year: Column, study: Column, rows: Sequence[int]) -> bool:
    """Whether a study's name is typed again without its year."""
    dated = {study.cells[row] for row in rows if year.cells[row]} - {""}
    return any(study.cells[row] in dated and not year.cells[row] for row in rows)


def _only_at(column: Column, starts: set[int], rows: Sequence[int]) -> bool:
    given = {row for row in rows if column.cells[row]}
    return given <= starts and len(given) >= 0.8 * len(starts)
