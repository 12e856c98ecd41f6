"""Questions to the user, with the settings that answer them."""

from collections.abc import Iterable, Mapping
from itertools import islice

from hetflow.ingest.fields import FIELDS, ROLES
from hetflow.model.notice import Change, Fix, Heading, OffPage, Role, Span, Wording, phrase, quoted, series
from hetflow.model.refusal import Question, Refusal, how_to_choose

MOST_ANSWERS = 24
"""Before they are tried."""

Choice = Mapping[str, str | tuple[str, ...]]
"""Values by key, such as `control` or `columns.n`. A key that takes several values is given a tuple."""


class NotData(Refusal):
    """A sheet that does not look like a table of studies at all."""

    code = "not-data"


def answer(choice: Choice, label: Wording = "") -> Fix:
    """Without a label, it says what it sets."""
    changes = (
        Change(tuple(key.split(".", 1)), item) for key, value in choice.items() for item in _items(value)
    )
    return Fix(label or series(_said(key, _items(value)) for key, value in choice.items()), tuple(changes))


def ask(text: Wording, choices: Iterable[Choice | Fix]) -> Refusal:
    """Each choice settles the doubt completely. The likeliest comes first."""
    answers = (one if isinstance(one, Fix) else answer(one) for one in islice(choices, MOST_ANSWERS))
    return Refusal.asking(Question(text, tuple(answers)))


def ask_for_columns(text: Wording, fields: Iterable[str]) -> Refusal:
    """The user has to fill in the names, so there is no answer to choose."""
    blanks = Fix("", tuple(Change(("columns", name), "COLUMN") for name in fields))
    return Refusal(phrase("{}{}", text, OffPage(how_to_choose([blanks]))), code="columns-lacking")


def _items(value: str | tuple[str, ...]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value


def _said(key: str, values: tuple[str, ...]) -> Wording:
    name = key.removeprefix("columns.")
    if name in (*FIELDS, *ROLES):
        columns: list[Span] = [Heading(value) for value in values]
        return phrase("{} is {}", Role(name), series(columns))
    return f"{name.replace('time_', 'time ')} is {quoted(values)}"
