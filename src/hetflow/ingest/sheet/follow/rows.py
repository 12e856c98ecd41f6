"""Check a table's rows: which are no studies, and which new ones the reading does not provide for."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import cast

from msgspec import structs

from hetflow.ingest.fields import stem
from hetflow.ingest.numbers import is_ambiguous, parse
from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.apply.analyses import measure_in
from hetflow.ingest.sheet.apply.labels import Roles, study_keys
from hetflow.ingest.sheet.apply.rows import data_rows
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.cells.pieces import cut
from hetflow.ingest.sheet.fields.blocks import styles_of
from hetflow.ingest.sheet.finding.rows import controls_against_themselves, rows_to_set_aside
from hetflow.ingest.sheet.follow.locating import Found
from hetflow.ingest.sheet.follow.pinning import centres_of
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.grid import Column, Grid, grid_of
from hetflow.ingest.sheet.header import has_number
from hetflow.ingest.sheet.ignoring import columns_named
from hetflow.ingest.sheet.names.label_names import is_name
from hetflow.ingest.sheet.names.topics import topic_of
from hetflow.ingest.table import Table
from hetflow.model.notice import Fix, Notice, Wording, phrase, quoted, series
from hetflow.model.options import ReadOptions
from hetflow.model.reading import (
    HELD_BACK,
    AnalysisReading,
    Block,
    ColumnRole,
    Reason,
    SetAside,
    SheetReading,
)
from hetflow.model.review import with_year

NAMED = 3


def with_rows_checked(tracked: Tracked, table: Table, options: ReadOptions) -> None:
    """Judge only the rows that are new. The others stay studies, or stay skipped."""
    found, reading = tracked.found, tracked.reading
    if found is None:
        return
    grid = grid_of(table, reading.header_rows, reading.names, reading.span)
    if found.is_unchanged:
        tracked.old_rows = set(grid.rows) - {
            one.row - 1 for one in reading.set_aside if one.reason in HELD_BACK
        }
        if not found.recipe.seen.columns:
            tracked.change(
                set_aside=tuple(dict.fromkeys((*_guessed_aside(reading, grid), *reading.set_aside)))
            )
        tracked.change(
            set_aside=tuple(one for one in tracked.reading.set_aside if one.reason not in HELD_BACK)
        )
    else:
        tracked.change(set_aside=tuple(_set_aside(tracked, found, grid)))
        tracked.change(blocks=tuple(_with_styles(block, grid, options) for block in reading.blocks))


def _guessed_aside(reading: SheetReading, grid: Grid) -> tuple[SetAside, ...]:
    roles = Roles({})
    for label in reading.labels:
        roles.columns.setdefault(label.role, []).append(grid.at(label.column))
    measured = [_column_for(one, grid) for block in reading.blocks for one in block.numbers]
    aside, _ = rows_to_set_aside(grid, roles, measured)
    return aside + controls_against_themselves(grid, reading.blocks, data_rows(grid, aside))


def _column_for(role: ColumnRole, grid: Grid) -> Column:
    column = grid.at(role.column).meaning(statistics=(stem(role.role),))
    return replace(column, cells=cut(column.cells, role.piece), piece=role.piece)


def _set_aside(tracked: Tracked, found: Found, grid: Grid) -> Iterator[SetAside]:
    reasons: dict[tuple[str, str], list[str]] = {}
    for mark, reason in found.marks_seen:
        reasons.setdefault(mark, []).append(reason)
    studies = {label for (label, _), reason in found.marks_seen if not reason}
    studies.discard(found.mark([""] * len(grid.columns))[0])
    by_text = {
        one.text: one.reason for one in found.recipe.skip if one.reason in ("total", "chosen") and one.text
    }
    by_hand = {one.row - 1: one.text for one in found.recipe.skip if one.reason == "chosen"}
    guessed = {one.row - 1: one.reason for one in _guessed_aside(tracked.reading, grid)}
    sampled = {row for _, row in found.aligned}
    marks = {index: found.mark(grid.table.rows[index]) for index in grid.rows}
    # Of a row and its new copy, nothing tells which is the old one.
    copied = {
        mark for mark, times in Counter(marks.values()).items() if 0 < len(reasons.get(mark, ())) < times
    }
    for index, mark in marks.items():
        text = first_text(grid.table.rows[index])
        if (mark in reasons or index in sampled) and mark not in copied:
            tracked.old_rows.add(index)
        if by_hand.get(index) == text:
            _next_reason(reasons.get(mark, [""]), "chosen")
            yield SetAside(index + 1, "chosen")
        elif mark in reasons:
            reason = _next_reason(reasons[mark], guessed.get(index, ""))
            yield from [SetAside(index + 1, cast(Reason, reason))] if reason else []
        elif text in by_text and mark[0] not in studies:
            yield SetAside(index + 1, by_text[text])
        elif index in guessed and (mark[0] not in studies or guessed[index] in ("header", "control")):
            yield SetAside(index + 1, guessed[index])


def _next_reason(reasons: list[str], likely: str) -> str:
    """Take one of the reasons of the rows that had the same name and numbers. The last serves any further copies."""
    reason = likely if likely in reasons and (likely or "chosen" not in reasons) else reasons[0]
    if len(reasons) > 1:
        reasons.remove(reason)
    return reason


def first_text(row: Sequence[str]) -> str:
    return str(next(filter(None, row), ""))[:60]


def _with_styles(block: Block, grid: Grid, options: ReadOptions) -> Block:
    """Take the decimal marks that the cells now show, unless a cell that could be read before would change by that."""
    columns = {one: _column_for(one, grid) for one in block.numbers + block.spare}
    shown = styles_of(grid, [(one.role, column) for one, column in columns.items()], options.decimal)
    marks = {mark for style in shown.values() for mark in style.marks}

    def styled(one: ColumnRole) -> ColumnRole:
        old, new = one.style, shown[columns[one]]
        saved_otherwise = bool(old.marks and marks) and marks.isdisjoint(old.marks)
        cells = (cell for cell in set(columns[one].cells) if not is_ambiguous(cell, old))
        if (
            old == new
            or saved_otherwise
            or all(not is_ambiguous(c, new) and parse(c, old) == parse(c, new) for c in cells)
        ):
            return structs.replace(one, style=new)
        return one

    return structs.replace(
        block, numbers=tuple(map(styled, block.numbers)), spare=tuple(map(styled, block.spare))
    )


def rows_with_results(sheet: Sheet, rows: Iterable[int]) -> list[int]:
    columns = [sheet.grid.at(letter).cells for block in sheet.reading.blocks for letter in centres_of(block)]
    return [row for row in rows if any(has_number(cells[row]) for cells in columns)]


def listed_rows(sheet: Sheet, rows: Sequence[int]) -> Wording:
    named = []
    for row in rows[:NAMED]:
        label = with_year(sheet.roles.text("study", row), year_of(sheet.roles.text("year", row)))
        named.append(
            phrase("{} ({})", sheet.grid.place(row), label) if label else phrase("{}", sheet.grid.place(row))
        )
    return phrase("{}{}", series(named), f" and {len(rows) - NAMED:,} more" if len(rows) > NAMED else "")


def other_outcomes(tracked: Tracked, sheet: Sheet, options: ReadOptions) -> Iterator[Notice]:
    """Keep new rows out of the old analyses, where a column that the reading does not use says that they differ.

    Under a column that is plainly one of outcomes they get analyses of their own. Otherwise they wait for an answer.
    """
    reading, grid = sheet.reading, sheet.grid
    rows = rows_with_results(sheet, sheet.rows)
    old = [row for row in rows if grid.rows[row] in tracked.old_rows]
    if "analysis" in options.columns or not 0 < len(old) < len(rows):
        return
    used = {one.column for one in reading.roles} | {
        one.column for one in reading.filter + reading.reverse_rows
    }
    used |= columns_named(reading.names, options.ignore)
    for column in (column for column in grid.columns if column.letter not in used):
        before = {column.cells[row].casefold() for row in old}
        if column.letter in tracked.known and len(before - {""}) > 1:
            continue
        if not (apart := _set_apart(sheet, column, rows, set(old), before)):
            continue
        if (
            not _names_measures(sheet, column)
            and len(before) == 1
            and any(is_name(role, column.name) for role in ("outcome", "analysis"))
        ):
            _split_by(tracked, column, str(column.cells[old[0]]))
            return
        tracked.hold_back((grid.rows[row] for row in apart), "waiting")
        tracked.waiting |= {column.letter} - tracked.known
        values = dict.fromkeys(filter(None, (column.cells[row] for row in apart)))
        text = phrase(
            "Not analysed yet: {}. There {} holds {}, unlike in the older rows, which may mean another outcome.",
            listed_rows(sheet, apart),
            column.heading,
            quoted(values, 4),
        )
        splitting = (*map(grid.reference, sheet.roles.columns.get("analysis", ())), grid.reference(column))
        fixes = (
            Fix.setting("give each its own analysis", "columns.measure", grid.reference(column))
            if _names_measures(sheet, column)
            else Fix.setting("give each its own analysis", "columns.analysis", *splitting),
            Fix.setting(
                "pool them with the rest", "ignore", *options.ignore, column.name or f"column {column.letter}"
            ),
        )
        yield Notice(
            "new-rows-waiting",
            text,
            fixes=fixes,
            subjects=tuple(f"{column.name} {value}" for value in values),
        )
        return


def _set_apart(
    sheet: Sheet, column: Column, rows: Sequence[int], old: set[int], before: set[str]
) -> list[int]:
    """The new rows with a value that no old row has. But for an outcome's name, that counts only in an old study."""
    if before.issuperset(column.cells[row].casefold() for row in rows if column.cells[row]):
        return []
    topic = "outcome" if _names_measures(sheet, column) else topic_of(column)
    if topic not in ("outcome", "time", "instrument", "unknown") or (
        column.numeric and topic not in ("outcome", "time")
    ):
        return []
    keys = study_keys(sheet.roles, rows)
    studied = {keys[row] for row in old}
    apart: list[int] = []
    for at, row in enumerate(rows):
        cell = column.cells[row]
        carried_on = (
            not cell and apart[-1:] == list(rows[at - 1 : at]) and bool(apart) and keys[row] in studied
        )
        if row not in old and (carried_on or (cell and cell.casefold() not in before)):
            apart.append(row)
    return apart if topic == "outcome" or any(keys[row] in studied for row in apart) else []


def _names_measures(sheet: Sheet, column: Column) -> bool:
    """Whether its cells say what kind of effect each row gives, as "OR" and "MD" do."""
    cells = set(column.cells) - {""}
    return "measure" not in sheet.roles.columns and len(cells) < 10 and all(map(measure_in, cells))


def _split_by(tracked: Tracked, column: Column, old_value: str) -> None:
    """The old analyses keep their rows and their names."""

    def narrowed(listed: AnalysisReading) -> AnalysisReading:
        return structs.replace(listed, where=": ".join(filter(None, (listed.where, old_value))))

    reading = tracked.reading
    blocks = (
        structs.replace(block, analyses=tuple(map(narrowed, block.analyses))) for block in reading.blocks
    )
    label = ColumnRole("analysis", column.letter, "new rows have other values there")
    tracked.change(labels=(*reading.labels, label), blocks=tuple(blocks))
    tracked.known.add(column.letter)
