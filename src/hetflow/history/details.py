"""The results that count beside an analysis's headline figures."""

import math
from collections.abc import Iterator

from hetflow.model.changes import Detail, Moved, Quantity
from hetflow.model.results import AnalysisResult

NOISE = 1e-9
"""Sorting the rows another way changes sums by less than this share."""


def moved_details(old: AnalysisResult, new: AnalysisResult) -> list[Moved]:
    was, now = dict(_details(old)), dict(_details(new))
    # A moderator's column may have been renamed.
    for key in [key for key in was if key[0] == "coefficient" and key not in now]:
        if heir := next((one for one in now if one not in was and _close(was[key], now[one])), None):
            was[heir] = was.pop(key)
    return [
        Moved(*key, was.get(key), now.get(key))
        for key in was | now
        # The first release gave no absolute effects.
        if not _close(was.get(key), now.get(key)) and (key[0] != "absolute" or key in was)
    ]


def _details(analysis: AnalysisResult) -> Iterator[tuple[tuple[Quantity, str | None], Detail]]:
    for name, pool in zip((None, *(group.name for group in analysis.subgroups)), analysis.pools, strict=True):
        if effect := analysis.effect_of(pool):
            if name is not None:
                yield ("subtotal", name), [effect.estimate, *effect.ci]
            if risks := pool.absolute:
                yield ("absolute", name), [risks.difference, risks.control_risk]
            if effect.prediction:
                yield ("prediction", name), list(effect.prediction)
    if test := analysis.subgroup_test:
        yield ("subgroup_test", None), [test.Q, test.df, *([test.df2] if test.df2 else [])]
    for found in analysis.regressions:
        for one in found.coefficients[1:]:
            beside = f" in {found.name}" * (len(found.moderators) > 1)
            yield (
                ("coefficient", one.name + beside),
                [one.estimate, *(one.ci if one.ci and not one.one_study else ())],
            )
    yield ("favours_left", None), analysis.labels.left
    yield ("favours_right", None), analysis.labels.right
    if not analysis.totals:
        for study in sorted(analysis.studies, key=lambda study: (study.y, study.v)):
            name = ", ".join(filter(None, (study.label, study.arm, study.subgroup)))
            yield ("study", name), [study.y, *study.ci]


def _close(a: Detail, b: Detail) -> bool:
    if isinstance(a, list) and isinstance(b, list):
        noise = NOISE * max(*map(abs, a), 1e-5)
        return len(a) == len(b) and all(math.isclose(x, y, abs_tol=noise) for x, y in zip(a, b, strict=True))
    return a == b
