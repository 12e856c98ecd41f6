"""What differs between two results: changes.json, and what a report shows of a review's past."""

from typing import Literal

from msgspec import Struct

from hetflow.model.pooled import Interval

Cell = bool | int | float | str | list[str] | None
"""The value of a cell or a setting."""


PART_OF = "counted as part of"
"""The field of a Correction that moves a row to another study."""


class Figures(Struct, frozen=True):
    """The headline figures of a total."""

    k: int
    estimate: float | None
    se: float | None
    ci: Interval | None
    tau2: float | None
    I2: float | None
    I2_A: float | None
    I2_A_latent: float | None = None
    k_studies: int | None = None
    omega2: float | None = None
    """Under the multilevel model, the part of `tau2` that lies within studies."""


class Standing(Figures, frozen=True, kw_only=True):
    """An analysis's overall figures; for subtotals only, those of each subgroup too."""

    measure: str
    subgroups: dict[str, Figures]


class Correction(Struct, frozen=True, omit_defaults=True):
    study: str
    field: str
    old: Cell
    new: Cell
    column: str | None = None
    """The user's name for the field's column."""


class Reread(Struct, frozen=True):
    """A role that is now read from another column, or in another way."""

    role: str
    old: str | None
    new: str | None
    """The columns' names. They are the same where only the way of reading has changed."""
    rows: int
    """How many of the rows that both versions have are changed by it."""


class SettingChange(Struct, frozen=True):
    setting: str
    old: Cell
    new: Cell


class Renaming(Struct, frozen=True):
    analysis: str
    old: str
    new: str


class Flag(Struct, frozen=True):
    """A change of conclusion."""

    flag: Literal["direction", "includes-null", "excludes-null"]
    subgroup: str | None


class Shift(Struct, frozen=True, omit_defaults=True):
    """How far an estimate moved on the analysis scale, and the parts that add up to that."""

    subgroup: str | None
    total: float
    corrections: float
    studies: float
    settings: float
    hetflow: float = 0.0
    """From a correction in hetflow itself."""
    reading: float = 0.0
    """From reading the same cells in another way."""


Quantity = Literal[
    "subtotal",
    "prediction",
    "subgroup_test",
    "favours_left",
    "favours_right",
    "study",
    "coefficient",
    "absolute",
]
Detail = list[float] | str | None
"""An estimate with its limits, a prediction's limits, a test's Q, df and any df2, a coefficient, two risks, or a label."""


class Moved(Struct, frozen=True):
    """A result beside the headline figures. A study's own effect counts where nothing is pooled."""

    quantity: Quantity
    of: str | None
    """The subgroup, study or coefficient."""
    old: Detail
    new: Detail


class AnalysisChange(Struct, frozen=True, omit_defaults=True):
    id: str
    name: str
    status: Literal["changed", "added", "removed"]
    added: list[str]
    removed: list[str]
    corrected: list[Correction]
    settings: list[SettingChange]
    before: Standing | None
    after: Standing | None
    flags: list[Flag]
    shift: list[Shift]
    moved: list[Moved] = []
    within: list[str] = []
    """Those of `added` and `removed` that are effects of a study which both versions have."""
    unusable: list[str] = []
    """Those of `added` that give no effect."""
    trials: dict[str, str] = {}
    """The study of those of `added` and `removed` that have a name of their own, as its arms may."""
    reread: list[Reread] = []
    no_longer_usable: list[str] = []
    now_usable: list[str] = []
    """These two are of the rows that both versions have."""
    by_hetflow: "AnalysisChange | None" = None
    """What a correction in hetflow changed first. `before`, `flags` and `shift` include it, and the lists do not."""


class Changes(Struct, frozen=True, omit_defaults=True):
    analyses: list[AnalysisChange]
    """Those whose data, settings or results changed."""
    renamed: list[Renaming]
    """What was only relabelled."""
    matches: dict[str, str]
    """Each analysis's id in the older results."""
    options: list[SettingChange]
    renamed_by_hetflow: list[Renaming] = []
    doubt: str | None = None
    """Why hetflow's corrections could not be told from the user's changes."""
    since: int | None = None
    """The version compared with, where that may not be the one before. 0 is none."""

    @property
    def by_hetflow(self) -> bool:
        return bool(self.renamed_by_hetflow) or any(entry.by_hetflow for entry in self.analyses)

    @property
    def found(self) -> bool:
        return bool(self.analyses or self.renamed or self.options or self.renamed_by_hetflow)


class Stamp(Struct, frozen=True):
    version: int
    date: str


class Point(Stamp, frozen=True):
    """An analysis at a version that changed it."""

    standing: Standing


class Timeline(Stamp, frozen=True):
    """The last version and its changes, and each analysis's figures over the versions, by its id."""

    previous: Stamp | None
    software: dict[str, str]
    changes: Changes
    series: dict[str, list[Point]]


class VersionNote(Stamp, frozen=True):
    """What the index, the feed and an alert say of a version."""

    summary: str
    digest: list[str]
