"""Means, mean differences and Hedges' g."""

import math
from collections.abc import Sequence

import numpy as np

from hetflow.measures.change import STAGES, changes_of_arms
from hetflow.measures.measure import Direction, Effects, Floats, Measure, Population
from hetflow.measures.shape import BOTH_ARMS, SIZE, Data, Shape, Shown, Unfit
from hetflow.model import Settings
from hetflow.model.derivation import How, how


def _one_sample(arms: Sequence[Data]) -> Data:
    """The n, mean and SD of the arms' people as one sample, with the spread between their means."""
    total = sum(arm["n_t"] for arm in arms)
    mean = sum(arm["n_t"] * arm["mean_t"] for arm in arms) / total
    squares = sum((a["n_t"] - 1) * a["sd_t"] ** 2 + a["n_t"] * (a["mean_t"] - mean) ** 2 for a in arms)
    return {"n_t": total, "mean_t": mean, "sd_t": math.sqrt(squares / (total - 1))}


_SAMPLE = (Shown("Mean (SD)", "{mean} ({sd})"), SIZE)
TWO_ARMS = Shape(
    name="two arms",
    needs=("n_t", "mean_t", "sd_t", "n_c", "mean_c", "sd_c"),
    signs=frozenset(
        name + arm for name in ("mean", "sd", "median", "mean_pre", "mean_post") for arm in BOTH_ARMS
    ),
    default="SMD",
    shown=_SAMPLE,
    arms=BOTH_ARMS,
    samples=True,
    stages=STAGES,
    sources=(
        *(f"pre_post_r{arm}" for arm in ("", *BOTH_ARMS)),
        *(name + stage + arm for name in ("mean", "sd", "se") for stage in STAGES for arm in BOTH_ARMS),
    ),
    complete=changes_of_arms,
    signed=("mean_t", "mean_c"),
    combine=_one_sample,
)
ONE_ARM = Shape(
    name="one arm",
    needs=("n", "mean", "sd"),
    signs=frozenset({"mean", "sd", "median"}),
    default="MEAN",
    shown=_SAMPLE,
    samples=True,
    signed=("mean",),
)


def effective_n(n_t: Floats, n_c: Floats) -> Floats:
    """n_t·n_c/N: the size of the one sample whose mean is as precise as this difference."""
    return n_t * n_c / (n_t + n_c)


def mean_difference(
    n_t: Floats, mean_t: Floats, sd_t: Floats, n_c: Floats, mean_c: Floats, sd_c: Floats
) -> Effects:
    df = n_t + n_c - 2
    spread = (n_t - 1) * sd_t**2 + (n_c - 1) * sd_c**2
    pooled = np.divide(spread, df, out=(sd_t**2 + sd_c**2) / 2, where=df > 0)
    return Effects(mean_t - mean_c, sd_t**2 / n_t + sd_c**2 / n_c, effective_n(n_t, n_c), pooled, df)


def given_difference(effect: Floats, se: Floats, n_t: Floats, n_c: Floats) -> Effects:
    """The variance between people is taken as v times the effective n."""
    n = effective_n(n_t, n_c)
    return Effects(effect, se**2, n, se**2 * n, n_t + n_c - 2)


def hedges_g(
    n_t: Floats, mean_t: Floats, sd_t: Floats, n_c: Floats, mean_c: Floats, sd_c: Floats, settings: Settings
) -> Effects:
    difference = mean_difference(n_t, mean_t, sd_t, n_c, mean_c, sd_c)
    return _corrected(difference.y / np.sqrt(difference.within), n_t, n_c, settings)


def _corrected(d: Floats, n_t: Floats, n_c: Floats, settings: Settings) -> Effects:
    """Hedges' g = J·d, with the variance 1/n_t + 1/n_c + g²/(2N).

    The `revman` convention approximates J by 1 − 3/(4N − 9), and has N − 3.94 in place of N.
    """
    total = n_t + n_c
    revman = settings.smd_convention == "revman"
    g = d * (1 - 3 / (4 * total - 9) if revman else exact_correction(total - 2))
    v = 1 / n_t + 1 / n_c + g**2 / (2 * (total - 3.94 if revman else total))
    return Effects(g, v, effective_n(n_t, n_c), 1, total - 2)


def exact_correction(df: Floats) -> Floats:
    """J = Γ(m/2)/(√(m/2)·Γ((m − 1)/2)), through log-gamma so that large trials do not overflow."""
    distinct, back = np.unique(df, return_inverse=True)
    j = [math.exp(math.lgamma(m / 2) - math.lgamma((m - 1) / 2)) / math.sqrt(m / 2) for m in distinct]
    return np.array(j)[back]


def _se_from_sizes(data: Data) -> tuple[float, How] | None:
    words, half = "from the effect and the arm sizes", data.get("n", 0) / 2
    n_t, n_c = data.get("n_t", 0), data.get("n_c", 0)
    if min(n_t, n_c) < 2:
        words, n_t, n_c = "from the effect and the total size, with the arms taken to be equal", half, half
    return (
        (math.sqrt(1 / n_t + 1 / n_c + data["effect"] ** 2 / (2 * (n_t + n_c))), how(words, "from-sizes"))
        if n_t >= 2
        else None
    )


def _enough_people(data: Data, settings: Settings) -> None:
    """RevMan keeps a study of three, whose correction factor, and so whose g, is zero."""
    total = data["n_t"] + data["n_c"]
    if total < 4 and not (total == 3 and settings.smd_convention == "revman"):
        raise Unfit("it has fewer than four participants, too few for a standardised mean difference", "")


ON_AVERAGE = Direction("outcome", "on average lower", "on average higher")

MD = Measure(
    code="MD",
    name="Mean difference",
    shape=TWO_ARMS,
    effect=mean_difference,
    ready_made=given_difference,
    population=Population("its pooled standard deviation"),
    t_tested=True,
    direction=ON_AVERAGE,
)
SMD = Measure(
    code="SMD",
    name="Standardised mean difference",
    shape=TWO_ARMS,
    effect=hedges_g,
    ready_made=lambda effect, se, n_t, n_c: given_difference(effect, se, n_t, n_c)._replace(within=1),
    population=Population("one standard deviation", variance=1),
    vet=_enough_people,
    from_t=lambda t, n_t, n_c, settings: _corrected(t * np.sqrt(1 / n_t + 1 / n_c), n_t, n_c, settings),
    from_sizes=_se_from_sizes,
    unit_free=True,
    largest_likely=3,
    direction=ON_AVERAGE,
    follows_its_error=True,
    asymmetry=("se", "size"),
    method_note=(
        "Standardised mean differences computed from the arms are Hedges’ g",
        "Hedges LV. Distribution theory for Glass’s estimator of effect size and related estimators. "
        "J Educ Stat 1981;6:107–28.",
    ),
)
MEAN = Measure(
    code="MEAN",
    name="Mean",
    shape=ONE_ARM,
    effect=lambda n, mean, sd: Effects(y=mean, v=sd**2 / n, n=n, within=sd**2, df=n - 1),
    ready_made=lambda effect, se, n: Effects(y=effect, v=se**2, n=n, within=se**2 * n, df=n - 1),
    population=Population("its standard deviation"),
    has_null=False,
    t_tested=True,
    abbreviated=False,
)
