"""Tell of rows that fail `filter` or `reverse_rows` only for a value which it has not met before."""

from collections.abc import Iterator
from typing import NamedTuple

from hetflow.ingest.sheet.apply.rows import as_text_value, data_rows, text_of, verdicts_on
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.follow.rows import listed_rows, rows_with_results
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.ignoring import is_named
from hetflow.model.notice import Change, Fix, Notice, phrase
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Condition


class _Words(NamedTuple):
    code: str
    text: str
    meeting: str
    failing: str


_WORDS = {
    "filter": _Words(
        "new-rows-filtered",
        "The filter leaves out {}, where {} is {}, which is new.",
        "keep such rows",
        "leave them out",
    ),
    "reverse_rows": _Words(
        "new-rows-unreversed",
        "Not reversed: {}, where {} is {}, which is new.",
        "reverse such rows",
        "leave them as they are",
    ),
}


def new_values(key: str, tracked: Tracked, sheet: Sheet, options: ReadOptions) -> Iterator[Notice]:
    """`key` is `filter` or `reverse_rows`. Studies that are reversed by name say nothing of a new one."""
    reading, grid, words = sheet.reading, sheet.grid, _WORDS[key]
    naming = {one.column for one in reading.labels if key != "filter" and one.role in ("study", "study_id")}
    verdicts = {one: verdicts_on(grid, one) for one in getattr(reading, key) if one.column not in naming}
    if not verdicts:
        return
    new: dict[tuple[Condition, str], list[int]] = {}
    for row in rows_with_results(
        sheet, data_rows(grid, reading.set_aside) if key == "filter" else sheet.rows
    ):
        failing = [
            (one, str(cell)) for one in verdicts if not verdicts[one][cell := grid.at(one.column).cells[row]]
        ]
        if failing and not any(_is_known(key, tracked, *failure) for failure in failing):
            new.setdefault(failing[0], []).append(row)
    for condition, met in verdicts.items():
        failed = {str(cell) for cell, passes in met.items() if not passes and (condition, cell) not in new}
        tracked.unmatched.setdefault((key, condition.column), set()).update(failed)
    for (condition, value), rows in new.items():
        column = grid.at(condition.column)
        text = phrase(
            words.text, listed_rows(sheet, rows), column.heading, f'"{value}"' if value else "empty"
        )
        fixes = tuple(_fixes(key, sheet, condition, value, options))
        yield Notice(words.code, text, fixes=fixes, subjects=(f"{column.name} {value}",) * len(rows))


def _is_known(key: str, tracked: Tracked, condition: Condition, value: str) -> bool:
    known = tracked.unmatched.get((key, condition.column))
    return known is None or is_named(value, [*known, *map(text_of, condition.values)])


def _fixes(key: str, sheet: Sheet, condition: Condition, value: str, options: ReadOptions) -> Iterator[Fix]:
    """Each repeats the condition's values, since `--set` takes the place of what the config says."""
    grid, item, words = sheet.grid, sheet.reading.item, _WORDS[key]
    path, named = (key, grid.reference(grid.at(condition.column))), as_text_value(value)
    is_own = any(table.name == item and getattr(table, key) for table in options.tables)
    for said, added, passes in ((words.meeting, named, True), (words.failing, f"not {named}", False)):
        values = (*condition.values, added)
        if verdicts_on(grid, Condition(condition.column, values))[value] == passes:
            changes = (Change(path, one) for one in values)
            yield Fix(said, tuple(change.for_table(item) if is_own else change for change in changes))
