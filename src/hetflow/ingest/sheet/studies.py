"""The rows of a sheet as studies."""

import re
from dataclasses import dataclass

from hetflow.ingest.numbers import Ambiguous, NumberStyle, decimal_marks, readings
from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.asking import ask, quoted
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.roles import Roles
from hetflow.ingest.sheet.words import parts
from hetflow.model import Json, Problem, Refusal, Study

_SUMMARY = re.compile(
    r"(?i)((sub|grand )?totals?|overall|pooled|sum|summary|average|mean|all studies)( effect| estimate)?:?( \(.*\))?"
)


_SPREADS = {"", "sd", "se", "sem", "ci", "95% ci", "iqr", "range"}


def data_rows(
    grid: Grid, roles: Roles, measured: list[Column], notes: list[str], problems: list[Problem]
) -> list[int]:
    """The rows that are studies: not notes under the table, totals, or the header again."""
    table = grid.table
    numbered = [any(readings(column.cells[row]) for column in measured) for row in range(len(grid.rows))]
    last = max((row for row, has in enumerate(numbered) if has), default=-1)
    table.check_whole(grid.header)
    rows, skipped = [], []
    for row, index in enumerate(grid.rows):
        label, cells = roles.text("study", row), table.rows[index]
        if not numbered[row] and sum(bool(parts(column.cells[row]).statistics) for column in measured) > 1:
            if cells != table.rows[grid.header]:
                raise Refusal(
                    f"{table.place(index)} starts another table with other columns. Give it a sheet of its own."
                )
            message = f"{table.place(index)} repeats the header. If a new outcome starts there, add a column `analysis`."
            problems.append(Problem("repeated-header", message))
        elif _SUMMARY.fullmatch(label or next(filter(None, cells))) or (
            row > last and not _is_study(grid, row, label, measured)
        ):
            skipped.append(f"{index + 1}: {next(filter(None, cells))}")
        else:
            rows.append(row)
    if skipped:
        notes.append(f"Skipped as notes or totals, by row: {quoted(skipped, 5)}.")
    return rows


def _is_study(grid: Grid, row: int, label: str, measured: list[Column]) -> bool:
    """Of a row without numbers at the foot of the table: whether it is a study still to be filled in."""
    joined = grid.rows[row] - 1 == (grid.rows[row - 1] if row else grid.header)
    typed = sum(bool(column.cells[row]) for column in measured) > 1
    return (
        joined and len(label) < 40 and (typed or bool(re.fullmatch(r"[^:*]+ \(?(19|20)\d\d[a-z]?\)?", label)))
    )


@dataclass
class StudyReader:
    grid: Grid
    roles: Roles
    fields: dict[str, list[Column]]
    reversed_rows: set[int]
    options: Json

    def __post_init__(self) -> None:
        columns = [(name, column) for name, found in self.fields.items() for column in found]
        own = {column: decimal_marks(column.cells) for _, column in columns}
        levels = (
            re.search(r"\b([89]\d(?:\.\d)?) ?%|(?i:ci)[ _]?(90|99)\b", c.name)
            for name, c in columns
            if name.startswith("ci_")
        )
        level = next((float(found[1] or found[2]) for found in levels if found), 95)
        self._level = {} if level == 95 else {"ci_level": level}
        self._spread_kinds = [
            c for c in self.grid.columns if any(c.cells) and all(x.lower() in _SPREADS for x in c.cells)
        ]
        stated = frozenset(self.options.get("decimal", ""))
        in_table = frozenset().union(*own.values()) or decimal_marks(
            c for col in self.grid.columns for c in col.cells[:500]
        )
        self._styles = {
            column: NumberStyle(
                stated or own[column] or in_table,
                counts=name.split("_")[0] in ("n", "events"),
                point_is_likely=self.grid.table.separator != ";",
                fractions=bool(stated or own[column]),
            )
            for name, column in columns
        }

    def study(self, row: int) -> Study:
        table, index = self.grid.table, self.grid.rows[row]
        values: dict[str, float] = {}
        unreadable = {}
        for name, columns in self.fields.items():
            for column in (column for column in columns if column.cells[row]):
                if (value := self._number(column, row)) is not None:
                    values[name] = value
                else:
                    unreadable[name] = column.cells[row][:60]
        for name in [name for name in values if name.startswith("nonevents")]:
            others = values.pop(name)
            if (events := values.get(name.removeprefix("non"))) is not None:
                values.setdefault(name.replace("nonevents", "n"), events + others)
        values |= self._level
        other_spread = self._relabel_spreads(row, values)
        label = self.roles.text("study", row)
        overlong = "it has more cells than the header, as when a comma in a cell is not quoted"
        return Study(
            label=label or f"Row {index + 1}",
            values=values,
            place=table.place(index),
            unreadable={name: text for name, text in unreadable.items() if name not in values},
            subgroup=self.roles.text("subgroup", row) or None,
            year=year_of(self.roles.text("year", row)) or year_of(label),
            left_out=overlong if table.is_overlong(index, self.grid.header) else other_spread,
            reverse=row in self.reversed_rows,
        )

    def _relabel_spreads(self, row: int, values: dict[str, float]) -> str | None:
        """Heed a column that says what each row's "SD" really is. Returns why the row cannot be used, if so."""
        for column in self._spread_kinds:
            kind = column.cells[row].lower()
            for name in [
                name
                for name in values
                if name in (f"sd_{column.parts.arm}",) or (name[:2] == "sd" and not column.parts.arm)
            ]:
                if kind in ("se", "sem"):
                    values[name.replace("sd", "se")] = values.pop(name)
                elif kind not in ("sd", ""):
                    return f'"{column.name}" says that its spread is {column.cells[row]}, which needs columns of its own'
        return None

    def _number(self, column: Column, row: int) -> float | None:
        try:
            return self._styles[column].parse(column.cells[row])
        except Ambiguous:
            place = self.grid.table.place(self.grid.rows[row])
            question = (
                f'{place}: in "{column.name}", the mark in {column.cells[row]} could be for decimals or for thousands. '
                "Which mark is the decimal one?"
            )
            raise ask(question, [{"decimal": "."}, {"decimal": ","}]) from None
