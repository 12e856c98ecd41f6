"""What a review is, whatever file it came from."""

from dataclasses import dataclass, field
from typing import Any, Literal

Json = dict[str, Any]
"""Options and results: plain data, described by the schemas in workflow/schemas/."""

Scope = Literal["both", "subgroup", "overall"]


class Refusal(Exception):
    """Input that cannot be used. The message gives the place, the cause and the way out."""


@dataclass(frozen=True)
class Problem:
    """Something the reader of the report should know about the data."""

    code: str
    message: str
    analysis: str | None = None
    study: str | None = None
    severity: Literal["warning", "error"] = "warning"


@dataclass(frozen=True)
class Measure:
    name: str
    kind: Literal["one arm", "two arms", "binary", "ready-made"]
    ratio: bool = False
    """Analysed as a logarithm and shown back-transformed."""


MEASURES = {
    "MEAN": Measure("Mean", "one arm"),
    "MD": Measure("Mean difference", "two arms"),
    "SMD": Measure("Standardised mean difference", "two arms"),
    "RR": Measure("Risk ratio", "binary", ratio=True),
    "OR": Measure("Odds ratio", "binary", ratio=True),
    "RD": Measure("Risk difference", "binary"),
    "HR": Measure("Hazard ratio", "ready-made", ratio=True),
    "RATIO": Measure("Ratio", "ready-made", ratio=True),
    "GENERIC": Measure("Effect", "ready-made"),
}


@dataclass(frozen=True)
class Settings:
    """How one analysis is done. config/README.md explains each field."""

    measure: str = "GENERIC"
    model: str = "random"
    method: str = "IV"
    tau2: str = "REML"
    ci: str = "auto"
    level: float = 0.95
    study_level: float | None = None
    smd_convention: str = "exact"
    rr_convention: str = "exact"
    totals: str = "overall"
    subgroup_test: bool = True
    swap_events: bool = False
    reverse: bool = False
    multi_arm: str = "keep"
    log_scale: bool | None = None


@dataclass(frozen=True)
class Stored:
    """Results that the file holds from other software, on the scale it shows them."""

    values: dict[str, float] = field(default_factory=dict)
    decimals: int | None = None
    """The places that the file rounds to, if it rounds."""


@dataclass(frozen=True)
class Study:
    """One row of data."""

    label: str
    values: dict[str, float]
    """Numbers by the names of the sheet columns: n_t, mean_t, effect and so on."""
    place: str = ""
    unreadable: dict[str, str] = field(default_factory=dict)
    """Cells that should hold a number and hold this text."""
    subgroup: str | None = None
    year: int | None = None
    scope: Scope = "both"
    """Whether the row counts in its subgroup, in the overall total, or in both."""
    left_out: str | None = None
    """Why the source itself leaves this row out."""
    stored: Stored | None = None
    arm: str | None = None
    """Which treatment arm of its trial the row is, if the trial has several."""
    parts: tuple["Study", ...] = ()
    """The rows that were combined into this one."""
    reverse: bool = False
    """Its scale runs the other way from the rest."""

    @property
    def where(self) -> str:
        return f"{self.place} ({self.label})" if self.place else self.label


@dataclass(frozen=True)
class Analysis:
    """The rows of one outcome, with what the file says about analysing them."""

    id: str
    name: str
    studies: tuple[Study, ...]
    comparison: str | None = None
    settings: Json = field(default_factory=dict)
    """The fields of Settings that the file states."""
    labels: dict[str, str] = field(default_factory=dict)
    """Any of: treatment, control, left, right, measure, unit."""
    contrast: bool = False
    """The ready-made effects are the data, even in rows that also describe the arms."""
    infer: bool = False
    """The settings are to be worked out from the rows' stored results."""
    stored: Stored | None = None
    stored_subgroups: dict[str, Stored] = field(default_factory=dict)

    @property
    def from_revman(self) -> bool:
        return self.infer or self.stored is not None

    @property
    def mention(self) -> str:
        """For a message. A RevMan file repeats names across its comparisons."""
        return f'{self.id} "{self.name}"' if self.from_revman else f'"{self.name}"'


@dataclass(frozen=True)
class Review:
    id: str
    title: str
    format: str
    analyses: tuple[Analysis, ...]
    problems: tuple[Problem, ...] = ()
    reading: tuple[str, ...] = ()
    """How the file was read, in sentences."""
