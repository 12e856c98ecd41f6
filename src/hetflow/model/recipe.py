"""A Recipe: a whole reading in words that a person can read and edit. docs/reading.md explains each key."""

import zlib
from typing import Literal

from msgspec import Struct, convert, structs, to_builtins

from hetflow.model.notice import Change
from hetflow.model.reading import AnalysisReading, Layout, Part, Reason
from hetflow.model.review import Labels


class _Keys(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Lines of a file that a person may edit, so a misspelt key is refused."""


class ColumnRecipe(_Keys, frozen=True):
    """A column that needs more than its name."""

    column: str = ""
    letter: str | None = None
    """Only where it has no name, or shares it."""
    part: Part | None = None
    tag: str | None = None
    untagged: bool = True
    limit: Literal["low", "high", "width"] | None = None
    per_cent: bool = False
    level: float = 95
    factor: float = 1
    decimal: str | None = None
    """Where its marks are not those of its table."""
    fractions: bool = False
    """For counts: whether the column shows decimals, so that 1.234 is no count of over a thousand."""


ColumnName = str | ColumnRecipe
Columns = dict[str, ColumnName | tuple[ColumnName, ...]]
"""By role."""


class OutcomeRecipe(_Keys, frozen=True, kw_only=True):
    name: str = ""
    numbers: Columns
    spare: Columns = {}
    measure: str | None = None
    log_scale: bool | None = None
    ci_width: Literal["half", "full"] | None = None
    spread_codes: dict[str, tuple[str, ...]] = {}
    also_read: str = ""
    """The value of that setting which brought it in."""
    analyses: tuple[AnalysisReading, ...] = ()


class FillRecipe(_Keys, frozen=True):
    column: ColumnName
    within: ColumnName | None = None


class ConditionRecipe(_Keys, frozen=True):
    column: ColumnName
    values: tuple[str, ...]
    others: tuple[str, ...] = ()
    """The values that are known not to meet it."""


class Skip(_Keys, frozen=True):
    row: int
    text: str = ""
    """How the row begins."""
    reason: Reason = "chosen"


class TableSeen(_Keys, frozen=True):
    """What a table held, in short codes, so that it is known again when it has been renamed or moved."""

    columns: tuple[str, ...] = ()
    """Every column's name, from A on."""
    labels: str = ""
    outcomes: tuple[str, ...] = ()
    results: tuple[str, ...] = ()
    """These three are letters: of a row's name, of each outcome's numbers, and of those among them that are no sizes."""
    sheet: str = ""
    """The code of all its sheet's cells."""
    rows: str = ""
    """For each row, the codes of its name and its numbers. A row that is skipped has its reason too."""
    sample: tuple[str, ...] = ()
    """Some rows, with a code for each cell."""
    formerly: dict[str, str] = {}
    """The present name of each column that has been renamed."""
    arms: str = ""
    """With one row an arm, a code for each arm's name."""


class TableRecipe(_Keys, frozen=True, kw_only=True):
    sheet: str | None = None
    under: str | None = None
    """The title over it, where its sheet has several tables."""
    header_rows: str
    rows: str | None = None
    title: str | None = None
    """For a new analysis that nothing else names."""
    item: str = ""
    """Its name in the setting `tables`."""
    layout: Layout
    decimal: str = ""
    labels: Columns = {}
    control: tuple[str, ...] = ()
    arms: Labels | None = None
    time_point: str | None = None
    outcomes: tuple[OutcomeRecipe, ...]
    fill_down: tuple[FillRecipe, ...] = ()
    filter: tuple[ConditionRecipe, ...] = ()
    reverse_rows: tuple[ConditionRecipe, ...] = ()
    skip: tuple[Skip, ...] = ()
    ignored: tuple[ColumnName, ...] = ()
    """The columns that are known, and are no results."""
    seen: TableSeen = TableSeen()


class UnreadSeen(_Keys, frozen=True):
    """A sheet, a table or some rows that are known, and are not read."""

    sheet: str | None = None
    title: str | None = None
    width: int = 0
    """How many of its columns hold numbers."""
    rows: str = ""
    """A code for each of its first rows."""


class AnalysisSeen(_Keys, frozen=True):
    key: str
    id: str
    name: str
    comparison: str | None = None
    rows: str = ""
    """Codes of the numbers of some of its rows."""


class Tie(_Keys, frozen=True):
    """A reading key as the user wrote it, and what it stands for in the sheet as it now is."""

    written: Change
    now: tuple[Change, ...] | None = None
    """None while it means what it says."""
    from_file: bool = False
    """Whether it came with a saved reading, and not from the config."""


class NameTie(_Keys, frozen=True):
    """A name or id in the config's `analyses`, and the analyses that it was written for."""

    keys: tuple[str, ...]
    settings: str
    """A code of what is set under it."""


class Seen(_Keys, frozen=True):
    """hetflow's own notes, by which it follows the data from one run to the next."""

    title: str = ""
    settings: tuple[Tie, ...] = ()
    names: dict[str, NameTie] = {}
    analyses: tuple[AnalysisSeen, ...] = ()
    unread: tuple[UnreadSeen, ...] = ()
    same_study: tuple[tuple[str, ...], ...] = ()
    """The sets that hetflow has suggested, so that one which a person takes out stays out."""
    left_out: dict[str, str] = {}
    """Codes of the numbers of each study that is left out."""
    announced: tuple[str, ...] = ()
    file: str = ""
    """The code of the saved reading that this began as."""
    unedited: str = ""
    """The code of the rest of the Recipe as hetflow wrote it."""
    is_fresh_from_file: bool = False
    """Whether it has just been loaded from there, so that the user's own keys are still to be laid over it."""
    is_restated: bool = False
    """Whether it was saved from the page, and has not been followed by a run since."""
    by_hand: bool = False
    """Whether a person has stated the reading, in a file or by an edit."""


class Recipe(_Keys, frozen=True, kw_only=True):
    format: Literal[1]
    encoding: str | None = None
    tables: tuple[TableRecipe, ...] = ()
    """A RevMan file has none."""
    join_tables: bool = False
    same_study: tuple[tuple[str, ...], ...] = ()
    leave_out: tuple[str, ...] = ()
    seen: Seen = Seen()


def edit_code(recipe: Recipe) -> str:
    """A code of all that a person may edit, to compare with `seen.unedited`."""
    tables = tuple(structs.replace(table, seen=TableSeen()) for table in recipe.tables)
    stated = convert(to_builtins(structs.replace(recipe, tables=tables, seen=Seen())), Recipe)
    return f"{zlib.crc32(repr(stated).encode()):08x}"


def with_seen(recipe: Recipe, **notes: object) -> Recipe:
    """The Recipe as hetflow's own, with these of its notes replaced."""
    return structs.replace(recipe, seen=structs.replace(recipe.seen, unedited=edit_code(recipe), **notes))
