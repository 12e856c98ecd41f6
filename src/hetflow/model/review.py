"""What a review is, whatever file it came from."""

from dataclasses import dataclass, field
from typing import Literal

from msgspec import Struct

from hetflow.model.bias import Judgements
from hetflow.model.notice import Fix, Notice, Place, Wording, phrase
from hetflow.model.settings import Stated

Scope = Literal["both", "subgroup", "overall"]
"""Whether a row counts in its subgroup, in the overall total, or in both."""
BY_CHOICE = "the reviewers left it out"
"""Why a study that `leave_out` names is not used."""


def counts_in(subgroup: str | None, own_subgroup: str | None, scope: Scope) -> bool:
    """Whether a row counts in this subgroup's total, or with None in the overall one."""
    return scope != "subgroup" if subgroup is None else own_subgroup == subgroup and scope != "overall"


def with_year(label: str, year: int | None) -> str:
    return f"{label} {year}" if year and str(year) not in label else label


class Labels(Struct, frozen=True, omit_defaults=True):
    """The source's own words for an analysis. `left` and `right` stand under the forest plot."""

    treatment: str | None = None
    control: str | None = None
    left: str | None = None
    right: str | None = None
    measure: str | None = None
    unit: str | None = None
    order: str | None = None
    """Of the forest plot's rows, as in the setting of that name."""


@dataclass(frozen=True)
class Stored:
    """Results that the file holds from other software, on the scale it shows them."""

    values: dict[str, float] = field(default_factory=dict)
    """By quantity: estimate, low, high, prediction_low, prediction_high, weight, Q, tau2, I2 or subgroup_Q."""
    decimals: int | None = None
    """The places that the file rounds to, if it rounds."""


@dataclass(frozen=True)
class Study:
    """One row of data."""

    label: str
    values: dict[str, float]
    """Numbers by the names of the sheet columns: n_t, mean_t, effect and so on."""
    place: Place = field(default_factory=Place)
    unreadable: dict[str, str] = field(default_factory=dict)
    """Cells that should hold a number and hold this text."""
    subgroup: str | None = None
    year: int | None = None
    scope: Scope = "both"
    left_out: str | None = None
    """Why the source itself leaves this row out."""
    fixes: tuple[Fix, ...] = ()
    """Settings that would bring it back."""
    stored: Stored | None = None
    arm: str | None = None
    """Which treatment arm of its trial the row is, if the trial has several."""
    parts: tuple["Study", ...] = ()
    """The rows that were combined into this one."""
    reverse: bool = False
    """Its scale runs the other way from the rest."""
    trial: str = ""
    """The name of the trial that the row comes from. ingest/trials.py gives it; nothing else decides it."""
    traits: dict[str, str] = field(default_factory=dict)
    """The row's other cells, by column. They are no part of the results, so an edited note makes no version."""
    moderators: dict[str, float | str] = field(default_factory=dict)
    """The values of the columns that a meta-regression uses. These are part of the results."""
    spare: dict[str, float] = field(default_factory=dict)
    """Numbers that join `values` only under a measure that needs them, as person-time does beside a 2×2 table."""
    footnote: str | None = None
    position: int | None = None
    """Its place in the forest plot, where the authors ordered the rows by hand."""
    risk_of_bias: Judgements = field(default_factory=dict)

    @property
    def dated_label(self) -> str:
        return with_year(self.label, self.year)

    @property
    def where(self) -> Wording:
        return phrase("{} ({})", self.place, self.label) if self.place else self.label

    def counts_in(self, subgroup: str | None) -> bool:
        return counts_in(subgroup, self.subgroup, self.scope)


@dataclass(frozen=True)
class Analysis:
    """The rows of one outcome, with what the file says about analysing them."""

    id: str
    name: str
    studies: tuple[Study, ...]
    comparison: str | None = None
    settings: Stated = field(default_factory=Stated)
    labels: Labels = field(default_factory=Labels)
    contrast: bool = False
    """The ready-made effects are the data, even in rows that also describe the arms."""
    infer: bool = False
    """The settings are to be worked out from the rows' stored results."""
    stored: Stored | None = None
    stored_subgroups: dict[str, Stored] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    """The role of each column in use, by its name in the sheet."""
    headers: dict[str, str] = field(default_factory=dict)
    """The other way round, and with the columns that have several roles: the user's name for each role."""

    key: str = ""
    """It stays the same while the analysis is renamed, renumbered or edited."""
    usual_measure: str | None = None
    """The one that the sheet's reading gives it. Otherwise its rows decide."""
    is_measure_settled: bool = False
    """Whether that measure was chosen for these data, and is no mere default."""
    log_scales: dict[str, bool] = field(default_factory=dict)
    """Whether its ready-made effects were found to be transformed, by the name of the transform."""
    is_continued: bool = False
    """Whether a kept reading already had it."""

    @property
    def from_revman(self) -> bool:
        return self.infer or self.stored is not None

    @property
    def mention(self) -> str:
        """For a message. A RevMan file repeats names across its comparisons."""
        return f'{self.id} "{self.name}"' if self.from_revman else f'"{self.name}"'


class ColumnUse(Struct, frozen=True):
    role: str
    column: str
    """Its name, which may be empty."""
    letter: str
    first: str
    """Its first value."""


class ColumnList(Struct, frozen=True):
    """The columns that label a sheet's rows, or that hold the numbers of one outcome."""

    kind: Literal["Labels", "Numbers"]
    sheet: str | None
    outcome: str | None
    columns: tuple[ColumnUse, ...]

    @property
    def sentence(self) -> str:
        names: dict[str, dict[str, None]] = {}
        for one in self.columns:
            names.setdefault(one.role, {})[f'"{(one.column or one.letter)[:60]}"'] = None
        listed = "; ".join(f"{role} = {', '.join(own)}" for role, own in names.items())
        return f'Sheet "{self.sheet}": ' * bool(self.sheet) + f"{self.kind}: {listed}."


@dataclass(frozen=True)
class Review:
    id: str
    title: str
    format: str
    analyses: tuple[Analysis, ...]
    problems: tuple[Notice, ...] = ()
    reading: tuple[Wording, ...] = ()
    """How the file was read, in sentences."""
    columns: tuple[ColumnList, ...] = ()
    alternatives: tuple[Fix, ...] = ()
    """Other ways to read it."""
    tied: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """Names and ids in the config's `analyses` that stand for other analyses than they seem to: their keys."""
    former_columns: dict[str, str] = field(default_factory=dict)
    """The present name of each column that has been renamed."""

    def is_key(self, name: str) -> bool:
        """Whether `--set analyses.NAME` can name one analysis so."""
        return "=" not in name and sum(one.name == name for one in self.analyses) <= 1

    def key_of(self, analysis: Analysis) -> str:
        return analysis.name if self.is_key(analysis.name) else analysis.id
