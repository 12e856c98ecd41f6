"""A review once its settings are decided and its effect sizes computed."""

from dataclasses import dataclass, field

from hetflow.model import Analysis, Problem, Review, Settings, Study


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
    derived: dict[str, str] = field(default_factory=dict)
    """For each of `data` that the study did not report, how it was obtained."""


@dataclass(frozen=True)
class Excluded:
    study: Study
    reason: str
    remedy: str = ""
    code: str = "unusable-row"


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


@dataclass(frozen=True)
class PreparedReview:
    source: Review
    """The review as read, less its analyses."""
    analyses: tuple[PreparedAnalysis, ...]
    problems: tuple[Problem, ...]
