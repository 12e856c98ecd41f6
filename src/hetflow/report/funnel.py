"""The layout of a contour-enhanced funnel plot."""

from hetflow.model import MEASURES, Json
from hetflow.report.axis import Axis

LEFT, RIGHT, TOP, BASE = 52, 412, 8, 188
CONTOURS = (2.5758, 1.96, 1.6449)
"""The normal quantiles of two-sided p = 0.01, 0.05 and 0.10."""


class Funnel:
    def __init__(self, studies: list[Json], estimate: float, measure: str) -> None:
        # A single mean has no null value, so its contours are around the estimate.
        self.centre = estimate if measure == "MEAN" else 0.0
        self.estimate = estimate
        widest = 1.06 * max(study["se"] for study in studies)
        limits = [self.centre + side * CONTOURS[0] * widest for side in (-1, 1)]
        self.x = Axis.covering(
            [study["y"] for study in studies] + limits, LEFT, RIGHT, MEASURES[measure].ratio
        )
        self.y = Axis(0, widest, TOP, BASE)
        self.points = list(
            dict.fromkeys((self.x.at(study["y"]), self.y.at(study["se"])) for study in studies)
        )
        self.contours = [
            f"M{self.x.at(self.centre)} {TOP}L{self.x.at(self.centre + z * widest)} "
            f"{BASE}H{self.x.at(self.centre - z * widest)}z"
            for z in CONTOURS
        ]
