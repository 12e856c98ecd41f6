"""A study that was added just below the last row that `rows` allows."""

from collections.abc import Iterator, Sequence

from msgspec import structs

from hetflow.ingest.sheet.finding.header import has_number
from hetflow.ingest.sheet.finding.totals import may_name_a_total
from hetflow.ingest.table import Table, index_of
from hetflow.model import Problem
from hetflow.model.reading import Reading, SheetReading


def with_cut_off_rows(tables: Sequence[Table], reading: Reading) -> Reading:
    sheets, said = [], set[Problem]()
    for one in reading.sheets:
        own = [problem for problem in _cut_off(tables[one.table], one, reading) if problem not in said]
        said.update(own)
        sheets.append(structs.replace(one, warnings=(*one.warnings, *own)))
    return structs.replace(reading, sheets=tuple(sheets))


def _cut_off(table: Table, sheet: SheetReading, reading: Reading) -> Iterator[Problem]:
    if not sheet.span or (last := sheet.span[1]) == len(table.rows) or not any(table.rows[last - 1]):
        return
    for other in (one for one in reading.sheets if one.table == sheet.table):
        if last + 1 in other.header_rows or (other.span and other.span[0] <= last + 1 <= other.span[1]):
            return
    row = table.rows[last]
    numbers = {index_of(one.column) for block in sheet.blocks for one in block.numbers}
    label = " ".join(row[index_of(one.column)] for one in sheet.labels if one.role == "study").strip()
    if sum(has_number(row[at]) for at in numbers) > 1 and not may_name_a_total(label):
        yield Problem(
            "row-cut-off",
            f"{table.place(last)}{f' ({label})' * bool(label)} looks like a study, but is not read, since `rows` ends "
            f"the table at row {last}. To read it, end the table later. If it is not to be read, put an empty row above it.",
        )
