"""Under a forest plot: what was derived, and what was not used."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from hetflow.report.document import (
    Block,
    Paragraph,
)
from hetflow.report.labels import shortened
from hetflow.report.text import Span, joined, user
from hetflow.report.views import Report, View


def blocks(report: Report, view: View) -> Iterator[Block]:
    for how, labels in view.derivations.items():
        yield Paragraph((f"† {how.words}: ", joined("; ", map(_name, labels)), "."), "note")
    counted = (
        study for study in view.a.studies if all(name in study.data for name in view.measure.shape.needs)
    )
    if shifted := dict.fromkeys(study.label for study in counted if view.measure.is_corrected(study.data)):
        yield Paragraph(
            ("Shown with 0.5 added, since a count is zero: ", joined("; ", map(_name, shifted)), "."), "note"
        )
    unused = sorted(view.a.excluded, key=lambda row: row.reason)
    for reason, rows in groupby(unused, key=lambda row: row.reason):
        repeats = Counter(row.label for row in rows)
        names = joined("; ", ((_name(label), f" ({n:,} rows)" * (n > 1)) for label, n in repeats.items()))
        yield Paragraph((f"Not used, because {reason}: ", names, "."), "note")


def _name(label: str) -> Span:
    return user(shortened(label))
