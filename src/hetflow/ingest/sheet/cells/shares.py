"""Whether a column of shares holds proportions or percentages."""

import math
from dataclasses import replace

from msgspec import structs

from hetflow.ingest.numbers import is_missing, readings
from hetflow.ingest.sheet.cells.compound import single_numbers
from hetflow.ingest.sheet.cells.pieces import cut, halves, without_per_cent
from hetflow.ingest.sheet.cells.scales import per
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.own_names import says_per_cent
from hetflow.measures.counts import WHOLES
from hetflow.model import Notice
from hetflow.model.notice import Fix, phrase
from hetflow.model.reading import Piece

SHARES = ("proportion", "percent")
_IN_ITS_UNITS = ("se", "ci_low", "ci_high")
Fields = dict[str, list[Column]]


def has_numbers(column: Column) -> bool:
    """Also in cells such as 12%, 3/20 or 0.4 (0.2 to 0.6)."""
    if column.numeric or all(map(is_missing, set(column.cells))):
        return column.numeric
    firsts = [halves(without_per_cent(cell))[0].partition("/")[0] for cell in column.cells[:300]]
    return replace(column, cells=firsts).numeric or any(one.numeric for one in unsigned_numbers(column))


def unsigned_numbers(column: Column) -> list[Column]:
    """As `single_numbers`, for a column whose cells may have per cent signs."""
    cells = [without_per_cent(cell) for cell in column.cells]
    if cells == column.cells or column.statistic in ("events", "n", "total"):
        return single_numbers(column)
    pieces = [
        (one, structs.replace(one.piece or Piece("whole"), per_cent=True))
        for one in single_numbers(replace(column, cells=cells))
    ]
    return [replace(one, piece=piece, cells=cut(column.cells, piece)) for one, piece in pieces]


def _number(cell: str) -> float | None:
    return min(readings(halves(cell)[0]).values(), key=abs, default=None)


def is_rate_of_counts(rate: Column, events: Column, time: Column) -> bool:
    rows = [[_number(cell) for cell in row] for row in zip(rate.cells, events.cells, time.cells, strict=True)]
    agreeing = [math.isclose(r * t, e, rel_tol=0.2) for r, e, t in rows if r and e and t]
    return all(agreeing) and (bool(agreeing) or "per" not in rate.name.lower())


def with_units(grid: Grid, fields: Fields, chosen: set[str]) -> tuple[Fields, list[Notice]]:
    """Each column of shares under the field that its name and its cells call for."""
    found = {name: list(columns) for name, columns in fields.items() if name not in SHARES}
    counted = "events" in fields and not any(map(is_missing, fields["events"][0].cells))
    problems = []
    for name in SHARES:
        for column in fields.get(name, ()):
            unit, doubt = (
                (name, "") if name in chosen else _by_counts(column, fields) or _unit(grid, name, column)
            )
            if unit == "proportion" and _has_signs(grid, column):
                unit = "percent"
            found.setdefault(unit, []).append(column)
            if doubt and not counted:
                other = next(one for one in SHARES if one != unit)
                said = "read them as percentages" if other == "percent" else "read them as proportions"
                way = Fix.setting(said, f"columns.{other}", grid.reference(column))
                problems.append(Notice("percentages", phrase("{} {}.", column.heading, doubt), fixes=(way,)))
    if "proportion" in found:
        # An interval in per cent beside a proportion would be a hundred times too wide.
        found = {
            name: kept
            for name, columns in found.items()
            if (kept := [c for c in columns if name not in _IN_ITS_UNITS or not _has_signs(grid, c)])
        }
    return found, problems + [p for c in found.get("percent", ()) for p in _unsigned_cells(grid, c)]


def _has_signs(grid: Grid, column: Column) -> bool:
    """A few cells such as 12% do not turn a column of proportions into percentages."""
    cells = grid.at(column.letter).cells
    signed = sum(without_per_cent(cell) != cell and says_per_cent(cell) for cell in cells)
    bare = (
        [value for cell in cells if "%" not in cell and (value := _number(cell)) is not None]
        if signed
        else []
    )
    return bool(signed) and (signed >= len(bare) or 2 * sum(value > 1 for value in bare) >= len(bare))


def _by_counts(column: Column, fields: Fields) -> tuple[str, str] | None:
    """The unit that the rows with counts show, for the rows without."""
    if per(column.name) > 1:
        return "proportion", ""
    if not {"events", "n"} <= fields.keys():
        return None
    cells = zip(column.cells, fields["events"][0].cells, fields["n"][0].cells, strict=True)
    rows = ([_number(cell) for cell in row] for row in cells)
    ratios = [share * n / events for share, events, n in rows if share and events and n]
    fitting = (
        name for name, whole in WHOLES.items() if 2 * sum(0.5 < r / whole < 2 for r in ratios) > len(ratios)
    )
    return next(((name, "") for name in fitting), None)


def _unit(grid: Grid, name: str, column: Column) -> tuple[str, str]:
    values = [value for cell in column.cells if (value := _number(cell)) is not None]
    above = sum(value > 1 for value in values)
    if _has_signs(grid, column):
        return "percent", ""
    if name == "percent" or says_per_cent(column.name):
        doubt = "is read as percentages, as its name says, but none is above 1%. Perhaps 0.25 there means 25%"
        return "percent", "" if above else doubt
    if above > 1 and 2 * above >= len(values):
        return "percent", "is read as percentages, since most of its values are above 1"
    doubt = "is read as proportions, but several of its values are above 1"
    return "proportion", doubt if above > 1 else ""


def _unsigned_cells(grid: Grid, column: Column) -> list[Notice]:
    """Among cells such as 12%, a bare 0.12 is as likely a proportion."""
    return [
        Notice(
            "percentages",
            phrase(
                "{}: {} is {}, which is read as {}%, like the "
                f"cells with a per cent sign. If it is a proportion, write {value * 100:g}%.",
                grid.place(row),
                column.heading,
                cell,
                cell,
            ),
        )
        for row, cell in enumerate(grid.at(column.letter).cells if _has_signs(grid, column) else ())
        if "%" not in cell and (value := _number(cell)) and value <= 1
    ]
