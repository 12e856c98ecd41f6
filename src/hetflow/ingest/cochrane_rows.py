"""The data-rows file of a Cochrane data package."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from hetflow.ingest import revman
from hetflow.ingest.bias.domains import domain_name
from hetflow.ingest.bias.words import judgement_in
from hetflow.ingest.numbers import plain_number
from hetflow.ingest.table import Table, tidy
from hetflow.model import Analysis, Refusal, Scope, Stored, Study
from hetflow.model.bias import Judgements
from hetflow.model.notice import Place, phrase

_SIZES = {"n_t": "Experimental N", "n_c": "Control N"}
_MEANS = {
    "mean_t": "Experimental mean",
    "sd_t": "Experimental SD",
    "mean_c": "Control mean",
    "sd_c": "Control SD",
}
_EVENTS = {"events_t": "Experimental cases", "events_c": "Control cases"}
_CONTRAST = {"effect": "GIV Mean", "se": "GIV SE"}
_O_E = {"o_e": "O-E", "variance": "Variance"}
_COLUMNS = {"continuous": _MEANS, "binary": _EVENTS, "contrast": _CONTRAST, "o-e": _O_E}
_SCOPES: dict[str, Scope] = {"SUBGROUP_ONLY": "subgroup", "OVERALL_ONLY": "overall"}
_STORED = {"estimate": "Mean", "low": "CI start", "high": "CI end", "weight": "Weight"}
_JUDGEMENT = " (judgement)"
_FORMATTING = re.compile(r"</?(?:p|br|b|i|u|em|strong|sub|sup|span)\s*/?>", re.IGNORECASE)


@dataclass(frozen=True)
class Record:
    """One row of a package's file, by column name."""

    place: Place
    cells: dict[str, str]
    domains: tuple[str, ...] = ()
    """Of RoB 2, each with a column "DOMAIN (judgement)"."""

    @property
    def id(self) -> str:
        return f"{self.text('Analysis group')}.{self.text('Analysis number')}"

    def text(self, column: str) -> str:
        """RevMan Web writes names as HTML; this is the text that it would show."""
        cell = self.cells.get(column.lower(), "")
        return tidy(html.unescape(_FORMATTING.sub("", cell))) if "&" in cell or "<" in cell else cell

    def number(self, column: str) -> float | None:
        return plain_number(self.cells.get(column.lower()))

    def numbers(self, columns: dict[str, str]) -> tuple[dict[str, float], dict[str, str]]:
        """These columns' numbers, and the text of those that hold something else."""
        found = {key: self.number(column) for key, column in columns.items()}
        texts = {key: self.text(columns[key]) for key, value in found.items() if value is None}
        return {k: v for k, v in found.items() if v is not None}, {
            k: text for k, text in texts.items() if text
        }

    def judgements(self) -> Judgements:
        found = ((domain, judgement_in(self.text(domain + _JUDGEMENT))) for domain in self.domains)
        return {domain_name(domain): judgement for domain, judgement in found if judgement}

    def stored(self, columns: dict[str, str]) -> Stored:
        """Older packages round to six decimals; newer ones do not round."""
        values = {key: value for key, column in columns.items() if (value := self.number(column)) is not None}
        return Stored(values, 6 if all(round(value, 6) == value for value in values.values()) else None)


def header_row(table: Table, *columns: str) -> int | None:
    """Which of the first rows names all these columns."""
    wanted = {column.lower() for column in columns}
    return next((i for i, row in enumerate(table.rows[:10]) if wanted <= {c.lower() for c in row}), None)


def is_data_rows(table: Table) -> bool:
    return header_row(table, "Analysis group", "Analysis number", "Study") is not None


def records(table: Table) -> Iterator[Record]:
    start = header_row(table, "Analysis group", "Analysis number") or 0
    header = [cell.lower() for cell in table.rows[start]]
    domains = tuple(name.removesuffix(_JUDGEMENT) for name in table.rows[start] if name.endswith(_JUDGEMENT))
    table.check_whole(start)
    for index, row in enumerate(table.rows[start + 1 :], start + 1):
        if not any(row):
            continue
        record = Record(table.place(index), dict(zip(header, row, strict=True)), domains)
        if table.is_overlong(index, start) or not re.fullmatch(r"\d+\.\d+", record.id):
            raise Refusal(
                phrase(
                    "{} does not fit the columns of a Cochrane data file, so the file is damaged. "
                    "Mend the row, or download the data again.",
                    record.place,
                )
            )
        yield record


def rows_by_analysis(table: Table) -> dict[str, list[Record]]:
    grouped: dict[str, list[Record]] = {}
    for record in records(table):
        grouped.setdefault(record.id, []).append(record)
    return grouped


def read_data_rows(table: Table) -> tuple[Analysis, ...]:
    return tuple(map(inferred_analysis, rows_by_analysis(table).values()))


def inferred_analysis(rows: list[Record]) -> Analysis:
    """An analysis whose settings are still to be worked out from its stored results."""
    kind, key = data_kind(rows), rows[0].id
    name = rows[0].text("Analysis name") or f"Analysis {key}"
    return Analysis(
        key, name, studies_of(rows, kind), None, revman.DEFAULTS, contrast=kind == "contrast", infer=True
    )


def subgroup_keys(rows: list[Record]) -> list[tuple[str, str]]:
    """Each row's subgroup, by name and number.

    Older files have no numbers. There, a name whose weights pass 100% is shared by several subgroups.
    """
    weights: dict[str, float] = defaultdict(float)
    parts: dict[str, int] = defaultdict(int)
    keys = []
    for row in rows:
        name, weight = row.text("Subgroup"), row.number("Weight") or 0
        if name and weight and abs(weights[name] - 100) < 1e-4:
            weights[name], parts[name] = 0, parts[name] + 1
        weights[name] += weight
        keys.append((name, row.text("Subgroup number") or f"part {parts[name]}"))
    # A second part must be whole too: a row added by hand with its neighbour's weight is none.
    whole = {name for name, weight in weights.items() if abs(weight - 100) < 1e-4}
    return [(name, "part 0" if n.startswith("part") and name not in whole else n) for name, n in keys]


def subgroup_names(rows: list[Record]) -> dict[tuple[str, str], str]:
    """A name of its own for each subgroup."""
    names: dict[tuple[str, str], str] = {}
    for key in subgroup_keys(rows):
        if key[0] and key not in names:
            names[key] = revman.distinct(key[0], names.values())
    return names


def studies_of(rows: list[Record], kind: str) -> tuple[Study, ...]:
    names = subgroup_names(rows)
    return tuple(
        _study(row, kind, names.get(key)) for row, key in zip(rows, subgroup_keys(rows), strict=True)
    )


def data_kind(rows: list[Record]) -> str:
    """Which columns hold the data. Unused ones may be filled with zeros, so only other values count."""

    def used(*columns: str) -> bool:
        return any(row.number(column) for row in rows for column in columns)

    if used("GIV Mean"):
        return "contrast"
    if used("O-E"):
        return "o-e"
    if used(*_MEANS.values()):
        return "continuous"
    if used(*_EVENTS.values()):
        return "binary"
    # What is left is all zeros: ready-made effects of zero, or tables without events.
    if used("GIV SE") and used("CI start", "CI end"):
        return "contrast"
    return "continuous" if all(row.number("Experimental cases") is None for row in rows) else "binary"


def _study(row: Record, kind: str, subgroup: str | None) -> Study:
    columns = _SIZES | _COLUMNS[kind]
    if kind == "contrast":
        for arms in (_MEANS, _EVENTS):
            if any(row.number(column) for column in arms.values()):
                columns |= arms
        if not any(row.number(column) for column in ("GIV Mean", *_MEANS.values())):
            columns |= _EVENTS
    values, unreadable = row.numbers(columns)
    label = row.text("Study") or str(row.place)
    year = revman.year_of(row.text("Study year")) or revman.year_of(label)
    scope = _SCOPES.get(row.text("Applicability"), "both")
    return Study(
        label,
        values,
        row.place,
        unreadable,
        subgroup,
        year,
        scope,
        stored=row.stored(_STORED),
        footnote=row.text("Footnotes") or None,
        risk_of_bias=row.judgements(),
    )
