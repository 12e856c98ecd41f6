"""The confidence level of an interval, as its column's name, its cell or a column of levels gives it."""

import re
from collections.abc import Sequence

from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.names.words import LEVEL

USUAL = 95.0
_TAIL = re.compile(r"(?<![\d.])(0[.,]5|2[.,]5|5) ?%")
_CELL = re.compile(r"(?i)(?:ci ?)?(\d*[.,]?\d+) ?%? ?(?:ci|cri)?")
_ALPHAS = (0.1, 0.5, 1, 2.5, 5, 10, 20)
_BESIDE_AN_INTERVAL = re.compile(
    r"(?i)(?<![\d.,])([89]\d(?:[.,]\d+)?) ?%?[ -]?(?:CIs?\b|CrI\b|conf(?:idence|\.)|credible)"
    r"|\b(?:CIs?|confidence (?:interval|level|limit)s?)(?: (?:is|are|at|of|level))*[ :=(]*([89]\d(?:[.,]\d+)?) ?%"
)


def named_level(text: str) -> float | None:
    found = LEVEL.search(text)
    return float(found[found.lastindex or 0].replace(",", ".")) if found else None


def cell_level(cell: str) -> float | None:
    """90, 90%, 0.9 and an alpha of 0.1 are the same level. None for what is no level."""
    return level if 50 <= (level := _per_cent(cell)) < 100 else alpha_level(cell)


def alpha_level(cell: str) -> float | None:
    """Only the customary values count, since alpha may also be Cronbach's."""
    alpha = _per_cent(cell)
    return 100 - alpha if alpha in _ALPHAS and ("%" in cell or cell.startswith(("0", ".", ","))) else None


def noted_levels(text: str) -> list[float]:
    """Those of a note such as "reports a 90% CI", but not of "90% women"."""
    return [float("".join(found).replace(",", ".")) for found in _BESIDE_AN_INTERVAL.findall(text)]


def _per_cent(cell: str) -> float:
    found = _CELL.fullmatch(cell)
    number = float(found[1].replace(",", ".")) if found else 0
    return round(100 * number, 6) if number < 1 else number


def holds_levels(column: Column) -> bool:
    filled = [_per_cent(cell) for cell in column.cells if not is_missing(cell)]
    return USUAL in filled and sum(level in (80, 90, 95, 97.5, 99) for level in filled) > len(filled) / 2


def column_level(role: str, column: Column, fields: dict[str, list[Column]]) -> float:
    """A limit whose name has no level takes that of the other limit, as under a header that spans both."""
    if not role.startswith("ci_"):
        return USUAL
    lows, highs = (fields.get(re.sub("low|high", end, role), []) for end in ("low", "high"))
    if len(lows) == 1 and (tail := _TAIL.search(lows[0].name)):
        return 100 - 2 * float(tail[1].replace(",", "."))
    own, other = (lows, highs) if "low" in role else (highs, lows)
    unmatched = [c for c in other if named_level(c.name) not in {named_level(one.name) for one in own}]
    nearest = unmatched[min(own.index(column), len(unmatched) - 1)].name if unmatched else ""
    return named_level(column.name) or named_level(nearest) or USUAL


def by_level(name: str, columns: Sequence[Column]) -> list[list[Column]]:
    """Limits at different levels are no rivals for a field."""
    groups: dict[float, list[Column]] = {}
    for column in columns:
        level = named_level(column.name) if name.startswith("ci_") else None
        groups.setdefault(level or USUAL, []).append(column)
    return list(groups.values())


def level_values(levels: dict[str, float]) -> dict[str, float]:
    """A row's values for the levels of its intervals, which are keyed "", "_t" and "_c"."""
    shared = next(iter(levels.values())) if len(set(levels.values())) == 1 else levels.get("", USUAL)
    own = {f"ci_level{arm}": level for arm, level in levels.items() if level != shared}
    return own if shared == USUAL else own | {"ci_level": shared}
