"""What the index needs of each review: little, so that hundreds are quick to read."""

from msgspec import Struct

from hetflow.model.changes import VersionNote
from hetflow.model.results import Problem


class SummaryRow(Struct, frozen=True):
    """An analysis in summary.csv."""

    analysis: str
    name: str
    measure: str
    model: str
    k: int
    participants: float | None
    log_scale: bool
    estimate: float | None
    ci_low: float | None
    ci_high: float | None
    p: float | None
    prediction_low: float | None
    prediction_high: float | None
    tau2: float | None
    Q: float | None
    I2: float | None
    I2_A: float | None
    I2_ANOVA: float | None
    shown: str | None
    """The estimate and its interval, as the report prints them."""
    I2_A_latent: float | None
    scale: str
    k_studies: int


class Digest(Struct, frozen=True):
    title: str
    analyses: list[SummaryRow]
    problems: list[Problem]


class Listed(Digest, frozen=True):
    """A review in the index."""

    id: str
    files: list[str]
    stale: str | None
    """Why its reports are not up to date."""
    versions: list[VersionNote]


class Index(Struct, frozen=True):
    title: str | None
    reviews: list[Listed]
    simulated: bool
    """Whether the project has a simulation study's report."""
