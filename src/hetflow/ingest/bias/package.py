"""The risk-of-bias file of a Cochrane data package."""

from collections.abc import Iterator

from hetflow.ingest.bias.domains import Domain
from hetflow.ingest.bias.words import judgement_in
from hetflow.ingest.cochrane_rows import Record, header_row
from hetflow.ingest.table import Table
from hetflow.model.notice import Place

_JUDGEMENT = "domain (judgement):"


def has_judgements(data: bytes) -> bool:
    return _JUDGEMENT.encode() in data[:4000].replace(b"\0", b"").lower()


def is_risk_of_bias(table: Table) -> bool:
    start = header_row(table, "Study")
    return start is not None and any(name.lower().startswith(_JUDGEMENT) for name in table.rows[start])


def domains_in(table: Table) -> Iterator[Domain]:
    start = header_row(table, "Study") or 0
    header = [name.lower() for name in table.rows[start]]
    rows = [Record(Place(), dict(zip(header, row, strict=True))) for row in table.rows[start + 1 :]]
    for column in table.rows[start]:
        if column.lower().startswith(_JUDGEMENT):
            title = column[len(_JUDGEMENT) :].strip()
            name, _, group = title.rpartition(": ") if ": " in title else (title, "", "")
            judged = {row.text("Study"): found for row in rows if (found := judgement_in(row.text(column)))}
            if judged:
                yield Domain(name, group, judged)
