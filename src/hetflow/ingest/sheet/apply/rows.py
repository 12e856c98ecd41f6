"""The rows that a reading keeps, and the labels that it fills in."""

import math
import operator
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from hetflow.ingest.numbers import decimal_marks, plain_number, readings
from hetflow.ingest.sheet.grid import Grid
from hetflow.model.notice import Setting, phrase, quoted
from hetflow.model.reading import HELD_BACK, Condition, Filled, SetAside
from hetflow.model.refusal import Refusal

_COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
EXACTLY = "exactly"
"""Before a value of a condition, it makes the rest mere text."""


def rows_left(grid: Grid, set_aside: Iterable[SetAside], conditions: Sequence[Condition]) -> list[int]:
    aside, kept = {one.row - 1 for one in set_aside}, matching_rows(grid, conditions, "filter")
    return [row for row, index in enumerate(grid.rows) if row in kept and index not in aside]


def matching_rows(
    grid: Grid, conditions: Sequence[Condition], key: str, *, may_be_none: bool = False
) -> set[int]:
    """The rows that meet every condition."""
    rows = set(range(len(grid.rows)))
    for condition in conditions:
        column = grid.at(condition.column)
        verdicts = verdicts_on(grid, condition)
        rows = {row for row in rows if verdicts[column.cells[row]]}
        if not (rows or may_be_none):
            text = "{} leaves no row with {} in {}. It holds {}."
            raise Refusal(
                phrase(text, Setting(key), quoted(condition.values), column.heading, quoted(verdicts))
            )
    return rows


def verdicts_on(grid: Grid, condition: Condition) -> dict[str, bool]:
    """Whether each of the column's values meets the condition."""
    cells = dict.fromkeys(grid.at(condition.column).cells)
    present = {cell.casefold() for cell in cells}
    wanted, unwanted = [], []
    for value in condition.values:
        rest = value.removeprefix("not ")
        # A cell that reads "not stated" is asked for by those words, unless another reads "stated".
        if rest == value or (value.casefold() in present and rest.casefold() not in present):
            wanted.append(_test(value, grid, cells))
        else:
            unwanted.append(_test(rest, grid, cells))
    return {
        cell: (not wanted or any(test(cell) for test in wanted)) and not any(test(cell) for test in unwanted)
        for cell in cells
    }


def text_of(value: str) -> str:
    """The cell that a value of a condition names, whether to keep it or not."""
    first, _, rest = (text := value.removeprefix("not ")).partition(" ")
    return rest if first == EXACTLY else text


def as_text_value(cell: str) -> str:
    """The value of a condition that names this cell, and cannot be taken for a comparison or a denial."""
    plain = cell and not cell.startswith((*_COMPARISONS, "not ", EXACTLY))
    return cell if plain else f"{EXACTLY} {cell}".strip()


def _test(value: str, grid: Grid, cells: Iterable[str]) -> Callable[[str], bool]:
    """A cell that has the value's very text always passes."""
    first, _, rest = value.partition(" ")
    texts = {value.casefold(), rest.casefold()} if first == EXACTLY else {value.casefold()}
    for sign, compare in _COMPARISONS.items():
        if value.startswith(sign) and readings(typed := value.removeprefix(sign).strip()):
            mark = _decimal_mark(grid, cells)
            limit = _number(typed, mark if "," in typed else ".")
            return lambda cell: cell.casefold() in texts or compare(_number(cell, mark), limit)
    number = plain_number(value)
    return lambda cell: cell.casefold() in texts or (number is not None and plain_number(cell) == number)


def _decimal_mark(grid: Grid, cells: Iterable[str]) -> str:
    marks = decimal_marks(cells) or grid.marks
    return next(iter(marks)) if len(marks) == 1 else "," if grid.table.separator == ";" else "."


def _number(text: str, mark: str) -> float:
    """NaN for a text that is none, so that no comparison holds."""
    found = readings(text)
    return found.get(mark, next(iter(found.values()), math.nan))


def filled_down(grid: Grid, filled: Sequence[Filled], set_aside: Collection[SetAside]) -> Grid:
    """Within a block that a name heads, or else among the rows that repeat the name."""
    rows, columns = data_rows(grid, [one for one in set_aside if one.reason not in HELD_BACK]), {}
    for one in filled:
        cells = list(grid.at(one.column).cells)
        starts = grid.at(one.within or one.column).cells
        latest: dict[str, str] = {}
        block, headed = "", one.within is None or Filled(one.within) in filled
        for row in rows:
            block = starts[row] or (block if headed else str(row))
            if starts[row] and headed:
                latest.pop(block, None)
            cells[row] = latest[block] = cells[row] or latest.get(block, "")
        columns[one.column] = replace(grid.at(one.column), cells=cells)
    return replace(grid, columns=[columns.get(column.letter, column) for column in grid.columns])


def data_rows(grid: Grid, set_aside: Collection[SetAside]) -> list[int]:
    aside = {one.row - 1 for one in set_aside}
    return [row for row, index in enumerate(grid.rows) if index not in aside]
