"""One study's likelihood in the binomial–normal model: ∫ pˣ(1 − p)ⁿ⁻ˣ over logit p ~ N(μ, τ²)."""

from functools import cache

import numpy as np

from hetflow.stats import special
from hetflow.stats.groups import Floats

WIDTHS = np.array([0.1, 0.2, 0.3, 0.45, 0.7, 1.0, 1.4, 2.0])
NODES = (6, 10, 14, 22, 36, 64, 110, 220, 512)
"""Nodes for an integrand up to each width, in logits, and beyond. The wider, the less like a normal curve."""
CLIFF = 9.0
"""Above this τ², the integrand of an all-or-nothing study is a normal curve cut off by a cliff."""


def study_terms(x: Floats, n: Floats, mu: Floats, tau2: Floats) -> Floats:
    """Three rows: the log likelihood and its first and second derivatives in μ."""
    # Mirrored so that p ≤ ½ at the integrand's mode, or that the cliff is that of no events.
    cliff = ((x == 0) | (x == n)) & (tau2 > CLIFF)
    mirrored = np.where(cliff, x == n, mu + tau2 * (x - n / 2) > 0)
    x, mu = np.where(mirrored, n - x, x), np.where(mirrored, -mu, mu)
    terms = np.empty((3, len(x)))
    terms[:, cliff] = _by_parts(n[cliff], mu[cliff], np.sqrt(tau2[cliff]))
    terms[:, ~cliff] = _adaptive(x[~cliff], n[~cliff], mu[~cliff], tau2[~cliff])
    terms[1] *= np.where(mirrored, -1, 1)
    return terms


def _adaptive(x: Floats, n: Floats, mu: Floats, tau2: Floats) -> Floats:
    shift = _mode(x, n, mu, tau2)
    p = special.expit(mu + shift)
    tier = np.searchsorted(WIDTHS, np.sqrt(tau2 / (1 + tau2 * n * p * (1 - p))))
    terms = np.empty((3, len(x)))
    for i in np.unique(tier):
        rows = np.flatnonzero(tier == i)
        for part in np.array_split(rows, 1 + len(rows) * NODES[i] // 30_000):
            terms[:, part] = _hermite(x[part], n[part], mu[part], tau2[part], shift[part], NODES[i])
    return terms


def _mode(x: Floats, n: Floats, mu: Floats, tau2: Floats) -> Floats:
    """The mode less μ. Where p ≤ ½ the equation is convex, so Newton's method cannot cycle."""
    weight = tau2 * (x + 0.5) * (n - x + 0.5) / (n + 1)
    shift: Floats = np.minimum((np.log((x + 0.5) / (n - x + 0.5)) - mu) * weight / (1 + weight), -mu)
    rows = np.arange(len(x))
    while len(rows):
        p, t = special.expit(mu[rows] + shift[rows]), tau2[rows]
        step = (t * (x[rows] - n[rows] * p) - shift[rows]) / (1 + t * n[rows] * p * (1 - p))
        shift[rows] = np.minimum(shift[rows] + step, -mu[rows])
        rows = rows[np.abs(step) > 1e-6]
    return np.where(tau2 > 0, shift, 0)


@cache
def _rule(nodes: int) -> tuple[Floats, Floats]:
    """Gauss–Hermite nodes, and the logarithms of their weights for ∫f(t)dt/√2π."""
    t, w = special.roots_hermitenorm(nodes)
    near = np.abs(t) < 25
    return t[near], np.log(w[near] / w.sum()) + t[near] ** 2 / 2


def _hermite(x: Floats, n: Floats, mu: Floats, tau2: Floats, shift: Floats, nodes: int) -> Floats:
    t, log_weight = _rule(nodes)
    mode, tau = mu + shift, np.sqrt(tau2)
    p = special.expit(mode)
    scale = 1 / np.sqrt(1 + tau2 * n * p * (1 - p))
    centre = shift / np.where(tau > 0, tau, 1)
    d = np.outer(tau * scale, t)
    z = centre[:, None] + np.outer(scale, t)
    # Relative to the mode, because with millions of participants the logarithm itself has too few digits.
    binomial = x[:, None] * d - n[:, None] * np.log1p(p[:, None] * np.expm1(d))
    w = np.exp(binomial + (centre[:, None] ** 2 - z**2) / 2 + log_weight)
    total = w.sum(axis=1)
    w /= total[:, None]
    height = x * mode + n * special.log_expit(-mode) - centre**2 / 2 + np.log(scale * total)

    # The moments of z lose their digits where the study barely moves z; those of x − np where it fixes z.
    weak = scale > 0.999
    mean, variance = _moments(z, w)
    divisor = np.where(weak, 1, tau)
    first, second = mean / divisor, (variance - 1) / divisor**2
    risk = special.expit(mode[weak, None] + d[weak])
    first[weak], variance = _moments(x[weak, None] - n[weak, None] * risk, w[weak])
    second[weak] = variance - n[weak] * (w[weak] * risk * (1 - risk)).sum(axis=1)
    return np.array([height, first, second])


def _moments(y: Floats, w: Floats) -> tuple[Floats, Floats]:
    mean = (w * y).sum(axis=1)
    return mean, (w * (y - mean[:, None]) ** 2).sum(axis=1)


def _by_parts(n: Floats, mu: Floats, tau: Floats) -> Floats:
    """For no events, ∫np(1 − p)ⁿΦ((θ − μ)/τ)dθ, which has no cliff, by the trapezoid rule."""
    step = 0.5
    theta = np.arange(-22, 40, step) - np.log(n)[:, None]
    kernel = np.log(step * n)[:, None] + theta + (n[:, None] + 1) * special.log_expit(-theta)
    z = (theta - mu[:, None]) / tau[:, None]
    height = special.logsumexp(kernel + special.log_ndtr(z), axis=1) if len(n) else n
    density = np.exp(kernel - z**2 / 2 - height[:, None]) / np.sqrt(2 * np.pi)
    first = -density.sum(axis=1) / tau
    return np.array([height, first, -(z * density).sum(axis=1) / tau**2 - first**2])
