"""A run's reviews and their jobs, as the Snakefile asks for them."""

from collections.abc import Iterable
from contextvars import ContextVar
from functools import cache, cached_property
from pathlib import Path

from msgspec import structs

from hetflow.config.project import Project
from hetflow.config.sources import Source
from hetflow.ingest.urls import shown
from hetflow.model import Refusal
from hetflow.model.options import Options
from hetflow.model.simulation import Simulation
from hetflow.pipeline import layout, outcome, remote
from hetflow.pipeline.digests import code_digest, file_code, names_set, source_digest
from hetflow.pipeline.jobs import Job, escaped
from hetflow.pipeline.layout import CHAIN, SIMULATION
from hetflow.pipeline.leftovers import clear_leftovers
from hetflow.pipeline.lock import hold_project
from hetflow.pipeline.news import mark_announced
from hetflow.pipeline.removed import note_listed, note_removed

HANDED_OVER: ContextVar["Plan | None"] = ContextVar("plan", default=None)
"""hetflow's own commands run Snakemake in their process, on a plan that they have made."""


class Plan:
    """Paths are from the project's folder, which is the working directory."""

    def __init__(
        self,
        project: Project,
        sources: Iterable[Source],
        simulation: Simulation | None = None,
        *,
        named: bool = False,
        reread: bool = False,
    ) -> None:
        self.project, self.formats = project, project.formats
        self.sources = {source.id: source for source in sources}
        self.wanted = list(self.sources)
        """The reviews that the default target asks for."""
        self.asked: dict[tuple[str, str], str] = {}
        """The job file of each stage and review that Snakemake's targets need."""
        self.figures: dict[Path, None] = {}
        """The figures that are targets."""
        self.begun = False
        self._named = named
        """Whether the sources were named on the command line, in place of the config's."""
        self._simulation, self.reread = simulation, reread
        self._lock: object = None
        self._data = cache(source_digest)

    def begin(self) -> None:
        """Take the lock, and download. A run that only looks does neither."""
        if not self.begun:
            self._lock, self.begun = hold_project(Path()), True
            clear_leftovers()
            mark_announced(self.sources)
            note_listed(self.sources, self._listed)
            if self.sources and not self._named:
                for review in note_removed(self.sources):
                    from hetflow.pipeline.restore import restore_reports

                    restore_reports(review, ["html"])
            remote.refresh(self.sources.values())

    @property
    def asked_sources(self) -> list[Source]:
        reviews = {review for _, review in self.asked}
        return [source for source in self.sources.values() if source.id in reviews]

    @property
    def asked_formats(self) -> list[str]:
        stages = {stage for stage, _ in self.asked}
        return [kind for kind in layout.FORMATS if kind in stages]

    @property
    def asks_for_index(self) -> bool:
        return ("index", "") in self.asked

    @cached_property
    def _listed(self) -> set[str]:
        if not self._named:
            return set(self.sources)
        return (
            {one.id for one in self.project.sources(outcome.last_source)}
            if self.project.lists_reviews
            else set()
        )

    def job(self, stage: str, review: str) -> Job:
        job = Job(stage, review, code_digest(rendering=stage not in CHAIN and not stage.startswith("part")))
        if not review:
            simulated = [SIMULATION] if layout.published(SIMULATION, "html").is_file() else []
            others = (*outcome.gone_or_deleted(self.sources), *simulated)
            return structs.replace(job, title=self.project.title, others=others)
        if review == SIMULATION:
            like = self.simulation.like
            return structs.replace(
                job, simulation=self.simulation, data=self._data(review, like.source) if like else ""
            )
        if review not in self.sources:
            raise Refusal(
                f'there is no review "{review}". The config has: {", ".join(list(self.sources)[:20])}.'
            )
        options, location = self.sources[review].options, shown(self.sources[review].location)
        if stage == "ingest":
            return structs.replace(
                job,
                options=Options(reading=options.reading),
                source=escaped(location),
                data=self._data(review, location),
                saved_reading=file_code(options.reading.reading),
                named=names_set(options),
                reread=self.reread,
            )
        if stage == "record":
            stored = Options(reading=options.reading, analysis=options.analysis, report=options.report)
            return structs.replace(
                job, options=stored, source=escaped(location), listed=review in self._listed
            )
        if stage == "effects":
            return structs.replace(job, options=Options(analysis=options.analysis))
        return job if stage in CHAIN else structs.replace(job, options=Options(report=options.report))

    @cached_property
    def simulation(self) -> Simulation:
        return self._simulation or self.project.simulation()
