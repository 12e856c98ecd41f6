"""Write a reading down as a Recipe."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Literal, cast

from msgspec import structs

from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.apply.rows import verdicts_on
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.follow.names import left_out_seen
from hetflow.ingest.sheet.follow.pinning import counterpart
from hetflow.ingest.sheet.follow.recognising import Cells, table_seen
from hetflow.ingest.sheet.follow.rows import first_text
from hetflow.ingest.sheet.follow.runs import runs_in, title_over
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.follow.unread import rests_of
from hetflow.ingest.sheet.grid import span_text
from hetflow.ingest.table import Table, index_of
from hetflow.model.reading import Block, ColumnRole, Condition, Reading
from hetflow.model.recipe import (
    ColumnName,
    ColumnRecipe,
    Columns,
    ConditionRecipe,
    FillRecipe,
    OutcomeRecipe,
    Recipe,
    Seen,
    Skip,
    TableRecipe,
)
from hetflow.model.review import Labels, Review


def recipe_of(
    tables: list[Table], reading: Reading, review: Review, seen: Seen, tracked: Sequence[Tracked] = ()
) -> Recipe:
    """Without `tracked`, this is a first reading, and all that the file holds is taken as known."""
    cells = [Cells(table) for table in tables]
    states = tracked or [Tracked(one) for one in reading.sheets]
    recipes = []
    for sheet, state in zip(reading.sheets, states, strict=True):
        beside = [
            one for one in states if counterpart(structs.replace(sheet, item=one.reading.item), [one.reading])
        ]
        recipes.append(_table(Sheet(tables[sheet.table], sheet), state, beside, cells[sheet.table]))
    if not tracked:
        rests = rests_of(tables, lambda index: runs_in(tables[index]), reading.sheets)
        seen = structs.replace(seen, unread=tuple(rest.seen for rest in rests), same_study=reading.same_study)
    return Recipe(
        format=1,
        encoding=reading.encoding,
        tables=tuple(recipes),
        join_tables=reading.joined,
        same_study=reading.same_study,
        leave_out=reading.leave_out,
        seen=structs.replace(seen, title=review.title, left_out=left_out_seen(reading.leave_out, review)),
    )


def _table(sheet: Sheet, state: Tracked, beside: Sequence[Tracked], cells: Cells) -> TableRecipe:
    reading, grid, table = sheet.reading, sheet.grid, sheet.grid.table
    marks = Counter("".join(one.style.marks) for block in reading.blocks for one in block.numbers)
    decimal = max(marks, key=lambda mark: marks[mark], default="")
    named = partial(_named, reading.names)
    others = {one.column for one in reading.filter + reading.reverse_rows}
    others = others.union(*({role.column for role in one.reading.roles} | one.waiting for one in beside))
    ignored = (c for c in grid.columns if c.letter not in others and not all(map(is_missing, set(c.cells))))
    return TableRecipe(
        sheet=reading.sheet,
        under=title_over(table, reading.header_rows, reading.span),
        header_rows=span_text(reading.header_rows[0], reading.header_rows[-1]),
        rows=reading.span
        and f"{reading.span[0]}-{reading.span[1] if reading.span[1] < len(table.rows) else ''}",
        title=reading.title,
        item=reading.item,
        layout=reading.layout,
        decimal=decimal,
        labels=_columns(reading.labels + reading.bias, reading.names),
        control=reading.control,
        arms=None if reading.arms == Labels() else reading.arms,
        time_point=reading.time_point,
        outcomes=tuple(_outcome(block, reading.names, decimal) for block in reading.blocks),
        fill_down=tuple(
            FillRecipe(named(one.column), one.within and named(one.within)) for one in reading.filled
        ),
        filter=tuple(_condition("filter", one, sheet, state) for one in reading.filter),
        reverse_rows=tuple(_condition("reverse_rows", one, sheet, state) for one in reading.reverse_rows),
        skip=tuple(
            Skip(one.row, first_text(table.rows[one.row - 1]), one.reason) for one in reading.set_aside
        ),
        ignored=tuple(named(column.letter) for column in ignored),
        seen=table_seen(sheet, cells, state.formerly),
    )


def _condition(key: str, condition: Condition, sheet: Sheet, state: Tracked) -> ConditionRecipe:
    failing = (str(cell) for cell, passes in verdicts_on(sheet.grid, condition).items() if not passes)
    others = tuple(sorted(state.unmatched.get((key, condition.column), failing)))
    return ConditionRecipe(_named(sheet.reading.names, condition.column), condition.values, others)


def _outcome(block: Block, names: Sequence[str], decimal: str) -> OutcomeRecipe:
    return OutcomeRecipe(
        name=block.name,
        numbers=_columns(block.numbers, names, decimal) | _columns(block.spread_types, names),
        spare=_columns(block.spare, names, decimal),
        measure=block.measure,
        log_scale=block.log_scale,
        ci_width=cast(Literal["half", "full"] | None, block.ci_width),
        spread_codes=block.spread_codes,
        also_read=block.also_read,
        analyses=block.analyses,
    )


def _named(names: Sequence[str], letter: str) -> ColumnName:
    name = names[index_of(letter)]
    return name if name and names.count(name) == 1 else ColumnRecipe(name, letter)


def _columns(roles: Iterable[ColumnRole], names: Sequence[str], decimal: str | None = None) -> Columns:
    """Without the table's decimal mark, they are labels."""
    found: dict[str, list[ColumnName]] = {}
    for one in roles:
        name = _named(names, one.column)
        details = _details(one, decimal)
        column = ColumnRecipe(name) if isinstance(name, str) else name
        found.setdefault(one.role, []).append(structs.replace(column, **details) if details else name)
    return {role: own[0] if len(own) == 1 else tuple(own) for role, own in found.items()}


def _details(role: ColumnRole, decimal: str | None) -> dict[str, object]:
    """What is not as in a plain column of its table."""
    details = (structs.asdict(role.piece) if role.piece else {}) | {
        "level": role.level,
        "factor": role.factor,
    }
    if decimal is not None:
        marks = "".join(role.style.marks)
        details |= {
            "decimal": None if marks == decimal else marks,
            "fractions": role.style.counts and role.style.fractions,
        }
    return {key: value for key, value in details.items() if value != getattr(ColumnRecipe(), key)}
