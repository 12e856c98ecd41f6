"""A measure is one value. Other rooms ask it, and never compare its name."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hetflow.measures.shape import GIVEN, O_MINUS_E, READY_MADE, Data, Shape
from hetflow.measures.transforms import IDENTITY, LOG, Transform
from hetflow.model import Settings
from hetflow.model.derivation import How

Floats = NDArray[np.float64]


class Effects(NamedTuple):
    """Effects and their variances, with what the population measures need, where they apply."""

    y: Floats
    v: Floats
    n: Floats | float = math.nan
    """The effective sample size."""
    within: Floats | float = math.nan
    """The variance between people, on the scale of y."""
    df: Floats | float = math.nan
    """The degrees of freedom of `within`."""


Formula = Callable[..., Effects]
"""Its parameters name what it gets: an array for each sheet column, with NaN where a row lacks it, and `settings`."""


@dataclass(frozen=True)
class Population:
    """The variance between people, σ²_pop, against which I²_A sets τ²."""

    spread: str
    """What one study's population is spread by, in words."""
    variance: float | None = None
    """Where the measure fixes it. Else it is the typical sampling variance times the adjusted n."""
    extension: bool = False
    """Whether the paper that defines I²_A does not treat this measure."""


@dataclass(frozen=True)
class Latent:
    """Events, read as a logistic variable that passes a threshold."""

    log_odds: Formula
    """From the measure's shape. Its variance is infinite for a row that tells nothing of the odds."""
    name: str
    ready_made: bool = False
    """Whether the measure's own effects are those log odds."""


@dataclass(frozen=True)
class NoPopulation:
    reason: str
    """Goes on from "I²_A is not defined, because"."""


NO_PEOPLE = NoPopulation("this measure says nothing of how much people differ within a study")


class Direction(NamedTuple):
    """Words for "the … was … in the treatment group than in the control group"."""

    subject: str
    lower: str
    higher: str
    swapped: str = ""
    """The subject where events and non-events are swapped, if that changes it."""
    arms: bool = True
    """Else the sentence ends with `lower` or `higher`."""


def _as_given(effect: Floats, se: Floats) -> Effects:
    return Effects(effect, se**2)


def observed_minus_expected(o_e: Floats, variance: Floats) -> Effects:
    """The log ratio (O − E)/V, with variance 1/V."""
    return Effects(o_e / variance, 1 / variance)


@dataclass(frozen=True, eq=False)
class Measure:
    code: str
    """As in the config and in results.json."""
    name: str
    shape: Shape
    effect: Formula = _as_given
    transform: Transform = IDENTITY
    typed_as: Transform | None = None
    """The scale of a sheet's ready-made effects, where that is not how they are shown."""
    population: Population | Latent | NoPopulation = NO_PEOPLE
    has_null: bool = True
    """Whether 0 on the analysis scale means no effect. A plain mean has no such value, and so no test."""
    ready_made: Formula = _as_given
    """For rows that give the effect and its standard error, and perhaps their sizes."""
    vet: Callable[[Data, Settings], None] = lambda data, settings: None
    """Raises Unfit for a row of the measure's shape that cannot give this measure."""
    doubt: Callable[[Data], str] = lambda data: ""
    """A warning for such a row that is used all the same."""
    is_corrected: Callable[[Data], bool] = lambda data: False
    """Whether such a row is shown with a value that its own counts plainly contradict, as 0 of 50 with 1%."""
    from_t: Formula | None = None
    """For rows that give only a t statistic and their arm sizes."""
    from_sizes: Callable[[Data], tuple[float, How] | None] = lambda data: None
    """The standard error of a ready-made effect that comes with its sizes alone, and how it was obtained."""
    names: tuple[str, ...] = ()
    """Patterns for a column of its ready-made effects. A measure that has any is not known by its code, which is
    too common a word, and only in a sheet that holds nothing else."""
    transformed_names: tuple[str, ...] = ()
    """Likewise, where they are on the analysis scale."""
    written_as: str | None = None
    """Another measure, whose code papers also write for this one."""
    sign_blind: bool = False
    """Whether its data give the same effect with their signs reversed, so that the effect itself must be."""
    t_tested: bool = False
    """Whether a ready-made effect's interval and p-value rest on t, where its sizes are known. Else they rest on z."""
    symmetric: bool = False
    """For counts: whether counting the non-events only reverses the effect's sign."""
    methods: tuple[str, ...] = ("IV",)
    """The values of `method` that apply."""
    mantel_haenszel: str | None = None
    """Which of those estimators pools it."""
    risk: Callable[[float, float], float] | None = None
    """The risk under treatment, from that under control and the effect as it is shown."""
    unit_free: bool = False
    """Whether studies may measure a continuous outcome in different units."""
    largest_likely: float = math.inf
    """An effect beyond this, either way, is more often a slip than real."""
    generic: bool = False
    """Whether the measure is unknown but for its scale, so that the source's own name for it is better."""
    abbreviated: bool = True
    """Whether the code serves as its short name."""
    direction: Direction | None = None
    follows_its_error: bool = False
    """Whether v depends on y, which makes a funnel plot lopsided without any bias."""
    asymmetry: tuple[Literal["se", "size"], ...] = ("se",)
    """The predictors of Egger's test. One from the sizes alone does not depend on the effect."""
    as_change: bool = False
    """Whether a ratio is also told as a change in per cent."""
    zero_counts: str = ""
    """A sentence for the methods on what is done about them, less the full stop."""
    method_note: tuple[str, str] | None = None
    """A sentence for the methods where it is computed from its shape, less the full stop; and its reference."""

    @property
    def ratio(self) -> bool:
        return self.transform is LOG

    @property
    def has_names(self) -> bool:
        return bool(self.names or self.transformed_names)

    @property
    def typed(self) -> Transform:
        return self.typed_as or self.transform

    @property
    def shapes(self) -> tuple[Shape, ...]:
        """The kinds of data that give it, the most telling first."""
        return tuple(dict.fromkeys((self.shape, *(GIVEN if self.ratio else (READY_MADE,)))))

    def formula(self, shape: Shape) -> Formula:
        return {self.shape: self.effect, READY_MADE: self.ready_made, O_MINUS_E: observed_minus_expected}[
            shape
        ]


def apply(formula: Formula, columns: Mapping[str, Floats], settings: Settings) -> Floats:
    """The fields of Effects as the rows of an array."""
    unknown = np.full(len(next(iter(columns.values()))), np.nan)
    given = {
        name: settings if name == "settings" else columns.get(name, unknown) for name in _parameters(formula)
    }
    return np.stack(np.broadcast_arrays(*formula(**given)))


@cache
def _parameters(formula: Formula) -> tuple[str, ...]:
    return tuple(inspect.signature(formula).parameters)
