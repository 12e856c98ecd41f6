"""What some further settings would lead to."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from msgspec import structs

from hetflow.analysis.effects.prepared import PreparedReview
from hetflow.analysis.prepare import prepare
from hetflow.config.options import with_changes
from hetflow.ingest.read import Opened, read_review
from hetflow.ingest.sheet.tally import start_of, tally
from hetflow.model import Refusal, Review
from hetflow.model.notice import Change
from hetflow.model.options import Options
from hetflow.model.reading import Reading
from hetflow.model.recipe import Recipe

Changes = tuple[Change, ...]


@dataclass(frozen=True)
class Studies:
    review: PreparedReview
    reading: Reading | None = None
    counts: list[int] | None = None
    """Of the rows of each analysis, where `review` holds only the start of them."""

    @property
    def essence(self) -> object:
        """Equal for two readings that give the same studies in the same analyses."""
        return [
            (
                (one.settings.measure, one.settings.model, one.settings.multi_effect),
                [(r.study.label, r.study.trial, r.study.subgroup, f"{r.y:.9g} {r.v:.9g}") for r in one.rows],
            )
            for one in self.review.analyses
            if one.rows
        ]


Attempt = Callable[[Changes], Studies | Refusal]


@dataclass(frozen=True)
class Bench:
    """Each attempt remembers what it has found."""

    whole: Attempt
    quick: Attempt
    """On the start of a long sheet. What fails there may work on the whole."""

    def outcome(self, added: Changes) -> Studies | Refusal:
        found = self.quick(added)
        return self.whole(added) if isinstance(found, Refusal) and not found.question else found


def on_source(source: Opened, options: Options, recipe: Recipe | None = None) -> Bench:
    following = bool(recipe and recipe.tables)
    start = source if following else replace(source, tables=[start_of(table) for table in source.tables])

    def studies(part: Opened, added: Changes) -> Studies:
        chosen = with_changes(options, added)
        # The start of a sheet may not reach the studies that these keys name.
        own = chosen.reading if following else structs.replace(chosen.reading, leave_out=(), also_read=())
        read = read_review(part, own, recipe)
        reading, review = read.reading, prepare(read.review, chosen.analysis)
        assert reading is not None
        cut = any(part.tables[one.table] is not source.tables[one.table] for one in reading.sheets)
        if cut and any(one.span for one in reading.sheets):
            raise Refusal("the start of the sheet does not show where this table ends.")
        return Studies(review, reading, tally(source.tables, reading) if cut else None)

    whole = _attempt(lambda added: studies(source, added))
    same = all(one is other for one, other in zip(start.tables, source.tables, strict=True))
    return Bench(whole, whole if same else _attempt(lambda added: studies(start, added)))


def on_review(review: Review, options: Options) -> Bench:
    """For a doubt that comes up once the file has been read."""
    whole = _attempt(lambda added: Studies(prepare(review, with_changes(options, added).analysis)))
    return Bench(whole, whole)


def _attempt(studies: Callable[[Changes], Studies]) -> Attempt:
    @cache
    def attempt(added: Changes) -> Studies | Refusal:
        try:
            return studies(added)
        except Refusal as refusal:
            return refusal.with_traceback(None)

    return attempt
