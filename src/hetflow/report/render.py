"""From typed values to finished pages: compose a Document, and hand it to a writer."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from hetflow.model import Refusal
from hetflow.model.changes import Timeline
from hetflow.model.index import Index
from hetflow.model.options import ReportOptions
from hetflow.model.results import Results
from hetflow.model.simulation import CellResult, Example, Simulation
from hetflow.report.document import Document
from hetflow.report.sections import compose
from hetflow.report.sections.index import index_document
from hetflow.report.sections.simulation import simulation_document
from hetflow.report.writers.feed import write_feed
from hetflow.report.writers.html import Look, ShownRows, Written, write_html
from hetflow.report.writers.pdf import write_pdf
from hetflow.report.writers.word import write_docx

__all__ = ["WRITERS", "Written", "write_feed", "write_index", "write_report", "write_simulation"]


class Writer(NamedTuple):
    write: Callable[[Document, Look], Written]
    paged: bool


WRITERS = {
    "html": Writer(write_html, paged=False),
    "pdf": Writer(write_pdf, paged=True),
    "docx": Writer(write_docx, paged=True),
}


def write_report(
    results: Results,
    kind: str,
    options: ReportOptions,
    own_templates: Path | None = None,
    timeline: Timeline | None = None,
) -> Written:
    writer = _writer(kind)
    look = Look(own_templates, options, {"results": results, "timeline": timeline})
    return writer.write(compose(results, options, timeline, paged=writer.paged), look)


def write_index(index: Index, own_templates: Path | None = None, rows: ShownRows | None = None) -> Written:
    return write_html(index_document(index), Look(own_templates, index, {"reviews": index.reviews}, rows))


def write_simulation(
    cells: list[CellResult],
    example: list[Example],
    settings: Simulation,
    kind: str,
    own_templates: Path | None = None,
) -> Written:
    look = Look(own_templates, settings, {"cells": cells})
    return _writer(kind).write(simulation_document(cells, example, settings), look)


def _writer(kind: str) -> Writer:
    if kind not in WRITERS:
        raise Refusal(f'a report cannot be written as "{kind}". Ask for {" or ".join(WRITERS)}.')
    return WRITERS[kind]
