"""Where a run keeps things, from the project's folder."""

from pathlib import Path

WORK = Path(".hetflow")
REPORTS = Path("reports")
LOGS = Path("logs")
OWN_TEMPLATES = Path("templates")

SIMULATION = "simulation"
SIMULATION_PARTS = 8

CHAIN = ("ingest", "effects", "estimate", "record")
"""The stages that each need the one before. The reports follow from the last."""
FIGURES = {"svg": "svg", "png": "png", "pdf-figures": "pdf"}
"""Each format of figures, and the ending of its files."""
BUILT = {
    "ingest": "studies.json",
    "effects": "effects.json",
    "estimate": "results.json",
    "record": "timeline.json",
    "html": "report.html",
    "pdf": "report.pdf",
    "xlsx": "tables.xlsx",
    **{kind: f"figures-{kind}.txt" for kind in FIGURES},
}
PUBLISHED = {
    "estimate": ("results.json", "effects.csv"),
    "html": ("report.html",),
    "pdf": ("report.pdf",),
    "xlsx": ("tables.xlsx",),
    **{kind: (f"figures/{ending}",) for kind, ending in FIGURES.items()},
}
INDEX_FILES = ("index.html", "summary.csv", "feed.xml")


def failure_file(review: str, stage: str) -> Path:
    """There from a stage's start until it succeeds, so that it also tells of a stage that was killed."""
    return WORK / review / f"{stage}.failed"


def job_file(review: str, stage: str) -> Path:
    """The job that the stage last finished."""
    return WORK / review / f"{stage}.job"


def notes_file(review: str, stage: str) -> Path:
    return WORK / review / f"{stage}.notes"


def source_file(review: str) -> Path:
    """The very bytes that were read, for the history."""
    return WORK / review / "source.msgpack"


def digest_file(review: str) -> Path:
    """A review's rows of the index, and its problems: small, so that hundreds are quick to read."""
    return WORK / review / "digest.json"


def versions_file(review: str) -> Path:
    return WORK / review / "versions.json"


def text_of(path: Path) -> str | None:
    try:
        return path.read_text("utf-8", "surrogateescape")
    except FileNotFoundError:
        return None
