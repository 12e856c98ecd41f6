"""The data that a forest plot prints between a row's label and its mark."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from string import Formatter

from hetflow.measures import shapes_in
from hetflow.measures.measure import Measure
from hetflow.measures.shape import BOTH_ARMS, SIZE, Shape, Shown
from hetflow.model.results import AnalysisResult
from hetflow.report.drawings import Column
from hetflow.report.numbers import NOTHING, datum
from hetflow.report.text import Text, user

Numbers = Mapping[str, float | str]


@cache
def _fields(form: str) -> tuple[str, ...]:
    return tuple(name for _, name, _, _ in Formatter().parse(form) if name)


@dataclass(frozen=True)
class DataColumns:
    shape: Shape | None
    """None where the rows give sizes at most."""
    arms: tuple[str, ...]
    shown: tuple[Shown, ...]

    @classmethod
    def of(cls, analysis: AnalysisResult, measure: Measure) -> "DataColumns":
        rows: list[Numbers] = [s.data for s in analysis.studies] or [s.given for s in analysis.excluded]
        present = {name for row in rows for name in row}
        choices = [cls(s, s.arms, s.shown) for s in (measure.shape, *shapes_in(present)) if s.shown]
        choices += [cls(None, BOTH_ARMS, (SIZE,)), cls(None, ("",), (SIZE,))]
        fitting = (one for one in choices if _fields(one.shown[0].form)[0] + one.arms[0] in present)
        return next(fitting, cls(None, (), ()))

    def headings(self, analysis: AnalysisResult) -> list[Column]:
        labels, swapped = analysis.labels, analysis.settings.counts_non_events
        names = (user(labels.treatment or "Treatment"), user(labels.control or "Control"))
        arms: dict[str, Text] = {"": "", **dict(zip(BOTH_ARMS, names, strict=True))}
        return [
            Column((swapped and one.swapped) or one.heading, "" if i else arms.get(arm, arm.strip("_")))
            for arm in self.arms
            for i, one in enumerate(self.shown)
        ]

    def cells(self, data: Numbers, derived: Collection[str] = ()) -> tuple[str, ...]:
        return tuple(_cell(one.form, arm, data, derived) for arm in self.arms for one in self.shown)


def _cell(form: str, arm: str, data: Numbers, derived: Collection[str]) -> str:
    """A dagger marks what was derived. Without its first number, a cell has at most the size."""
    names = _fields(form)
    if len(names) == 1 and not derived and (name := names[0]) + arm in data:
        return form.format_map({name: datum(data[name + arm])})
    found = {
        name: datum(data[name + arm]) + "†" * (name + arm in derived) for name in names if name + arm in data
    }
    if names[0] not in found:
        return found.get("n", "")
    return form.format_map(dict.fromkeys(names, NOTHING) | {"n": ""} | found)
