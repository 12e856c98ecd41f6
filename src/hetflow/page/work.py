"""One review on the page: its data, the options chosen so far, and which part of it is in view."""

from dataclasses import dataclass
from pathlib import Path

from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.config.options import assignments_of, from_assignments
from hetflow.ingest.read import is_sheet
from hetflow.ingest.urls import shown
from hetflow.model.options import Options
from hetflow.page.data import Data
from hetflow.page.outcome import Outcome
from hetflow.page.renaming import carried_over
from hetflow.page.sheet.spots import Spot, tab_of
from hetflow.page.sheet.tab import Tab, first_tab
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
    to_all: bool = False
    """Whether a control sets every analysis, or the one in view."""
    part: str = ""
    """The outcome whose columns were last clicked."""
    dialog: str = ""
    at: int = 0
    """The column or row that the dialog is about."""


class Work:
    def __init__(self, data: Data, options: Options, saved: Options | None = None) -> None:
        self.data, self.options, self.focus = data, options, Focus()
        self.saved = saved
        """The options in the project's config, where this is one of its reviews."""
        self.past: list[Options] = []
        self.undone: list[Options] = []
        self.loads = 0
        """How often the data have been replaced."""
        self._recent: list[Outcome] = []

    @property
    def outcome(self) -> Outcome:
        recent = [one for one in self._recent if one.data is self.data]
        found = next((one for one in recent if one.options == self.options), None)
        found = found or Outcome.of(self.data, self.options, recent[0] if recent else None)
        self._recent = [found, *(one for one in recent if one is not found)][:REMEMBERED]
        return found

    def take(self, data: Data) -> None:
        if data is not self.data:
            self.data, self.focus.spot = data, None
            self.loads += 1

    def choose(self, options: Options) -> list[str]:
        """What is kept has been through `--set`, so it is checked, and the command line gives the same.

        Returns what the person should be told.
        """
        options = from_assignments(assignments_of(options))
        if options == self.options:
            return []
        before = self.outcome.review
        self.past, self.undone, self.options = [*self.past, self.options], [], options
        self.options, dropped = carried_over(options, before, self.outcome.review)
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
        """The one in view. It stays in view when it gains or loses a second measure, and so its id's ending."""
        wanted = self.focus.analysis
        return min(
            self.outcome.analyses,
            key=lambda one: (
                one.source.id != wanted,
                source_id(one) != wanted.partition("-")[0],
                not one.rows,
            ),
            default=None,
        )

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
        return f"hetflow {verb} {quoted(file)} {flags(assignments_of(self.options))}".strip()


def source_id(analysis: PreparedAnalysis) -> str:
    """The id that settings use, which its several measures share."""
    return analysis.source.id.removesuffix(f"-{analysis.settings.measure}")
