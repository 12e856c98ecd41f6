"""The commands and their flags."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from hetflow import __version__


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="hetflow", description="Meta-analysis reports, with I²_A beside I².", allow_abbrev=False
    )
    top.add_argument("--version", action="version", version=f"hetflow {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, epilog: str | None = None) -> ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog, allow_abbrev=False)

    page = command("open", "work on a sheet, a RevMan file or a project in your browser")
    page.add_argument("path", nargs="?", metavar="FILE or DIR", help="default: choose a file in the browser")
    page.add_argument("--port", type=_port, default=0, metavar="N", help="default: any that is free")
    page.add_argument("--no-browser", action="store_true", help="only print the page's address")
    _settings(page)

    run = command(
        "run", "build the reports of a project, or of the files named", "Words after -- go to Snakemake."
    )
    run.add_argument(
        "sources", nargs="*", metavar="SOURCE", help="a file, folder or URL (default: the config's)"
    )
    _directory(run)
    run.add_argument("--formats", metavar="html,pdf,docx", help="which reports to write (default: html,pdf)")
    run.add_argument("-q", "--quiet", action="store_true", help="print only what changed, and errors")
    run.add_argument(
        "--reread", action="store_true", help="make each reading afresh, and report the difference"
    )
    _saving(run)
    _cores(run)
    _settings(run)

    analyse = command("analyse", "analyse one file and print a summary, storing nothing")
    analyse.add_argument("file", metavar="FILE")
    analyse.add_argument("--json", action="store_true", help="print the results as JSON")
    analyse.add_argument(
        "-o", "--output", type=_report_path, metavar="REPORT", help="also write a .html, .pdf or .docx report"
    )
    _saving(analyse)
    _settings(analyse)

    init = command("init", "start a project, with a config and an example sheet")
    init.add_argument("directory", nargs="?", type=Path, default=Path(), metavar="DIR")

    diff = command("diff", "say what changed between two data files or two stored versions")
    diff.add_argument("old", metavar="OLD", help="a data file, REVIEW@NUMBER, or a version's folder")
    diff.add_argument("new", metavar="NEW")
    diff.add_argument("--json", action="store_true", help="print the changes as JSON")
    _directory(diff)
    _settings(diff)

    history = command("history", "list a review's versions, or render an old one")
    history.add_argument("review", metavar="REVIEW")
    history.add_argument("--render", type=int, metavar="NUMBER", help="write this version's report")
    history.add_argument(
        "-o", "--output", type=_report_path, metavar="REPORT", help="where to: a .html, .pdf or .docx file"
    )
    history.add_argument("--move-to", metavar="NAME", help="carry the history to the review's new name")
    _directory(history)

    schedule = command(
        "schedule", "print a schedule for a project: for cron, systemd, GitHub Actions or Task Scheduler"
    )
    schedule.add_argument("kind", nargs="?", choices=["cron", "systemd", "github", "windows"], default="cron")
    schedule.add_argument("--every", choices=["hourly", "daily", "weekly", "monthly"], default="daily")
    _directory(schedule)

    simulate = command("simulate", "run the simulation study of I²_A")
    _directory(simulate)
    simulate.add_argument("--runs", metavar="N", help="meta-analyses in each cell (default: 10000)")
    simulate.add_argument("--seed", metavar="S", help="default: 2025")
    simulate.add_argument("--like", metavar="FILE", help="use this review's own numbers and sizes of studies")
    _cores(simulate)
    _settings(simulate)
    return top


def _directory(command: ArgumentParser) -> None:
    command.add_argument(
        "-d", "--directory", type=Path, default=Path(), metavar="DIR", help="the project's folder"
    )


def _saving(command: ArgumentParser) -> None:
    command.add_argument(
        "--save-reading", type=Path, metavar="FILE", help="write how the data were read, as YAML"
    )


def _cores(command: ArgumentParser) -> None:
    command.add_argument("-c", "--cores", type=_core_count, default="all", metavar="N", help="default: all")


def _settings(command: ArgumentParser) -> None:
    command.add_argument(
        "--measure",
        action="append",
        default=[],
        help="such as MD, SMD, RR or OR; MD,SMD gives both",
    )
    command.add_argument("--reading", metavar="FILE", help="read the data as this saved reading says")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="any setting, such as tau2=DL; may be repeated",
    )


def _core_count(text: str) -> str:
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise ArgumentTypeError('give a number from 1 up, or "all"')
    return text


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise ArgumentTypeError("give a number up to 65535")
    return int(text)


def _report_path(text: str) -> Path:
    if Path(text).suffix.lower() not in (".html", ".htm", ".pdf", ".docx"):
        raise ArgumentTypeError("the name must end in .html, .pdf or .docx")
    return Path(text)
