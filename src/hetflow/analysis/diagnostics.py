"""How far a pooled result depends on the estimator, on single studies, on time and on study size."""

import numpy as np

from hetflow.analysis.batch import Batch, Regrouped
from hetflow.analysis.fit import own_model, population_variance, random_effects
from hetflow.analysis.plain import listed, records
from hetflow.model import Json
from hetflow.stats import diagnostics, pooling
from hetflow.stats import heterogeneity as het
from hetflow.stats.groups import Flags, Floats, Ints, nan_where_undefined
from hetflow.stats.tau2 import ESTIMATORS

MOST_REFITTED = 200
"""Leave-one-out and cumulative analyses take time in the square of k, so they stop here."""
FEWEST_FOR_FUNNEL = 10
SIZE_FACTORS = tuple(2.0**power for power in range(-4, 5))


@nan_where_undefined
def diagnose(batch: Batch, wanted: Flags) -> dict[int, Json]:
    """The diagnostics of the wanted pools that have two or more studies, by position in the batch."""
    k = batch.groups.size
    found: dict[int, Json] = {
        i: dict.fromkeys(("estimators", "resized", "leave_one_out", "cumulative", "egger"))
        for i in np.flatnonzero(wanted & (k > 1)).tolist()
    }
    refitted = wanted & (k >= 3) & (k <= MOST_REFITTED)
    years = np.array([row.study.year for row in batch.rows], dtype=np.float64)
    dated = batch.groups.min(years) < batch.groups.max(years)
    for name, chosen, compute in (
        ("estimators", wanted & (k > 1), _estimators),
        ("resized", wanted & (batch.tau2("DL") > 0) & np.isfinite(population_variance(batch)), _resized),
        ("leave_one_out", refitted, _leave_one_out),
        ("cumulative", refitted & dated, _cumulative),
        ("egger", wanted & (k >= FEWEST_FOR_FUNNEL), _egger),
    ):
        if len(pools := np.flatnonzero(chosen)):
            for i, result in zip(pools.tolist(), compute(batch.select(pools)), strict=True):
                found[i][name] = result
    return found


def _estimators(batch: Batch) -> list[Json]:
    population, level, columns = population_variance(batch), batch.setting("level"), {}
    for name in ESTIMATORS:
        tau2 = batch.tau2(name)
        effect = random_effects(batch, tau2)
        ci = pooling.interval(effect.estimate, effect.se, level, effect.df)
        columns[name] = records(tau2=tau2, I2_A=het.share(tau2, population), estimate=effect.estimate, ci=ci)
    return records(**columns)


def _resized(batch: Batch) -> list[Json]:
    """I² and I²_A if every study had so many times its people, and the populations stayed as estimated."""
    tau2, typical = batch.tau2("DL"), het.typical_variance(batch.v, batch.groups)
    shares = np.array([het.share(tau2, typical / factor) for factor in SIZE_FACTORS]).T
    absolute = listed(het.share(tau2, population_variance(batch)))
    return [
        {"factors": list(SIZE_FACTORS), "I2": listed(i2), "I2_A": i2a}
        for i2, i2a in zip(shares, absolute, strict=True)
    ]


def _refits(whole: Batch, part: Batch, rows: Ints, **more: Floats | list[bool]) -> list[list[Json]]:
    """One refit for each row of the whole, named after these rows."""
    effect, studies = own_model(part), [whole.rows[i].study for i in rows.tolist()]
    found = records(
        label=[study.label for study in studies],
        year=[study.year for study in studies],
        arm=[study.arm for study in studies],
        k=part.groups.size.tolist(),
        estimate=effect.estimate,
        ci=pooling.interval(effect.estimate, effect.se, part.setting("level"), effect.df),
        tau2=part.chosen_tau2,
        I2=het.i2(part.common.q, part.groups.df),
        I2_A=het.share(part.tau2("DL"), population_variance(part)),
        **more,
    )
    return [found[start : start + k] for start, k in zip(whole.groups.start, whole.groups.size, strict=True)]


def _leave_one_out(batch: Batch) -> list[list[Json]]:
    groups = batch.groups
    rest = Regrouped(batch, *diagnostics.leave_one_out(groups), groups.index)
    (full, full_se, _), (estimate, se, tau2) = _wald(batch), _wald(rest)
    residual = diagnostics.studentised_residual(batch.y, batch.v, estimate, se, tau2)
    cook = ((groups.each(full) - estimate) / groups.each(full_se)) ** 2
    outlier, influential = diagnostics.is_outlier(residual, groups), diagnostics.is_influential(cook, groups)
    rows = np.arange(len(batch.y))
    return _refits(
        batch,
        rest,
        rows,
        residual=residual,
        cook=cook,
        outlier=outlier.tolist(),
        influential=influential.tolist(),
    )


def _wald(batch: Batch) -> tuple[Floats, Floats, Floats]:
    """The estimate, its Wald standard error, and the τ² of each pool's own model."""
    random = batch.setting("model") == "random"
    _, se = pooling.inverse_variance(batch.y, batch.total_variance(batch.chosen_tau2), batch.groups)
    return (
        own_model(batch).estimate,
        np.where(random, se, batch.common.se),
        np.where(random, batch.chosen_tau2, 0),
    )


def _cumulative(batch: Batch) -> list[list[Json]]:
    years = np.array([row.study.year for row in batch.rows], dtype=np.float64)
    rows, steps, ranked = diagnostics.cumulative(batch.groups, years)
    return _refits(batch, Regrouped(batch, rows, steps, batch.groups.index), ranked)


def _egger(batch: Batch) -> list[Json]:
    slope, se = diagnostics.egger(batch.y, batch.v, batch.groups)
    df = batch.groups.df - 1
    return records(
        bias=slope, t=slope / se, df=(batch.groups.size - 2).tolist(), p=pooling.p_value(slope, se, df)
    )
