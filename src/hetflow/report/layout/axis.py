"""From values to positions in a figure, with round ticks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from statistics import quantiles
from typing import NamedTuple

from hetflow.measures.transforms import IDENTITY, Round, Transform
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
    """Values from `low` to `high` are drawn from `start` to `end`. They are on the analysis scale."""

    low: float
    high: float
    start: float
    end: float
    transform: Transform = IDENTITY

    @classmethod
    def covering(
        cls, values: Sequence[float], start: float, end: float, transform: Transform = IDENTITY
    ) -> "Axis":
        low, high = min(values), max(values)
        margin = max((high - low) * 0.04, abs(high) * 1e-9) or 1
        return cls(low - margin, high + margin, start, end, transform)

    def at(self, value: float) -> float:
        low, high = self.low, self.high
        share = 0.0 if value <= low else 1.0 if value >= high else (value - low) / (high - low)
        return round(self.start + share * (self.end - self.start), 1)

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def segment(self, interval: Sequence[float]) -> Segment:
        low, high = interval
        return Segment(self.at(low), self.at(high), low < self.low, high > self.high)

    def ticks(self, label_width: float = CHARACTER_WIDTH) -> list[Tick]:
        """The finest round ticks, seven at most, whose labels do not touch."""
        return _ticks(self, label_width)


@lru_cache(maxsize=8)
def _ticks(axis: Axis, label_width: float) -> list[Tick]:
    ticks: list[Tick] = []
    ladders = axis.transform.ladders(axis.low, axis.high)
    for ladder in ladders:
        held = [(value, one) for one in ladder if axis.holds(value := axis.transform.forward(one.value))]
        if len(held) > 7 and ladder is not ladders[-1]:
            continue
        ticks = [Tick(axis.at(value), _label(one) + axis.transform.unit) for value, one in held]
        room = (
            abs(b.at - a.at) >= label_width * (len(a.label) + len(b.label)) / 2 + 8
            for a, b in pairwise(ticks)
        )
        if len(ticks) <= 7 and all(room):
            break
    return ticks


def _label(tick: Round) -> str:
    if tick.digits:
        return scientific(tick.value, tick.digits).removeprefix("1\u00a0×\u00a0")
    return fixed(tick.value, tick.places)
