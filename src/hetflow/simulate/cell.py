"""Draw one cell's meta-analyses, and summarise how each statistic did."""

import hashlib

import numpy as np

from hetflow.effects import Effects, continuous
from hetflow.model import Json
from hetflow.simulate.design import Cell
from hetflow.stats import heterogeneity as het
from hetflow.stats.groups import Floats, Groups, adjusted_mean
from hetflow.stats.tau2 import ESTIMATORS

STUDIES_AT_ONCE = 25_000
"""Bounds the memory, and keeps the arrays in the processor's cache."""
LEVEL = 0.95
GAMMA_SHAPE = 25
BOX = (0.05, 0.25, 0.5, 0.75, 0.95)


def simulate_cell(cell: Cell, runs: int, seed: int) -> Json:
    # Each cell has a stream of its own, so neither the cores nor the other cells can change it.
    identity = repr((cell.scenario, float(cell.tau2), [tuple(map(float, arms)) for arms in cell.sizes]))
    rng = np.random.default_rng([seed, int.from_bytes(hashlib.sha256(identity.encode()).digest()[:8])])
    k = len(cell.sizes)
    step = max(1, STUDIES_AT_ONCE // k)
    batches = [
        _statistics(cell, _draw(cell, count, rng), Groups(np.full(count, k)))
        for count in (min(step, runs - done) for done in range(0, runs, step))
    ]
    found = {name: np.concatenate([batch[name] for batch in batches], axis=-1) for name in batches[0]}
    return {
        **{
            name: getattr(cell, name)
            for name in ("scenario", "title", "measure", "variance", "variances", "tau2", "icc", "n")
        },
        "k": k,
        "statistics": {
            name: _summary(x, found.get(f"{name}_ci"), cell.icc) for name, x in found.items() if x.ndim == 1
        },
    }


def _draw(cell: Cell, runs: int, rng: np.random.Generator) -> Effects:
    """A normal sample's mean and variance are independent, normal and χ², so no single person is drawn."""
    sizes = np.tile(np.array(cell.sizes, dtype=np.float64), (runs, 1)).T
    count = sizes.shape[1]
    variance = np.full(count, float(cell.variance))
    if cell.variances == "gamma":
        variance *= rng.gamma(GAMMA_SHAPE, 1 / GAMMA_SHAPE, count)
    elif cell.variances == "uniform":
        variance *= rng.uniform(0.5, 1.5, count) ** 2 * 12 / 13  # The square has mean 13/12.
    # Under SMD a study's whole scale is stretched, its true effect included.
    stretch = np.sqrt(variance / cell.variance) if cell.measure == "SMD" else 1

    def arm(n: Floats, tau2: float) -> continuous.Arm:
        mean = stretch * rng.normal(0, np.sqrt(tau2), count) + rng.normal(0, np.sqrt(variance / n))
        return continuous.Arm(n, mean, np.sqrt(variance * rng.chisquare(n - 1) / (n - 1)))

    if cell.measure == "MEAN":
        return continuous.single_mean(arm(sizes[0], cell.tau2))
    treated, control = arm(sizes[0], cell.tau2 / 2), arm(sizes[1], cell.tau2 / 2)
    return (
        continuous.mean_difference(treated, control)
        if cell.measure == "MD"
        else continuous.hedges_g(treated, control, "exact")
    )


def _statistics(cell: Cell, effects: Effects, groups: Groups) -> dict[str, Floats]:
    y, v, n = effects.y, effects.v, effects.n
    tau2 = {name: estimator(y, v, groups) for name, estimator in ESTIMATORS.items()}
    population = het.population_variance(v, n, groups, cell.measure == "SMD")
    f = het.mean_square_between(y, n, groups) / het.mean_square_within(effects.within, effects.df, groups)
    # Every run has the same degrees of freedom, so their quantiles are found once.
    df_between, df_within, adjusted_n = groups.df[:1], groups.sum(effects.df)[:1], adjusted_mean(n, groups)
    return {
        "I2": het.share(tau2["DL"], het.typical_variance(v, groups)),
        "I2_A": het.share(tau2["DL"], population),
        "I2_A_ci": het.share(het.q_profile(y, v, groups, LEVEL), population),
        "I2_ANOVA": het.i2_anova(f, adjusted_n),
        "I2_ANOVA_ci": het.i2_anova_interval(f, adjusted_n, df_between, df_within, LEVEL),
        **{f"I2_A_{name}": het.share(value, population) for name, value in tau2.items() if name != "DL"},
    }


def _summary(x: Floats, interval: Floats | None, truth: float) -> Json:
    return {
        "mean": float(x.mean()),
        "mc_se": float(x.std(ddof=1) / np.sqrt(len(x))),
        "bias": float(x.mean() - truth),
        "rmse": float(np.sqrt(np.mean((x - truth) ** 2))),
        "coverage": None
        if interval is None
        else float(np.mean((interval[0] <= truth) & (truth <= interval[1]))),
        "box": np.quantile(x, BOX).tolist(),
    }


def motivating_example() -> list[Json]:
    """The paper's three populations, N(−0.05, 1), N(0, 1) and N(0.05, 1), sampled at two sizes."""
    means = np.array([-0.05, 0, 0.05])
    tau2 = np.array([means.var(ddof=1)])
    return [
        {
            "n": n,
            "studies": [
                {"label": f"mean {y:g}", "y": y, "se": n**-0.5, "population_sd": 1} for y in means.tolist()
            ],
            "I2": float(het.share(tau2, np.array([1 / n]))[0]),
            "I2_A": float(het.share(tau2, np.ones(1))[0]),
        }
        for n in (400, 4000)
    ]
