"""Clicks that choose rows, as settings: the header, the table's ends, filters, reversed rows and the control arm."""

from collections.abc import Collection

from msgspec import structs

from hetflow.ingest.numbers import plain_number, readings
from hetflow.ingest.sheet.apply.rows import as_text_value, matching_rows
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.model import Refusal
from hetflow.model.options import ReadOptions, TableOptions
from hetflow.model.reading import Condition
from hetflow.page.sheet.columns import column_at
from hetflow.page.sheet.tab import Tab, as_tables, letter_in
from hetflow.page.sheet.titles import found_again, is_fixed


def values_in(tab: Tab, at: int) -> dict[str, list[int]]:
    """Each value as it is first spelt, with its rows in the grid. Spellings that a filter takes for one are one."""
    spellings: dict[object, str] = {}
    found: dict[str, list[int]] = {}
    for row, cell in enumerate(column_at(tab.grid, at).cells):
        if row in tab.body:
            key = cell.casefold() if (number := plain_number(cell)) is None else number
            found.setdefault(spellings.setdefault(key, cell), []).append(row)
    return found


def conditions_on(tab: Tab, at: int, key: str) -> tuple[str, ...]:
    """What `filter` or `reverse_rows` says of the column."""
    letter, parts = column_at(tab.grid, at).letter, filter(tab.holds, as_tables(tab.options))
    found = (
        values
        for part in parts
        for name, values in getattr(part, key).items()
        if letter_in(tab.grid, name) == letter
    )
    return next(found, ())


def rows_meeting(grid: Grid, column: Column, values: tuple[str, ...]) -> set[int]:
    try:
        return matching_rows(grid, [Condition(column.letter, values)], "")
    except Refusal:
        return set()


def with_filter(tab: Tab, at: int, ticked: Collection[int], outcome: str, *, only: bool) -> ReadOptions:
    """With `only`, a value that turns up later is left out too. Otherwise just the unticked ones are."""
    if not ticked:
        raise Refusal("that would leave no row. Tick at least one value.")
    every = not only and len(ticked) == len(values_in(tab, at))
    return _with(tab, at, "filter", () if every else _naming(tab, at, ticked, only=only), outcome)


def with_reversed(tab: Tab, at: int, ticked: Collection[int], outcome: str) -> ReadOptions:
    return _with(tab, at, "reverse_rows", _naming(tab, at, ticked) if ticked else (), outcome)


def with_range(tab: Tab, at: int, least: str, most: str, outcome: str) -> ReadOptions:
    least, most = least.strip(), most.strip()
    if any(limit and not readings(limit) for limit in (least, most)):
        raise Refusal("a limit has to be a number, such as 2010.")
    both = (f">={least}", f"not >{most}")
    return _with(
        tab,
        at,
        "filter",
        both if least and most else both[:1] if least else (f"<={most}",) * bool(most),
        outcome,
    )


def without_filter(tab: Tab, at: int) -> ReadOptions:
    return _with(tab, at, "filter", (), "")


def _naming(tab: Tab, at: int, ticked: Collection[int], *, only: bool = True) -> tuple[str, ...]:
    """The ticked values; or without `only`, a denial of each of the others."""
    values = [(as_text_value(str(value)), i in ticked) for i, value in enumerate(values_in(tab, at))]
    if only:
        return tuple(value for value, is_ticked in values if is_ticked)
    return tuple(f"not {value}" for value, is_ticked in values if not is_ticked)


def _with(tab: Tab, at: int, key: str, values: tuple[str, ...], outcome: str) -> ReadOptions:
    marked = [i for i, marks in tab.marks.items() if any(mark.role == "analysis" for mark in marks)]

    def edit(part: TableOptions, grid: Grid) -> TableOptions:
        column = column_at(grid, at)
        outcome_columns = tuple(grid.reference(column_at(grid, i)) for i in marked)
        kept = {
            name: old for name, old in getattr(part, key).items() if letter_in(grid, name) != column.letter
        }
        name = f"column {column.letter}" if "=" in column.name else grid.reference(column)
        # With one value left, the column would no longer be taken for the outcome's name.
        naming = {"analysis": outcome_columns} if key == "filter" and values and outcome_columns else {}
        return structs.replace(
            part, columns=naming | part.columns, **{key: kept | ({name: values} if values else {})}
        )

    return tab.edited(edit, outcome)


def with_control(tab: Tab, at: int, ticked: Collection[int]) -> ReadOptions:
    names = tuple(str(name) for i, name in enumerate(values_in(tab, at)) if i in ticked and name)
    return tab.edited(lambda part, _: structs.replace(part, control=names))


def with_study(tab: Tab, name: str, *, used: bool) -> ReadOptions:
    others = tuple(one for one in tab.options.leave_out if one.casefold() != name.casefold())
    return structs.replace(tab.options, leave_out=others if used else (*others, name))


def with_row(tab: Tab, row: int, meaning: str, outcome: str) -> ReadOptions:
    """`row` is as a spreadsheet numbers it."""
    if not 0 < row <= len(tab.table.rows):
        raise Refusal("the sheet no longer has that row. Choose again.")

    def edit(part: TableOptions, grid: Grid) -> TableOptions:
        if meaning == "found":
            new = found_again(part, tab.table, alone=not (tab.options.tables or outcome))
            return _renamed(new, grid, tab.grid_under(new))
        if meaning in ("first", "last") and part.rows and not is_fixed(part):
            part = _in_numbers(part, grid, len(tab.table.rows))
        first, _, last = (part.rows or "").replace("–", "-").replace(":", "-").partition("-")
        header = sorted({*grid.header_rows, row} - {0})
        changes: dict[str, dict[str, str | None]] = {
            "header": {"header_rows": str(row)},
            "more header": {"header_rows": f"{header[0]}-{header[-1]}"},
            "first": {"rows": f"{row}-{last}"},
            "last": {"rows": f"{first or 1}-{row}"},
        }
        new = structs.replace(part, **changes.get(meaning, {}))
        return _renamed(new, grid, tab.grid_under(new))

    return tab.edited(edit, outcome)


def _in_numbers(part: TableOptions, grid: Grid, length: int) -> TableOptions:
    """A table that reaches to the sheet's end keeps an open end."""
    first, last = grid.span or (1, length)
    header = f"{grid.header_rows[0]}-{grid.header_rows[-1]}"
    return structs.replace(part, header_rows=header, rows=f"{first}-{last if last < length else ''}")


def _renamed(part: TableOptions, old: Grid, new: Grid | None) -> TableOptions:
    """Under another header, the settings keep to the same columns."""

    def name(reference: str) -> str:
        letter = letter_in(old, reference)
        return new.reference(new.at(letter)) if letter and new else reference

    return structs.replace(
        part,
        columns={role: tuple(map(name, names)) for role, names in part.columns.items()},
        filter={name(key): values for key, values in part.filter.items()},
        reverse_rows={name(key): values for key, values in part.reverse_rows.items()},
    )
