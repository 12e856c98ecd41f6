"""Warnings as a report words them."""

from hetflow.model.notice import Heading, Place, Role, Setting, Wording, spans_of
from hetflow.model.results import Problem
from hetflow.report.text import Span, Text, capital, coded
from hetflow.shell import flags


def warning_text(problem: Problem) -> Text:
    """The warning as a sentence, and then each way to end it."""
    fixes = ((f" To {fix.label}: ", Span("code", flags(fix.set))) for fix in problem.fixes)
    return (_sentence(problem.wording), *fixes)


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
