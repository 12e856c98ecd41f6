"""Pooled effects and heterogeneity for every pool of a batch."""

from dataclasses import dataclass

import numpy as np

from hetflow.analysis.batch import Batch
from hetflow.analysis.plain import records
from hetflow.model import Json
from hetflow.stats import heterogeneity as het
from hetflow.stats import pooling
from hetflow.stats.groups import Floats, adjusted_mean, nan_where_undefined
from hetflow.stats.tau2 import ESTIMATORS


@dataclass(frozen=True)
class Estimate:
    estimate: Floats
    se: Floats
    df: Floats
    """Infinite where the interval is Wald's."""

    def records(self, level: Floats, **more: Floats) -> list[Json]:
        return records(
            estimate=self.estimate,
            se=self.se,
            ci=pooling.interval(self.estimate, self.se, level, self.df),
            p=pooling.p_value(self.estimate, self.se, self.df),
            ci_method=["wald" if wald else "hksj" for wald in np.isinf(self.df).tolist()],
            **more,
        )


def common_effect(batch: Batch) -> Estimate:
    return Estimate(batch.common.estimate, batch.common.se, np.full(len(batch.groups), np.inf))


def random_effects(batch: Batch, tau2: Floats) -> Estimate:
    groups, variance, method = batch.groups, batch.total_variance(tau2), batch.setting("ci")
    estimate, se = pooling.inverse_variance(batch.y, variance, groups)
    hksj = np.where(method == "auto", (tau2 > 0) & (groups.size > 2), (method != "wald") & (groups.size > 1))
    q = pooling.hksj_factor(batch.y, variance, groups)
    q = np.where(method == "hksj-modified", np.maximum(q, 1), q)
    return Estimate(estimate, np.where(hksj, se * np.sqrt(q), se), np.where(hksj, groups.df, np.inf))


def own_model(batch: Batch) -> Estimate:
    """Each pool's result under its own model."""
    random, common = random_effects(batch, batch.chosen_tau2), common_effect(batch)
    chosen = batch.setting("model") == "random"
    return Estimate(
        np.where(chosen, random.estimate, common.estimate),
        np.where(chosen, random.se, common.se),
        np.where(chosen, random.df, common.df),
    )


def population_variance(batch: Batch) -> Floats:
    """σ²_pop; NaN unless the measure is continuous and, for MEAN and MD, every study has its size."""
    return het.population_variance(
        batch.v, batch.column("n"), batch.groups, batch.setting("measure") == "SMD"
    )


@nan_where_undefined
def fit(batch: Batch) -> list[Json]:
    """The `common`, `random` and `heterogeneity` of each pool."""
    level, tau2 = batch.setting("level"), batch.chosen_tau2
    random = random_effects(batch, tau2)
    prediction = pooling.prediction_interval(random.estimate, random.se, tau2, batch.groups, level)
    return records(
        common=common_effect(batch).records(level),
        random=random.records(level, prediction=prediction),
        heterogeneity=_heterogeneity(batch, level),
    )


def _heterogeneity(batch: Batch, level: Floats) -> list[Json]:
    groups, q, n, df_within = batch.groups, batch.common.q, batch.column("n"), batch.column("df")
    typical, population = het.typical_variance(batch.v, groups), population_variance(batch)
    tau2_ci = het.q_profile(batch.y, batch.v, groups, level)
    adjusted_n = adjusted_mean(n, groups)
    msb = het.mean_square_between(batch.y, n, groups)
    msw = het.mean_square_within(batch.column("within"), df_within, groups)
    return records(
        Q=q,
        df=(groups.size - 1).tolist(),
        p=het.q_test(q, groups.df),
        I2=het.i2(q, groups.df),
        I2_ci=het.share(tau2_ci, typical),
        I2_model=het.share(batch.chosen_tau2, typical),
        H2=q / groups.df,
        I2_A=het.share(batch.tau2("DL"), population),
        I2_A_ci=het.share(tau2_ci, population),
        I2_ANOVA=het.i2_anova(msb / msw, adjusted_n),
        I2_ANOVA_ci=het.i2_anova_interval(msb / msw, adjusted_n, groups.df, groups.sum(df_within), level),
        tau2=records(**{name: batch.tau2(name) for name in ESTIMATORS}),
        tau2_ci=tau2_ci,
        tau=np.sqrt(batch.chosen_tau2),
        adjusted_n=adjusted_n,
        MSB=msb,
        MSW=msw,
        population_sd=np.sqrt(population),
        typical_se=np.sqrt(typical),
    )
