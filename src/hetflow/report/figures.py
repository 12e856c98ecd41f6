"""Each figure of a report as a file of its own, for a manuscript."""

import io
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hetflow.model import Json
from hetflow.report.pages import environment, fill, views_of

ROWS_A_FILE = 90
"""A longer forest plot is cut into parts, each with the header."""
DOTS_AN_INCH = 300


@dataclass(frozen=True)
class Layout:
    """Where the columns of a figure's table of text end, with room for the plot before the last ones."""

    ends: list[int]
    plot: float
    width: float


def text_width(text: str) -> float:
    """Generous for any usual font at size 9, so that no label is cut."""
    return sum(
        9.5
        if unicodedata.east_asian_width(c) in "WF"
        else 7.5
        if c.isupper()
        else 3.8
        if c in " .,il()[]"
        else 6.2
        for c in text
    )


def lay_out(rows: list[Json], after_plot: int) -> Layout:
    """A row has `cells`, or one line of `note` that runs up to the plot."""
    widths = [
        max(map(text_width, column)) + 10
        for column in zip(*(r["cells"] for r in rows if "cells" in r), strict=True)
    ]
    before = len(widths) - after_plot
    notes = max((text_width(row["note"]) + 6 for row in rows if "note" in row), default=0)
    widths[0] += max(0, notes - sum(widths[:before]))
    ends = [round(sum(widths[: i + 1]) + 200 * (i >= before)) for i in range(len(widths))]
    return Layout(ends, ends[before - 1] + 4, ends[-1] + 8)


def figure_files(
    results: Json, timeline: Json | None, kind: str, own_templates: Path | None
) -> Iterator[tuple[str, bytes]]:
    """The name and content of each figure, as "svg", "pdf" or "png"."""
    figures: Any = (
        environment(own_templates)
        .get_template("figures.svg.j2")
        .make_module({"lay_out": lay_out, "part_rows": ROWS_A_FILE})
    )
    for view in views_of(results, timeline):
        drawn: dict[str, str] = {}
        figures.draw_all(view, drawn)
        for name, svg in drawn.items():
            yield f"{view.a['id']}-{name}.{kind}", _converted(svg, kind, own_templates)


def _converted(svg: Any, kind: str, own_templates: Path | None) -> bytes:
    if kind == "svg":
        return str(svg).strip().encode()
    from hetflow.report.pdf import to_pdf

    width, height = re.findall(r'width="([\d.]+)" height="([\d.]+)"', svg)[0]
    pdf, _ = to_pdf(fill("figure.html.j2", own_templates, svg=svg, width=width, height=height))
    if kind == "pdf":
        return pdf
    import pypdfium2

    out = io.BytesIO()
    with pypdfium2.PdfDocument(pdf) as document:
        document[0].render(scale=DOTS_AN_INCH / 72).to_pil().save(
            out, "PNG", dpi=(DOTS_AN_INCH, DOTS_AN_INCH)
        )
    return out.getvalue()
