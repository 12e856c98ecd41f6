"""hetflow simulate"""

import contextlib
from argparse import Namespace

from hetflow.cli.settings import given_settings
from hetflow.cli.snakemake import run_snakemake
from hetflow.config.options import read_config
from hetflow.config.project import relative
from hetflow.config.schema import checked
from hetflow.config.simulation import simulation_settings
from hetflow.messages import say
from hetflow.pipeline import layout, outcome
from hetflow.pipeline.layout import REPORTS, SIMULATION
from hetflow.pipeline.plan import Plan
from hetflow.pipeline.simulation import design


def main(arguments: Namespace) -> int:
    directory, config = arguments.directory, read_config(arguments.directory)
    flags = {name: value for name in ("runs", "seed") if (value := getattr(arguments, name)) is not None}
    own = config.get("simulation", {}) | checked(flags, "the command line", "simulation")
    simulation_settings(own)
    if arguments.like:
        design({"like": {"source": arguments.like, "options": given_settings(arguments)}})
        own["like"] = {"source": relative(arguments.like, directory), "options": given_settings(arguments)}
    directory.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(directory):
        plan = Plan([], config.get("formats", ["html", "pdf"]), None, own)
        plan.begin()
        ended = run_snakemake(plan.handover(), arguments.cores, [], target="simulation")
        no_pdf = layout.text_of(layout.failure_file(SIMULATION, "simulation-pdf"))
        html_done = (layout.WORK / SIMULATION / "report.html").is_file()
        if ended.status and not (html_done and outcome.is_excused(no_pdf, ["html"])):
            say(ended.complaint)
            return 1
    if ended.status:
        say(f"warning: {no_pdf}")
    say(
        f"The simulation's report is {directory / REPORTS / SIMULATION / 'report.html'}, with summary.csv beside it."
    )
    return 0
