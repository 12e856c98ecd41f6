"""One table of a reading, while it is being checked against its sheet."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from msgspec import structs

from hetflow.ingest.codes import cell_code
from hetflow.ingest.sheet.apply.binding import name_of, reading_of
from hetflow.ingest.sheet.apply.rows import text_of
from hetflow.ingest.sheet.follow.locating import Found
from hetflow.ingest.sheet.follow.runs import title_over
from hetflow.ingest.sheet.names.label_names import is_name
from hetflow.ingest.table import Table, index_of, letter_of
from hetflow.model.reading import AnalysisReading, ColumnRole, Condition, Reason, SetAside, SheetReading
from hetflow.model.recipe import ColumnName

CONDITIONS = ("filter", "reverse_rows")
GONE = "?"
"""In place of a column's letter, it stands before the name of a column that is gone."""


@dataclass(eq=False)
class Tracked:
    reading: SheetReading
    found: Found | None = None
    """None for a table that is read for the first time."""
    known: set[str] = field(default_factory=set)
    """The letters of the columns that were there before."""
    unmatched: dict[tuple[str, str], set[str]] = field(default_factory=dict)
    """By `filter` or `reverse_rows` and a column's letter, the values that are known not to meet the condition."""
    waiting: set[str] = field(default_factory=set)
    """The letters of new columns that wait for the user's answer."""
    old_rows: set[int] = field(default_factory=set)
    """The sheet's indices of the rows that are as they were."""

    @classmethod
    def of(cls, found: Found, tables: list[Table]) -> "Tracked":
        """The Recipe's reading of the table, in the letters and the words that its sheet now has."""
        recipe = found.recipe

        def locate(column: ColumnName) -> str:
            at = found.position(column)
            return GONE + name_of(column) if at is None else letter_of(at)

        reading = reading_of(recipe, tables, found.index, found.header, found.span, locate)
        reading = _renamed(
            _with_values_respelt(reading, found, tables[found.index]), found, tables[found.index]
        )
        listed = {
            *map(locate, recipe.ignored),
            *(one.column for one in reading.roles),
            *(one.column for one in reading.filter + reading.reverse_rows),
        }
        # Of a Recipe that a person has written, every column is known.
        known = listed if recipe.seen.columns else set(map(letter_of, range(len(reading.names))))
        unmatched = {
            (key, locate(one.column)): set(one.others)
            for key in CONDITIONS
            for one in getattr(recipe, key)
            if recipe.seen.columns
        }
        return cls(reading, found, known, unmatched)

    def change(self, **changes: object) -> None:
        self.reading = structs.replace(self.reading, **changes)

    def hold_back(self, indices: Iterable[int], reason: Reason) -> None:
        self.change(set_aside=(*self.reading.set_aside, *(SetAside(index + 1, reason) for index in indices)))

    @property
    def renamed(self) -> set[str]:
        """The letters of the columns that have another name than at the last run."""
        moved, names = self.found.moved if self.found else {}, self.reading.names
        before = self.found.recipe.seen.columns if self.found else ()
        return {
            letter_of(new) for old, new in moved.items() if new < len(names) and before[old] != names[new]
        }

    @property
    def ever_renamed(self) -> set[str]:
        later = set(self.formerly.values())
        return {letter_of(at) for at, name in enumerate(self.reading.names) if name in later}

    @property
    def formerly(self) -> dict[str, str]:
        """The present name of each column that has ever been renamed."""
        if not self.found:
            return {}
        seen, names = self.found.recipe.seen, self.reading.names
        steps = {seen.columns[old]: names[new] for old, new in self.found.moved.items() if new < len(names)}
        every = {first: steps.get(later, later) for first, later in seen.formerly.items()} | steps
        return {old: new for old, new in every.items() if old and new and old not in names}


def is_gone(letter: str) -> bool:
    return letter.startswith(GONE)


def without(reading: SheetReading, dropped: Callable[[str], bool]) -> SheetReading:
    """The reading less the columns whose letters are dropped."""

    def kept(roles: Iterable[ColumnRole]) -> tuple[ColumnRole, ...]:
        return tuple(one for one in roles if not dropped(one.column))

    blocks = (
        structs.replace(
            one, numbers=kept(one.numbers), spread_types=kept(one.spread_types), spare=kept(one.spare)
        )
        for one in reading.blocks
    )
    return structs.replace(
        reading,
        labels=kept(reading.labels),
        bias=kept(reading.bias),
        blocks=tuple(blocks),
        filled=tuple(one for one in reading.filled if not (dropped(one.column) or dropped(one.within or ""))),
        filter=tuple(one for one in reading.filter if not dropped(one.column)),
        reverse_rows=tuple(one for one in reading.reverse_rows if not dropped(one.column)),
    )


def respelt(found: Found, table: Table, letter: str, value: str) -> str:
    """What the rows that had this value in the column have now, if they agree and no row still has it."""
    old = next((old for old, new in found.moved.items() if letter_of(new) == letter), None)
    if old is None or not found.aligned:
        return value
    at, code = index_of(letter), cell_code(value)
    now = {str(table.rows[row][at]) for sampled, row in found.aligned if sampled[old] == code} - {""}
    first, last = found.span or (1, len(table.rows))
    if len(now) != 1 or any(cell_code(row[at]) == code for row in table.rows[first - 1 : last]):
        return value
    new = now.pop()
    return value if any(sampled[old] == cell_code(new) for sampled, _ in found.aligned) else new


def _with_values_respelt(reading: SheetReading, found: Found, table: Table) -> SheetReading:
    """Only names of outcomes, studies and arms are followed. In any other column, a new value is a new judgement."""
    naming = {one.column for one in reading.labels if one.role in ("analysis", "study", "arm")}
    naming |= {letter_of(at) for at, name in enumerate(reading.names) if is_name("outcome", name)}

    def condition(one: Condition) -> Condition:
        if one.column not in naming:
            return one
        texts = ((value, text_of(value)) for value in one.values)
        values = (value.removesuffix(text) + respelt(found, table, one.column, text) for value, text in texts)
        return Condition(one.column, tuple(values))

    control, arms = reading.control, reading.arms
    for arm in (one.column for one in reading.labels if one.role == "arm"):
        control = tuple(respelt(found, table, arm, name) for name in control)
        treatment = arms.treatment and respelt(found, table, arm, arms.treatment)
        arms = structs.replace(arms, treatment=treatment, control=" or ".join(control))
    conditions = {key: tuple(map(condition, getattr(reading, key))) for key in CONDITIONS}
    return structs.replace(reading, control=control, arms=arms, **conditions)


def _renamed(reading: SheetReading, found: Found, table: Table) -> SheetReading:
    """Analyses that are named for their sheet or their title follow it. A name from the config stays."""
    under = title_over(table, reading.header_rows, reading.span)
    for old, new in ((found.recipe.sheet, reading.sheet), (found.recipe.under, under)):
        if old and new and old != new and not reading.item and not found.is_unchanged:
            reading = with_name_replaced(reading, old, new)
    return reading


def with_name_replaced(reading: SheetReading, old: str, new: str) -> SheetReading:
    def renamed(listed: AnalysisReading) -> AnalysisReading:
        comparison = new if listed.comparison == old else listed.comparison
        name = listed.name if listed.where == listed.name else with_part_replaced(listed.name, old, new)
        return structs.replace(listed, name=name, comparison=comparison)

    blocks = (
        structs.replace(
            one, name=new if one.name == old else one.name, analyses=tuple(map(renamed, one.analyses))
        )
        for one in reading.blocks
    )
    return structs.replace(
        reading, blocks=tuple(blocks), title=new if reading.title == old else reading.title
    )


def with_part_replaced(name: str, old: str, new: str) -> str:
    """An analysis's name is made of parts, as in "Pain: 12 weeks (binary)"."""
    return re.sub(rf"(^|: ){re.escape(old)}(?=$|: | \()", lambda found: found[1] + new, name, count=1)
