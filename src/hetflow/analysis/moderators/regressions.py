"""Fit the meta-regressions of an analysis, and say what stands in their way."""

from collections.abc import Iterator, Sequence

import numpy as np

from hetflow.analysis.effects.prepared import PreparedAnalysis, Row, count_trials, members
from hetflow.analysis.fitting.batch import Batch, Pool
from hetflow.analysis.fitting.models import random_effects
from hetflow.analysis.moderators.design import Unusable, design_of, why_lacking
from hetflow.analysis.moderators.results import regression_of
from hetflow.model import Notice, Settings
from hetflow.model.notice import phrase
from hetflow.model.regression import Regression

STUDIES_A_COEFFICIENT = 10


def regressions(analysis: PreparedAnalysis, problems: list[Notice]) -> list[Regression]:
    found, overall = [], analysis.settings.totals == "overall"
    rows = members(analysis.rows)[None] if overall else analysis.rows
    for names in analysis.moderators:
        what = f'meta-regression of {analysis.source.mention} on "{" + ".join(names)}"'
        try:
            found.append(_regression(rows, names, analysis.settings))
        except Unusable as cause:
            problems.append(
                Notice(
                    "moderator-unusable",
                    phrase("There is no {}: {}.", what, cause.args[0]),
                    analysis.source.id,
                )
            )
        else:
            problems += (
                Notice(code, phrase("In the {}, {}", what, words), analysis.source.id)
                for code, words in _doubts(found[-1], rows)
            )
    return found


def _regression(rows: Sequence[Row], names: tuple[str, ...], settings: Settings) -> Regression:
    overall, nested = settings.totals == "overall", settings.model == "multilevel"
    if (studies := count_trials(rows)) < 2:
        raise Unusable(f"it has {'only one' if studies else 'no'} study. Add more studies")
    if not (overall or nested) and studies < len(rows):
        raise Unusable("it has no total, and its studies have several rows. Set model to multilevel")
    design = design_of(rows, names, by_trial=nested)
    hksj = settings.model == "random" and np.isfinite(random_effects(Batch.of([Pool(rows, settings)])).df[0])
    return regression_of(design, settings, len(rows) - len(design.rows), hksj=bool(hksj))


def _doubts(found: Regression, rows: Sequence[Row]) -> Iterator[tuple[str, str]]:
    if found.lacking:
        most = ", so it is mostly empty and may not describe the rest" * (found.lacking > found.k)
        left_out = f"{found.lacking} of {len(rows)} rows {'is' if found.lacking == 1 else 'are'} left out"
        yield (
            "moderator-lacking",
            f"{left_out} for lack of a value{most}. {why_lacking(rows, found.moderators)}.",
        )
    if found.k_studies < STUDIES_A_COEFFICIENT * (slopes := found.test.df1):
        yield (
            "moderator-few-studies",
            f"{found.k_studies} studies are few for {slopes} coefficient{'s' * (slopes > 1)} beside the intercept. "
            "With under ten studies for each, take the result as a hint.",
        )
    if alone := [f'"{one.name}"' for one in found.levels if one.one_study]:
        yield (
            "moderator-one-study",
            f"only one study has {' or '.join(alone)}. A robust interval would be far too narrow there, "
            "so none is shown. Merge such a level with another.",
        )
    elif any(one.one_study for one in found.coefficients[1:]):
        yield (
            "moderator-one-study",
            "a coefficient rests on one study. Its robust interval would be far too narrow, so none is shown.",
        )
