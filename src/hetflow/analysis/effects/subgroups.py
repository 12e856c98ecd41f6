"""Rows whose subgroup is not known."""

import re
from collections.abc import Sequence
from dataclasses import replace

from hetflow.analysis.effects.prepared import Row
from hetflow.model import Analysis, Notice, Settings

NO_SUBGROUP = "No subgroup"
_NO_ANSWER = re.compile(
    r"n[ar]|nan|null|missing|unknown|un(specified|reported)|no(data|subgroup|information)"
    r"|not(reported|stated|specified|available|given|known|applicable|mentioned|provided)|"
)
_NOT_SAID = re.compile(r"\b(not (\w+ly )?(reported|stated|specified|mentioned|described)|unreported)\b")
_REMARK = re.compile(
    r" ?[(\[,;:]| [-–—] | (?:in|by|from) (?=(?:the )?(?:paper|article|text|abstract|report|publication|stud|trial|author))"
)


def named_subgroups(analysis: Analysis) -> Analysis:
    """Where some rows have a subgroup, the others stand under a heading of their own."""
    if not any(study.subgroup for study in analysis.studies):
        return analysis
    named = (
        s if s.subgroup or s.scope == "overall" else replace(s, subgroup=NO_SUBGROUP)
        for s in analysis.studies
    )
    return replace(analysis, studies=tuple(named))


def is_no_answer(cell: str) -> bool:
    """Such as "NR", "?" or "n/a (abstract only)". "None", "+" and "Unknown primary" may be answers."""
    head, *remark = _REMARK.split(cell.lower(), 1)
    if _is_blank(cell) or _NOT_SAID.search(head):
        return True
    if not head or not remark or not _is_blank(head):
        return False
    # "NR (non-responders)" spells out an answer.
    initials = "".join(word[0] for word in re.findall(r"\w+", remark[0]))
    return initials != head or _is_blank(remark[0])


def _is_blank(text: str) -> bool:
    return bool(_NO_ANSWER.fullmatch(re.sub(r"[\s./#?*_()\[\]–—-]", "", text.lower())))


def untested(
    analysis: Analysis, settings: Settings, rows: Sequence[Row], problems: list[Notice]
) -> tuple[str, ...]:
    """Not knowing is no group to compare. A RevMan file's subgroups were all made on purpose."""
    named = dict.fromkeys(row.study.subgroup for row in rows if row.study.subgroup)
    # Beside "+", a dash is an answer too.
    blank = [name for name in named if is_no_answer(name) and not (name in "-–" and "+" in named)]
    if analysis.from_revman or not blank or len(named) < 2 or not settings.subgroup_test:
        return ()
    studies = [row.study for row in rows if row.study.subgroup in blank]
    shown = " or ".join("empty" if name == NO_SUBGROUP else f'"{name}"' for name in blank)
    labels = "; ".join(study.label for study in studies[:5]) + f"; and {len(studies) - 5:,} more" * (
        len(studies) > 5
    )
    total = "in the total, but " if settings.totals == "overall" else ""
    message = (
        f"Rows of {analysis.mention} whose subgroup is {shown} are {total}not in the test for subgroup differences: "
        f"{labels}. Name their subgroup in full to include them."
    )
    problems.append(Notice("no-subgroup", message, analysis.id))
    return tuple(blank)
