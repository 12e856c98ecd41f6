"""Find where each table now begins and ends."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

from hetflow.ingest.codes import row_code
from hetflow.ingest.sheet.follow.locating import Found, Workbook
from hetflow.ingest.sheet.follow.runs import Run
from hetflow.model.notice import phrase
from hetflow.model.recipe import Recipe
from hetflow.model.refusal import Refusal


def with_spans(book: Workbook, found: Sequence[Found], recipe: Recipe, slack: Mapping[Found, int]) -> None:
    """Give each table the rows that it had, and the new ones that continue it.

    `slack` is for a table whose end the user has fixed: how many rows it had to spare there.
    """
    anchored = [(one, one.anchor) for one in found if one.anchor]
    old = {one: _old_rows(book, one, anchor, found) for one, anchor in anchored}
    unread = {code for one in recipe.seen.unread for code in one.rows.split()}
    for one, anchor in anchored:
        others = [other for other in old if other.index == one.index and other.place != one.place]
        foreign = {row for other in others for row in old[other]}
        foreign |= {
            row
            for other in others
            if other.anchor and other.anchor is not anchor
            for row in other.anchor.rows
        }
        rows = book.tables[one.index].rows
        if unread:
            foreign |= {i for run in book.runs(one.index) for i in run.rows if row_code(rows[i]) in unread}
        titles = {(known.title or "").casefold() for known in recipe.seen.unread} - {""}
        _Extent(book, one, old[one], foreign - set(old[one]), titles).settle(slack.get(one))


def _old_rows(book: Workbook, found: Found, anchor: Run, every: Sequence[Found]) -> list[int]:
    """The rows that the table had, from its anchor outwards up to any other table."""
    table, runs = book.tables[found.index], book.runs(found.index)
    stops = {one.anchor for one in every if one.place != found.place} - {anchor}
    at = runs.index(anchor)
    below, above = (
        list(takewhile(lambda run: run not in stops, side)) for side in (runs[at + 1 :], runs[:at][::-1])
    )
    left = Counter(mark for mark, _ in found.marks_seen)
    sampled = {row for _, row in found.aligned}
    rows: list[int] = []
    for run in (anchor, *below, *above):
        marks = {row: found.mark(table.rows[row]) for row in run.rows}
        own = [row for row in run.rows if left[marks[row]] > 0 or row in sampled]
        if run is anchor or 2 * len(own) > len(run.rows) or not (run.titles or run.header is not None):
            left.subtract(marks[row] for row in own)
            rows += own
    return sorted(rows)


class _Extent:
    def __init__(
        self, book: Workbook, found: Found, old: list[int], foreign: set[int], unread: set[str]
    ) -> None:
        """`foreign` are the rows of other tables, and `unread` the titles of tables that are known and not read."""
        assert found.anchor is not None
        self._book, self._found, self._foreign, self._unread = book, found, foreign, unread
        self._table, self._runs = book.tables[found.index], book.runs(found.index)
        self._old = old or [row for row in found.anchor.rows if row not in foreign] or found.anchor.rows
        known = set(self._old)
        self._own = [i for i, run in enumerate(self._runs) if not known.isdisjoint(run.rows)]
        self._labels = self._labels_in(self._old)

    def settle(self, slack: int | None) -> None:
        found, runs = self._found, self._runs
        first, last = self._own[0], self._own[-1]
        for at in set(range(first, last)).difference(self._own):
            if not self._continues(runs[at]):
                text = "{} begins another table in the middle of one that is read. Move it below that table's last row."
                raise Refusal(phrase(text, self._table.place(runs[at].top)), code="table-divided")
        while first and self._may_begin_higher(first):
            first -= 1
        while last + 1 < len(runs) and self._continues(runs[last + 1]):
            last += 1
        found.header = self._book.header_over(found.recipe, found.index, runs[first])
        start, stop = (
            self._start(runs[first]),
            runs[last + 1].top if last + 1 < len(runs) else len(self._table.rows),
        )
        start = max([start, *(row + 1 for row in self._foreign if row < self._old[0])])
        stop = min([stop, *(row for row in self._foreign if row > self._old[-1])])
        if slack is not None:
            stop = min(stop, self._old[-1] + 1 + slack)
        whole = not first and (start, stop) == (found.header.rows[-1], len(self._table.rows))
        found.span = None if whole and not found.recipe.rows else (start + 1, stop)

    def _start(self, run: Run) -> int:
        """Below the header, and below the table's own title where that stands under the header."""
        header = self._found.header.rows[-1]
        titles = [row for row in run.titles if row >= header]
        if titles and self._has_title_under_header:
            return max(titles) + 1
        return header if run.header is not None or run is self._runs[0] else max(header, run.top)

    @property
    def _has_title_under_header(self) -> bool:
        recipe = self._found.recipe
        if not (recipe.under and recipe.rows):
            return False
        return int(recipe.rows.partition("-")[0]) > int(recipe.header_rows.rpartition("-")[2]) + 1

    def _may_begin_higher(self, at: int) -> bool:
        run, above = self._runs[at], self._runs[at - 1]
        if run.header is not None or (run.titles and self._found.recipe.under):
            return False
        return not (self._is_anothers(above) or self._repeats_studies(above))

    def _continues(self, run: Run) -> bool:
        """Whether a run of new rows is more of this table, and no table of its own."""
        recipe, names = self._found.recipe, self._table.rows[self._found.header.rows[-1] - 1]
        if self._is_anothers(run) or (run.header is not None and self._table.rows[run.header] != names):
            return False
        if run.titles and (self._has_title_under_header or (run.header is not None and recipe.under)):
            return False
        if "analysis" in recipe.labels:
            return True
        return not (self._repeats_studies(run) or (run.header is not None and (run.titles or recipe.rows)))

    def _is_anothers(self, run: Run) -> bool:
        titled = not self._unread.isdisjoint(map(str.casefold, run.titles.values()))
        return titled or not self._foreign.isdisjoint(run.rows)

    def _repeats_studies(self, run: Run) -> bool:
        labels = self._labels_in(run.rows)
        again = len(labels & self._labels)
        return 2 * again >= len(labels) and again >= (1 if run.titles else 2)

    def _labels_in(self, rows: Iterable[int]) -> set[str]:
        blank = self._found.mark([""] * len(self._table.rows[0]))[0]
        return {self._found.mark(self._table.rows[row])[0] for row in rows} - {blank}
