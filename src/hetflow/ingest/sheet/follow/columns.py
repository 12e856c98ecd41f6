"""Check a table's columns: take up the new ones that are beyond doubt, and tell of the others."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from msgspec import structs

from hetflow.ingest.fields import CENTRES, FIELDS, LEVELS, stem
from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.apply.rows import data_rows
from hetflow.ingest.sheet.apply.studies import Sheet, StudyReader
from hetflow.ingest.sheet.cells.pieces import cut, without_per_cent
from hetflow.ingest.sheet.follow.outcomes import NewOutcome, common_start, outcomes_in
from hetflow.ingest.sheet.follow.pinning import (
    centres_of,
    columns_of,
    guess,
    without_flags,
)
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.header import has_number
from hetflow.ingest.sheet.ignoring import columns_named
from hetflow.ingest.sheet.names.label_names import is_name
from hetflow.ingest.sheet.names.topics import topic_by_name
from hetflow.ingest.sheet.sets.stems import is_about_people
from hetflow.ingest.table import Table, index_of
from hetflow.model.notice import Change, Fix, Notice, OffPage, Role, headings, in_sheet, phrase, series
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block, ColumnRole, SheetReading
from hetflow.model.refusal import Refusal

_STAND_INS = frozenset("sd se variance ci_low ci_high median q1 q3 iqr min max".split())
"""Numbers that only fill a gap, as where a new study reports a standard error in place of an SD."""
_SPREADS = frozenset(("sd", "se", "variance"))
_CHANGING = ("year", "study_id", "analysis", "measure", "arm", *LEVELS)
"""Labels that would change which rows are pooled, or how. Subgroups and judgements change neither."""


class ColumnCheck:
    """The columns of one table that its reading gives no role."""

    def __init__(
        self, tracked: Tracked, table: Table, options: ReadOptions, beside: Sequence[Tracked]
    ) -> None:
        """`beside` are all the readings of these same rows."""
        reading = tracked.reading
        self._tracked, self._table, self._options, self._beside = tracked, table, options, beside
        self._sheet = Sheet(table, reading)
        self._rows = data_rows(self._sheet.grid, reading.set_aside)
        self._asked = {name: columns_named(reading.names, [name]) for name in options.also_read}
        self._ignored = columns_named(reading.names, options.ignore)
        tracked.known = tracked.known.union(self._ignored, *(one.known for one in beside))

    def check(self, guessed: SheetReading | None, *, by_hand: bool) -> Iterator[Notice]:
        """`guessed` is a fresh reading of the table, if one is at hand. One stated `by_hand` takes up no outcome."""
        tracked = self._tracked
        may_add = not (by_hand or tracked.reading.item or self._options.columns.keys() & FIELDS)
        if guessed is None and (self._new() or tracked.ever_renamed):
            fresh = guess(self._table, tracked.reading, without_flags(tracked.reading, self._options))
            guessed = None if isinstance(fresh, Refusal) else fresh
        if guessed:
            self._fill_gaps(guessed)
            self._add_labels(guessed, by_hand=by_hand)
        yield from self._new_meanings(guessed)
        if tracked is not self._beside[-1]:
            return
        for name, letters in self._asked.items():
            if letters - self._used():
                self._add_asked(name, letters - self._used(), guessed)
        for group in self._groups() if may_add else ():
            for block, is_sure in self._outcomes_in({column.letter for column in group}, guessed):
                if is_sure and centres_of(block).isdisjoint(self._used()):
                    self._add(block)
        yield from self._new_labels(guessed)
        for group in self._groups():
            tracked.waiting.update(column.letter for column in group)
            yield self._not_read(group, guessed)

    def _used(self) -> set[str]:
        readings = [one.reading for one in self._beside]
        conditions = (one.column for reading in readings for one in reading.filter + reading.reverse_rows)
        return {one.column for reading in readings for one in reading.roles} | set(conditions)

    def _new(self) -> list[Column]:
        old = self._tracked.known | self._used() | self._tracked.waiting
        columns = (column for column in self._sheet.grid.columns if column.letter not in old)
        return [column for column in columns if any(not is_missing(column.cells[row]) for row in self._rows)]

    def _fill_gaps(self, guessed: SheetReading) -> None:
        """Take up a stand-in for an outcome's numbers, where no row that was complete has one."""
        reading, new = self._tracked.reading, {column.letter for column in self._new()}
        blocks = []
        for block in reading.blocks:
            own, letters = columns_of(block), {one.column for one in block.numbers}
            fuller = next((one for one in guessed.blocks if columns_of(one) > own), None)
            extra = [one for one in (fuller.numbers if fuller else ()) if (one.role, one.column) not in own]
            roles = {one.role for one in block.numbers}
            fitting = all(
                stem(one.role) in _STAND_INS and one.role not in roles and one.column in new | letters
                for one in extra
            )
            if extra and fitting and not self._has_complete_rows(block, extra):
                block = structs.replace(block, numbers=block.numbers + tuple(extra))
            blocks.append(block)
        self._tracked.change(blocks=tuple(blocks))

    def _has_complete_rows(self, block: Block, extra: Sequence[ColumnRole]) -> bool:
        reader, grid = StudyReader(self._sheet, block), self._sheet.grid
        added = [cut(grid.at(one.column).cells, one.piece) for one in extra]
        needed = {one.role for one in block.numbers if stem(one.role) in (*CENTRES, "effect", "sd", "se")}
        rows = (row for row in self._rows if any(has_number(cells[row]) for cells in added))
        return any(needed <= reader.study(row).values.keys() for row in rows)

    def _add_labels(self, guessed: SheetReading, *, by_hand: bool) -> None:
        reading = self._tracked.reading
        new = ({column.letter for column in self._new()} | self._tracked.renamed) - self._used()
        # A column of judgements may have held only "to do" before.
        free = new if by_hand else {one.column for one in guessed.bias} - self._used()
        grouped = any(one.role == "subgroup" for one in reading.labels)
        subgroups = [
            one for one in guessed.labels if one.role == "subgroup" and one.column in new and not grouped
        ]
        judged = [one for one in guessed.bias if one.column in free]
        self._tracked.change(labels=(*reading.labels, *subgroups), bias=(*reading.bias, *judged))

    def _new_labels(self, guessed: SheetReading | None) -> Iterator[Notice]:
        grid, reading = self._sheet.grid, self._tracked.reading
        typed = [one for block in (guessed.blocks if guessed else ()) for one in block.spread_types]
        roles = {one.column: one.role for one in (*(guessed.labels if guessed else ()), *typed)}
        # One column that speaks for both arms.
        roles |= {one.column: "spread_type" for one in typed if roles[one.column] != one.role}
        renamed = [
            grid.at(letter)
            for letter in sorted(self._tracked.ever_renamed - self._used() - self._ignored)
            if letter in roles
        ]
        for column in dict.fromkeys([*self._new(), *renamed]):
            role = roles.get(column.letter, "analysis" if is_name("outcome", column.name) else "")
            varies = len({column.cells[row].casefold() for row in self._rows}) > 1
            if (role in _CHANGING and (varies or role != "analysis")) or role.startswith("spread_type"):
                self._tracked.waiting.add(column.letter)
                text = phrase(
                    "the column {} is new, and is not used, since it could change the results.",
                    column.heading,
                )
                held = map(
                    grid.reference, self._sheet.roles.columns.get(role, ()) if role == "analysis" else ()
                )
                using = Fix.setting(
                    phrase("read it as {}", Role(role)), f"columns.{role}", *held, grid.reference(column)
                )
                fixes = (using, self._ignoring([column.name]))
                yield Notice(
                    "new-columns", in_sheet(reading.sheet, text), fixes=fixes, subjects=_subjects([column])
                )

    def _new_meanings(self, guessed: SheetReading | None) -> Iterator[Notice]:
        """Tell of a column whose new name says that it holds something else, as "SE" in place of "SD" does."""
        reading, grid = self._tracked.reading, self._sheet.grid
        before, now = _meanings(reading), _meanings(guessed) if guessed else {}
        # The new name may leave a guess with no use for the column at all.
        for one in (one for one in reading.roles if stem(one.role) in _SPREADS and not one.piece):
            if grid.at(one.column).statistic in _SPREADS - {stem(one.role)}:
                now.setdefault(one.column, {(one.role, None)})
        for letter in sorted(before.keys() & now.keys() & self._tracked.ever_renamed, key=index_of):
            column, was, seems = grid.at(letter), before[letter], now[letter]
            if was == seems or letter in columns_named(reading.names, self._options.ignore_flags):
                continue
            old, new = ({role for role, *_ in meaning} for meaning in (was, seems))
            text = phrase(
                "{} has a new name, and is still read as {}, though that name suggests otherwise.",
                column.heading,
                series(map(Role, sorted(old))),
            )
            fixes = [
                Fix.setting(
                    "go on as before", "ignore_flags", *self._options.ignore_flags, grid.reference(column)
                )
            ]
            if changes := [
                *((role, grid.reference(column)) for role in sorted(new - old)),
                *((role, "") for role in sorted(old - new)),
            ]:
                own = (Change(("columns", role), name) for role, name in changes)
                said = phrase("read it as {}", series(map(Role, sorted(new))))
                fixes.insert(
                    0, Fix(said, tuple(one.for_table(reading.item) if reading.item else one for one in own))
                )
            else:
                text = phrase(
                    "{} To heed the name, have the file read afresh{}.",
                    text,
                    OffPage(" with `hetflow run --reread`"),
                )
            yield Notice(
                "renamed-column",
                in_sheet(reading.sheet, text),
                fixes=tuple(fixes),
                subjects=_subjects([column]),
            )

    def _groups(self) -> list[list[Column]]:
        """New columns that may hold results, with those that stand together as one."""
        groups: list[list[Column]] = []
        for column in filter(self._may_be_results, self._new()):
            if groups and index_of(groups[-1][-1].letter) + 1 == index_of(column.letter):
                groups[-1].append(column)
            else:
                groups.append([column])
        return groups

    def _may_be_results(self, column: Column) -> bool:
        cells = [column.cells[row] for row in self._rows if not is_missing(column.cells[row])]
        if 2 * sum(has_number(without_per_cent(cell)) for cell in cells) < len(cells) or is_about_people(
            column
        ):
            return False
        return bool(column.statistic or column.parts.arm) or topic_by_name(column.name) not in (
            "moderator",
            "remark",
        )

    def _outcomes_in(self, letters: set[str], guessed: SheetReading | None) -> list[NewOutcome]:
        old = [block for one in self._beside for block in one.reading.blocks]
        return outcomes_in(letters, self._sheet, old, guessed, self._options)

    def _add(self, block: Block) -> None:
        self._tracked.change(blocks=(*self._tracked.reading.blocks, block))

    def _add_asked(self, name: str, letters: set[str], guessed: SheetReading | None) -> None:
        """One column's name stands for the unused columns that follow it."""
        used, columns = self._used(), self._sheet.grid.columns
        following = columns[max(map(index_of, letters)) + 1 :] if len(letters) == 1 else []
        letters |= {
            column.letter for column in takewhile(lambda column: column.letter not in used, following)
        }
        if not (blocks := self._outcomes_in(letters, guessed)):
            text = '`also_read` names "{}", but it is not clear what those columns hold. Give them an item in `tables`.'
            raise Refusal(in_sheet(self._tracked.reading.sheet, phrase(text, name)))
        for block, _ in blocks:
            self._add(structs.replace(block, also_read=name))

    def _not_read(self, group: Sequence[Column], guessed: SheetReading | None) -> Notice:
        names = [column.name or f"column {column.letter}" for column in group]
        start, letters = common_start(names), {column.letter for column in group}
        called = (
            [start]
            if start and columns_named(self._sheet.grid.names, [start]) == letters
            else [self._sheet.grid.reference(column) for column in group]
        )
        many = len(group) > 1
        text = phrase(
            "the columns {} are new, and are not analysed."
            if many
            else "the column {} is new, and is not analysed.",
            headings(names, 6),
        )
        fixes = [self._ignoring(called)]
        if self._outcomes_in(letters, guessed):
            asking = (*self._options.also_read, called[0])
            fixes.insert(0, Fix.setting("analyse that as a further outcome", "also_read", *asking))
        else:
            text = phrase("{} To analyse that, say which is which under `tables`.", text)
        return Notice(
            "new-columns",
            in_sheet(self._sheet.reading.sheet, text),
            fixes=tuple(fixes),
            subjects=_subjects(group),
        )

    def _ignoring(self, names: Sequence[str]) -> Fix:
        return Fix.setting("leave that out for good", "ignore", *self._options.ignore, *names)


def _subjects(columns: Iterable[Column]) -> tuple[str, ...]:
    return tuple(str(column.name) or "no name" for column in columns)


def _meanings(reading: SheetReading) -> dict[str, set[tuple[str, object]]]:
    """What each column of numbers is taken to hold: its roles, each with its level, unit and measure."""
    found: dict[str, set[tuple[str, object]]] = {}
    for block in reading.blocks:
        for one in block.numbers:
            scale = (block.measure, block.log_scale) if one.role == "effect" else ()
            found.setdefault(one.column, set()).add((one.role, (one.level, one.factor, *scale)))
    return found
