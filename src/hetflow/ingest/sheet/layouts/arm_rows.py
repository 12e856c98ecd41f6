"""Sheets with one row an arm, as Covidence exports them, with one outcome or several across."""

import re
from collections.abc import Iterator

from msgspec import structs

from hetflow.ingest.fields import CENTRES, PER_ARM
from hetflow.ingest.sheet.apply.labels import Roles, study_keys
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.cells.levels import by_level
from hetflow.ingest.sheet.fields.blocks import block_of, spare_roles
from hetflow.ingest.sheet.fields.mapping import chosen_columns
from hetflow.ingest.sheet.fields.spare import spare_columns
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.layouts.arm_names import (
    comparison_columns,
    control_names,
    says_control,
    varying_arm_column,
)
from hetflow.ingest.sheet.layouts.layout import Proposal, Survey
from hetflow.ingest.sheet.names.shapes import check_complete
from hetflow.ingest.sheet.names.words import STATISTICS
from hetflow.model import Labels
from hetflow.model.notice import Role, headings, phrase
from hetflow.model.options import ReadOptions
from hetflow.model.reading import ColumnRole

_OUTCOMES = (CENTRES & PER_ARM) - {"time"}


def arm_per_row(survey: Survey) -> Proposal | None:
    """None if the sheet is not laid out this way."""
    grid, rows, options = survey.grid, survey.rows, survey.options
    arm = arm_column(grid, survey.roles, survey.measured, rows, options)
    by_hand = arm and not _OUTCOMES.isdisjoint(options.columns) and _has_control(arm, options)
    if arm is None or not ("arm" in survey.roles.columns or by_hand or _has_outcomes(survey.measured)):
        return None
    outcomes = _outcomes_across(grid, survey.measured, options)
    keys = study_keys(survey.roles, rows)
    control = control_names(arm, keys, options)
    used = {column.letter for column in (arm, *survey.roles.all, *survey.measured)}
    free = [] if "comparison" in options.columns else [c for c in grid.columns if c.letter not in used]
    pairing = tuple(
        ColumnRole("comparison", column.letter, "it matches each arm's row with one of the control")
        for column in comparison_columns(free, arm, control, keys)
    )
    found = ColumnRole("arm", arm.letter, "its name, and studies have several of its values")
    blocks = [block_of(grid, fields, rows, options, name) for name, fields in outcomes.items()]
    if len(blocks) == 1:
        spare = spare_roles(grid, spare_columns(grid, *outcomes.values()), options)
        blocks = [structs.replace(blocks[0], spare=spare)]
    return Proposal(
        "arm_per_row",
        tuple(blocks),
        labels=pairing if "arm" in survey.roles.columns else (found, *pairing),
        control=control,
        time_point=options.time_point,
        arms=Labels(_treatment({arm.cells[row] for row in keys}, control), " or ".join(control)),
    )


def _treatment(names: set[str], control: tuple[str, ...]) -> str | None:
    """Its name, where every study has the same one and it is more than a code."""
    others = {name.casefold(): name for name in sorted(names) if name}
    for name in control:
        others.pop(name.casefold(), None)
    return next((name for name in others.values() if len(others) == 1 and any(map(str.isalpha, name))), None)


def _has_outcomes(measured: list[Column]) -> bool:
    """A total may stand beside events that are called n, but not beside a correlation or the like."""
    unarmed = {column.statistic for column in measured if not column.parts.arm}
    return bool(unarmed & _OUTCOMES or ("total" in unarmed and unarmed.isdisjoint(CENTRES)))


def arm_column(
    grid: Grid, roles: Roles, measured: list[Column], rows: list[int], options: ReadOptions
) -> Column | None:
    """The column that names each row's arm, if the sheet may be laid out that way."""
    if "arm" in roles.columns:
        return roles.columns["arm"][0]
    by_hand = any(name.endswith(("_t", "_c")) or name == "effect" for name in options.columns)
    two_arms = {c.parts.arm for c in measured if c.statistic in _OUTCOMES} - {None}
    if by_hand or len(two_arms) > 1 or "arm" in options.columns:
        return None
    arm = varying_arm_column(grid, roles, rows, options)
    # Groups of which none is a control are proportions or rates, once the user has named their events.
    apart = arm and "events" in options.columns and not _has_control(arm, options)
    return None if apart else arm


def _has_control(arm: Column, options: ReadOptions) -> bool:
    return bool(options.control) or any(map(says_control, set(arm.cells)))


def _outcomes_across(
    grid: Grid, measured: list[Column], options: ReadOptions
) -> dict[str, dict[str, list[Column]]]:
    """The fields of each outcome, by its name: what is left of a column's name without the statistic."""
    chosen = chosen_columns(grid, options)
    outcomes: dict[str, dict[str, list[Column]]] = {}
    for column, name, statistic in _at_the_time(measured, options.time_point):
        unwanted = options.columns.get("n" if statistic in ("total", "N") else str(statistic)) == ("",)
        if statistic in (*PER_ARM, "total", "N") and not unwanted:
            outcomes.setdefault(name, {}).setdefault(statistic, []).append(column)
    for fields in outcomes.values():
        totals = fields.pop("N", []) + fields.pop("total", [])
        if totals and "n" in fields and not fields.keys() & _OUTCOMES:
            fields["events"] = fields.pop("n")
        if totals:
            fields["n"] = fields.get("n", []) + totals
    shared = {"n": outcomes[""]["n"]} if "n" in outcomes.get("", {}) else {}
    found = {name: shared | f | chosen for name, f in outcomes.items() if f.keys() & _OUTCOMES}
    if chosen.keys() & _OUTCOMES or not found:
        found = {"": outcomes.get("", {}) | chosen}
    for fields in found.values():
        for name, columns in fields.items():
            if len(columns) > len(by_level(name, columns)):
                question = phrase(
                    "{} could be any of {}.", Role(name), headings(column.name for column in columns)
                )
                raise ask(question, ({f"columns.{name}": grid.reference(column)} for column in columns))
    check_complete(grid, {name for fields in found.values() for name in fields}, arm_rows=True)
    return found


def _at_the_time(measured: list[Column], time: str | None) -> Iterator[tuple[Column, str, str | None]]:
    """Each column's outcome and statistic. Without a time that the sheet has, each time is an outcome."""
    times = {column.parts.time for column in measured if column.statistic in _OUTCOMES}
    derived = time == "change" and time not in times and {"pre", "post"} <= times
    for column in measured:
        own = column.parts
        if not own.time or not (derived or (time and time in times)):
            yield column, *_outcome_and_statistic(column)
        elif derived and own.time in ("pre", "post") and column.statistic in ("mean", "sd", "se"):
            yield column, " ".join(own.rest), f"{column.statistic}_{own.time}"
        elif own.time == ("post" if derived else time):
            yield column, " ".join(own.rest), column.statistic


def _outcome_and_statistic(column: Column) -> tuple[str, str | None]:
    pieces = re.split(r"([\s_.()\[\]±/:-]+)", column.name.strip(" )]"))
    if not column.parts.rest and not column.parts.time:
        return "", "N" if column.name == "N" else column.statistic
    for end, rest in ((pieces[-1], pieces[:-2]), (pieces[0], pieces[2:])):
        if end.lower() in STATISTICS:
            name = re.sub(r"(?i)[\s_]*\b(mean|median)$", "", "".join(rest)) if column.split else "".join(rest)
            return name.strip(" _-"), column.statistic if column.split else "N" if end == "N" else STATISTICS[
                end.lower()
            ]
    return " ".join([*column.parts.rest, *filter(None, [column.parts.time])]), column.statistic
