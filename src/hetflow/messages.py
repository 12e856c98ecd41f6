"""What hetflow says on the terminal."""

import codecs
import errno
import io
import select
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from hetflow.files import writing
from hetflow.ingest.urls import shown
from hetflow.model.notice import Wording, advice, located
from hetflow.model.results import Problem
from hetflow.report.direction import isolated
from hetflow.shell import quoted

SHOWN_OF_A_KIND = {"unusable-row": 25}
SHOWN_BY_DEFAULT = 3
OUTPUT = "the standard output"

_SPELLED = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("\u2067\u2069", ""),
    **{"→": "->", "←": "<-", "≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "±": "+/-", "×": "x", "·": "*"},
    **{
        "τ": "tau",
        "χ": "chi",
        "ω": "omega",
        "ρ": "rho",
        "√": "sqrt",
        "∞": "infinity",
        "†": "(dagger)",
        "⁻": "^-",
    },
}


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """In ASCII, for a stream that lacks the letters: by name, without the accent, or else by number."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    bare = "".join(part for part in unicodedata.normalize("NFKD", letter) if not unicodedata.combining(part))
    return _SPELLED.get(letter, bare if bare.isascii() else ascii(letter)[1:-1]), error.start + 1


codecs.register_error("hetflow", _spelled_out)


def spell_out_on(*streams: object) -> None:
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hetflow")


def say(text: str) -> None:
    spell_out_on(sys.stderr)
    print(isolated(text), file=sys.stderr, flush=True)


def show(lines: Iterable[str]) -> None:
    """On the standard output."""
    text = "".join(f"{line}\n" for line in lines)
    with writing(OUTPUT):
        print(isolated(text), end="", flush=True)


def emit(data: bytes) -> None:
    """All of it on the standard output, or an OSError. An unbuffered stream may take only a part at a time."""
    with writing(OUTPUT):
        if sys.stdout is None:
            raise OSError(errno.EBADF, "it is closed")
        rest = memoryview(data)
        while rest:
            if not (written := sys.stdout.buffer.write(rest)):
                select.select([], [sys.stdout], [])
            rest = rest[written or 0 :]
        sys.stdout.buffer.flush()


def directory_flag(directory: Path) -> str:
    return f" -d {quoted(str(directory))}" if directory != Path() else ""


def problem_lines(name: str, problems: list[Problem]) -> Iterator[str]:
    """Each problem under the name of its file, with long runs of one kind cut short."""
    total = Counter(problem.code for problem in problems)
    seen: Counter[str] = Counter()
    for problem in problems:
        code = problem.code
        limit = SHOWN_OF_A_KIND.get(code, SHOWN_BY_DEFAULT)
        seen[code] += 1
        if seen[code] <= limit:
            more = total[code] - limit if seen[code] == limit else 0
            tail = f" ({more:,} more of this kind are in the report.)" if more > 0 else ""
            fixes = advice(problem.fixes)
            yield f"{problem.severity}: {in_file(name, problem.wording)}{fixes}{tail}"


def in_file(location: str, wording: Wording) -> Wording:
    """Lead with the source's name, without any key that its link holds."""
    return located(shown(location), wording)
