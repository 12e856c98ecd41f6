"""A review once its settings are decided and its effect sizes computed."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from hetflow.measures.shape import Data, Shape
from hetflow.model import Analysis, Notice, Review, Settings, Study
from hetflow.model.derivation import How
from hetflow.model.notice import Wording


@dataclass(frozen=True)
class Usable:
    """The numbers of a study that are to give its effect."""

    shape: Shape
    data: Data
    derived: dict[str, How] = field(default_factory=dict)
    reversed: bool = False
    """Whether the effect is still to be reversed, since no change to these numbers would do it."""


@dataclass(frozen=True)
class Row:
    """A study that can be pooled."""

    study: Study
    data: dict[str, float]
    """The numbers that the effect was computed from."""
    y: float
    v: float
    n: float | None = None
    within: float | None = None
    df: float | None = None
    derived: dict[str, How] = field(default_factory=dict)
    """For each of `data` that the study did not report, how it was obtained."""
    log_odds: tuple[float, ...] | None = None
    """For a binary outcome, y and v on the latent scale; nothing if the row tells nothing of them."""
    averaged: tuple["Row", ...] = ()
    """The rows that it is the mean of."""


Finding = tuple[Row, Wording]
"""What a check says of a row."""


def members(rows: Iterable[Row], subgroups: Iterable[str] = ()) -> dict[str | None, list[Row]]:
    """The rows that count in each subgroup's total, and under None those of the overall one."""
    found: dict[str | None, list[Row]] = {name: [] for name in (None, *subgroups)}
    for row in rows:
        for name in {None, row.study.subgroup}:
            if row.study.counts_in(name):
                found.setdefault(name, []).append(row)
    return found


def count_trials(rows: Iterable[Row]) -> int:
    return len({row.study.trial for row in rows})


def has_repeats(rows: Iterable[Row], totals: str) -> bool:
    """Whether some total has several rows of one trial."""
    return any(count_trials(part) < len(part) for part in pooled_sets(rows, totals))


def pooled_sets(rows: Iterable[Row], totals: str) -> list[list[Row]]:
    """The sets of rows over which the weights add up."""
    found = members(rows)
    overall = found.pop(None)
    return {"overall": [overall] if overall else [], "subgroups": list(found.values()), "none": []}[totals]


@dataclass(frozen=True)
class Excluded:
    study: Study
    reason: Wording
    remedy: Wording = ""
    code: str = "unusable-row"


@dataclass(frozen=True)
class Assumption:
    """Another value of a setting that is only assumed."""

    setting: str
    value: float
    rows: tuple[Row, ...] | None
    """Those that it would give, where they differ."""


@dataclass(frozen=True)
class PreparedAnalysis:
    source: Analysis
    """The analysis as read, less its studies, which are in `rows` and `excluded`."""
    settings: Settings
    rows: tuple[Row, ...]
    excluded: tuple[Excluded, ...]
    subgroups: tuple[str, ...]
    inferred: tuple[str, ...] = ()
    """The settings that were worked out from stored values."""
    as_published: "PreparedAnalysis | None" = None
    """The same under the file's own settings, where the user changed them and the file stores results."""
    untested: tuple[str, ...] = ()
    """The subgroups that only stand for a cell with no answer."""
    assuming: tuple[Assumption, ...] = ()
    nested_unasked: bool = False
    """Whether the multilevel model is hetflow's choice, and not the user's."""
    moderators: tuple[tuple[str, ...], ...] = ()
    """The columns of each meta-regression."""

    @property
    def pooled_sets(self) -> list[list[Row]]:
        return pooled_sets(self.rows, self.settings.totals)


@dataclass(frozen=True)
class PreparedReview:
    source: Review
    """The review as read, less its analyses."""
    analyses: tuple[PreparedAnalysis, ...]
    problems: tuple[Notice, ...]
