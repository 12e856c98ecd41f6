"""A shape is a kind of data: the columns that a row needs, and what can be done with them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hetflow.model import Settings
from hetflow.model.derivation import How
from hetflow.model.notice import Role, Wording, phrase

Data = dict[str, float]
"""A row's numbers, by the names of the sheet columns."""
Derived = dict[str, tuple[float, How]]
"""Numbers that a row does not give, each with how it was obtained."""


class Unfit(Exception):
    """Numbers that give no effect. The reason goes on from the row's place: "it has more events than…"."""

    def __init__(
        self,
        reason: Wording,
        remedy: Wording = "Correct it to include the study.",
        code: str = "unusable-row",
    ):
        super().__init__(str(reason))
        self.reason, self.remedy, self.code = reason, remedy, code


class Lacking(Unfit):
    """A number that is needed, and that the row does not give at all."""


def stated(name: str, value: float, rest: str = "") -> Wording:
    """Such as "sd_c is 0", with the role typed, so that it can be told by the user's own name for it."""
    return phrase("{} is {}{}", Role(name), f"{value:g}", rest)


class Shown(NamedTuple):
    """A column of a forest plot's data. Each name in the form is a sheet column, less the arm's suffix."""

    heading: str
    form: str
    """Such as "{mean} ({sd})"."""
    swapped: str = ""
    """The heading where events and non-events are swapped, if that changes it."""


@dataclass(frozen=True, eq=False)
class Shape:
    name: str
    """Goes into "it has … data"."""
    needs: tuple[str, ...]
    signs: frozenset[str]
    """A row with a number in any of these columns has data of this shape."""
    default: str
    """The code of the measure that such data get."""
    shown: tuple[Shown, ...] = ()
    """For each arm."""
    arms: tuple[str, ...] = ("",)
    """The suffixes of its columns."""
    words: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For columns beyond those that all sheets share: patterns for their other names, as lower-case words."""
    optional: tuple[str, ...] = ()
    """Sizes that are kept where a row gives them."""
    sources: tuple[str, ...] = ()
    """Further columns, from which the needed ones can be derived."""
    unless: frozenset[str] = frozenset()
    """Beside one of these columns, its signs mean another shape, but for a row that has all that it needs."""
    samples: bool = False
    """Each arm is a sample with n, mean and SD, which can be derived from what papers give in their place."""
    stages: tuple[str, ...] = ()
    """Likewise for samples at several times: what comes between a column's statistic and its arm."""
    complete: Callable[[Data, Settings], Derived] = lambda data, settings: {}
    """Derives what only this shape can."""
    ready_made: Callable[[Data], Data | None] | None = None
    """A row that gives the effect as it is shown, with an interval and no size, as a ready-made one."""
    vet: Callable[[Data], None] = lambda data: None
    """Raises Unfit for numbers that contradict each other."""
    signed: tuple[str, ...] = ()
    """The columns whose sign changes when the direction is reversed."""
    swap: Callable[[Data], Data] | None = None
    """For counts, which are reversed by exchanging events and non-events: the columns that change."""
    combine: Callable[[Sequence[Data]], Data] | None = None
    """The treatment columns of several arms, as one arm."""

    def is_in(self, columns: Collection[str]) -> bool:
        return not self.signs.isdisjoint(columns) and (
            self.unless.isdisjoint(columns) or all(name in columns for name in self.needs)
        )

    def is_complete(self, columns: Collection[str]) -> bool:
        """Whether a sheet with these columns can give an effect."""
        ones = dict.fromkeys(columns, 1.0)
        if self.ready_made and self.ready_made(ones | ({"ci_low": 1.0} if "ci" in ones else {})):
            return True
        try:
            derived = self.complete(ones, Settings(self.default))
        except Unfit:
            derived = {}
        return all(name in ones or name in derived for name in self.needs)


def as_effect(data: Data, name: str, whole: float = 1) -> Data | None:
    """For `Shape.ready_made`. `whole` is 100 for percentages."""
    if name not in data or data.keys().isdisjoint(("se", "variance", "ci_low")):
        return None
    units = {"ci_low": whole, "ci_high": whole, "se": whole, "variance": whole**2}
    return {key: value / units.get(key, 1) for key, value in data.items()} | {"effect": data[name] / whole}


BOTH_ARMS = ("_t", "_c")
SIZE = Shown("N", "{n}")
READY_MADE = Shape(
    name="ready-made",
    needs=("effect", "se"),
    signs=frozenset({"effect", "t", "f"}),
    default="GENERIC",
    optional=("n", "n_t", "n_c"),
    signed=("effect",),
)
O_MINUS_E = Shape(
    name="o-e",
    needs=("o_e", "variance"),
    signs=frozenset({"o_e"}),
    default="HR",
    optional=READY_MADE.optional,
    signed=("o_e",),
)
GIVEN = (READY_MADE, O_MINUS_E)
"""The shapes that hold an effect which someone else computed, and so can stand for many measures."""
