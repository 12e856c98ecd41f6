"""All that one `hetflow open` holds: the reviews that were opened, their project, and a task in progress."""

import sys
import time
from dataclasses import replace
from pathlib import Path
from shutil import which
from threading import Event, RLock

from hetflow.config.layers import CONFIG, read_yaml
from hetflow.config.options import from_assignments, from_keywords
from hetflow.config.schema import BadConfig
from hetflow.config.sources import OWN_FOLDERS
from hetflow.ingest.source import sources_in
from hetflow.ingest.urls import is_url
from hetflow.model import Refusal
from hetflow.model.options import Options
from hetflow.page.data import Data
from hetflow.page.forms import STALE
from hetflow.page.project import OpenProject
from hetflow.page.saving import rebased
from hetflow.page.tasks import Task
from hetflow.page.work import Work
from hetflow.pipeline.digests import digest
from hetflow.resources import WORKFLOW
from hetflow.shell import quoted

GRACE = 3
"""Seconds in which a page that was left may turn out to be only reloading."""
KEPT = "Your choices for the earlier file of this name still hold. To start afresh, clear them under More settings."


class Attendance:
    """Whether the last tab has been closed."""

    def __init__(self) -> None:
        self._left: float | None = None

    def leave(self) -> None:
        self._left = time.monotonic()

    def stay(self) -> None:
        self._left = None

    def has_left(self) -> bool:
        """True once for each time."""
        gone = self._left is not None and time.monotonic() - self._left > GRACE
        if gone:
            self._left = None
        return gone


def _activation() -> str:
    """What a terminal needs before it knows the command, where hetflow is in an environment of its own."""
    script = Path(sys.prefix, "bin/activate")
    return f"source {quoted(str(script))}" if script.is_file() and not which("hetflow") else ""


class Desk:
    def __init__(self) -> None:
        self.lock, self.stopped, self.attendance = RLock(), Event(), Attendance()
        self.start = Path.cwd()
        """Where the person typed the command. A project's folder becomes the working directory."""
        self.folder = self.start
        """Where a new project is offered."""
        self.offered: list[Path] = []
        """The data files of a folder that is no project."""
        self.works: list[Work] = []
        self.project: OpenProject | None = None
        self.task: Task | None = None
        self._task_of: tuple[Work, Options, int] | None = None
        self.activation = _activation()
        self.news: list[str] = []
        """Said once, on the next page."""

    def open_path(self, location: str, assignments: list[str]) -> Work | None:
        """None where there is a choice of reviews to be made first."""
        path = Path(location).absolute()
        if not is_url(location) and path.is_dir():
            found = sources_in(path, frozenset(path / name for name in OWN_FOLDERS))
            if (path / CONFIG).is_file() or found != [path]:
                if assignments:
                    raise BadConfig(
                        f"{location} is a folder, and --set is for one file. Name the file, or leave it out."
                    )
                self.project = OpenProject(path) if (path / CONFIG).is_file() else None
                self.folder, self.offered = path, [] if self.project else found
                return None
        options = from_assignments(assignments)
        return self.add(Work(Data.at(location, options), options))

    def add(self, work: Work) -> Work:
        self.works.append(work)
        return work

    def open_dropped(self, uploads: dict[str, bytes]) -> Work:
        """A file that is dropped again keeps its choices."""
        data = Data.of_uploads(uploads)
        for work in self.works:
            if work.data.dropped and work.data.location == data.location and not work.saved:
                work.take(data)
                self.news += [KEPT] * work.unsaved
                return work
        return self.add(Work(data, Options()))

    def namesakes(self, work: Work) -> list[str]:
        """The project's reviews whose new version a dropped file may be."""
        if not (self.project and work.data.dropped) or work.saved:
            return []
        return self.project.reviews_from(work.data.name)

    def open_as_version(self, work: Work, review: str) -> Work:
        if review not in self.namesakes(work):
            raise Refusal(STALE)
        own = self.open_review(review)
        own.take(replace(work.data, id=own.data.id, title=own.data.title))
        return own

    def open_example(self) -> Work:
        keys = read_yaml(WORKFLOW / "starter/config.yaml")["reviews"]["example"]
        about = from_keywords({key: keys[key] for key in ("title", "citation")}, "the example", "review")
        data = Data.of_uploads({"example.csv": (WORKFLOW / "starter/example.csv").read_bytes()})
        return self.add(Work(data, about))

    def open_review(self, review: str) -> Work:
        if not self.project:
            raise Refusal("no project is open. Reload the page.")
        for work in self.works:
            if work.saved and work.data.id == review:
                return work
        source = self.project.source(review)
        return self.add(
            Work(self.project.data_of(source), source.options, source.options, self.project.recipe_of(review))
        )

    def enter(self, project: OpenProject) -> None:
        """Reviews of the project before are from now on mere files."""
        for work in self.works if self.project and self.project.folder != project.folder else ():
            work.saved = None
        self.project = project

    def begin(self, task: Task, work: Work | None = None) -> None:
        self.check_idle()
        self.task, self._task_of = task, (work, work.options, work.loads) if work else None
        task.start()

    def is_task_of(self, work: Work) -> bool:
        """Whether the task began from this review, as it still is."""
        return self._task_of == (work, work.options, work.loads)

    def check_idle(self) -> None:
        if self.task and not self.task.finished:
            raise Refusal(f"hetflow is still busy ({self.task.title.lower()}). Try again when that is done.")

    def state(self, work: Work | None) -> str:
        """Differs whenever the page of the work, or the first page, should be loaded again."""
        if work:
            work.take(work.data.followed())
            self._follow_config(work)
        fault = self.project and self.project.fault
        own = (work.loads, work.options, work.saved, fault) if work else self.project and self.project.stamp()
        return digest([ascii((own, self.task and self.task.progress)).encode()])

    def _follow_config(self, work: Work) -> None:
        """The page shows what saving would give: the config as it now is, and on top the choices not yet saved."""
        now = self.project.options_of(work.data.id) if self.project and work.saved else None
        if now and work.saved and now != work.saved:
            work.options, work.saved = rebased(work.options, work.saved, now), now
