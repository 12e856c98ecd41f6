"""Events from a proportion or a percentage, and the number of people."""

import math

from hetflow.measures.shape import Data, Derived, Unfit, stated
from hetflow.model import Settings
from hetflow.model.derivation import how

WHOLES = {"proportion": 1, "percent": 100}


def share_of(data: Data, arm: str = "") -> tuple[str, float] | None:
    """The column that gives the row's share, and what stands there for everybody."""
    for kind, whole in WHOLES.items():
        if (name := kind + arm) in data:
            if not 0 <= data[name] <= whole:
                looks = kind == "proportion" and 1 < data[name] <= 100
                remedy = (
                    f"If it is a percentage, write {data[name] / 100:g}."
                    if looks
                    else "Correct it to include the study."
                )
                raise Unfit(stated(name, data[name], f", which is not between 0 and {whole}"), remedy)
            return name, whole
    return None


def events_from_shares(arms: tuple[str, ...], data: Data, _settings: Settings) -> Derived:
    found: Derived = {}
    for arm in arms:
        if f"events{arm}" not in data and f"n{arm}" in data and (share := share_of(data, arm)):
            events = math.floor(round(data[share[0]] / share[1] * data[f"n{arm}"], 9) + 0.5)
            found[f"events{arm}"] = (
                events,
                how("from the proportion and the sample size, rounded", "from-share"),
            )
    return found
