"""From values to positions in a figure, with round ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import quantiles
from typing import NamedTuple

from hetflow.report.numbers import fixed, scientific

CHARACTER_WIDTH = 5.6
"""Of a tick label, in the units of the figures, in the widest font that the stylesheet falls back on."""


def without_far_outliers(values: list[float]) -> list[float]:
    """Among many values, a few that are six interquartile ranges out would squeeze the rest into a point."""
    if len(values) < 20:
        return values
    low, _, high = quantiles(values)
    return (
        [x for x in values if low - 6 * (high - low) <= x <= high + 6 * (high - low)]
        if high > low
        else values
    )


class Tick(NamedTuple):
    at: float
    label: str


class Segment(NamedTuple):
    start: float
    end: float
    clipped_start: bool
    clipped_end: bool


@dataclass(frozen=True)
class Axis:
    """Values from `low` to `high` are drawn from `start` to `end`. On a ratio axis they are logarithms."""

    low: float
    high: float
    start: float
    end: float
    ratio: bool = False

    @classmethod
    def covering(cls, values: Sequence[float], start: float, end: float, ratio: bool = False) -> "Axis":
        low, high = min(values), max(values)
        margin = max((high - low) * 0.04, abs(high) * 1e-9) or 1
        return cls(low - margin, high + margin, start, end, ratio)

    def at(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def segment(self, interval: Sequence[float]) -> Segment:
        low, high = interval
        return Segment(self.at(low), self.at(high), low < self.low, high > self.high)

    def ticks(self, label_width: float = CHARACTER_WIDTH) -> list[Tick]:
        """The finest round ticks, seven at most, whose labels do not touch."""
        ticks: list[Tick] = []
        for values, labels in (
            self._ratio_choices() if self.ratio else self._linear_choices(self.low, self.high)
        ):
            ticks = [
                Tick(self.at(v), label) for v, label in zip(values, labels, strict=True) if self.holds(v)
            ]
            room = (
                abs(b.at - a.at) >= label_width * (len(a.label) + len(b.label)) / 2 + 8
                for a, b in pairwise(ticks)
            )
            if len(ticks) <= 7 and all(room):
                break
        return ticks

    @staticmethod
    def _linear_choices(low: float, high: float) -> list[tuple[list[float], list[str]]]:
        power = math.floor(math.log10((high - low) / 10))
        choices = []
        for exponent in (power, power + 1):
            for multiple in (1, 2, 5):
                step = multiple * 10.0**exponent
                values = [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
                far = exponent < -6 and max(abs(low), abs(high)) < 1e-4
                labels = [
                    scientific(v, 2) if far and v else fixed(v, max(0, -exponent)) if v else "0"
                    for v in values
                ]
                choices.append((values, labels))
        return choices

    def _ratio_choices(self) -> list[tuple[list[float], list[str]]]:
        if self.high - self.low < math.log(5) and abs(self.high) < 20:
            linear = self._linear_choices(math.exp(self.low), math.exp(self.high))
            return [([math.log(v) for v in values], labels) for values, labels in linear]
        first, last = (max(-300, min(300, math.floor(x / math.log(10)))) for x in (self.low, self.high))
        series = [((1, 2, 5), 1), ((1, 3), 1), *(((1,), stride) for stride in (1, 2, 3, 5, 10, 20, 50, 100))]
        choices = []
        for multiples, stride in series:
            pairs = [(m, e) for e in range(first, last + 1) if e % stride == 0 for m in multiples]
            labels = [
                fixed(m * 10.0**e, max(0, -e))
                if abs(e) < 5
                else scientific(m * 10.0**e, 1).removeprefix("1\u00a0×\u00a0")
                for m, e in pairs
            ]
            choices.append(([math.log(m * 10.0**e) for m, e in pairs], labels))
        return choices
