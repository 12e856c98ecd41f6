"""Which analysis, and which row, of one result is which of another, through renumbering and respelling."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import lru_cache

from hetflow.model.pairing import best_pairs
from hetflow.model.results import AnalysisResult, SourceRow

ALIKE = 0.8
"""The similarity from which two labels may be spellings of one."""
SEARCHED = 250_000
"""Pairs of rows beyond which labels are matched only where they are equal."""


def source_rows(analysis: AnalysisResult) -> list[SourceRow]:
    """The rows as they were read, used or not, with combined arms and averaged rows apart again."""
    # A row that is in both its subgroup's average and the total's is taken from the total's.
    twice = analysis.settings.totals == "overall"
    return [
        part
        for row in analysis.rows
        for part in row.parts or [row]
        if not (twice and row.scope == "subgroup" and part.scope == "both")
    ]


@lru_cache(maxsize=2**16)
def folded(label: str) -> str:
    """A label without case, accents, punctuation or "et al"."""
    plain = unicodedata.normalize("NFKD", label).casefold()
    return "".join(filter(str.isalnum, re.sub(r"\bet al\b", "", plain)))


def _alike(a: str, b: str) -> bool:
    return SequenceMatcher(None, folded(a), folded(b)).ratio() >= ALIKE


def _digits(label: str) -> list[str]:
    return re.findall(r"\d+", label)


def _label(row: SourceRow) -> str:
    return folded(row.label)


def _cells(row: SourceRow) -> tuple[tuple[str, object], ...]:
    return tuple(sorted(row.given.items()))


def _traits(row: SourceRow) -> tuple[tuple[str, object], ...]:
    return (*row.moderators.items(), *row.risk_of_bias.items())


def _equal_share(old: SourceRow, new: SourceRow) -> float:
    return len(set(_cells(old)) & set(_cells(new))) / max(len(old.given), len(new.given), 1)


def match_rows(
    old: list[SourceRow], new: list[SourceRow]
) -> tuple[list[tuple[SourceRow, SourceRow]], list[SourceRow], list[SourceRow]]:
    """The pairs, the removed rows and the added rows. Surer rules go first."""
    labels, cells = ({key(row) for row in old} & {key(row) for row in new} for key in (_label, _cells))

    def exchanged(a: SourceRow, b: SourceRow) -> bool:
        """Both are still there, with another row's numbers: a correction, and no respelling."""
        return _label(a) in labels and _cells(a) in cells and _cells(b) in cells

    rules: list[tuple[Callable[[SourceRow], Hashable], Callable[[SourceRow, SourceRow], bool]]] = [
        (lambda r: (r.label, r.subgroup, r.arm, r.year, _cells(r), *_traits(r)), lambda a, b: True),
        (lambda r: (r.label, r.subgroup, r.arm, r.year, _cells(r)), lambda a, b: True),
        (lambda r: (_label(r), _cells(r)), lambda a, b: True),
        (lambda r: (_label(r), r.subgroup, r.arm, r.year), lambda a, b: True),
        (_label, exchanged),
        # Two arms' worth of equal numbers is one study under any name. A few counts need a like name too.
        (_cells, lambda a, b: len(a.given) > 4 or _alike(a.label, b.label) or _same_author(a, b)),
        (lambda r: (folded(r.identity), r.subgroup, r.arm, _cells(r)), lambda a, b: True),
        (_label, lambda a, b: _equal_share(a, b) >= 0.5),
        (
            lambda r: tuple(_digits(r.label)),
            lambda a, b: _equal_share(a, b) >= 0.5 and _alike(a.label, b.label),
        ),
    ]
    pairs: list[tuple[SourceRow, SourceRow]] = []
    for number, (key, accept) in enumerate(rules):
        waiting = defaultdict(list)
        for row in old:
            waiting[key(row)].append(row)
        unmatched = []
        for row in new:
            pool = waiting[key(row)]
            if number < 3 or len(pool) * len(new) > SEARCHED:
                best = len(pool) - 1 if pool and accept(pool[-1], row) else None
            else:
                fits = (i for i, before in enumerate(pool) if accept(before, row))
                best = max(fits, key=lambda i: _equal_share(pool[i], row), default=None)
            if best is None:
                unmatched.append(row)
            else:
                pairs.append((pool.pop(best), row))
        old, new = [row for pool in waiting.values() for row in pool], unmatched
    return pairs, old, new


def _same_author(a: SourceRow, b: SourceRow) -> bool:
    return folded(a.label.split()[0]) == folded(b.label.split()[0])


@dataclass(frozen=True)
class _Traits:
    analysis: AnalysisResult
    name: str
    labels: frozenset[str]
    numbers: frozenset[Hashable]

    @classmethod
    def of(cls, analysis: AnalysisResult) -> "_Traits":
        rows = source_rows(analysis)
        labels = frozenset(folded(row.label) for row in rows)
        return cls(analysis, folded(analysis.name), labels, frozenset(map(_cells, rows)))


def match_analyses(old: list[AnalysisResult], new: list[AnalysisResult]) -> dict[str, str]:
    """For each new analysis that continues an old one, the old one's id."""
    before, after = list(map(_Traits.of, old)), list(map(_Traits.of, new))
    scored = [
        (score, a.analysis.id, b.analysis.id)
        for b in after
        for a in before
        if (score := _likeness(a, b, alone=len(old) == len(new) == 1))
    ]
    return best_pairs(scored)


def _likeness(a: _Traits, b: _Traits, *, alone: bool) -> float:
    named = a.name == b.name
    if not (named or alone) and a.numbers.isdisjoint(b.numbers):
        return float(bool(a.analysis.key) and a.analysis.key == b.analysis.key)
    numbers = len(a.numbers & b.numbers) / max(len(a.numbers | b.numbers), 1)
    labels = len(a.labels & b.labels) / max(len(a.labels | b.labels), 1)
    same: dict[str, bool] = {
        key: getattr(a.analysis, key) == getattr(b.analysis, key) for key in ("comparison", "measure", "id")
    }
    names = a.analysis.name, b.analysis.name
    respelled = named or (_digits(names[0]) == _digits(names[1]) and _alike(*names))
    if not ((respelled and (labels or numbers or same["id"])) or numbers >= 0.5 or (alone and labels)):
        return 0
    # An outcome that keeps its numbers and its key is the same, even if another has taken its name.
    continued = numbers >= 0.5 and bool(a.analysis.key) and a.analysis.key == b.analysis.key
    return (
        5 * continued
        + 3 * respelled
        + named
        + 3 * numbers
        + labels
        + same["comparison"]
        + same["measure"]
        + same["id"] / 2
    )
