"""The design matrix of a meta-regression, or the reason why there is none."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hetflow.analysis.effects.prepared import Row, count_trials
from hetflow.model.notice import Heading, Wording, phrase
from hetflow.stats.groups import Floats
from hetflow.stats.linear import full_rank

MOST_COEFFICIENTS = 30
"""The robust test takes memory in the fourth power of their number."""
MOST_NUMBERED = 5
"""With more levels than this, cells such as "20 mg" were meant as numbers."""


class Unusable(Exception):
    """The cause, and the way out."""


@dataclass(frozen=True)
class Term:
    name: str
    levels: tuple[str, ...]
    """By falling count, so the first is the reference. A number has none."""
    at: slice
    """Its columns in the design."""


@dataclass(frozen=True)
class Design:
    rows: Sequence[Row]
    terms: Sequence[Term]
    x: Floats

    def with_others_at_their_means(self, term: Term, own: Floats) -> Floats:
        """One row of the design for each row of `own`, which holds the term's columns."""
        rows = np.tile(self.x.mean(axis=0), (len(own), 1))
        rows[:, term.at] = own
        return rows


def design_of(rows: Sequence[Row], names: Sequence[str], *, by_trial: bool) -> Design:
    """Of the rows that have every moderator."""
    for name in names:
        _check_one_kind(rows, name)
    used = [row for row in rows if all(name in row.study.moderators for name in names)]
    if len(used) < 2:
        raise Unusable(
            f"{len(rows) - len(used)} of {len(rows)} rows have no value. {why_lacking(rows, names)}"
        )
    units = count_trials(used) if by_trial else len(used)
    terms, columns = [], [np.ones(len(used))]
    for name in names:
        values = [row.study.moderators[name] for row in used]
        counts = Counter(values)
        if len(counts) == 1:
            shown = f"{values[0]:g}" if isinstance(values[0], float) else f'"{values[0]}"'
            raise Unusable(
                f'"{name}" is constant: it is {shown} in every row used. Choose a column that varies'
            )
        levels = tuple(level for level, _ in counts.most_common() if isinstance(level, str))
        if len(levels) > MOST_NUMBERED and all(re.match(r"[-−+<>≤≥~ ]*\d", level) for level in levels):
            raise Unusable(
                f'"{name}" holds numbers that cannot be read as such, like "{levels[0]}". Give plain numbers, with '
                "no unit and the sheet's own decimal mark; or merge them into a few categories"
            )
        if len(levels) >= min(units, MOST_COEFFICIENTS + 1):
            why = f"for {units} studies" if len(levels) >= units else f"as {MOST_COEFFICIENTS} is the most"
            raise Unusable(f'"{name}" has {len(levels)} levels, too many {why}. Merge them into a few')
        own = [[float(x == level) for x in values] for level in levels[1:]] if levels else [values]
        terms.append(Term(name, levels, slice(len(columns), len(columns) + len(own))))
        columns += (np.array(column, dtype=np.float64) for column in own)
    if len(columns) >= min(units, MOST_COEFFICIENTS + 1):
        raise Unusable(
            f"{len(columns)} coefficients are too many for {units} {'study' if units == 1 else 'studies'}. "
            "Use fewer moderators or levels, or add studies"
        )
    x = np.column_stack(columns)
    if repeated := next((term for term in terms if not full_rank(x[:, : term.at.stop])), None):
        raise Unusable(
            f'"{repeated.name}" is collinear with the moderators before it: it follows from them. Leave one out'
        )
    return Design(used, terms, x)


def why_lacking(rows: Sequence[Row], names: Sequence[str]) -> Wording:
    """The cause for the first row that lacks a moderator, and the way out."""
    study, name = next((r.study, name) for r in rows for name in names if name not in r.study.moderators)
    if any(name in part.moderators for part in study.parts):
        return phrase(
            "{} is made of rows that differ in {}. "
            "To keep them apart, set `multi_arm` and `multi_effect` to keep, and `model` to multilevel",
            study.label,
            Heading(name),
        )
    if not any(name in row.study.moderators for row in rows):
        return f'No study here has a single value of "{name}". Give it a column of its own, and fill that in'
    return phrase(
        "In {}, {} is empty or no answer, such as NR or NA. Fill in what you can", study.where, Heading(name)
    )


def _check_one_kind(rows: Sequence[Row], name: str) -> None:
    studies = [row.study for row in rows if name in row.study.moderators]
    words = [study for study in studies if isinstance(study.moderators[name], str)]
    if 0 < len(words) < len(studies):
        numbers = (study for study in studies if isinstance(study.moderators[name], float))
        odd = words[0] if 2 * len(words) <= len(studies) else next(numbers)
        value = odd.moderators[name]
        shown = f'"{value}"' if isinstance(value, str) else f"{value:g}"
        raise Unusable(
            phrase(
                "{} mixes numbers and words, as with {} in {}. "
                "Make every cell a number or every cell a word, and leave empty what is not known",
                Heading(name),
                shown,
                odd.where,
            )
        )
