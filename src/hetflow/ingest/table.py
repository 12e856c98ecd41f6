"""A grid of text, whichever file it came from."""

import re
import unicodedata
from dataclasses import dataclass

from hetflow.model import Notice, Refusal
from hetflow.model.notice import Place, phrase

MAX_ROWS = 200_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u2060\ufeff\ud800-\udfff\ufffe\uffff]"
)


class Exact(str):
    """A cell that was stored as a number, so that its point is surely a decimal point."""

    __slots__ = ()


class Uncalculated(Exact):
    """A formula without a result. It reads 0, so that its column is still known for one of numbers."""

    __slots__ = ()


Cell = tuple[int, int]
"""A row and a column, from 0."""


@dataclass(frozen=True)
class Table:
    rows: list[list[str]]
    """Trimmed cells. Every row has the same length, and rows[0] is the file's row 1."""
    name: str | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()
    """What had to be guessed to get this far."""
    role: str | None = None
    """Which of a package's files this is."""
    hidden: bool = False
    lengths: tuple[int, ...] = ()
    """How many cells each row of a text file had."""
    unfinished: bool = False
    """Whether a text file stops without ending its last line."""
    warnings: tuple[Notice, ...] = ()
    """The guesses that may be wrong."""
    fault: str | None = None
    """Why the sheet's cells could not be loaded."""

    def is_overlong(self, index: int, header: int) -> bool:
        """Whether the row runs past the header, as when a separator inside a cell was not quoted."""
        return bool(self.lengths) and any(
            self.rows[index][max(self.lengths[max(header - 1, 0) : header + 1]) :]
        )

    def check_whole(self, header: int) -> None:
        """Refuse a text file that stops in the middle of a row of data."""
        full = self.lengths[header:-1]
        short = self.unfinished and len(set(full)) == 1 and 1 < self.lengths[-1] < full[0]
        if short and any(re.fullmatch(r"-?[\d.,]+", cell) for cell in self.rows[-1]):
            raise Refusal(
                phrase(
                    "{} stops short, so the file may be cut off or still being written. "
                    "Save or download it again, or finish that row.",
                    self.place(len(self.rows) - 1),
                )
            )

    def place(self, index: int) -> Place:
        return Place(self.name, index + 1, self.role)


def tidy(text: str) -> str:
    """Text without the differences that nobody can see: spacing, control characters, composed accents."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def excess(rows: int, columns: int) -> str | None:
    """The limit that a table of this size is over."""
    sizes = (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    )
    return next((f"{limit:,} {what}" for count, limit, what in sizes if count > limit), None)


def check_size(rows: int, columns: int) -> None:
    if limit := excess(rows, columns):
        raise Refusal(
            f"the table has more than {limit}, which is hetflow's limit. "
            "Copy the data alone to a new file, or split it."
        )


def letter_of(index: int) -> str:
    return (letter_of(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def index_of(letter: str) -> int:
    return (index_of(letter[:-1]) + 1 if letter[:-1] else 0) * 26 + ord(letter[-1]) - 65


def cell_name(cell: Cell) -> str:
    return f"{letter_of(cell[1])}{cell[0] + 1}"


def rectangular(rows: list[list[str]]) -> list[list[str]]:
    width = max(map(len, rows), default=0)
    check_size(len(rows), width)
    return [row + [""] * (width - len(row)) for row in rows]
