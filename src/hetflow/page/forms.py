"""The fields of a form that the page has sent."""

from typing import TypeVar

import msgspec
from werkzeug.datastructures import MultiDict

from hetflow.model.refusal import Refusal

Form = MultiDict[str, str]
T = TypeVar("T")
STALE = "that choice is no longer offered. Try again, now that the page is up to date."


def number(form: Form, name: str = "at") -> int:
    return form.get(name, 0, type=int)


def ticked(form: Form) -> set[int]:
    return set(form.getlist("value", type=int))


def typed(form: Form, name: str, kind: type[T]) -> T:
    """A field that holds JSON."""
    try:
        return msgspec.json.decode(form.get(name, ""), type=kind)
    except ValueError:
        raise Refusal(STALE) from None
