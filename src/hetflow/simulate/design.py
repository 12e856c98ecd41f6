"""The cells of a simulation study."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from hetflow.model import Json


@dataclass(frozen=True)
class Cell:
    scenario: str
    title: str
    measure: str
    variance: float
    """Between people, on average."""
    variances: str
    """How that differs between studies: equal, gamma or uniform."""
    tau2: float
    n: int
    """What the cell is listed under."""
    sizes: tuple[tuple[float, float], ...]
    """Each study's treatment and control arm. A single mean uses the first."""

    @property
    def icc(self) -> float:
        """ICC_MA, which I²_A and I²_ANOVA estimate."""
        return self.tau2 / (self.tau2 + self.variance)


def cells_of(name: str, scenario: Json) -> Iterator[Cell]:
    """Study i of a cell has i·n people in each arm, as in the paper, unless `sizes` is "equal"."""
    for tau2, k, n in product(scenario["tau2"], scenario["k"], scenario["n"]):
        sizes = [n if scenario.get("sizes") == "equal" else i * n for i in range(1, k + 1)]
        shared = scenario["measure"], scenario.get("variance", 1), scenario.get("variances", "equal")
        yield Cell(name, scenario.get("title", name), *shared, tau2, n, tuple(zip(sizes, sizes, strict=True)))


LIKE_ICC = (9 / 109, 90 / 190)
"""The paper's two levels of heterogeneity."""


def cells_like(results: Json) -> Iterator[Cell]:
    """Each pooled continuous result's own studies, at the paper's levels of heterogeneity and at its own."""
    for analysis in (
        analysis for analysis in results["analyses"] if analysis["measure"] in ("MEAN", "MD", "SMD")
    ):
        pools = (
            [analysis]
            if analysis["common"]
            else [group for group in analysis["subgroups"] if group["common"]]
        )
        for number, pool in enumerate(pools, 1):
            whole = pool is analysis
            studies = [
                study["data"]
                for study in analysis["studies"]
                if (
                    study["scope"] != "subgroup"
                    if whole
                    else study["scope"] != "overall" and study["subgroup"] == pool["name"]
                )
            ]
            names = ("n", "n") if analysis["measure"] == "MEAN" else ("n_t", "n_c")
            sizes = tuple((data.get(names[0], 0), data.get(names[1], 0)) for data in studies)
            if len(sizes) < 2 or min(map(min, sizes)) < 2:
                continue
            name = analysis["id"] if whole else f"{analysis['id']}/{number}"
            title = f"{name} {analysis['name']}{'' if whole else ': ' + pool['name']}"
            n = round(sum(map(sum, sizes)) / (2 * len(sizes)))
            for icc in sorted({*LIKE_ICC, min(round(pool["heterogeneity"]["I2_A"], 3), 0.999)}):
                yield Cell(name, title, analysis["measure"], 1, "equal", icc / (1 - icc), n, sizes)
