"""A forest or series plot, laid out once for the screen, for paper and for a file of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from hetflow.report.drawings import Plot, PlotRow, notes_of
from hetflow.report.layout.axis import Axis
from hetflow.report.layout.lines import wrapped
from hetflow.report.layout.widths import DOMAIN, GAP, MARGIN, Widths, fitted
from hetflow.report.text import Text, joined, user

PAGE_WIDTH = 672
"""Of the text on an A4 page, in CSS pixels. A file of its own is as wide."""
LINE, LEADING = 11.5, 3.5
NULL_LINE = 0.7
RUN = 150
"""On paper, rows share a drawing and stay on one page until they are this tall."""
SIGNS = {"low": "+", "some concerns": "!", "unclear": "?", "high": "−"}
_MEANINGS = {
    "low": "low risk",
    "some concerns": "some concerns",
    "unclear": "unclear risk",
    "high": "high risk",
}


class Placed(NamedTuple):
    row: PlotRow
    label: list[Text]
    """Its lines."""
    height: float


class Head(NamedTuple):
    lines: list[Text]
    first: int
    """The column that it begins at."""
    span: int = 1


@dataclass(frozen=True)
class Layout:
    plot: Plot
    widths: Widths

    @classmethod
    def of(cls, plot: Plot) -> "Layout":
        return cls(*fitted(plot))

    @cached_property
    def axis(self) -> Axis:
        """Positions count from the start of the plot's column."""
        return replace(self.plot.axis, start=MARGIN, end=round(self.widths.plot - MARGIN, 1))

    @cached_property
    def divide(self) -> float:
        """The line of no effect, or without one the end of the plot's column."""
        return self.axis.at(0) if self.plot.has_null else self.widths.plot

    @cached_property
    def columns(self) -> list[float]:
        """The plot's column ends at the divide, so that its border is the line. The next one has the rest."""
        w, marks = self.widths, [DOMAIN] * len(self.plot.domains)
        before = self.divide + NULL_LINE / 2
        return [
            w.label,
            *w.data,
            before,
            w.plot - before + w.results[0],
            *w.results[1:],
            *[GAP] * bool(marks),
            *marks,
        ]

    @cached_property
    def edges(self) -> list[float]:
        return [0, *accumulate(self.columns)]

    @property
    def scale(self) -> float:
        """Pixels for each unit, on paper and in a file."""
        return PAGE_WIDTH / self.widths.whole

    @property
    def type_size(self) -> int:
        """On paper, in tenths of a pixel."""
        return int(100 * self.scale)

    @cached_property
    def reach(self) -> float:
        """From the start of the plot's column to the right edge."""
        return round(self.widths.whole - self.widths.lead, 1)

    @cached_property
    def discs(self) -> list[float]:
        """The middle of each domain's column, as a position on the axis."""
        return [self.reach - DOMAIN * (i - 0.5) for i in range(len(self.plot.domains), 0, -1)]

    @property
    def letters(self) -> list[str]:
        return [chr(65 + i % 26) + "′" * (i // 26) for i in range(len(self.plot.domains))]

    def place(self, row: PlotRow) -> Placed:
        """Words that have their row to themselves run on as far as the line of no effect."""
        w = self.widths
        if row.stands_alone:
            room = w.lead + self.divide - 4 if self.plot.has_null else w.whole
        else:
            room = w.label if row.data else w.lead
        label = wrapped(row.label, room, row.bold)
        lines = max(len(label), 1 + any("\n" in cell for cell in row.data))
        return Placed(row, label, LINE * lines + LEADING * (1 + row.stands_alone))

    def sections(self) -> list[list[Placed]]:
        return [list(map(self.place, rows)) for rows in self.plot.sections]

    def runs(self) -> Iterator[list[Placed]]:
        """The rows, cut where a page may end."""
        run: list[Placed] = []
        for row in self.plot.rows:
            if height_of(run) >= RUN and row.may_follow_a_break(run[-1].row):
                yield run
                run = []
            run.append(self.place(row))
        if run:
            yield run

    @property
    def arms(self) -> list[Head]:
        span = self.plot.arm_span
        return [
            Head(wrapped(column.arm, sum(self.widths.data[i : i + span]) - GAP, True), i + 1, span)
            for i, column in enumerate(self.plot.data)
            if column.arm
        ]

    @property
    def heads(self) -> list[list[Text]]:
        """The lines of each column's heading, as far as the last of the results."""
        plot, w = self.plot, self.widths
        texts = [plot.heading, *(column.heading for column in plot.data), plot.axis_title, *plot.results]
        rooms = [w.label + GAP, *w.data, w.plot, *w.results]
        return [wrapped(text, room - GAP, True) for text, room in zip(texts, rooms, strict=True)]

    @property
    def favours(self) -> tuple[list[Text], list[Text]]:
        """Either side of the line of no effect, where they may run on beneath the other columns."""
        left, right = self.plot.favours if self.plot.has_null else ("", "")
        before = self.widths.lead + self.divide
        return (
            wrapped(("←\u00a0", user(left)), before - GAP) if left else [],
            wrapped((user(right), "\u00a0→"), self.widths.whole - before - GAP) if right else [],
        )

    def notes(self, rows: Sequence[PlotRow]) -> list[Text]:
        """What stands beneath these rows wherever they are shown."""
        return [note for note in (*self._key(), notes_of(rows)) if note]

    def _key(self) -> Iterator[Text]:
        if domains := self.plot.domains:
            used = {"low", "high", *(one for row in self.plot.rows for one in row.judgements)}
            signs = ", ".join(f"{SIGNS[one]}\u00a0{words}" for one, words in _MEANINGS.items() if one in used)
            names = (
                (f"{letter}\u00a0=\u00a0", user(name))
                for letter, name in zip(self.letters, domains, strict=True)
            )
            yield (f"Risk of bias: {signs}. ", joined("; ", names), ".")


def height_of(rows: Sequence[Placed]) -> float:
    return sum(one.height for one in rows)
