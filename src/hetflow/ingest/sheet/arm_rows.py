"""Sheets with one row an arm, as Covidence exports them, with one outcome or several across."""

import re
from collections.abc import Iterator
from dataclasses import replace

from hetflow.ingest.sheet.asking import ask, quoted
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.mapping import check_complete, chosen_columns
from hetflow.ingest.sheet.roles import Roles
from hetflow.ingest.sheet.words import ARMS, PER_ARM, STATISTICS, parts, words
from hetflow.model import Json, Study

_ARM_COLUMN = re.compile(
    r"(study|treatment|intervention)?(arm|group|intervention|treatment|condition|trt)(name|type)?"
)


def study_keys(roles: Roles, rows: list[int]) -> dict[int, tuple[str, str]]:
    """Each row's study and analysis. A study's name may stand in its first row only."""
    keys, study = {}, ""
    for row in rows:
        if label := roles.text("study", row):
            study = f"{label} {roles.text('year', row)}"
        keys[row] = (study, roles.text("analysis", row).casefold())
    return keys


def arm_column(
    grid: Grid, roles: Roles, measured: list[Column], rows: list[int], options: Json
) -> Column | None:
    """The column that names each row's arm, if the sheet is laid out that way."""
    if "arm" in roles.columns:
        return roles.columns["arm"][0]
    by_hand = any(name.endswith(("_t", "_c")) or name == "effect" for name in options.get("columns", {}))
    unarmed = [column for column in measured if not column.parts.arm]
    two_arms = {c.parts.arm for c in measured if c.statistic in ("mean", "median", "events")} - {None}
    if (
        by_hand
        or len(two_arms) > 1
        or not any(c.statistic in ("mean", "median", "events", "total") for c in unarmed)
    ):
        return None
    keys = study_keys(roles, rows)
    varying = [
        column
        for column in grid.columns
        if _ARM_COLUMN.fullmatch("".join(words(column.name)))
        and len({(keys[row], column.cells[row]) for row in rows if column.cells[row]})
        >= 1.5 * len(set(keys.values()))
    ]
    control = {name.casefold() for name in options.get("control", [])}
    return min(varying, key=lambda column: control.isdisjoint(map(str.casefold, column.cells)), default=None)


def outcomes_across(grid: Grid, measured: list[Column], options: Json) -> dict[str, dict[str, list[Column]]]:
    """The fields of each outcome, by its name: what is left of a column's name without the statistic."""
    chosen = chosen_columns(grid, options)
    outcomes: dict[str, dict[str, list[Column]]] = {}
    for column in measured:
        name, statistic = _outcome_and_statistic(column)
        if statistic in (*PER_ARM, "total", "N"):
            outcomes.setdefault(name, {}).setdefault(statistic, []).append(column)
    for fields in outcomes.values():
        totals = fields.pop("N", []) + fields.pop("total", [])
        if totals and "n" in fields and not fields.keys() & {"mean", "median", "events"}:
            fields["events"] = fields.pop("n")
        if totals:
            fields["n"] = fields.get("n", []) + totals
    shared = {"n": outcomes[""]["n"]} if "n" in outcomes.get("", {}) else {}
    found = {
        name: shared | f | chosen for name, f in outcomes.items() if f.keys() & {"mean", "median", "events"}
    }
    if chosen.keys() & {"mean", "median"} or not found:
        found = {"": outcomes.get("", {}) | chosen}
    for fields in found.values():
        for name, columns in fields.items():
            if len(columns) > 1:
                question = f"{name} could be any of {quoted(column.name for column in columns)}."
                raise ask(question, ({f"columns.{name}": grid.reference(column)} for column in columns))
    check_complete(grid, {name for fields in found.values() for name in fields})
    return found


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


def control_names(arm: Column, rows: list[int], options: Json) -> set[str]:
    arms = list(dict.fromkeys(arm.cells[row] for row in rows if arm.cells[row]))
    wanted = {name.casefold() for name in options.get("control", [])}
    found = {
        name.casefold() for name in arms if name.casefold() in wanted or (not wanted and _says_control(name))
    }
    if not found:
        question = f'each row is one arm, and "{arm.name}" names them: {quoted(arms)}. Which is the control?'
        raise ask(question, ({"control": name} for name in arms))
    return found


def _says_control(name: str) -> bool:
    return (
        parts(name).arm == "c"
        and not parts(name).rest
        and name.casefold() not in ARMS.keys() & {"c", "con", "comp"}
    )


def pair_arms(
    arms: dict[int, Study], names: Column, keys: dict[int, tuple[str, str]], control: set[str]
) -> Iterator[tuple[int, Study]]:
    """One row for each treatment arm against its study's control arm."""
    by_study: dict[tuple[str, str], list[int]] = {}
    for row in arms:
        by_study.setdefault(keys[row], []).append(row)
    for rows in by_study.values():
        first = arms[rows[0]]
        reported = [row for row in rows if arms[row].values.keys() - {"n"} or arms[row].unreadable]
        controls = [row for row in reported if names.cells[row].casefold() in control]
        treated = [row for row in reported if row not in controls]
        if not reported:
            continue
        fault = next(filter(None, (arms[row].left_out for row in reported)), None)
        if len({names.cells[row] for row in reported}) < len(reported):
            fault = "an arm has several rows, perhaps for several outcomes or times; set `columns.analysis` or a `filter`"
        elif len(controls) != 1 or not treated:
            fault = f"it has data for {len(controls)} control and {len(treated)} other arms, where one control is needed"
        if fault:
            yield rows[0], replace(first, values={}, unreadable={}, left_out=fault)
            continue
        for row in treated:
            sides = (("_t", arms[row]), ("_c", arms[controls[0]]))
            paired = replace(
                arms[row],
                label=first.label,
                year=first.year,
                subgroup=arms[row].subgroup or first.subgroup,
                arm=names.cells[row] if len(treated) > 1 else None,
                values={name + side: value for side, arm in sides for name, value in arm.values.items()},
                unreadable={
                    name + side: text for side, arm in sides for name, text in arm.unreadable.items()
                },
            )
            yield row, paired
