"""What is wrong with a Recipe that a person has written or edited."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator

from hetflow.ingest.fields import BIAS, FIELDS, OVERALL_BIAS, PER_ARM, ROLES, SPREAD_KEYS
from hetflow.ingest.sheet.apply.analyses import SHAPE_NAMED
from hetflow.ingest.sheet.apply.binding import each_column
from hetflow.measures import MEASURES
from hetflow.model.recipe import ColumnName, ColumnRecipe, OutcomeRecipe, Recipe, edit_code

_LABELS = (*ROLES, BIAS, OVERALL_BIAS)
_NUMBERS = (*FIELDS, *PER_ARM, *(key for key in SPREAD_KEYS if key.startswith("spread_type")))


def faults_in(recipe: Recipe) -> Iterator[str]:
    for table in recipe.tables:
        if not re.fullmatch(r"[1-9]\d{0,6}(-[1-9]\d{0,6})?", table.header_rows):
            yield f'`header_rows` is "{table.header_rows}", where a row or rows such as 3-4 are needed'
        if table.rows is not None and not re.fullmatch(r"[1-9]\d{0,6}-\d{0,7}", table.rows):
            yield f'`rows` is "{table.rows}", where rows such as 5-12 or 5- are needed'
        if not table.outcomes:
            yield "a table has no `outcomes`"
        if table.layout == "arm_per_row" and not ("arm" in table.labels and table.control):
            yield "the layout arm_per_row needs the label `arm`, and `control`"
        if not set(table.decimal) <= set(".,"):
            yield f'`decimal` is "{table.decimal}", where a point or a comma is needed'
        yield from _unknown(table.labels, _LABELS, "label")
        yield from _of_columns([column for _, column in each_column(table.labels)])
        yield from _of_columns(
            [
                *table.ignored,
                *(one.column for one in table.filter + table.reverse_rows),
                *(one.column for one in table.fill_down),
            ]
        )
        for outcome in table.outcomes:
            yield from _of_outcome(outcome)
            if recipe.seen.unedited != edit_code(recipe):
                yield from _one_column_for_both_arms(outcome)


def _of_outcome(outcome: OutcomeRecipe) -> Iterator[str]:
    if not outcome.numbers:
        yield "an outcome has no `numbers`"
    yield from _unknown([*outcome.numbers, *outcome.spare], _NUMBERS, "role of a column")
    yield from _of_columns([column for _, column in each_column(outcome.numbers | outcome.spare)])
    for role in (role for role in outcome.numbers if role.startswith("spread_type")):
        if outcome.numbers.keys().isdisjoint((role.replace("spread_type", "sd"), "se")):
            yield f"`{role}` has no column of spreads to speak of"
    for listed in outcome.analyses:
        yield from _unknown(filter(None, [listed.data]), SHAPE_NAMED, "kind of data")
        measures = (outcome.measure, listed.measure, listed.analysed_as, listed.log_scale_under)
        yield from _unknown(filter(None, measures), MEASURES, "measure")


def _one_column_for_both_arms(outcome: OutcomeRecipe) -> Iterator[str]:
    for role in ("mean", "median", "events"):
        if (column := outcome.numbers.get(f"{role}_t")) and column == outcome.numbers.get(f"{role}_c"):
            yield f"`{role}_t` and `{role}_c` have the same column"


def _of_columns(columns: Iterable[ColumnName]) -> Iterator[str]:
    for column in (column for column in columns if isinstance(column, ColumnRecipe)):
        if column.letter is not None and not re.fullmatch("[A-Z]{1,3}", column.letter):
            yield f'"{column.letter}" is no letter of a column'
        if not set(column.decimal or "") <= set(".,"):
            yield f'`decimal` is "{column.decimal}", where a point or a comma is needed'


def _unknown(names: Iterable[str], known: Collection[str], what: str) -> Iterator[str]:
    for name in (name for name in names if name not in known):
        close = difflib.get_close_matches(name, known, 1)
        yield f'"{name}" is no {what}' + (f' (did you mean "{close[0]}"?)' if close else "")
