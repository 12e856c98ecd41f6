"""The roles of columns in plain words, and messages without their advice for the command line."""

import re
from typing import NamedTuple

from hetflow.ingest.fields import BIAS, FIELDS, LEVELS, OVERALL_BIAS, SPREAD_KEYS, stem
from hetflow.model.refusal import Answer
from hetflow.report.text import Span, Text, capital, coded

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


def for_the_page(message: str) -> Text:
    """A question's answers become buttons, a role gets its plain name, and the columns are in plain sight."""
    text = re.split(r" Choose with:|\n", message.removeprefix("--set: "))[0]
    text = re.sub(r' Its columns are (?:"[^"]*"(?:, )?)*(?: and \d+ more)?\.', "", text)
    text = re.sub(r" (?:Call them n_t|If none is right, name|Add one, or name it: --set).*", "", text)
    parts = coded(capital(text))
    return tuple(
        role_words(part.text)
        if isinstance(part, Span) and isinstance(part.text, str) and part.text in FIELDS
        else part
        for part in (parts if isinstance(parts, tuple) else (parts,))
    )


def answer_words(answer: Answer) -> tuple[str, str]:
    """What it says, and its preview."""
    found = re.fullmatch(r"(?s)(.*?): ([\d,]+ rows?\b.*)", answer.label)
    said, preview = (found[1], found[2]) if found else (answer.label, "")
    if len(answer.set) == 1 and answer.set[0].startswith("control=") and " against " in said:
        control = said.rpartition(" against ")[2].removeprefix("the control, ")
        return f"The control is {control}", f"{capital(said)}: {preview}"
    said = re.sub(
        r'"[^"]*"|\b(\w+)(?= is ")',
        lambda name: role_words(name[1]) if name[1] in (*FIELDS, *LABELS) else name[0],
        said,
    )
    return capital(said), preview
