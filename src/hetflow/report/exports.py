"""Results as files for other programs."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from hetflow.model import MEASURES, Json
from hetflow.report.numbers import Scale

EFFECT_COLUMNS = (
    *("analysis", "analysis_name", "measure", "log_scale", "subgroup", "study", "year"),
    *("y", "v", "se", "ci_low", "ci_high", "weight", "excluded"),
)
SUMMARY_COLUMNS = (
    *("review", "analysis", "name", "measure", "log_scale", "model", "k", "participants"),
    *("estimate", "ci_low", "ci_high", "p", "prediction_low", "prediction_high"),
    *("Q", "tau2", "I2", "I2_A", "I2_ANOVA", "stale"),
)


def results_json(results: Json) -> bytes:
    return msgspec.json.format(msgspec.json.encode(results), indent=1) + b"\n"


def effect_rows(results: Json) -> Iterator[Json]:
    for analysis in results["analyses"]:
        shared = {
            "analysis": analysis["id"],
            "analysis_name": analysis["name"],
            "measure": analysis["measure"],
            "log_scale": MEASURES[analysis["measure"]].ratio,
        }
        for study in analysis["studies"] + analysis["excluded"]:
            low, high = study.get("ci") or (None, None)
            yield (
                study
                | shared
                | {"study": study["label"], "ci_low": low, "ci_high": high, "excluded": study.get("reason")}
            )


def summary_row(analysis: Json) -> Json:
    effect, het = analysis[analysis["model"]] or {}, analysis["heterogeneity"] or {}
    return {
        "analysis": analysis["id"],
        **{key: analysis[key] for key in ("name", "measure", "model", "k", "participants")},
        "log_scale": MEASURES[analysis["measure"]].ratio,
        "estimate": effect.get("estimate"),
        **dict(zip(("ci_low", "ci_high"), effect.get("ci") or (None, None), strict=True)),
        "p": effect.get("p"),
        **dict(
            zip(("prediction_low", "prediction_high"), effect.get("prediction") or (None, None), strict=True)
        ),
        "tau2": het["tau2"][analysis["settings"]["tau2"]] if het else None,
        **{key: het.get(key) for key in ("Q", "I2", "I2_A", "I2_ANOVA")},
        "shown": Scale.of(analysis).result(effect["estimate"], effect["ci"]) if effect else None,
    }


def review_digest(results: Json) -> Json:
    """What the index and the terminal need of a review."""
    rows = [summary_row(analysis) for analysis in results["analyses"]]
    return {"title": results["review"]["title"], "analyses": rows, "problems": results["problems"]}


def effects_csv(results: Json) -> bytes:
    return to_csv(EFFECT_COLUMNS, effect_rows(results))


def summary_csv(reviews: list[Json]) -> bytes:
    rows = (row | {"review": r["id"], "stale": bool(r["stale"])} for r in reviews for row in r["analyses"])
    return to_csv(SUMMARY_COLUMNS, rows)


def to_csv(columns: Sequence[str], rows: Iterator[Json]) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_inert(row.get(column)) for column in columns] for row in rows)
    text = out.getvalue()
    # Excel takes a file for UTF-8 only if it starts with the byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _inert(cell: Any) -> Any:
    """An apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
