"""What the dialog of one column offers: its role, and the rows that its values choose."""

import re
from collections.abc import Collection
from typing import NamedTuple

from hetflow.ingest.sheet.grid import Column
from hetflow.page.sheet.columns import column_at
from hetflow.page.sheet.rows import conditions_on, rows_meeting, values_in
from hetflow.page.sheet.tab import Mark, Tab, as_tables

MOST_VALUES = 500
FEW_NUMBERS = 15
"""A column with more different numbers is filtered by limits."""


class Value(NamedTuple):
    text: str
    rows: int
    kept: bool
    reversed: bool
    control: bool


class ColumnView(NamedTuple):
    at: int
    column: Column
    marks: list[Mark]
    sample: list[str]
    values: list[Value]
    """Empty where there are too many to tick."""
    limits: tuple[str, str] | None
    filter: tuple[str, ...]
    outcome: str
    """The one that a click is for at first. Empty for all."""


def column_view(tab: Tab, at: int, last_outcome: str) -> ColumnView:
    column, marks = column_at(tab.grid, at), tab.marks.get(at, [])
    values, wanted, turned = (
        values_in(tab, at),
        conditions_on(tab, at, "filter"),
        conditions_on(tab, at, "reverse_rows"),
    )
    kept = rows_meeting(tab.grid, column, wanted)
    reversed_rows = rows_meeting(tab.grid, column, turned) if turned else set()
    named = [one.control for one in tab.read] or [
        part.control for part in as_tables(tab.options) if tab.holds(part)
    ]
    control = {name.casefold() for names in named for name in names}
    ticks = [
        Value(text, len(rows), rows[0] in kept, rows[0] in reversed_rows, text.casefold() in control)
        for text, rows in values.items()
    ]
    ranged = column.numeric and len(values) > FEW_NUMBERS
    limits = (_limit(wanted, ">="), _limit(wanted, "not >") or _limit(wanted, "<=")) if ranged else None
    return ColumnView(
        at,
        column,
        marks,
        [text[:30] for text in values if text][:5],
        ticks if len(ticks) <= MOST_VALUES else [],
        limits,
        wanted,
        _outcome(tab, marks, last_outcome, numeric=_has_numbers(values)),
    )


def _has_numbers(values: Collection[str]) -> bool:
    """Such as 12/90 too."""
    return sum(bool(re.match(r"[-−<>.,]?\d", text)) for text in values) > len(values) / 3


def _limit(values: tuple[str, ...], sign: str) -> str:
    return next((value.removeprefix(sign) for value in values if value.startswith(sign)), "")


def _outcome(tab: Tab, marks: list[Mark], last: str, *, numeric: bool) -> str:
    """Labels are for all outcomes, and numbers for one."""
    outcomes, holders = tab.outcomes, {mark.outcome for mark in marks}
    roles = {frozenset(mark.role for mark in marks if mark.outcome == one) for one in holders}
    if len(roles) > 1:  # It is not the same thing to each.
        holders = {last if last in holders else marks[0].outcome}
    # Only an outcome that still lacks columns may borrow another's, such as its sample sizes.
    if holders and tab.read and last not in holders:
        last = ""
    if not outcomes or "" in holders or not (holders or numeric):
        return ""
    if len(holders) > 1 and last not in outcomes:
        return ""
    return last if last in outcomes else next((name for name in outcomes if name in holders), outcomes[0])
