"""Tables in the sheet columns of the contract."""

from hetflow.ingest.numbers import Ambiguous, NumberStyle, decimal_marks
from hetflow.ingest.table import Table
from hetflow.model import MEASURES, Analysis, Refusal, Study

NUMBERS = (
    "n_t mean_t sd_t se_t n_c mean_c sd_c se_c n mean sd se effect variance ci_low ci_high events_t events_c"
)


def read_sheet(table: Table, title: str) -> list[Analysis]:
    header = [cell.lower() for cell in table.rows[0]]
    if "study" not in header:
        raise Refusal("row 1 has no column `study`. Name the columns as in the README.")
    at = {name: header.index(name) for name in NUMBERS.split() if name in header}
    style = NumberStyle(decimal_marks(row[i] for row in table.rows[1:] for i in at.values()))
    groups: dict[tuple[str, str], list[Study]] = {}
    for index, row in enumerate(table.rows[1:], 1):
        if not any(row):
            continue
        cells = dict(zip(header, row, strict=True))
        try:
            parsed = {name: style.parse(row[i]) for name, i in at.items() if row[i]}
        except Ambiguous as error:
            raise Refusal(f"{table.place(index)}: {error} can be read in two ways.") from None
        study = Study(
            cells["study"],
            {name: value for name, value in parsed.items() if value is not None},
            table.place(index),
            {name: cells[name] for name, value in parsed.items() if value is None},
            cells.get("subgroup") or None,
        )
        groups.setdefault((cells.get("analysis") or title, cells.get("measure", "").upper()), []).append(
            study
        )
    return [
        Analysis(str(i), name, tuple(studies), settings={"measure": measure} if measure in MEASURES else {})
        for i, ((name, measure), studies) in enumerate(groups.items(), 1)
    ]
