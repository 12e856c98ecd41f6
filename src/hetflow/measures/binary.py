"""Effects from 2×2 tables: four rows, of events and non-events under treatment, then under control."""

from functools import partial

import numpy as np

from hetflow.measures.counts import WHOLES, events_from_shares
from hetflow.measures.measure import Direction, Effects, Floats, Latent, Measure, observed_minus_expected
from hetflow.measures.shape import BOTH_ARMS, Data, Shape, Shown, Unfit, stated
from hetflow.measures.transforms import LOG
from hetflow.model import Settings
from hetflow.model.notice import phrase


def _within_totals(data: Data) -> None:
    for arm in BOTH_ARMS:
        events, n = data[f"events{arm}"], data[f"n{arm}"]
        if events > n:
            reason = phrase(
                "it has more events than participants ({}, {})",
                stated(f"events{arm}", events),
                stated(f"n{arm}", n),
            )
            raise Unfit(reason, "Correct the counts to include it.")


BINARY = Shape(
    name="binary",
    needs=("events_t", "n_t", "events_c", "n_c"),
    signs=frozenset(name + arm for name in ("events", *WHOLES) for arm in BOTH_ARMS),
    unless=frozenset({"time_t", "time_c"}),
    default="RR",
    shown=(Shown("events/N", "{events}/{n}", swapped="no event/N"),),
    arms=BOTH_ARMS,
    complete=partial(events_from_shares, BOTH_ARMS),
    vet=_within_totals,
    swap=lambda data: {f"events{arm}": data[f"n{arm}"] - data[f"events{arm}"] for arm in BOTH_ARMS},
    combine=lambda arms: {name: sum(arm[name] for arm in arms) for name in ("events_t", "n_t")},
)


def table_of(events_t: Floats, n_t: Floats, events_c: Floats, n_c: Floats) -> Floats:
    return np.stack([events_t, n_t - events_t, events_c, n_c - events_c])


def corrected(table: Floats) -> Floats:
    """Add 0.5 to all cells of each table that has a zero cell."""
    return np.where((table == 0).any(axis=0), table + 0.5, table)


def log_risk_ratio(
    events_t: Floats, n_t: Floats, events_c: Floats, n_c: Floats, settings: Settings
) -> Effects:
    """Where everyone had the event, the `revman` convention keeps the ratio at 1 and corrects only its variance."""
    table = table_of(events_t, n_t, events_c, n_c)
    a, b, c, d = corrected(table)
    even = (table[1] + table[3] == 0) & (settings.rr_convention == "revman")
    y = np.where(even, 0, np.log(a / (a + b) / (c / (c + d))))
    return Effects(y, b / (a * (a + b)) + d / (c * (c + d)))


def log_odds_ratio(
    events_t: Floats, n_t: Floats, events_c: Floats, n_c: Floats, settings: Settings
) -> Effects:
    table = table_of(events_t, n_t, events_c, n_c)
    if settings.method == "Peto":
        return _peto(table)
    a, b, c, d = corrected(table)
    return Effects(np.log(a * d / (b * c)), 1 / a + 1 / b + 1 / c + 1 / d)


def _latent(events_t: Floats, n_t: Floats, events_c: Floats, n_c: Floats) -> Effects:
    y, v, *_ = log_odds_ratio(events_t, n_t, events_c, n_c, Settings())
    events = events_t + events_c
    return Effects(y, np.where((events == 0) | (events == n_t + n_c), np.inf, v))


def _peto(table: Floats) -> Effects:
    """Peto's log odds ratio, from the hypergeometric mean and variance. It takes no correction."""
    a, b, c, d = table
    n = a + b + c + d
    variance = (a + b) * (c + d) * (a + c) * (b + d) / (n**2 * (n - 1))
    return observed_minus_expected(a - (a + b) * (a + c) / n, variance)


def risk_difference(events_t: Floats, n_t: Floats, events_c: Floats, n_c: Floats) -> Effects:
    """The difference of the raw risks, with the binomial variance of the corrected ones."""
    a, b, c, d = table = table_of(events_t, n_t, events_c, n_c)
    difference = a / (a + b) - c / (c + d)
    a, b, c, d = corrected(table)
    return Effects(difference, a * b / (a + b) ** 3 + c * d / (c + d) ** 3)


def _some_events(data: Data, _settings: Settings) -> None:
    if data["events_t"] + data["events_c"] == 0:
        raise Unfit("it has no events in either arm, which gives no ratio", "", "no-contrast")


def _some_of_each(data: Data, settings: Settings) -> None:
    _some_events(data, settings)
    if data["events_t"] + data["events_c"] == data["n_t"] + data["n_c"]:
        raise Unfit("every participant had the event, which gives no odds ratio", "", "no-contrast")


_ZERO_CELLS = "We added 0.5 to each cell of a table with a zero cell"
_FREQUENT = Direction("event", "less frequent", "more frequent", swapped="absence of the event")

RR = Measure(
    code="RR",
    name="Risk ratio",
    shape=BINARY,
    effect=log_risk_ratio,
    transform=LOG,
    population=Latent(_latent, "Log odds ratio"),
    vet=_some_events,
    methods=("IV", "MH"),
    mantel_haenszel="risk ratio",
    risk=lambda control, ratio: control * ratio,
    direction=_FREQUENT,
    zero_counts=_ZERO_CELLS,
    follows_its_error=True,
)
OR = Measure(
    code="OR",
    name="Odds ratio",
    shape=BINARY,
    effect=log_odds_ratio,
    transform=LOG,
    population=Latent(_latent, "Log odds ratio", ready_made=True),
    vet=_some_of_each,
    methods=("IV", "MH", "Peto"),
    mantel_haenszel="odds ratio",
    risk=lambda control, ratio: control * ratio / (1 - control + control * ratio),
    symmetric=True,
    direction=_FREQUENT,
    zero_counts=_ZERO_CELLS,
    follows_its_error=True,
)
RD = Measure(
    code="RD",
    name="Risk difference",
    shape=BINARY,
    effect=risk_difference,
    population=Latent(_latent, "Log odds ratio"),
    methods=("IV", "MH"),
    mantel_haenszel="risk difference",
    risk=lambda control, difference: control + difference,
    symmetric=True,
    direction=_FREQUENT,
    zero_counts=_ZERO_CELLS,
)
