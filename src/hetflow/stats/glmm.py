"""The binomial–normal model for proportions: events ~ Binomial(n, p) with logit p ~ N(μ, τ²)."""

from typing import NamedTuple

import numpy as np

from hetflow.stats import special
from hetflow.stats.glmm_integral import study_terms
from hetflow.stats.groups import Flags, Floats, Groups, Ints, nan_where_undefined
from hetflow.stats.roots import find_roots

GRID_STEP = 0.5
"""Spacing of the search for peaks in u = log(1 + τ²/unit). A study's term bends over about two units."""
GRID_END = 100.0
MAX_STEPS = 100
NOISE = 1e-7
"""A slope or a difference in log likelihood below this is the quadrature's error, and counts as zero."""


class _Points(NamedTuple):
    """Points on the profile likelihoods of τ². The slope is in u."""

    owner: Ints
    u: Floats
    mu: Floats
    height: Floats
    slope: Floats

    def take(self, chosen: Ints | Flags) -> "_Points":
        return _Points._make(column[chosen] for column in self)

    def last(self, key: Floats) -> "_Points":
        """Each group's point with the greatest key."""
        order = np.lexsort((key, self.owner))
        return self.take(order[np.diff(self.owner[order], append=-1) != 0])


@nan_where_undefined
def binomial_normal(events: Floats, n: Floats, groups: Groups) -> tuple[Floats, Floats, Floats]:
    """μ, its Wald standard error and τ², at the global maximum of the likelihood on τ² ≥ 0.

    All are NaN where every study is all-or-nothing. A single study has its own logit, and no τ².
    """
    mu, se, tau2 = np.full((3, len(groups)), np.nan)
    informative = _informative(events, n, groups)
    single = informative & (groups.size == 1)
    x, rest = events[groups.start[single]], (n - events)[groups.start[single]]
    mu[single], se[single] = np.log(x / rest), np.sqrt(1 / x + 1 / rest)
    chosen = np.flatnonzero(informative & ~single)
    if len(chosen):
        model = _Model(events, n, groups, chosen)
        best = model.summit(model.scan(np.zeros(len(chosen))))
        mu[chosen], se[chosen], tau2[chosen] = best.mu, model.wald(best), model.tau2(best.owner, best.u)
    return mu, se, tau2


@nan_where_undefined
def profile_interval(events: Floats, n: Floats, groups: Groups, level: Floats) -> Floats:
    """Two rows: the least and the greatest τ² that a likelihood-ratio test does not reject."""
    limits = np.full((2, len(groups)), np.nan)
    chosen = np.flatnonzero(_informative(events, n, groups) & (groups.size > 1))
    if len(chosen):
        model = _Model(events, n, groups, chosen)
        drop = special.chdtri(1, 1 - level[chosen]) / 2
        points = model.scan(drop)
        floor = model.summit(points).height - drop
        inside = points.take(points.height >= floor[points.owner])
        limits[:, chosen] = [model.crossing(inside.last(side * inside.u), side, floor) for side in (-1, 1)]
    return limits


def _informative(events: Floats, n: Floats, groups: Groups) -> Flags:
    return groups.max(np.minimum(events, n - events)) > 0


def _join(parts: list[_Points]) -> _Points:
    return _Points._make(np.concatenate(column) for column in zip(*parts, strict=True))


def _denoise(x: Floats) -> Floats:
    return np.where(np.abs(x) < NOISE, 0, x)


class _Model:
    """The likelihoods of the chosen groups, each of which has a finite maximum."""

    def __init__(self, events: Floats, n: Floats, groups: Groups, chosen: Ints) -> None:
        rows, self.groups = groups.take(chosen)
        self.x, self.n = events[rows].astype(np.float64), n[rows].astype(np.float64)
        total, rest = self.groups.sum(self.x), self.groups.sum(self.n - self.x)
        self.pooled = np.log(total / rest)
        # The least variance of a study's logit, at its own proportion or at the pooled one.
        own = self.groups.max(self.x * (self.n - self.x) / self.n)
        common = self.groups.max(self.n) * total * rest / (total + rest) ** 2
        self.unit: Floats = 1 / np.maximum(1, np.maximum(own, common))

    def tau2(self, owner: Ints, u: Floats) -> Floats:
        return self.unit[owner] * np.expm1(u)

    def terms(self, owner: Ints, u: Floats, mu: Floats) -> Floats:
        """Four rows: the log likelihood, its score and information for μ, and its score for τ²."""
        rows, part = self.groups.take(owner)
        tau2 = part.each(self.tau2(owner, u))
        height, first, second = study_terms(self.x[rows], self.n[rows], part.each(mu), tau2)
        # A normal mixture obeys the heat equation, ∂L/∂τ² = ½ ∂²L/∂μ².
        return np.array([part.sum(term) for term in (height, first, -second, (second + first**2) / 2)])

    def profile(self, owner: Ints, u: Floats, start: Floats) -> _Points:
        """Maximise over μ, in which the log likelihood is concave, by Newton's method within a bracket."""
        mu, height, slope = start.copy(), np.empty(len(u)), np.empty(len(u))
        low, high = np.full(len(u), -np.inf), np.full(len(u), np.inf)
        reach = 2 + np.sqrt(self.tau2(owner, u))
        i = np.arange(len(u))
        for _ in range(MAX_STEPS):
            if not len(i):
                break
            height[i], score, information, slope[i] = self.terms(owner[i], u[i], mu[i])
            low[i], high[i] = np.where(score > 0, mu[i], low[i]), np.where(score < 0, mu[i], high[i])
            step = np.clip(score / np.abs(information), -reach[i], reach[i])
            going = (score * step > NOISE**2) & (high[i] - low[i] > 1e-11 * reach[i])
            new = mu[i] + step
            mu[i] = np.where(going & ((new <= low[i]) | (new >= high[i])), (low[i] + high[i]) / 2, new)
            i = i[going]
        return _Points(owner, u, mu, height, _denoise(slope * self.unit[owner] * np.exp(u)))

    def scan(self, drop: Floats) -> _Points:
        """Every peak, and a grid that runs on until the likelihood stays `drop` below the highest."""
        x, n, groups = self.x, self.n, self.groups
        mixed = (x > 0) & (x < n)
        area, count = (
            groups.sum(np.where(mixed, special.betaln(x, n - x), 0)),
            groups.sum(mixed.astype(np.float64)),
        )
        logit = np.log((x + 0.5) / (n - x + 0.5))
        span = 1 + (groups.max(logit) - groups.min(logit)) ** 2
        now = self.profile(np.arange(len(groups)), np.zeros(len(groups)), self.pooled)
        grid, rises, top, trend = [now], [], now.height.copy(), np.zeros(len(groups))
        while len(now.owner):
            before, i = now, now.owner
            now = self.profile(i, before.u + GRID_STEP, before.mu + trend[i])
            grid.append(now)
            rises.append(before.take((before.slope > 0) & (now.slope <= 0)))
            top[i], trend[i] = np.maximum(top[i], now.height), now.mu - before.mu
            # A mixed study's likelihood is at most B(x, n − x)/√(2πτ²), and any other's at most 1.
            # That is lax for the others, so the search also ends once τ exceeds the range of the logits.
            tau2, floor = self.tau2(i, now.u), top[i] - drop[i]
            ceiling = area[i] - count[i] * np.log(2 * np.pi * tau2) / 2
            past = (now.slope <= 0) & (now.height < floor) & ((ceiling < floor) | (tau2 > span[i]))
            now = now.take(~past & (now.u < GRID_END))
        return _join([*grid, self.peaks(_join(rises))])

    def peaks(self, rises: _Points) -> _Points:
        def slope(u: Floats, which: Ints) -> Floats:
            found = self.profile(rises.owner[which], u, rises.mu[which])
            rises.mu[which] = found.mu
            return found.slope

        found = self.profile(rises.owner, find_roots(slope, rises.u, rises.u + GRID_STEP), rises.mu)
        return found._replace(slope=np.zeros(len(found.u)))

    def summit(self, points: _Points) -> _Points:
        """The highest peak. Zero is none where the likelihood rises from it, however close the heights."""
        peak = (points.slope == 0) | ((points.u == 0) & (points.slope < 0))
        return points.last(np.where(peak, points.height, -np.inf))

    def wald(self, best: _Points) -> Floats:
        """From the observed information of μ and τ² together; at τ² = 0, from that of μ alone."""
        step = 1e-3
        at, near, far = (self.terms(best.owner, best.u + i * step, best.mu) for i in range(3))
        _, cross, _, bend = (4 * near - 3 * at - far) / (2 * step * self.unit * np.exp(best.u))
        se: Floats = 1 / np.sqrt(at[2] + np.where(best.u > 0, cross**2 / bend, 0))
        return se

    def crossing(self, edge: _Points, side: int, floor: Floats) -> Floats:
        """The τ² at which the likelihood falls to the floor, from the outermost point above it."""
        beyond = GRID_STEP * (
            np.floor(edge.u / GRID_STEP) + 1 if side > 0 else np.ceil(edge.u / GRID_STEP) - 1
        )
        inner = np.flatnonzero((beyond >= 0) & (beyond <= GRID_END))

        def excess(u: Floats, which: Ints) -> Floats:
            i = inner[which]
            return _denoise(self.profile(i, u, edge.mu[i]).height - floor[i])

        u = np.where(beyond < 0, 0, np.inf)
        u[inner] = find_roots(excess, edge.u[inner], beyond[inner])
        return self.tau2(edge.owner, u)
