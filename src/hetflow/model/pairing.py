"""Pair the things of two lists, one to one."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

_New = TypeVar("_New", bound=Hashable)
_Old = TypeVar("_Old", bound=Hashable)


def best_pairs(scored: Iterable[tuple[float, _Old, _New]]) -> dict[_New, _Old]:
    """The old partner of each new thing. The highest scores choose first, and of equal ones the earliest."""
    pairs: dict[_New, _Old] = {}
    taken = set()
    for _, old, new in sorted(scored, key=lambda entry: -entry[0]):
        if new not in pairs and old not in taken:
            pairs[new] = old
            taken.add(old)
    return pairs
