"""results.json. A key that is added after a release needs a default, since stored versions lack it."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, structs

from hetflow.model.bias import Judgements
from hetflow.model.derivation import Step
from hetflow.model.notice import Answer, Notice, Phrase, Span, Wording, spans_of
from hetflow.model.pooled import (
    Absolute,
    Diagnostics,
    Effect,
    Heterogeneity,
    Interval,
    Multilevel,
    Share,
    Trial,
)
from hetflow.model.regression import Regression
from hetflow.model.review import ColumnList, Labels, Scope, counts_in, with_year
from hetflow.model.settings import Settings

Rows = Annotated[
    int, Meta(description="The rows used; overall, without those that count only in a subgroup.")
]
Trials = Annotated[int | None, Meta(description="The distinct trials among them.")]
Sums = Annotated[dict[str, float], Meta(description="The total of each count that every row gives.")]


class SourceRow(Struct, frozen=True, omit_defaults=True, kw_only=True):
    """All that the source says of a row, so that a later version can be compared with it."""

    label: str
    trial: Annotated[str, Meta(description="The same for all rows of one trial.")] = ""
    subgroup: str | None
    year: int | None
    arm: Annotated[str | None, Meta(description="Which treatment arm, in a trial with several.")]
    scope: Scope
    reverse: bool
    left_out: Annotated[str | None, Meta(description="Why the source itself leaves the row out.")]
    given: Annotated[
        dict[str, float | str], Meta(description="The cells as read, by the sheet columns' names.")
    ]
    parts: Annotated[list["SourceRow"], Meta(description="The rows that were combined into this one.")] = []
    moderators: Annotated[dict[str, float | str], Meta(description="Those in use, by column.")] = {}
    footnote: Annotated[str | None, Meta(description="The source's own, for the forest plot.")] = None
    position: Annotated[int | None, Meta(description="In the forest plot, where set by hand.")] = None
    risk_of_bias: Annotated[Judgements, Meta(description='By domain; "Overall" is the overall one.')] = {}

    @property
    def dated_label(self) -> str:
        return with_year(self.label, self.year)

    @property
    def identity(self) -> str:
        """The row's trial. The first release did not store one."""
        return self.trial or self.dated_label

    def counts_in(self, subgroup: str | None) -> bool:
        return counts_in(subgroup, self.subgroup, self.scope)


class StudyResult(SourceRow, frozen=True, kw_only=True):
    """A row that has an effect."""

    y: float
    v: Annotated[float, Meta(gt=0)]
    se: float
    ci: Interval
    weight: Annotated[
        Share | None, Meta(description="Overall, or in its subgroup if there are subtotals only.")
    ]
    population_sd: float | None
    data: Annotated[dict[str, float], Meta(description="The numbers that y and v come from.")]
    derived: Annotated[dict[str, str], Meta(description="How each derived number of `data` was obtained.")]
    derived_by: Annotated[
        dict[str, tuple[Step, ...]], Meta(description="The same as `derived`, in codes.")
    ] = {}
    log_odds: Annotated[tuple[float, float] | None, Meta(description="y and v on the latent scale.")] = None


class ExcludedRow(SourceRow, frozen=True, kw_only=True):
    """A row that gives no effect."""

    reason: str


class WithoutHighRisk(Struct, frozen=True):
    """A total under its own model without the rows at high risk of bias. If none or all are, it has no estimate."""

    left_out: Annotated[
        int, Meta(description="The rows that are high overall, or without that in any domain.")
    ]
    k: Annotated[int, Meta(description="The rows that remain.")]
    k_studies: int
    estimate: float | None = None
    se: float | None = None
    ci: Interval | None = None
    df: Annotated[float | None, Meta(description="Of the interval, unless it is Wald's.")] = None


class Subgroup(Struct, frozen=True):
    name: str
    k: Rows
    participants: float | None
    sums: Sums
    weight: Share | None
    common: Effect | None
    random: Effect | None
    heterogeneity: Heterogeneity | None
    diagnostics: Diagnostics | None = None
    k_studies: Trials = None
    multilevel: Multilevel | None = None
    trials: list[Trial] = []
    without_high_risk: WithoutHighRisk | None = None
    absolute: Absolute | None = None


class SubgroupTest(Struct, frozen=True):
    df: int
    Q: float
    p: Share | None
    I2: Share | None
    F: Annotated[float | None, Meta(description="The multilevel model's HTZ test. Q is then F times df.")] = (
        None
    )
    df2: float | None = None


class Difference(Struct, frozen=True):
    """A stored value that hetflow does not get, on the scale that RevMan shows."""

    subgroup: str | None
    study: str | None
    quantity: str
    stored: float
    hetflow: float | None


class Reproduction(Struct, frozen=True):
    """The comparison with results stored in the file, made under the file's own settings."""

    reproduced: bool
    pooled_values: int
    studies: int
    differences: list[Difference]
    settings_changed: bool
    compared: Annotated[list[str], Meta(description="The pooled quantities that were compared.")] = []


class Sensitivity(Struct, frozen=True):
    """A total under another value of a setting that is only assumed."""

    setting: str
    value: float
    subgroup: str | None
    estimate: float
    ci: Interval


class Total(Struct, frozen=True):
    """A pooled result that stands for its analysis: the overall one, or a subgroup's if there is none."""

    name: str | None
    pool: "Pool"
    effect: Effect
    heterogeneity: Heterogeneity
    studies: list[StudyResult]

    @property
    def k_studies(self) -> int:
        return len({study.identity for study in self.studies})

    @property
    def units(self) -> int:
        """How many things the model takes as independent."""
        return self.k_studies if self.pool.multilevel else self.pool.k

    @property
    def binomial(self) -> bool:
        """Whether it comes from the binomial–normal model."""
        return self.effect.tau2 is not None and not self.pool.multilevel


class AnalysisResult(Struct, frozen=True, kw_only=True):
    id: Annotated[
        str,
        Meta(description='"1.2" in a RevMan file; "1" in a sheet; "1-MD" where it gives several measures.'),
    ]
    name: str
    comparison: str | None
    measure: str
    scale: Annotated[str, Meta(description="Of y and the estimates: identity, log, logit or fisher-z.")] = ""
    model: Annotated[str, Meta(description="The key of the result that is reported.")]
    k: Rows
    participants: float | None
    sums: Sums
    settings: Settings
    inferred: Annotated[list[str], Meta(description="The settings that were worked out from stored values.")]
    labels: Labels
    contrast: Annotated[bool, Meta(description="Ready-made effects take precedence over arm data.")]
    studies: list[StudyResult]
    excluded: list[ExcludedRow]
    common: Effect | None
    random: Effect | None
    heterogeneity: Heterogeneity | None
    diagnostics: Diagnostics | None = None
    subgroups: list[Subgroup]
    subgroup_test: SubgroupTest | None
    reproduction: Reproduction | None
    sensitivity: list[Sensitivity] = []
    k_studies: Trials = None
    multilevel: Multilevel | None = None
    trials: list[Trial] = []
    without_high_risk: WithoutHighRisk | None = None
    regressions: list[Regression] = []
    absolute: Absolute | None = None
    key: Annotated[str, Meta(description="With a history, it stays while the name or the id changes.")] = ""
    columns: Annotated[dict[str, str], Meta(description="In a sheet, the column's name for each role.")] = {}

    @property
    def source_id(self) -> str:
        """The id that settings use, which its several measures share."""
        return self.id.removesuffix(f"-{self.measure}")

    @property
    def pools(self) -> "tuple[Pool, ...]":
        return (self, *self.subgroups)

    @property
    def rows(self) -> list[SourceRow]:
        return [*self.studies, *self.excluded]

    def effect_of(self, pool: "Pool") -> Effect | None:
        """The pool's result under this analysis's model; None if it is not pooled."""
        effect: Effect | None = getattr(pool, self.model)
        return effect

    def tau2_of(self, pool: "Pool") -> float | None:
        """The whole variance of the true effects."""
        if nested := pool.multilevel:
            return None if nested.tau2 is None else nested.tau2 + (nested.omega2 or 0)
        if (effect := self.effect_of(pool)) and effect.tau2 is not None:
            return effect.tau2
        return pool.heterogeneity.tau2[self.settings.tau2] if pool.heterogeneity else None

    def heterogeneity_of(self, pool: "Pool") -> Heterogeneity | None:
        """The shares under this analysis's model. Those of `heterogeneity` take the rows as independent."""
        if not ((nested := pool.multilevel) and pool.heterogeneity):
            return pool.heterogeneity
        none = ("I2_ci", "I2_A_ci", "I2_A_latent_ci", "I2_ANOVA", "I2_ANOVA_ci", "I2_A_standing", "tau")
        shares = {"I2": nested.I2, "I2_A": nested.I2_A, "I2_A_latent": nested.I2_A_latent}
        return structs.replace(pool.heterogeneity, **dict.fromkeys(none), **shares)

    def studies_in(self, pool: "Pool") -> int:
        """The first release counted only rows."""
        if pool.k_studies is not None:
            return pool.k_studies
        name = None if pool is self else pool.name
        every = pool is self and self.settings.totals != "overall"
        return len({study.identity for study in self.studies if every or study.counts_in(name)})

    @property
    def totals(self) -> list[Total]:
        pools = [(None, self)] if self.common else [(group.name, group) for group in self.subgroups]
        return [
            Total(name, pool, effect, spread, [s for s in self.studies if s.counts_in(name)])
            for name, pool in pools
            if (effect := self.effect_of(pool)) and (spread := self.heterogeneity_of(pool))
        ]


Pool = AnalysisResult | Subgroup


class Problem(Struct, frozen=True):
    """Something the reader of the report should know about the data."""

    code: str
    message: str
    analysis: str | None = None
    study: str | None = None
    severity: Literal["warning", "error"] = "warning"
    text: Annotated[
        tuple[Span, ...],
        Meta(description="The message without its fixes, with its places and columns typed."),
    ] = ()
    fixes: Annotated[tuple[Answer, ...], Meta(description="Settings that would end it.")] = ()

    @classmethod
    def of(cls, notice: Notice) -> "Problem":
        about = notice.analysis, notice.study, notice.severity
        return cls(
            notice.code, notice.message, *about, spans_of(notice.text), tuple(map(Answer.of, notice.fixes))
        )

    @property
    def wording(self) -> Wording:
        """Results of earlier releases have only the message."""
        return Phrase(self.text) if self.text else self.message


class ReviewFacts(Struct, frozen=True):
    id: str
    title: str
    format: str
    reading: Annotated[list[str], Meta(description="How the file was read, in sentences.")]
    columns: Annotated[list[ColumnList], Meta(description="Which columns of a sheet were read as what.")] = []
    alternatives: Annotated[
        list[Answer], Meta(description="Other readings of a sheet, each with the arguments of `--set`.")
    ] = []
    tied: Annotated[
        dict[str, tuple[str, ...]],
        Meta(description="The keys of the analyses that an outdated name or id in the config stands for."),
    ] = {}

    @property
    def notes(self) -> list[str]:
        """What `reading` says beyond `columns`."""
        listed = {one.sentence for one in self.columns}
        return [sentence for sentence in self.reading if sentence not in listed]


class Results(Struct, frozen=True):
    """What is undefined is null. Effects are on the analysis scale, so ratios are logarithms. Later releases add keys."""

    format_version: Literal[1]
    review: ReviewFacts
    problems: list[Problem]
    analyses: list[AnalysisResult]
