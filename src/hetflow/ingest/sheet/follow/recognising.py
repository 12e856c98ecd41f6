"""Know a table's rows and columns again by what they held, whatever they are now called and wherever they stand."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import chain, islice

from hetflow.ingest.codes import EMPTY, cell_code, code_of
from hetflow.ingest.fields import stem
from hetflow.ingest.sheet.apply.rows import data_rows, text_of
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.header import has_number
from hetflow.ingest.sheet.names.words import words
from hetflow.ingest.table import Table, index_of
from hetflow.model.reading import HELD_BACK, ColumnRole
from hetflow.model.recipe import TableSeen

SHARE = 0.6
"""Of a row's cells, or a column's, that must be as they were."""
SAMPLE = 12
MOST_SAMPLED = 80
_TRIED = 400
"""The most rows that one row of the sample is compared with."""

Aligned = list[tuple[list[str], int]]
"""Rows of the sample, as codes, each with the index of the row that it now is."""


class Cells:
    """One sheet's cells as codes."""

    def __init__(self, table: Table) -> None:
        self.table = table

    @cached_property
    def code(self) -> str:
        return code_of("\n".join("\t".join(row) for row in self.table.rows))

    @cached_property
    def rows(self) -> list[list[str]]:
        return [list(map(cell_code, row)) for row in self.table.rows]

    @cached_property
    def _holding(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for index, row in enumerate(self.rows):
            for code in set(row):
                found.setdefault(code, []).append(index)
        return found

    def matches(self, seen: TableSeen) -> list[tuple[list[str], list[int]]]:
        """Each row of the sample that is here, with the rows that are most like it."""
        found = []
        for sampled in map(str.split, seen.sample):
            if rows := self._most_like(sampled, seen):
                found.append((sampled, rows))
        return found

    def _most_like(self, sampled: list[str], seen: TableSeen) -> list[int]:
        """Labels and sizes recur from one outcome to the next, so most results of some outcome must be there too."""
        labels = _codes_at(sampled, seen.labels)
        outcomes = [
            (_codes_at(sampled, results), labels + _codes_at(sampled, numbers))
            for results, numbers in zip(seen.results, seen.outcomes, strict=False)
        ]
        holders = sorted((self._holding.get(code, []) for own, _ in outcomes for code in own), key=len)
        whole, scores = Counter(code for code in sampled if code != EMPTY), {}
        for index in islice(dict.fromkeys(chain(*(rows[:_TRIED] for rows in holders))), _TRIED):
            row = Counter(self.rows[index])
            if any(
                results and _is_within(results, row) and _is_within(every, row) for results, every in outcomes
            ):
                scores[index] = (whole & row).total()
        best = max(scores.values(), default=0)
        return sorted(index for index, score in scores.items() if score == best)


def _codes_at(codes: Sequence[str], letters: str) -> Counter[str]:
    return Counter(code for at in positions(letters) if at < len(codes) and (code := codes[at]) != EMPTY)


def _is_within(codes: Counter[str], row: Counter[str]) -> bool:
    return (codes & row).total() >= SHARE * codes.total()


def positions(letters: str) -> list[int]:
    return list(map(index_of, letters.split()))


def row_mark(
    row: Sequence[str], labels: Iterable[int | None], numbers: Iterable[int | None]
) -> tuple[str, str]:
    """The codes of a row's name and of its numbers. None stands for a column that is gone."""
    name, values = (
        "|".join("" if at is None else cell_code(row[at]) for at in own) for own in (labels, numbers)
    )
    return code_of(name)[:6], code_of(values)[:6]


def table_seen(sheet: Sheet, cells: Cells, formerly: dict[str, str]) -> TableSeen:
    """Note what the table now holds. Rows that wait for an answer are left out, so that they stay new."""
    reading, table = sheet.reading, sheet.grid.table
    labels = " ".join(one.column for one in reading.labels if one.role in ("study", "year"))
    outcomes = tuple(_letters(block.numbers) for block in reading.blocks)
    results = tuple(
        _letters(one for one in block.numbers if stem(one.role) != "n") for block in reading.blocks
    )
    reasons = {one.row - 1: one.reason for one in reading.set_aside}
    named, numbered = positions(labels), positions(" ".join(outcomes))
    marks = []
    for index in sheet.grid.rows:
        if (reason := reasons.get(index, "")) not in HELD_BACK:
            marks.append(":".join(filter(None, (*row_mark(table.rows[index], named, numbered), reason))))
    sample = (
        " ".join(map(cell_code, table.rows[index])) for index in _sampled(sheet, positions(" ".join(results)))
    )
    arms = {
        cell_code(column.cells[row].casefold())
        for column in sheet.roles.columns.get("arm", ())
        for row in data_rows(sheet.grid, reading.set_aside)
    }
    noted = (" ".join(marks), tuple(sample), formerly, " ".join(sorted(arms)))
    return TableSeen(reading.names, labels, outcomes, results, cells.code, *noted)


def _letters(roles: Iterable[ColumnRole]) -> str:
    return " ".join(dict.fromkeys(one.column for one in roles))


def _sampled(sheet: Sheet, results: Sequence[int]) -> list[int]:
    """Rows from all over the table, among them some for each column and for each value that a setting names."""
    reading, grid = sheet.reading, sheet.grid
    rows = [
        row
        for row in data_rows(grid, reading.set_aside)
        if any(has_number(grid.columns[at].cells[row]) for at in results)
    ]
    chosen = dict.fromkeys(rows[:: max(1, len(rows) // SAMPLE)])
    named = [
        (one.column, text_of(value)) for one in reading.filter + reading.reverse_rows for value in one.values
    ]
    named += [(one.column, name) for one in reading.labels if one.role == "arm" for name in reading.control]
    for letter, value in named:
        cells = grid.at(letter).cells
        chosen |= dict.fromkeys(islice((row for row in rows if cells[row].casefold() == value.casefold()), 2))
    used = {one.column for one in reading.roles}
    for column in sorted(grid.columns, key=lambda column: column.letter not in used):
        if len(chosen) < MOST_SAMPLED and sum(bool(column.cells[row]) for row in chosen) < 2:
            chosen |= dict.fromkeys(islice((row for row in rows if column.cells[row]), 2))
    return [grid.rows[row] for row in sorted(chosen)]


class ColumnMatch:
    """Where each of a table's columns now is: by its name, and where that fails, by its cells."""

    def __init__(self, seen: TableSeen, names: Sequence[str], cells: Cells, aligned: Aligned) -> None:
        self._old, self._new = seen.columns, names
        self._pairs = [(sampled, cells.rows[index]) for sampled, index in aligned]
        self.moved: dict[int, int] = {}
        """The present position, by the old one."""
        self._by_name()
        self._by_cells(results := positions(" ".join(seen.results)))
        self._release_borrowed_sizes([positions(letters) for letters in seen.outcomes], results)
        self._by_likeness()

    def displaced(self, old: int) -> int | None:
        """The column with a new name that now holds this one's cells, while its own name stands over others."""
        if old not in self.moved or self._filled(old) < 2 or self._agreement(old, self.moved[old]) >= 0.5:
            return None
        free = (
            at
            for at in range(len(self._new))
            if at not in self.moved.values() and self._new[at] not in self._old
        )
        return next((at for at in free if self._agreement(old, at) >= 0.8), None)

    def _filled(self, old: int) -> int:
        return sum(sampled[old] != EMPTY for sampled, _ in self._pairs)

    def _agreement(self, old: int, new: int) -> float:
        same = sum(sampled[old] == row[new] != EMPTY for sampled, row in self._pairs)
        return same / max(self._filled(old), 1)

    def _by_name(self) -> None:
        before, now = Counter(self._old), Counter(self._new)
        for old, name in enumerate(self._old):
            if name and before[name] == now[name] == 1:
                self.moved[old] = self._new.index(name)

    def _by_cells(self, results: Collection[int]) -> None:
        """Plain cases go first. Sizes, which several columns may share, then keep to their neighbours."""
        free = [at for at in range(len(self._new)) if at not in self.moved.values()]
        shares = {
            old: {at: share for at in free if (share := self._agreement(old, at)) >= SHARE}
            for old in sorted(range(len(self._old)), key=lambda at: at not in results)
            if old not in self.moved and self._filled(old)
        }
        exact = {old: [at for at, share in own.items() if share == 1] for old, own in shares.items()}
        claims = Counter(at for own in exact.values() for at in own)
        self.moved |= {old: own[0] for old, own in exact.items() if len(own) == 1 and claims[own[0]] == 1}
        for beside_only in (True, False):
            for old in (old for old in shares if old not in self.moved):
                taken, expected = set(self.moved.values()), self._expected(old, results)
                ranks = {
                    at: (share, self._new[at] == self._old[old], -abs(at - expected))
                    for at, share in shares[old].items()
                    if at not in taken and (at == expected or not beside_only)
                }
                if ranks:
                    self.moved[old] = max(ranks, key=ranks.__getitem__)

    def _release_borrowed_sizes(self, outcomes: Sequence[Sequence[int]], results: Collection[int]) -> None:
        """A size that is gone must not pass to a new outcome's column, which may well have the same numbers."""
        taken = set(self.moved.values())
        for old in {at for own in outcomes for at in own if at in self.moved and at not in results}:
            at = self.moved[old]
            fellows = {self.moved.get(other) for own in outcomes if old in own for other in own}
            strangers = [
                near
                for near in range(max(at - 2, 0), min(at + 3, len(self._new)))
                if near not in taken and self._new[near] not in self._old
            ]
            if (
                self._new[at] != self._old[old]
                and len(strangers) > 1
                and fellows.isdisjoint((at - 1, at + 1))
            ):
                del self.moved[old]

    def _expected(self, old: int, results: Collection[int]) -> int:
        """Where the column would be if it had moved with its nearest neighbour. A size stands before its results."""
        near = min(self.moved, key=lambda at: (abs(at - old), at not in results, at < old), default=None)
        return old if near is None else self.moved[near] + old - near

    def _by_likeness(self) -> None:
        """What is left goes by its place under an unchanged header, or by a name that differs only in its spelling."""
        unchanged = tuple(self._old) == tuple(self._new)
        for old, name in enumerate(self._old):
            free = (
                [at for at in range(len(self._new)) if at not in self.moved.values()]
                if old not in self.moved
                else []
            )
            alike = [at for at in free if words(self._new[at]) == words(name) != []]
            if unchanged and old in free:
                self.moved[old] = old
            elif len(alike) == 1 and (self._old.count(name) == 1 or not self._filled(old)):
                self.moved[old] = alike[0]
