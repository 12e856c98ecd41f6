"""The columns that label a row or choose rows, and that hold no result."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass

from hetflow.ingest.numbers import plain_number
from hetflow.ingest.sheet.asking import flags, quoted
from hetflow.ingest.sheet.grid import Column, Grid, is_missing
from hetflow.ingest.sheet.words import words
from hetflow.model import Json, Problem, Refusal

ROLES = ("study", "year", "analysis", "subgroup", "measure", "arm")
_NAMES = {
    "study": (
        "study|studies",
        "studlab|slab|(study|trial)(name|label|id|identifier|ref|reference|author|year|authoryear)",
        "(first|lead)?authors?(name|s|(and)?year|date)?",
        "trials?|references?|refs?|citation|paper|article|publication|label|name|source|id",
    ),
    "year": ("year", "(pub|publication|study)year|yearof(publication|study)|published|yr"),
    "analysis": ("analysis|analysisname",),
    "subgroup": ("subgroups?|subgroupname",),
    "measure": ("measure|effectmeasure",),
    "outcome": ("outcomes?|outcomename",),
}
_COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_FLAG = {"include", "included", "inclusion", "exclude", "excluded", "drop", "dropped", "keep", "eligible"}


@dataclass(frozen=True)
class Roles:
    """Several columns in one role are joined."""

    columns: dict[str, list[Column]]

    def text(self, role: str, row: int) -> str:
        joint = " " if role == "study" else ": "
        return joint.join(filter(None, (column.cells[row] for column in self.columns.get(role, ()))))

    @property
    def all(self) -> list[Column]:
        return [column for columns in self.columns.values() for column in columns]


def find_roles(grid: Grid, options: Json) -> Roles:
    chosen = options.get("columns", {})
    found: dict[str, list[Column]] = {}
    for role in (*ROLES, "outcome"):
        if role in chosen:
            found[role] = [grid.find(name, f"columns.{role}") for name in chosen[role] if name]
        elif candidates := _named(grid, role):
            # A name tells a reader more than a code does.
            wordy = [
                c
                for c in candidates
                if c.name.lower() == role or any(re.search(r"[^\W\d]{3}", x) for x in c.cells)
            ]
            found[role] = (wordy if role == "study" and wordy else candidates)[:1]
    if "study" not in found:
        used = Roles(found).all
        texts = (
            c for c in grid.columns if c not in used and not c.statistic and not c.parts.arm and any(c.cells)
        )
        found["study"] = [column for column in texts if not column.numeric or column.letter == "A"][:1]
    outcome = found.pop("outcome", [])
    if "analysis" not in found and outcome and _splits_studies(outcome[0], Roles(found)):
        found["analysis"] = outcome
    return Roles({role: columns for role, columns in found.items() if columns})


def _named(grid: Grid, role: str) -> list[Column]:
    return [
        column
        for pattern in _NAMES.get(role, ())
        for column in grid.columns
        if re.fullmatch(pattern, "".join(words(column.name))) and any(column.cells)
    ]


def _splits_studies(outcome: Column, roles: Roles) -> bool:
    """Outcomes are analyses where studies report several of a few. Else they only describe each row."""
    pairs = {(roles.text("study", row), cell) for row, cell in enumerate(outcome.cells) if cell}
    return len({study for study, _ in pairs}) < len(pairs) >= 1.7 * len({cell for _, cell in pairs})


def matching_rows(grid: Grid, conditions: dict[str, list[str]], key: str) -> set[int]:
    """The rows that meet every condition."""
    rows = set(range(len(grid.rows)))
    for name, values in conditions.items():
        column = grid.find(name, key)
        wanted = [_test(value) for value in values if not value.startswith("not ")]
        unwanted = [_test(value.removeprefix("not ")) for value in values if value.startswith("not ")]
        verdicts = {
            cell: (not wanted or any(test(cell) for test in wanted))
            and not any(test(cell) for test in unwanted)
            for cell in dict.fromkeys(column.cells)
        }
        rows = {row for row in rows if verdicts[column.cells[row]]}
        if not rows:
            raise Refusal(
                f'{key} leaves no row with {quoted(values)} in "{column.name}". It holds {quoted(verdicts)}.'
            )
    return rows


def _test(value: str) -> Callable[[str], bool]:
    for sign, compare in _COMPARISONS.items():
        if value.startswith(sign) and (limit := plain_number(value.removeprefix(sign))) is not None:
            return lambda cell: (n := plain_number(cell)) is not None and compare(n, limit)
    number = plain_number(value)
    return lambda cell: (
        cell.casefold() == value.casefold() or (number is not None and plain_number(cell) == number)
    )


def unheeded_columns(grid: Grid, rows: list[int], options: Json) -> list[Problem]:
    """Columns that suggest some rows are not meant to be pooled."""
    problems = []
    filtered = {grid.find(name, "filter") for name in options.get("filter", {})}
    for column in (column for column in grid.columns if column not in filtered):
        named = set(words(column.name))
        values = list(dict.fromkeys(column.cells[row] for row in rows))
        baseline = [value for value in values if re.match(r"(?i)baseline|pre\b|pre-?(test|treat)", value)]
        if named & _FLAG and 2 <= len(values) <= 3 and not named & {"reason", "criteria"}:
            yes = [value for value in values if value.lower() in ("yes", "y", "1", "true", "x")]
            keeps = bool(named & {"include", "included", "inclusion", "keep", "eligible"})
            value = (
                f"{'' if keeps else 'not '}{yes[0]}"
                if yes
                else next(v for v in values if not is_missing(v) or v)
            )
            message = (
                f'"{column.name}" looks like an inclusion flag ({quoted(values)}), but every row is analysed. '
                f"To heed it: {flags({f'filter.{column.name}': value})}"
            )
            problems.append(Problem("inclusion-flag", message))
        elif baseline and named & {"time", "timepoint", "visit", "phase", "assessment"}:
            message = (
                f'"{column.name}" marks some rows as "{baseline[0]}". A baseline is no outcome, yet these rows are '
                f"analysed. Keep one time point, or leave them out: {flags({f'filter.{column.name}': f'not {baseline[0]}'})}"
            )
            problems.append(Problem("baseline-rows", message))
    return problems
