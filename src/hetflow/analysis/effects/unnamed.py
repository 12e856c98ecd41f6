"""Ready-made effects whose measure the sheet does not name, where the result depends on it."""

import math
from collections.abc import Sequence

from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.measures import MEASURES
from hetflow.measures.ready_made import GENERIC, RATIO
from hetflow.measures.shape import Data
from hetflow.model import Analysis, Refusal, Review, Settings
from hetflow.model.notice import Change, Fix, Notice
from hetflow.model.options import AnalysisOptions
from hetflow.model.refusal import Question

_FEWEST_TO_TELL = 3


def which_measure(analyses: Sequence[PreparedAnalysis]) -> Question | None:
    rows = [
        study.values
        for analysis in analyses
        if MEASURES[analysis.settings.measure].generic
        for study in (one.study for one in analysis.excluded[:20])
        if "effect" in study.values
    ]
    sized = any("n" in row or {"n_t", "n_c"} <= row.keys() for row in rows)
    answers = tuple(
        Fix.setting(f"each is a {measure.name[0].lower()}{measure.name[1:]}", "measure", code)
        for code, measure in sorted(MEASURES.items(), key=lambda item: not item[1].shape.samples)
        if sized and measure.from_sizes({"effect": 0, "n": 100})
    )
    text = "the effects have no standard error, variance or interval. Their sizes give one, if their measure is known."
    return Question(text, answers) if answers else None


def check_scale(analysis: Analysis, base: Settings, options: AnalysisOptions, review: Review) -> list[Notice]:
    """Ask where limits lie evenly only on the log scale, as those of a ratio do. A kept analysis is only warned of."""
    named = (
        analysis.settings.measure or options.measure or any(one.measure for one in options.analyses.values())
    )
    if named or analysis.is_measure_settled or not MEASURES[base.measure].generic:
        return []
    rows = _with_limits(analysis)
    if sum(map(_is_even_as_a_ratio, rows)) >= max(_FEWEST_TO_TELL, len(rows) / 2):
        text = f"the limits in {analysis.mention} lie evenly about their effects only on the log scale, as for ratios."
        generic = sorted((m for m in MEASURES.values() if m.generic), key=lambda measure: not measure.ratio)
        others = [one for one in review.analyses if one is not analysis and _is_no_ratio(one)]
        they = "in every analysis they" if others else "they"
        labels = {
            True: f"{they} are ratios, such as odds or hazard ratios",
            False: f"{they} are to be pooled as they stand",
        }
        answers = tuple(Fix.setting(labels[measure.ratio], "measure", measure.code) for measure in generic)
        if others:
            answers = (_apart(others, review), *answers)
            text += " Those of another analysis do not."
        if not analysis.is_continued:
            raise Refusal(text, Question(text, answers))
        fixes = tuple(Fix(f"say that {one.said}", one.changes) for one in answers)
        doubt = f"The effects are pooled as before, but {text}"
        return [Notice("reading-kept", doubt, analysis.id, fixes=fixes, subjects=(analysis.key,))]
    return []


def _with_limits(analysis: Analysis) -> list[Data]:
    return [
        study.values for study in analysis.studies if {"ci_low", "effect", "ci_high"} <= study.values.keys()
    ]


def _is_no_ratio(analysis: Analysis) -> bool:
    """Most of its limits reach below 0, or lie evenly only as they stand."""
    rows = [] if analysis.settings.measure else _with_limits(analysis)
    return sum(row["ci_low"] < 0 or _is_even_as_it_stands(row) for row in rows) > len(rows) / 2


def _apart(others: Sequence[Analysis], review: Review) -> Fix:
    keys = map(review.key_of, others)
    listed = ", ".join(one.mention for one in others[:3]) + " and more" * (len(others) > 3)
    return Fix(
        f"they are ratios, but those in {listed} are to be pooled as they stand",
        (
            Change(("measure",), RATIO.code),
            *(Change(("analyses", key, "measure"), GENERIC.code) for key in keys),
        ),
    )


def _off_centre(row: Data) -> tuple[float, float, float]:
    """How far the effect is from the middle of its limits, and of their logarithms; and how far rounding may put it."""
    low, effect, high = row["ci_low"], row["effect"], row["ci_high"]
    if not 0 < low < effect < high:
        return 0, 0, 0
    return (
        abs((low + high) / 2 - effect),
        abs(math.sqrt(low * high) - effect),
        max(0.03 * (high - low), 0.011),
    )


def _is_even_as_a_ratio(row: Data) -> bool:
    raw, log, noise = _off_centre(row)
    return raw > max(3 * log, noise)


def _is_even_as_it_stands(row: Data) -> bool:
    raw, log, noise = _off_centre(row)
    return log > max(3 * raw, noise)
