"""From a study or a warning to its cells."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.ingest.table import Table, index_of
from hetflow.model import Study
from hetflow.page.sheet.tab import Tab

MOST_ROWS = 200
_PLACE = re.compile(r'(?i)(?:sheet "(.{1,100}?)"[,:] (?:in )?)?\brow (\d+)')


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


def places_in(text: str, tables: list[Table]) -> Iterator[tuple[int, int]]:
    """The table and row of each place that a message names. A row without a sheet is on the one named before."""
    names = {table.name: index for index, table in enumerate(tables)}
    index = (
        0 if len(tables) == 1 else next((i for name, i in names.items() if f'sheet "{name}"' in text), None)
    )
    for sheet, row in _PLACE.findall(text):
        index = names.get(sheet, index)
        if index is not None and int(row) <= len(tables[index].rows):
            yield index, int(row)


def of_studies(studies: Iterable[Study], tables: list[Table]) -> Spot | None:
    parts = (part for study in studies for part in study.parts or (study,))
    return _of_places([place for part in parts for place in places_in(part.place, tables)])


def of_message(message: str, tab: Tab) -> Spot | None:
    """The rows that it names, and the columns: by their own names, or by their roles."""
    spot = _of_places(list(places_in(message, tab.tables)))
    roles = set(re.findall(r"\b[a-z]+(?:_[a-z]+)+\b", message))
    sheets = tab.reading.sheets if tab.reading else ()
    headers = [(one.table, one.names, one.blocks) for one in sheets] or [(tab.index, tab.grid.names, ())]
    for table, names, blocks in headers:
        elsewhere = message.startswith('sheet "') and not message.startswith(
            f'sheet "{tab.tables[table].name}"'
        )
        if spot.table == table if spot else not elsewhere:
            columns = {at for at, name in enumerate(names) if name and f'"{name}"' in message}
            named = (one for block in blocks for one in block.numbers if one.role in roles)
            if columns := columns | {index_of(one.column) for one in named if spot}:
                return Spot(table, spot.rows if spot else (), tuple(sorted(columns)))
    return spot


def tab_of(analysis: PreparedAnalysis, tables: list[Table]) -> int | None:
    spot = of_studies([one.study for one in analysis.rows[:1] or analysis.excluded[:1]], tables)
    return spot.table if spot else None


def _of_places(places: list[tuple[int, int]]) -> Spot | None:
    if not places:
        return None
    return Spot(places[0][0], tuple(dict.fromkeys(row for table, row in places if table == places[0][0])))
