"""The names of studies as they are printed."""

import re

from hetflow.model.pooled import Refit
from hetflow.model.results import SourceRow
from hetflow.model.review import with_year

LONGEST, HEAD, TAIL = 120, 40, 16
"""In characters. A whole list of authors would make one row of a plot taller than a page."""
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)[a-z]?")


def study_name(study: SourceRow | Refit) -> str:
    """The label, with a year if it has none, and the arm."""
    label = with_year(shortened(study.label), None if _YEAR.search(study.label) else study.year)
    return label + (f" ({study.arm})" if study.arm else "")


def shortened(label: str) -> str:
    """It keeps its first words, its year, and its last words, which may be such as "Exp. 2"."""
    if len(label) <= LONGEST:
        return label
    head = label[: HEAD + 1].rpartition(" ")[0] or label[:HEAD]
    tail = label[-TAIL - 1 :].partition(" ")[2] or label[-TAIL:]
    year = _YEAR.search(label)
    lost = f"{year[0]} … " if year and year[0] not in f"{head} {tail}" else ""
    return f"{head} … {lost}{tail}"
