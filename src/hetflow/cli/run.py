"""hetflow run"""

import contextlib
from argparse import Namespace
from pathlib import Path

from hetflow.cli.settings import given_settings
from hetflow.cli.snakemake import run_snakemake
from hetflow.config.options import read_config
from hetflow.config.project import relative
from hetflow.config.schema import BadConfig, checked
from hetflow.messages import say
from hetflow.pipeline import outcome
from hetflow.pipeline.news import mark_announced, news_lines
from hetflow.pipeline.plan import Plan

_LOOKING = {
    "-n",
    "--dry-run",
    "--dryrun",
    "--lint",
    "--dag",
    "--rulegraph",
    "--summary",
    "--list-rules",
    "--help",
}


def main(arguments: Namespace) -> int:
    directory: Path = arguments.directory
    overrides = given_settings(arguments)
    config = read_config(directory)
    if arguments.formats is not None:
        config |= checked({"formats": arguments.formats}, "--formats")
    named = [relative(source, directory) for source in arguments.sources]
    if not named and not config.get("reviews"):
        raise BadConfig(
            f"there is no review to run: {directory / 'config/config.yaml'} is missing or lists none. "
            "Name a file (hetflow run FILE), or start a project with hetflow init."
        )
    directory.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(directory):
        plan = Plan.from_config(config, named, overrides)
        if _LOOKING.intersection(arguments.snakemake):
            return run_snakemake(plan.handover(), arguments.cores, arguments.snakemake).status
        return _run(plan, plan.begin(), arguments)


def _run(plan: Plan, outdated: set[str], arguments: Namespace) -> int:
    mark_announced(plan.sources)
    # The user's own words to Snakemake, such as --forceall, may concern any review.
    handover = plan.handover(None if arguments.snakemake else outdated)
    ended = run_snakemake(handover, arguments.cores, arguments.snakemake, quiet=arguments.quiet)
    reasons = [outcome.failure(review, plan.formats) for review in plan.sources]
    if ended.status and not (ended.jobs and any(reasons)):
        say(ended.complaint)
        return 2 if ended.status == 2 else 1
    failed = any(reason and not outcome.is_excused(reason, plan.formats) for reason in reasons)
    news = list(news_lines(plan.sources))
    if arguments.quiet:
        print(*news, sep="\n", end="\n" if news else "")
        lines = list(outcome.error_lines(plan.sources.values(), plan.formats)) if failed or news else []
    else:
        lines = news if ended.jobs else ["Nothing has changed."]
        lines += outcome.closing_lines(plan.sources.values(), plan.formats, arguments.directory, outdated)
    for line in lines:
        say(line)
    return int(failed)
