"""What hetflow has to say about a review's data, as values. The terminal, the page and the report each word them."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Literal

from msgspec import Meta, Struct, structs

from hetflow import shell


class _Typed(Struct, frozen=True, omit_defaults=True, tag_field="type"):
    """A part of a sentence that stands for something in the data or the settings."""


class Place(_Typed, frozen=True, tag="place"):
    """A sheet, or a row as a spreadsheet numbers it."""

    sheet: str | None = None
    row: int | None = None
    file: str | None = None
    """Which of a package's files."""

    def __bool__(self) -> bool:
        return bool(self.sheet or self.row)

    def __str__(self) -> str:
        if self.file:
            return f"row {self.row} of {self.file}"
        if self.sheet and self.row:
            return f'sheet "{self.sheet}", row {self.row}'
        return f'sheet "{self.sheet}"' if self.sheet else f"row {self.row}"


class Heading(_Typed, frozen=True, tag="column"):
    """A column, by the user's name for it."""

    name: str

    def __str__(self) -> str:
        return f'"{self.name[:60]}"'


class Role(_Typed, frozen=True, tag="role"):
    """What a column is read as, such as sd_c, with the user's name for that column where there is one."""

    name: str
    column: str = ""
    shared: bool = False
    """Whether the column has other roles too, as "Mean (SD)" does."""

    def __str__(self) -> str:
        if self.column in ("", self.name):
            return self.name
        return f'{self.name} in "{self.column[:60]}"' if self.shared else f'"{self.column[:60]}"'


class Setting(_Typed, frozen=True, tag="setting"):
    """A key of the config."""

    key: str

    def __str__(self) -> str:
        return f"`{self.key}`" if self.key.isalnum() else self.key


class OffPage(_Typed, frozen=True, tag="off-page"):
    """Advice for those who type their settings. The page has the sheet in view, and buttons in its place."""

    text: str

    def __str__(self) -> str:
        return self.text


Span = str | Place | Heading | Role | Setting | OffPage


class Phrase(Struct, frozen=True):
    """Words with typed parts. `str` gives them as the terminal does."""

    spans: tuple[Span, ...]

    def __str__(self) -> str:
        return "".join(map(str, self.spans))


Wording = str | Phrase

_SLOT = re.compile(r"(\{\}|`[\w.]+`)")


def spans_of(wording: Wording | Span) -> tuple[Span, ...]:
    return wording.spans if isinstance(wording, Phrase) else (wording,)


def phrase(template: str, *values: Wording | Span) -> Phrase:
    """Fill each {} of the template with a value. A word between backticks is a setting.

    The template is hetflow's own. Text from the user's files goes among the values, where it stays as it is.
    """
    spans: list[Span] = []
    waiting = iter(values)
    for piece in _SLOT.split(template):
        if piece == "{}":
            spans += spans_of(next(waiting))
        else:
            spans.append(Setting(piece[1:-1]) if _SLOT.fullmatch(piece) else piece)
    merged: list[Span] = []
    for span in spans:
        if merged and isinstance(span, str) and isinstance(merged[-1], str):
            merged[-1] += span
        elif span != "":
            merged.append(str(span) if isinstance(span, str) else span)
    return Phrase(tuple(merged))


def series(parts: Iterable[Wording | Span], separator: str = ", ") -> Phrase:
    values = [value for part in parts for value in (separator, part)][1:]
    return phrase("{}" * len(values), *values)


def headings(names: Iterable[str], most: int = 12) -> Phrase:
    """List columns by their names, and count those beyond the most."""
    every = list(map(Heading, names))
    rest = f" and {len(every) - most} more" if len(every) > most else ""
    return phrase("{}{}", series(every[:most]), rest)


def quoted(texts: Iterable[str], most: int = 12) -> str:
    """List cells or other text of the user's, and count what is beyond the most."""
    return str(headings(texts, most))


def with_columns(wording: Wording, columns: Mapping[str, str]) -> Wording:
    """Give each role the user's name for its column. `columns` has those names by role."""
    if isinstance(wording, str):
        return wording
    names = list(columns.values())
    spans: list[Span] = []
    for span in wording.spans:
        if isinstance(span, Role) and (column := columns.get(span.name)):
            span = Role(span.name, column, names.count(column) > 1)
        spans.append(span)
    return Phrase(tuple(spans))


def in_sheet(sheet: str | None, wording: Wording) -> Wording:
    """Lead with the sheet's name, unless the words begin with a place on it."""
    first = next(iter(spans_of(wording)), "")
    if not sheet or (isinstance(first, Place) and first.sheet):
        return wording
    return phrase("{}: {}", Place(sheet), wording)


def located(file: str, wording: Wording) -> Phrase:
    """Lead with the file's name, which a place in it follows after a comma."""
    follows = isinstance(next(iter(spans_of(wording)), ""), Place)
    return phrase("{}, {}" if follows else "{}: {}", file, wording)


class Change(Struct, frozen=True, array_like=True, order=True):
    """One value for one setting. `str` gives the argument of `--set`."""

    key: tuple[str, ...]
    """Such as ("filter", "Region") or ("tables", "Pain", "columns", "n_t")."""
    value: str

    def __post_init__(self) -> None:
        # A workbook's cell is of a subclass of str, which JSON and YAML do not take.
        structs.force_setattr(self, "key", tuple(map(str, self.key)))
        structs.force_setattr(self, "value", str(self.value))

    def __str__(self) -> str:
        return f"{'.'.join(self.key)}={self.value}"

    @property
    def table(self) -> str:
        """The item of `tables` that it is for, if any."""
        return self.key[1] if self.key[0] == "tables" else ""

    @property
    def own_key(self) -> tuple[str, ...]:
        """The key within that item."""
        return self.key[2:] if self.table else self.key

    def for_table(self, name: str) -> "Change":
        return Change(("tables", name, *self.own_key), self.value)


class Fix(Struct, frozen=True, omit_defaults=True):
    """Settings that answer a question, or that end a warning."""

    said: Wording
    changes: tuple[Change, ...]
    preview: str = ""
    """What they give, once they have been tried."""

    @classmethod
    def setting(cls, said: Wording, key: str, *values: str) -> "Fix":
        """Set one key, such as `control` or `columns.year`."""
        return cls(said, tuple(Change(tuple(key.split(".", 1)), value) for value in values))

    @property
    def label(self) -> str:
        return f"{self.said}: {self.preview}" if self.preview else str(self.said)

    @property
    def set(self) -> tuple[str, ...]:
        """Each item is the argument of one `--set`."""
        return tuple(map(str, self.changes))


class Answer(Struct, frozen=True):
    """A Fix as JSON gives it."""

    label: str
    set: Annotated[tuple[str, ...], Meta(description="Each item is the argument of one `--set`.")]

    @classmethod
    def of(cls, fix: Fix) -> "Answer":
        return cls(fix.label, fix.set)


def advice(fixes: Iterable[Fix | Answer]) -> str:
    """The fixes of a warning or a refusal, as flags. Each says what it does, in words that follow "To"."""
    ways = [f"To {fix.label}: {shell.flags(fix.set)}" for fix in fixes]
    return "".join((" " if len(ways) == 1 else "\n  ") + way for way in ways)


class Notice(Struct, frozen=True, omit_defaults=True):
    """Something that the reader of the report should know about the data."""

    code: str
    text: Wording
    analysis: str | None = None
    study: str | None = None
    severity: Literal["warning", "error"] = "warning"
    fixes: tuple[Fix, ...] = ()
    subjects: tuple[str, ...] = ()
    """What it is about, where that is new in the sheet. A run announces each code and subject once."""

    @property
    def message(self) -> str:
        return f"{self.text}{advice(self.fixes)}"


def places_in(wording: Wording) -> Iterator[Place]:
    return (span for span in spans_of(wording) if isinstance(span, Place))


def columns_in_words(wording: Wording) -> Iterator[str]:
    """The names of the columns that the words point to."""
    for span in spans_of(wording):
        if isinstance(span, Heading):
            yield span.name
        elif isinstance(span, Role) and span.column:
            yield span.column


def subjects_of(notices: Iterable[Notice]) -> tuple[str, ...]:
    """What they have to announce. Two things of one name, as on two sheets, are listed twice."""
    return tuple(f"{one.code}: {subject}" for one in notices for subject in one.subjects)


def unannounced(notices: Sequence[Notice], announced: Iterable[str]) -> list[Notice]:
    """Those with a subject that is not among the `announced`, or not so often."""
    new = Counter(subjects_of(notices)) - Counter(announced)
    return [one for one in notices if new.keys() & set(subjects_of([one]))]
