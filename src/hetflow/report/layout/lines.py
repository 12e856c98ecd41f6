"""How wide a text is, and where it breaks. In the units of the figures, where a plot's type has size 10."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby

from hetflow.report.layout.font import width
from hetflow.report.text import Break, Span, SpanRole, Text, plain, runs

TYPE = 10
SUBSCRIPT = 0.72
Letter = tuple[str, tuple[SpanRole, ...]]
"""With the roles of the spans around it, from the outside in."""


@lru_cache(maxsize=2**12)
def text_width(text: Text, bold: bool = False) -> float:
    if isinstance(text, str):
        return width(text, TYPE, bold)
    return sum(width(words, TYPE * (SUBSCRIPT if lowered else 1), bold) for words, lowered in runs(text))


def longest_word(text: Text, bold: bool = False) -> float:
    return max(text_width(word, bold) for word in plain(text).split(" "))


def wrapped(text: Text, room: float, bold: bool = False) -> list[Text]:
    """Broken at spaces and hyphens, or within a word that is too long by itself."""
    if text_width(text, bold) <= room:
        return [text]
    letters = list(_letters(text))
    words = "".join(letter for letter, _ in letters)
    lines, start, used = [], 0, 0.0
    for word in re.finditer(" *[^ ][^ -]*-?", words):
        if used and used + text_width(word[0], bold) > room and text_width(word[0].strip(), bold) <= room:
            lines.append(letters[start : word.start()])
            start, used = word.end() - len(word[0].strip()), 0
        for i in range(max(start, word.start()), word.end()):
            step = width(words[i], TYPE * (SUBSCRIPT if "subscript" in letters[i][1] else 1), bold)
            if used and step and used + step > room + 0.01:
                lines.append(letters[start:i])
                start, used = i, 0
            used += step
    return [_text(line) for line in (*lines, letters[start:])]


def _letters(text: Text, roles: tuple[SpanRole, ...] = ()) -> Iterator[Letter]:
    if isinstance(text, str | Break):
        yield from ((letter, roles) for letter in plain(text))
    elif isinstance(text, tuple):
        for part in text:
            yield from _letters(part, roles)
    else:
        yield from _letters(text.text, (*roles, text.role) if isinstance(text, Span) else roles)


def _text(letters: list[Letter]) -> Text:
    parts = []
    for roles, run in groupby(letters, key=lambda letter: letter[1]):
        part: Text = "".join(letter for letter, _ in run)
        for role in reversed(roles):
            part = Span(role, part)
        parts.append(part)
    return tuple(parts)
