"""The risk of bias of each row, from the columns that a reading names."""

from hetflow.ingest.bias.words import SIGNS, judgement_in
from hetflow.ingest.fields import OVERALL_BIAS
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.model.bias import OVERALL, Judgement, Judgements, worst
from hetflow.model.reading import SheetReading


def judgements_by_row(grid: Grid, reading: SheetReading) -> list[Judgements]:
    """Empty if no column holds any."""
    columns = [
        (OVERALL if one.role == OVERALL_BIAS else grid.reference(column), judgements_in(column))
        for one in reading.bias
        for column in [grid.at(one.column)]
    ]
    return [
        worst({domain: found} for domain, read in columns if (found := read[row]))
        for row in range(len(grid.rows) if columns else 0)
    ]


def in_signs(column: Column) -> bool:
    cells = set(column.cells)
    return bool(cells & {"+", "!", "?"}) and not any(map(judgement_in, cells - {"?"}))


def judgements_in(column: Column) -> list[Judgement | None]:
    signs = SIGNS if in_signs(column) else {}
    return [signs.get(cell) or judgement_in(cell) for cell in column.cells]
