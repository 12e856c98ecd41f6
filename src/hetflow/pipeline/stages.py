"""The work of each rule: from its job to the files that it writes.

A stage imports only what it needs, since start-up is most of a job.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import msgspec

from hetflow.files import write_whole
from hetflow.model import Review
from hetflow.model.changes import Timeline
from hetflow.model.options import ReportOptions
from hetflow.model.results import Results
from hetflow.pipeline import layout
from hetflow.pipeline.digests import reading_mark
from hetflow.pipeline.jobs import Job
from hetflow.pipeline.layout import OWN_TEMPLATES, SIMULATION, WORK
from hetflow.pipeline.outdated import version_shown

Files = dict[Path, bytes]
T = TypeVar("T")


def made(job: Job, name: str, kind: type[T]) -> T:
    """What an earlier stage wrote."""
    return msgspec.json.decode((WORK / job.review / name).read_bytes(), type=kind)


def ingest(job: Job) -> Files:
    from hetflow.pipeline.kept import read_and_kept
    from hetflow.pipeline.remote import source_files

    # Not among the stage's files, since the record stage renews it.
    write_whole(layout.reading_mark_file(job.review), reading_mark(job.review).encode())
    files = source_files(job.review, job.location)
    review, handover = read_and_kept(job, files)
    named = {name.encode("utf-8", "replace").decode(): data for name, data in files.items()}
    return {
        layout.source_file(job.review): msgspec.msgpack.encode(named),
        layout.handover_file(job.review): msgspec.json.encode(handover),
        WORK / job.review / "studies.json": msgspec.json.encode(review),
    }


def effects(job: Job) -> Files:
    from hetflow.pipeline.questions.stages import prepared

    found = prepared(made(job, "studies.json", Review), job.options)
    return {WORK / job.review / "effects.json": msgspec.json.encode(found)}


def estimate(job: Job) -> Files:
    from hetflow.analysis.effects.prepared import PreparedReview
    from hetflow.analysis.results import estimate

    results = estimate(made(job, "effects.json", PreparedReview))
    return {WORK / job.review / "results.json": msgspec.json.encode(results)}


def record(job: Job) -> Files:
    from hetflow.pipeline.record import record

    return record(job, made(job, "results.json", Results))


def report(job: Job) -> Files:
    results, timeline = made(job, "results.json", Results), made(job, "timeline.json", Timeline)
    _ask_for_index()
    return report_files(job.review, job.stage, results, job.options.report, timeline)


def _ask_for_index() -> None:
    """The index links the documents that are up to date, also those that were built as a target of their own."""
    layout.receipt_file("", "index").unlink(missing_ok=True)


def report_files(
    review: str, kind: str, results: Results, options: ReportOptions, timeline: Timeline
) -> Files:
    from hetflow.report.render import write_report

    written = write_report(results, kind, options, OWN_TEMPLATES, timeline)
    return {
        layout.notes_file(review, kind): "\n".join(written.notes).encode(),
        layout.published(review, kind): written.data,
    } | version_shown(review, kind)


def xlsx(job: Job) -> Files:
    from hetflow.report.workbook import workbook

    _ask_for_index()
    book = workbook(made(job, "results.json", Results))
    return {layout.published(job.review, job.stage): book} | version_shown(job.review, job.stage)


def figures(job: Job) -> Files:
    from hetflow.report.figures import figure_files

    results, timeline = made(job, "results.json", Results), made(job, "timeline.json", Timeline)
    ending, folder = layout.FIGURES[job.stage], layout.published(job.review, job.stage)
    drawn = figure_files(results, timeline, ending, OWN_TEMPLATES, job.options.report)
    files = {folder / name: data for name, data in drawn}
    for old in set(folder.glob(f"*.{ending}")) - files.keys():
        old.unlink()
    names = "\n".join(path.name for path in files).encode()
    return files | version_shown(job.review, job.stage) | {layout.target(job.review, job.stage): names}


def index(job: Job) -> Files:
    from hetflow.pipeline.index import index_files

    return index_files(job)


STAGES: dict[str, Callable[[Job], Files]] = {
    **{stage.__name__: stage for stage in (ingest, effects, estimate, record, xlsx, index)},
    **dict.fromkeys(layout.REPORT_KINDS, report),
    **dict.fromkeys(layout.FIGURES, figures),
}


def stage_for(job: Job) -> Callable[[Job], Files]:
    if job.review != SIMULATION:
        return STAGES[job.stage]
    from hetflow.pipeline import simulation

    return simulation.draw if job.stage.startswith("part") else simulation.report
