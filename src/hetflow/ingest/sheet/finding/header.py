"""Find the rows of a table's header."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from hetflow.ingest.bias.words import judgement_in
from hetflow.ingest.fields import FIELDS
from hetflow.ingest.numbers import is_missing, readings
from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.header import Header, Row, has_number, header_at, levels_of
from hetflow.ingest.sheet.names.label_names import is_label_name
from hetflow.ingest.sheet.names.words import parts
from hetflow.ingest.table import Table

HEADER_SEARCH = 60
MOST_LEVELS = 3
SAMPLE = 30
_NUMBERS = re.compile(r"[-−]?\d[\d.,]* ?[(\[±/][-−–\d.,;% ()\[\]]+")
"""Several in a cell, as in 12/90 or 5.1 (2.0)."""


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
        full = len(levels_of(rows[first : last + 1])[0]) >= MOST_LEVELS
        names = header_at(table, first + 1, last + 1).names
        # Across an empty row, only the names of arms are no title.
        near = upper == first - 1 or (upper == first - 2 and sum(bool(parts(c).arm) for c in rows[upper]) > 1)
        if full or not near or not _heads(rows[upper], rows[first], names, numeric):
            break
        first = upper
    return header_at(table, first + 1, last + 1)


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
