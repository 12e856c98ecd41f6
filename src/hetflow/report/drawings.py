"""The figures of a Document. Each is one value, from which both the page and a file of its own are drawn."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from msgspec import Struct

from hetflow.model.pooled import Interval, Resized
from hetflow.model.results import SourceRow
from hetflow.report.layout.axis import Axis
from hetflow.report.text import Text, joined, user


class Mark(Struct, frozen=True, gc=False):
    role: Literal["study", "subtotal", "total", "prediction"]
    estimate: float
    ci: Interval
    side: float = 0
    """Of a study's square."""
    points: Sequence[float] = ()
    """The effects that it is the mean of."""


class PlotRow(Struct, frozen=True):
    role: Literal["study", "unused", "heading", "pooled", "prediction", "statistics"]
    label: Text
    data: Sequence[str] = ()
    """Before the plot. Without any, the label runs across their columns."""
    mark: Mark | None = None
    results: Sequence[str] = ()
    """After the plot."""
    judgements: Sequence[str] = ()
    """For each of the plot's domains: "low", "some concerns", "unclear", "high", or "" where there is none."""
    notes: Sequence[tuple[int, str]] = ()
    """The source's footnotes, each with the number that follows the label."""
    sources: Sequence[SourceRow] = ()
    """The rows of the results that it stands for."""

    @property
    def bold(self) -> bool:
        return self.role in ("heading", "pooled")

    @property
    def stands_alone(self) -> bool:
        """Its words have the row to themselves."""
        return self.role in ("heading", "statistics")

    def may_follow_a_break(self, previous: "PlotRow") -> bool:
        """A heading stays with its first study, and a total with its last."""
        return previous.role != "heading" and self.role in ("study", "unused", "heading")


def notes_of(rows: Sequence[PlotRow]) -> Text:
    """The footnotes of these rows, as one paragraph."""
    notes = sorted({note for row in rows for note in row.notes})
    return joined("\u00a0\u00a0 ", ((f"({number})\u00a0", user(words)) for number, words in notes))


class Column(Struct, frozen=True):
    heading: Text
    arm: Text = ""


class Plot(Struct, frozen=True, kw_only=True):
    """A table whose rows each have a mark against a common axis."""

    role: Literal["forest", "series"]
    name: str
    """Of its own file; empty if it gets none."""
    label: str
    axis: Axis
    axis_title: str
    has_null: bool
    heading: str
    data: Sequence[Column]
    arm_span: int = 1
    """How many columns each arm's name stands over."""
    results: Sequence[Text]
    groups: Sequence[Sequence[PlotRow]]
    overall: Sequence[PlotRow] = ()
    remarks: Sequence[Text] = ()
    favours: tuple[str, str] = ("", "")
    domains: Sequence[str] = ()
    """Of risk of bias. Each gets a lettered column of marks, and is named in a key."""
    footnote: str = ""
    """For where it stands alone, without the notes that follow it in a report."""
    short: bool
    """It stays on one page."""

    @property
    def sections(self) -> list[Sequence[PlotRow]]:
        """The groups, and last the overall result with the remarks."""
        closing = [*self.overall, *(PlotRow("statistics", words) for words in self.remarks if words)]
        return [rows for rows in (*self.groups, closing) if rows]

    @property
    def rows(self) -> list[PlotRow]:
        return [row for rows in self.sections for row in rows]


class Curves(Struct, frozen=True):
    size: ClassVar = (320, 143)
    axis: Axis
    axis_title: str
    paths: Sequence[str]
    named: bool
    """Each has a line style of its own."""
    opacity: float
    cut: bool
    """Whether some curve is too tall to show whole."""


class Funnel(Struct, frozen=True):
    size: ClassVar = (520, 220)
    x: Axis
    y: Axis
    x_title: str
    y_title: str
    estimate: float
    points: Sequence[tuple[float, float]]
    contours: Sequence[str]
    bands: Sequence[str]
    """What the shades stand for, from the middle outwards."""
    estimate_label: str
    filled: Sequence[tuple[float, float]] = ()
    """The studies that trim and fill adds."""
    filled_estimate: float | None = None


class Bubbles(Struct, frozen=True):
    size: ClassVar = (520, 220)
    x: Axis
    y: Axis
    x_title: str
    y_title: str
    circles: Sequence[tuple[float, float, float]]
    """Each one's centre and radius."""
    line: str
    band: str
    has_null: bool


class Sizes(Struct, frozen=True):
    size: ClassVar = (400, 135)
    series: Resized
    ticks: Sequence[str]
    axis_title: str


class Slot(Struct, frozen=True):
    label: str
    truth: float
    boxes: Sequence[tuple[Sequence[float], float]]
    """The five points and the mean of each statistic."""


class Boxes(Struct, frozen=True):
    size: ClassVar = (320, 154)
    slots: Sequence[Slot]
    axis_title: str


class Scatter(Struct, frozen=True):
    size: ClassVar = (300, 250)
    points: Sequence[tuple[str, float, float]]
    """Each one's name, I²_A and I²."""


class Segment(Struct, frozen=True):
    judgement: str
    studies: int
    x: float
    width: float


class Bar(Struct, frozen=True):
    name: Sequence[str]
    """In lines."""
    y: float
    segments: Sequence[Segment]
    strong: bool


class Bars(Struct, frozen=True):
    size: tuple[int, int]
    bars: Sequence[Bar]
    left: float
    right: float
    base: float
    key: Sequence[str]
    axis_title: str


Drawing = Bars | Curves | Funnel | Bubbles | Sizes | Boxes | Scatter


class Panel(Struct, frozen=True):
    drawing: Drawing
    alt: str
    title: Text = ""
    """Panels with titles stand two abreast."""
    alone: bool = False


class Figure(Struct, frozen=True):
    name: str
    panels: Sequence[Panel]
    caption: Text
    legend: Sequence[Text] = ()
    """In the order of the curves or boxes."""
    subject: Text = ""
    """What it is, to open a numbered caption that must stand without the heading above it."""
