"""Find the columns that label a row, and that hold no result."""

import re
from collections.abc import Iterable

from hetflow.ingest.fields import LEVELS, ROLES
from hetflow.ingest.revman import measure_named
from hetflow.ingest.sheet.apply.labels import Roles
from hetflow.ingest.sheet.cells.levels import holds_levels
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.label_names import NAMES, is_name, key_of
from hetflow.ingest.sheet.names.words import words
from hetflow.ingest.sheet.sorting.identity import study_column, trial_column
from hetflow.measures import MEASURES
from hetflow.model.options import ReadOptions
from hetflow.model.reading import ColumnRole

BY_USER = "set in `columns`"
_UNNAMED = {
    "ci_level": "its name and its cells",
    "measure": "its cells",
    "study": "its cells, or the first column of labels",
}
_MAYBE_LEVEL = "level|ci|conf|confidence|confidenceinterval|coverage|ci(type|width)"


def find_roles(grid: Grid, options: ReadOptions) -> Roles:
    chosen = options.columns
    found: dict[str, list[Column]] = {}
    for role in ROLES:
        if role in chosen:
            found[role] = [grid.find(name, f"columns.{role}") for name in chosen[role] if name]
        elif role not in ("study", "study_id"):
            found[role] = (_levels(grid, role) if role in LEVELS else _named(grid, role))[:1]
    if "measure" not in chosen and not found["measure"]:
        found["measure"] = _mixed_measures(grid)[:1]
    if "study" not in chosen:
        found["study"] = study_column(grid, _named(grid, "study"), Roles(found).all)
    if "study_id" not in chosen:
        found["study_id"] = trial_column(_named(grid, "study_id"), found["study"] + found["year"])
    return Roles({role: found[role] for role in ROLES if found[role]})


def _named(grid: Grid, role: str) -> list[Column]:
    return [
        column
        for pattern in map(re.compile, NAMES.get(role, ()))
        for column in grid.columns
        if pattern.fullmatch(key_of(column.name)) and any(column.cells)
    ]


def _mixed_measures(grid: Grid) -> list[Column]:
    """Under any name, where ready-made effects are of kinds that no one scale suits, such as HR and MD."""
    if any(column.parts.arm and {"mean", "events"} & {*column.parts.statistics} for column in grid.columns):
        return []

    def is_mixed(column: Column) -> bool:
        kinds = set()
        for cell in filter(None, column.cells):
            if not (code := measure_named(cell)):
                return False
            kinds.add(MEASURES[code].ratio or code)
        return len(kinds) > 1

    return list(filter(is_mixed, grid.columns))


def _levels(grid: Grid, role: str) -> list[Column]:
    """Only beside intervals. A vaguer name, or one that may rate the evidence, needs levels in its cells."""
    named = [c for c in _named(grid, role) if "ci" in words(c.name) or re.search(r"\d", "".join(c.cells))]
    if role == "ci_level":
        vague = (c for c in grid.columns if re.fullmatch(_MAYBE_LEVEL, key_of(c.name)))
        named += filter(holds_levels, vague)
    others = (s for column in grid.columns if column not in named for s in column.parts.statistics)
    return named if any(statistic.startswith("ci") for statistic in others) else []


def with_evidence(roles: Roles, options: ReadOptions) -> tuple[ColumnRole, ...]:
    def evidence(role: str, column: Column) -> str:
        return (
            BY_USER
            if role in options.columns
            else "its name"
            if is_name(role, column.name)
            else _UNNAMED[role]
        )

    return tuple(
        ColumnRole(role, column.letter, evidence(role, column), role in options.columns)
        for role, columns in roles.columns.items()
        for column in columns
    )


def could_be_named(role: str, names: Iterable[str]) -> bool:
    """Whether one of these columns might get the role without being asked for."""
    return role == "study" or any(
        is_name(role, name) or (role == "analysis" and is_name("outcome", name)) for name in names
    )
