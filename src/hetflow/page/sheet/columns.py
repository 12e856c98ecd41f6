"""A click on a column, as settings. It changes that column, and leaves the others as they were read."""

from collections.abc import Sequence

from msgspec import structs

from hetflow.ingest.fields import BIAS, stem
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.model import Refusal
from hetflow.model.options import ReadOptions, TableOptions
from hetflow.page.sheet.tab import LABELS, Tab, letter_in

JOINED = ("study", "analysis", "subgroup", "comparison", BIAS)
"""The roles that several columns can share."""


def column_at(grid: Grid, at: int) -> Column:
    if not 0 <= at < len(grid.columns):
        raise Refusal("the sheet no longer has that column. Choose again.")
    return grid.columns[at]


def with_roles(
    tab: Tab, at: int, roles: Sequence[str], outcome: str = "", *, keep: bool = False
) -> ReadOptions:
    """No roles leave the column unused. With `keep`, it keeps those it has, and a label its other columns."""
    lost = [] if keep else [mark.role for mark in tab.marks.get(at, ()) if mark.role not in roles]

    def edit(part: TableOptions, grid: Grid) -> TableOptions:
        column, columns = column_at(grid, at), dict(part.columns)

        def others(role: str) -> tuple[str, ...]:
            found = (
                i for i, marks in tab.marks.items() if i != at and any(one.role == role for one in marks)
            )
            return tuple(grid.reference(grid.columns[i]) for i in found)

        for role in lost:
            if role in LABELS:
                columns[role] = others(role) or ("",)
            elif role not in columns or letter_in(grid, columns[role][0]) == column.letter:
                # Once its column has another role, the gap may be filled by a guess. Else that would take it again.
                columns[role] = ("",)
                if roles and not role.startswith("spread_type"):
                    del columns[role]
        for role in roles:
            shared = role == BIAS or (keep and role in JOINED)
            columns[role] = (*(others(role) if shared else ()), grid.reference(column))
        unarmed = "arm" in lost
        return structs.replace(part, columns=columns, control=() if unarmed else part.control)

    return tab.edited(edit, outcome, pin=any(role not in LABELS for role in (*roles, *lost)))


def with_subgroups(tab: Tab, at: int | None) -> ReadOptions:
    def edit(part: TableOptions, grid: Grid) -> TableOptions:
        name = "" if at is None else grid.reference(column_at(grid, at))
        return structs.replace(part, columns=part.columns | {"subgroup": (name,)})

    return tab.edited(edit)


def with_arms_swapped(tab: Tab) -> ReadOptions:
    """Where each arm has columns of its own."""

    def other(role: str) -> str:
        return role if role == stem(role) else stem(role) + ("_c" if role.endswith("_t") else "_t")

    armed = {mark.role for marks in tab.marks.values() for mark in marks if other(mark.role) != mark.role}

    def edit(part: TableOptions, _: Grid) -> TableOptions:
        own = {role for role in part.columns if other(role) != role}
        if not own or not (tab.outcomes or armed <= own):
            raise Refusal("these columns cannot be swapped at once. Click each, and give it its arm.")
        # No row rests on them now, and one that came to would point the wrong way.
        unwanted = {role: ("",) for role in ("effect", "o_e") if role in part.columns}
        return structs.replace(
            part, columns={other(k): v for k, v in part.columns.items()} | unwanted, control=()
        )

    return tab.edited(edit, pin=True)
