"""The public functions. They take and give plain data, and are typed within."""

import os
import warnings
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec

from hetflow.config.layers import keys_of
from hetflow.config.options import from_keywords
from hetflow.model import Refusal, Review
from hetflow.model.migration import migrated
from hetflow.model.options import ReadOptions
from hetflow.model.refusal import Question
from hetflow.model.results import Results
from hetflow.pipeline import direct

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Refusal", "analyse", "read", "render", "tables"]


def read(source: "str | os.PathLike[str] | DataFrame", **options: object) -> Review:
    """Read a review from a path, a URL or a pandas DataFrame. Options are the config's keys for reading."""
    try:
        return direct.read_source(source, from_keywords(options, "hetflow.read", "ingest"))
    except Refusal as refusal:
        if refusal.question:
            refusal.add_note(_in_python(refusal.question))
        raise


def _in_python(question: Question) -> str:
    """The first answer, as keywords of the functions that take them."""
    calls: dict[str, list[str]] = {}
    for key, value in keys_of(question.answers[0].changes).items():
        name = "read" if key in ReadOptions.__struct_fields__ else "analyse"
        calls.setdefault(name, []).append(f"{key}={value!r}")
    return "In Python: " + " and ".join(f"hetflow.{name}(…, {', '.join(own)})" for name, own in calls.items())


def analyse(review: Review, **settings: object) -> dict[str, Any]:
    """The review's results, as in results.json. Settings are the config's, such as tau2="DL"."""
    if not isinstance(review, Review):
        raise Refusal(
            "hetflow.analyse: this is no review. Give what hetflow.read returns for your file or DataFrame."
        )
    try:
        results = direct.analyse_review(review, from_keywords(settings, "hetflow.analyse", "effects"))
    except Refusal as refusal:
        if refusal.question:
            refusal.add_note(_in_python(refusal.question))
        raise
    return msgspec.json.decode(msgspec.json.encode(results), type=dict[str, Any])


def render(results: dict[str, Any], path: str | os.PathLike[str], **options: object) -> None:
    """Write the report; the path ends in .html, .pdf or .docx. Options are the config's keys for the report."""
    chosen = from_keywords(options, "hetflow.render", "render").report
    typed = _typed(results, "hetflow.render")
    known = {
        key for one in typed.analyses for key in (one.name, one.source_id, one.key)
    } | typed.review.tied.keys()
    for key in chosen.plots.keys() - known:
        raise Refusal(f'hetflow.render: no analysis has the id or name "{key}". Use one from the results.')
    for note in direct.save_report(typed, Path(path), chosen):
        warnings.warn(note, stacklevel=2)


def tables(results: dict[str, Any]) -> "dict[str, DataFrame]":
    """The results as pandas DataFrames, by name: "analyses", "studies" and more. Ratios are logarithms."""
    from pandas import DataFrame

    from hetflow.report.tables import columns, tables

    found = tables(_typed(results, "hetflow.tables"))
    return {
        name: DataFrame(found[name], columns=list(dict.fromkeys(chain(always, *found[name]))))
        for name, always in columns().items()
    }


def _typed(results: object, place: str) -> Results:
    try:
        return migrated(msgspec.convert(results, Results))
    except msgspec.ValidationError as error:
        raise Refusal(
            f"{place}: these are not hetflow's results ({error}). Give what hetflow.analyse returns, or results.json holds."
        ) from None
