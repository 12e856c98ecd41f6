"""The parts of a study's label, such as "van Dijk J 2019 [12] (yoga)"."""

import re
from functools import lru_cache

NO_NAME = {"study", "trial", "row", "the"}
_AFTER_THE_NAME = re.compile(r"(?<=\w)\W*(?:(?<!\d)(?:19|20)\d\d(?!\d)|[(\[:;]| [-–] )")
_PARTICLE = "van|von|de[nrl]?|della|d[aiou]|d[ao]s|l[ae]|[ae]l|te[nr]|ben|bin|abu|st|ma?c"
_BEFORE_A_SURNAME = re.compile(rf"\b(?:(?:{_PARTICLE})[ .-]+|(?i:{_PARTICLE})[ .-]+(?![a-z])|(?i:van|von) )")
_REFERENCE = re.compile(
    r"(?i)\[(\d{1,3}(?:[,;–-] ?\d{1,3})*)\]|(?:\bref(?:erence)?\.? ?|\^)(\d{1,3})\b|([⁰¹²³⁴-⁹]+)$"
)
_MARK = re.compile(r"\d+|[^\W\d]|[A-Z]{2}|[IVX]+")


@lru_cache(maxsize=2**10)
def name_of(label: str) -> str:
    """What stands before the year, or before a bracket or a dash."""
    return _AFTER_THE_NAME.split(label, 1)[0]


@lru_cache(maxsize=2**10)
def references(label: str) -> tuple[str, ...]:
    """The paper's numbers in a list of references."""
    return tuple("".join(found) for found in _REFERENCE.findall(label))


@lru_cache(maxsize=2**10)
def words_of(label: str) -> tuple[str, ...]:
    """Of the name, without "van", "et al" or an amount such as "12 weeks". A double surname is one word."""
    name = re.sub(r"(?i:\bet al\b)|\d[\d.,]*[ -]?[a-z]{2,}", " ", name_of(label)).replace("_", " ")
    found = re.findall(r"\w+(?:[-'’](?![a-z])[^\W\d]+)*", _BEFORE_A_SURNAME.sub("", name))
    return tuple(word for word in found if word.casefold() not in NO_NAME)


@lru_cache(maxsize=2**10)
def marks(label: str) -> tuple[str, ...]:
    """What tells two papers of one name apart: initials, a trial's number, a second author, a reference number."""
    own = [word for word in words_of(label)[1:] if _MARK.fullmatch(word)]
    second = re.findall(r"(?:\band|&) ([A-Z]\w+)", name_of(label))
    return (*own, *second, *references(label))


def is_telling(control: dict[str, float]) -> bool:
    """Whether a control group is unlikely to recur by chance. Round sizes are planned, and few events are common."""
    return "mean_c" in control or (control.get("n_c", 0) % 5 > 0 and control.get("events_c", 0) > 2)
