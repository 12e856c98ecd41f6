"""Fill in what a study leaves out from what it reports, and say how."""

import math
from dataclasses import dataclass, field

import numpy as np

from hetflow.analysis.effects import conversions
from hetflow.measures import measure_of
from hetflow.measures.measure import Formula, Measure, apply
from hetflow.measures.shape import BOTH_ARMS, READY_MADE, Data, Shape, Unfit, stated
from hetflow.model import Settings
from hetflow.model.derivation import How, how
from hetflow.model.notice import Role, phrase

LARGEST = 1e30
"""Beyond this, or its reciprocal for a spread, squared weights would overflow."""


@dataclass
class Derivation:
    values: Data
    methods: dict[str, How] = field(default_factory=dict)

    def add(self, name: str, value: float, method: How | None = None) -> None:
        self.values[name] = value
        if method:
            self.methods[name] = method


def derive(given: Data, shape: Shape, settings: Settings) -> Derivation:
    """The given values, and those that follow from them."""
    for name, value in given.items():
        if abs(value) > LARGEST:
            raise Unfit(stated(name, value, ", beyond what can be computed with"))
    found = Derivation(dict(given))
    for arm in shape.arms:
        for stage in (*("",) * shape.samples, *shape.stages):
            if given.get(f"n{arm}", 0) >= 1 and not (
                f"mean{stage}{arm}" in given and f"sd{stage}{arm}" in given
            ):
                _sample(found, stage + arm, given[f"n{arm}"])
    for name, (value, method) in shape.complete(found.values, settings).items():
        found.add(name, value, method)
    if shape.samples and shape.arms == BOTH_ARMS:
        _sd_from_a_test(found)
    if shape is READY_MADE:
        _ready_made(found, settings)
    return found


def _t_quantile(df: float, upper_tail: float) -> float:
    from scipy.special import stdtrit  # Slow to import, and seldom needed.

    return -float(stdtrit(df, upper_tail))


def _se_from_interval(values: Data, arm: str, ci: tuple[float, float], df: float | None) -> tuple[float, How]:
    """The normal distribution stands in where there is no df."""
    if not 50 <= (level := values.get(f"ci_level{arm}", values.get("ci_level", 95))) < 100:
        raise Unfit(f"its confidence level is {level:g}, where a percentage such as 95 is needed")
    tail = (100 - level) / 200
    quantile = _t_quantile(df, tail) if df else conversions.normal_quantile(1 - tail)
    return (ci[1] - ci[0]) / (2 * quantile), how(f"from the {level:g}% confidence interval", "from-interval")


def _pair(values: Data, low: str, high: str) -> tuple[float, float] | None:
    if low not in values or high not in values:
        return None
    if values[low] >= values[high]:
        raise Unfit(
            phrase(
                "{} ({}) is not below {} ({})", Role(low), f"{values[low]:g}", Role(high), f"{values[high]:g}"
            )
        )
    return values[low], values[high]


def _sample(found: Derivation, arm: str, n: float) -> None:
    values = found.values
    if f"sd{arm}" not in values and f"se{arm}" in values:
        if values[f"se{arm}"] <= 0:
            raise Unfit(stated(f"se{arm}", values[f"se{arm}"]))
        found.add(f"sd{arm}", values[f"se{arm}"] * math.sqrt(n), how("from the standard error", "from-se"))
    if arm and f"sd{arm}" not in values and values.get(f"variance{arm}", 0) > 0:
        found.add(f"sd{arm}", math.sqrt(values[f"variance{arm}"]), how("from the variance", "from-variance"))
    if n < 2:
        return
    if (
        f"sd{arm}" not in values
        and f"mean{arm}" in values
        and (ci := _pair(values, f"ci_low{arm}", f"ci_high{arm}"))
    ):
        se, method = _se_from_interval(values, arm, ci, n - 1)
        found.add(f"sd{arm}", math.sqrt(n) * se, method)
    if f"mean{arm}" not in values or f"sd{arm}" not in values:
        _from_quantiles(found, arm, n)


def _from_quantiles(found: Derivation, arm: str, n: float) -> None:
    values = found.values
    quartiles, extremes = _pair(values, f"q1{arm}", f"q3{arm}"), _pair(values, f"min{arm}", f"max{arm}")
    iqr, median = (
        quartiles[1] - quartiles[0] if quartiles else values.get(f"iqr{arm}"),
        values.get(f"median{arm}"),
    )
    if iqr is None and extremes is None:
        return
    source = " and ".join(name for name, has in (("IQR", iqr is not None), ("range", extremes)) if has)
    if f"mean{arm}" not in values and median is not None:
        skewed = False
        for limits in filter(None, (quartiles, extremes)):
            if not limits[0] <= median <= limits[1]:
                raise Unfit(
                    phrase(
                        "{} {}",
                        Role(f"median{arm}"),
                        f"({median:g}) is outside {limits[0]:g} to {limits[1]:g}",
                    )
                )
            skewed |= conversions.is_skewed(n, limits[0], median, limits[1], quartiles=limits is quartiles)
        mean = conversions.mean_from_quantiles(
            n, median, *(sum(x) / 2 if x else None for x in (quartiles, extremes))
        )
        method = how(f"by Luo's method from the median and {source}", "mean-from-quantiles")
        found.add(f"mean{arm}", mean, method.then(how("which look skewed", "skewed")) if skewed else method)
    if f"sd{arm}" not in values:
        sd = conversions.sd_from_quantiles(n, iqr, extremes[1] - extremes[0] if extremes else None)
        found.add(f"sd{arm}", sd, how(f"by Wan's method from the {source}", "sd-from-quantiles"))


def _test_statistic(values: Data, df: float | None) -> tuple[float, str] | None:
    """|t| from t, F or a two-sided p; the normal distribution stands in where there is no df."""
    if values.get("t"):
        return abs(values["t"]), "t"
    if values.get("f", 0) > 0:
        return math.sqrt(values["f"]), "F"
    if "p" not in values:
        return None
    if not 1e-300 < values["p"] < 1:
        raise Unfit(stated("p", values["p"], ", which gives no standard error"))
    tail = values["p"] / 2
    return (_t_quantile(df, tail) if df else -conversions.normal_quantile(tail)), "p"


def _degrees_of_freedom(values: Data) -> float | None:
    sizes = [values.get("n_t", 0), values.get("n_c", 0)]
    return sum(sizes) - 2 if min(sizes) >= 2 else None


def _sd_from_a_test(found: Derivation) -> None:
    values = found.values
    if values.keys() & {"sd_t", "sd_c"} or not {"mean_t", "mean_c"} <= values.keys():
        return
    if (df := _degrees_of_freedom(values)) and (test := _test_statistic(values, df)):
        se = abs(values["mean_t"] - values["mean_c"]) / test[0]
        for name in ("sd_t", "sd_c"):
            found.add(
                name,
                se / math.sqrt(1 / values["n_t"] + 1 / values["n_c"]),
                how(f"pooled, from {test[1]}", "from-test"),
            )


def _ready_made(found: Derivation, settings: Settings) -> None:
    values, measure, as_shown = found.values, measure_of(settings.measure), settings.log_scale is False
    if "effect" not in values and measure.shape.ready_made and (own := measure.shape.ready_made(values)):
        values |= own
        as_shown = True
    limits = () if values.keys() & {"se", "variance"} else ("ci_low", "ci_high")
    if limits:
        # Checked before any logarithm, so that a message has the user's numbers.
        _pair(values, "ci_low", "ci_high")
    if measure.transform.noun and as_shown:
        _transform(found, ("effect", *limits), measure)
    df = _degrees_of_freedom(values)
    if "effect" not in values and measure.from_t and df:
        _from_t(found, measure.from_t, settings)
    if "se" in values or "effect" not in values:
        return
    df = (
        (df or max(math.floor(values.get("n", 0)) - len(measure.shape.arms), 0)) if measure.t_tested else None
    )
    if "variance" in values:
        if values["variance"] <= 0:
            raise Unfit(stated("variance", values["variance"]))
        found.add("se", math.sqrt(values["variance"]))
    elif ci := _pair(values, "ci_low", "ci_high"):
        found.add("se", *_se_from_interval(values, "", ci, df))
    elif values["effect"] and (test := _test_statistic(values, df)):
        found.add("se", abs(values["effect"]) / test[0], how(f"from {test[1]}", "from-test"))
    elif sized := measure.from_sizes(values):
        found.add("se", *sized)


def _transform(found: Derivation, names: tuple[str, ...], measure: Measure) -> None:
    for name, value in [(name, found.values[name]) for name in names if name in found.values]:
        if not measure.typed.allows(value):
            reason = stated(
                name, value, f", which a {'ratio' if measure.ratio else measure.name.lower()} cannot be"
            )
            if value in measure.typed.domain:
                raise Unfit(reason, "If it was rounded, give more digits, or the study's own data.")
            if measure.transform.unit == "%" and measure.transform.allows(value):
                raise Unfit(reason, f"If it is a percentage, write {value / 100:g}.")
            raise Unfit(reason)
        if name == "effect" and not measure.ratio:
            # A ratio's standard error is always that of its logarithm. Any other is that of the value beside it.
            for spread, power in (("se", 1), ("variance", 2)):
                if found.values.get(spread, 0) > 0:
                    found.add(spread, found.values[spread] * measure.typed.slope(value) ** power)
                    found.methods["se"] = how(
                        f"carried over to the {measure.typed.noun} by the delta method", "delta-method"
                    )
        found.add(name, measure.typed.forward(value))


def _from_t(found: Derivation, formula: Formula, settings: Settings) -> None:
    values = found.values
    if "t" in values:
        (y,), (v,), *_ = apply(
            formula, {name: np.array([x]) for name, x in values.items()}, settings
        ).tolist()
        found.add("effect", y, how("from t and the arm sizes", "from-t"))
        found.add("se", math.sqrt(v))
    elif "f" in values:
        raise Unfit("it has only F, which does not say which arm scored higher")
