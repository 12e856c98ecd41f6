"""The start of a long table, on which a reading can be tried, and a cheap count of the whole."""

from dataclasses import replace

from hetflow.ingest.fields import CENTRES, stem
from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.table import Table
from hetflow.model.reading import Block, Reading

SAMPLE = 150
_FEWEST_ROWS, _CELLS = 40, 5000
_OUTCOMES = CENTRES | {"effect", "o_e", "t", "f"}


def start_of(table: Table) -> Table:
    """The table itself, unless it is much longer than a sample. The wider it is, the shorter the sample."""
    width = max(map(len, table.rows[:1]), default=0)
    size = min(SAMPLE, max(_FEWEST_ROWS, _CELLS // (width or 1)))
    if len(table.rows) <= 2 * size or (
        len(table.rows) * width <= 4 * _CELLS and len(table.rows) <= 2 * SAMPLE
    ):
        return table
    return replace(table, rows=table.rows[:size], lengths=table.lengths[:size], unfinished=False)


def tally(tables: list[Table], reading: Reading) -> list[int]:
    """For each outcome, the rows that have a result. Some may yet prove unusable."""
    counts: dict[tuple[int, int, str], int] = {}
    for i, one in enumerate(reading.sheets):
        sheet = Sheet(tables[one.table], one)
        for j, block in enumerate(one.blocks):
            for row in _with_results(sheet, block):
                key = i, j, sheet.roles.text("analysis", row).casefold()
                counts[key] = counts.get(key, 0) + 1
    return list(counts.values())


def _with_results(sheet: Sheet, block: Block) -> list[int]:
    outcomes = [one for one in block.numbers if stem(one.role) in _OUTCOMES] or block.numbers
    columns = [sheet.grid.at(one.column).cells for one in outcomes]
    control = {name.casefold() for name in sheet.reading.control} if "arm" in sheet.roles.columns else ()
    return [
        row
        for row in sheet.rows
        if not all(is_missing(cells[row]) for cells in columns)
        and not (control and sheet.roles.text("arm", row).casefold() in control)
    ]
