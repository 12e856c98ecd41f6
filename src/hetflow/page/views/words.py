"""Roles, settings, warnings and answers, as the page words them."""

from typing import NamedTuple

import msgspec

from hetflow.ingest.fields import BIAS, FIELDS, LEVELS, OVERALL_BIAS, SPREAD_KEYS, stem
from hetflow.model.notice import Fix, OffPage, Role, Setting, Wording, spans_of
from hetflow.page.project import State
from hetflow.page.views.controls import SETTING_NAMES
from hetflow.report.text import Text, capital, coded

ARMS = {"_t": "Treatment", "_c": "Control"}
LABELS = {
    "study": "Study name",
    "year": "Year",
    "analysis": "Outcome",
    "subgroup": "Subgroup",
    "arm": "Arm’s name",
    "study_id": "Trial ID",
    "comparison": "Pairs the arms",
    "measure": "Kind of effect",
    BIAS: "Risk of bias",
    OVERALL_BIAS: "Overall risk of bias",
}
_STATISTICS = {
    "n": "N",
    "mean": "Mean",
    "sd": "SD",
    "se": "SE",
    "events": "Events",
    "nonevents": "Non-events",
    "percent": "Per cent",
    "median": "Median",
    "q1": "Lower quartile",
    "q3": "Upper quartile",
    "iqr": "IQR",
    "min": "Minimum",
    "max": "Maximum",
    "ci_low": "Lower CI limit",
    "ci_high": "Upper CI limit",
    "ci_level": "CI level",
    "time": "Person-time",
    "pre_post_r": "Correlation of before and after",
    "spread_type": "Kind of spread",
    "effect": "Effect size",
    "t": "t statistic",
    "f": "F statistic",
    "p": "p-value",
    "r": "Correlation",
    "o_e": "O − E",
}
STATES: dict[State, str] = {
    "current": "Up to date",
    "new": "Not run yet",
    "data": "The data have changed",
    "settings": "The settings have changed",
    "failed": "Failed",
    "incomplete": "Some reports are missing",
    "release": "Last run with another release of hetflow",
}
_STAGES = {"_pre": " before", "_post": " after"}
_USUAL = ("n", "mean", "sd", "se", "events")
_IN_ONE_CELL = {"Mean (SD), in one cell": ("mean", "sd"), "Events/N, in one cell": ("events", "n")}
_RARE_IN_ONE_CELL = {"Mean (SE), in one cell": ("mean", "se")}
READY_MADE = ("effect", "se", "variance", "ci_low", "ci_high", "p", "t", "f", "o_e", "r")


def arm_of(role: str) -> str:
    return role.removeprefix(stem(role))


def statistic_of(role: str) -> str:
    name = stem(role)
    stage = next((ending for ending in _STAGES if name.endswith(ending)), "")
    name = name.removesuffix(stage)
    return (LABELS.get(name) or _STATISTICS.get(name) or capital(name.replace("_", " "))) + _STAGES.get(
        stage, ""
    )


def role_words(role: str) -> str:
    """Such as "Control SD"."""
    words, arm = statistic_of(role), ARMS.get(arm_of(role))
    return words if not arm else f"{arm} {words[0].lower() + words[1:] if words[1:2].islower() else words}"


class Line(NamedTuple):
    """A row of the table of roles."""

    name: str
    roles: list[str]
    """For the treatment, the control and one group: the roles, with spaces between; empty where there is none."""


def lines(*, usual: bool) -> list[Line]:
    known = (*FIELDS, *LEVELS, *(key for key in SPREAD_KEYS if key.startswith("spread_type")))
    rare = [name for name in dict.fromkeys(map(stem, known)) if name not in _USUAL]
    single = _USUAL if usual else [name for name in rare if name not in READY_MADE or f"{name}_t" in known]
    sets = {statistic_of(name): (name,) for name in single} | (_IN_ONE_CELL if usual else _RARE_IN_ONE_CELL)
    return [
        Line(
            name, [" ".join(one + arm for one in own) if own[0] + arm in known else "" for arm in (*ARMS, "")]
        )
        for name, own in sets.items()
    ]


def for_the_page(wording: Wording) -> Text:
    """A sentence with roles and settings under the names that the page gives them, and no advice on what to type."""
    parts: list[Text] = []
    for span in spans_of(wording):
        if isinstance(span, Role):
            parts.append(_role_text(span))
        elif isinstance(span, Setting):
            parts.append(f"“{_setting_name(span.key)}”")
        elif not isinstance(span, OffPage):
            parts.append(coded(str(span) if parts else capital(str(span))))
    return tuple(parts)


def _role_text(role: Role) -> str:
    if role.column in ("", role.name):
        return role_words(role.name)
    return f'{role_words(role.name)} in "{role.column}"' if role.shared else f'"{role.column}"'


def _setting_name(key: str) -> str:
    if key.startswith("columns."):
        return role_words(key.removeprefix("columns."))
    return SETTING_NAMES.get(key, key)


def answer_words(answer: Fix) -> tuple[Text, str]:
    """What its button says, and the preview beneath that."""
    if {change.key for change in answer.changes} == {("control",)}:
        control = " or ".join(change.value for change in answer.changes)
        return f"The control is {control}", capital(answer.label)
    return for_the_page(answer.said), answer.preview


def sent(value: object) -> str:
    """A typed value, as a form carries it."""
    return msgspec.json.encode(value).decode()
