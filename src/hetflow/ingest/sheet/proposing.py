"""Make every guess about the sheets of a file."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from msgspec import structs

from hetflow.ingest.fields import FIELDS
from hetflow.ingest.sheet.apply.layouts import each_study
from hetflow.ingest.sheet.apply.rows import filled_down, matching_rows, rows_left
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.asking import NotData
from hetflow.ingest.sheet.bias import with_bias
from hetflow.ingest.sheet.cells.cell_checks import senseless_levels, uncalculated_formulas
from hetflow.ingest.sheet.cells.spreads import with_spread_settings, with_spreads
from hetflow.ingest.sheet.fields.mapping import chosen_columns, measured_columns
from hetflow.ingest.sheet.fields.times import with_numbered_times
from hetflow.ingest.sheet.finding.filling import find_filled
from hetflow.ingest.sheet.finding.grids import read_grid
from hetflow.ingest.sheet.finding.joining import with_joining
from hetflow.ingest.sheet.finding.listed import read_listed
from hetflow.ingest.sheet.finding.omissions import with_omissions
from hetflow.ingest.sheet.finding.rows import conditions_of, controls_against_themselves, rows_to_set_aside
from hetflow.ingest.sheet.finding.several import alternatives_of, doubt
from hetflow.ingest.sheet.finding.stacked import read_parts
from hetflow.ingest.sheet.finding.usual import is_usual_sheet
from hetflow.ingest.sheet.grid import Grid
from hetflow.ingest.sheet.layouts.arm_rows import arm_column, arm_per_row
from hetflow.ingest.sheet.layouts.layout import Survey
from hetflow.ingest.sheet.layouts.study_rows import study_per_row
from hetflow.ingest.sheet.names.own_shapes import with_own_names
from hetflow.ingest.sheet.names.shapes import with_measure_names
from hetflow.ingest.sheet.names.spellings import respelled
from hetflow.ingest.sheet.sets.offering import with_guesses
from hetflow.ingest.sheet.sorting.grouping import with_grouping
from hetflow.ingest.sheet.sorting.roles import find_roles, with_evidence
from hetflow.ingest.table import Table
from hetflow.model import Refusal
from hetflow.model.notice import OffPage, in_sheet, phrase, quoted
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Reading, SheetReading, Unread
from hetflow.model.refusal import Question
from hetflow.shell import flags


def propose(tables: list[Table], options: ReadOptions) -> Reading | Question:
    """A reading of every sheet that holds studies. Raises a Refusal where no choice would give one."""
    try:
        read = partial(_reading, tables)
        reading = read_listed(read, options) if options.tables else read(options)
        check_reversed(Sheet(tables[one.table], one) for one in reading.sheets if one.reverse_rows)
        reading = with_omissions(tables, reading)
        return structs.replace(reading, alternatives=alternatives_of(reading), leave_out=options.leave_out)
    except Refusal as refusal:
        if refusal.question is None:
            raise
        return refusal.question


def check_reversed(sheets: Iterable[Sheet]) -> None:
    """One table may have no row to reverse. If none has, the setting is misspelt."""
    alike: dict[object, list[Sheet]] = {}
    for sheet in (sheet for sheet in sheets if sheet.reading.reverse_rows):
        alike.setdefault(tuple(c.values for c in sheet.reading.reverse_rows), []).append(sheet)
    for first, *_ in (own for own in alike.values() if not any(one.reversed_rows for one in own)):
        try:
            matching_rows(first.grid, first.reading.reverse_rows, "reverse_rows")
        except Refusal as refusal:
            raise Refusal(in_sheet(first.reading.sheet, refusal.wording)) from None


def _reading(tables: list[Table], options: ReadOptions) -> Reading:
    """A sheet that cannot be read does not stop the rest, unless the user named it."""
    wanted = _wanted(tables, options.sheet)
    sheets, unread = [], []
    refusals: dict[int, Refusal] = {}
    for index in wanted:
        table = tables[index]
        plain = not table.name or table.name.lower().rstrip("0123456789 ") in ("sheet", "data", "dataset")
        if table.hidden and not options.sheet:
            unread.append(
                Unread(index, table.name, "hidden", "it is hidden. To read it, name it with `sheet`.")
            )
            continue
        try:
            title = None if plain and len(wanted) < 3 else table.name
            sheets += read_parts(table, title, options, partial(propose_table, table, index))
        except NotData as refusal:
            refusals[index] = refusal
            unread.append(Unread(index, table.name, "hidden" if table.hidden else "no data", refusal.wording))
        except Refusal as refusal:
            refusals[index] = refusal
            unread.append(Unread(index, table.name, "unclear", refusal.wording, refusal.question))
    if options.sheet or not (sheets or any(one.question for one in unread)):
        unread = [with_guesses(one, refusals.get(one.table)) for one in unread]
    elif sheets and options.columns:
        unread = [_if_other_columns(tables[one.table], one) for one in unread]
    usual = [sheet for sheet in sheets if is_usual_sheet(sheet)]
    aside = [sheet for sheet in sheets if sheet not in usual] if usual and not options.sheet else []
    sheets = [sheet for sheet in sheets if sheet not in aside]
    if unsettled := doubt(tables, sheets, unread, options):
        raise unsettled
    notes = tuple(note for index in wanted for note in tables[index].notes)
    notes += tuple(
        f'Sheet "{sheet.sheet}" may only describe the studies, and was not read. To read it, name it with `sheet`.'
        for sheet in aside
    )
    reading = Reading(
        tuple(sheets),
        tuple(unread),
        notes,
        options.title,
        options.encoding,
        options.decimal,
        options.ignore_flags,
    )
    return with_joining(tables, reading, options)


def _if_other_columns(table: Table, unread: Unread) -> Unread:
    """A sheet that lacks the columns named for another may yet be a table of studies."""
    with suppress(Refusal):
        if unread.kind == "no data" and read_parts(
            table, None, ReadOptions(), partial(propose_table, table, unread.table)
        ):
            return structs.replace(unread, kind="other columns")
    return unread


def _wanted(tables: list[Table], names: tuple[str, ...]) -> list[int]:
    filled = [index for index, table in enumerate(tables) if table.fault or any(map(any, table.rows))]
    if not filled:
        raise Refusal("the file is empty. Save the table of studies in it, with a header row.")
    if not names or tables[filled[0]].name is None:
        return filled
    by_name = {str(tables[index].name).casefold(): index for index in filled}
    for name in names:
        if name.casefold() not in by_name:
            listed = [str(tables[index].name) for index in filled]
            raise Refusal(
                phrase(
                    'there is no sheet "{}" with anything in it, only {}. Name one in its place{}.',
                    name,
                    quoted(listed),
                    OffPage(f", as with {flags([f'sheet={listed[0]}'])}"),
                )
            )
    return [by_name[name] for name in dict.fromkeys(map(str.casefold, names))]


def _named(grid: Grid, options: ReadOptions) -> Grid:
    usual = with_measure_names(grid) if options.columns.keys().isdisjoint(FIELDS) else grid
    roles = find_roles(usual, options)
    measured = measured_columns(usual, roles.all)
    arm = arm_column(usual, roles, measured, list(range(len(grid.rows))), options)
    own = with_own_names(grid, measured, options, arm_rows=arm is not None)
    return own or (usual if arm else with_numbered_times(usual, options))


def propose_table(table: Table, index: int, title: str | None, options: ReadOptions) -> SheetReading:
    """A reading of the one table that the options point to, or else of the sheet's likeliest."""
    if table.fault:
        raise Refusal(table.fault)
    options = with_spread_settings(options)
    grid = _named(with_spreads(respelled(read_grid(table, options)), options), options)
    roles = find_roles(grid, options)
    measured = measured_columns(grid, roles.all)
    by_hand = [column for (column,) in chosen_columns(grid, options).values()]
    set_aside, doubts = rows_to_set_aside(grid, roles, measured + by_hand)
    if filled := find_filled(grid, roles, measured + by_hand, set_aside):
        grid = filled_down(grid, filled, set_aside)
        roles = find_roles(grid, options)
    conditions = conditions_of(grid, options.filter, "filter")
    reverse_rows = conditions_of(grid, options.reverse_rows, "reverse_rows")
    rows = rows_left(grid, set_aside, conditions)
    wanted = matching_rows(grid, conditions, "filter")
    survey = Survey(grid, roles, measured, rows, options)
    proposal = arm_per_row(survey) or study_per_row(survey)
    reading = SheetReading(
        table=index,
        sheet=table.name,
        header_rows=grid.header_rows,
        span=grid.span,
        units=grid.units,
        names=tuple(column.name for column in grid.columns),
        layout=proposal.layout,
        labels=with_evidence(roles, options) + proposal.labels,
        blocks=proposal.blocks,
        title=title,
        set_aside=set_aside + controls_against_themselves(grid, proposal.blocks, rows),
        filled=filled,
        filter=conditions,
        reverse_rows=reverse_rows,
        control=proposal.control,
        arms=proposal.arms,
        time_point=proposal.time_point,
        notes=proposal.notes,
        warnings=tuple(doubts[row] for row in doubts if row in wanted),
    )
    sheet = Sheet(table, reading)
    if not any(next(each_study(sheet, block), None) for block in reading.blocks):
        raise Refusal("there is no study under the header. Add one row for each study.")
    faults = (*uncalculated_formulas(sheet), *senseless_levels(sheet))
    reading = with_bias(with_grouping(sheet, options), grid, sheet.rows, options)
    return structs.replace(reading, warnings=reading.warnings + faults)
