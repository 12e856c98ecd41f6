"""Cut a sheet into runs: rows of numbers with no title, header or empty row between them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from hetflow.ingest.numbers import is_missing
from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.finding.grids import is_names
from hetflow.ingest.sheet.finding.stacked import has_numbers_in, title_in
from hetflow.ingest.sheet.header import has_number
from hetflow.ingest.table import Table

_REACH = 4
"""How many rows above a header may still be its upper rows or its title."""


@dataclass(eq=False)
class Run:
    """Rows go by the table's indices."""

    top: int
    """Where it begins, with its title and header."""
    header: int | None = None
    """The last row of its own header."""
    titles: dict[int, str] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)

    def is_under(self, title: str | None) -> bool:
        return title is not None and title.casefold() in map(str.casefold, self.titles.values())

    @property
    def title(self) -> str | None:
        """The one nearest to its rows."""
        return self.titles[max(self.titles)] if self.titles else None


def runs_in(table: Table, headers: Sequence[Collection[str]] = ()) -> list[Run]:
    """`headers` are the names of the columns in use, for each table that is known."""
    rows = table.rows
    endings = [_endings(names) for names in headers]
    runs: list[Run] = []
    last = -1
    for index, row in enumerate(rows):
        if not has_numbers_in(row) or _is_known_header(row, endings):
            continue
        run = _begun_in(rows, range(last + 1, index), endings)
        if run or not runs:
            runs.append(run or Run(0))
        runs[-1].rows.append(index)
        last = index
    return runs


def title_over(table: Table, header_rows: Sequence[int], span: tuple[int, int] | None) -> str | None:
    """The title of one of a sheet's several tables: between its header and its rows, or else over its header."""
    if span is None:
        return None
    below = range(max(header_rows[-1], span[0] - 1 - _REACH), span[0] - 1)
    for index in reversed(below or range(max(header_rows[0] - 1 - _REACH, 0), header_rows[0] - 1)):
        if has_numbers_in(table.rows[index]):
            break
        if title := title_in(table.rows[index]):
            return title
    return None


def _begun_in(rows: Sequence[list[str]], gap: range, endings: Sequence[set[str]]) -> Run | None:
    """The run that these rows without numbers begin, if they hold a header, a title or an empty row."""
    header = next((i for i in reversed(gap) if _is_header(rows, i, gap, endings)), None)
    blank = max((i for i in gap if not any(rows[i])), default=None)
    near = gap if header is None else range(max(gap.start, header - _REACH), gap.stop)
    # "Cole 2010" alone in a row is a study still to be filled in, unless it stands apart from those above.
    titles = {
        i: title
        for i in near
        if (title := title_in(rows[i]))
        and not (year_of(title) and (blank is None or i < blank) and header is None)
    }
    if header is not None:
        top = header
        while top - 1 in near and any(rows[top - 1]) and not year_of(rows[top - 1][0]):
            top -= 1
        nearest = max((i for i in titles if i < header), default=top)
        return Run(min(top, nearest), header, titles)
    if titles:
        return Run(max(titles), None, titles)
    return None if blank is None else Run(blank + 1)


def _is_header(rows: Sequence[list[str]], index: int, gap: range, endings: Sequence[set[str]]) -> bool:
    row, below = rows[index], rows[gap.stop]
    if _is_known_header(row, endings):
        return True
    if year_of(next(filter(None, row), "")):
        return False
    over_numbers = {
        cell for cell, under in zip(row, below, strict=True) if has_number(under) and not is_missing(cell)
    }
    stands_apart = index == 0 or sum(map(bool, rows[index - 1])) < 2 or index - 1 in gap
    return len(over_numbers) > 1 and (is_names(row) or stands_apart)


def _endings(names: Collection[str]) -> set[str]:
    """What the last row of a header may hold for these columns, whose names may be joined from several rows."""
    return {name.split(" ", cut)[-1] for name in names for cut in range(name.count(" ") + 1)} - {""}


def _is_known_header(row: Sequence[str], endings: Sequence[set[str]]) -> bool:
    for known in endings:
        if len(known.intersection(row)) > 1:
            named = [cell for cell in row if cell in known and not has_number(cell)]
            if len(set(named)) > 1 and len(named) > sum(map(has_number, row)):
                return True
    return False
