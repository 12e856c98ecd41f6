"""Fill in what a study leaves out from what it reports."""

import math
from dataclasses import dataclass, field
from statistics import NormalDist

from hetflow.model import Settings


@dataclass
class Derivation:
    values: dict[str, float] = field(default_factory=dict)
    methods: dict[str, str] = field(default_factory=dict)
    fault: str | None = None


def derive(given: dict[str, float], kind: str, settings: Settings) -> Derivation:
    found = Derivation()
    for arm in {"two arms": ("_t", "_c"), "one arm": ("",)}.get(kind, ()):
        if f"sd{arm}" not in given and f"se{arm}" in given and given.get(f"n{arm}", 0) > 0:
            found.values[f"sd{arm}"] = given[f"se{arm}"] * math.sqrt(given[f"n{arm}"])
            found.methods[f"sd{arm}"] = "from the standard error"
    if kind == "ready-made" and "se" not in given:
        if given.get("variance", -1) >= 0:
            found.values["se"] = math.sqrt(given["variance"])
        elif "ci_low" in given and "ci_high" in given:
            found.values["se"] = (given["ci_high"] - given["ci_low"]) / (2 * NormalDist().inv_cdf(0.975))
            found.methods["se"] = "from the 95% confidence interval"
    return found
