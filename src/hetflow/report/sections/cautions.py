"""An analysis's warnings, less those that its notes already give."""

from hetflow.report.document import Block, Paragraph
from hetflow.report.notices import warning_text
from hetflow.report.sections.flags import ROUTINE
from hetflow.report.views import Report, View

NOTED = (*ROUTINE, "not-reproduced")
EXPLAINED = 3
"""So many unusable rows are given with their place and the way out. The notes name them all."""


def blocks(report: Report, view: View) -> list[Block]:
    unusable = [one for one in view.problems if one.code == "unusable-row"]
    others = [one for one in view.problems if one.code not in (*NOTED, "unusable-row")]
    said = [*unusable[: 1 if report.brief else EXPLAINED], *others]
    return [Paragraph(warning_text(one), "caution") for one in said]
