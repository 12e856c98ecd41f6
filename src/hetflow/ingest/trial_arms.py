"""Guess which labels are the arms of one trial."""

import re
from collections.abc import Hashable, Iterable, Iterator

from hetflow.model.labels import NO_NAME, is_telling, marks, name_of, references, words_of
from hetflow.model.review import Analysis, Study

_ARM = re.compile(
    r"\bet al\b|\b(?:arm|group|dose)\W*(?:\d+|[a-z]\b)|\d[\d.,]*\s*(?:mg|mcg|µg|μg|g|ml|iu|%)(?:/\w+)*(?!\w)"
    r"|^(?:low(?:er)?|high(?:er)?|medium|mid|moderate|standard)[\W_]+(?:dose|intensity)(?![a-z])"
    r"|(?<=\w)[\W_]+(?:low(?:er)?|high(?:er)?|medium|mid|moderate|standard|dose|arm|group|intensity)(?![a-z])"
)


def arms_of_trials(analyses: Iterable[Analysis]) -> tuple[tuple[str, ...], ...]:
    """Sets of labels, with their years, that are alike and have one control group. The first names its trial."""
    names: dict[str, str] = {}
    joined: dict[str, str] = {}

    def root(key: str) -> str:
        while key in joined:
            key = joined[key]
        return key

    for analysis in analyses:
        first_arms: dict[Hashable, str] = {}
        for study in analysis.studies:
            names.setdefault(key := study.dated_label.casefold(), study.dated_label)
            for arms in _arms_keys(study):
                if root(first := first_arms.setdefault(arms, key)) != root(key):
                    joined[root(key)] = root(first)
    trials: dict[str, list[str]] = {}
    for key in joined:
        trials.setdefault(root(key), [names[root(key)]]).append(names[key])
    return tuple(map(tuple, trials.values()))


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
