"""Check what a reading leaves unread: other sheets, other tables, and rows beyond a table's ends."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from msgspec import structs

from hetflow.ingest.codes import row_code
from hetflow.ingest.sheet.finding.header import find_header
from hetflow.ingest.sheet.finding.stacked import has_numbers_in, read_parts, title_in
from hetflow.ingest.sheet.finding.usual import is_usual_sheet
from hetflow.ingest.sheet.follow.locating import Found
from hetflow.ingest.sheet.follow.pinning import without_numbers
from hetflow.ingest.sheet.follow.recognising import Cells
from hetflow.ingest.sheet.follow.rows import first_text
from hetflow.ingest.sheet.follow.runs import Run
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.grid import span_text
from hetflow.ingest.sheet.header import has_number
from hetflow.ingest.sheet.proposing import propose_table
from hetflow.ingest.table import Table
from hetflow.model.notice import Change, Fix, Notice, Place, phrase
from hetflow.model.options import ReadOptions
from hetflow.model.reading import SheetReading
from hetflow.model.recipe import UnreadSeen
from hetflow.model.refusal import Refusal

NOTED = 40
"""Rows of a sheet or table that are noted, so that it is known under another name."""


@dataclass(frozen=True)
class Rest:
    """Rows of numbers that no reading covers. They go by the sheet's indices."""

    index: int
    table: Table
    rows: list[int]
    kind: Literal["sheet", "table", "rows"]
    width: int = 0
    """How many columns of numbers its tables have."""
    title: str | None = None
    header: int | None = None
    stop: int = 0
    """Where what follows it begins."""

    @property
    def name(self) -> str:
        """What `ignore` and `also_read` call it."""
        if self.kind == "sheet":
            return str(self.table.name)
        return self.title or first_text(self.table.rows[self.rows[0]])

    @property
    def codes(self) -> list[str]:
        return [row_code(self.table.rows[row]) for row in self.rows[: None if self.kind == "rows" else NOTED]]

    @property
    def seen(self) -> UnreadSeen:
        return UnreadSeen(self.table.name, self.title, self.width, " ".join(self.codes))


def rests_of(
    tables: list[Table], runs: Callable[[int], list[Run]], sheets: Sequence[SheetReading]
) -> Iterator[Rest]:
    for index, table in enumerate(tables):
        own = [one for one in sheets if one.table == index]
        spans = [one.span or (one.header_rows[-1] + 1, len(table.rows)) for one in own]
        if not own:
            if rows := [row for run in runs(index) for row in run.rows]:
                yield Rest(index, table, rows, "sheet", _width(table, runs(index)))
        elif not any(one.span is None and one.header_rows[0] <= 2 for one in own):
            headers = {row - 1 for one in own for row in one.header_rows}
            yield from _beside(index, table, runs(index), spans, headers)


def _width(table: Table, runs: Iterable[Run]) -> int:
    numeric: set[tuple[int | None, int]] = set()
    header = None
    for run in runs:
        header = header if run.header is None else run.header
        for row in run.rows[:200]:
            numeric.update((header, at) for at, cell in enumerate(table.rows[row]) if has_number(cell))
    return len(numeric)


def _beside(
    index: int, table: Table, runs: list[Run], spans: Sequence[tuple[int, int]], headers: set[int]
) -> Iterator[Rest]:
    """A run with a title or a header is a table, with the plain runs that follow it."""
    last: Rest | None = None
    header = None
    for run, following in zip(runs, [*runs[1:], None], strict=True):
        header = header if run.header is None else run.header
        rows = [
            row for row in run.rows if row not in headers and not any(a <= row + 1 <= b for a, b in spans)
        ]
        rows = [row for row in rows if sum(map(has_number, table.rows[row])) > 1]
        stop, whole = following.top if following else len(table.rows), len(rows) == len(run.rows)
        headed = bool(run.titles) or run.header is not None
        if last and last.kind == "table" and whole and not headed:
            last = replace(last, rows=last.rows + rows, stop=stop)
            continue
        if last:
            yield last
        is_table = whole and (headed or len(rows) > 1)
        last = (
            Rest(
                index,
                table,
                rows,
                "table" if is_table else "rows",
                _width(table, [run]) if is_table else 0,
                run.title if is_table else None,
                header,
                stop,
            )
            if rows
            else None
        )
    if last:
        yield last


def new_part(rest: Rest, known: Sequence[UnreadSeen]) -> Rest | None:
    """The rest, or those of its rows, that were not there before. A known table with more columns of numbers is new."""
    if rest.kind == "rows":
        codes = {code for one in known for code in one.rows.split()}
        rows = [row for row in rest.rows if row_code(rest.table.rows[row]) not in codes]
        return replace(rest, rows=rows) if rows else None
    now, codes = rest.seen, set(rest.codes)
    for one in known:
        named = (one.sheet, one.title) == (now.sheet, now.title) and (rest.kind == "sheet" or now.title)
        if (named and now.width < one.width + 2) or 2 * len(codes.intersection(one.rows.split())) > len(
            codes
        ):
            return None
    return rest


def readings_of(rest: Rest, options: ReadOptions) -> list[SheetReading] | Refusal:
    """A guess about the new sheet or table, under those of the settings that it has the columns for."""
    plain = ReadOptions(decimal=options.decimal, ignore_flags=options.ignore_flags)
    refusal = Refusal("it has no header of its own.")
    for own in (structs.replace(options, tables=()), without_numbers(options), plain):
        own = structs.replace(own, sheet=(), tables=(), rows=None, header_rows=None)
        try:
            if rest.kind == "sheet":
                return read_parts(
                    rest.table, rest.table.name, own, partial(propose_table, rest.table, rest.index)
                )
            if rest.kind == "table" and rest.header is not None:
                return [propose_table(rest.table, rest.index, rest.name, _placed(rest, own))]
        except Refusal as refused:
            refusal = refused
            if refused.question:
                break
    return refusal


def _placed(rest: Rest, options: ReadOptions) -> ReadOptions:
    assert rest.header is not None
    start = max((i + 1 for i in range(rest.header) if has_numbers_in(rest.table.rows[i])), default=0)
    header = find_header(
        rest.table, set(), range(max(start, rest.header - 3), min(rest.header + 30, rest.stop))
    )
    rows = header.rows if header and header.rows[-1] <= rest.rows[0] else (rest.header + 1,)
    own = all(not has_numbers_in(row) for row in rest.table.rows[rest.header : rest.rows[0]])
    titled_below = any(title_in(row) for row in rest.table.rows[rows[-1] : rest.rows[0]])
    first = rows[-1] + 1 if own and not titled_below else rest.rows[0] + 1
    return structs.replace(options, header_rows=span_text(rows[0], rows[-1]), rows=f"{first}-{rest.stop}")


def is_beyond_doubt(
    rest: Rest, found: Sequence[SheetReading], old: Sequence[Tracked], options: ReadOptions
) -> bool:
    """Whether the settings leave room for it, and it is plainly another outcome: no copy, and no table of traits."""
    placed = options.tables or (
        options.sheet if rest.kind == "sheet" else options.rows or options.header_rows
    )
    if placed or options.join_tables or rest.table.hidden or not (rest.kind == "sheet" or rest.title):
        return False
    as_set = all(
        set(options.filter) <= set(one.names) and len(one.filter) == len(options.filter) for one in found
    )
    as_set &= all(len(one.reverse_rows) == len(options.reverse_rows) for one in found)
    usual = all(map(is_usual_sheet, found)) or not any(is_usual_sheet(one.reading) for one in old)
    return as_set and usual and not any(_is_copy(rest, one.found) for one in old if one.found)


def _is_copy(rest: Rest, found: Found) -> bool:
    own = set(rest.rows)
    same = sum(not own.isdisjoint(rows) for _, rows in Cells(rest.table).matches(found.recipe.seen))
    return 2 * same > min(len(found.recipe.seen.sample), len(own))


def not_read(
    rest: Rest, found: list[SheetReading] | Refusal, options: ReadOptions, read: Sequence[SheetReading]
) -> Notice:
    place = rest.table.place(rest.rows[0])
    if rest.kind == "sheet":
        text = phrase("{} is new, and is not analysed.", Place(rest.table.name))
    elif rest.kind == "table":
        what = f'the table under "{rest.title}"' if rest.title else "the table that begins here"
        text = phrase("{}: {} is new, and is not analysed.", place, what)
        if not rest.title:
            text = phrase("{} If it continues the table above, take out what stands between them.", text)
    else:
        more = f" and {len(rest.rows) - 1:,} more" if len(rest.rows) > 1 else ""
        text = phrase(
            "New, and outside the `rows` that are read: {} ({}){}.",
            place,
            rest.name,
            more,
        )
    fixes = [Fix.setting("leave that out for good", "ignore", *options.ignore, rest.name)]
    if rest.kind == "rows":
        fixes[:0] = _widening(rest, read)
    elif not isinstance(found, Refusal):
        fixes.insert(0, Fix.setting("give it an analysis", "also_read", *options.also_read, rest.name))
    elif found.question:
        text = phrase("{} To analyse it, give it an item in `tables`, since {}", text, found.question.wording)
    subjects = (str(rest.name),) * len(rest.rows) if rest.kind == "rows" else (f"{rest.name} {rest.width}",)
    return Notice(f"new-{rest.kind}", text, fixes=tuple(fixes), subjects=subjects)


def _widening(rest: Rest, read: Sequence[SheetReading]) -> Iterator[Fix]:
    """The `rows` that take these in, where they follow a table directly."""
    above = [one for one in read if one.table == rest.index and one.span and one.span[1] == rest.rows[0]]
    changes = []
    for one in above:
        change = Change(("rows",), f"{one.span[0] if one.span else 1}-{rest.rows[-1] + 1}")
        changes.append(change.for_table(one.item) if one.item else change)
    if changes:
        yield Fix("read them too", tuple(changes))
