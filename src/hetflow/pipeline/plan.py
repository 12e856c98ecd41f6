"""What a run has to do. The Snakefile reads its targets and its jobs from here."""

import json
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any

from hetflow.config.options import merged, read_config
from hetflow.config.project import Source, list_sources
from hetflow.config.schema import checked, options_for
from hetflow.config.simulation import simulation_settings
from hetflow.history.store import HISTORY, latest_number, versions
from hetflow.ingest.urls import shown
from hetflow.messages import say
from hetflow.model import Json, Refusal
from hetflow.pipeline import layout, outcome, remote
from hetflow.pipeline.digests import code_digest, source_digest
from hetflow.pipeline.layout import BUILT, CHAIN, REPORTS, SIMULATION, WORK
from hetflow.pipeline.lock import hold_project

HANDOVER = "hetflow_plan"
"""The config key under which `hetflow run` gives Snakemake a plan that it has already made."""
_COSMETIC = ("title", "encoding")
"""Options whose change is no new version, unless the data come out differently."""


class Plan:
    """Paths are from the project's folder, which is the working directory."""

    def __init__(
        self, sources: Iterable[Source], formats: list[str], title: str | None, simulation: Json
    ) -> None:
        self.sources = {source.id: source for source in sources}
        self.formats = formats
        self.title = title
        self.simulation = simulation
        self.speaks = False
        self._lock: object = None
        self._jobs: dict[tuple[str, str | None], str] = {}

    @classmethod
    def from_config(cls, config: Json, named: list[str], overrides: Json) -> "Plan":
        sources = list_sources(Path(), config, named, overrides, _owner)
        return cls(
            sources, config.get("formats", ["html", "pdf"]), config.get("title"), config.get("simulation", {})
        )

    @classmethod
    def for_snakemake(cls, config: Json, *, leading: bool, dry: bool) -> "Plan":
        if HANDOVER in config:
            handed = json.loads(config[HANDOVER])
            return cls(
                (Source(**source) for source in handed["sources"]),
                handed["formats"],
                handed["title"],
                handed["simulation"],
            )
        try:
            plan = cls.from_config(merged(read_config(Path()), checked(dict(config), "--config")), [], {})
            if leading and not dry:
                plan.speaks = True
                plan.begin()
        except Refusal as refusal:
            raise SystemExit(f"hetflow: {refusal}") from None
        return plan

    def handover(self, only: Collection[str] | None = None) -> Json:
        """`only` keeps the graph to these reviews, since Snakemake takes time over every job that it considers."""
        sources = [
            vars(source) | {"location": shown(source.location)}
            for source in self.sources.values()
            if only is None or source.id in only
        ]
        return {
            HANDOVER: json.dumps(
                {
                    "sources": sources,
                    "formats": self.formats,
                    "title": self.title,
                    "simulation": self.simulation,
                }
            )
        }

    def begin(self) -> set[str]:
        """Take the lock, download, remove every output that is out of date, and return their reviews.

        Snakemake would notice most of them, but not if a crash or a full disk has damaged its own records.
        """
        self._lock = hold_project(Path())
        remote.refresh(self.sources.values())
        outdated = set()
        for review in self.sources:
            first = next((i for i, stage in enumerate(CHAIN) if not self._is_current(stage, review)), None)
            stale = [kind for kind in self.formats if not self._is_current(kind, review)]
            for stage in stale if first is None else list(BUILT)[first:]:
                (WORK / review / BUILT[stage]).unlink(missing_ok=True)
                outdated.add(review)
        for kind in ("html", "pdf"):
            if not all((REPORTS / SIMULATION / name).is_file() for name in (f"report.{kind}", "summary.csv")):
                (WORK / SIMULATION / f"report.{kind}").unlink(missing_ok=True)
        indexed = layout.text_of(layout.job_file("", "index")) == self.describe("index", None)
        if outdated or not indexed or not all((REPORTS / name).is_file() for name in layout.INDEX_FILES):
            (WORK / "index.html").unlink(missing_ok=True)
        return outdated

    def _is_current(self, stage: str, review: str) -> bool:
        files = [
            WORK / review / BUILT[stage],
            *(REPORTS / review / name for name in layout.PUBLISHED.get(stage, ())),
        ]
        if stage == "record" and outcome.noted_number(review) != latest_number(HISTORY / review):
            return False
        return layout.text_of(layout.job_file(review, stage)) == self.describe(stage, review) and all(
            map(Path.exists, files)
        )

    @property
    def reports(self) -> list[str]:
        return [str(WORK / review / BUILT[stage]) for review in self.sources for stage in self.formats]

    @property
    def targets(self) -> list[str]:
        return [*self.reports, str(WORK / "index.html")]

    def job(self, stage: str) -> Callable[[Any], str]:
        """A function from a rule's wildcards to all that its stage depends on, beside its input files."""
        return lambda wildcards: self.describe(
            getattr(wildcards, "kind", stage), getattr(wildcards, "review", None)
        )

    def describe(self, stage: str, review: str | None) -> str:
        if (stage, review) not in self._jobs:
            self._jobs[stage, review] = json.dumps(self._describe(stage, review), sort_keys=True)
        return self._jobs[stage, review]

    def _describe(self, stage: str, review: str | None) -> Json:
        rendering = stage not in CHAIN
        job: Json = {"stage": stage, "review": review, "code": code_digest(rendering)}
        if review is None:
            return job | {"options": {"title": self.title}, "gone": outcome.gone_or_deleted(self.sources)}
        options, location = self.sources[review].options, shown(self.sources[review].location)
        if stage == "ingest":
            return job | {
                "options": options_for(stage, options),
                "source": location,
                "data": source_digest(review, location),
            }
        if stage == "record":
            used = options_for("ingest", options) | options_for("effects", options)
            analysis = {key: value for key, value in used.items() if key not in _COSMETIC}
            return job | {
                "options": {"analysis": analysis, "report": options_for("render", options)},
                "source": location,
            }
        return job | {"options": options_for("render" if rendering else stage, options)}

    @property
    def simulation_reports(self) -> list[str]:
        return [
            str(WORK / SIMULATION / f"report.{kind}")
            for kind in ("html", "pdf")
            if kind in ("html", *self.formats)
        ]

    def simulation_job(self, wildcards: Any) -> str:
        options = simulation_settings(self.simulation)
        options["scenarios"] = list(options["scenarios"].items())
        job: Json = {
            "review": SIMULATION,
            "options": options,
            "code": code_digest(hasattr(wildcards, "kind")),
        }
        if "like" in options:
            job["data"] = source_digest(SIMULATION, options["like"]["source"])
        if hasattr(wildcards, "kind"):
            return json.dumps(job | {"stage": f"simulation-{wildcards.kind}"})
        return json.dumps(job | {"stage": f"part-{wildcards.part}", "part": int(wildcards.part) - 1})

    def conclude(self, *, failed: bool) -> None:
        """Snakemake's last step. The index rule cannot run after a failure, yet must tell of it."""
        if failed and self.sources:
            from hetflow.pipeline.stages import publish_index, restore_reports

            (WORK / "index.html").unlink(missing_ok=True)
            try:
                for review in self.sources:
                    restore_reports(review, self.formats)
                publish_index({"title": self.title})
            except (Refusal, OSError) as error:
                say(f"error: the index could not be brought up to date: {error}")
        if self.speaks:
            for line in outcome.closing_lines(self.sources.values(), self.formats, Path()):
                say(line)


def _owner(review: str) -> str | None:
    """The source that this id stood for in earlier runs."""
    if source := outcome.last_source(review):
        return source
    try:
        return next((str(version.about["source"]) for version in versions(HISTORY / review)[-1:]), None)
    except Refusal:
        return None
