"""How the sheets of a file are to be read. Rows and columns go by the numbers and letters that a spreadsheet shows."""

from typing import Literal

from msgspec import Struct

from hetflow.model.notice import Fix, Notice, Wording
from hetflow.model.options import ReadOptions
from hetflow.model.refusal import Question
from hetflow.model.review import Labels

Part = Literal["whole", "numerator", "denominator", "first", "second", "mean", "size"]
"""Of 3/20, or of 12.3 (4.5). `mean` is the first number unless a range follows; `size` is the 20 of 20 (3/17)."""


Layout = Literal["study_per_row", "arm_per_row"]


class Piece(Struct, frozen=True, omit_defaults=True):
    """Which number of a cell that holds several."""

    part: Part
    tag: str | None = None
    """For a second part: the statistic that is wanted, where cells may name theirs, as 12 (SE 0.9) does."""
    untagged: bool = True
    """Whether a cell that names none holds that statistic."""
    limit: Literal["low", "high", "width"] | None = None
    """Where the part is an interval."""
    per_cent: bool = False
    """Whether the cell's per cent signs are dropped."""


class NumberStyle(Struct, frozen=True, omit_defaults=True):
    """How one column writes its numbers."""

    marks: tuple[str, ...] = ()
    """The decimal marks in evidence: in the column, or else in its table."""
    counts: bool = False
    point_is_likely: bool = True
    """With no evidence either way, whether 1.234 may be taken as a decimal."""
    fractions: bool = False
    """Whether the column itself shows its mark. If not, a count of 1.234 is over a thousand."""


class ColumnRole(Struct, frozen=True, omit_defaults=True):
    """Several columns may share a role: labels are joined, and numbers fill each other's gaps."""

    role: str
    column: str
    evidence: str = ""
    by_user: bool = False
    piece: Piece | None = None
    style: NumberStyle = NumberStyle()
    level: float = 95
    """For a limit of a confidence interval, in per cent."""
    factor: float = 1
    """Its numbers are multiplied by this, as where they are per 1,000 or in thousands."""


class AnalysisReading(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Which rows of an outcome's columns are pooled together, and what kind of data they are."""

    name: str
    where: str = ""
    """What the rows have in the columns that name their analysis."""
    comparison: str | None = None
    data: str | None = None
    """The name of their shape. None while they have no numbers."""
    measure: str | None = None
    """Where the sheet states one."""
    analysed_as: str | None = None
    """The measure when the settings name none, if that is not the usual one for such data."""
    takes_both: bool = False
    """Whether it takes the rows that have both means and events."""
    log_scale: bool | None = None
    log_scale_under: str | None = None
    """The measure for which that was worked out, where the columns' names do not say it."""


class Block(Struct, frozen=True, omit_defaults=True):
    """The columns of one outcome."""

    numbers: tuple[ColumnRole, ...]
    name: str = ""
    spread_types: tuple[ColumnRole, ...] = ()
    """Columns that say by row what an SD really is: `spread_type_t` for `sd_t`, and so on."""
    spreads_as_named: bool = False
    """Whether the user has said that there is no such column."""
    ci_width: str | None = None
    """Where they say that one number is an interval: "half" or "full"."""
    measure: str | None = None
    """Of the ready-made effects, where their column's name says."""
    log_scale: bool | None = None
    warnings: tuple[Notice, ...] = ()
    spare: tuple[ColumnRole, ...] = ()
    """Columns that are used only under a measure that needs them."""
    alternatives: tuple[Fix, ...] = ()
    """Other readings of these numbers, the likeliest first. They have not been tried."""
    spread_codes: dict[str, tuple[str, ...]] = {}
    """By kind of spread, the codes that stand for it in those columns."""
    analyses: tuple[AnalysisReading, ...] = ()
    also_read: str = ""
    """The value of that setting which brought it in."""


Reason = Literal["header", "total", "note", "control", "chosen", "waiting", "ignored"]
"""`control` compares a control group with itself, `chosen` is the user's word, and `waiting` waits for that."""
HELD_BACK = ("waiting", "ignored")
"""Rows of results that are judged again at every run, since a setting can let them in."""


class SetAside(Struct, frozen=True):
    row: int
    reason: Reason


class Filled(Struct, frozen=True, omit_defaults=True):
    """A column whose empty cells take the label above them."""

    column: str
    within: str | None = None
    """The column whose next label ends that."""


class Condition(Struct, frozen=True):
    column: str
    values: tuple[str, ...]
    """As in the config's `filter`."""


class SheetReading(Struct, frozen=True, omit_defaults=True):
    table: int
    """Its position among the file's tables, from 0."""
    sheet: str | None
    header_rows: tuple[int, ...]
    names: tuple[str, ...]
    """Of every column, from A on."""
    layout: Layout
    labels: tuple[ColumnRole, ...]
    blocks: tuple[Block, ...]
    title: str | None = None
    """For an analysis that the table does not name. None stands for the review's title."""
    span: tuple[int, int] | None = None
    """The first and last row, where only a part of the sheet is read."""
    units: tuple[str, ...] = ()
    """Of every column, where the header has a row of them."""
    set_aside: tuple[SetAside, ...] = ()
    filled: tuple[Filled, ...] = ()
    filter: tuple[Condition, ...] = ()
    reverse_rows: tuple[Condition, ...] = ()
    control: tuple[str, ...] = ()
    """With one row an arm, the names of the control arms. Else the word by which the user chose its columns."""
    arms: Labels = Labels()
    time_point: str | None = None
    notes: tuple[Wording, ...] = ()
    warnings: tuple[Notice, ...] = ()
    alternatives: tuple[Fix, ...] = ()
    """Other readings of its labels and rows, the likeliest first. They have not been tried."""
    bias: tuple[ColumnRole, ...] = ()
    """The columns that judge the risk of bias."""
    bias_named: tuple[str, ...] = ()
    """Those of their roles that the user has set, perhaps to no column."""
    item: str = ""
    """Its name in the setting `tables`."""

    @property
    def roles(self) -> tuple[ColumnRole, ...]:
        """Of labels, judgements and numbers."""
        numbers = (one for block in self.blocks for one in block.numbers + block.spread_types + block.spare)
        return (*self.labels, *self.bias, *numbers)


class Unread(Struct, frozen=True, omit_defaults=True):
    table: int
    sheet: str | None
    kind: Literal["hidden", "no data", "other columns", "unclear"]
    reason: Wording
    question: Question | None = None


class Reading(Struct, frozen=True, omit_defaults=True):
    sheets: tuple[SheetReading, ...]
    unread: tuple[Unread, ...] = ()
    notes: tuple[str, ...] = ()
    title: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    """These three are as the user set them."""
    ignore_flags: tuple[str, ...] = ()
    alternatives: tuple[Fix, ...] = ()
    joined: bool = False
    """Whether its tables are parts of one, so that their rows are pooled."""
    listed: ReadOptions | None = None
    """The settings, where they list `tables`."""
    leave_out: tuple[str, ...] = ()
    same_study: tuple[tuple[str, ...], ...] = ()
    """Labels that are of one study, which the first of them names."""
    warnings: tuple[Notice, ...] = ()
