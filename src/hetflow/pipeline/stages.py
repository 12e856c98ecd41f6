"""The work of each rule. A stage imports only what it needs, since start-up is most of a job."""

import json
from collections.abc import Callable
from pathlib import Path

from hetflow.config.project import stem
from hetflow.files import write_whole
from hetflow.model import Json, Review
from hetflow.pipeline import layout
from hetflow.pipeline.layout import REPORTS

Stage = Callable[[Json, bytes], bytes]
"""From a job and the content of its input to the content of its output."""


def ingest(job: Json, _: bytes) -> bytes:
    import msgspec

    from hetflow.ingest.read import read_review
    from hetflow.ingest.source import load

    review = read_review(load(Path(job["source"])), job["review"], stem(job["source"]), job["options"])
    write_whole(layout.origin_file(job["review"]), job["source"].encode("utf-8", "surrogateescape"))
    return msgspec.json.encode(review)


def effects(job: Json, studies: bytes) -> bytes:
    import msgspec

    from hetflow.analysis.prepare import prepare

    return msgspec.json.encode(prepare(msgspec.json.decode(studies, type=Review), job["options"]))


def estimate(job: Json, prepared: bytes) -> bytes:
    import msgspec

    from hetflow.analysis import results
    from hetflow.analysis.prepared import PreparedReview
    from hetflow.report.exports import effects_csv, results_json, review_digest

    found = results.estimate(msgspec.json.decode(prepared, type=PreparedReview))
    write_whole(layout.digest_file(job["review"]), json.dumps(review_digest(found)).encode())
    _publish(job, "effects.csv", effects_csv(found))
    return _publish(job, "results.json", results_json(found))


def html(job: Json, results: bytes) -> bytes:
    from hetflow.report.pages import report_page

    return _publish(
        job, "report.html", report_page(json.loads(results), job["options"], Path("templates")).encode()
    )


def pdf(job: Json, results: bytes) -> bytes:
    from hetflow.report.pages import report_page
    from hetflow.report.pdf import to_pdf

    data, notes = to_pdf(report_page(json.loads(results), job["options"], Path("templates"), medium="pdf"))
    write_whole(layout.notes_file(job["review"], "pdf"), "\n".join(notes).encode())
    return _publish(job, "report.pdf", data)


def index(job: Json, _: bytes) -> bytes:
    return publish_index(job["options"])


def publish_index(options: Json) -> bytes:
    from hetflow.pipeline.outcome import known_reviews
    from hetflow.report.exports import summary_csv
    from hetflow.report.pages import index_page

    reviews = known_reviews()
    page = index_page(reviews, options, Path("templates")).encode()
    write_whole(REPORTS / "summary.csv", summary_csv(reviews))
    write_whole(REPORTS / "index.html", page)
    return page


def _publish(job: Json, name: str, data: bytes) -> bytes:
    write_whole(REPORTS / job["review"] / name, data)
    return data


STAGES: dict[str, Stage] = {stage.__name__: stage for stage in (ingest, effects, estimate, html, pdf, index)}
