"""Columns that give the kind of each row's spread as a code, such as 0 for an SE and 1 for an SD."""

import re
from itertools import permutations

from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.names.words import words
from hetflow.model.notice import phrase, quoted
from hetflow.model.options import ReadOptions

_SPREAD = (
    "(var|variance|variability|variation|error|err|dispersion|spread|uncertainty|sd( or)? sem?|sem?( or)? sd)"
)
_KIND = "(type|kind|code)"
_NAME = re.compile(f"{_SPREAD}( measure)? {_KIND}|{_KIND}( of)? {_SPREAD}|sd or sem?|sem? or sd")
_KINDS = {"se": "an SE", "sd": "an SD", "ci": "an interval"}


def holds_codes(column: Column) -> bool:
    return bool(_NAME.fullmatch(" ".join(words(column.name))) and _codes(column))


def _codes(column: Column) -> list[str]:
    """Empty unless the column has single digits, and nothing else."""
    cells = sorted(cell for cell in set(column.cells) if not is_missing(cell))
    return cells if all(len(cell) == 1 and cell.isdigit() for cell in cells) else []


def says_nothing(kinds: Column, named: str | None, options: ReadOptions) -> bool:
    """One code throughout can only stand for the kind that the spread's own name gives."""
    return bool(named) and not options.spread_codes and len(_codes(kinds)) == 1


def check_codes(spread: Column, kinds: Column, named: str | None, options: ReadOptions) -> None:
    """No sheet says what its codes mean. `named` is the kind that the spread's own name gives."""
    if options.spread_codes or not (codes := _codes(kinds)):
        return
    commonest = sorted(sorted(codes, key=kinds.cells.count, reverse=True)[: len(_KINDS)])
    keys = (dict(zip(order, commonest, strict=True)) for order in permutations(_KINDS, len(commonest)))
    coded = [
        answer(
            {f"spread_codes.{kind}": code for kind, code in key.items()},
            ", ".join(f"{code} is {_KINDS[kind]}" for kind, code in key.items()),
        )
        for key in sorted(keys, key=lambda key: "ci" in key)
    ]
    as_named = [answer({"columns.spread_type": ""}, f"every row is already {_KINDS[named]}")] if named else []
    raise ask(
        phrase(
            "{} seems to say what kind of spread {} is, with the codes {}. Look up what they stand for.",
            kinds.heading,
            spread.heading,
            quoted(codes),
        ),
        as_named + coded,
    )
