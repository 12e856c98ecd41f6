"""Find the header of a sheet, and cut what is under it into columns."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from hetflow.ingest.numbers import normalise, readings
from hetflow.ingest.sheet.asking import NotData, quoted
from hetflow.ingest.sheet.words import Parts, parts, words
from hetflow.ingest.table import Table
from hetflow.model import Refusal

HEADER_SEARCH = 60
MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nr",
    "n.r.",
    "nan",
    "none",
    "null",
    "-",
    "--",
    "–",
    "—",
    "/",
    "*",
    ".",
    "?",
}
_PAIR = re.compile(r"(.+?) ?(?:[(\[](.+)[)\]]|(?:±|\+/-|\+-|\+/−) ?(.+))")
_NAMED = re.compile(r"(?i)^(?:sd|se|95 ?% ?ci|iqr|range)[ :=]*")
_BETWEEN = (r" to ", r" ?; ?", r", ", r" ?~ ?", r"(?<=\d) ?- ?", r",")
_LIMITS = {"ci": ("ci_low", "ci_high"), "iqr": ("q1", "q3"), "range": ("min", "max")}


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    letter: str
    cells: list[str]
    parts: Parts
    split: bool = False
    """Whether this is one of the numbers in cells such as "12.3 (4.5)"."""
    assumed: bool = False
    """Whether the name does not say what that number is."""

    @property
    def statistic(self) -> str | None:
        return self.parts.statistics[0] if self.parts.statistics else None

    @cached_property
    def numeric(self) -> bool:
        filled = [cell for cell in self.cells if not is_missing(cell)][:300]
        return bool(filled) and sum(bool(readings(cell)) for cell in filled) >= 0.3 * len(filled)

    def meaning(self, **changes: object) -> "Column":
        return replace(self, parts=replace(self.parts, **changes))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Grid:
    table: Table
    header: int
    rows: list[int]
    """The table's index of each row under the header that is not empty."""
    columns: list[Column]

    def find(self, name: str, key: str) -> Column:
        """The column with this name, or else this letter."""
        for test in (
            lambda c: c.name == name,
            lambda c: words(c.name) == words(name) != [],
            lambda c: c.letter == name,
        ):
            found = [column for column in self.columns if test(column)]
            if len(found) > 1:
                letters = " or ".join(column.letter for column in found)
                raise Refusal(f'several columns are called "{name}". For {key}, give the letter: {letters}.')
            if found:
                return found[0]
        names = quoted((column.name for column in self.columns if column.name), 60)
        raise NotData(f'{key} names the column "{name}", which is not there. The columns are {names}.')

    def reference(self, column: Column) -> str:
        """How the user can name this column."""
        return column.name if sum(c.name == column.name for c in self.columns) == 1 else column.letter


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING or cell.startswith("#")


def read_grid(table: Table, named: set[str]) -> Grid:
    """`named` holds the column names that the user's options mention."""

    def score(names: list[str]) -> float:
        known = sum(
            name in named or bool(parts(name).statistics) for name in names if name and not readings(name)
        )
        return known + sum(map(bool, names)) / 1000 - sum(bool(readings(name)) for name in names if name) / 2

    top = table.rows[:HEADER_SEARCH]
    if not any(map(any, top)):
        raise NotData("it is empty. Put the table of studies in it, with a header row.")
    at = max((i for i, row in enumerate(top) if any(row)), key=lambda i: score(top[i]))
    names = top[at]
    below = table.rows[at + 1] if at + 1 < len(table.rows) else []
    if sum(bool(parts(cell).statistics) for cell in below if len(cell) < 25) > 1 and not any(
        map(_has_number, below)
    ):
        names, at = _joined(names, below), at + 1
    elif at and _heads(top[at - 1], names):
        names = _joined(top[at - 1], names)
    rows = [i for i in range(at + 1, len(table.rows)) if any(table.rows[i])]
    columns = [
        Column(name, _letter(j), [table.rows[i][j] for i in rows], parts(name))
        for j, name in enumerate(names)
    ]
    return Grid(table, at, rows, columns)


def _has_number(cell: str) -> bool:
    return bool(readings(cell) or readings(_pieces(cell)[0]))


def _heads(upper: list[str], lower: list[str]) -> bool:
    """Whether the row above is part of the header, and no title: only then does it tell columns apart."""
    if sum(map(bool, upper)) < 2:
        return False
    measured = [parts(name) for name in lower if parts(name).statistics]
    repeats = len(set(measured)) < len(measured)
    return repeats or (any(parts(name).arm for name in upper) and not any(part.arm for part in measured))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Each upper name covers the columns up to the next, as merged cells do."""
    names, cover = [], ""
    for above, below in zip(upper, lower, strict=True):
        cover = above or cover
        own = parts(below)
        if above == below or not below:
            names.append(above)
            cover = ""
        else:
            names.append(f"{cover} {below}".strip() if own.statistics or own.arm or own.time else below)
    return names


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _pieces(cell: str) -> tuple[str, str]:
    """ "12.3 (4.5)" and "12.3 ± 4.5" in two; any other cell whole."""
    match = _PAIR.fullmatch(normalise(cell)) if len(cell) < 80 and not readings(cell) else None
    if match and readings(match[1]):
        return match[1], _NAMED.sub("", (match[2] or match[3]).strip())
    return cell, ""


def _limits(cell: str) -> tuple[str, str]:
    text = normalise(cell).strip("()[] ")
    for separator in () if readings(text) else _BETWEEN:
        pieces = re.split(separator, text)
        if len(pieces) == 2 and all(readings(piece.strip()) for piece in pieces):
            return pieces[0].strip(), pieces[1].strip()
    return cell, cell


def single_numbers(column: Column) -> list[Column]:
    """The column as columns of one number a cell, each with one statistic."""
    statistics = column.parts.statistics

    def piece(statistic: str, cells: list[str], assumed: bool = False) -> Column:
        return replace(column.meaning(statistics=(statistic,)), cells=cells, split=True, assumed=assumed)

    def spread(statistic: str, cells: list[str], assumed: bool = False) -> list[Column]:
        if statistic not in _LIMITS:
            return [piece(statistic, cells, assumed)]
        pairs = [_limits(cell) for cell in cells]
        single = [bool(readings(cell.strip("()[] "))) for cell in cells]
        found = [
            piece(name, ["" if one else p[i] for p, one in zip(pairs, single, strict=True)])
            for i, name in enumerate(_LIMITS[statistic])
        ]
        return found + [piece("iqr", [c if one else "" for c, one in zip(cells, single, strict=True)])] * (
            statistic == "iqr"
        )

    if statistics in ((), ("events",), ("events", "total")) and (statistics or column.parts.arm):
        fractions = [
            re.fullmatch(r"([\d,. ]+?) ?/ ?([\d,. ]+?)(?: ?\(.*%\))?", cell) for cell in column.cells
        ]
        if any(fractions):
            events = [f[1] if f else cell for f, cell in zip(fractions, column.cells, strict=True)]
            return [piece("events", events), piece("total", [f[2] if f else "" for f in fractions])]
    if len(statistics) == 1 and statistics[0] in _LIMITS:
        return spread(statistics[0], column.cells)
    if statistics[:1] not in (("mean",), ("median",), ("effect",), ("events",)) and (
        statistics or not column.parts.arm
    ):
        return [column]
    pairs = [_pieces(cell) for cell in column.cells]
    first, second = [a for a, _ in pairs], [b for _, b in pairs]
    if not any(second) or (not statistics and any("%" in cell for cell in second)):
        return [column]
    if len(statistics) == 2:
        return [piece(statistics[0], first), *spread(statistics[1], second)]
    if statistics == ("events",):
        return [piece("events", first)]
    if statistics in ((), ("mean",)):
        # A range in the brackets means that the first number may be a median, so such a cell stays unread.
        first = [
            a if readings(b) or not b else cell for (a, b), cell in zip(pairs, column.cells, strict=True)
        ]
        return [piece("mean", first), piece("sd", second, assumed=True)]
    return [piece("effect", first), *spread("ci", second)] if statistics == ("effect",) else [column]
