"""Give each column one name, from the rows that are its header."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from hetflow.ingest.numbers import readings
from hetflow.ingest.sheet.names.label_names import is_label_name
from hetflow.ingest.sheet.names.words import parts
from hetflow.ingest.table import Table

Row = list[str]


_BRACKETED = re.compile(r"\(.*\)|\[.*\]")


@dataclass(frozen=True)
class Header:
    rows: tuple[int, ...]
    """As a spreadsheet numbers them."""
    names: tuple[str, ...]
    units: tuple[str, ...] = ()
    """Of every column, where the header has a row of them."""


def header_at(table: Table, first: int, last: int) -> Header:
    """Its rows are as a spreadsheet numbers them."""
    levels, units = levels_of(table.rows[first - 1 : last])
    names = levels[-1] if len(levels) > 1 else _after_their_arms(levels[0])
    for depth, upper in enumerate(reversed(levels[:-1])):
        names = _joined(upper, levels[-1 - depth], names, levels[: -2 - depth], nearest=not depth)
    return Header(tuple(range(first, last + 1)), tuple(map(str, names)), tuple(units))


@lru_cache(maxsize=2**16, typed=True)
def has_number(cell: str) -> bool:
    return bool(cell and readings(re.split(r" ?[(\[±/]", cell)[0]))


def levels_of(rows: Sequence[Row]) -> tuple[list[Row], Row]:
    """The rows of names, and the row of units. Cells that are merged downwards repeat a row."""
    levels = [row for i, row in enumerate(rows) if any(row) and (not i or row != rows[i - 1])] or [rows[0]]
    if len(levels) > 1 and _is_units(levels[-2], levels[-1]):
        above, units = levels[-2:]
        return levels[:-1], ["" if a == u else u.strip("()[] ") for a, u in zip(above, units, strict=True)]
    return levels, []


def _is_units(above: Row, row: Row) -> bool:
    """Units stand under names that say their statistic, each its own, and they add no statistic or arm."""
    pairs = [(a, cell) for a, cell in zip(above, row, strict=True) if cell and cell != a]
    under = [(parts(a), parts(cell)) for a, cell in pairs if parts(a).statistics]
    adding = sum(
        bool(own.arm and not name.arm and not own.rest and not own.statistics)
        or (
            not own.rest
            and not {"n", "total", "min", "mean", "effect", *name.statistics} >= {*own.statistics}
        )
        for name, own in under
    )
    return len(under) > max(1, len(pairs) / 3) and all(a for a, _ in pairs[1:]) and adding < 2


def _joined(upper: Row, lower: Row, names: Row, higher: Sequence[Row], *, nearest: bool) -> Row:
    """Each upper name covers the columns up to the next, as merged cells do. `names` are those of the rows below."""
    upper = _left_aligned(upper, lower)
    count = Counter(names)
    joined = list(names)
    starts = [j for j, cell in enumerate(upper) if cell or any(row[j] for row in higher)]
    for start, stop in pairwise([*starts, len(upper)]):
        cover = upper[start]
        if not cover:
            continue
        if cover == names[start] or not names[start]:
            joined[start] = cover
            continue
        said = parts(cover)
        repeats = any(count[name] > 1 for name in names[start:stop] if name)
        shared = nearest and said.statistics and stop - start > 1
        for j in range(start, stop):
            name, own = names[j], parts(names[j])
            if not name:
                break
            if j == start and _only_explains(name, cover):
                joined[j] = cover
            elif count[name] > 1 or (
                not is_label_name(name)
                and (
                    (nearest or repeats or said.arm or said.time)
                    if own.statistics or own.arm or own.time
                    else shared
                )
            ):
                joined[j] = f"{cover} {name}"
    return joined


def _after_their_arms(names: Row) -> Row:
    """In "Treatment, n, mean, Control, n, mean", a repeated name is of the arm that is named just before it."""
    count, arm, joined = Counter(names), "", []
    for name in names:
        if name and count[name] > 1 and parts(name).statistics:
            joined.append(f"{arm} {name}".strip())
            continue
        own = parts(name)
        arm = name if own.arm in ("t", "c") and not own.statistics and not own.rest else ""
        joined.append(name)
    changed = [
        new
        for old, new in zip(names, joined, strict=True)
        if old and count[old] > 1 and parts(old).statistics
    ]
    return joined if all(parts(name).arm for name in changed) and len(set(changed)) == len(changed) else names


def _only_explains(name: str, cover: str) -> bool:
    """As "1=yes, 0=no" and "(in years)" do, or any words under the name of a label."""
    own = parts(name)
    if is_label_name(name) or ((own.statistics or own.arm) and not own.rest):
        return False
    return bool(_BRACKETED.fullmatch(name) or re.match(r"\w+ ?=", name)) or is_label_name(cover)


def _left_aligned(upper: Row, lower: Row) -> Row:
    """Names that were typed over the middle of their columns, moved to the first of them."""
    starts = [j for j, cell in enumerate(upper) if cell and lower[j] and lower.count(lower[j]) > 1]
    widths = {b - a for a, b in pairwise(starts)}
    if len(widths) != 1:
        return upper
    (width,) = widths
    for shift in range(min(width, starts[0] + 1)):
        runs = {tuple(lower[j - shift : j - shift + width]) for j in starts}
        if len(runs) == 1 and not any(cell for j in starts for cell in upper[j - shift : j]):
            moved = list(upper)
            for j in starts:
                moved[j], moved[j - shift] = "", upper[j]
            return moved
    return upper
