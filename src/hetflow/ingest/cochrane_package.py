"""A Cochrane data package: the data rows, with the settings and RevMan Web's results beside them."""

from dataclasses import replace

from hetflow.ingest import revman
from hetflow.ingest.cochrane_rows import (
    Record,
    data_kind,
    header_row,
    inferred_analysis,
    records,
    rows_by_analysis,
    studies_of,
    subgroup_names,
)
from hetflow.ingest.table import Table
from hetflow.model import Analysis, Labels, Notice, Refusal, Stated, Stored
from hetflow.model.notice import phrase

_KINDS = {
    "dichotomous": "binary",
    "continuous": "continuous",
    "contrast": "contrast",
    "generic": "contrast",
    "o-e": "o-e",
}
_LABELS = {
    "treatment": "Experimental group label",
    "control": "Control group label",
    "left": "Graph label (left)",
    "right": "Graph label (right)",
    "measure": "Effect measure",
    "unit": "Unit of effect measure",
}
_RESULTS = {
    "estimate": "Mean",
    "low": "CI start",
    "high": "CI end",
    "prediction_low": "PI start",
    "prediction_high": "PI end",
    "Q": "Heterogeneity Chi²",
    "tau2": "Heterogeneity Tau²",
    "I2": "Heterogeneity I²",
    "subgroup_Q": "Subgroup Chi²",
}


def is_settings(table: Table) -> bool:
    return header_row(table, "Analysis group", "Analysis number", "Effect measure") is not None


def is_subgroup_estimates(table: Table) -> bool:
    named = header_row(table, "Analysis group", "Analysis number", "Subgroup", "Heterogeneity df") is not None
    return named and not is_settings(table)


def is_diagnostic(table: Table) -> bool:
    marks = (("TP", "FP", "FN", "TN"), ("True positives", "False negatives"), ("E(logitSe)",))
    return any(header_row(table, *columns) is not None for columns in marks)


def read_package(
    rows: Table, settings: Table, subgroups: Table | None
) -> tuple[list[Analysis], list[Notice]]:
    data = rows_by_analysis(replace(rows, role="the data rows"))
    subtotals = rows_by_analysis(subgroups) if subgroups else {}
    analyses, problems = [], []
    for record in records(replace(settings, role="the settings")):
        members = data.pop(record.id, [])
        if members and not record.text("Data type").lower().startswith("other"):
            analyses.append(_analysis(record, members, subtotals.get(record.id, [])))
        else:
            why = (
                "it holds only text"
                if record.text("Data type").lower().startswith("other")
                else "it has no data rows"
            )
            problems.append(revman.not_analysed(record.id, record.text("Analysis name"), why))
    if data:
        message = (
            f"The settings file lacks analyses {', '.join(data)}, so their settings are inferred from their rows and may "
            "differ from the review's. Download the package again."
        )
        problems.append(Notice("no-settings", message))
    return analyses + [inferred_analysis(members) for members in data.values()], problems


def _analysis(record: Record, rows: list[Record], subtotals: list[Record]) -> Analysis:
    stated = record.text("Data type").lower()
    kind = next((kind for word, kind in _KINDS.items() if stated.startswith(word)), None) or data_kind(rows)
    names = subgroup_names(rows)
    stored_subgroups = {}
    for subtotal in subtotals:
        name = subtotal.text("Subgroup")
        stored_subgroups[names.get((name, subtotal.text("Subgroup number")), name)] = _stored(subtotal)
    analysis = Analysis(
        id=record.id,
        name=record.text("Analysis name") or f"Analysis {record.id}",
        studies=studies_of(rows, kind),
        comparison=record.text("Analysis group name") or None,
        settings=_settings(record, kind),
        labels=Labels(
            **{key: record.text(column) or None for key, column in _LABELS.items()},
            order=revman.order_named(record.text("Sort studies by")),
        ),
        contrast=kind == "contrast",
        stored=_stored(record),
        stored_subgroups=stored_subgroups,
    )
    # A result that RevMan never computed is written as zeros.
    blank = not any(record.number(column) for column in ("Mean", "CI start", "CI end"))
    return replace(analysis, stored=Stored(_test(record), 6)) if blank else analysis


def _stored(record: Record) -> Stored:
    """A prediction interval that was not asked for is empty, or holds zeros."""
    asked = record.number("PI start") != record.number("PI end")
    return record.stored({key: name for key, name in _RESULTS.items() if asked or not name.startswith("PI")})


def _test(record: Record) -> dict[str, float]:
    return {"subgroup_Q": q} if (q := record.number("Subgroup Chi²")) else {}


def _settings(record: Record, kind: str) -> Stated:
    def flag(column: str, default: bool) -> bool:
        return {"true": True, "false": False}.get(record.text(column).lower(), default)

    def choice(column: str, options: dict[str, str], default: str) -> str:
        text = record.text(column)
        found = next((value for word, value in options.items() if text.lower().startswith(word)), None)
        if text and not found:
            raise Refusal(
                phrase('{} has "{}" as its {}, which hetflow does not know.', record.place, text, column)
            )
        return found or default

    estimators = {"dl": "DL", "dersimonian": "DL", "reml": "REML", "restricted": "REML"}
    random = (
        choice("Analysis model", {"random": "random", "fixed": "common", "common": "common"}, "common")
        == "random"
    )
    subtotals = "subgroups" if flag("Subgroup estimates", True) else "none"
    measure = revman.measure_settings(
        record.text("Effect measure"),
        record.text("Statistical method"),
        kind,
        log=flag("Log-scale data", False),
        place=f"analysis {record.id}",
    )
    levels = revman.level_settings(
        record.text("CI/PI level") or record.text("Estimate CI"), record.text("Study CI")
    )
    own = Stated(
        model="random" if random else "common",
        tau2=choice("Heterogeneity estimator", estimators, "DL") if random else "DL",
        ci=choice("CI method", {"wald": "wald", "hksj": "hksj", "hartung": "hksj"}, "wald")
        if random
        else "wald",
        totals="overall" if flag("Overall estimates", True) else subtotals,
        subgroup_test=flag("Test for subgroup differences", True),
        swap_events=kind == "binary" and flag("Swap event and non-event", False),
    )
    return revman.DEFAULTS | measure | levels | own
