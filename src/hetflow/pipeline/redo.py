"""Compare with a stored version, analysing its source again to see what a correction in hetflow moved."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from msgspec import structs

from hetflow.history.compare import compare
from hetflow.history.store import Damaged, Version
from hetflow.ingest.source import is_risk_of_bias
from hetflow.model import Refusal
from hetflow.model.changes import Changes
from hetflow.model.options import Options
from hetflow.model.recipe import Recipe
from hetflow.model.results import Results

if TYPE_CHECKING:
    from hetflow.ingest.read import Opened


def changes_since(
    version: Version,
    results: Results,
    options: Options | None,
    source: dict[str, bytes] | None = None,
    *,
    by_this_code: bool = False,
    restated: bool = False,
) -> Changes:
    """`results` are by today's code, from `source` under `options`, where those are known.

    A version that was stored `by_this_code` holds nothing that has since been corrected.
    A reading that was `restated` can give other results from the same source and options.
    """
    stored = version.results
    both = (version.options, options) if options else None
    same_source = source is not None and version.holds(source)
    changes = compare(stored, results, both, same_source=same_source)
    if not (changes.analyses or changes.renamed):
        return changes
    from hetflow.history.corrections import compare_through

    unseen = _unseen(version, source or {})
    seen = {name: data for name, data in (source or {}).items() if name not in unseen}
    if options and seen and not restated and _same_input(version, results, options, seen):
        return compare_through(stored, results, results, both)
    if by_this_code:
        return changes
    try:
        redone = _redone(version, options.reading.encoding if options else None, unseen)
    except Refusal as refusal:
        cause = "is damaged" if isinstance(refusal, Damaged) else "can no longer be analysed"
        return structs.replace(changes, doubt=f"the source of version {version.number} {cause}")
    return compare_through(stored, redone, results, both, same_source=same_source)


def changes_between(old: Version, new: Version, between: list[Version]) -> Changes:
    """`between` are the usable versions after the earlier of the two, up to the later."""
    same_source = old.about.sha256 == new.about.sha256
    changes = compare(old.results, new.results, (old.options, new.options), same_source=same_source)
    try:
        corrected = [version for version in between if version.changes.by_hetflow]
        if corrected and new.number == old.number + 1:
            return new.changes
    except Damaged:
        return structs.replace(changes, doubt="a part of the history is damaged")
    if _is_current(new):
        return changes_since(old, new.results, new.options, new.source(), restated=True)
    if corrected:
        return structs.replace(changes, doubt=f"version {corrected[-1].number} was corrected by hetflow")
    return changes


def _unseen(version: Version, source: dict[str, bytes]) -> dict[str, bytes]:
    """A risk-of-bias file that the version would not have stored, so that it is no news."""
    about = version.about
    if about.whole_package or not about.source.lower().endswith(".csv"):
        return {}
    return {name: data for name, data in source.items() if is_risk_of_bias(name) and len(source) > 1}


def _same_input(version: Version, results: Results, options: Options, source: dict[str, bytes]) -> bool:
    was = version.options
    return (
        version.holds(source)
        and (was.deciding, was.reading.encoding) == (options.deciding, options.reading.encoding)
        and version.results.review.title == results.review.title
    )


def _redone(version: Version, encoding: str | None, unseen: dict[str, bytes]) -> Results:
    """The first release did not store the encoding, so today's is used unless the version stands without it."""
    stored = version.options.reading.encoding
    if stored or not encoding or _is_current(version):
        return _analysed(version, stored, unseen)
    return _analysed(version, encoding, unseen)


def _is_current(version: Version) -> bool:
    """Whether today's code gives the version's results."""
    from hetflow.history.corrections import corrections

    try:
        step = corrections(version.results, _analysed(version, version.options.reading.encoding, {}))
    except Refusal:
        return False
    return not (step.analyses or step.renamed)


def recipe_of_version(version: Version, encoding: str | None) -> Recipe:
    """The one that it stores, or else the one that gives its results. `encoding` is today's."""
    if version.recipe:
        return version.recipe
    stored = version.options.reading.encoding
    return _opened(version, stored if stored or not encoding or _is_current(version) else encoding, {})[2]


def _opened(
    version: Version, encoding: str | None, unseen: dict[str, bytes]
) -> "tuple[Opened, Options, Recipe]":
    from hetflow.ingest.read import open_files
    from hetflow.pipeline.adoption import adopted

    stored, recipe = version.results, version.recipe
    encoding = encoding or (recipe.encoding if recipe else None)
    reading = structs.replace(version.options.reading, title=stored.review.title, encoding=encoding)
    options = structs.replace(version.options, reading=reading)
    with _refusing_faults():
        source = open_files(version.source() | unseen, stored.review.id, stored.review.title, reading)
        return source, options, recipe or adopted(source, options, stored)


def _analysed(version: Version, encoding: str | None, unseen: dict[str, bytes]) -> Results:
    from hetflow.analysis.prepare import prepare
    from hetflow.analysis.results import estimate
    from hetflow.ingest.read import read_as_stored

    source, options, recipe = _opened(version, encoding, unseen)
    with _refusing_faults():
        review = replace(read_as_stored(source, options.reading, recipe), tied=version.results.review.tied)
        return estimate(prepare(review, options.analysis))


@contextlib.contextmanager
def _refusing_faults() -> Iterator[None]:
    """Stored options have not been through today's schema."""
    try:
        yield
    except (LookupError, ValueError) as error:
        raise Refusal(str(error)) from error
