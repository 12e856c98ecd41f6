"""What a sheet's numbers say of a column that might separate its outcomes."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from hetflow.ingest.numbers import is_missing, readings
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.cells.pieces import cut
from hetflow.ingest.sheet.grid import Column
from hetflow.model.reading import Block

SAMPLE = 1200
_LEVEL = re.compile(r"(mean|median)(_post)?(_c)?")
_SIZE = re.compile(r"n(_t|_c)?")


@dataclass(frozen=True)
class Result:
    """One row with numbers in it."""

    row: int
    analysis: str
    trial: str
    size: float | None
    level: float | None
    """The mean of its control group, or of its only group."""


@dataclass(frozen=True)
class Crossing:
    column: Column
    values: int
    trials: int
    crossed: int
    """The trials that have several of its values."""
    trials_a_value: float
    same_people: bool
    """Whether a trial's rows for different values have one sample size, and yet different results."""
    scale: float
    """The share of the variance of the logarithms of the means that it explains."""
    with_units: bool
    """Whether a trial's units change when it changes, and only then."""
    refines: bool
    """Whether its values are kinds of their row's outcome, as "pain at rest" is of "pain"."""


def results_of(sheet: Sheet, block: Block, rows: Sequence[int]) -> list[Result]:
    """Of whole trials, and no more of them than is needed to judge."""
    roles = sheet.roles
    trials = {
        row: (roles.text("study_id", row) or f"{roles.text('study', row) or row} {roles.text('year', row)}")
        for row in rows
    }
    kept = set(list(dict.fromkeys(trials.values()))[:: 1 + len(rows) // SAMPLE])
    rows = [row for row in rows if trials[row] in kept][: 4 * SAMPLE]
    numbers = {}
    for one in reversed(block.numbers):
        cells = sheet.grid.at(one.column).cells
        numbers[one.role] = list(map(_number, cut([cells[row] for row in rows], one.piece)))
    size, level = (
        next((numbers[role] for role in numbers if name.fullmatch(role)), [None] * len(rows))
        for name in (_SIZE, _LEVEL)
    )
    outcomes = [values for role, values in numbers.items() if not _SIZE.fullmatch(role)]
    return [
        Result(row, roles.text("analysis", row).casefold(), trials[row].casefold(), size[i], level[i])
        for i, row in enumerate(rows)
        if any(values[i] is not None for values in outcomes)
    ]


def crossing(column: Column, results: Sequence[Result], units: Column | None) -> Crossing | None:
    """None unless it sorts most rows into groups, with several in some analysis."""
    valued = [(cell.casefold(), one) for one in results if not is_missing(cell := column.cells[one.row])]
    values = {value for value, _ in valued}
    groups = {(one.analysis, value) for value, one in valued}
    if len(groups) == len({analysis for analysis, _ in groups}) or len(valued) < 0.7 * len(results):
        return None
    by_trial: dict[Hashable, list[tuple[str, Result]]] = {}
    for value, one in valued:
        by_trial.setdefault((one.analysis, one.trial), []).append((value, one))
    neighbours = [(a, b, x != y) for rows in by_trial.values() for (x, a), (y, b) in pairwise(rows)]
    across = [(a, b) for a, b, differ in neighbours if differ]
    within = [(a, b) for a, b, differ in neighbours if not differ]
    counts = [len({value for value, _ in rows}) for rows in by_trial.values()]
    return Crossing(
        column,
        values=len(values),
        trials=len(by_trial),
        crossed=sum(count > 1 for count in counts),
        trials_a_value=sum(counts) / len(groups),
        same_people=_share(_same_people(a, b) for a, b in across) >= 0.6,
        scale=_explained([(value, math.log(abs(one.level))) for value, one in valued if one.level]),
        refines=_share(bool(one.analysis) and one.analysis in value for value, one in valued) >= 0.5,
        with_units=units is not None and _changes(units, across) >= 0.5 > 2 * _changes(units, within),
    )


def _number(cell: str) -> float | None:
    return next(iter(readings(cell).values()), None)


def _share(verdicts: Iterable[bool]) -> float:
    count = Counter(verdicts)
    return count[True] / max(count.total(), 1)


def _same_people(a: Result, b: Result) -> bool:
    """Arms of one trial share their control's result, and its subgroups differ in size."""
    sized = not (a.size and b.size) or math.isclose(a.size, b.size, rel_tol=0.15)
    return sized and (a.level is None or a.level != b.level)


def _changes(units: Column, pairs: Sequence[tuple[Result, Result]]) -> float:
    return _share(units.cells[a.row].casefold() != units.cells[b.row].casefold() for a, b in pairs)


def _explained(points: Sequence[tuple[str, float]]) -> float:
    """Adjusted R². It is 0 where the means are all of about one size."""
    groups: dict[str, list[float]] = {}
    for value, x in points:
        groups.setdefault(value, []).append(x)
    if not 1 < len(groups) < len(points):
        return 0
    total = _squares([x for _, x in points]) / (len(points) - 1)
    within = sum(map(_squares, groups.values())) / (len(points) - len(groups))
    return 1 - within / total if total > 0.2**2 else 0


def _squares(xs: Sequence[float]) -> float:
    mean = fmean(xs)
    return sum((x - mean) ** 2 for x in xs)
