"""A change, from the scores before and after it."""

import math

from hetflow.measures.shape import BOTH_ARMS, Data, Derived, Unfit, stated
from hetflow.model import Settings
from hetflow.model.derivation import how

STAGES = ("_pre", "_post")


def correlation(data: Data, settings: Settings, name: str = "pre_post_r") -> Derived:
    """Few papers give the correlation between the two scores."""
    if name not in data:
        return {
            name: (settings.pre_post_r, how(f"assumed to be {settings.pre_post_r:g}", "assumed-correlation"))
        }
    if abs(data[name]) >= 1:
        raise Unfit(stated(name, data[name], ", but a correlation must lie strictly between −1 and 1"))
    return {}


def changes_of_arms(data: Data, settings: Settings) -> Derived:
    """Each arm's mean change and its SD, where the row does not give them."""
    found: Derived = {}
    for arm in BOTH_ARMS:
        means, sds = (
            [data[key] for stage in STAGES if (key := name + stage + arm) in data] for name in ("mean", "sd")
        )
        if f"mean{arm}" not in data and len(means) == 2:
            found[f"mean{arm}"] = (
                means[1] - means[0],
                how("change from the means before and after", "mean-change"),
            )
        if f"sd{arm}" not in data and len(sds) == 2:
            if min(sds) <= 0:
                raise Unfit(stated(f"sd{STAGES[sds.index(min(sds))]}{arm}", min(sds)))
            own = f"pre_post_r{arm}" if f"pre_post_r{arm}" in data else "pre_post_r"
            r, source = correlation(data, settings, own).get(own) or (data[own], how("as given"))
            sd = math.sqrt(sds[0] ** 2 + sds[1] ** 2 - 2 * r * sds[0] * sds[1])
            found[f"sd{arm}"] = (
                sd,
                how(
                    f"of the change from the SDs before and after and their correlation, {source.words}",
                    "sd-change",
                    *source.steps,
                ),
            )
    return found
