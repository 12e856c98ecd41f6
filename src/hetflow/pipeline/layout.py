"""Where a run keeps things, from the project's folder. The rules name the same files."""

from functools import cache
from pathlib import Path
from typing import TypeVar

import msgspec

WORK = Path(".hetflow")
REPORTS = Path("reports")
LOGS = Path("logs")
OWN_TEMPLATES = Path("templates")

SIMULATION = "simulation"
SIMULATION_PARTS = 8

CHAIN = ("ingest", "effects", "estimate", "record")
"""The stages that each need the one before. The formats follow from the last."""
REPORT_KINDS = ("html", "pdf", "docx")
DOCUMENTS = {kind: f"report.{kind}" for kind in REPORT_KINDS} | {"xlsx": "tables.xlsx"}
"""Each format that is one file, and its name."""
FIGURES = {"svg": "svg", "png": "png", "pdf-figures": "pdf"}
"""Each format of figures, and the ending of its files."""
FORMATS = (*DOCUMENTS, *FIGURES)
DATA_FILES = ("results.json", "effects.csv")

T = TypeVar("T")


@cache
def published(review: str, kind: str) -> Path:
    """The file or folder in which a format stands."""
    return REPORTS / review / (DOCUMENTS[kind] if kind in DOCUMENTS else f"figures/{FIGURES[kind]}")


def target(review: str, kind: str) -> Path:
    """What Snakemake is asked for. The figures' names are not known beforehand, so a list stands for them."""
    return published(review, kind) if kind in DOCUMENTS else WORK / review / f"figures-{FIGURES[kind]}.txt"


def figure_kind(ending: str) -> str:
    (kind,) = (kind for kind in FIGURES if FIGURES[kind] == ending)
    return kind


def job_file(review: str, stage: str) -> Path:
    return _working(review, f"{stage}.job")


def receipt_file(review: str, stage: str) -> Path:
    """What the stage wrote, when it last succeeded."""
    return _working(review, f"{stage}.receipt")


def failure_file(review: str, stage: str) -> Path:
    """There from a stage's start until it succeeds, so that it also tells of a stage that was killed."""
    return _working(review, f"{stage}.failed")


def notes_file(review: str, stage: str) -> Path:
    return _working(review, f"{stage}.notes")


def shown_file(review: str, kind: str) -> Path:
    """Which version the format's published files show."""
    return _working(review, f"{kind}.version")


def source_file(review: str) -> Path:
    """The very bytes that were read, for the history."""
    return _working(review, "source.msgpack")


def reading_file(review: str) -> Path:
    """The Recipe that the next run follows."""
    return Path("history", review, "reading.yaml")


def reading_mark_file(review: str) -> Path:
    """The state of that file when hetflow last read or wrote it."""
    return _working(review, "reading.txt")


def handover_file(review: str) -> Path:
    return _working(review, "reading.json")


def renewed_file(review: str) -> Path:
    """Which reading of the source the record stage last took in."""
    return _working(review, "renewed.txt")


def news_file(review: str) -> Path:
    """What is new in the review's file, until a run has said it."""
    return _working(review, "announced-next.json")


def digest_file(review: str) -> Path:
    return _working(review, "digest.json")


def versions_file(review: str) -> Path:
    return _working(review, "versions.json")


def history_file(review: str) -> Path:
    """The state of the review's history when it was last recorded."""
    return _working(review, "history.txt")


def author_file(review: str) -> Path:
    """The code that added the review's last version, and the state in which it left the history."""
    return _working(review, "author.txt")


def removed_file(review: str) -> Path:
    """There while the config has dropped the review. It holds the likely new name, if there is one."""
    return _working(review, "removed")


def origin_file(review: str) -> Path:
    """Where the review's results last came from."""
    return _working(review, "origin.txt")


@cache
def _working(review: str, name: str) -> Path:
    """A run asks for each many times, and with hundreds of reviews making the paths would be much of its work."""
    return WORK / review / name


def text_of(path: Path) -> str | None:
    try:
        return path.read_text("utf-8", "surrogateescape")
    except OSError:
        return None


def value_of(path: Path, kind: type[T]) -> T | None:
    """What a working file holds. One that is damaged is as good as missing, since it can be made again."""
    try:
        return msgspec.json.decode(path.read_bytes(), type=kind)
    except (OSError, ValueError):
        return None
