"""hetflow simulate"""

import contextlib
from argparse import Namespace

from msgspec import structs

from hetflow.cli.snakemake import run_snakemake
from hetflow.config.options import from_assignments
from hetflow.config.project import Project
from hetflow.config.sources import relative
from hetflow.files import check_way
from hetflow.messages import say
from hetflow.model.simulation import Like
from hetflow.pipeline import layout, outcome
from hetflow.pipeline.failures import NOT_WRITTEN, failure_in
from hetflow.pipeline.layout import SIMULATION
from hetflow.pipeline.plan import Plan
from hetflow.pipeline.simulation import design


def main(arguments: Namespace) -> int:
    directory, project = arguments.directory, Project.read(arguments.directory)
    like = Like(arguments.like, from_assignments(arguments.set)) if arguments.like else None
    settings = project.simulation(arguments.runs, arguments.seed, like)
    if like:
        design(settings)
        settings = structs.replace(settings, like=Like(relative(like.source, directory), like.options))
    directory.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(directory):
        plan = Plan(project, [], settings)
        for path in (layout.published(SIMULATION, "html"), layout.LOGS / SIMULATION / "report.html.log"):
            check_way(path)
        plan.begin()
        ended = run_snakemake(plan, arguments.cores, [], target="simulation")
        no_pdf = failure_in(layout.failure_file(SIMULATION, "report.pdf"))
        html_done = layout.receipt_file(SIMULATION, "report.html").is_file()
        if ended.status and not (html_done and outcome.is_excused(no_pdf, ["html"])):
            markers = sorted((layout.WORK / SIMULATION).glob("*.failed"))
            reasons = [one.message for one in map(failure_in, markers) if one and one.code == NOT_WRITTEN]
            say(f"error: {reasons[0]}" if reasons else ended.complaint)
            return 1
    if ended.status and no_pdf:
        say(f"warning: {no_pdf.message}")
    say(
        f"The simulation's report is {directory / layout.published(SIMULATION, 'html')}, with summary.csv beside it."
    )
    return 0
