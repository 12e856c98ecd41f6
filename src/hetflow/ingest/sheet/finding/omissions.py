"""What the settings leave unread, perhaps because it was added to the file since they were made."""

from collections.abc import Iterator, Sequence

from msgspec import structs

from hetflow.ingest.sheet.finding.stacked import UNDER, goes_by_order, titled_parts
from hetflow.ingest.sheet.finding.totals import may_name_a_total
from hetflow.ingest.sheet.header import has_number
from hetflow.ingest.table import Table, index_of
from hetflow.model import Notice
from hetflow.model.notice import phrase, quoted
from hetflow.model.reading import Reading, SheetReading


def with_omissions(tables: Sequence[Table], reading: Reading) -> Reading:
    sheets, said, notes = [], set[Notice](), list(reading.notes)
    unlisted = list(_unlisted(tables, reading))
    for one in reading.sheets:
        own = [problem for problem in _cut_off(tables[one.table], one, reading) if problem not in said]
        said.update(own)
        sheets.append(structs.replace(one, warnings=(*one.warnings, *own)))
    if unlisted:
        text = f"Not read, since `tables` does not list them: {quoted(unlisted)}."
        if any(goes_by_order(one.rows or "") for one in (reading.listed.tables if reading.listed else ())):
            text += " Tables without titles go by their order, so a new one may have another's settings. Give each a title."
            sheets[0] = structs.replace(
                sheets[0], warnings=(*sheets[0].warnings, Notice("table-not-read", text))
            )
        else:
            notes.append(text)
    return structs.replace(reading, sheets=tuple(sheets), notes=tuple(notes))


def _unlisted(tables: Sequence[Table], reading: Reading) -> Iterator[str]:
    """Of a sheet whose tables are listed by their titles, the others."""
    listed = reading.listed.tables if reading.listed else ()
    if named := next((one for one in listed if (one.rows or "").startswith(UNDER)), None):
        for index in dict.fromkeys(one.table for one in reading.sheets if one.span):
            spans = [one.span for one in reading.sheets if one.table == index and one.span]
            for title, part in titled_parts(tables[index], named.columns).items():
                if not any(first <= part.rows.stop and part.rows.start < last for first, last in spans):
                    yield title


def _cut_off(table: Table, sheet: SheetReading, reading: Reading) -> Iterator[Notice]:
    if not sheet.span or (last := sheet.span[1]) == len(table.rows) or not any(table.rows[last - 1]):
        return
    for other in (one for one in reading.sheets if one.table == sheet.table):
        if last + 1 in other.header_rows or (other.span and other.span[0] <= last + 1 <= other.span[1]):
            return
    row = table.rows[last]
    numbers = {index_of(one.column) for block in sheet.blocks for one in block.numbers}
    label = " ".join(row[index_of(one.column)] for one in sheet.labels if one.role == "study").strip()
    if sum(has_number(row[at]) for at in numbers) > 1 and not may_name_a_total(label):
        yield Notice(
            "row-cut-off",
            phrase(
                "{}{} looks like a study, but is not read, since `rows` ends the table at row {}. "
                "To read it, end the table later. If it is not to be read, put an empty row above it.",
                table.place(last),
                f" ({label})" if label else "",
                str(last),
            ),
        )
