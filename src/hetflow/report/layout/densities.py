"""Curves for the study populations, and for the sampling distributions of their estimates."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain, pairwise
from statistics import median
from typing import NamedTuple

from hetflow.measures.transforms import IDENTITY, Transform
from hetflow.report.drawings import Curves
from hetflow.report.layout.axis import Axis, without_far_outliers

WIDTH, BASE, TOP = 320, 112, 6
NAMED = 10
"""Up to this many studies get a line style and a legend entry each."""
DRAWN = 120
"""Beyond this many, studies are drawn at even steps through their order by effect."""
_KNOTS = (-3.6, -2.4, -1.6, -0.8, 0, 0.8, 1.6, 2.4, 3.6)
_PATH = "M%.1f %.1f" + "C%.1f %.1f %.1f %.1f %.1f %.1f" * (len(_KNOTS) - 1)


Form = Callable[[float], tuple[float, float]]
"""The height and the slope of a curve that is 1 at its peak, so many SDs from there."""


def _normal(z: float) -> tuple[float, float]:
    return math.exp(-z * z / 2), -z * math.exp(-z * z / 2)


def _logistic(z: float) -> tuple[float, float]:
    rate = math.pi / math.sqrt(12)
    return math.cosh(rate * z) ** -2, -2 * rate * math.tanh(rate * z) * math.cosh(rate * z) ** -2


class Sample(NamedTuple):
    name: str
    y: float
    se: float
    population_sd: float


class Densities:
    def __init__(
        self, studies: Sequence[Sample], transform: Transform = IDENTITY, *, logistic: bool = False
    ) -> None:
        self._logistic = logistic
        if len(studies) > DRAWN:
            ranked = sorted(studies, key=lambda study: study.y)
            studies = [ranked[round(i * (len(ranked) - 1) / (DRAWN - 1))] for i in range(DRAWN)]
        self.studies = studies
        self.named = len(studies) <= NAMED
        self.opacity = 1 if self.named else round(max(0.25, 2.6 / math.sqrt(len(studies))), 2)
        usual = median(study.population_sd for study in studies)
        reach = [(study.y, 3 * min(study.population_sd, 2 * usual)) for study in studies]
        kept = set(without_far_outliers([y for y, _ in reach]))
        reach = [pair for pair in reach if pair[0] in kept]
        self.axis = Axis.covering(
            [y + side * r for y, r in reach for side in (-1, 1)], 8, WIDTH - 8, transform
        )

    def populations(self, axis_title: str) -> Curves:
        return self._curves(
            [study.population_sd for study in self.studies],
            axis_title,
            _logistic if self._logistic else _normal,
        )

    def estimates(self, axis_title: str) -> Curves:
        return self._curves([study.se for study in self.studies], axis_title, _normal)

    def _curves(self, sds: list[float], axis_title: str, form: Form) -> Curves:
        """Areas are equal within a panel. One very precise study may not flatten the rest, so it is cut."""
        narrowest = max(min(sds), median(sds) / 4)
        paths = [
            self._curve(study.y, sd, narrowest / sd, form)
            for study, sd in zip(self.studies, sds, strict=True)
        ]
        return Curves(self.axis, axis_title, paths, self.named, self.opacity, narrowest > min(sds))

    def _curve(self, mean: float, sd: float, height: float, form: Form) -> str:
        axis = self.axis
        unit = (axis.end - axis.start) / (axis.high - axis.low)
        peak = min(height, 50) * (BASE - TOP)

        points = (
            (axis.start + (mean + z * sd - axis.low) * unit, BASE - peak * density)
            for z, density in _outline(form)
        )
        return _PATH % tuple(chain.from_iterable(points))


@cache
def _outline(form: Form) -> list[tuple[float, float]]:
    """The knots, and the handles that give cubic Bézier segments the curve's height and slope at each."""

    def point(z: float, along: float = 0) -> tuple[float, float]:
        level, slope = form(z)
        return z + along, level + slope * along

    segments = ((point(a, (b - a) / 3), point(b, (a - b) / 3), point(b)) for a, b in pairwise(_KNOTS))
    return [point(_KNOTS[0]), *chain.from_iterable(segments)]
