"""What a run has to do. The Snakefile reads its targets and its jobs from here."""

import hashlib
import json
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from hetflow.config.options import merged, read_config
from hetflow.config.project import Source, list_sources
from hetflow.config.schema import checked, options_for
from hetflow.ingest.source import load
from hetflow.messages import say
from hetflow.model import Json, Refusal
from hetflow.pipeline import layout, outcome
from hetflow.pipeline.layout import REPORTS, WORK
from hetflow.pipeline.lock import hold_project
from hetflow.resources import PACKAGE, TEMPLATES

HANDOVER = "hetflow_plan"
"""The config key under which `hetflow run` gives Snakemake a plan that it has already made."""


class Plan:
    """Paths are from the project's folder, which is the working directory."""

    def __init__(self, sources: Iterable[Source], formats: list[str], title: str | None) -> None:
        self.sources = {source.id: source for source in sources}
        self.formats = formats
        self.title = title
        self.speaks = False
        self._lock: object = None

    @classmethod
    def from_config(cls, config: Json, named: list[str], overrides: Json) -> "Plan":
        sources = list_sources(
            Path(), config, named, overrides, lambda key: layout.text_of(layout.origin_file(key))
        )
        return cls(sources, config.get("formats", ["html", "pdf"]), config.get("title"))

    @classmethod
    def for_snakemake(cls, config: Json, *, leading: bool, dry: bool) -> "Plan":
        if HANDOVER in config:
            handed = json.loads(config[HANDOVER])
            return cls((Source(**source) for source in handed["sources"]), handed["formats"], handed["title"])
        try:
            plan = cls.from_config(merged(read_config(Path()), checked(dict(config), "--config")), [], {})
            if leading and not dry:
                plan.speaks = True
                plan.begin()
        except Refusal as refusal:
            raise SystemExit(f"hetflow: {refusal}") from None
        return plan

    def handover(self) -> Json:
        sources = [vars(source) for source in self.sources.values()]
        return {HANDOVER: json.dumps({"sources": sources, "formats": self.formats, "title": self.title})}

    def begin(self) -> None:
        """Take the lock, and forget whatever Snakemake would wrongly think is done."""
        self._lock = hold_project(Path())
        amnesia = not Path(".snakemake/metadata").is_dir()
        for review in self.sources:
            if amnesia:
                (WORK / review / "studies.json").unlink(missing_ok=True)
            for stage, built in layout.BUILT.items():
                if amnesia or not all(
                    (REPORTS / review / name).is_file() for name in layout.PUBLISHED[stage]
                ):
                    (WORK / review / built).unlink(missing_ok=True)
        if not all((REPORTS / name).is_file() for name in ("index.html", "summary.csv")):
            (WORK / "index.html").unlink(missing_ok=True)

    @property
    def reports(self) -> list[str]:
        names = [layout.BUILT[stage] for stage in ("estimate", *self.formats)]
        return [str(WORK / review / name) for review in self.sources for name in names]

    @property
    def targets(self) -> list[str]:
        return [*self.reports, str(WORK / "index.html")]

    def job(self, stage: str) -> Callable[[Any], str]:
        """A function from a rule's wildcards to all that its stage depends on, beside its input file."""
        return lambda wildcards: json.dumps(
            self.describe(stage, getattr(wildcards, "review", None)), sort_keys=True
        )

    def describe(self, stage: str, review: str | None) -> Json:
        rendering = stage in ("html", "pdf", "index")
        job: Json = {"stage": stage, "review": review, "code": _code_digest(rendering)}
        if review is None:
            return job | {"options": {"title": self.title}}
        source = self.sources[review]
        job["options"] = options_for("render" if rendering else stage, source.options)
        if stage == "ingest":
            job |= {"source": source.location, "data": _source_digest(source.location)}
        return job

    def conclude(self, *, failed: bool) -> None:
        """Snakemake's last step. The index rule cannot run after a failure, yet must tell of it."""
        if failed:
            from hetflow.pipeline.stages import publish_index

            (WORK / "index.html").unlink(missing_ok=True)
            publish_index({"title": self.title})
        if self.speaks:
            for line in outcome.closing_lines(self.sources.values(), self.formats, Path()):
                say(line)


def _digest(parts: Iterable[bytes]) -> str:
    total = hashlib.sha256()
    for part in parts:
        total.update(hashlib.sha256(part).digest())
    return total.hexdigest()[:16]


@cache
def _code_digest(rendering: bool) -> str:
    files = [f for f in sorted(PACKAGE.rglob("*.py")) if rendering or f.parent.name != "report"]
    if rendering:
        files += [
            f for folder in (TEMPLATES, Path("templates")) for f in sorted(folder.rglob("*")) if f.is_file()
        ]
    return _digest(file.read_bytes() for file in files)


@cache
def _source_digest(location: str) -> str:
    try:
        return _digest(load(Path(location)).values())
    except Refusal as refusal:
        return str(refusal)
