"""The report's font, how wide words are in it, and the accent colour.

The TTF files are Adobe's Source Sans 3.052, unchanged: its licence keeps the name for unchanged copies.
"""

import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

FONT = "Source Sans 3"
COMPACT_FONT = "Hetflow Sans"
"""The same letters, cut down to those that an HTML page can afford to carry."""
FAMILIES = f"'{FONT}', '{COMPACT_FONT}', 'Segoe UI', 'Helvetica Neue', Arial, 'Noto Sans', sans-serif"
"""For a stylesheet or a drawing. The others stand in where a screen lacks the font, or the font a letter."""
ACCENT = "#14507a"
"""A deep blue, which prints as dark grey."""
FOLDER = Path(__file__).parents[1] / "fonts"
OTHER_LETTER = 0.65
"""The width, in em, allowed for a letter that another font must supply."""


class Face(NamedTuple):
    file: Path
    weight: int
    style: str

    @property
    def compact(self) -> Path:
        return self.file.with_name(self.file.stem.replace("SourceSans3", "HetflowSans") + ".woff2")


REGULAR = Face(FOLDER / "SourceSans3-Regular.ttf", 400, "normal")
BOLD = Face(FOLDER / "SourceSans3-Semibold.ttf", 600, "normal")
FACES = (REGULAR, BOLD, Face(FOLDER / "SourceSans3-It.ttf", 400, "italic"))


def width(text: str, size: float = 1, bold: bool = False) -> float:
    """In the units of `size`, and without kerning, which mostly narrows. All digits are equally wide."""
    advances = _advances(bold)
    try:
        return size * sum(map(advances.__getitem__, text))
    except KeyError:
        return size * sum(advances[letter] if letter in advances else _estimate(letter) for letter in text)


def has(letter: str) -> bool:
    return letter in _advances(False)


@cache
def _advances(bold: bool) -> dict[str, float]:
    from fontTools.ttLib import TTFont

    with TTFont((BOLD if bold else REGULAR).file, lazy=True) as font:
        font.setGlyphOrder([str(i) for i in range(font["maxp"].numGlyphs)])  # Their names take long to read.
        em, metrics = font["head"].unitsPerEm, font["hmtx"].metrics
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def _estimate(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    return 1 if unicodedata.east_asian_width(letter) in "WF" else OTHER_LETTER
