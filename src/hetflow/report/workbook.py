"""The report's tables as one workbook. Text is written as text, so none becomes a formula."""

import io
from collections.abc import Iterator

from xlsxwriter import Workbook

from hetflow.model import MEASURES, Json
from hetflow.report.exports import EFFECT_COLUMNS, effect_rows, summary_row


def workbook(results: Json) -> bytes:
    tables: dict[str, list[Json]] = {"Summary": [summary_row(analysis) for analysis in results["analyses"]]}
    tables["Studies"] = [
        {key: row.get(key) for key in EFFECT_COLUMNS} | row.get("data", {}) for row in effect_rows(results)
    ]
    for name, row in (pair for analysis in results["analyses"] for pair in _detail_rows(analysis)):
        tables.setdefault(name, []).append(row)
    tables["Warnings"] = results["problems"]
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, rows in ((name, rows) for name, rows in tables.items() if rows):
            sheet = book.add_worksheet(name)
            for j, column in enumerate(dict.fromkeys(key for row in rows for key in row)):
                sheet.write_string(0, j, column, bold)
                for i, cell in enumerate((row.get(column) for row in rows), 1):
                    if cell is not None:
                        (sheet.write_string if isinstance(cell, str) else sheet.write)(i, j, cell)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return out.getvalue()


def _detail_rows(analysis: Json) -> Iterator[tuple[str, Json]]:
    for pool in (pool for pool in (analysis, *analysis["subgroups"]) if pool["common"]):
        place = {
            "analysis": analysis["id"],
            "subgroup": None if pool is analysis else pool["name"],
            "log_scale": MEASURES[analysis["measure"]].ratio,
        }
        yield "Pooled results", place | {"k": pool["k"]} | _flat(pool[analysis["model"]])
        yield "Heterogeneity", place | _flat(pool["heterogeneity"])
        details = pool.get("diagnostics") or {}
        for name, row in (details.get("estimators") or {}).items():
            yield "Estimators", place | {"estimator": name} | _flat(row)
        for sheet, key in (("Leave one out", "leave_one_out"), ("Cumulative", "cumulative")):
            yield from ((sheet, place | _flat(row)) for row in details.get(key) or ())
        if details.get("egger"):
            yield "Egger's test", place | details["egger"]


def _flat(row: Json) -> Json:
    flat = {}
    for key, value in row.items():
        if isinstance(value, list):
            flat[f"{key}_low"], flat[f"{key}_high"] = value
        elif value is not None and not isinstance(value, dict):
            flat[key] = value
    return flat
