"""Give a Recipe to a version that was stored without one: the reading under which its source gives its results."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from heapq import heappop, heappush

from msgspec import structs

from hetflow.analysis.prepare import prepare
from hetflow.config.options import with_changes
from hetflow.history.matching import source_rows
from hetflow.ingest.codes import cell_code
from hetflow.ingest.fields import FIELDS
from hetflow.ingest.keys import with_names_tied
from hetflow.ingest.read import Opened, is_sheet, read_review, recipe_for
from hetflow.ingest.sheet.apply.review import NOT_READ
from hetflow.ingest.sheet.finding.grids import read_grid
from hetflow.model.notice import Change, subjects_of
from hetflow.model.options import Options
from hetflow.model.recipe import Recipe, Seen, with_seen
from hetflow.model.refusal import Refusal
from hetflow.model.results import Results
from hetflow.pipeline.digests import names_set
from hetflow.pipeline.questions.trying import Bench, Changes, Studies, on_source
from hetflow.pipeline.recipes import settled_of, with_scales

MOST_TRIES = 60
ENOUGH = 0.5
"""The share of the stored effects that must be found again. A correction in hetflow may have moved some."""

Agreement = tuple[float, ...]


def adopted(source: Opened, options: Options, stored: Results) -> Recipe:
    """`source` and `options` are the version's own. Raises a Refusal if no reading gives its results."""
    answers = _answers_given(source, options, stored) if is_sheet(source) else ()
    answered = with_changes(options, answers)
    read = read_review(source, answered.reading)
    recipe = recipe_for(source, replace(read, options=options.reading))
    if recipe.tables:
        if not options.reading.tables:
            recipe = structs.replace(
                recipe, tables=tuple(structs.replace(one, item="") for one in recipe.tables)
            )
        used = settled_of(prepare(read.review, answered.analysis).analyses)
        recipe = with_scales(recipe, used, options.analysis, chosen=answered.analysis != options.analysis)
    _, names = with_names_tied(read.review, names_set(options), Seen())
    return with_seen(recipe, names=names, announced=subjects_of(read.review.problems))


def _answers_given(source: Opened, options: Options, stored: Results) -> Changes:
    """The answers to today's questions under which the source is read as it was. With none, today's guess stands."""
    bench = on_source(source, options)
    unasked = bench.whole(())
    starts: list[Changes] = [(), *_by_their_numbers(source, options, stored)]
    if isinstance(unasked, Studies):
        review = unasked.review
        # The first release did not say which columns it read, so where today's guess differs, that is a correction.
        is_sure = not stored.review.columns and all(one.code != NOT_READ for one in review.problems)
        if is_sure or min(_agreement(unasked, stored)) == 1:
            return ()
        starts += (one.changes for one in review.source.alternatives)
    fits = [(_agreement(studies, stored), changes, studies) for changes, studies in _readings(bench, starts)]
    best = max(fits, key=lambda fit: (fit[0], _rows_unturned(fit[2]), -len(fit[1])), default=None)
    return best[1] if best and best[0][0] > ENOUGH else ()


def _readings(bench: Bench, starts: Iterable[Changes]) -> Iterator[tuple[Changes, Studies]]:
    """Every way to answer the questions that follow, the likeliest first."""
    queue = sorted((0, changes) for changes in starts)
    for _ in range(MOST_TRIES):
        if not queue:
            return
        cost, changes = heappop(queue)
        found = bench.whole(changes)
        if isinstance(found, Studies):
            yield changes, found
        elif found.question:
            for rank, one in enumerate(found.question.answers):
                if not set(one.changes) <= set(changes):
                    heappush(queue, (cost + rank, changes + one.changes))


def _by_their_numbers(source: Opened, options: Options, stored: Results) -> Iterator[Changes]:
    """For each role, the first column that holds all its stored numbers, in case no answer reads the sheet that way."""
    given: dict[str, set[str]] = {}
    for row in (row for analysis in stored.analyses for row in source_rows(analysis)):
        for role, value in row.given.items():
            if role in FIELDS and not isinstance(value, str):
                given.setdefault(role, set()).add(cell_code(f"{value:.15g}"))
    for table in source.tables:
        with contextlib.suppress(Refusal):
            grid = read_grid(table, options.reading)
            held = {grid.reference(column): set(map(cell_code, column.cells)) for column in grid.columns}
            changes = []
            for role, codes in given.items():
                if name := next((name for name in held if codes <= held[name]), None):
                    changes.append(Change(("columns", role), name))
                    del held[name]
            if len(changes) == len(given):
                yield tuple(changes)


def _rows_unturned(studies: Studies) -> int:
    """Of readings that give the stored studies, the likeliest is that which leaves out and reverses least."""
    return sum(not row.study.reverse for one in studies.review.analyses for row in one.rows)


def _agreement(studies: Studies, stored: Results) -> Agreement:
    """In effects; in how they fall into analyses; in variances; in labels and subgroups; and in the measure."""
    ours = [
        (r.y, len(a.rows), r.v, r.study.label, r.study.subgroup, a.settings.measure)
        for a in studies.review.analyses
        for r in a.rows
    ]
    theirs = [
        (s.y, len(a.studies), s.v, s.label, s.subgroup, a.measure) for a in stored.analyses for s in a.studies
    ]
    shares = []
    for at in range(6):
        one, other = (
            Counter((_rounded(row[0]), _rounded(row[at])) for row in rows) for rows in (ours, theirs)
        )
        shares.append((one & other).total() / max(len(ours), len(theirs), 1))
    return tuple(shares)


def _rounded(value: object) -> object:
    return f"{value:.5g}" if isinstance(value, float) else value
