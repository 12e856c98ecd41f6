"""Cells that hold several numbers: 12.3 (4.5), 12.3 ± 4.5, 9 (6–13), 3/20."""

import re
from dataclasses import replace

from hetflow.ingest.numbers import normalise, readings
from hetflow.ingest.sheet.grid import Column

_PAIR = re.compile(r"(.+?) ?(?:[(\[](.+)[)\]]|(?:±|\+/-|\+-|\+/−) ?(.+))")
_FRACTION = re.compile(r"([\d,. ]+?) ?/ ?([\d,. ]+?)(?: ?\(.*%\))?")
_TAGGED = re.compile(r"(?i)(?:(sd|se)m?|(?:95 ?% ?)?(ci)|(iqr|range))[ :=]*(.*)")
_BETWEEN = (r" to ", r" ?; ?", r", ", r" ?~ ?", r"(?<=\d) ?- ?", r",")
_LIMITS = {"ci": ("ci_low", "ci_high"), "iqr": ("q1", "q3"), "range": ("min", "max")}


def single_numbers(column: Column) -> list[Column]:
    """The column as columns of one number a cell, each with one statistic."""
    statistics, bare_arm = column.parts.statistics, not column.statistic and column.parts.arm
    if (bare_arm or column.statistic == "events") and any(
        fractions := list(map(_FRACTION.fullmatch, column.cells))
    ):
        below = "nonevents" if "nonevents" in statistics else "total"
        events = [found[1] if found else cell for found, cell in zip(fractions, column.cells, strict=True)]
        return [
            _piece(column, "events", events),
            _piece(column, below, [found[2] if found else "" for found in fractions]),
        ]
    if len(statistics) == 1 and statistics[0] in _LIMITS:
        return _spread(column, statistics[0], column.cells)
    if not bare_arm and column.statistic not in ("mean", "median", "effect", "events", "n"):
        return [column]
    pairs = list(map(_pieces, column.cells))
    first, second = [a for a, _ in pairs], [b for _, b in pairs]
    if column.statistic == "events":
        if not any(second):
            return [] if "%" in column.name else [column]
        return [_piece(column, "events", second if re.search(r"% ?[(\[]", column.name) else first)]
    if not any(second) or (bare_arm and any("%" in cell for cell in second)):
        return [column]
    if column.statistic == "n":
        # As in 20 (3/17), a size with its men and women.
        return [
            _piece(
                column,
                "n",
                [a if "/" in b else cell for (a, b), cell in zip(pairs, column.cells, strict=True)],
            )
        ]
    centre = column.statistic or "mean"
    usual = statistics[1] if len(statistics) == 2 else {"mean": "sd", "effect": "ci"}.get(centre)
    tagged = [_tagged(cell, usual) for cell in second]
    if len(statistics) < 2 and centre == "mean":
        # With a range in the brackets the first number may be a median, so such a cell stays unread.
        first = [
            a if readings(b) or not b else cell
            for a, (_, b), cell in zip(first, tagged, column.cells, strict=True)
        ]
    found = [_piece(column, centre, first)]
    for statistic in dict.fromkeys(tag for tag, cell in tagged if tag and cell):
        spread = _spread(column, statistic, [cell if tag == statistic else "" for tag, cell in tagged])
        assumed = (
            len(statistics) < 2
            and statistic == "sd"
            and not all(map(_TAGGED.fullmatch, filter(None, second)))
        )
        found += [replace(one, assumed=assumed) for one in spread]
    return found


def _piece(column: Column, statistic: str, cells: list[str]) -> Column:
    return replace(column.meaning(statistics=(statistic,)), cells=cells, split=True)


def _tagged(cell: str, usual: str | None) -> tuple[str | None, str]:
    """A cell that says what it holds, as in 12 (SE 0.9), overrules its column."""
    found = _TAGGED.fullmatch(cell)
    return ((found[1] or found[2] or found[3]).lower(), found[4]) if found else (usual, cell)


def _spread(column: Column, statistic: str, cells: list[str]) -> list[Column]:
    """An interval as its two limits. An IQR may also be one number, its width."""
    if statistic not in _LIMITS:
        return [_piece(column, statistic, cells)]
    widths = [cell if readings(cell) else "" for cell in cells]
    pairs = [("", "") if width else _limits(cell) for cell, width in zip(cells, widths, strict=True)]
    found = [_piece(column, name, [pair[i] for pair in pairs]) for i, name in enumerate(_LIMITS[statistic])]
    return [*found, _piece(column, "iqr", widths)] if statistic == "iqr" else found


def _pieces(cell: str) -> tuple[str, str]:
    """ "12.3 (4.5)" and "12.3 ± 4.5" in two; any other cell whole."""
    match = _PAIR.fullmatch(normalise(cell)) if len(cell) < 80 and not readings(cell) else None
    if match and readings(match[1]):
        return match[1], (match[2] or match[3]).strip()
    return cell, ""


def _limits(cell: str) -> tuple[str, str]:
    text = normalise(cell).strip("()[] ")
    for separator in () if readings(text) else _BETWEEN:
        pieces = re.split(separator, text)
        if len(pieces) == 2 and all(readings(piece.strip()) for piece in pieces):
            return pieces[0].strip(), pieces[1].strip()
    return cell, cell
