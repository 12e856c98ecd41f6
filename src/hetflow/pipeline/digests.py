"""Fingerprints of what a job depends on and Snakemake cannot see."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import msgspec

from hetflow.history.store import HISTORY
from hetflow.model import Refusal
from hetflow.model.options import Options, PlotOptions
from hetflow.model.settings import Asked
from hetflow.pipeline import layout, remote
from hetflow.resources import PACKAGE, TEMPLATES


def digest(parts: Iterable[bytes]) -> str:
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(part).digest())
    return total.hexdigest()[:16]


@cache
def code_digest(rendering: bool) -> str:
    files = sorted(path for ending in ("py", "json") for path in PACKAGE.rglob(f"*.{ending}"))
    if rendering:
        files += [
            f
            for folder in (TEMPLATES, layout.OWN_TEMPLATES)
            for f in sorted(folder.rglob("*"))
            if f.is_file()
        ]
    return digest(file.read_bytes() for file in files)


def history_digest(review: str) -> str:
    """Changes when a file of a stored version is added, lost, replaced or harmed."""
    files = sorted(
        path
        for path in (HISTORY / review).rglob("*")
        if path.is_file() and path != layout.reading_file(review)
    )
    return digest(ascii((path, (found := path.stat()).st_size, found.st_mtime_ns)).encode() for path in files)


def source_digest(review: str, location: str) -> str:
    try:
        return digest(remote.source_files(review, location).values())
    except Refusal as refusal:
        return digest([ascii(str(refusal)).encode()])


def file_code(path: str | None) -> str:
    """Changes with the content of the file that the key `reading` names."""
    try:
        return digest([Path(path).expanduser().read_bytes()]) if path else ""
    except (OSError, ValueError, RuntimeError):
        return "missing"


def names_set(options: Options) -> dict[str, str]:
    """For each name or id under `analyses`, a code of what is set there."""
    own, plots = options.analysis.analyses, options.report.plots
    settings = {name: (own.get(name, Asked()), plots.get(name, PlotOptions())) for name in (*own, *plots)}
    return {name: digest([msgspec.json.encode(both)]) for name, both in settings.items()}


def reading_mark(review: str) -> str:
    """Changes with the review's kept reading."""
    return file_code(str(layout.reading_file(review)))
