"""Arrays to the plain numbers of results.json."""

import math
from typing import Any

from hetflow.model import Json
from hetflow.stats.groups import Floats


def plain(x: float | None) -> float | None:
    """Twelve significant digits, which hides the last bits in which processors differ; null if undefined."""
    return float(f"{x:.12g}") + 0.0 if x is not None and math.isfinite(x) else None


def listed(x: Floats) -> list[Any]:
    """One number a group, or one [low, high] a group for an interval."""
    if x.ndim == 1:
        return [plain(value) for value in x.tolist()]
    return [None if None in pair else list(pair) for pair in zip(*map(listed, x), strict=True)]


def records(**columns: Floats | list[Any]) -> list[Json]:
    """Columns to one dictionary a group."""
    lists = [column if isinstance(column, list) else listed(column) for column in columns.values()]
    return [dict(zip(columns, values, strict=True)) for values in zip(*lists, strict=True)]
