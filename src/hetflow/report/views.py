"""An analysis as the templates see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hetflow.model import MEASURES, Json
from hetflow.report.densities import Densities
from hetflow.report.forest import ARMS, Forest, Series
from hetflow.report.funnel import Funnel
from hetflow.report.numbers import Scale, level, study_name

_QUANTITIES = {
    "n": "N",
    "mean": "Mean",
    "sd": "SD",
    "se": "SE",
    "effect": "Effect",
    "events": "Events",
    "o": "O − E",
}


@dataclass(frozen=True)
class Total:
    """A pooled result that stands for the analysis: the overall one, or a subgroup's if there is none."""

    name: str | None
    pool: Json
    effect: Json
    studies: list[Json]

    @property
    def het(self) -> Json:
        found: Json = self.pool["heterogeneity"]
        return found

    @property
    def distinct(self) -> int:
        """The number of studies, which is below k if some have several rows."""
        return len({(study["label"], study["year"]) for study in self.studies})

    @property
    def diagnostics(self) -> Json:
        return self.pool.get("diagnostics") or {}

    @property
    def densities(self) -> Densities | None:
        return Densities(self.studies) if self.het["I2_A"] is not None else None


class View:
    def __init__(self, analysis: Json, versions: Sequence[Json] = ()) -> None:
        self.versions = [version for version in versions if version["measure"] == analysis["measure"]]
        self.a = analysis
        self.anchor = f"analysis-{analysis['id']}"
        self.scale = Scale.of(analysis)
        settings, labels = analysis["settings"], analysis["labels"]
        measure = analysis["measure"]
        known = MEASURES[measure]
        generic = measure in ("GENERIC", "RATIO")
        self.measure = (generic and labels.get("measure")) or known.name
        if settings["method"] == "Peto":
            self.measure = "Peto odds ratio"
        self.short = self.measure if generic or measure == "MEAN" else measure
        self.continuous = known.kind in ("one arm", "two arms")
        self.treatment = labels.get("treatment") or "Treatment"
        self.control = labels.get("control") or "Control"
        self.treatment_group = labels.get("treatment") or "treatment"
        self.control_group = labels.get("control") or "control"
        keeps_case = self.measure.startswith("Peto") or self.measure[:2].isupper()
        self.measure_in_text = self.measure if keeps_case else self.measure.lower()
        own_level = settings["study_level"] not in (None, settings["level"])
        self.total_level = f" ({level(settings['level'])} CI)" if own_level else ""

    @property
    def interval(self) -> str:
        """The method of the random-effects intervals; "auto" only if both kinds occur."""
        pools = (pool for pool in (self.a, *self.a["subgroups"]) if pool["random"] and pool["k"] > 1)
        used = {pool["random"]["ci_method"] for pool in pools}
        asked: str = self.a["settings"]["ci"]
        return used.pop() if asked == "auto" and len(used) == 1 else asked

    @property
    def has_pooling(self) -> bool:
        return any(total.pool["k"] > 1 for total in self.totals)

    @property
    def data_headings(self) -> list[tuple[str, str]]:
        """The arm and the statistic of each of the forest plot's data columns."""
        kind = self.forest.columns
        counts = "no event/N" if self.a["settings"]["swap_events"] else "events/N"
        names = {"two arms": ["Mean (SD)", "N"], "one arm": ["Mean (SD)", "N"], "binary": [counts]}.get(
            kind, ["N"]
        )
        arms = {"_t": self.treatment, "_c": self.control, "": ""}
        return [("" if i else arms[arm], name) for arm in ARMS[kind] for i, name in enumerate(names)]

    def refits(self, rows: list[Json]) -> Series:
        return Series(self.a, [(study_name(row), row) for row in rows])

    def funnel(self, total: Total) -> Funnel:
        return Funnel(total.studies, total.effect["estimate"], self.a["measure"])

    @cached_property
    def derivations(self) -> dict[str, dict[str, None]]:
        """Each way in which a number was derived, with the studies that it was used for."""
        found: dict[str, dict[str, None]] = {}
        for study in self.a["studies"]:
            for name, how in study["derived"].items():
                found.setdefault(f"{_QUANTITIES[name.split('_')[0]]} {how}", {})[study["label"]] = None
        return found

    def over_versions(self, subgroup: str | None) -> Series:
        """The total at each version that changed this analysis."""
        found = ((v, v["subgroups"].get(subgroup) if subgroup else v) for v in self.versions)
        return Series(
            self.a, [(f"{v['version']} ({v['date']})", row) for v, row in found if row and row["ci"]]
        )

    @cached_property
    def forest(self) -> Forest:
        return Forest(self.a)

    @cached_property
    def totals(self) -> list[Total]:
        analysis, studies = self.a, self.a["studies"]
        if analysis["common"]:
            return [
                Total(
                    None,
                    analysis,
                    analysis[analysis["model"]],
                    [s for s in studies if s["scope"] != "subgroup"],
                )
            ]
        members = {
            section.subgroup["name"]: section.studies for section in self.forest.sections if section.subgroup
        }
        return [
            Total(group["name"], group, group[analysis["model"]], members[group["name"]])
            for group in analysis["subgroups"]
            if group["common"]
        ]
