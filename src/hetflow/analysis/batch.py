"""Sets of studies to pool, laid out as the flat arrays that `stats` takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hetflow.analysis.prepared import Row
from hetflow.analysis.rows import table_of
from hetflow.effects.binary import corrected
from hetflow.model import Settings
from hetflow.stats.groups import Floats, Groups, Ints
from hetflow.stats.mantel_haenszel import MANTEL_HAENSZEL
from hetflow.stats.tau2 import ESTIMATORS, moments


@dataclass(frozen=True)
class Pool:
    """One or more studies to be pooled together: an analysis, a subgroup, or all studies but one."""

    rows: Sequence[Row]
    settings: Settings


@dataclass(frozen=True)
class Common:
    estimate: Floats
    se: Floats
    weights: Floats
    q: Floats


class Batch:
    def __init__(self, pools: Sequence[Pool]) -> None:
        self._pools = pools
        self._start(Groups([len(pool.rows) for pool in pools]))

    def _start(self, groups: Groups) -> None:
        self.groups = groups
        self._tau2: dict[str, Floats] = {}
        self.y, self.v = self.column("y"), self.column("v")

    @cached_property
    def rows(self) -> list[Row]:
        return [row for pool in self._pools for row in pool.rows]

    def column(self, name: str) -> Floats:
        return np.array([getattr(row, name) for row in self.rows], dtype=np.float64)

    def setting(self, name: str) -> NDArray[Any]:
        return np.array([getattr(pool.settings, name) for pool in self._pools])

    def table(self) -> Floats:
        return table_of([row.data for row in self.rows])

    def select(self, chosen: Ints) -> "Batch":
        """Some of the pools, with any τ² that is already known."""
        part = Batch([self._pools[i] for i in chosen.tolist()])
        part._tau2 = {name: tau2[chosen] for name, tau2 in self._tau2.items()}
        return part

    def split(self, x: Floats) -> list[Floats]:
        """A value a row, as one array a pool."""
        return np.split(x, self.groups.start[1:])

    @cached_property
    def common(self) -> Common:
        """The common effect, by Mantel–Haenszel where a pool asks for it. Q is centred on that estimate."""
        groups, w = self.groups, 1 / self.v
        first, deviation = self.y[groups.start], groups.centre(self.y)
        shift, se, weights = groups.mean(deviation, w), groups.sum(w) ** -0.5, w.copy()
        by_tables, measures = self.setting("method") == "MH", self.setting("measure")
        for measure, formula in MANTEL_HAENSZEL.items():
            chosen = np.flatnonzero(by_tables & (measures == measure) & (groups.size > 1))
            if len(chosen):
                rows, part = groups.take(chosen)
                table = self.table()[:, rows]
                estimate, se[chosen], weights[rows] = formula(self.y[rows], table, corrected(table), part)
                shift[chosen] = estimate - first[chosen]
        return Common(first + shift, se, weights, groups.sum(w * (deviation - groups.each(shift)) ** 2))

    def tau2(self, estimator: str) -> Floats:
        if estimator not in self._tau2:
            self._tau2[estimator] = (
                moments(self.common.q, self.v, self.groups)
                if estimator == "DL"
                else ESTIMATORS[estimator](self.y, self.v, self.groups)
            )
        return self._tau2[estimator]

    @cached_property
    def chosen_tau2(self) -> Floats:
        """Each pool's τ² by its own estimator."""
        estimators = self.setting("tau2")
        names = sorted(set(estimators.tolist()))
        return np.select([estimators == name for name in names], [self.tau2(name) for name in names])

    def total_variance(self, tau2: Floats) -> Floats:
        """v + τ² for each row; a single study has no τ²."""
        return self.v + self.groups.each(np.nan_to_num(tau2))

    @cached_property
    def weights(self) -> Floats:
        """Each row's share of its pool, under the pool's own model."""
        random = (self.setting("model") == "random")[self.groups.index]
        w = np.where(random, 1 / self.total_variance(self.chosen_tau2), self.common.weights)
        return w / self.groups.each(self.groups.sum(w))


class Regrouped(Batch):
    """Rows of another batch in new groups, each with the settings of the pool that owns it."""

    def __init__(self, parent: Batch, rows: Ints, groups: Groups, owners: Ints) -> None:
        self._parent, self._rows, self._owners = parent, rows, owners
        self._start(groups)

    def column(self, name: str) -> Floats:
        return self._parent.column(name)[self._rows]

    def setting(self, name: str) -> NDArray[Any]:
        return self._parent.setting(name)[self._owners]

    def table(self) -> Floats:
        return self._parent.table()[:, self._rows]
