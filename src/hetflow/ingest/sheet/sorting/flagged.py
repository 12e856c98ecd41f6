"""Columns which say that some rows are not meant to be pooled, or that their scale runs the other way."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from msgspec import structs

from hetflow.ingest.fields import stem
from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.asking import Choice, answer, ask
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.header import has_number
from hetflow.ingest.sheet.names.words import words
from hetflow.model import Notice
from hetflow.model.notice import Wording, phrase, quoted, series
from hetflow.model.options import ReadOptions
from hetflow.model.reading import SheetReading

Code = Literal["inclusion-flag", "baseline-rows", "direction-flag"]

_TOLERATED: dict[Code, float] = {"inclusion-flag": 0.1, "baseline-rows": 0.25, "direction-flag": 0}
"""Up to this share of the rows, a flag draws a warning. Beyond it, a question."""
_KEEP = re.compile(
    "includ(e|ed)|inclusion|incl|keep|eligible|use|einschluss|eingeschlossen|inclui(r|do)|inclus|.*纳入"
)
_DROP = re.compile(
    "exclud(e|ed)|exclusion|excl|drop(ped)?|removed?|omit(ted)?|deleted?|discard(ed)?|ausschluss|ausgeschlossen"
    "|exclui(r|do)|exclu|.*排除"
)
_ABOUT_THE_FLAG = frozenset(
    "to in from for the this row study effect es data final main meta analysis analyses ma flag yes no y n 0 1 is".split()
)
_CHIEF = {"main", "overall", "primary", "final", "pooled", "meta", "in"}
_ANALYSIS = {"analysis", "analyses", "ma"}
_REVERSE = re.compile("rev|revers(e|ed|al)|invert(ed)?|inverse|flip(ped)?|umgepolt|invertid[oa]|.*反向.*")
_DIRECTION = re.compile(
    "direction(ality)?|sign|multiplier|polarity|better|worse|richtung|direccion|direcao|sens|.*方向"
)
_GOOD = {"improvement", "benefit", "beneficial", "desirable", "desired", "favourable", "favorable", "good"}
_FALL = re.compile(r"(?i)lower|less|decreased?|down|reduction")
_TIME = {"time", "timepoint", "visit", "phase", "assessment"}
_BASELINE = re.compile(r"(?i)(?!.*(post|follow))(baseline|pre\b|pre-?(test|treat))")
_YES = {"yes", "y", "1", "true", "x", "ja", "si", "sí", "sim", "oui", "是"}
_NO = {"no", "n", "0", "false", "nein", "não", "non", "否"}
_DOWN = re.compile(r"(?i)[-−]1?|neg(ative)?|(lower|less|decreas|down|revers|invers).*|high.*(worse|bad)")


@dataclass(frozen=True)
class Flag:
    code: Code
    column: Column
    marked: tuple[str, ...]
    """The cells of the rows that it sets apart."""

    def choice(self, sheet: Sheet) -> Choice:
        name = sheet.grid.reference(self.column)
        name = self.column.letter if "=" in name or "." in name else name
        if self.code == "direction-flag":
            return {f"reverse_rows.{name}": self.marked}
        return {f"filter.{name}": self.kept or tuple(f"not {cell}" for cell in self.marked)}

    @property
    def kept(self) -> tuple[str, ...]:
        """Where the column says which rows are in, and none is left empty."""
        kept = dict.fromkeys(cell for cell in self.column.cells if cell not in self.marked)
        named = words(self.column.name)
        keeps = any(map(_KEEP.fullmatch, named)) or _marks_inclusion(named)
        return tuple(kept) if self.code == "inclusion-flag" and "" not in kept and keeps else ()

    @property
    def doubt(self) -> Wording:
        said = {
            "inclusion-flag": "{} looks like an inclusion flag, which leaves out the rows with {}.",
            "baseline-rows": "{} marks some rows as {}. A baseline is no outcome.",
            "direction-flag": "{} suggests that the scale runs the other way in the rows with {}.",
        }
        return phrase(said[self.code], self.column.heading, quoted(self.marked, 3))


def with_flags(sheet: Sheet, options: ReadOptions) -> SheetReading:
    """Asks where ignoring a flag would give a wrong result. Otherwise heeding it is an alternative."""
    reading, block = sheet.reading, sheet.reading.blocks[0]
    found = list(_flags(sheet, options))
    rows = _rows_with_results(sheet) if found else []
    # Reviewers who compute their own effects have usually given them the right sign.
    signed = not any(one.role.startswith(("mean", "median", "events")) for one in block.numbers)
    shares = {flag: _share(flag, sheet, rows) for flag in found}
    found = [flag for flag in found if shares[flag]]
    grave = [
        f for f in found if shares[f] > _TOLERATED[f.code] and not (signed and f.code == "direction-flag")
    ]
    if grave:
        heeded = [grave, *([flag] for flag in grave if len(grave) > 1), []]
        answers = (answer(_choice(sheet, some, grave), _label(some)) for some in heeded)
        raise ask(series((flag.doubt for flag in grave), " "), answers)
    warnings = [
        Notice(
            f.code,
            phrase("{} Every row is analysed as it stands.", f.doubt),
            fixes=(answer(f.choice(sheet), "heed it"),),
            subjects=(str(f.column.name),),
        )
        for f in found
    ]
    return structs.replace(
        reading,
        alternatives=(*reading.alternatives, *(answer(f.choice(sheet), _label([f])) for f in found)),
        warnings=(*reading.warnings, *warnings),
    )


def _rows_with_results(sheet: Sheet) -> list[int]:
    roles = (one for block in sheet.reading.blocks for one in block.numbers if stem(one.role) != "n")
    columns = [sheet.grid.at(one.column).cells for one in roles]
    return [row for row in sheet.rows if any(has_number(cells[row]) for cells in columns)]


def _flags(sheet: Sheet, options: ReadOptions) -> Iterator[Flag]:
    reading, ignored = sheet.reading, {name.casefold() for name in options.ignore_flags}
    settled = {one.column for one in reading.filter + reading.reverse_rows}
    settled |= {one.column for block in reading.blocks for one in block.numbers}
    for column in sheet.grid.columns:
        if column.letter not in settled and ignored.isdisjoint(
            (column.name.casefold(), column.letter.lower())
        ):
            flag = _flag(column, sheet.rows)
            if flag and flag.marked and not (flag.code == "direction-flag" and reading.reverse_rows):
                yield flag


def _flag(column: Column, rows: Sequence[int]) -> Flag | None:
    named = words(re.split(r"(?<=\w) ?\(", column.name)[0])
    values = list(dict.fromkeys(column.cells[row] for row in rows))
    if _TIME.intersection(named):
        baseline = (value for value in values if _BASELINE.match(value))
        return Flag("baseline-rows", column, tuple(baseline))
    if not 2 <= len(values) <= 4:
        return None
    yes = tuple(value for value in values if value.lower() in _YES)
    if any(map(_REVERSE.fullmatch, named)) or any(map(_DIRECTION.fullmatch, named)):
        down = tuple(
            filter(_DOWN.fullmatch, (value for value in values if not is_missing(value) or value == "-"))
        )
        no = tuple(value for value in values if value.lower() in _NO)
        higher = {"higher", "high"} & {*named} and "better" in named
        return Flag("direction-flag", column, down or (no if higher else yes if no or "" in values else ()))
    if _GOOD.intersection(named) and (down := tuple(filter(_FALL.fullmatch, values))):
        return Flag("direction-flag", column, down)
    core = [word for word in named if word not in _ABOUT_THE_FLAG]
    said = [*values] if len(core) == 1 or {"status", "decision"} & {*core} else []
    if out := tuple(value for value in said if _DROP.fullmatch(value.lower())):
        return Flag("inclusion-flag", column, out)
    if len(core) == 1 and _DROP.fullmatch(core[0]):
        return Flag("inclusion-flag", column, yes)
    if _marks_inclusion(named) and yes:
        return Flag("inclusion-flag", column, tuple(value for value in values if value not in yes))
    return None


def _marks_inclusion(named: list[str]) -> bool:
    """As "Include in MA" and "Main analysis" do."""
    core = [word for word in named if word not in _ABOUT_THE_FLAG]
    if len(core) == 1 and _KEEP.fullmatch(core[0]):
        return True
    return _CHIEF.issuperset(core) and not any(one.isdisjoint(named) for one in (_CHIEF, _ANALYSIS))


def _share(flag: Flag, sheet: Sheet, rows: Sequence[int]) -> float:
    """Of the rows with results. A direction or a baseline matters only beside other rows of its analysis."""
    groups: dict[str, list[bool]] = {}
    for row in rows:
        name = "" if flag.code == "inclusion-flag" else sheet.roles.text("analysis", row).casefold()
        groups.setdefault(name, []).append(flag.column.cells[row] in flag.marked)
    return sum(sum(marks) for marks in groups.values() if not all(marks)) / max(len(rows), 1)


def _choice(sheet: Sheet, heeded: Sequence[Flag], every: Sequence[Flag]) -> Choice:
    choice = {key: value for flag in heeded for key, value in flag.choice(sheet).items()}
    ignored = tuple(sheet.grid.reference(flag.column) for flag in every if flag not in heeded)
    return choice | ({"ignore_flags": ignored} if ignored else {})


def _label(heeded: Sequence[Flag]) -> str:
    said = (
        ("reverse" if f.code == "direction-flag" else "keep only" if f.kept else "leave out")
        + f' the rows where "{f.column.name}" is {quoted(f.kept or f.marked, 3)}'
        for f in heeded
    )
    return ", and ".join(said) or "analyse every row as it stands"
