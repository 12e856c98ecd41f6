"""The share of one group that has an event, through its logit."""

from functools import partial

import numpy as np

from hetflow.measures.binary import corrected
from hetflow.measures.counts import WHOLES, events_from_shares, share_of
from hetflow.measures.measure import Effects, Floats, Latent, Measure
from hetflow.measures.shape import Data, Shape, Shown, Unfit, as_effect, stated
from hetflow.measures.transforms import LOGIT, LOGIT_PER_CENT
from hetflow.model.notice import phrase


def _within_total(data: Data) -> None:
    if data["events"] > data["n"]:
        reason = phrase(
            "it has more events than participants ({}, {})",
            stated("events", data["events"]),
            stated("n", data["n"]),
        )
        raise Unfit(reason, "Correct the counts to include it.")


def logit(events: Floats, n: Floats) -> Effects:
    a, b = corrected(np.stack([events, n - events]))
    return Effects(np.log(a / b), 1 / a + 1 / b)


SHARE = Shape(
    name="proportion",
    needs=("events", "n"),
    signs=frozenset({"events", *WHOLES}),
    unless=frozenset({"time"}),
    default="PROPORTION",
    shown=(Shown("events/N", "{events}/{n}", swapped="no event/N"),),
    words={
        "events": (
            "xi?|events?|cases?|((test|sero) ?)?pos(itives?)?( cases| samples)?|infected|affected|numerator",
        ),
        "n": (
            "((people|participants|patients|animals|samples) )?(tested|examined|screened|sampled)|sample|denom",
        ),
        "proportion": (
            "(prop|prev|proportion|(.+ )?(sero)?prevalence( rate| estimate)?)"
            "( percent(age)?| pct| per (1[0-9 ]*|thousand|million|mille)( [a-z ]+)?)?",
        ),
        "percent": ("percentage|pct|per cent",),
    },
    sources=tuple(WHOLES),
    complete=partial(events_from_shares, ("",)),
    vet=_within_total,
    swap=lambda data: {"events": data["n"] - data["events"]},
    ready_made=lambda data: as_effect(data, *share) if (share := share_of(data)) else None,
)
PROPORTION = Measure(
    code="PROPORTION",
    name="Proportion",
    shape=SHARE,
    effect=logit,
    is_corrected=lambda data: data["events"] in (0, data["n"]),
    transform=LOGIT_PER_CENT,
    typed_as=LOGIT,
    transformed_names=("logit( (p|prop|proportion|prevalence|event rate))?|plo",),
    population=Latent(logit, "Logit", ready_made=True),
    has_null=False,
    symmetric=True,
    methods=("IV", "GLMM"),
    abbreviated=False,
    asymmetry=(),
    zero_counts="We added 0.5 to both counts of a study in which nobody, or everybody, had the event",
)
