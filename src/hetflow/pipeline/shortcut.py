"""Spare Snakemake the reviews that nothing has touched since it finished them.

Snakemake takes time over every job that it considers, even one with nothing to do; docs/speed.md has the
measurement. This only leaves reviews out of the default target. For all the others, Snakemake decides.
"""

import os
from collections.abc import Iterable

import msgspec

from hetflow.files import write_whole
from hetflow.history.store import HISTORY
from hetflow.pipeline import layout
from hetflow.pipeline.digests import digest
from hetflow.pipeline.layout import CHAIN, REPORTS, WORK
from hetflow.pipeline.plan import Plan

_STAMP = "settled"
_BOOKKEEPING = (_STAMP, "announced", "download", "gone")


def unsettled(plan: Plan) -> list[str]:
    return [
        review
        for review in plan.sources
        if plan.reread or layout.text_of(WORK / review / _STAMP) != _state(plan, review)
    ]


def remember(plan: Plan, reviews: Iterable[str]) -> None:
    for review in reviews:
        if all(_finished(review, kind) for kind in plan.formats):
            write_whole(WORK / review / _STAMP, _state(plan, review).encode())


def _finished(review: str, kind: str) -> bool:
    try:
        asked = max(layout.job_file(review, stage).stat().st_mtime_ns for stage in (*CHAIN, kind))
        done = [layout.receipt_file(review, stage).stat().st_mtime_ns for stage in (*CHAIN, kind)]
    except FileNotFoundError:
        return False
    return done[-1] >= max(asked, *done)


def _state(plan: Plan, review: str) -> str:
    """The review's jobs, and the size and time of each of its files."""
    files = [
        (name, (found := os.stat(f"{folder}/{name}")).st_size, found.st_mtime_ns)  # noqa: PTH116 (thousands of files)
        for top in (WORK, REPORTS, HISTORY)
        for folder, _, names in os.walk(top / review)
        for name in names
        if top is not WORK or not name.startswith(_BOOKKEEPING)
    ]
    jobs = [plan.job(stage, review) for stage in (*CHAIN, *plan.formats)]
    return digest([msgspec.json.encode(jobs), ascii(sorted(files)).encode()])
