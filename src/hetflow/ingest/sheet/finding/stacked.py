"""Tables that stand one under another in a sheet, each with a title or a header of its own."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from msgspec import structs

from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.asking import NotData
from hetflow.ingest.sheet.finding.header import find_header
from hetflow.ingest.sheet.header import Header, Row, has_number
from hetflow.ingest.sheet.names.label_names import is_name
from hetflow.ingest.sheet.names.words import parts
from hetflow.ingest.table import Table, tidy
from hetflow.model import Notice, Refusal
from hetflow.model.notice import phrase, quoted
from hetflow.model.options import ReadOptions
from hetflow.model.reading import SheetReading

MOST_COMPARED = 20
UNDER = "under "
"""Before a title in `rows`, it names that table wherever it has moved to."""


@dataclass(frozen=True)
class Part:
    title: str
    header: Header
    rows: range
    """The table's indices."""

    def options(self, options: ReadOptions) -> ReadOptions:
        header, rows = self.header.rows, self.rows
        return structs.replace(
            options, header_rows=f"{header[0]}-{header[-1]}", rows=f"{rows.start + 1}-{rows.stop}"
        )


def read_parts(
    table: Table,
    title: str | None,
    options: ReadOptions,
    read: Callable[[str | None, ReadOptions], SheetReading],
) -> list[SheetReading]:
    """The reading of each table of studies in the sheet. `read` gives one from a title and settings."""
    found, unread = [], []
    for part in _parts(table, options):
        place = f"rows {part.header.rows[0]} to {part.rows.stop}"
        try:
            found.append(read(part.title, part.options(options)))
        except Refusal as refusal:
            if refusal.question and not isinstance(refusal, NotData):
                raise refusal.reworded(phrase("in {}, {}", place, refusal.wording)) from None
            unread.append(
                Notice(
                    "table-not-read", phrase("The table in {} is not analysed: {}", place, refusal.wording)
                )
            )
    if not found:
        return [read(title, options)]
    first, *others = found
    return [
        structs.replace(first, title=first.title if others else title, warnings=(*first.warnings, *unread)),
        *others,
    ]


def titled_parts(table: Table, named: Mapping[str, tuple[str, ...]]) -> dict[str, Part]:
    """By their titles. `named` is the setting `columns`, which helps to find the headers."""
    columns = {role: names for role, names in named.items() if role != "analysis"}
    return {part.title: part for part in _parts(table, ReadOptions(columns=columns))}


def goes_by_order(title: str) -> bool:
    """Whether it was made up for a table without a title of its own."""
    return bool(re.search(r"(^| )Table \d+$", title))


def with_row_numbers(table: Table, options: ReadOptions) -> ReadOptions:
    if not (options.rows and options.rows.startswith(UNDER)):
        return options
    found, title = titled_parts(table, options.columns), tidy(options.rows.removeprefix(UNDER))
    if part := next((found[one] for one in found if one.casefold() == title.casefold()), None):
        own = part.options(options)
        return structs.replace(own, header_rows=options.header_rows or own.header_rows)
    there = (
        f"The titles are {quoted(found)}" if found else "No tables one under another were found in the sheet"
    )
    raise NotData(
        f'`rows` names the table under "{title}", which is not there. {there}. Correct the setting, or remove it.'
    )


def _parts(table: Table, options: ReadOptions) -> list[Part]:
    """Nothing where the sheet holds one table, or the user has said where the table is."""
    if options.rows or options.header_rows or table.fault:
        return []
    named = {name for names in options.columns.values() for name in names}
    data = [i for i, row in enumerate(table.rows) if has_numbers_in(row)]
    found = _under_headers(table, data, named)
    if len(found) == 1:
        found = _under_titles(table, found[0], data) or _between_gaps(table, found[0], data)
    if len(found) < 2:
        return []
    if len({part.header.names for part in found}) == 1:
        labelled = any(
            is_name(role, name) for role in ("analysis", "outcome") for name in found[0].header.names
        )
        untitled = not all(part.title for part in found[1:]) and not _repeat_studies(table, found)
        if labelled or any(options.columns.get("analysis", ())) or untitled:
            return []
    titles = [part.title for part in found]
    return [
        part
        if part.title and titles.count(part.title) == 1
        else Part(f"{part.title} Table {i}".strip(), part.header, part.rows)
        for i, part in enumerate(found, 1)
    ]


def has_numbers_in(row: Row) -> bool:
    numbers = filter(has_number, reversed(row))
    return next(numbers, None) is not None and sum(map(bool, row)) > 1


def _under_headers(table: Table, data: Sequence[int], named: set[str]) -> list[Part]:
    """A header lies in a gap between rows of numbers, and names the numbers under it."""
    rows = table.rows
    starts: list[tuple[int, Header]] = []
    for before, after in pairwise([-1, *data]):
        gap = range(max(before + 1, after - 8), after)
        known = named.union(*(header.names for _, header in starts))
        if any(_names_numbers(rows[i], rows[after], known, first=not starts) for i in gap):
            header = find_header(table, named, range(gap.start, after + 1))
            if header and header.rows[-1] <= after:
                above = (i for i in reversed(range(gap.start, header.rows[0] - 1)) if title_in(rows[i]))
                starts.append((next(above, header.rows[0] - 1), header))
    stops = [start for start, _ in starts[1:]] + [len(rows)]
    corners = {header.names[0] for _, header in starts}
    return [
        Part(
            title_in(rows[start])
            or (header.names[0] if len(corners) > 1 and not is_name("study", header.names[0]) else ""),
            header,
            range(header.rows[-1], stop),
        )
        for (start, header), stop in zip(starts, stops, strict=False)
    ]


def _names_numbers(row: Row, below: Row, known: set[str], *, first: bool) -> bool:
    """Further down, a study with remarks such as "no SD" in place of its numbers must not pass for a header."""
    over = [name for name, cell in zip(row, below, strict=True) if name and has_number(cell)]
    names = {name for name in over if name in known or (len(name) < 40 and parts(name).statistics)}
    if first:
        return bool(names) and len(set(over)) > 1
    return len(names) > max(1, len(set(over)) / 2) and not year_of(next(filter(None, row)))


def _under_titles(table: Table, whole: Part, data: Sequence[int]) -> list[Part]:
    """One header, and a title over each run of studies. A title with no names under it is itself a study's name."""
    rows, numbered = table.rows, set(data)
    filled = [i for i in whole.rows if any(rows[i])]
    titles = [
        i
        for i, below in pairwise(filled)
        if below in numbered and title_in(rows[i]) and not year_of(title_in(rows[i]))
    ]
    if not titles or titles[0] != filled[0]:
        return []
    column = rows[titles[0]].index(title_in(rows[titles[0]]))
    if is_name("study", whole.header.names[column]) and not rows[filled[1]][column]:
        return []
    return [
        Part(title_in(rows[a]), whole.header, range(a + 1, b))
        for a, b in pairwise([*titles, whole.rows.stop])
    ]


def _between_gaps(table: Table, whole: Part, data: Sequence[int]) -> list[Part]:
    """Runs of rows that list the same studies again, where no column says how the runs differ."""
    rows, own = table.rows, [i for i in data if i in whole.rows]
    starts = [
        b for a, b in pairwise(own) if any(not any(rows[i]) or title_in(rows[i]) for i in range(a + 1, b))
    ]
    edges = [
        whole.rows.start,
        *(start - bool(title_in(rows[start - 1])) for start in starts),
        whole.rows.stop,
    ]
    found = [
        Part(title_in(rows[a]), whole.header, range(a + bool(title_in(rows[a])), b))
        for a, b in pairwise(edges)
        if a < b
    ]
    if len(found) < 2 or not _share_studies(table, found):
        return []
    first, second = (
        [set(cells) - {""} for cells in zip(*(rows[i] for i in own if i in part.rows), strict=True)]
        for part in found[:2]
    )
    told = any(len(a) == len(b) == 1 and a != b for a, b in zip(first, second, strict=True))
    return [] if told or max(map(len, first)) < 2 else found


def title_in(row: Row) -> str:
    texts = set(row) - {""}
    return str(texts.pop()) if len(texts) == 1 and not any(map(has_number, texts)) else ""


def _share_studies(table: Table, found: Sequence[Part]) -> bool:
    first, second = (_studies(table, part) for part in found[:2])
    return len(first & second) > min(len(first), len(second)) / 2


def _repeat_studies(table: Table, found: Sequence[Part]) -> bool:
    """A header that is only repeated for a new page has new studies under it, but for one that the break cuts."""
    pairs = combinations([_studies(table, part) for part in found[:MOST_COMPARED]], 2)
    return _share_studies(table, found) or any(
        len(a & b) >= max(2, min(len(a), len(b)) / 3) for a, b in pairs
    )


def _studies(table: Table, part: Part) -> set[str]:
    return {next(filter(None, table.rows[i])) for i in part.rows if has_numbers_in(table.rows[i])}
