"""Settle a doubt as the review's history did, so that a scheduled review does not stop.

A version stores no reading. It is found again as the answers under which the stored source gives the stored studies.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import chain

from msgspec import structs

from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.config.options import from_changes, with_changes
from hetflow.history.store import Version
from hetflow.ingest.read import Opened, open_files, read_review
from hetflow.model import Refusal, Review
from hetflow.model.notice import Change, Fix, Notice
from hetflow.model.options import Options
from hetflow.model.results import Results
from hetflow.pipeline.questions.trying import Bench, Changes, Studies, on_review, on_source
from hetflow.shell import flags

MOST_TRIES = 60
ENOUGH = 0.5
"""The share of the stored effects that must be found again. A correction in hetflow may have moved some."""

Agreement = tuple[float, ...]


def last_reading(today: Bench, version: Version | None, offered: Iterable[Fix] = ()) -> Changes:
    """Empty where the columns have changed, or the history does not tell."""
    if not version or not (past := _bench_of(version)):
        return ()
    stored, fits = version.results, []
    for settings, now in _readings(today, [(), *(one.changes for one in offered), *_as_noted(stored)]):
        then = [one for _, one in _readings(past, [settings]) if _headers(one) == _headers(now)]
        fits += [(_agreement(one, stored), settings, now) for one in then]
    return _the_one(fits)


def last_analysis(review: Review, options: Options, version: Version | None) -> Changes:
    """The same for a doubt that comes up after reading. The stored results hold the settings that were used."""
    if not version:
        return ()
    stored = version.results
    if not set(chain(*_numbers(stored.review.reading))) <= set(chain(*_numbers(map(str, review.reading)))):
        return ()

    def is_as_stored(now: PreparedAnalysis) -> bool:
        """An analysis that is new follows the others, if they agree."""
        own = [one for one in stored.analyses if one.name == now.source.name] or stored.analyses
        scales = {one.settings.log_scale for one in own} - {None}
        same_scale = now.settings.log_scale is None or scales == {now.settings.log_scale}
        return same_scale and any(one.measure == now.settings.measure for one in own)

    readings = _readings(on_review(review, options), [()])
    fits = [settings for settings, now in readings if all(map(is_as_stored, now.review.analyses))]
    return fits[0] if len(fits) == 1 else ()


def read_as_before(source: Opened, options: Options, kept: Changes, asked: Refusal) -> Review:
    review = read_review(source, with_changes(options, kept).reading)
    return replace(review, problems=(warning(asked, kept), *review.problems), alternatives=(), kept=kept)


def beneath(options: Options, kept: Changes) -> Options:
    """The settings of the analysis among those kept, unless the user has set them."""
    own, chosen = options.analysis, from_changes(kept).analysis
    analysis = structs.replace(
        chosen | own, measure=own.measure or chosen.measure, analyses=chosen.analyses | own.analyses
    )
    return structs.replace(options, analysis=analysis)


def warning(asked: Refusal, kept: Changes) -> Notice:
    message = (
        f"The sheet is read as in the last version ({flags(map(str, kept))}), but there is a doubt: {asked}"
    )
    return Notice("reading-kept", message)


def _bench_of(version: Version) -> Bench | None:
    review, options = version.results.review, version.options
    try:
        return on_source(open_files(version.source(), review.id, review.title, options.reading), options)
    except Refusal:
        return None


def _readings(bench: Bench, starts: Iterable[Changes]) -> Iterator[tuple[Changes, Studies]]:
    """Every way to answer the questions that follow, the likeliest first."""
    queue = sorted((0, settings) for settings in starts)
    for _ in range(MOST_TRIES):
        if not queue:
            return
        cost, settings = heappop(queue)
        found = bench.whole(settings)
        if isinstance(found, Studies):
            yield settings, found
        elif found.question:
            for rank, one in enumerate(found.question.answers):
                if not set(one.changes) <= set(settings):
                    heappush(queue, (cost + rank, settings + one.changes))


def _as_noted(stored: Results) -> list[Changes]:
    """The columns that the stored notes name, in case no answer of today reads the sheet that way."""
    noted = _numbers(stored.review.reading)
    if len(noted) != 1:
        return []
    return [tuple(Change(("columns", role), name) for role, name in noted[0])]


def _numbers(notes: Iterable[str]) -> list[list[tuple[str, str]]]:
    lists = (text for note in notes for text in note.split("Numbers: ")[1:])
    pairs = (re.findall(r'(\w+) = "(.*?)"(?=[,;.] |\.$)', text) for text in lists)
    return [sorted(pair for pair in own if not pair[0].startswith("spread_type")) for own in pairs]


def _headers(studies: Studies) -> object:
    return studies.reading and {(one.sheet, one.names) for one in studies.reading.sheets}


def _agreement(studies: Studies, stored: Results) -> Agreement:
    """In effects; in how they fall into analyses; in variances; and in labels."""
    ours = [
        (len(a.rows), r.y, r.v, r.study.label, r.study.subgroup)
        for a in studies.review.analyses
        for r in a.rows
    ]
    theirs = [(len(a.studies), s.y, s.v, s.label, s.subgroup) for a in stored.analyses for s in a.studies]
    return tuple(
        _shared(*([(f"{row[1]:.5g}", _rounded(row[i])) for row in rows] for rows in (ours, theirs)))
        for i in (1, 0, 2, 3, 4)
    )


def _rounded(value: object) -> object:
    return f"{value:.5g}" if isinstance(value, float) else value


def _shared(one: Sequence[object], other: Sequence[object]) -> float:
    return (Counter(one) & Counter(other)).total() / max(len(one), len(other))


def _the_one(fits: list[tuple[Agreement, Changes, Studies]]) -> Changes:
    """Where several answers gave the stored studies, the last reading is that which leaves out and reverses least.

    If they still differ on today's rows, the history does not tell.
    """

    def merit(fit: tuple[Agreement, Changes, Studies]) -> tuple[Agreement, int]:
        rows = (row for one in fit[2].review.analyses for row in one.rows)
        return fit[0], sum(not row.study.reverse for row in rows)

    most = max(map(merit, fits), default=None)
    best = [fit for fit in fits if merit(fit) == most and fit[0][0] > ENOUGH]
    if not best or any(now.essence != best[0][2].essence for _, _, now in best):
        return ()
    return min((settings for _, settings, _ in best), key=len)
