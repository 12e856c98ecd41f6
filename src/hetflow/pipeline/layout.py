"""Where a run keeps things, from the project's folder."""

from pathlib import Path

WORK = Path(".hetflow")
REPORTS = Path("reports")
LOGS = Path("logs")

STAGES = ("ingest", "effects", "estimate", "html", "pdf")
BUILT = {"estimate": "results.json", "html": "report.html", "pdf": "report.pdf"}
PUBLISHED = {"estimate": ("results.json", "effects.csv"), "html": ("report.html",), "pdf": ("report.pdf",)}


def failure_file(review: str, stage: str) -> Path:
    """There from a stage's start until it succeeds, so that it also tells of a stage that was killed."""
    return WORK / review / f"{stage}.failed"


def notes_file(review: str, stage: str) -> Path:
    return WORK / review / f"{stage}.notes"


def origin_file(review: str) -> Path:
    return WORK / review / "origin.txt"


def digest_file(review: str) -> Path:
    """A review's rows of the index, and its problems: small, so that hundreds are quick to read."""
    return WORK / review / "digest.json"


def text_of(path: Path) -> str | None:
    return path.read_text("utf-8", "surrogateescape") if path.is_file() else None
