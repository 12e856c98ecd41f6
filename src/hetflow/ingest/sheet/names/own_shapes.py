"""Sheets of correlations, proportions, rates and the like, which hold no means, 2×2 tables or usual effects."""

import math
import re
from collections import Counter
from collections.abc import Set
from dataclasses import replace
from statistics import median

from hetflow.ingest.fields import CENTRES, OWN_FIELDS, READY, stem
from hetflow.ingest.numbers import is_missing, plain_number
from hetflow.ingest.sheet.cells.shares import has_numbers, is_rate_of_counts
from hetflow.ingest.sheet.finding.usual import is_usual
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.own_names import is_called, named_effect, own_meaning
from hetflow.ingest.sheet.names.words import Parts, words
from hetflow.measures.correlations import CORRELATION
from hetflow.measures.shape import Shape
from hetflow.model.options import ReadOptions

Meanings = dict[Column, Parts]
_ERRORS = {"se", "variance", "ci", "ci_low", "ci_high"}
_OF_Z = re.compile(r"(v|se|SE)[_.]?[zZ]r?")
_FAR, _FEW = 3, 12
OWN_SHAPES = [shape for shape in OWN_FIELDS if not shape.stages]


def with_own_names(
    grid: Grid, measured: list[Column], options: ReadOptions, *, arm_rows: bool
) -> Grid | None:
    """The grid with only the columns of the shape that it has. None for a sheet of the usual kinds."""
    chosen = set(options.columns)
    asked = [s for s in OWN_SHAPES if any(stem(name) != "events" for name in chosen & set(OWN_FIELDS[s]))]
    asked = asked or [s for s in OWN_SHAPES if "events" in chosen and "events" in s.needs and not arm_rows]
    # "Ratio of means" is no mean.
    measured = [c for c in measured if c.statistic != "mean" or not named_effect(c)]
    # "Effect size (r)" is a correlation, whose limits are not even.
    measured = [c for c in measured if c.statistic != "effect" or not is_called(c, CORRELATION, "r")]
    measured = _less_descriptions(grid, measured)
    with_tables = all(len(shape.arms) > 1 for shape in asked) and {"n_t", "n_c"} <= chosen
    if (not asked or with_tables) and is_usual(measured, chosen, arm_rows=arm_rows):
        return None
    armed = any(c.parts.arm and c.statistic in CENTRES for c in measured)
    shapes = asked or [s for s in OWN_SHAPES if len(s.arms) > 1 or not armed]
    found = {shape: meanings_for(grid, shape, chosen, arm_rows=arm_rows) for shape in shapes}
    whole = [shape for shape in shapes if _is_whole(shape, found[shape], chosen, arm_rows)]
    whole.sort(key=lambda shape: _is_plain(shape, found[shape]), reverse=True)
    effects = {} if asked else _ready_made(grid)
    # An interval beside a rate and a rate ratio is the ratio's.
    if whole and (not effects or _is_whole(whole[0], _less_errors(found[whole[0]]), chosen, arm_rows)):
        if not asked and "events" in whole[0].needs and any(map(_counts_controls, grid.columns)):
            return _only(grid, {})
        kept = _in_other_rows([found[shape] for shape in whole])
        return _only(grid, _less_errors(kept) if effects else kept)
    if effects:
        return _only(grid, effects)
    begun = [shape for shape in shapes if asked or _fields(found[shape]) & shape.signs - {"time"}]
    if not begun or armed or any(c.statistic in ("mean", "median", "effect") for c in measured):
        return _only(grid, found[asked[0]]) if asked else None
    return _only(grid, max((found[shape] for shape in begun), key=len))


def _less_descriptions(grid: Grid, measured: list[Column]) -> list[Column]:
    """Beside a full column of correlations, a few means of one group, such as "IQ M", only describe the people."""
    r = next((column for column in grid.columns if is_called(column, CORRELATION, "r")), None)
    centres = [column for column in measured if column.statistic in (*CENTRES, "effect")]
    if r and all(
        c.statistic == "mean"
        and c.parts.rest
        and not c.parts.arm
        and _FAR * len(_numbers(c)) <= len(_numbers(r))
        for c in centres
    ):
        return [column for column in measured if column not in centres]
    return measured


def _numbers(column: Column) -> list[float]:
    return [number for number in map(plain_number, column.cells) if number is not None]


def _of_people(sizes: list[Column], r: Column) -> list[Column]:
    """Beside a full column of far larger numbers, small or rare ones count items, grades or waves."""
    numbers = {column: _numbers(column) or [0] for column in sizes}
    *others, largest = sorted(sizes, key=lambda column: median(numbers[column]))
    filled, size = len(numbers[largest]), median(numbers[largest])
    dwarfed = all(
        _FAR * median(own) <= size and (median(own) <= _FEW or _FAR * len(own) <= filled)
        for own in map(numbers.__getitem__, others)
    )
    return [largest] if dwarfed and filled >= 0.9 * len(_numbers(r)) else sizes


def _counts_controls(column: Column) -> bool:
    """The share of cases among cases and controls is a study's design, and no result."""
    return words(column.name)[-1:] == ["controls"] and column.numeric


def meanings_for(
    grid: Grid, shape: Shape, chosen: Set[str] = frozenset(), *, arm_rows: bool = False
) -> Meanings:
    """The columns that a sheet of this shape would use."""
    named = ((column, own_meaning(column, shape, arm_rows=arm_rows)) for column in grid.columns)
    found = {column: parts for column, parts in named if parts and has_numbers(column)}
    needs = set(map(stem, shape.needs))
    needs |= {"total", "nonevents"} if "n" in needs else set()
    needs |= (
        _ERRORS
        if shape.ready_made and (_fields(found) | chosen) & shape.signs - {"events", "time"}
        else set()
    )
    own_words = {word for c in found for word in words(c.name)} | {"prev", "error"}
    for column in grid.columns:
        sided = column.parts.arm or column.parts.rest or arm_rows
        fits = (sided if len(shape.arms) > 1 else not column.parts.arm) and not column.parts.measure
        foreign = column.statistic in _ERRORS and not own_words.issuperset(column.parts.rest)
        if column not in found and column.statistic in needs and fits and not foreign and has_numbers(column):
            found[column] = replace(column.parts, time=None)
    if "n" in needs:
        found = _counted(found, "events" in needs)
    return {c: parts for c, parts in found.items() if parts.statistics != ("rate",) or _same_rate(c, found)}


def _counted(found: Meanings, of_events: bool) -> Meanings:
    """Where nothing else counts the events, n beside N or a total does. Of sizes, the plainly named are meant."""
    sizes = [c for c, parts in found.items() if parts.statistics in (("n",), ("total",))]
    plain = [column for column in sizes if not found[column].rest] or sizes
    r = next((column for column, parts in found.items() if parts.statistics == ("r",)), None)
    plain = _of_people(plain, r) if r and len(plain) > 1 else plain
    found = {c: parts for c, parts in found.items() if c in plain or c not in sizes}
    small = [column for column in plain if column.name == "n"]
    whole = [column for column in plain if column.name == "N" or found[column].statistics == ("total",)]
    if of_events and small and whole and len(plain) == 2 and "events" not in _fields(found):
        return found | {small[0]: Parts(("events",))}
    return found


def _same_rate(rate: Column, found: Meanings) -> bool:
    """A rate per 1,000 must not be pooled with the rates that counts give."""
    named = {parts.statistics[0]: column for column, parts in found.items()}
    return not {"events", "time"} <= named.keys() or is_rate_of_counts(rate, named["events"], named["time"])


def _fields(found: Meanings) -> set[str]:
    """Less their arms."""
    named = {statistic for parts in found.values() for statistic in parts.statistics}
    fractions = any(p.statistics == ("events",) and "/" in "".join(c.cells) for c, p in found.items())
    return named | ({"n"} if fractions or named & {"total", "nonevents"} else set())


def _is_whole(shape: Shape, found: Meanings, chosen: set[str], arm_rows: bool) -> bool:
    if len(shape.arms) == 1:
        return shape.is_complete(_fields(found) | chosen)
    count = Counter([*(parts.statistics[0] for parts in found.values()), *map(stem, chosen)])
    return all(count[stem(name)] >= (1 if arm_rows else len(shape.arms)) for name in shape.needs)


def _less_errors(found: Meanings) -> Meanings:
    return {column: parts for column, parts in found.items() if _ERRORS.isdisjoint(parts.statistics)}


def _in_other_rows(shapes: list[Meanings]) -> Meanings:
    """The first shape's columns, and those of each other shape whose outcomes are in rows of their own."""

    def rows(found: Meanings) -> set[int]:
        outcomes = (column for column, parts in found.items() if parts.statistics[0] in CENTRES)
        return {row for column in outcomes for row, cell in enumerate(column.cells) if not is_missing(cell)}

    kept = shapes[0]
    for found in shapes[1:]:
        kept = found | kept if rows(found).isdisjoint(rows(kept)) else kept
    return kept


def _is_plain(shape: Shape, found: Meanings) -> tuple[bool, ...]:
    """The higher, the likelier the sheet's own shape. A bare "time" beside n may be how long a study lasted."""
    times = [column.name.lower() for column, parts in found.items() if parts.statistics == ("time",)]
    sided = len(shape.arms) > 1 and any(parts.arm for parts in found.values())
    whole = _fields(found).issuperset(map(stem, shape.needs))
    return whole, sided, bool(times) and times != ["time"], not times


def _ready_made(grid: Grid) -> Meanings:
    found = {c: parts for c in grid.columns if has_numbers(c) and (parts := named_effect(c))}
    # Without an error beside it, a bare z is as likely a test statistic.
    sure = any(c.statistic in _ERRORS or _OF_Z.fullmatch(c.name) for c in grid.columns)
    bare = [column for column in found if "".join(words(column.name)) in ("z", "zvalue")]
    found = {c: parts for c, parts in found.items() if c not in bare or (sure and not _is_a_test(c, grid))}
    if not found:
        return {}
    # A standard error is that of the transformed effect, where a sheet has both.
    found = {c: parts for c, parts in found.items() if parts.log} or found
    kept = (*READY, "ci", "n", "total")
    others = [c for c in grid.columns if c.statistic in kept and c.statistic != "effect"]
    errors = {
        c: Parts(("variance" if m[1] == "v" else "se",))
        for c in grid.columns
        if (m := _OF_Z.fullmatch(c.name))
    }
    return {column: replace(column.parts, measure=None) for column in others} | errors | found


def _is_a_test(z: Column, grid: Grid) -> bool:
    """Whether it is another column divided by the standard error."""

    def is_product(se: Column, other: Column) -> bool:
        rows = ([plain_number(c.cells[row]) for c in (z, se, other)] for row in range(min(len(z.cells), 30)))
        close = [math.isclose(a * b, c, rel_tol=0.1, abs_tol=0.005) for a, b, c in rows if a and b and c]
        return 2 * sum(close) > len(close)

    errors = [column for column in grid.columns if column.statistic == "se"][:2]
    return any(is_product(se, other) for se in errors for other in grid.columns if other not in (z, se))


def _only(grid: Grid, meanings: Meanings) -> Grid:
    blank = Parts()
    return replace(grid, columns=[replace(c, parts=meanings.get(c, blank)) for c in grid.columns])
