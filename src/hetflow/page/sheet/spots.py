"""From a study or a warning to its cells."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.ingest.table import Table
from hetflow.model import Study
from hetflow.model.notice import Fix, Place, Wording, columns_in_words, places_in
from hetflow.page.sheet.tab import Tab

MOST_ROWS = 200


class Spot(NamedTuple):
    table: int
    rows: tuple[int, ...]
    """As a spreadsheet numbers them. With none, it is the whole of its columns."""
    columns: tuple[int, ...] = ()
    """With none, it is every column that is read."""

    @property
    def anchor(self) -> str:
        return f"cells-{self.table}-{'.'.join(map(str, self.rows[:MOST_ROWS]))}-{'.'.join(map(str, self.columns))}"

    @classmethod
    def of(cls, anchor: str) -> "Spot":
        parts = [tuple(map(int, re.findall(r"\d{1,7}", part))) for part in f"{anchor}---".split("-")[1:4]]
        return cls(sum(parts[0]), parts[1], parts[2])


def of_studies(studies: Iterable[Study], tables: list[Table]) -> Spot | None:
    return _of_places([part.place for study in studies for part in study.parts or (study,)], tables)


def of_words(wording: Wording, tab: Tab, answers: Iterable[Fix] = ()) -> Spot | None:
    """The rows and columns that the words point to; or else the columns that a question's answers would set."""
    spot = _of_places(list(places_in(wording)), tab.tables)
    names = set(columns_in_words(wording)) or set(_columns_set(answers))
    sheets = tab.reading.sheets if tab.reading else ()
    for table, header in [*((one.table, one.names) for one in sheets), (tab.index, tab.grid.names)]:
        columns = tuple(at for at, name in enumerate(header) if name in names)
        if columns and (not spot or spot.table == table):
            return Spot(table, spot.rows if spot else (), columns)
    return spot if spot and spot.rows else None


def _columns_set(answers: Iterable[Fix]) -> Iterator[str]:
    for change in (change for answer in answers for change in answer.changes):
        if change.own_key[0] == "columns" and change.value:
            yield change.value


def tab_of(analysis: PreparedAnalysis, tables: list[Table]) -> int | None:
    spot = of_studies([one.study for one in analysis.rows[:1] or analysis.excluded[:1]], tables)
    return spot.table if spot else None


def _of_places(places: list[Place], tables: list[Table]) -> Spot | None:
    """Those on the first one's sheet. A row that names no sheet is on that one too."""
    index = next((i for i, table in enumerate(tables) if places and table.name == places[0].sheet), None)
    if index is None:
        return None
    rows = (place.row for place in places if place.row and place.sheet in (None, places[0].sheet))
    return Spot(index, tuple(dict.fromkeys(rows)))
