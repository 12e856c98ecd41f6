"""Every set of columns that one sheet's names suggest and its numbers allow."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property

from msgspec import structs

from hetflow.ingest.fields import PER_ARM, READY
from hetflow.ingest.sheet.apply.labels import Roles
from hetflow.ingest.sheet.cells.shares import SHARES
from hetflow.ingest.sheet.fields.mapping import Mapping, chosen_columns, map_columns, measured_columns
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.own_names import says_per_cent
from hetflow.ingest.sheet.names.words import Parts, parts
from hetflow.ingest.sheet.sets.candidates import Candidate
from hetflow.ingest.sheet.sets.gathering import groups_of
from hetflow.ingest.sheet.sets.groups import SIZES, Group
from hetflow.ingest.sheet.sets.guesses import guesses
from hetflow.ingest.sheet.sets.pairs import Pair, pairs_of
from hetflow.ingest.sheet.sets.sample import Sample, mark_of
from hetflow.model import Refusal
from hetflow.model.notice import phrase
from hetflow.model.options import ReadOptions


class Sets:
    def __init__(
        self,
        grid: Grid,
        roles: Roles,
        named: list[Column],
        rows: list[int],
        options: ReadOptions,
        find_arms: Callable[[], Column | None],
    ) -> None:
        """`named` are the columns that the kind of data which the names suggest would use."""
        self.grid, self.roles, self.named, self.rows, self.options = grid, roles, named, rows, options
        self._find_arms = find_arms
        cells = (cell for column in grid.columns for cell in column.cells[:30] if len(cell) < 25)
        mark = options.decimal or mark_of(cells, "," if grid.table.separator == ";" else ".")
        # Where no name is known, every row looks like a note.
        self.sample = Sample(rows or range(len(grid.rows)), mark)
        self.chosen = {name: column for name, (column,) in chosen_columns(grid, options).items()}
        labels = {column.letter for column in roles.all}
        columns = [_with_own_parts(c) for c in grid.columns if c.letter not in labels]
        changed = set(columns).difference(grid.columns)
        self.measured = measured_columns(replace(grid, columns=columns), ()) if changed else named
        letters = {column.letter for column in self.measured}
        self.unnamed = [c for c in columns if not c.statistic and c.letter not in letters]
        self.percentages = [
            c.meaning(statistics=())
            for c in columns
            if c.statistic == "events" and c.parts.arm and c.letter not in letters and says_per_cent(c.name)
        ]
        self.groups = groups_of(
            [c for c in self.measured if c.statistic not in SHARES], self.unnamed, self.sample
        )
        self.sided, self.unsided = pairs_of(self.groups, options.control)

    @cached_property
    def effects(self) -> list[Group]:
        """The ready-made effects that have their errors, the best filled first."""
        found = (g for g in self.groups if g.kind == "effect" and g.is_complete and not g.implied)
        typed = [group for group in found if self.fill(group) and group.centre.parts.time != "pre"]
        return sorted(typed, key=lambda group: -self.fill(group))

    @cached_property
    def sizes(self) -> list[Column]:
        return [column for column in self.measured if column.statistic in SIZES]

    @cached_property
    def ready(self) -> list[Column]:
        """The effects, errors and tests that belong to no arm."""
        armed = {column for group in self.groups if group.kind != "effect" for column in group.columns}
        return [c for c in self.measured if c.statistic in READY and not c.parts.arm and c not in armed]

    @cached_property
    def all_rows(self) -> Sample:
        """For the few columns in which a single row matters. It too is a sample beyond 5,000 rows."""
        return Sample(self.rows, self.sample.mark, 5000)

    @cached_property
    def guesses(self) -> list[Candidate]:
        """Where a row seems to be an arm, the numbers of one arm come first."""
        found = guesses(self.grid, self.measured, self.unnamed + self.percentages, self.sample)
        arm = self._find_arms()
        of_arms = [
            replace(
                one,
                fields=one.fields | {"arm": arm},
                label=phrase("{}, by the arms in {}", one.label, arm.heading),
            )
            for one in found
            if arm and PER_ARM.issuperset(one.fields)
        ]
        return [*of_arms[:3], *found[:2], *of_arms[3:], *found[2:]]

    def fill(self, *groups: Group) -> int:
        """In how many of the sampled rows these groups have a centre, and a spread if they need one."""
        spreads = (sorted(g.spreads, key=lambda c: -self.sample[c].known.size)[:1] for g in groups)
        return self.sample.fill([*(group.centre for group in groups), *(c for some in spreads for c in some)])

    def is_sized(self, pair: Pair) -> bool:
        by_hand = (f"n_{side}" in self.chosen for side in "tc")
        return pair.has_own_sizes or all(by_hand)

    def mapped(self, columns: Iterable[Column], *, arms_known: bool = False) -> Mapping:
        options = structs.replace(self.options, control=()) if arms_known else self.options
        return map_columns(self.grid, list(columns), options)

    def tried(self, columns: Iterable[Column]) -> Mapping | Refusal:
        try:
            return self.mapped(columns)
        except Refusal as refusal:
            return refusal


def _with_own_parts(column: Column) -> Column:
    """A column that the suggested kind of data has no use for may belong to a better set."""
    own = parts(column.name)
    return replace(column, parts=own) if column.parts == Parts() != own else column
