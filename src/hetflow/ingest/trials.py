"""Which rows come from the same trial. This is decided here, once."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

from hetflow.model import Review, Study
from hetflow.model.labels import NO_NAME, is_telling, marks, name_of, references, words_of

_ARM = re.compile(
    r"\bet al\b|\b(?:arm|group|dose)\W*(?:\d+|[a-z]\b)|\d[\d.,]*\s*(?:mg|mcg|µg|μg|g|ml|iu|%)(?:/\w+)*(?!\w)"
    r"|^(?:low(?:er)?|high(?:er)?|medium|mid|moderate|standard)[\W_]+(?:dose|intensity)(?![a-z])"
    r"|(?<=\w)[\W_]+(?:low(?:er)?|high(?:er)?|medium|mid|moderate|standard|dose|arm|group|intensity)(?![a-z])"
)


def with_trials(review: Review) -> Review:
    """Rows are of one trial if they have its label and year, or if they are its arms."""
    names: dict[str, str] = {}
    joined: dict[str, str] = {}

    def root(key: str) -> str:
        while key in joined:
            key = joined[key]
        return key

    for analysis in review.analyses:
        first_arms: dict[Hashable, str] = {}
        for study in analysis.studies:
            names.setdefault(key := study.dated_label.casefold(), study.dated_label)
            for arms in _arms_keys(study):
                if root(first := first_arms.setdefault(arms, key)) != root(key):
                    joined[root(key)] = root(first)
    return _named(review, lambda study: names[root(study.dated_label.casefold())])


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


def _arms_keys(study: Study) -> Iterator[Hashable]:
    """One is the same for "Lee 2010a", "Lee 2010 (high)" and "Lee yoga 2010", if they have one control group."""
    control = {name: value for name, value in sorted(study.values.items()) if name.endswith("_c")}
    if len(control) < 2:
        return
    shared = (study.year, *control.items())
    yield _stem(study.label), references(study.label), shared
    if study.year and (words := words_of(study.label)) and len(words[0]) > 1:
        # A capital may begin an arm or a second surname, so the numbers have to decide.
        surnames = () if is_telling(control) else tuple(filter(str.istitle, words[1:]))
        yield words[0].casefold(), surnames, marks(study.label), shared


def _stem(label: str) -> str:
    """The label without its year, and without what may name an arm. "van Dijk" and "van Gaal" stay apart."""
    words = re.findall(r"\w+", _ARM.sub(" ", name_of(label.casefold())))
    return " ".join(words) if set(words) - NO_NAME else label.casefold()
