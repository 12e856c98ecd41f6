"""Events over person-time."""

from dataclasses import replace
from functools import partial

import numpy as np

from hetflow.measures.measure import Direction, Effects, Floats, Measure, NoPopulation
from hetflow.measures.shape import BOTH_ARMS, Data, Derived, Lacking, Shape, Shown, Unfit, as_effect, stated
from hetflow.measures.transforms import LOG
from hetflow.model import Settings
from hetflow.model.notice import Role, phrase


def _some_time(data: Data) -> None:
    for name in (name for name in data if name.startswith("time") and data[name] <= 0):
        raise Unfit(
            stated(name, data[name], ", so it has no person-time"),
            phrase("Give {} to include it.", Role(name)),
        )


def _timed(names: tuple[str, ...], data: Data, _settings: Settings) -> Derived:
    for name in (name for name in names if name not in data):
        raise Lacking(
            phrase("it has no person-time, as {} is missing", Role(name)),
            phrase("Give {} to include it.", Role(name)),
        )
    return {}


def log_rate(events: Floats, time: Floats) -> Effects:
    events = np.where(events == 0, 0.5, events)
    return Effects(np.log(events / time), 1 / events)


def log_rate_ratio(events_t: Floats, time_t: Floats, events_c: Floats, time_c: Floats) -> Effects:
    half = np.where((events_t == 0) | (events_c == 0), 0.5, 0)
    events_t, events_c = events_t + half, events_c + half
    return Effects(np.log(events_t / time_t / (events_c / time_c)), 1 / events_t + 1 / events_c)


def _no_events(data: Data) -> str:
    said = "it has no events in either arm, and counts only through the 0.5 added to each. Consider leaving it out."
    return said * (data["events_t"] == data["events_c"] == 0)


_SHOWN = (Shown("events/time", "{events}/{time}"),)
_WORDS = {
    "events": ("xi",),
    "time": (
        "ti|p ?y(ea)?r?s?|pyar|pt|(time|years) at risk|exposure time",
        "(follow up )?(person|patient|pt|catheter|child) ?(time|years?|yrs?|months?|weeks?|days?)( at risk| follow up)?"
        "( (x )?(thousands?|millions?|1 ?000))?",
    ),
}
_NO_PEOPLE = NoPopulation("a rate counts events over time, which says nothing of how much people differ")
TWO_RATES = Shape(
    name="two rates",
    needs=("events_t", "time_t", "events_c", "time_c"),
    signs=frozenset({"events_t", "events_c", "time_t", "time_c"}),
    unless=frozenset({"n_t", "n_c"}),
    default="IRR",
    shown=_SHOWN,
    arms=BOTH_ARMS,
    words=_WORDS,
    complete=partial(_timed, ("time_t", "time_c")),
    vet=_some_time,
    combine=lambda arms: {name: sum(arm[name] for arm in arms) for name in ("events_t", "time_t")},
)
ONE_RATE = Shape(
    name="rate",
    needs=("events", "time"),
    signs=frozenset({"events", "time", "rate"}),
    unless=frozenset({"n"}),
    default="RATE",
    shown=_SHOWN,
    words=_WORDS
    | {"rate": ("ir|(rate|incidence|(incidence|event|mortality) rate)( (per )?1[0-9 ]*[a-z ]*)?",)},
    sources=("rate",),
    complete=partial(_timed, ("time",)),
    vet=_some_time,
    ready_made=lambda data: as_effect(data, "rate"),
)
_RATE_RATIO = "(adjusted |a ?)?(irr|(incidence )?rate ratio( irr)?)"
IRR = Measure(
    code="IRR",
    name="Rate ratio",
    shape=TWO_RATES,
    effect=log_rate_ratio,
    doubt=_no_events,
    names=(_RATE_RATIO,),
    transformed_names=(f"(log|ln) ?({_RATE_RATIO})",),
    transform=LOG,
    population=_NO_PEOPLE,
    direction=Direction("rate of events", "lower", "higher"),
    follows_its_error=True,
    zero_counts="We added 0.5 to the events of both arms where either had none",
)
RATE = Measure(
    code="RATE",
    name="Rate",
    shape=ONE_RATE,
    effect=log_rate,
    is_corrected=lambda data: data["events"] == 0,
    transformed_names=("(log|ln) ?(ir|(incidence )?rate)|irln",),
    transform=replace(LOG),  # The same scale, but a rate is no ratio.
    population=_NO_PEOPLE,
    has_null=False,
    abbreviated=False,
    asymmetry=(),
    zero_counts="We counted 0.5 events in a study that had none",
)
