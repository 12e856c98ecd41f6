"""Find the rows of a table's header, and give each column one name."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from hetflow.ingest.bias.words import judgement_in
from hetflow.ingest.fields import FIELDS
from hetflow.ingest.numbers import is_missing, readings
from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.names.label_names import is_label_name
from hetflow.ingest.sheet.names.words import parts
from hetflow.ingest.table import Table

Row = list[str]
HEADER_SEARCH = 60
MOST_LEVELS = 3
SAMPLE = 30
_BRACKETED = re.compile(r"\(.*\)|\[.*\]")
_NUMBERS = re.compile(r"[-−]?\d[\d.,]* ?[(\[±/][-−–\d.,;% ()\[\]]+")
"""Several in a cell, as in 12/90 or 5.1 (2.0)."""


@dataclass(frozen=True)
class Header:
    rows: tuple[int, ...]
    """As a spreadsheet numbers them."""
    names: tuple[str, ...]
    units: tuple[str, ...] = ()
    """Of every column, where the header has a row of them."""


def find_header(table: Table, named: set[str], within: range) -> Header | None:
    """`named` holds the column names that the user's options mention, and `within` the table's indices to search."""
    rows = table.rows
    filled = [i for i in within[:HEADER_SEARCH] if any(rows[i])]
    if not filled:
        return None
    first = last = max(filled, key=lambda i: _score(rows[i], named))
    numeric = _numeric_columns(rows[last + 1 : min(last + 1 + SAMPLE, within.stop)])
    while (
        last + 1 in within and last - first <= MOST_LEVELS and _continues(rows[last], rows[last + 1], numeric)
    ):
        last += 1
    for upper in reversed([i for i in filled if i < first]):
        full = len(_levels(rows[first : last + 1])[0]) >= MOST_LEVELS
        names = header_at(table, first + 1, last + 1).names
        # Across an empty row, only the names of arms are no title.
        near = upper == first - 1 or (upper == first - 2 and sum(bool(parts(c).arm) for c in rows[upper]) > 1)
        if full or not near or not _heads(rows[upper], rows[first], names, numeric):
            break
        first = upper
    return header_at(table, first + 1, last + 1)


def header_at(table: Table, first: int, last: int) -> Header:
    """Its rows are as a spreadsheet numbers them."""
    levels, units = _levels(table.rows[first - 1 : last])
    names = levels[-1] if len(levels) > 1 else _after_their_arms(levels[0])
    for depth, upper in enumerate(reversed(levels[:-1])):
        names = _joined(upper, levels[-1 - depth], names, levels[: -2 - depth], nearest=not depth)
    return Header(tuple(range(first, last + 1)), tuple(map(str, names)), tuple(units))


@lru_cache(maxsize=2**16, typed=True)
def has_number(cell: str) -> bool:
    return bool(cell and readings(re.split(r" ?[(\[±/]", cell)[0]))


def _score(names: Row, named: set[str]) -> float:
    score, unknown = _own_score(tuple(filter(None, names)))
    return score + sum(unknown[name] for name in named)


@lru_cache(maxsize=2**8)
def _own_score(names: tuple[str, ...]) -> tuple[float, Counter[str]]:
    """With the texts that name no statistic."""
    names = _without_ratings(names)
    texts = [name for name in names if not (readings(name) or _NUMBERS.fullmatch(name))]
    unknown = Counter(name for name in texts if len(name) >= 80 or not parts(name).statistics)
    filled = len(texts) + sum(name in FIELDS for name in unknown.elements())
    return len(texts) - unknown.total() + filled / 1000 - (len(names) - len(texts)) / 2, unknown


def _without_ratings(row: Sequence[str]) -> tuple[str, ...]:
    """As limits, "low" and "high" come in pairs. Otherwise, or among numbers, they rate a study."""
    said = [judgement_in(cell) if 1 < len(cell) < 20 else None for cell in row]
    lows, highs = said.count("low"), said.count("high")
    if lows + highs < 2 or (lows == highs and not any(map(has_number, row))):
        return tuple(row)
    return tuple(cell for cell, rating in zip(row, said, strict=True) if not rating)


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    return [j for j, cells in enumerate(zip(*rows, strict=True)) if any(map(has_number, cells))]


def _continues(above: Row, row: Row, numeric: list[int]) -> bool:
    """Whether the row has words where the studies have numbers, and is no study that reports none."""
    if any(map(has_number, row)) or not any(row) or (year_of(row[0]) and row[0] != above[0]):
        return False
    if sum(bool(parts(cell).statistics) for cell in _without_ratings(row) if len(cell) < 25) > 1:
        return True
    texts = [row[j] for j in numeric if not is_missing(row[j])]
    label = next((cell for j, cell in enumerate(row) if cell and j not in numeric and cell != above[j]), "")
    if not label or re.fullmatch(r"(?i)\W*(units?|einheit|unidade?s?|unités?|单位)\W*", label):
        return len(texts) > 1
    return len(set(texts)) > max(2, len(numeric) / 2) and not year_of(label)


def _heads(upper: Row, lower: Row, names: Sequence[str], numeric: list[int]) -> bool:
    """Whether the row above is part of the header, and no title: only then does it tell columns apart."""
    if sum(map(bool, upper)) < 2 or sum(map(has_number, upper)) > sum(map(bool, upper)) / 2:
        return False
    measured = [parts(name) for name in names if parts(name).statistics]
    figures = [names[j] for j in numeric if names[j]]
    return (
        len(set(measured)) < len(measured)
        or len(set(figures)) < len(figures)
        or (any(parts(name).arm for name in upper) and not any(part.arm for part in measured))
        or any(upper[j] and not names[j] for j in numeric)
        or any(is_label_name(a) and b in ("", a) for a, b in zip(upper, lower, strict=True))
    )


def _levels(rows: Sequence[Row]) -> tuple[list[Row], Row]:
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
