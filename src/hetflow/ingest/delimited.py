"""CSV and its kin, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from hetflow.ingest.table import Table, check_size, rectangular, tidy
from hetflow.model import Refusal

SEPARATORS = ("\t", ";", "|", ",")
"""In order of preference: a comma is the likeliest to be there for another reason."""
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_ROWS = 200
csv.field_size_limit(10_000_000)


def read_delimited(data: bytes, encoding: str | None = None) -> Table:
    text, notes = decode(data, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if not text.strip():
        raise Refusal("the file is empty. Save the table of studies in it, with a header row.")
    if "\x00" in text or len(re.findall("[\x01-\x08\x0e-\x19]", text[:2000])) > 10 or text.startswith("%PDF"):
        raise Refusal("this is not a table or a review file. Save the table of studies as CSV or XLSX.")
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text):
        separator = declared[1]
        text = text[declared.end() - 1 :]
    else:
        separator = max(SEPARATORS, key=lambda candidate: _regularity(text, candidate))
    rows = _split(text, separator)
    lengths, unfinished = tuple(map(len, rows)), not text.endswith(("\n", "\r"))
    return Table(rectangular(rows), None, separator, notes, lengths=lengths, unfinished=unfinished)


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding had to be guessed."""
    known = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if not known and head.count(0) > len(head) / 4:
        known = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(known or "utf-8"), ()
    except (UnicodeError, LookupError):
        if known:
            raise Refusal(f"the file cannot be read as {known} text. Save it again as CSV UTF-8.") from None
    guess = _guess_encoding(data)
    note = f"The text is not valid UTF-8, and was read as {guess}. If letters look wrong, set `encoding`."
    return data.decode(guess, errors="replace"), (note,)


def _guess_encoding(data: bytes) -> str:
    """Windows' Western code page where it reads as accented Latin words; else the detector's choice."""
    mostly = data[:1_000_000].decode("utf-8", errors="replace")
    if len(re.findall("[^\x00-\x7f]", mostly)) >= 2 * mostly.count("\ufffd"):
        return "utf-8"
    western = data[:1_000_000].decode("cp1252", errors="replace")
    odd = re.findall(r"[^\x00-\x7f\xa0]{3,}|\ufffd|[A-Za-z][Ž‡ˆ‰‹›œžŸšŠƒ„‚†˜™¡-¥¨-¬¯¸¹»-¿][a-z]", western)
    if not odd:
        return "cp1252"
    from charset_normalizer import from_bytes

    usual = [
        "cp1252",
        "mac_roman",
        "cp1250",
        "cp1251",
        "cp1253",
        "cp850",
        "gb18030",
        "cp932",
        "cp949",
        "big5",
    ]
    best = from_bytes(data[:1_000_000], cp_isolation=usual).best()
    return best.encoding if best else "cp1252"


def _regularity(text: str, separator: str) -> tuple[int, int]:
    """How many rows this separator cuts into the same number of cells (three or more), and that number."""
    reader = csv.reader(io.StringIO(text[:300_000], newline=None), delimiter=separator, skipinitialspace=True)
    widths = Counter(len(row) for row in islice(reader, _SAMPLE_ROWS) if len(row) > 2)
    return (sum(widths.values()), -SEPARATORS.index(separator)) if widths else (0, separator == ",")


def _split(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            check_size(len(rows) + 1, len(row))
            if any(
                _swallows_rows(cell, separator, len(rows[-1]) if rows else 0) for cell in row if "\n" in cell
            ):
                raise csv.Error
            rows.append([tidy(cell) for cell in row])
    except csv.Error:
        raise Refusal(
            f"row {len(rows) + 1} opens a quotation mark that it does not close, which hides the rows after it. "
            "Close or remove the mark."
        ) from None
    return rows


def _swallows_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a cell of several lines holds what looks like a whole row of numbers."""
    lines = (line.split(separator) for line in cell.split("\n"))
    return width > 2 and any(
        len(cells) == width and sum(bool(re.fullmatch(r"-?[\d.,]+", c)) for c in cells) >= 2
        for cells in lines
    )
