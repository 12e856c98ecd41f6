"""The index stage. It follows any change to any review, so it does little again."""

import zlib
from pathlib import Path

import msgspec

from hetflow.model.index import Index
from hetflow.pipeline.jobs import Job
from hetflow.pipeline.layout import OWN_TEMPLATES, REPORTS, SIMULATION, WORK
from hetflow.pipeline.outcome import known_reviews
from hetflow.process import ahead
from hetflow.report.exports import summary_csv
from hetflow.report.render import write_index
from hetflow.report.writers.feed import write_feed
from hetflow.report.writers.html import ShownRows

ROWS = WORK / "index.rows"


def index_files(job: Job) -> dict[Path, bytes]:
    listing = Index(job.title, known_reviews(), SIMULATION in job.others)
    rows = ShownRows(_rows_shown(job.code))
    with ahead(map(summary_csv, [listing.reviews])) as summary:
        page = write_index(listing, OWN_TEMPLATES, rows).data
        return {
            REPORTS / "summary.csv": next(summary),
            REPORTS / "feed.xml": write_feed(listing, OWN_TEMPLATES),
            REPORTS / "index.html": page,
            ROWS: zlib.compress(msgspec.msgpack.encode((job.code, rows.now)), level=0),
        }


def _rows_shown(code: str) -> dict[bytes, str]:
    """By the same code and templates. zlib is there for its checksum."""
    try:
        by, rows = msgspec.msgpack.decode(
            zlib.decompress(ROWS.read_bytes()), type=tuple[str, dict[bytes, str]]
        )
    except (OSError, ValueError, zlib.error):
        return {}
    return rows if by == code else {}
