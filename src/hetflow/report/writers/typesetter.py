"""WeasyPrint, with the bundled font and nothing else to fetch."""

import contextlib
import io
import logging
import os
import re
from collections.abc import Iterator
from logging.handlers import BufferingHandler
from types import ModuleType
from typing import TYPE_CHECKING

from hetflow.model import Refusal
from hetflow.report import NO_PANGO, PANGO_ADVICE
from hetflow.report.layout.font import FACES, FONT

if TYPE_CHECKING:
    from weasyprint import Document


def load() -> ModuleType:
    # Embedded fonts carry a time; a fixed one makes the same report the same bytes.
    os.environ.setdefault("SOURCE_DATE_EPOCH", "946684800")
    try:
        # WeasyPrint prints advice of its own when a library is missing.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        raise Refusal(PANGO_ADVICE, code=NO_PANGO) from None
    module: ModuleType = weasyprint
    return module


@contextlib.contextmanager
def typeset(html: str) -> Iterator["Document"]:
    """The pages, which can be written within this."""
    weasyprint = load()
    fonts = weasyprint.text.fonts.FontConfiguration()
    faces = "".join(
        f'@font-face {{ font-family: "{FONT}"; font-weight: {weight}; font-style: {style};'
        f' src: url("{file.as_uri()}") }}'
        for file, weight, style in FACES
    )
    files, nothing = (weasyprint.urls.URLFetcher(allowed_protocols=allowed) for allowed in (("file",), ()))
    try:
        weasyprint.CSS(string=faces, font_config=fonts, url_fetcher=files)
        yield weasyprint.HTML(string=html, url_fetcher=nothing).render(fonts, pdf_tags=True)
    finally:
        fonts.__del__()  # It removes its copies of the fonts, and the process may end before it is collected.


@contextlib.contextmanager
def missing_letters() -> Iterator[set[str]]:
    """Once this ends, the set holds the letters written within it that no font has."""
    letters: set[str] = set()
    log, logger = BufferingHandler(capacity=10**9), logging.getLogger("weasyprint")
    logger.addHandler(log)
    try:
        yield letters
    finally:
        logger.removeHandler(log)
    codes = (code for record in log.buffer for code in re.findall(r"U\+([0-9A-F]{4,6})", record.getMessage()))
    letters.update(chr(int(code, 16)) for code in codes)
