"""A project on the page: its reviews, and how each stands."""

import contextlib
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from hetflow.config.layers import CONFIG
from hetflow.config.project import Project
from hetflow.config.sources import Source
from hetflow.ingest.urls import is_url, shown
from hetflow.model import Refusal
from hetflow.model.changes import VersionNote
from hetflow.model.notice import Notice, Wording
from hetflow.model.options import Options
from hetflow.model.recipe import Recipe, with_seen
from hetflow.page.data import Data, stamp_of
from hetflow.pipeline import layout, outcome
from hetflow.pipeline.access import default_title
from hetflow.pipeline.jobs import Job
from hetflow.pipeline.kept import kept_recipe
from hetflow.pipeline.plan import Plan
from hetflow.pipeline.renewal import keep

State = Literal["current", "new", "data", "settings", "failed", "incomplete", "release"]
_VERSION = re.compile(r"(?i)(?<=.)(?:[ _.()-]+(?:v?\d+|copy|new|final|updated?|edited|revised))+\)?$")


class Standing(NamedTuple):
    id: str
    title: str
    source: str
    state: State
    reason: Wording
    """Why it failed."""
    last: VersionNote | None
    files: list[str]


class OpenProject:
    """Its folder becomes the working directory, from which the pipeline's paths start."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        os.chdir(self.folder)
        self._options: tuple[object, dict[str, Options]] = (None, {})
        self.fault = ""
        """Why the config could not be read, when `options_of` last tried."""

    def plan(self) -> Plan:
        project = Project.read(Path())
        return Plan(project, project.sources(outcome.last_source) if project.lists_reviews else [])

    def source(self, review: str) -> Source:
        if not (found := self.plan().sources.get(review)):
            raise Refusal(f'{CONFIG} no longer lists the review "{review}". Add it there again.')
        return found

    def options_of(self, review: str) -> Options | None:
        """None while the config is broken, or lacks the review."""
        if (stamp := stamp_of(CONFIG)) != self._options[0]:
            self._options, self.fault = (stamp, {}), ""
            try:
                self._options = stamp, {name: one.options for name, one in self.plan().sources.items()}
            except Refusal as refusal:
                self.fault = str(refusal)
        return self._options[1].get(review)

    def reviews_from(self, file_name: str) -> list[str]:
        """Those whose file is so called, or nearly: pain.xlsx for "pain v2.xlsx"."""
        with contextlib.suppress(Refusal):
            wanted = _first_words(file_name)
            return [key for key, one in self.plan().sources.items() if _first_words(one.location) == wanted]
        return []

    def data_of(self, source: Source) -> Data:
        data = Data.at(source.location, source.options)
        return replace(data, id=source.id, title=default_title(source.id, shown(source.location)))

    def recipe_of(self, review: str) -> Recipe | None:
        """How its history says that it is read."""
        return kept_recipe(review, self.source(review).options.reading.encoding)

    def keep(self, review: str, recipe: Recipe) -> Recipe:
        """Make the page's reading the one that the next run follows."""
        recipe = with_seen(recipe, is_restated=True)
        keep(review, recipe)
        return recipe

    def standings(self) -> list[Standing]:
        plan, listed = self.plan(), {one.id: one for one in outcome.known_reviews()}
        found = []
        for review, source in plan.sources.items():
            known, reason = listed.get(review), outcome.failure(review, plan.formats)
            title = source.options.reading.title or (known.title if known else review)
            last = known.versions[-1] if known and known.versions else None
            state, files = _state(plan, review, reason), known.files if known else []
            found.append(
                Standing(
                    review, title, shown(source.location), state, reason.text if reason else "", last, files
                )
            )
        return found

    def stamp(self) -> object:
        """Changes with the config, the data and the reports."""
        paths = [CONFIG, layout.REPORTS / "index.html"]
        with contextlib.suppress(Refusal):
            paths += (Path(one.location) for one in self.plan().sources.values() if not is_url(one.location))
        return list(map(stamp_of, paths))

    def report_file(self, name: str) -> Path | None:
        """Only from within reports/, wherever a link there may lead."""
        with contextlib.suppress(OSError, ValueError):
            path = (self.folder / layout.REPORTS / name).resolve()
            if path.is_relative_to(self.folder / layout.REPORTS) and path.is_file():
                return path
        return None


def _first_words(location: str) -> str:
    """A file's name, without what marks a copy or a version."""
    return _VERSION.sub("", Path(location).stem).casefold()


def _state(plan: Plan, review: str, failure: Notice | None) -> State:
    def last(stage: str) -> Job | None:
        return layout.value_of(layout.job_file(review, stage), Job)

    read, recorded = last("ingest"), last("record")
    if not (read and recorded):
        return "new"
    now = plan.job("ingest", review)
    if (read.source, read.data) != (now.source, now.data):
        return "data"
    if recorded.options != plan.job("record", review).options:
        return "settings"
    if not outcome.has_results(failure):
        return "failed"
    kinds = [kind for kind in plan.formats if not (failure and kind == "pdf")]
    if not all(
        layout.receipt_file(review, kind).exists() and layout.published(review, kind).exists()
        for kind in kinds
    ):
        return "incomplete"
    return "current" if read.code == now.code else "release"
