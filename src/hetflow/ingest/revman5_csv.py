"""RevMan 5's CSV export: comparisons, outcomes, subgroups and studies, one under the other."""

import math
from dataclasses import dataclass, field

from hetflow.ingest import revman
from hetflow.ingest.cochrane_rows import Record, header_row
from hetflow.ingest.table import Table
from hetflow.measures import MEASURES
from hetflow.model import Analysis, Labels, Notice, Refusal, Stated, Stored, Study
from hetflow.model.notice import phrase

_KINDS = {
    "DIC": "binary",
    "CON": "continuous",
    "INV": "contrast",
    "IV": "contrast",
    "GIV": "contrast",
    "IPD": "o-e",
}
_COLUMNS = {
    "binary": {"events_t": "Events 1", "events_c": "Events 2"},
    "continuous": {"mean_t": "Mean 1", "sd_t": "SD 1", "mean_c": "Mean 2", "sd_c": "SD 2"},
    "contrast": {"effect": "Effect Estimate", "se": "SE"},
    "o-e": {"o_e": "O-E", "variance": "Var"},
}
_LABELS = {
    "treatment": "Group Label 1",
    "control": "Group Label 2",
    "left": "Left Graph Label",
    "right": "Right Graph Label",
    "measure": "Effect Measure",
}
_RESULTS = {
    "estimate": "Effect Estimate",
    "low": "CI Start",
    "high": "CI End",
    "Q": "Q",
    "tau2": "Tau²",
    "I2": "I²(Q)",
}
_DECIMALS = 8


@dataclass
class _Outcome:
    key: str
    comparison: str | None
    head: Record
    subgroups: dict[str, Record] = field(default_factory=dict)
    rows: list[tuple[str | None, Record]] = field(default_factory=list)


def is_export(table: Table) -> bool:
    return header_row(table, "Name", "Data Type", "Effect Measure") is not None


def read_export(table: Table) -> tuple[list[Analysis], list[Notice]]:
    analyses, problems = [], []
    for outcome in _outline(table):
        if kind := _KINDS.get(outcome.head.text("Data Type").upper()):
            analyses.append(_analysis(outcome, kind))
        else:
            problems.append(revman.not_analysed(outcome.key, outcome.head.text("Name")))
    return analyses, problems


def _outline(table: Table) -> list[_Outcome]:
    start = header_row(table, "Name", "Data Type") or 0
    header = [cell.lower() for cell in table.rows[start]]
    table.check_whole(start)
    numbered = "outcome number" in header and "subgroup number" in header
    if not numbered and "qint" not in header:
        raise Refusal(
            "this RevMan 5 export does not show which rows are outcomes and which are subgroups. "
            "Export it again with the comparison, outcome and subgroup numbers, or give the .rm5 file."
        )
    outcomes: list[_Outcome] = []
    comparison, group, number = None, 0, 0
    for index, cells in enumerate(table.rows[start + 1 :], start + 1):
        row = Record(table.place(index), dict(zip(header, cells, strict=True)))
        typed, filled = (
            row.text("Data Type"),
            any(row.text(c) for c in ("Total 1", "SE", "Effect Estimate", "df")),
        )
        # Without numbers, a subgroup is the typed row that has totals but no test between subgroups.
        subgroup = bool(row.number("Subgroup Number")) if numbered else filled and not row.text("Qint")
        if table.is_overlong(index, start):
            raise Refusal(
                phrase(
                    "{} has more cells than the header. Export the file again, with semicolons.", row.place
                )
            )
        if not any(cells):
            continue
        if not typed and (row.number("Outcome Number") == 0 if numbered else not filled):
            comparison, group, number = row.text("Name"), group + 1, 0
        elif typed and not subgroup:
            number += 1
            key = f"{row.text('Comparison Number') or group or 1}.{row.text('Outcome Number') or number}"
            outcomes.append(_Outcome(key, comparison, row))
        elif not outcomes:
            raise Refusal(
                phrase("{} comes before any outcome. Export whole analyses from RevMan.", row.place)
            )
        elif typed:
            outcomes[-1].subgroups[revman.distinct(row.text("Name"), outcomes[-1].subgroups)] = row
        else:
            outcomes[-1].rows.append((next(reversed(outcomes[-1].subgroups), None), row))
    return outcomes


def _analysis(outcome: _Outcome, kind: str) -> Analysis:
    head = outcome.head
    log = kind == "contrast" and _shown_as_ratios(
        [row for _, row in outcome.rows], head.text("Effect Measure")
    )

    def totalled(row: Record) -> bool:
        return any(row.text(column) for column in ("Effect Estimate", "Total 1", "df"))

    subtotals = "subgroups" if any(map(totalled, outcome.subgroups.values())) else "none"
    measure = revman.measure_settings(
        head.text("Effect Measure"), head.text("Statistical Method"), kind, log=log, place=str(head.place)
    )
    own = Stated(
        model="random" if head.text("Analysis Model").lower().startswith("random") else "common",
        totals="overall" if totalled(head) else subtotals,
    )
    test = {"subgroup_Q": q} if (q := head.number("Qint")) else {}
    return Analysis(
        id=outcome.key,
        name=head.text("Name"),
        studies=tuple(_study(row, kind, subgroup, log) for subgroup, row in outcome.rows),
        comparison=outcome.comparison,
        settings=revman.DEFAULTS | measure | own,
        labels=Labels(**{key: head.text(column) or None for key, column in _LABELS.items()}),
        contrast=kind == "contrast",
        # The export says neither the confidence level nor whether events were swapped.
        infer=True,
        stored=Stored(_stored(head).values | test, _DECIMALS),
        stored_subgroups={name: _stored(row) for name, row in outcome.subgroups.items()},
    )


def _shown_as_ratios(rows: list[Record], measure: str) -> bool:
    """The export gives a generic effect as shown: a ratio's interval is even about it only on the log scale."""
    for row in rows:
        estimate, low, high = (row.number(column) for column in ("Effect Estimate", "CI Start", "CI End"))
        if estimate is not None and low is not None and high is not None and low < high:
            return low >= 0 and abs(math.sqrt(low * high) - estimate) < abs((low + high) / 2 - estimate)
    known = revman.measure_named(measure)
    return MEASURES[known].ratio if known else "ratio" in measure.lower()


def _stored(row: Record) -> Stored:
    values = row.stored(_RESULTS).values
    return Stored(values if values.get("low") or values.get("high") else {}, _DECIMALS)


def _study(row: Record, kind: str, subgroup: str | None, log: bool) -> Study:
    values, unreadable = row.numbers({"n_t": "Total 1", "n_c": "Total 2"} | _COLUMNS[kind])
    if log and (ratio := values.pop("effect", 0)) > 0:
        values["effect"] = math.log(ratio)
    year = revman.year_of(row.text("Year of study")) or revman.year_of(row.text("Name"))
    return Study(row.text("Name"), values, row.place, unreadable, subgroup, year, stored=_stored(row))
