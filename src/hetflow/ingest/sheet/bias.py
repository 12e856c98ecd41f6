"""The columns of a sheet that judge the risk of bias. Both their names and their cells must say so."""

import re
from collections.abc import Iterator, Sequence

from msgspec import structs

from hetflow.ingest.bias.words import judgement_in
from hetflow.ingest.fields import BIAS, OVERALL_BIAS
from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.apply.judgements import in_signs, judgements_in
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.model import Notice, Refusal
from hetflow.model.notice import Fix, OffPage, Wording, advice, headings, phrase, quoted
from hetflow.model.options import ReadOptions
from hetflow.model.reading import ColumnRole, SheetReading

_TOOL = r"(cochrane )?(rob|robins( [ie])?|risks? (of )?bias|riskofbias|bias risk)"
_SURE = re.compile(
    rf"\b({_TOOL}|(selection|performance|detection|attrition|reporting|other|overall) bias"
    r"|bias (due|arising|in (the )?(measurement|selection|classification))|other sources of bias"
    r"|sequence generation|allocation concealment|incomplete outcome|selective (outcome )?reporting)\b"
)
_DOMAIN = re.compile(
    r"\b(randomi[sz]ation|sequence|allocation|concealment|blinding|deviations?|missing|attrition|measurement"
    r"|selection|reporting|reported results?|confounding|classification)\b|^(other|bias)$"
)
_NUMBERED = re.compile(r"^(d|domain) [1-7]\b")
_OVERALL = re.compile(
    rf"\boverall\b|^({_TOOL}|bias)( [12]( 0)?)?( (judge?ment|rating|level|summary|total))?$"
)
_OTHER_THING = re.compile(r"\b(quality|dose|dosage|intensity|certainty|confidence|grade|publication)\b")
_TELLING = re.compile(r"(?i)concern|risk|unclear|serious|critical|^[u?]$")
MOST = 0.8
"""The share of a column's filled cells that must be judgements."""


def with_bias(reading: SheetReading, grid: Grid, rows: Sequence[int], options: ReadOptions) -> SheetReading:
    named = {
        role: [grid.find(name, f"columns.{role}") for name in options.columns[role] if name]
        for role in (BIAS, OVERALL_BIAS)
        if role in options.columns
    }
    columns = named[BIAS] if BIAS in named else _found(grid, rows)
    overall = named[OVERALL_BIAS] if OVERALL_BIAS in named else _overall(columns)
    roles = [(BIAS, column) for column in columns if column not in overall]
    roles += [(OVERALL_BIAS, column) for column in overall]
    used = [column for _, column in roles]
    return structs.replace(
        reading,
        bias=tuple(ColumnRole(role, column.letter) for role, column in roles),
        bias_named=tuple(named),
        notes=(*reading.notes, *_meanings(used, rows), *(() if named else _passed_over(grid, used))),
        warnings=(*reading.warnings, *(one for column in used for one in _unread(grid, column, rows))),
    )


def _name(column: Column) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=RoB)(?=[A-Z])", " ", column.name)
    return " ".join(re.findall(r"[a-z]+|\d+", re.sub("(overall|riskofbias)", r" \1 ", spaced.lower())))


def _strays(column: Column, rows: Sequence[int]) -> list[int]:
    """The rows whose cell is neither a judgement nor empty."""
    read, unjudged = judgements_in(column), re.compile(r"(?i)(un|not )(rated|assessed|judged|applicable)")
    return [
        row
        for row in rows
        if not (read[row] or is_missing(cell := column.cells[row]) or unjudged.fullmatch(cell))
    ]


def _holds_judgements(column: Column, rows: Sequence[int]) -> bool:
    read = judgements_in(column)
    judged = sum(read[row] is not None for row in rows)
    # Where a cross means high, the other signs mean something else too.
    crosses = in_signs(column) and not {"x", "X", "×"}.isdisjoint(column.cells)
    return judged > 0 and judged >= MOST * (judged + len(_strays(column, rows))) and not crosses


def _found(grid: Grid, rows: Sequence[int]) -> list[Column]:
    """A vaguer name, such as "Blinding", "D1" or "Overall", counts only among others of its kind."""
    names = {column: name for column in grid.columns if not _OTHER_THING.search(name := _name(column))}
    patterns = (_SURE, _DOMAIN, _NUMBERED, _OVERALL)
    named = [column for column, name in names.items() if any(one.search(name) for one in patterns)]
    found = [column for column in named if _holds_judgements(column, rows)]
    if any(in_signs(c) and not {"x", "X", "×"}.isdisjoint(c.cells) for c in named):
        found = [column for column in found if not in_signs(column)]
    sure, domains, numbered = ([c for c in found if one.search(names[c])] for one in patterns[:3])
    cells = {cell for column in found for cell in column.cells if judgement_in(cell)}
    telling = any(map(_TELLING.search, cells))
    if not (
        len({*sure, *domains}) >= 3
        or len(numbered) >= 5
        or (telling and len(found) >= 3)
        or any("concern" in cell.lower() for cell in cells)
    ):
        # By itself, a plus may as well say that there is bias.
        return [column for column in sure if not in_signs(column) or "?" in column.cells]
    others = [column for column in found if column not in _overall(found)]
    return [c for c in found if c in sure or c in others or not _runs_against(c, others, rows)]


def _overall(columns: Sequence[Column]) -> list[Column]:
    """Beside "RoB 1" or "RoB 3", "RoB 2" is a domain and not the tool."""
    numbered = [column for column in columns if re.fullmatch(rf"{_TOOL} \d", _name(column))]
    found = [c for c in columns if _OVERALL.search(_name(c)) and (len(numbered) < 2 or c not in numbered)]
    return [column for column in found if "overall" in _name(column)] or found


def _runs_against(overall: Column, domains: Sequence[Column], rows: Sequence[int]) -> bool:
    """Whether it is more like a rating of quality: high where every domain is low, or mostly low where one is high."""
    own, others = judgements_in(overall), list(map(judgements_in, domains))
    pairs = [(own[row], {read[row] for read in others} - {None}) for row in rows]
    beside_high = [judgement for judgement, rest in pairs if "high" in rest]
    return ("high", {"low"}) in pairs or beside_high.count("low") > beside_high.count("high")


def _meanings(columns: Sequence[Column], rows: Sequence[int]) -> Iterator[str]:
    """Of the cells that are read as another word than their own."""
    said: dict[str, dict[str, None]] = {}
    for column in columns:
        read = judgements_in(column)
        for row in rows:
            if (found := read[row]) and found not in column.cells[row].lower():
                said.setdefault(found, {})[column.cells[row]] = None
    if said:
        listed = "; ".join(f"{quoted(cells, 4)} as {judgement}" for judgement, cells in said.items())
        yield f"For the risk of bias, hetflow reads {listed}."


def _passed_over(grid: Grid, used: Sequence[Column]) -> Iterator[Wording]:
    left = [c for c in grid.columns if (_SURE.search(name := _name(c)) or name == "bias") and any(c.cells)]
    if left and not used:
        naming = Fix.setting("name such a column", f"columns.{BIAS}", grid.reference(left[0]))
        yield phrase(
            "No risk of bias is read from {}. "
            "Its cells must say low, some concerns, unclear or high, and its name must leave no doubt that high is bad.{}",
            headings((column.name for column in left), 5),
            OffPage(advice([naming])),
        )


def _unread(grid: Grid, column: Column, rows: Sequence[int]) -> Iterator[Notice]:
    if not (strays := _strays(column, rows)):
        return
    cell = column.cells[strays[0]][:40]
    message = phrase(
        '{}: "{}" in {} is no risk-of-bias judgement', grid.place(strays[0]), cell, column.heading
    )
    way_out = "Write low, some concerns, unclear or high."
    if not any(judgements_in(column)):
        raise Refusal(phrase("{}, and no other cell there is one. {}", message, way_out))
    more = f" So do {len(strays) - 1:,} more in that column." * (len(strays) > 1)
    yield Notice("unread-judgement", phrase("{}, so it counts as not judged.{} {}", message, more, way_out))
