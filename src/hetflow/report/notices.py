"""Warnings as a report words them."""

from hetflow.model.notice import Answer, Heading, Place, Role, Setting, Wording, spans_of
from hetflow.model.results import Problem
from hetflow.report.text import Span, Text, capital, coded, listing


def warning_text(problem: Problem) -> Text:
    """The warning as a sentence, and then each way to end it."""
    return (_sentence(problem.wording), *map(_way_out, problem.fixes))


def _way_out(fix: Answer) -> Text:
    values: dict[str, list[str]] = {}
    for key, _, value in (one.partition("=") for one in fix.set):
        values.setdefault(key, []).append(f"“{value}”")
    settings = (
        (", " * bool(at), Span("code", key), f" to {listing(own)}")
        for at, (key, own) in enumerate(values.items())
    )
    return (f" To {fix.label}, set ", *settings, ".")


def _sentence(wording: Wording) -> Text:
    parts: list[Text] = []
    for span in spans_of(wording):
        if isinstance(span, Setting):
            parts.append(Span("code", span.key))
        elif isinstance(span, Role) and span.column in ("", span.name):
            parts.append(Span("code", span.name))
        elif isinstance(span, Heading | Role):
            parts.append(str(span))
        else:
            text = str(span) if parts else capital(str(span))
            parts.append(text if isinstance(span, Place) else coded(text))
    return tuple(parts)
