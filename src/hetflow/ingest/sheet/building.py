"""Build the review that a reading describes."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.cells.pieces import cut
from hetflow.ingest.sheet.finding.joining import joined
from hetflow.ingest.sheet.finding.several import alternatives_of
from hetflow.ingest.sheet.layouts import LAYOUTS
from hetflow.ingest.sheet.sorting.analyses import analyses_of, two_outcomes
from hetflow.ingest.sheet.studies import Sheet
from hetflow.ingest.sheet.traits import names_by_role, roles_by_name
from hetflow.ingest.table import Table
from hetflow.model import Analysis, Notice, Review
from hetflow.model.notice import Fix, OffPage, Wording, in_sheet, phrase, quoted, series
from hetflow.model.reading import ColumnRole, Reading
from hetflow.model.review import ColumnList, ColumnUse

NOT_READ = "sheet-not-read"


def build(tables: list[Table], reading: Reading, review_id: str, title: str) -> Review:
    """`title` serves unless the reading has one."""
    title = reading.title or title
    analyses: list[Analysis] = []
    problems: list[Notice] = []
    notes: list[Wording] = list(reading.notes)
    columns: list[ColumnList] = []
    for one in reading.sheets:
        sheet = Sheet(tables[one.table], one)
        own = _analyses(sheet, title if reading.joined else one.title or title, problems)
        if len(reading.sheets) > 1 and not reading.joined:
            comparison = (one.title if one.span else one.sheet) if len(own) > 1 else None
            own = [
                replace(a, name=str(one.sheet)) if a.name == title else replace(a, comparison=comparison)
                for a in own
            ]
        analyses += own
        notes += (
            [phrase('Sheet "{}": {}', one.sheet, series(_notes(sheet), " "))] if one.sheet else _notes(sheet)
        )
        listed = list(_column_lists(sheet))
        columns += listed
        notes += [found.sentence for found in listed]
    for unread in reading.unread:
        if unread.kind == "unclear":
            why = in_sheet(unread.sheet, unread.question.wording if unread.question else unread.reason)
            alone = Fix.setting("begin with it alone", "sheet", str(unread.sheet))
            problems.append(Notice(NOT_READ, phrase("{}\nThis sheet is not analysed.", why), fixes=(alone,)))
        elif unread.kind == "other columns":
            advice = OffPage(" Give it its own columns under `tables`, or leave it out with `sheet`.")
            text = phrase("{}\nThis sheet is not analysed.{}", in_sheet(unread.sheet, unread.reason), advice)
            problems.append(Notice(NOT_READ, text))
        else:
            what = "hidden" if unread.kind == "hidden" else "no table of studies"
            notes.append(f'Sheet "{unread.sheet}" is {what}, and was not read.')
    analyses = joined(analyses) if reading.joined else analyses
    numbered = tuple(replace(analysis, id=str(i)) for i, analysis in enumerate(analyses, 1))
    return Review(
        review_id,
        title,
        "sheet",
        numbered,
        tuple(problems),
        tuple(notes),
        tuple(columns),
        alternatives_of(reading),
    )


def _analyses(sheet: Sheet, name: str, problems: list[Notice]) -> list[Analysis]:
    reading, layout = sheet.reading, LAYOUTS[sheet.reading.layout]
    for aside in reading.set_aside:
        if aside.reason == "header":
            place = sheet.grid.table.place(aside.row - 1)
            message = phrase(
                '{} repeats the header. If a new outcome starts there, add a column "analysis".', place
            )
            problems.append(Notice("repeated-header", message))
    analyses: list[Analysis] = []
    for block in reading.blocks:
        base = Analysis(
            "",
            block.name or name,
            (),
            settings=layout.stated,
            labels=reading.arms,
            columns=roles_by_name(reading, block, sheet.grid),
            headers=names_by_role(reading, block),
        )
        analyses += analyses_of(dict(layout.studies(sheet, block)), sheet.roles, block, base, problems)
        problems += block.warnings
    problems += [*two_outcomes(analyses), *reading.warnings]
    return analyses


def _notes(sheet: Sheet) -> Iterator[Wording]:
    reading, grid = sheet.reading, sheet.grid
    yield f"The header is row {grid.header + 1}."
    skipped = [
        f"{aside.row}: {next(filter(None, grid.table.rows[aside.row - 1]), '')}"
        for aside in reading.set_aside
        if aside.reason in ("note", "total")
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
    yield from LAYOUTS[reading.layout].describe(sheet)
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


def _column_lists(sheet: Sheet) -> Iterator[ColumnList]:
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
