"""The fields of a form that the page has sent."""

from werkzeug.datastructures import MultiDict

Form = MultiDict[str, str]
STALE = "that choice is no longer offered. Try again, now that the page is up to date."


def number(form: Form, name: str = "at") -> int:
    return form.get(name, 0, type=int)


def ticked(form: Form) -> set[int]:
    return set(form.getlist("value", type=int))
