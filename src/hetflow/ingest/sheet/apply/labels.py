"""The columns that label a row."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from hetflow.ingest.sheet.grid import Column


@dataclass(frozen=True)
class Roles:
    """Several columns in one role are joined."""

    columns: dict[str, list[Column]]

    def text(self, role: str, row: int) -> str:
        if role not in self.columns:
            return ""
        joint = " " if role == "study" else ": "
        return joint.join(filter(None, (column.cells[row] for column in self.columns[role])))

    @property
    def all(self) -> list[Column]:
        return [column for columns in self.columns.values() for column in columns]


def study_keys(roles: Roles, rows: Sequence[int]) -> dict[int, Hashable]:
    """Each row's study, analysis and comparison. A study's name may stand in its first row only."""
    keys: dict[int, Hashable] = {}
    study = ""
    for row in rows:
        if label := roles.text("study", row):
            study = f"{label} {roles.text('year', row)}"
        keys[row] = (study, roles.text("analysis", row).casefold(), roles.text("comparison", row).casefold())
    return keys
