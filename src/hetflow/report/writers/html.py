"""A Document as one HTML page."""

from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping, Sequence
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from msgspec import Struct, msgpack, structs

from hetflow.report.direction import isolated_html
from hetflow.report.document import Block, Document, Row, Section
from hetflow.report.layout.font import COMPACT_FONT, FACES, Face
from hetflow.report.text import Span, Text
from hetflow.report.writers.templates import templates, unused_templates

GAP = b"<!--analyses-->"
Shown = Text | Block | Row | list[Block] | list[Row]


class Written(NamedTuple):
    data: bytes
    notes: list[str]
    """Warnings for the person who asked for it."""


class Look(NamedTuple):
    """What a writer needs beside the Document."""

    own_templates: Path | None
    options: Struct
    sources: Mapping[str, object]
    """What the Document was made from, by name. Only a project's own templates read it."""
    rows: "ShownRows | None" = None


class ShownRows:
    """The markup of table rows by their content, for a long page of which little changes between runs."""

    def __init__(self, earlier: Mapping[bytes, str]) -> None:
        self._earlier = earlier
        self.now: dict[bytes, str] = {}

    def of(self, row: Row, show: Callable[[Row], str]) -> str:
        key = blake2b(msgpack.encode(row), digest_size=16).digest()
        self.now[key] = markup = self._earlier.get(key) or str(show(row))
        return markup


class Page(NamedTuple):
    """HTML with the blocks of its section of analyses set aside, so that they can be typeset in batches."""

    frame: bytes
    """It has GAP where they belong."""
    section: bytes = b""
    """The element around them alone, also with GAP."""
    blocks: Sequence[bytes] = ()

    def filled(self, blocks: Sequence[bytes]) -> bytes:
        before, gap, after = self.frame.partition(GAP)
        return b"".join((before, *blocks, after)) if gap else before


def write_html(document: Document, look: Look) -> Written:
    html = page(document, look, "html")
    return Written(html.filled(html.blocks), unused_templates(look.own_templates))


def page(document: object, look: Look, medium: str, template: str = "document.html.j2") -> Page:
    """An analysis is set aside once it is shown, or every macro around it would make a copy of them all."""
    from markupsafe import Markup, escape

    section = b""
    blocks: list[bytes] = []

    def show(part: Shown) -> Markup:
        return Markup(markup(part))

    def markup(part: Shown) -> str:
        """Each kind of value is shown by the macro of its name. Users' words need no markup."""
        nonlocal section
        if isinstance(part, str):
            return escape(part)
        if isinstance(part, tuple | list):
            return "".join(map(markup, part))
        if isinstance(part, Span) and part.role == "user":
            return markup(part.text)
        macro: Callable[[object], Markup] = getattr(macros, type(part).__name__.lower())
        if isinstance(part, Row) and look.rows:
            return look.rows.of(part, macro)
        if isinstance(part, Section) and part.role == "analyses":
            blocks.extend(isolated_html(str(markup(block))).encode() for block in part.blocks)
            shown = macro(structs.replace(part, blocks=[Markup(GAP.decode())]))
            section = shown.encode()
            return shown
        return macro(part)

    options = {name: value for name, value in structs.asdict(look.options).items() if value}
    context = {**look.sources, "options": options, "medium": medium, "show": show, "fonts": _fonts}
    with templates(look.own_templates) as jinja:
        macros = jinja.get_template("blocks.html.j2").make_module(context)
        frame = isolated_html(jinja.get_template(template).render(context, document=document))
    return Page(frame.encode(), section, blocks)


def _fonts() -> Iterator[tuple[str, Face, str]]:
    """A plot's columns are sized for this font, and in a wider one their numbers would run together."""
    return ((COMPACT_FONT, face, b64encode(face.compact.read_bytes()).decode()) for face in FACES)
