"""Turn a Recipe's names into the letters and row numbers of the sheets at hand."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from msgspec import structs

from hetflow.ingest.fields import BIAS, OVERALL_BIAS, stem
from hetflow.ingest.sheet.apply.review import build
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.grid import row_span
from hetflow.ingest.sheet.header import Header, header_at
from hetflow.ingest.table import Table, index_of, letter_of
from hetflow.model.notice import Heading, phrase
from hetflow.model.reading import (
    Block,
    ColumnRole,
    Condition,
    Filled,
    NumberStyle,
    Piece,
    Reading,
    SetAside,
    SheetReading,
)
from hetflow.model.recipe import ColumnName, ColumnRecipe, Columns, OutcomeRecipe, Recipe, TableRecipe
from hetflow.model.refusal import Refusal
from hetflow.model.review import Labels, Review

Locate = Callable[[ColumnName], str]
"""Gives a column's letter."""


def apply(tables: list[Table], recipe: Recipe, review_id: str, title: str) -> Review:
    """Read the tables just as the Recipe says. What is not where it says is refused, and not looked for."""
    sheets = [_bound(tables, table) for table in recipe.tables]
    reading = Reading(
        tuple(sheet.reading for sheet in sheets),
        joined=recipe.join_tables,
        leave_out=recipe.leave_out,
        same_study=recipe.same_study,
    )
    former = {old: new for table in recipe.tables for old, new in table.seen.formerly.items()}
    return replace(build(sheets, reading, review_id, title), former_columns=former)


def _bound(tables: list[Table], recipe: TableRecipe) -> Sheet:
    index = next((i for i, table in enumerate(tables) if table.name == recipe.sheet), None)
    if index is None:
        raise Refusal(f'the reading names the sheet "{recipe.sheet}", which is not there.')
    header, span = stated_place(tables[index], recipe)

    def locate(column: ColumnName) -> str:
        if (at := position_of(column, header.names)) is None:
            raise Refusal(
                phrase("the reading names the column {}, which is not there.", Heading(name_of(column)))
            )
        return letter_of(at)

    return Sheet(tables[index], reading_of(recipe, tables, index, header, span, locate))


def stated_place(table: Table, recipe: TableRecipe) -> tuple[Header, tuple[int, int] | None]:
    header = header_at(table, *row_span(recipe.header_rows, "header_rows", table))
    return header, row_span(recipe.rows, "rows", table) if recipe.rows else None


def name_of(column: ColumnName) -> str:
    return column if isinstance(column, str) else column.column or f"column {column.letter}"


def position_of(column: ColumnName, names: Sequence[str]) -> int | None:
    """Of the one column with that name, or of the one at its letter if it has that name."""
    name, letter = (column, None) if isinstance(column, str) else (column.column, column.letter)
    if letter and (at := index_of(letter)) < len(names) and name in ("", names[at]):
        return at
    return names.index(name) if name and names.count(name) == 1 else None


def reading_of(
    recipe: TableRecipe,
    tables: list[Table],
    index: int,
    header: Header,
    span: tuple[int, int] | None,
    locate: Locate,
) -> SheetReading:
    """The table's reading, once it is known where the table and each of its columns are."""
    style = NumberStyle(tuple(recipe.decimal), point_is_likely=tables[index].separator != ";")
    labels = _roles(recipe.labels, locate)
    return SheetReading(
        table=index,
        sheet=tables[index].name,
        header_rows=header.rows,
        names=header.names,
        units=header.units,
        span=span,
        title=recipe.title,
        item=recipe.item,
        layout=recipe.layout,
        labels=tuple(one for one in labels if one.role not in (BIAS, OVERALL_BIAS)),
        bias=tuple(one for one in labels if one.role in (BIAS, OVERALL_BIAS)),
        blocks=tuple(_block(outcome, locate, style) for outcome in recipe.outcomes),
        set_aside=tuple(SetAside(one.row, one.reason) for one in recipe.skip),
        filled=tuple(
            Filled(locate(one.column), locate(one.within) if one.within else None) for one in recipe.fill_down
        ),
        filter=tuple(Condition(locate(one.column), one.values) for one in recipe.filter),
        reverse_rows=tuple(Condition(locate(one.column), one.values) for one in recipe.reverse_rows),
        control=recipe.control,
        arms=recipe.arms or Labels(),
        time_point=recipe.time_point,
    )


def _block(outcome: OutcomeRecipe, locate: Locate, style: NumberStyle) -> Block:
    roles = _roles(outcome.numbers, locate, style)
    return Block(
        numbers=tuple(one for one in roles if not one.role.startswith("spread_type")),
        spread_types=tuple(one for one in roles if one.role.startswith("spread_type")),
        spare=_roles(outcome.spare, locate, style),
        name=outcome.name,
        measure=outcome.measure,
        log_scale=outcome.log_scale,
        ci_width=outcome.ci_width,
        spread_codes=outcome.spread_codes,
        analyses=outcome.analyses,
        also_read=outcome.also_read,
    )


def each_column(columns: Columns) -> Iterator[tuple[str, ColumnName]]:
    for role, named in columns.items():
        for column in named if isinstance(named, tuple) else (named,):
            yield role, column


def _roles(columns: Columns, locate: Locate, style: NumberStyle | None = None) -> tuple[ColumnRole, ...]:
    """Without a style, they are labels."""
    roles = []
    for role, column in each_column(columns):
        own = ColumnRecipe(column) if isinstance(column, str) else column
        found = ColumnRole(
            role, locate(column), "the reading that is kept", level=own.level, factor=own.factor
        )
        if own.part:
            found = structs.replace(
                found, piece=Piece(own.part, own.tag, own.untagged, own.limit, own.per_cent)
            )
        if style:
            marks = style.marks if own.decimal is None else tuple(own.decimal)
            counts = stem(role) in ("n", "events")
            found = structs.replace(
                found, style=NumberStyle(marks, counts, style.point_is_likely, own.fractions)
            )
        roles.append(found)
    return tuple(roles)
