"""One review on the page: its data, the options chosen so far, and which part of it is in view."""

from dataclasses import dataclass, replace
from pathlib import Path

from msgspec import structs

from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.config.options import assignments_of, from_changes
from hetflow.ingest.keys import with_names_tied
from hetflow.ingest.read import is_sheet
from hetflow.ingest.urls import shown
from hetflow.model.options import Options, changes_of
from hetflow.model.recipe import Recipe
from hetflow.model.refusal import Refusal
from hetflow.page.data import Data
from hetflow.page.outcome import Outcome
from hetflow.page.renaming import carried_over, heirs_of, renamed
from hetflow.page.sheet.spots import Spot, tab_of
from hetflow.page.sheet.tab import Tab, first_tab
from hetflow.pipeline.digests import names_set
from hetflow.shell import flags, quoted

REMEMBERED = 3
"""Outcomes, so that Undo is at once."""


@dataclass
class Focus:
    """None of it is a setting, and Undo leaves it alone."""

    tab: int | None = None
    first_row: int = 0
    all_columns: bool = False
    spot: Spot | None = None
    analysis: str = ""
    """The key of the analysis in view, and after a space its measure."""
    to_all: bool = False
    """Whether a control sets every analysis, or the one in view."""
    part: str = ""
    """The outcome whose columns were last clicked."""
    dialog: str = ""
    at: int = 0
    """The column or row that the dialog is about."""


class Work:
    def __init__(
        self, data: Data, options: Options, saved: Options | None = None, kept: Recipe | None = None
    ) -> None:
        self.data, self.options, self.focus = data, options, Focus()
        self.saved = saved
        """The options in the project's config, where this is one of its reviews."""
        self.past: list[Options] = []
        self.undone: list[Options] = []
        self.loads = 0
        """How often the data have been replaced."""
        self._recent: list[Outcome] = []
        self.kept = kept
        """The reading of the review's history, or that of the file before its last edit."""
        self._catch_up()

    @property
    def outcome(self) -> Outcome:
        recent = [one for one in self._recent if one.data is self.data]
        found = next((one for one in recent if one.options == self.options and one.kept is self.kept), None)
        found = found or Outcome.of(self.data, self.options, self.kept, recent[0] if recent else None)
        self._recent = [found, *(one for one in recent if one is not found)][:REMEMBERED]
        return found

    def take(self, data: Data) -> None:
        """Go on with these data, read as those before them were."""
        if data is self.data:
            return
        if data.files != self.data.files and self.outcome.prepared:
            self.kept = self.outcome.recipe()
        self.data, self.focus.spot = data, None
        self.loads += 1
        self._catch_up()

    def _catch_up(self) -> None:
        """Rewrite the options in the names that the file now has, since a click on the sheet speaks in those."""
        if not self.kept or not (read := self.outcome.read):
            return
        try:
            review, _ = with_names_tied(read.review, names_set(self.options), self.kept.seen)
        except Refusal:
            review = replace(
                read.review, tied=dict.fromkeys(self.kept.seen.names.keys() & names_set(self.options), ())
            )
        reading = self.options.reading if self.options.reading.reading else read.options
        options = renamed(structs.replace(self.options, reading=reading), review)
        if from_changes(changes_of(options)) != from_changes(changes_of(self.options)):
            self.kept, self.options, self.past, self.undone = self.outcome.recipe(), options, [], []

    def read_afresh(self) -> None:
        """Forget the kept reading, so that all which the options leave open is guessed again."""
        self.kept = None

    def choose(self, options: Options) -> list[str]:
        """Check the options as a config is checked, and take them. Returns what the person should be told."""
        options = from_changes(changes_of(options))
        if options == self.options:
            return []
        before = self.outcome.review
        if before is None and self.kept:
            self.past, self.undone, self.options = [*self.past, self.options], [], options
            self._catch_up()
            return []
        self.past, self.undone, self.options = [*self.past, self.options], [], options
        after = self.outcome.review
        if not after or after is before:
            return []
        heirs = heirs_of(before, after) if before else {}
        self.options, dropped = carried_over(options, before, after, heirs)
        key, _, measure = self.focus.analysis.partition(" ")
        self.focus.analysis = f"{heirs[key].key} {measure}" if key in heirs else self.focus.analysis
        stale = ", ".join(f'"{name}"' for name in dropped)
        return [f"The settings for {stale} were dropped, since there is no such analysis now."] * bool(stale)

    def undo(self) -> None:
        if self.past:
            self.undone.append(self.options)
            self.options = self.past.pop()

    def redo(self) -> None:
        if self.undone:
            self.past.append(self.options)
            self.options = self.undone.pop()

    @property
    def analysis(self) -> PreparedAnalysis | None:
        """The one in view. It stays so when it moves in the list, or gains or loses a second measure."""
        key, _, measure = self.focus.analysis.partition(" ")
        found = min(
            self.outcome.analyses,
            key=lambda one: (
                one.source.key != key,
                not one.rows and one.source.key != key,
                one.settings.measure != measure and one.source.key == key,
            ),
            default=None,
        )
        if found and not key:
            self.focus.analysis = handle_of(found)
        return found

    def tab(self, index: int | None = None) -> Tab | None:
        """The sheet in view, unless the file is RevMan's or cannot be opened."""
        source, reading = self.outcome.source, self.outcome.reading
        if not (source and source.tables and is_sheet(source)):
            return None
        index = self.focus.tab if index is None else index
        if index is None or not 0 <= index < len(source.tables):
            index = first_tab(source.tables, self.options.reading, reading, self.outcome.refusal)
        return Tab(source.tables, index, self.options.reading, reading)

    def analyses_on(self, tab: int) -> int:
        source = self.outcome.source
        return sum(tab_of(one, source.tables) == tab for one in self.outcome.analyses) if source else 0

    @property
    def unsaved(self) -> bool:
        return self.options != (self.saved or Options()) or bool(self.saved and self.data.dropped)

    def command(self, verb: str, start: Path) -> str:
        """To be typed in the folder `start`."""
        path = Path(self.data.location)
        file = str(path.relative_to(start)) if path.is_relative_to(start) else shown(self.data.location)
        file = f"./{file}" if file.startswith("-") else file
        reading = f"--reading {quoted(self.reading_name)}" if self.needs_reading else ""
        return " ".join(
            filter(None, ("hetflow", verb, quoted(file), reading, flags(assignments_of(self.options))))
        )

    @property
    def needs_reading(self) -> bool:
        """Whether the options alone would read the file in another way than the page does."""
        read = self.outcome.read
        return bool(read and not read.is_as_guessed and not self.options.reading.reading)

    @property
    def reading_name(self) -> str:
        return f"{self.data.id}-reading.yaml"


def source_id(analysis: PreparedAnalysis) -> str:
    """The id that settings use, which its several measures share."""
    return analysis.source.id.removesuffix(f"-{analysis.settings.measure}")


def handle_of(analysis: PreparedAnalysis) -> str:
    """How a form names the analysis."""
    return f"{analysis.source.key} {analysis.settings.measure}"
