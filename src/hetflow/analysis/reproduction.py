"""Compare results with those that RevMan stored in the file. The stored ones feed nothing else."""

import math

from hetflow.analysis.infer import row_matches
from hetflow.analysis.plain import plain
from hetflow.analysis.prepared import PreparedAnalysis
from hetflow.model import MEASURES, Json, Stored

TOLERANCE = 1e-5
"""Relative. It leaves room for where RevMan Web stops REML's iterations, and is far finer than what it prints."""


def check(analysis: PreparedAnalysis, result: Json) -> Json | None:
    """`result` is what hetflow gets under the file's own settings. None if the file stores nothing."""
    source, settings = analysis.source, analysis.settings
    pooled = [(None, source.stored, result)]
    pooled += [
        (group["name"], source.stored_subgroups.get(group["name"]), group) for group in result["subgroups"]
    ]
    compared = [
        {"subgroup": name, "study": None, **one}
        for name, stored, pool in pooled
        if stored
        for one in _compare(stored, _as_revman_shows(pool, result))
    ]
    level = settings.study_level or settings.level
    studies = 0
    for row, found in zip(analysis.rows, result["studies"], strict=True):
        if (stored := row.study.stored) and stored.values.get("low", 0) != stored.values.get("high", 0):
            studies += 1
            if not all(row_matches(row, settings.measure, level)):
                ours = _effect(found["y"], found["ci"], result)
                compared += [
                    {"subgroup": row.study.subgroup, "study": row.study.label, **c}
                    for c in _compare(stored, ours)
                ]
    for one in analysis.excluded:
        if (
            not one.study.left_out
            and (stored := one.study.stored)
            and stored.values.get("low", 0) != stored.values.get("high", 0)
        ):
            studies += 1
            place = {"subgroup": one.study.subgroup, "study": one.study.label}
            compared += [place | c for c in _compare(stored, {"estimate": None})]
    if not compared and not studies:
        return None
    differences = [
        {key: value for key, value in one.items() if key != "same"} for one in compared if not one["same"]
    ]
    return {
        "reproduced": not differences,
        "pooled_values": sum(one["study"] is None for one in compared),
        "studies": studies,
        "differences": differences,
    }


def _effect(estimate: float, ci: list[float], analysis: Json) -> dict[str, float | None]:
    ratio = MEASURES[analysis["measure"]].ratio
    shown = (math.exp(min(x, 700)) if ratio else x for x in (estimate, *ci))
    return dict(zip(("estimate", "low", "high"), shown, strict=True))


def _as_revman_shows(pool: Json, analysis: Json) -> dict[str, float | None]:
    settings, effect, het = analysis["settings"], pool[analysis["model"]], pool["heterogeneity"]
    shown: dict[str, float | None] = {}
    if test := pool.get("subgroup_test"):
        shown["subgroup_Q"] = test["Q"]
    if effect:
        shown |= _effect(effect["estimate"], effect["ci"], analysis)
    elif not pool["k"]:
        shown["estimate"] = None
    if effect and pool["k"] > 1:
        random = analysis["model"] == "random"
        shown |= {
            "Q": het["Q"],
            "I2": 100 * het["I2_model" if random and settings["tau2"] == "REML" else "I2"],
        }
        shown |= {"tau2": het["tau2"][settings["tau2"]]} if random else {}
    return shown


def _compare(stored: Stored, ours: dict[str, float | None]) -> list[Json]:
    values = stored.values
    width = abs(values.get("high", 0) - values.get("low", 0))
    # Near zero, a value is judged against the size that such a value has.
    scales = {"estimate": width, "low": width, "high": width, "tau2": min(width, 1) ** 2, "I2": 100}
    rounding = 10.0**-stored.decimals if stored.decimals else 0
    return [
        {
            "quantity": key,
            "stored": values[key],
            "hetflow": plain(value),
            "same": value is not None
            and math.isclose(
                value, values[key], rel_tol=TOLERANCE, abs_tol=rounding + TOLERANCE * scales.get(key, 1)
            ),
        }
        for key, value in ours.items()
        if key in values and (width or key == "subgroup_Q")
    ]
