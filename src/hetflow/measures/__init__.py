"""The table of measures. Every Measure that a file of this folder defines is in it."""

import importlib
import pkgutil
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from hetflow.measures.continuous import TWO_ARMS
from hetflow.measures.measure import Measure
from hetflow.measures.shape import GIVEN, READY_MADE, Shape
from hetflow.model import Refusal

_FIRST = ["continuous", "binary"]
"""A row that has data of several shapes gets the measure of the first."""
_FILES = dict.fromkeys(_FIRST + sorted(module.name for module in pkgutil.iter_modules(__path__)))

MEASURES = {
    value.code: value
    for name in _FILES
    for value in vars(importlib.import_module(f"{__name__}.{name}")).values()
    if isinstance(value, Measure)
}
SHAPES = (*dict.fromkeys(one.shape for one in MEASURES.values() if one.shape not in GIVEN), *GIVEN)


def measure_of(code: str) -> Measure:
    if code not in MEASURES:
        raise Refusal(
            f'the measure "{code}" is not one of {", ".join(MEASURES)}. If a later hetflow wrote it, upgrade hetflow.'
        )
    return MEASURES[code]


def shapes_in(columns: Iterable[str]) -> list[Shape]:
    """The shapes of which a row with numbers in these columns has data."""
    present = set(columns)
    return [shape for shape in SHAPES if shape.is_in(present)]


def likeliest_shape(rows: Sequence[Collection[str]]) -> Shape:
    """The shape that most of the rows have, each being given by the names of its numbers."""
    shapes = Counter(found[0] for row in rows if (found := shapes_in(row)))
    if shapes.keys() == {READY_MADE} and not any("effect" in row for row in rows):
        shapes[TWO_ARMS] = 1  # A t statistic alone compares two arms.
    # Arm data say what the measure is; ready-made rows beside them follow.
    return max(shapes, key=lambda shape: (shape is not READY_MADE, shapes[shape]), default=TWO_ARMS)
