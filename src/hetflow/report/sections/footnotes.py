"""The source's own footnotes to the rows of a forest plot."""

from collections.abc import Sequence

from msgspec import structs

from hetflow.model.results import SourceRow
from hetflow.report.drawings import PlotRow


def footnotes_of(row: SourceRow) -> list[str]:
    """A combined row has those of its parts."""
    return list(dict.fromkeys(one.footnote for one in (row, *row.parts) if one.footnote))


class Footnotes:
    """They are numbered as they are met, and rows with the same words share a number."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def added(self, line: PlotRow, rows: Sequence[SourceRow]) -> PlotRow:
        """The line that stands for these rows, with their footnotes."""
        found = (words for row in rows for words in footnotes_of(row))
        notes = sorted({(self._numbers.setdefault(words, len(self._numbers) + 1), words) for words in found})
        mark = f"\u00a0({', '.join(str(number) for number, _ in notes)})"
        return structs.replace(
            line, label=(line.label, mark) if notes else line.label, notes=notes, sources=rows
        )
