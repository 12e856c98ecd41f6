"""Files and folders that stand where a review's own must go. Snakemake would stop every review at the first."""

from collections.abc import Iterable
from pathlib import Path

from hetflow.files import check_way, write_whole
from hetflow.pipeline import layout
from hetflow.pipeline.failures import encoded, failure_of
from hetflow.pipeline.layout import CHAIN, LOGS, REPORTS
from hetflow.pipeline.plan import Plan


def set_aside_blocked(plan: Plan) -> bool:
    """Mark the reviews that cannot be written as failed, and leave them out. True if there are any."""
    _check([LOGS / "index.log", *(REPORTS / name for name in ("index.html", "summary.csv", "feed.xml"))])
    wanted = plan.wanted
    plan.wanted = [review for review in wanted if not _blocked(review, plan.formats)]
    return plan.wanted != wanted


def _blocked(review: str, formats: list[str]) -> bool:
    try:
        _check(REPORTS / review / name for name in layout.DATA_FILES)
        _check(layout.target(review, kind) for kind in formats)
        _check(LOGS / review / f"{stage}.log" for stage in (*CHAIN, *formats))
    except OSError as error:
        layout.receipt_file(review, "record").unlink(missing_ok=True)
        write_whole(layout.failure_file(review, "record"), encoded(failure_of(error)))
        return True
    return False


def _check(paths: Iterable[Path]) -> None:
    for path in paths:
        check_way(path)
