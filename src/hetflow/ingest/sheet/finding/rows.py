"""Which rows of a sheet are its studies."""

import re
from collections.abc import Sequence

from hetflow.ingest.fields import stem
from hetflow.ingest.numbers import readings
from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.apply.labels import Roles
from hetflow.ingest.sheet.apply.rows import matching_rows
from hetflow.ingest.sheet.cells.pieces import cut
from hetflow.ingest.sheet.finding.totals import find_totals
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.header import has_number
from hetflow.ingest.sheet.names.words import parts
from hetflow.model import Notice, Refusal
from hetflow.model.notice import OffPage, phrase
from hetflow.model.reading import Block, Condition, SetAside

_CITED = re.compile(r"[^:*]+ \(?(19|20)\d\d[a-z]?\)?")


def rows_to_set_aside(
    grid: Grid, roles: Roles, measured: list[Column]
) -> tuple[tuple[SetAside, ...], dict[int, Notice]]:
    """The rows that are no studies: notes under the table, totals, or the header again. And the doubts, by row."""
    table = grid.table
    numbered = [any(readings(column.cells[row]) for column in measured) for row in range(len(grid.rows))]
    last = max((row for row, has in enumerate(numbered) if has), default=-1)
    table.check_whole(grid.header)
    # A column that the user named may also have been recognised.
    distinct = {(column.letter, column.piece): column for column in measured}.values()
    totals, doubts = find_totals(grid, roles, list(distinct))
    found = []
    for row, index in enumerate(grid.rows):
        label, cells = roles.text("study", row), table.rows[index]
        names = (
            not numbered[row] and sum(bool(parts(column.cells[row]).statistics) for column in distinct) > 1
        )
        if names and not any(map(has_number, cells)) and not year_of(label):
            if cells != table.rows[grid.header]:
                raise Refusal(
                    phrase(
                        "{} starts another table with other columns. "
                        "Give it a sheet of its own, or end this table above it{}.",
                        table.place(index),
                        OffPage(" with `rows`"),
                    )
                )
            found.append(SetAside(index + 1, "header"))
        elif row in totals:
            found.append(SetAside(index + 1, "total"))
        elif (row > last and not _is_study(grid, row, label, measured)) or _is_heading(grid, roles, row):
            found.append(SetAside(index + 1, "note"))
    return tuple(found), {row: doubt for row, doubt in doubts.items() if numbered[row]}


def _is_heading(grid: Grid, roles: Roles, row: int) -> bool:
    """Whether the row is a few words alone, such as "2026 update", over studies that each have a name and a year."""
    cells, label = grid.table.rows[grid.rows[row]], roles.text("study", row)
    if len(set(cells) - {""}) != 1 or not label or row + 1 == len(grid.rows) or _CITED.match(label):
        return False
    below = roles.text("study", row + 1)
    return bool(below) and (label[0].isdigit() or bool(year_of(f"{below} {roles.text('year', row + 1)}")))


def _is_study(grid: Grid, row: int, label: str, measured: list[Column]) -> bool:
    """Of a row without numbers at the foot of the table: whether it is a study still to be filled in."""
    joined = grid.rows[row] - 1 == (grid.rows[row - 1] if row else grid.header)
    typed = sum(bool(column.cells[row]) for column in measured) > 1
    return joined and len(label) < 40 and (typed or bool(_CITED.fullmatch(label)))


def conditions_of(grid: Grid, setting: dict[str, tuple[str, ...]], key: str) -> tuple[Condition, ...]:
    """Refuses the first that names no column, or the first filter that leaves no row."""
    conditions: list[Condition] = []
    for name, values in setting.items():
        conditions.append(Condition(grid.find(name, key).letter, values))
        matching_rows(grid, conditions, key, may_be_none=key == "reverse_rows")
    return tuple(conditions)


def controls_against_themselves(
    grid: Grid, blocks: Sequence[Block], rows: Sequence[int]
) -> tuple[SetAside, ...]:
    """Rows whose two arms have the same numbers, which are also those of the control in another row.

    Two arms may agree by chance, so most of the sheet's controls, and at least two, need to have such a row.
    """
    columns = {one.role: cut(grid.at(one.column).cells, one.piece) for one in blocks[0].numbers}
    paired = [stem(role) for role in columns if role.endswith("_t") and f"{stem(role)}_c" in columns]
    if "mean" not in paired or len(blocks) > 1:
        return ()
    arms = {row: [tuple(columns[name + arm][row] for name in paired) for arm in ("_t", "_c")] for row in rows}
    shared = {control for treated, control in arms.values() if treated != control}
    own = {
        row: control
        for row, (treated, control) in arms.items()
        if treated == control and control in shared and readings(columns["mean_t"][row])
    }
    designed = len(set(own.values())) > max(1, len(shared) / 2)
    return tuple(SetAside(grid.rows[row] + 1, "control") for row in own if designed)
