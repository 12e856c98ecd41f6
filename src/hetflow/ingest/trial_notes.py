"""What a sheet's reading says of its trials, and the labels that may have been grouped wrongly."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace

from hetflow.model import Analysis, Notice, Review, Study
from hetflow.model.notice import Role, phrase, series, with_columns

NAMED = 3
_PART = re.compile(
    r"(?<=\w)[\W_]*(?<![a-z])(?:exp(?:eriment|t)?|study|sample|cohort|site|trial|part|comparison|es)"
    r"[\W_]*(?:\d{1,2}[a-z]?|[ivx]{1,4}|(?<=[\W_])[a-h])(?![a-z0-9])"
)
"""Such as ", Exp. 2" or "(Study 1b)", after a name."""


def with_missing_ids(review: Review) -> Review:
    """Warns of the rows that have no `study_id`, where others have one."""
    partly = (a for a in review.analyses if any(study.trial for study in a.studies))
    places = {study.place: study for a in partly for study in a.studies if not study.trial}
    if not places:
        return review
    listed = series((study.where for study in list(places.values())[:NAMED]), "; ")
    more = f" (and {len(places) - NAMED:,} more)" * (len(places) > NAMED)
    message = phrase(
        "These rows have no {}, so their label and year say which study they are of: {}{}. "
        "If one belongs to a study with another label, fill in that cell.",
        with_columns(phrase("{}", Role("study_id")), review.analyses[0].headers),
        listed,
        more,
    )
    return replace(review, problems=(*review.problems, Notice("no-study-id", message)))


def with_trial_notes(review: Review, *, by_id: bool) -> Review:
    studies = [study for analysis in review.analyses for study in analysis.studies]
    rows, trials = len({study.place for study in studies}), len({study.trial for study in studies})
    found = f"{rows:,} {'row' if rows == 1 else 'rows'} of results, from {trials:,} {'study' if trials == 1 else 'studies'}"
    note = f"{found}, told apart by {'study_id' if by_id else 'label and year'}."
    problems = [problem for analysis in review.analyses for problem in _doubts(analysis, by_id)]
    return replace(review, reading=(*review.reading, note), problems=(*review.problems, *problems))


def _doubts(analysis: Analysis, by_id: bool) -> Iterator[Notice]:
    def warning(sets: list[list[str]], said: str) -> Iterator[Notice]:
        if sets:
            listed = "; ".join(" and ".join(f'"{name}"' for name in names[:NAMED]) for names in sets[:NAMED])
            more = f" (and {len(sets) - NAMED:,} more)" * (len(sets) > NAMED)
            text = phrase("In {}, {}", analysis.mention, phrase(said, listed + more))
            yield Notice("similar-labels", text, analysis.id)

    studies = analysis.studies
    if by_id:
        split = _several(studies, lambda study: study.dated_label.casefold(), lambda study: study.trial)
        said = (
            "study_id makes different studies of rows with one label: {}. If it only numbers the rows, set "
        )
        yield from warning(split, said + "`columns.study_id` to another column, or to nothing.")
        return
    cases = _several(studies, lambda study: study.dated_label.casefold(), lambda study: study.dated_label)
    yield from warning(
        cases, "labels that differ only in case are taken for one study: {}. If they are not, rename one."
    )
    alike = _several(studies, _core, lambda study: study.trial)
    said = "these are taken for different studies: {}. If they are one, give them one label, or a study_id column."
    yield from warning(alike, said)


def _core(study: Study) -> str:
    """Without case, spacing, punctuation, "et al" or the number of an experiment."""
    name = re.sub(r"\bet al\b", "", _PART.sub(" ", study.dated_label.casefold()))
    return re.sub(r"(?<!\d)[\W_]+|[\W_]+(?!\d)", "", name)


def _several(
    studies: Iterable[Study], key: Callable[[Study], Hashable], value: Callable[[Study], str]
) -> list[list[str]]:
    """The values of each key that has more than one."""
    found: dict[Hashable, dict[str, None]] = {}
    for study in studies:
        found.setdefault(key(study), {})[value(study)] = None
    return [list(values) for values in found.values() if len(values) > 1]
