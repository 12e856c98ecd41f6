"""What an answer gives, in terms that a person can find in their sheet."""

import re

from hetflow.analysis.effects.prepared import PreparedAnalysis, Row, count_trials
from hetflow.measures import measure_of
from hetflow.measures.shape import SIZE
from hetflow.model.notice import Fix
from hetflow.pipeline.questions.trying import Studies

MOST_DECIMALS = 3


def previewed(answer: Fix, studies: Studies, *, asks_more: bool) -> Fix:
    filled = [one for one in studies.review.analyses if one.rows]
    about = answer.changes[0].key[:2]
    first = next((one for one in filled if about == ("analyses", one.source.name)), filled[0])
    row, arms, said = first.rows[0], first.source.labels, answer.said
    if arms.treatment and arms.control and [change.key for change in answer.changes] == [("control",)]:
        said = f"{arms.treatment} against {arms.control}"
    more = "; more will be asked" if asks_more else ""
    shown = f"{_extent(studies)}; the first is {_numbers(first, row)}, from {row.study.label[:40]}{more}"
    return Fix(said, answer.changes, shown)


def _extent(studies: Studies) -> str:
    rows = [row for one in studies.review.analyses for row in one.rows]
    counts = studies.counts or [len(one.rows) for one in studies.review.analyses if one.rows]
    trials = count_trials(rows)
    return (
        f"{sum(counts):,} row{'s' * (sum(counts) != 1)}"
        + f" of {trials:,} stud{'y' if trials == 1 else 'ies'}" * (not studies.counts and trials < len(rows))
        + f" in {len(counts):,} analyses" * (len(counts) > 1)
    )


def _numbers(analysis: PreparedAnalysis, row: Row) -> str:
    measure = measure_of(analysis.settings.measure)
    forms = [shown.form for shown in measure.shape.shown if shown is not SIZE]
    if forms and all(arms := [_filled(" to ".join(forms), arm, row) for arm in measure.shape.arms]):
        return " against ".join(arms)
    name = "" if measure.generic and not measure.ratio else f"{measure.code} "
    whose = f" of its {measure.transform.noun}" * bool(measure.transform.noun)
    return f"{name}{measure.transform.back(row.y):.4g} (SE{whose} {row.v**0.5:.3g})"


def _filled(form: str, arm: str, row: Row) -> str:
    """Empty if the row lacks a number. A standard error is shown as it was given, and not as the SD that it implies."""
    given = row.study.values
    if "sd" + arm not in given and "se" + arm in given:
        form = form.replace("{sd}", "SE {se}")
    values = {name: given.get(name + arm, row.data.get(name + arm)) for name in re.findall(r"{(\w+)}", form)}
    numbers = {name: value for name, value in values.items() if value is not None}
    if len(numbers) < len(values):
        return ""
    places = max(len(f"{value:.9g}".partition(".")[2]) for value in numbers.values())
    if places <= MOST_DECIMALS and "/" not in form:  # A cell that reads 3.0 has become 3.
        return form.format(**{name: f"{value:.{places}f}" for name, value in numbers.items()})
    return form.format(**{name: f"{value:.6g}" for name, value in numbers.items()})
