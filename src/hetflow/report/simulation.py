"""The simulation study's page and table."""

from collections import defaultdict
from pathlib import Path

from hetflow.model import Json
from hetflow.report.densities import Densities
from hetflow.report.exports import to_csv
from hetflow.report.pages import fill

COLUMNS = ("scenario", "icc", "k", "n", "statistic", "mean", "mc_se", "bias", "rmse", "coverage")


def summary_csv(cells: list[Json]) -> bytes:
    rows = (
        cell | found | {"statistic": name} for cell in cells for name, found in cell["statistics"].items()
    )
    return to_csv(
        COLUMNS, ({k: round(v, 6) if isinstance(v, float) else v for k, v in row.items()} for row in rows)
    )


def simulation_page(
    cells: list[Json], example: list[Json], options: Json, own_templates: Path, medium: str
) -> str:
    """A panel is one scenario at one heterogeneity and k, over n; for a review's own sizes, over heterogeneity."""
    like = "like" in options
    scenarios: dict[str, dict[object, list[Json]]] = defaultdict(lambda: defaultdict(list))
    for cell in cells:
        scenarios[cell["scenario"]][None if like else (cell["icc"], cell["k"])].append(cell)
    return fill(
        "simulation.html.j2",
        own_templates,
        scenarios=[list(panels.values()) for panels in scenarios.values()],
        cells=cells,
        example=[one | {"densities": Densities(one["studies"])} for one in example],
        # The estimates of large studies are told apart only on an axis of their own.
        close_up=[
            Densities([s | {"population_sd": example[0]["studies"][0]["se"]} for s in one["studies"]])
            for one in example
        ],
        like=like,
        options=options,
        medium=medium,
    )
