"""Cells that a reading needs, and that cannot be taken as they stand."""

import re
from collections.abc import Iterator

from hetflow.ingest.fields import CENTRES, LEVELS, READY, stem
from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.apply.studies import Sheet, StudyReader
from hetflow.ingest.sheet.cells.levels import USUAL, alpha_level, cell_level, noted_levels
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.table import Uncalculated
from hetflow.model import Notice, Refusal
from hetflow.model.notice import Fix, phrase

_ALPHA = re.compile(r"(?i)(?!.*(cronbach|reliab|krippendorff)).*(alpha|alfa|α|sig\w*\W?_?level|level of sig)")
_CALCULATE = (
    "Open the workbook in a spreadsheet program, calculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), "
    "and save it."
)


def uncalculated_formulas(sheet: Sheet) -> list[Notice]:
    """Refuses where they are labels, or would leave no study."""
    reading, grid = sheet.reading, sheet.grid
    numbers = [one for block in reading.blocks for one in block.numbers]
    arms = any(stem(one.role) in CENTRES for one in numbers)

    def among(letters: set[str]) -> list[tuple[int, str]]:
        columns = [column for column in grid.columns if column.letter in letters]
        return [(r, c.letter) for r in sheet.rows for c in columns if isinstance(c.cells[r], Uncalculated)]

    labels = among(
        {one.column for one in reading.labels} | {c.column for c in reading.filter + reading.reverse_rows}
    )
    cells = labels or among({one.column for one in numbers})
    if not cells:
        return []
    row, letter = cells[0]
    more = f", as do {len(cells) - 1} more" if len(cells) > 1 else ""
    message = phrase(
        "{}: cell {} ({}) holds a formula that was never calculated{}.",
        grid.place(row),
        f"{letter}{grid.rows[row] + 1}",
        grid.at(letter).heading,
        more,
    )
    needed = among({one.column for one in numbers if not (arms and one.role in READY)})
    if labels or (len(reading.blocks) == 1 and {row for row, _ in needed} == set(sheet.rows)):
        raise Refusal(phrase("{} {}", message, _CALCULATE))
    return [
        Notice("formula-not-calculated", phrase("{} Such cells count as missing. {}", message, _CALCULATE))
    ]


def senseless_levels(sheet: Sheet) -> list[Notice]:
    """Cells that should give a level and do not, and cells that give one which is not used."""
    return [*_unreadable_levels(sheet), *_unheeded_levels(sheet)]


def _unreadable_levels(sheet: Sheet) -> list[Notice]:
    return [
        Notice(
            "ci-level",
            phrase(
                '{}: {} is "{}", which is '
                "no confidence level, so the row's interval is not used. Give the level in per cent, such as 90 or 95.",
                sheet.grid.place(row),
                column.heading,
                column.cells[row][:60],
            ),
            study=sheet.roles.text("study", row) or None,
        )
        for role in LEVELS
        for column in sheet.roles.columns.get(role, ())
        for row in sheet.rows
        if not is_missing(column.cells[row]) and cell_level(column.cells[row]) is None
    ]


def _unheeded_levels(sheet: Sheet) -> Iterator[Notice]:
    reading, grid = sheet.reading, sheet.grid
    blocks = [block for block in reading.blocks if any(one.role.startswith("ci_") for one in block.numbers)]
    readers = [StudyReader(sheet, block) for block in blocks]
    used = {one.column for block in reading.blocks for one in block.numbers}
    used |= {one.column for one in reading.labels}
    for column in (c for c in grid.columns if readers and c.letter not in used):
        said, fixes = _levels_in(column), []
        if _ALPHA.match(column.name) and "ci_level" not in sheet.roles.columns:
            fixes.append(
                Fix.setting("take the levels from this column", "columns.ci_level", grid.reference(column))
            )
        for row in sheet.rows:
            levels = said[column.cells[row]]
            if not levels or any(sheet.roles.text(role, row) for role in LEVELS):
                continue
            taken = {level for reader in readers for level in _levels_taken(reader.study(row).values)}
            if taken and taken.isdisjoint(levels):
                message = phrase(
                    '{}: {} is "{}", which suggests '
                    f"a {levels[0]:g}% interval, but the row's interval is read as {max(taken):g}%."
                    + ("" if fixes else ' Give the right level in a column "ci_level".'),
                    grid.place(row),
                    column.heading,
                    column.cells[row][:60],
                )
                yield Notice(
                    "ci-level", message, study=sheet.roles.text("study", row) or None, fixes=tuple(fixes)
                )


def _levels_in(column: Column) -> dict[str, list[float]]:
    """The levels that each of its cells speaks of."""
    cells = set(column.cells)
    if not _ALPHA.match(column.name):
        return {cell: noted_levels(cell) for cell in cells}
    alphas = {cell: alpha_level(cell) for cell in cells}
    if not all(level or is_missing(cell) for cell, level in alphas.items()):
        return {cell: [] for cell in cells}
    return {cell: [level] if level else [] for cell, level in alphas.items()}


def _levels_taken(values: dict[str, float]) -> Iterator[float]:
    """Of the intervals that have no SE or SD beside them."""
    for arm in ("", "_t", "_c"):
        if f"ci_low{arm}" in values and values.keys().isdisjoint((f"se{arm}", f"sd{arm}", f"variance{arm}")):
            yield values.get(f"ci_level{arm}", values.get("ci_level", USUAL))
