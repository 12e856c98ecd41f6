"""Give each row's spread the field that its column of kinds says."""

from dataclasses import dataclass
from typing import NamedTuple

from msgspec import structs

from hetflow.ingest.fields import FIELDS, LEVELS
from hetflow.ingest.numbers import is_ambiguous, is_missing, parse
from hetflow.ingest.sheet.cells.pieces import cut
from hetflow.ingest.sheet.cells.spread_kinds import Kind, as_values, decoded, kind_of
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.model.notice import Fix
from hetflow.model.reading import Block, ColumnRole, Piece

_WIDTHS: dict[str | None, Kind] = {"half": "half", "full": "full"}
_NAMED: dict[tuple[str, ...], Kind] = {("sd",): "sd", ("se",): "se"}


class Fault(NamedTuple):
    """Why a row cannot be used, and the settings that would mend it."""

    reason: str | None
    fixes: tuple[Fix, ...] = ()


@dataclass(frozen=True)
class GovernedSpread:
    spread: ColumnRole
    column: Column
    kinds: Column
    ci_width: str | None
    codes: dict[str, tuple[str, ...]]

    def correct(self, row: int, values: dict[str, float], unreadable: dict[str, str]) -> Fault | None:
        """Changes the row's values. Returns why the row cannot be used, if so."""
        field, said = self.spread.role, decoded(self.kinds.cells[row], self.codes)
        suffix, of_effect = field[2:], field == "se"
        numbers = [values[field]] if field in values else self._limits(row)
        if not numbers:
            return None
        kind = self._unsaid() if is_missing(said) else kind_of(said)
        kind = _WIDTHS.get(self.ci_width, kind) if kind == "ci" else kind
        centre = "effect" if of_effect else f"mean{suffix}"
        found = as_values(kind, said, numbers, values.get(centre))
        if of_effect and found and kind == "variance":
            found = {"se": found["sd"]}
        if (
            not found
            or (of_effect and kind == "sd")
            or any(name + suffix not in (*FIELDS, *LEVELS) for name in found)
        ):
            return self._fault(kind, said)
        for name in (field, centre) if "median" in found else (field,):
            values.pop(name, None)
        unreadable.pop(field, None)
        values.update({name + suffix: value for name, value in found.items()})
        return None

    def _unsaid(self) -> Kind | None:
        """A row that names no kind goes by the name of the spread's column."""
        return "sd" if self.spread.piece else _NAMED.get(self.column.parts.statistics)

    def _limits(self, row: int) -> list[float]:
        piece, style = self.spread.piece or Piece("whole"), self.spread.style
        cells = (
            cut([self.column.cells[row]], structs.replace(piece, limit=end))[0] for end in ("low", "high")
        )
        read = (parse(cell, style) for cell in cells if not is_ambiguous(cell, style))
        return [number for number in read if number is not None]

    def _fault(self, kind: Kind | None, said: str) -> Fault:
        if is_missing(said):
            return Fault(f'"{self.kinds.name}" does not say whether its spread is an SD or an SE')
        start = f'"{self.kinds.name}" says that its spread is {said}'
        if kind == "ci":
            half = Fix.setting("take it as running from the mean to one limit", "ci_width", "half")
            full = Fix.setting("take it as running from limit to limit", "ci_width", "full")
            return Fault(f"{start}, as one number", (half, full))
        if said.isdigit() and not kind:
            meanings = {"se": "a standard error", "sd": "an SD"}
            fixes = (
                Fix.setting(f"take it as {words}", f"spread_codes.{key}", said)
                for key, words in meanings.items()
            )
            return Fault(f"{start}, a code that is not explained", tuple(fixes))
        return Fault(f"{start}, which needs columns of its own")


def governed_spreads(grid: Grid, block: Block) -> list[GovernedSpread]:
    numbers = {one.role: one for one in reversed(block.numbers)}
    found = []
    for kinds in block.spread_types:
        spread = numbers.get(kinds.role.replace("spread_type", "sd")) or numbers["se"]
        said = grid.at(kinds.column)
        found.append(GovernedSpread(spread, grid.at(spread.column), said, block.ci_width, block.spread_codes))
    return found
