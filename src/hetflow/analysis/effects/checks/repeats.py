"""People who seem to be counted twice."""

from collections.abc import Callable, Hashable, Iterator
from itertools import islice

from hetflow.analysis.effects.multi_arm import control_key
from hetflow.analysis.effects.prepared import Finding, PreparedAnalysis, Row, count_trials
from hetflow.model.labels import is_telling, marks, words_of
from hetflow.model.notice import phrase, series


def _repeats(analysis: PreparedAnalysis, key: Callable[[Row], Hashable]) -> Iterator[list[Row]]:
    for pool in analysis.pooled_sets:
        same: dict[Hashable, list[Row]] = {}
        for row in pool:
            same.setdefault(key(row), []).append(row)
        yield from (rows for found, rows in same.items() if found and len(rows) > 1)


def _numbers(row: Row) -> Hashable:
    # Small tables of counts, and rounded effects, are often equal by chance.
    chance = len(row.data) < 3 or "events_t" in row.data or "effect" in row.data
    return (row.study.label.casefold() if chance else "", *sorted(row.data.items()))


def duplicates(analysis: PreparedAnalysis) -> Iterator[Finding]:
    for first, *others in _repeats(analysis, _numbers):
        yield (
            others[0],
            phrase("it has the same numbers as {}. Check whether it is a duplicate.", first.study.where),
        )


def _control(row: Row) -> Hashable:
    split = not row.derived.keys().isdisjoint(("n_c", "time_c"))
    return None if split else control_key(row.study, row.data)


def shared_controls(analysis: PreparedAnalysis) -> Iterator[Finding]:
    combined = analysis.settings.multi_arm == "combine"
    if not analysis.settings.allows_for_repeats:
        advice = "If these are arms of one trial, set `multi_arm` to combine or split."
        if combined:
            advice = "Arms are combined only within a subgroup, so set `multi_arm` to split."
        yield from _shared_controls(analysis, advice)
    elif analysis.nested_unasked and not combined:
        advice = "To merge the arms too, set `multi_arm` to combine and `model` to multilevel."
        yield from islice(_shared_controls(analysis, f"The multilevel model allows for that. {advice}"), 1)


def _shared_controls(analysis: PreparedAnalysis, advice: str) -> Iterator[Finding]:
    for rows in _repeats(analysis, _control):
        # A control group that the authors have divided is smaller than the arms it is set against.
        whole = not analysis.source.from_revman or rows[0].data["n_c"] > 0.75 * min(
            row.data["n_t"] for row in rows
        )
        if whole and len(set(map(_numbers, rows))) > 1:
            yield (
                rows[1],
                phrase(
                    "its control group is counted {} times, first in {}. {}",
                    str(len(rows)),
                    rows[0].study.where,
                    phrase(advice),
                ),
            )


def repeated_studies(analysis: PreparedAnalysis) -> Iterator[Finding]:
    apart = "keep one outcome and time with `filter`, or separate them with `columns.analysis`."
    if not analysis.settings.allows_for_repeats:
        narrow = "If they are the same people, the interval is too narrow."
        if count_trials(analysis.rows) == 1:
            narrow = "The analysis has only one study, so its result says nothing of other studies."
        yield from _repeated(
            analysis, f"{narrow} Set `model` to multilevel or `multi_effect` to average; or {apart}"
        )
    elif analysis.nested_unasked:
        allowed = "The multilevel model allows for that, in this and any other study."
        yield from islice(
            _repeated(analysis, f"{allowed} If the rows should not be pooled at all, {apart}"), 1
        )


def _repeated(analysis: PreparedAnalysis, advice: str) -> Iterator[Finding]:
    def study(row: Row) -> Hashable:
        return row.study.trial, row.study.label.casefold() * analysis.source.from_revman

    for rows in _repeats(analysis, study):
        # Rows of one trial under different labels, with one control group, are arms, which have their own check.
        if len({row.study.label.casefold() for row in rows}) == len(rows) and {
            _control(row) for row in rows
        } == {_control(rows[0])} != {None}:
            continue
        if len(set(map(_numbers, rows))) == 1 or all(row.derived.keys() & {"n_c", "time_c"} for row in rows):
            continue
        if not analysis.source.from_revman:
            yield rows[1], phrase(f"this study is counted more than once, in {len(rows)} rows. {advice}")
        # In RevMan a study's rows are mostly different people on purpose, so only equal arms are suspect.
        elif (
            len({(r.data.get("n_t"), r.data.get("n_c")) for r in rows}) == 1 != len(set(map(_control, rows)))
        ):
            yield (
                rows[1],
                f"this study is counted {len(rows)} times with the same arm sizes. Check that the people differ.",
            )


def same_controls(analysis: PreparedAnalysis) -> Iterator[Finding]:
    """Of trials whose labels are only alike. Counts are often equal by chance, but a size, mean and SD are not."""

    def sample(row: Row) -> Hashable:
        reported = _control(row) and ("sd_c" in row.data or not analysis.source.from_revman)
        return (row.study.year, *sorted(_control_arm(row).items())) if reported else None

    way = analysis.settings.multi_arm
    advice = "If they are arms of one trial, give them one name, with the arm in brackets"
    advice = (
        f"{advice}, and set `multi_arm` to combine or split."
        if way == "keep"
        else f"They are taken for different trials, so `multi_arm` does not {way} them. {advice}."
    )
    for rows in _repeats(analysis, sample):
        firsts: dict[str, Row] = {}
        for row in rows:
            namesakes = (firsts.setdefault(name, row) for name in _names(row.study.label))
            if first := next((one for one in namesakes if _may_be_arms(one, row)), None):
                yield (
                    row,
                    phrase(
                        "its control group has the same numbers as that of {}. {}",
                        first.study.where,
                        phrase(advice),
                    ),
                )
                break


def _control_arm(row: Row) -> dict[str, float]:
    return {name: value for name, value in row.data.items() if name.endswith("_c")}


def _names(label: str) -> list[str]:
    return [word.casefold() for i, word in enumerate(words_of(label)) if not i or word.istitle()]


def _may_be_arms(a: Row, b: Row) -> bool:
    own, other = marks(a.study.label), marks(b.study.label)
    told_apart = own and other and own != other and not is_telling(_control_arm(a))
    return a.study.trial != b.study.trial and _numbers(a) != _numbers(b) and not told_apart


def combined_labels(analysis: PreparedAnalysis) -> Iterator[Finding]:
    """That rows under different labels are one trial is a guess, which the user should see."""
    for row in analysis.rows:
        if len({part.label.casefold() for part in row.study.parts}) > 1:
            others = series((part.where for part in row.study.parts[1:]), " and ")
            advice = "If that is right, give them one label. If not, add reference numbers, such as [12]."
            yield row, phrase("it is combined with {}, as arms of one trial. {}", others, advice)
