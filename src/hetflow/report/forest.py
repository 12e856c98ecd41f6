"""The layout of a forest plot."""

import math
from collections.abc import Collection
from dataclasses import dataclass

from hetflow.model import MEASURES, Json
from hetflow.report.axis import Axis, without_far_outliers
from hetflow.report.numbers import NOTHING, Scale, datum

WIDTH = 200
MARGIN = 10
ROOM = 41
"""What a row of an A4 page has for its numbers, in ems."""
SMALLEST_TYPE = 0.8
_BOTH = ("_t", "_c")
ARMS = {"two arms": _BOTH, "binary": _BOTH, "arm sizes": _BOTH, "one arm": ("",), "size": ("",), "none": ()}


@dataclass(frozen=True)
class Section:
    """The rows under one subgroup's heading; `subgroup` is None for rows in none."""

    subgroup: Json | None
    studies: list[Json]
    excluded: list[Json]


@dataclass(frozen=True)
class Widths:
    """Of the columns of numbers on paper, in ems. Fixing them keeps a plot on the page, and is faster to lay out."""

    columns: list[float]
    type_size: float

    @classmethod
    def to_fit(cls, needed: list[float]) -> "Widths":
        """Long numbers get smaller type first, and then wrap."""
        padded = [width + 0.9 for width in needed]
        size = max(SMALLEST_TYPE, min(1, ROOM / sum(padded)))
        widest = max(padded)
        while sum(min(width, widest) for width in padded) > ROOM / size + 0.01:
            widest -= 0.25
        return cls([round(min(width, widest), 1) for width in padded], round(size, 2))


def _ems(number: str) -> float:
    return 0.64 * len(number) - 0.3 * sum(map(number.count, " .,()[]/")) + 0.15 * number.count("−")


class Forest:
    def __init__(self, analysis: Json) -> None:
        studies = analysis["studies"]
        self.has_null = analysis["measure"] != "MEAN"
        self.axis = _axis(analysis, self.has_null)
        self.columns = _data_columns(
            [s["data"] for s in studies] or [s["given"] for s in analysis["excluded"]]
        )
        self._heaviest = max((study["weight"] or 0 for study in studies), default=0)
        sections = {group["name"]: Section(group, [], []) for group in analysis["subgroups"]}
        loose = Section(None, [], [])
        for study in studies:
            (loose if study["scope"] == "overall" else sections.get(study["subgroup"], loose)).studies.append(
                study
            )
        for study in analysis["excluded"]:
            sections.get(study["subgroup"], loose).excluded.append(study)
        self.sections = [
            section for section in (*sections.values(), loose) if section.studies or section.excluded
        ]

    def data_cells(self, data: Json, derived: Collection[str] = ()) -> list[str]:
        """What is printed between a row's label and its plot. A dagger marks what was derived."""

        def shown(name: str) -> str:
            return datum(data[name]) + "†" * (name in derived) if name in data else ""

        cells = []
        for arm in ARMS[self.columns]:
            if self.columns in ("two arms", "one arm"):
                cells.append(
                    f"{shown('mean' + arm)} ({shown('sd' + arm) or NOTHING})" if "mean" + arm in data else ""
                )
            events = shown("events" + arm) if self.columns == "binary" else ""
            cells.append(f"{events}/{shown('n' + arm)}" if events else shown("n" + arm))
        return cells

    def widths(self, analysis: Json, scale: Scale) -> "Widths":
        pools = [pool for pool in (analysis, *analysis["subgroups"]) if pool["common"]]
        effects = [pool[analysis["model"]] for pool in pools]
        rows = [
            [*self.data_cells(s["data"], s["derived"]), scale.result(s["y"], s["ci"])]
            for s in analysis["studies"]
        ]
        rows += [
            [*self.data_cells(p["sums"]), scale.result(e["estimate"], e["ci"])]
            for p, e in zip(pools, effects, strict=True)
        ]
        rows += [[*self.data_cells(s["given"]), "Not estimable"] for s in analysis["excluded"]]
        least: dict[str, list[float]] = {
            "two arms": [5.5, 1] * 2,
            "one arm": [5.5, 1],
            "binary": [6.5] * 2,
            "arm sizes": [6.5] * 2,
            "size": [1],
        }
        floors = [*least.get(self.columns, []), 7.0]
        needed = [
            max(floor, *map(_ems, column))
            for floor, column in zip(floors, zip(*rows, strict=True), strict=True)
        ]
        return Widths.to_fit([*needed, 3.9])

    def side(self, study: Json) -> float:
        """Of the study's square, whose area follows its weight."""
        if not study["weight"]:
            return 4
        return round(max(2.6, 9.5 * math.sqrt(study["weight"] / self._heaviest)), 1)


class Series:
    """Named estimates on one axis. An interval far wider than the narrowest is cut."""

    def __init__(self, analysis: Json, rows: list[tuple[str, Json]]) -> None:
        self.rows = rows
        self.has_null = analysis["measure"] != "MEAN"
        intervals = sorted((row["ci"] for _, row in rows), key=lambda ci: ci[1] - ci[0]) or [[-1, 1]]
        core = [row["estimate"] for _, row in rows] + intervals[0] + [0.0] * self.has_null
        self.axis = Axis.covering(
            core + _within_reach(intervals, core), MARGIN, WIDTH - MARGIN, MEASURES[analysis["measure"]].ratio
        )


def _within_reach(intervals: list[list[float]], core: list[float]) -> list[float]:
    low, high = min(core), max(core)
    reach = (high - low) * 0.75
    return [min(max(limit, low - reach), high + reach) for interval in intervals for limit in interval]


def _axis(analysis: Json, has_null: bool) -> Axis:
    """The estimates and pooled intervals are in view. What reaches far beyond them is cut, with an arrow."""
    studies = analysis["studies"]
    pooled = [pool[analysis["model"]] for pool in (analysis, *analysis["subgroups"]) if pool["common"]]
    narrowest = min(studies, key=lambda study: study["v"])["ci"] if studies else [-1, 1]
    core = without_far_outliers([study["y"] for study in studies]) + narrowest + [0.0] * has_null
    core += pooled[0]["ci"] if analysis["common"] else [pool["estimate"] for pool in pooled]
    intervals = [study["ci"] for study in studies] + [pool.get("prediction") or pool["ci"] for pool in pooled]
    shown = _within_reach(intervals, core)
    if has_null:
        # Leave room on both sides of the line of no effect for the "favours" labels.
        width = max(core + shown) - min(core + shown)
        shown += [-width / 8, width / 8]
    return Axis.covering(core + shown, MARGIN, WIDTH - MARGIN, MEASURES[analysis["measure"]].ratio)


def _data_columns(rows: list[Json]) -> str:
    """Which data to print beside the plot."""
    present = {name for row in rows for name in row}
    kinds = {"mean_t": "two arms", "events_t": "binary", "mean": "one arm", "n_t": "arm sizes", "n": "size"}
    return next((kind for name, kind in kinds.items() if name in present), "none")
