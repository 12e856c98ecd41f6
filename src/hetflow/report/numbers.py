"""Numbers as they are printed."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from statistics import median

from hetflow.measures import measure_of
from hetflow.measures.measure import Measure
from hetflow.model.results import AnalysisResult

NOTHING = "–"
LATENT_MARK = "*"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_HALF_UP = Context(prec=400, rounding=ROUND_HALF_UP)


@lru_cache(maxsize=2**12)
def fixed(x: float | None, places: int = 2) -> str:
    """Halves round away from zero, as in RevMan and by hand."""
    if x is None:
        return NOTHING
    if abs(x) >= 1e9:
        return scientific(x)
    rounded = _HALF_UP.quantize(Decimal(f"{x:.11g}"), Decimal(1).scaleb(-places))
    return f"{rounded or abs(rounded):{',' if abs(x) >= 1e4 else ''}f}".replace("-", "−")


def scientific(x: float, digits: int = 3) -> str:
    mantissa, _, exponent = f"{x:.{digits - 1}e}".partition("e")
    return f"{mantissa.replace('-', '−')}\u00a0×\u00a010{str(int(exponent)).translate(_SUPERSCRIPTS)}"


def significant(x: float | None, digits: int = 3) -> str:
    """At least this many significant digits, and every digit before the point."""
    if not x:
        return NOTHING if x is None else "0"
    if abs(x) < 1e-4:
        return scientific(x, digits)
    return fixed(x, max(0, digits - 1 - math.floor(math.log10(abs(x)))))


@lru_cache(maxsize=2**12)
def datum(x: float | str | None) -> str:
    """A number from the user's file, with no trailing zeros and no more than five digits after a division."""
    if x is None or isinstance(x, str):
        return x or NOTHING
    text = significant(x, 5 if float(f"{x:.5g}") == x else 4)
    return re.sub(r"\.0*(?!\d)|(\.\d*?[1-9])0+(?!\d)", r"\1", text)


def percent(share: float | None, places: int = 0) -> str:
    """A share that is not quite 0 or 1 is never shown as 0% or 100%."""
    if share is None:
        return NOTHING
    if share == 0:
        return "0%"
    if places == 0 and not 0.0095 <= share < 0.995 and share != 1:
        places = 1
    if share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{fixed(100 * share, places)}%"


def between_populations(i2_a: float | None, latent: float | None) -> str:
    """For a column that holds both kinds of I²_A."""
    return percent(i2_a) if latent is None else percent(latent) + LATENT_MARK


def change(ratio: float) -> str:
    return f"{'+' * (ratio >= 1.0005)}{fixed(100 * (ratio - 1), 0 if abs(ratio - 1) >= 0.1 else 1)}%"


def percent_range(interval: Sequence[float] | None, places: int = 0) -> str:
    return NOTHING if interval is None else " to ".join(percent(limit, places) for limit in interval)


def level(share: float) -> str:
    return f"{100 * share:g}%"


def p_value(p: float | None) -> str:
    """With its "p" and its sign, since a very small one is a bound."""
    if p is None:
        return "p not defined"
    if p < 0.0001 or p > 0.99:
        return "p\u00a0<\u00a00.0001" if p < 0.5 else "p\u00a0>\u00a00.99"
    return f"p\u00a0=\u00a0{fixed(p, 4 if p < 0.001 else 3 if p < 0.1 else 2)}"


def count(n: float | None, noun: str = "", plural: str = "") -> str:
    if n is None:
        return NOTHING
    return f"{round(n):,} {noun if n == 1 else plural or (noun and noun + 's')}".rstrip()


@dataclass(frozen=True)
class Scale:
    """How one analysis shows its effects: back-transformed, and to a common precision."""

    measure: Measure
    places: int

    @classmethod
    def of(cls, analysis: AnalysisResult) -> "Scale":
        """Two decimal places, or as many as it takes to show the narrowest pooled interval."""
        pooled = [effect for pool in analysis.pools if (effect := analysis.effect_of(pool))]
        own = [study.se for study in analysis.studies]
        errors = [effect.se for effect in pooled if effect.se] or own
        margin = 2 * max(min(errors, default=1), median(own or [1]) / 100)
        centres = [effect.estimate for effect in pooled] or [study.y for study in analysis.studies]
        return cls.to_show(margin, measure_of(analysis.measure), centres)

    @classmethod
    def to_show(cls, margin: float, measure: Measure, centres: Sequence[float]) -> "Scale":
        """The margin of a ratio is relative. On another transformed scale, it is measured as it is shown."""
        if measure.transform.noun and not measure.ratio:
            back = measure.transform.back
            margin = min((abs(back(y + margin) - back(y - margin)) / 2 for y in centres), default=0) or margin
        places = 2 if margin >= 0.01 else 1 - math.floor(math.log10(margin))
        if measure.transform.name == "log" and not measure.ratio:  # Rates may be in any unit of time.
            places = max(0, 1 - math.floor(math.log10(margin)))
        elif measure.transform.unit and margin >= 0.5:
            places = 1
        return cls(measure, 0 if margin >= 500 and not measure.ratio else places)

    def value(self, x: float | None) -> str:
        if x is None:
            return NOTHING
        x = self.measure.transform.back(x)
        if self.measure.ratio and not 0.0095 <= x < 1e5:
            return significant(x, 2) if x < 1 else scientific(x, 2)
        if self.measure.transform.name == "log" and x < 0.95 * 10.0**-self.places:  # A rate is never 0.
            return significant(x, 2)
        return (
            scientific(x) if self.places > 9 and x else fixed(x, min(self.places, 9))
        ) + self.measure.transform.unit

    def bounds(self, interval: Sequence[float] | None) -> str:
        return NOTHING if interval is None else f"[{self.value(interval[0])}, {self.value(interval[1])}]"

    def span(self, interval: Sequence[float] | None) -> str:
        return NOTHING if interval is None else f"{self.value(interval[0])} to {self.value(interval[1])}"

    def result(self, estimate: float, interval: Sequence[float] | None) -> str:
        return f"{self.value(estimate)} {self.bounds(interval)}"
