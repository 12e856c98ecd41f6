"""Find the sheet, the header and the columns of each table of a Recipe."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property

from hetflow.ingest.sheet.apply.binding import each_column, name_of, position_of, stated_place
from hetflow.ingest.sheet.finding.header import find_header
from hetflow.ingest.sheet.follow.recognising import Aligned, Cells, ColumnMatch, positions, row_mark
from hetflow.ingest.sheet.follow.runs import Run, runs_in
from hetflow.ingest.sheet.header import Header, header_at
from hetflow.ingest.table import Table, letter_of
from hetflow.model.notice import Heading, Place, Wording, in_sheet, phrase
from hetflow.model.recipe import ColumnName, Recipe, TableRecipe
from hetflow.model.refusal import Refusal


@dataclass(eq=False)
class Found:
    """A table of the Recipe, as it stands in the file at hand. Rows go by the sheet's indices."""

    recipe: TableRecipe
    index: int
    header: Header
    moved: dict[int, int]
    """Each column's present position, by its old one."""
    span: tuple[int, int] | None = None
    aligned: Aligned = field(default_factory=list)
    anchor: Run | None = None
    """Some of its rows. None where the sheet is unchanged, or has no numbers."""
    is_unchanged: bool = False

    @property
    def place(self) -> object:
        """The same for outcomes that stand side by side in one table."""
        return place_of(self.recipe)

    def position(self, column: ColumnName) -> int | None:
        """A name that the table did not have has been typed into the Recipe, and is looked for as it stands."""
        old = position_of(column, self.recipe.seen.columns)
        return position_of(column, self.header.names) if old is None else self.moved.get(old)

    def mark(self, row: Sequence[str]) -> tuple[str, str]:
        seen = self.recipe.seen
        labels, numbers = (
            map(self.moved.get, positions(own)) for own in (seen.labels, " ".join(seen.outcomes))
        )
        return row_mark(row, labels, numbers)

    @cached_property
    def marks_seen(self) -> list[tuple[tuple[str, str], str]]:
        """Each row that the table had, with the reason why it was skipped, if it was."""
        parts = (f"{entry}::".split(":") for entry in self.recipe.seen.rows.split())
        return [((own[0], own[1]), own[2]) for own in parts]


@dataclass(frozen=True)
class Lost:
    """A table of the Recipe that cannot be found, or not beyond doubt."""

    recipe: TableRecipe
    why: Wording


def _gone(recipe: TableRecipe, sheet: str | None) -> Lost:
    what = f'under "{recipe.under}"' if recipe.under else f"whose header was row {recipe.header_rows}"
    return Lost(recipe, in_sheet(sheet, f"the table {what} is gone"))


def place_of(recipe: TableRecipe) -> object:
    return recipe.sheet, recipe.under, recipe.header_rows, recipe.rows


def names_in_use(recipe: TableRecipe) -> set[str]:
    named = (recipe.labels, *(outcome.numbers for outcome in recipe.outcomes))
    return {name_of(column) for columns in named for _, column in each_column(columns)}


class Workbook:
    """The file's sheets, searched for the tables of one Recipe."""

    def __init__(self, tables: list[Table], recipe: Recipe) -> None:
        self.tables, self._recipe = tables, recipe
        self.cells = [Cells(table) for table in tables]
        self._filled = [i for i, table in enumerate(tables) if table.fault or any(map(any, table.rows))]
        self.runs = cache(self._runs)
        self._matches = cache(self._matches_of)

    def _runs(self, index: int) -> list[Run]:
        return runs_in(self.tables[index], list(map(names_in_use, self._recipe.tables)))

    def _matches_of(self, number: int, index: int) -> list[tuple[list[str], list[int]]]:
        return self.cells[index].matches(self._recipe.tables[number].seen)

    def find_all(self) -> list[Found | Lost]:
        """Each of the Recipe's tables. Its span is known only where its sheet is unchanged."""
        every = [self._find(number) for number in range(len(self._recipe.tables))]
        known = [one for one in every if isinstance(one, Found) and one.aligned]
        for at, one in enumerate(every):
            if not isinstance(one, Found) or not one.anchor:
                continue
            # Outcomes side by side must agree on which column is which.
            one.moved = next((other.moved for other in known if other.place == one.place), one.moved)
            if not one.aligned and any(
                other.anchor is one.anchor and other.place != one.place for other in known
            ):
                every[at] = _gone(one.recipe, self.tables[one.index].name)
        return every

    def _find(self, number: int) -> Found | Lost:
        recipe = self._recipe.tables[number]
        index = self._sheet_of(number)
        if isinstance(index, Lost):
            return index
        table, seen = self.tables[index], recipe.seen
        if table.fault:
            raise Refusal(in_sheet(table.name, table.fault))
        if seen.sheet == self.cells[index].code or (not seen.columns and self._is_as_stated(recipe, table)):
            header, span = stated_place(table, recipe)
            moved = {at: at for at in range(len(seen.columns))}
            return Found(recipe, index, header, moved, span, is_unchanged=True)
        run = self._run_of(number, index)
        if isinstance(run, Lost):
            return run
        header = self.header_over(recipe, index, run)
        centre = run.rows[0] if run else 0
        aligned = [
            (sampled, min(rows, key=lambda row: (row < centre, abs(row - centre))))
            for sampled, rows in self._matches(number, index)
        ]
        match = ColumnMatch(seen, header.names, self.cells[index], aligned)
        for old in positions(" ".join(seen.outcomes)):
            if (other := match.displaced(old)) is not None:
                text = (
                    "the numbers that were in {} are now in {}, and {} holds others, so either could be meant"
                )
                was, now = Heading(seen.columns[old]), Heading(header.names[other] or letter_of(other))
                return Lost(recipe, in_sheet(table.name, phrase(text, was, now, was)))
        return Found(recipe, index, header, match.moved, None, aligned, run)

    @staticmethod
    def _is_as_stated(recipe: TableRecipe, table: Table) -> bool:
        """For a Recipe that a person has written, and that so has nothing but its names and row numbers."""
        with suppress(Refusal):
            return names_in_use(recipe) <= set(stated_place(table, recipe)[0].names)
        return False

    def _sheet_of(self, number: int) -> int | Lost:
        recipe = self._recipe.tables[number]
        named = self._named(recipe)
        if len(self._filled) == 1 and (
            named is not None or len({one.sheet for one in self._recipe.tables}) == 1
        ):
            return self._filled[0]
        if named is not None and (
            recipe.seen.sheet == self.cells[named].code or self._matches(number, named)
        ):
            return named
        others = [
            i
            for i in self._filled
            if i != named and self._holds(number, i) and not self._is_anothers(number, i)
        ]
        likeliest = max(others, key=lambda i: len(self._matches(number, i)), default=None)
        if named is None:
            gone = (
                phrase("{} is gone", Place(recipe.sheet))
                if recipe.sheet
                else "the table is on none of the sheets"
            )
            return Lost(recipe, gone) if likeliest is None else likeliest
        if likeliest is None:
            return named
        text = "the studies that were on {} are now on {}, and {} holds others, so either could be meant"
        return Lost(
            recipe, phrase(text, Place(recipe.sheet), Place(self.tables[likeliest].name), Place(recipe.sheet))
        )

    def _named(self, recipe: TableRecipe) -> int | None:
        wanted = (recipe.sheet or "").casefold()
        return next((i for i in self._filled if (self.tables[i].name or "").casefold() == wanted), None)

    def _holds(self, number: int, index: int) -> bool:
        """Whether the sheet has half of the table's sample, or consists half of it."""
        most = min(
            len(self._recipe.tables[number].seen.sample), sum(len(run.rows) for run in self.runs(index))
        )
        return len(self._matches(number, index)) >= max(most / 2, 1)

    def _is_anothers(self, number: int, index: int) -> bool:
        """Whether the sheet is known under its present name, and is what it was."""
        name, own = self.tables[index].name, self._recipe.tables[number]
        return any(one.sheet == name != own.sheet for one in self._recipe.seen.unread) or any(
            other.sheet != own.sheet and self._named(other) == index and self._matches(i, index)
            for i, other in enumerate(self._recipe.tables)
        )

    def _votes(self, number: int, index: int) -> Counter[Run]:
        run_of = {row: run for run in self.runs(index) for row in run.rows}
        return Counter(
            run
            for _, rows in self._matches(number, index)
            for run in {run_of[row] for row in rows if row in run_of}
        )

    def _run_of(self, number: int, index: int) -> Run | Lost | None:
        """A run of the table's rows: the one under its title, or else the one with most of its sample."""
        recipe, name = self._recipe.tables[number], self.tables[index].name
        votes, titled = self._votes(number, index), self._titled_by_others(number, index)
        free = [run for run in self.runs(index) if run not in titled]
        start = int(re.split(r"\D", recipe.rows or recipe.header_rows)[0] or 0)
        named = [run for run in free if run.is_under(recipe.under)]
        best = max(named or free, key=lambda run: (votes[run], -abs(run.rows[0] + 1 - start)), default=None)
        if named and best and not votes[best]:
            rival = max((run for run in free if run.titles), key=lambda run: votes[run])
            if votes[rival] >= max(len(recipe.seen.sample) / 2, 1):
                text = 'the studies that were under "{}" are now under "{}", and "{}" has others, so either could be meant'
                return Lost(
                    recipe,
                    in_sheet(name, phrase(text, str(recipe.under), str(rival.title), str(recipe.under))),
                )
        if named or (
            best and votes[best] and (self._holds(number, index) or 2 * votes[best] >= len(best.rows))
        ):
            return best
        if not recipe.rows:
            return best if best and votes[best] else next(iter(free), None)
        alone = all(
            place_of(one) == place_of(recipe) for one in self._recipe.tables if one.sheet == recipe.sheet
        )
        if alone and not recipe.under:
            return best
        return _gone(recipe, name)

    def _titled_by_others(self, number: int, index: int) -> set[Run]:
        """The runs that stand under another table's title, and have its rows."""
        own, found = self._recipe.tables[number], set()
        for i, other in enumerate(self._recipe.tables):
            if other.sheet == own.sheet and other.under not in (None, own.under):
                found |= {run for run in self._votes(i, index) if run.is_under(other.under)}
        return found

    def header_over(self, recipe: TableRecipe, index: int, run: Run | None) -> Header:
        """The header nearest above the run: as high as it was if that gives all the names, and else as it now looks."""
        table, runs = self.tables[index], self.runs(index)
        above = runs[: runs.index(run) + 1] if run else []
        headed = next((one for one in reversed(above) if one.header is not None), None)
        wanted = names_in_use(recipe)
        within = (
            range(headed.top, min(headed.rows[0] + 30, len(table.rows))) if headed else range(len(table.rows))
        )
        looks = find_header(table, wanted, within) or header_at(table, 1, 1)
        if not headed or headed.header is None:
            return looks
        first, _, last = recipe.header_rows.partition("-")
        height = int(last or first) - int(first)
        ends = range(headed.header + 1, min(headed.header + 1 + height, headed.rows[0]) + 1)
        same_height = [header_at(table, end - height, end) for end in ends if end > height]

        def named(header: Header) -> int:
            return sum(header.names.count(name) == max(recipe.seen.columns.count(name), 1) for name in wanted)

        whole = (header for header in same_height if named(header) == len(wanted))
        rivals = [looks, *same_height] if looks.rows[-1] <= headed.rows[0] else same_height or [looks]
        return next(whole, None) or max(rivals, key=named)
