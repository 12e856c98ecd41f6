"""hetflow run"""

import contextlib
from argparse import Namespace
from importlib import import_module
from pathlib import Path

from hetflow.cli.snakemake import Progress, run_snakemake
from hetflow.config.options import from_assignments
from hetflow.config.project import Project
from hetflow.config.schema import BadConfig
from hetflow.config.sources import relative
from hetflow.messages import say, show
from hetflow.pipeline import layout, outcome, shortcut
from hetflow.pipeline.access import access_warnings
from hetflow.pipeline.figures import absent_lines
from hetflow.pipeline.news import news_lines, not_yet_told
from hetflow.pipeline.obstacles import set_aside_blocked
from hetflow.pipeline.outdated import IN_CONFIG, outdated_lines
from hetflow.pipeline.plan import Plan
from hetflow.process import ahead


def main(arguments: Namespace) -> int:
    directory: Path = arguments.directory
    if arguments.reading and Path(arguments.reading).exists():
        arguments.set.append(f"reading={relative(arguments.reading, directory)}")
    from_assignments(arguments.set)
    saved_at = arguments.save_reading and arguments.save_reading.absolute()
    project = Project.read(directory, arguments.formats)
    named = [relative(source, directory) for source in arguments.sources]
    if not named and not project.lists_reviews:
        raise BadConfig(
            f"there is no review to run: {directory / 'config/config.yaml'} is missing or lists none. "
            "Name a file (hetflow run FILE), or start a project with hetflow init."
        )
    directory.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(directory):
        sources = project.sources(outcome.last_source, named, arguments.set)
        if saved_at and len(sources) > 1:
            raise BadConfig(
                "--save-reading is for one review. Name its file, or copy history/REVIEW/reading.yaml."
            )
        status = _run(Plan(project, sources, named=bool(named), reread=arguments.reread), arguments)
        if saved_at and not status and (kept := layout.reading_file(sources[0].id)).is_file():
            from hetflow.pipeline.recipes import load, save

            save(load(kept), saved_at)
        return status


def _run(plan: Plan, arguments: Namespace) -> int:
    # The user's own words to Snakemake may concern any review, as --forceall does, or only look, as -n does.
    blocked = False
    if not arguments.snakemake:
        plan.begin()
        with ahead(map(shortcut.unsettled, [plan])) as unsettled:
            import_module("snakemake.cli")  # It takes as long as looking through hundreds of reviews.
            plan.wanted = next(unsettled)
        blocked = set_aside_blocked(plan)
    ended = run_snakemake(plan, arguments.cores, arguments.snakemake, quiet=arguments.quiet)
    if not plan.begun:
        return ended.status
    if blocked:
        from hetflow.pipeline.rescue import rescue

        rescue(plan)
    status = _conclude(plan, arguments, ended, worked=bool(ended.jobs or arguments.snakemake or blocked))
    if not arguments.snakemake:  # A target leaves the other reviews and formats as they were.
        shortcut.remember(plan, plan.wanted)
    return status


def _conclude(plan: Plan, arguments: Namespace, ended: Progress, *, worked: bool) -> int:
    own_words = bool(arguments.snakemake)
    sources = plan.asked_sources if own_words else list(plan.sources.values())
    formats = plan.asked_formats if own_words else plan.formats
    reasons = [outcome.failure(source.id, formats) for source in sources]
    absent = list(absent_lines(plan.figures))
    if ended.status and not (ended.jobs and (any(reasons) or absent)):
        say(f"error: {reason}" if (reason := outcome.index_failure()) else ended.complaint)
        return 2 if ended.status == 2 else 1
    failed = bool(absent) or any(reason and not outcome.is_excused(reason, formats) for reason in reasons)
    news = list(news_lines(plan.sources, arguments.directory, warnings=arguments.quiet))
    setting = IN_CONFIG if arguments.formats is None else "--formats"
    touched = outcome.told_of(plan.sources, plan.wanted)
    outdated = {review: list(outdated_lines(review, plan.formats, setting)) for review in touched}
    untold = []
    for source in (plan.sources[review] for review in touched):
        untold += not_yet_told(source.id, "damage", outcome.damage_lines(source.id))
        untold += not_yet_told(source.id, "outdated", outdated[source.id])
        for line in access_warnings(source):
            say(line)
    if arguments.quiet:
        show(news)
        lines = [*untold, *(outcome.error_lines(sources, formats) if failed or news else [])]
    else:
        lines = news if worked else [*news, "Nothing has changed."]
        told = outcome.told_of([source.id for source in sources], plan.wanted)
        lines += (line for source in sources if source.id in told for line in outdated.get(source.id, ()))
        shown_from = None if failed and own_words else arguments.directory
        lines += outcome.closing_lines(sources, formats, shown_from, plan.wanted, index=plan.asks_for_index)
    for line in (*lines, *absent):
        say(line)
    return int(failed)
