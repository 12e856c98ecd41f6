"""Stop a review whose reading needs something that is gone, and say how to go on."""

from collections.abc import Iterable, Sequence

from msgspec import structs

from hetflow.ingest.codes import EMPTY
from hetflow.ingest.sheet.follow.locating import Lost
from hetflow.ingest.sheet.follow.outcomes import common_start
from hetflow.ingest.sheet.follow.pinning import centres_of
from hetflow.ingest.sheet.follow.recognising import MOST_SAMPLED
from hetflow.ingest.sheet.follow.ties import items_of
from hetflow.ingest.sheet.follow.tracked import GONE, Tracked, is_gone, without
from hetflow.ingest.sheet.ignoring import begins_with, columns_named, is_named
from hetflow.model.notice import Fix, OffPage, Wording, headings, in_sheet, phrase, quoted
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block
from hetflow.model.recipe import TableSeen
from hetflow.model.refusal import Refusal

GONE_CODE = "reading-broken"
_AFRESH = OffPage(" To have the file read afresh, run `hetflow run --reread`, and check what it reports.")


def check_tables(lost: Iterable[Lost], options: ReadOptions, *, others: bool) -> None:
    """Refuse for a table that cannot be found, unless the settings do without it. `others` are still there."""
    items = items_of(options)
    for one in lost:
        table, name = one.recipe, one.recipe.under or one.recipe.sheet
        wanted = items.get(table.item)
        unnamed = wanted and wanted.sheet and table.sheet and not is_named(table.sheet, wanted.sheet)
        if (
            wanted
            and not unnamed
            and not (is_named(name, options.ignore) or is_named(table.sheet, options.ignore))
        ):
            analyses = [listed.name for outcome in table.outcomes for listed in outcome.analyses]
            raise _stopped(one.why, analyses, options, [name] if name and others else [])


def without_gone_columns(tracked: Tracked, options: ReadOptions, *, others: bool) -> None:
    """Drop the columns that are gone, if they were empty or the user does without them. Refuse for any other."""
    reading = tracked.reading
    blocks = [block for block in reading.blocks if not _is_given_up(block, options)]
    conditions = reading.filter + reading.reverse_rows
    numbers = [one.column for block in blocks for one in block.numbers + block.spread_types + block.spare]
    letters = [
        *numbers,
        *(one.column for one in reading.labels + reading.bias),
        *(one.column for one in conditions),
    ]
    gone = [one.removeprefix(GONE) for one in dict.fromkeys(letters) if is_gone(one)]
    if needed := [name for name in gone if not _is_spared(name, options) and not _was_empty(name, tracked)]:
        concerned = [block for block in blocks if any(is_gone(one.column) for one in block.numbers)]
        many = len(needed) > 1
        text = phrase("the columns {} are gone" if many else "the column {} is gone", headings(needed))
        analyses = [listed.name for block in concerned or blocks for listed in block.analyses]
        may_do_without = others or len(concerned) < len(blocks)
        start = common_start(needed)
        spared = [start] if start and not columns_named(reading.names, [start]) else needed
        if any(one.column.removeprefix(GONE) in needed for one in conditions):
            text = phrase("{}, so it can no longer say which rows are kept or reversed", text)
        raise _stopped(in_sheet(reading.sheet, text), analyses, options, spared if may_do_without else [])
    tracked.reading = without(structs.replace(reading, blocks=tuple(blocks)), is_gone)


def _is_given_up(block: Block, options: ReadOptions) -> bool:
    return any(is_gone(one) and _is_spared(one.removeprefix(GONE), options) for one in centres_of(block))


def _is_spared(name: str, options: ReadOptions) -> bool:
    return is_named(name, options.ignore) or any(begins_with(name, one) for one in options.ignore)


def _was_empty(name: str, tracked: Tracked) -> bool:
    seen = tracked.found.recipe.seen if tracked.found else TableSeen()
    if seen.columns.count(name) != 1 or not 0 < len(seen.sample) < MOST_SAMPLED:
        return False
    return all(row.split()[seen.columns.index(name)] == EMPTY for row in seen.sample)


def _stopped(why: Wording, analyses: Sequence[str], options: ReadOptions, spared: Sequence[str]) -> Refusal:
    text = phrase(
        "{}. {} cannot be read as before. Undo that edit, or correct the reading.{}",
        why,
        quoted(analyses, 4) or "The table",
        _AFRESH,
    )
    fixes = [Fix.setting("go on without that", "ignore", *options.ignore, *spared)] if spared else []
    return Refusal(text, fixes=fixes, code=GONE_CODE)
