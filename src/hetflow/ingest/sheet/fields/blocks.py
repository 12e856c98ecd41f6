"""Decide how the columns of one outcome write their numbers."""

import math

from hetflow.ingest.fields import stem
from hetflow.ingest.numbers import decimal_marks, is_ambiguous, plain_number
from hetflow.ingest.sheet.apply.studies import which_mark
from hetflow.ingest.sheet.cells.levels import column_level
from hetflow.ingest.sheet.cells.scales import factor_of
from hetflow.ingest.sheet.cells.spreads import spread_types
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.sorting.roles import BY_USER
from hetflow.measures import MEASURES
from hetflow.model import Notice
from hetflow.model.notice import phrase
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block, ColumnRole, NumberStyle

Fields = dict[str, list[Column]]


def block_of(grid: Grid, fields: Fields, rows: list[int], options: ReadOptions, name: str = "") -> Block:
    columns = [(role, column) for role, found in fields.items() for column in found]
    styles = styles_of(grid, columns, options.decimal)
    _check_marks(grid, styles, rows)
    numbers = tuple(
        ColumnRole(
            role,
            column.letter,
            BY_USER if role in options.columns else _evidence(column),
            role in options.columns,
            column.piece,
            styles[column],
            column_level(role, column, fields),
            factor_of(role, column, fields),
        )
        for role, column in columns
    )
    measure, log_scale = _scale(fields) if "effect" in fields else (None, None)
    return Block(
        numbers,
        name,
        spread_types(grid, fields, rows, options),
        options.columns.get("spread_type") == ("",),
        options.ci_width,
        measure,
        log_scale,
        _assumptions(fields),
        spread_codes=options.spread_codes,
    )


def _evidence(column: Column) -> str:
    if column.assumed:
        return "a second number is usually an SD"
    return "its name and the form of its cells" if column.split else "its name"


def styles_of(
    grid: Grid, columns: list[tuple[str, Column]], decimal: str | None
) -> dict[Column, NumberStyle]:
    own = {column: frozenset(decimal or decimal_marks(column.cells)) for _, column in columns}
    in_table = frozenset().union(*own.values()) or grid.marks
    return {
        column: NumberStyle(
            tuple(sorted(own[column] or in_table)),
            counts=stem(role) in ("n", "events"),
            point_is_likely=grid.table.separator != ";",
            fractions=bool(own[column]),
        )
        for role, column in columns
    }


def _check_marks(grid: Grid, styles: dict[Column, NumberStyle], rows: list[int]) -> None:
    doubtful = [(column, style) for column, style in styles.items() if len(style.marks) != 1]
    for row in rows if doubtful else ():
        for column, style in doubtful:
            if is_ambiguous(column.cells[row], style):
                raise which_mark(grid, row, column.name, column.cells[row])


def spare_roles(grid: Grid, spare: dict[str, Column], options: ReadOptions) -> tuple[ColumnRole, ...]:
    styles = styles_of(grid, list(spare.items()), options.decimal)
    fields = {role: [column] for role, column in spare.items()}
    return tuple(
        ColumnRole(role, c.letter, "its name", style=styles[c], factor=factor_of(role, c, fields))
        for role, c in spare.items()
    )


def _meant(code: str | None, fields: Fields) -> str | None:
    """Ecologists write lnRR for a ratio of means. It is that beside means, unless there are counts that it may be of."""
    other = next((one.code for one in MEASURES.values() if code and one.written_as == code), None)
    if not code or not other or not {"mean_t", "mean_c"} <= fields.keys():
        return code
    return other if MEASURES[code].shape.signs.isdisjoint(fields) or _is_log_ratio_of_means(fields) else code


def _is_log_ratio_of_means(fields: Fields) -> bool:
    columns = (map(plain_number, fields[name][0].cells) for name in ("effect", "mean_t", "mean_c"))
    rows = [(y, t / c) for y, t, c in zip(*columns, strict=True) if y is not None and t and c and t / c > 0]
    return bool(rows) and all(abs(y - math.log(ratio)) < 0.02 for y, ratio in rows)


def _scale(fields: Fields) -> tuple[str | None, bool | None]:
    effect = fields["effect"][0]
    measure = _meant(effect.parts.measure, fields) if effect.parts.log else effect.parts.measure
    return measure, True if effect.parts.log else False if measure and MEASURES[
        measure
    ].transform.noun else None


def _assumptions(fields: Fields) -> tuple[Notice, ...]:
    return tuple(
        Notice(
            "sd-assumed",
            phrase(
                "The second number in the cells of {} is taken to be an SD. "
                'If it is a standard error, add "Mean (SE)" to the name of the column.',
                column.heading,
            ),
        )
        for name, (column, *_) in fields.items()
        if column.assumed and name.replace("sd", "se") not in fields
    )
