"""Which rows come from the same trial. This is decided here, once."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from hetflow.model import Review, Study


def with_trials(review: Review, same_study: Iterable[Sequence[str]]) -> Review:
    """Rows are of one trial if they have its label and year, or if `same_study` lists their labels together."""
    names: dict[str, str] = {}
    for analysis in review.analyses:
        for study in analysis.studies:
            names.setdefault(study.dated_label.casefold(), study.dated_label)
    for labels in same_study:
        present = [label.casefold() for label in labels if label.casefold() in names]
        names |= dict.fromkeys(present, names[present[0]]) if present else {}
    return _named(review, lambda study: names[study.dated_label.casefold()])


def with_given_trials(review: Review) -> Review:
    """Where rows hold their `study_id` as their trial. A row without one goes by its label."""
    studies = [study for analysis in review.analyses for study in analysis.studies]
    ids = {study.dated_label.casefold(): study.trial for study in reversed(studies) if study.trial}

    def key(study: Study) -> tuple[str, str]:
        own = study.trial or ids.get(label := study.dated_label.casefold(), "")
        return (own.casefold(), "") if own else ("", label)

    names: dict[tuple[str, str], str] = {}
    for study in studies:
        # The shortest label of a trial is the least likely to name one of its rows.
        names[key(study)] = min(
            names.get(key(study), study.dated_label), study.dated_label, key=lambda name: (len(name), name)
        )
    taken = Counter(names.values())
    unique = {at: name if taken[name] == 1 else f"{name} ({at[0]})" for at, name in names.items()}
    return _named(review, lambda study: unique[key(study)])


def _named(review: Review, trial: Callable[[Study], str]) -> Review:
    analyses = (
        replace(a, studies=tuple(replace(s, trial=trial(s)) for s in a.studies)) for a in review.analyses
    )
    return replace(review, analyses=tuple(analyses))
