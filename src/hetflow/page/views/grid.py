"""Some rows of a sheet, with each column's role and the reason why a row is set aside."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from hetflow.analysis.effects.prepared import PreparedReview
from hetflow.ingest.sheet.apply.labels import study_keys
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.table import Exact
from hetflow.model import Review, Study
from hetflow.model.notice import phrase
from hetflow.model.reading import SheetReading
from hetflow.page.sheet.rows import rows_meeting
from hetflow.page.sheet.tab import Mark, Tab, as_tables, letter_in
from hetflow.page.views.words import LABELS, arm_of, for_the_page
from hetflow.page.work import Focus
from hetflow.report.text import plain

CELLS, FEWEST_ROWS, MOST_ROWS = 3000, 25, 125
"""On one page of the grid."""
LONGEST_CELL = 120
FEW_SPARE = 5
"""With more columns that are not used, these are hidden at first."""
_OUTSIDE = ("aside", "Outside the table")
_ASIDE = {
    "header": "The header again",
    "total": "A total",
    "note": "A note",
    "control": "A control against itself",
    "chosen": "Skipped by the saved reading",
    "waiting": "Waits for your answer",
    "ignored": "Left out by you",
}


class Head(NamedTuple):
    at: int
    letter: str
    name: str
    marks: list[Mark]
    kind: str
    """For its colour."""
    notes: list[str]


class Line(NamedTuple):
    number: int
    cells: list[str]
    kind: str
    reason: str
    lit: bool


class GridView(NamedTuple):
    heads: list[Head]
    lines: list[Line]
    lit: frozenset[int]
    """The columns that are lit, in the lines that are."""
    size: int
    """How many rows a page has."""
    total: int
    spare: int
    """How many columns can be hidden."""


def grid_view(tab: Tab, prepared: PreparedReview | None, focus: Focus) -> GridView:
    rows, every = tab.table.rows, list(_heads(tab))
    spot = focus.spot if focus.spot and focus.spot.table == tab.index else None
    lit = frozenset(spot.columns or tab.marks or range(len(every))) if spot else frozenset()
    in_use = [head for head in every if head.marks or head.notes or head.at in lit]
    spare = len(every) - len(in_use) if tab.read and len(every) - len(in_use) > FEW_SPARE else 0
    heads = in_use if spare and not focus.all_columns else every
    total = next((len(rows) - i for i, row in enumerate(reversed(rows)) if any(row)), 0)
    size = max(FEWEST_ROWS, min(MOST_ROWS, CELLS // max(1, len(heads))))
    start = max(0, min(focus.first_row, total - 1)) // size * size
    numbers = range(start + 1, min(start + size, total) + 1)
    states = _states(tab, numbers) | _unusable(tab, numbers, prepared)
    wanted = _with_controls(tab, spot.rows) if spot and spot.rows else numbers
    lines = [
        Line(
            n,
            [_shown(rows[n - 1][head.at]) for head in heads],
            *states.get(n, ("", "")),
            n in wanted and bool(lit),
        )
        for n in numbers
    ]
    return GridView(heads, lines, lit, size, total, spare)


def _shown(cell: str) -> str:
    """A workbook stores 0.3 as 0.30000000000000004."""
    if isinstance(cell, Exact) and len(cell) > 12:
        try:
            return f"{float(cell):.8g}"
        except ValueError:
            pass
    return cell if len(cell) <= LONGEST_CELL else f"{cell[:LONGEST_CELL]}…"


def _heads(tab: Tab) -> Iterator[Head]:
    parts = list(filter(tab.holds, as_tables(tab.options)))
    said = {
        words: {letter_in(tab.grid, name) for part in parts for name in getattr(part, key)}
        for key, words in (("filter", "Filtered"), ("reverse_rows", "Reverses rows"))
    }
    study = min((at for at in tab.marks if any(mark.role == "study" for mark in tab.marks[at])), default=None)
    for at, column in enumerate(tab.grid.columns):
        marks = tab.marks.get(at, [])
        kinds = {"label" if mark.role in LABELS else arm_of(mark.role).strip("_") or "one" for mark in marks}
        kind = kinds.pop() if len(kinds) == 1 else "one" * bool(kinds)
        notes = [words for words, letters in said.items() if column.letter in letters]
        yield Head(at, column.letter, column.name, marks, kind + " pinned" * (at == study), notes)


def _states(tab: Tab, numbers: range) -> dict[int, tuple[str, str]]:
    """A row that any of the sheet's tables uses is in use."""
    if not tab.read:
        return dict.fromkeys(tab.grid.header_rows, ("names", "Header"))
    each = [_states_under(tab, sheet, numbers) for sheet in tab.read]

    def rank(state: tuple[str, str]) -> tuple[bool, bool, bool]:
        return state == _OUTSIDE, state[0] == "aside", bool(state[0])

    filled = (n for n in numbers if any(tab.table.rows[n - 1]))
    return {n: min((one.get(n, ("", "")) for one in each), key=rank) for n in filled}


def _states_under(tab: Tab, sheet: SheetReading, numbers: range) -> dict[int, tuple[str, str]]:
    first, last = sheet.span or (1, len(tab.table.rows))
    found = {n: _OUTSIDE for n in numbers if not max(first, sheet.header_rows[0]) <= n <= last}
    if sheet.filter or sheet.reverse_rows:
        read = Sheet(tab.table, sheet)
        found |= {read.grid.rows[row] + 1: ("reversed", "Reversed") for row in read.reversed_rows}
        for condition in reversed(sheet.filter):
            column = read.grid.at(condition.column)
            kept, why = (
                rows_meeting(read.grid, column, condition.values),
                f"Filtered out by {column.name or column.letter}",
            )
            found |= {
                index + 1: ("aside", why) for row, index in enumerate(read.grid.rows) if row not in kept
            }
    found |= {one.row: ("aside", _ASIDE[one.reason]) for one in sheet.set_aside}
    return found | dict.fromkeys(sheet.header_rows, ("names", "Header"))


def _unusable(tab: Tab, numbers: range, prepared: PreparedReview | None) -> dict[int, tuple[str, str]]:
    """A row is greyed only if no analysis can use it."""
    places, analyses = {tab.table.place(n - 1): n for n in numbers}, prepared.analyses if prepared else ()
    used = Counter(
        part.place for one in analyses for row in one.rows for part in row.study.parts or (row.study,)
    )
    found = {}
    for analysis in reversed(analyses):
        for one in analysis.excluded:
            for place in places.keys() & {part.place for part in one.study.parts or (one.study,)}:
                where = f" in {analysis.source.name}" if used[place] else ""
                reason = plain(for_the_page(phrase("not used{}: {}", where, one.reason)))
                found[places[place]] = ("partly" if used[place] else "aside", reason)
    return found


def study_at(tab: Tab, review: Review | None, number: int) -> Study | None:
    places = {tab.table.place(n - 1) for n in _with_controls(tab, (number,))}
    return next(
        (
            study
            for one in (review.analyses if review else ())
            for study in one.studies
            if study.place in places
        ),
        None,
    )


def _with_controls(tab: Tab, numbers: tuple[int, ...]) -> set[int]:
    """Where a row is an arm, its study is also in the row of the control."""
    found = set(numbers)
    for reading in tab.read:
        if any(one.role == "arm" for one in reading.labels):
            sheet = Sheet(tab.table, reading)
            keys = {sheet.grid.rows[row] + 1: key for row, key in study_keys(sheet.roles, sheet.rows).items()}
            wanted = {keys[n] for n in numbers if n in keys}
            found |= {n for n, key in keys.items() if key in wanted}
    return found
