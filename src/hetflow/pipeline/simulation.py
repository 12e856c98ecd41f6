"""The stages of the simulation study."""

import msgspec

from hetflow.messages import in_file
from hetflow.model import Refusal
from hetflow.model.simulation import CellResult, Simulation
from hetflow.pipeline.jobs import Job
from hetflow.pipeline.layout import OWN_TEMPLATES, REPORTS, SIMULATION, SIMULATION_PARTS, WORK
from hetflow.pipeline.stages import Files, made
from hetflow.simulate.design import Cell, cells_like, cells_of


def design(settings: Simulation) -> list[Cell]:
    if not (like := settings.like):
        return [cell for name, scenario in settings.scenarios.items() for cell in cells_of(name, scenario)]
    from hetflow.pipeline.direct import analyse_source

    cells = list(cells_like(analyse_source(like.source, like.options)))
    if not cells:
        reason = "it has no continuous analysis of two or more studies with their sizes, so there is nothing to simulate."
        raise Refusal(in_file(like.source, reason))
    return cells


def draw(job: Job) -> Files:
    """One part of the cells. They are dealt out by size, so that the parts take about as long."""
    from hetflow.simulate.cell import simulate_cell

    settings = job.simulation
    assert settings
    by_size = sorted(enumerate(design(settings)), key=lambda pair: len(pair[1].sizes))
    cells = by_size[int(job.stage.removeprefix("part-")) - 1 :: SIMULATION_PARTS]
    found = {i: simulate_cell(cell, settings.runs, settings.seed) for i, cell in cells}
    return {WORK / SIMULATION / f"{job.stage}.json": msgspec.json.encode(found)}


def report(job: Job) -> Files:
    """The stage is named after its file: report.html, report.pdf or summary.csv."""
    from hetflow.report.exports import simulation_csv
    from hetflow.report.render import write_simulation
    from hetflow.simulate.cell import motivating_example

    assert job.simulation
    parts = (made(job, f"part-{i + 1}.json", dict[int, CellResult]) for i in range(SIMULATION_PARTS))
    found = {i: cell for part in parts for i, cell in part.items()}
    cells, path = [found[i] for i in sorted(found)], REPORTS / SIMULATION / job.stage
    if path.suffix == ".csv":
        return {path: simulation_csv(cells)}
    return {
        path: write_simulation(
            cells, motivating_example(), job.simulation, path.suffix[1:], OWN_TEMPLATES
        ).data
    }
