"""Short codes for cells and rows, by which data are known again without being stored."""

import zlib
from collections.abc import Iterable
from functools import lru_cache

from hetflow.ingest.numbers import readings
from hetflow.model.review import Study

EMPTY = "."


def code_of(text: str) -> str:
    return f"{zlib.crc32(text.encode('utf-8', 'replace')):08x}"


@lru_cache(maxsize=2**16, typed=True)
def cell_code(cell: str) -> str:
    """The same for 3, 3.0 and 3,0, and for a word in any case."""
    if not cell:
        return EMPTY
    number = min(readings(cell).values(), key=abs, default=None)
    return code_of(cell.casefold() if number is None else f"{number + 0.0:.10g}")[:6]


def row_code(cells: Iterable[str]) -> str:
    """Of the filled cells, in any order."""
    return code_of(" ".join(sorted(cell_code(cell) for cell in cells if cell)))


def numbers_code(study: Study) -> str:
    """Of a row's numbers as they were read, whatever their roles."""
    return code_of(" ".join(f"{value:.10g}" for value in sorted(study.values.values())))
