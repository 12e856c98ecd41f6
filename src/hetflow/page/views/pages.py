"""The two pages: the first, with a project's reviews if there is one, and that of a review."""

import os
from functools import cache
from pathlib import Path

from hetflow.config.layers import CONFIG
from hetflow.ingest.left_out import name_to_leave_out
from hetflow.ingest.sheet.follow.missing import GONE_CODE
from hetflow.ingest.source import MAX_BYTES, SUFFIXES
from hetflow.model import Refusal
from hetflow.model.notice import Wording
from hetflow.model.options import ReportOptions
from hetflow.model.review import BY_CHOICE
from hetflow.page import settings
from hetflow.page.desk import Desk
from hetflow.page.sheet.sheets import unread_title
from hetflow.page.sheet.spots import of_words
from hetflow.page.views import controls, words
from hetflow.page.views.column import column_view
from hetflow.page.views.grid import grid_view, study_at
from hetflow.page.views.result import result_view
from hetflow.page.work import Work
from hetflow.report.sections.index import FILES
from hetflow.report.writers.html import Look, page
from hetflow.shell import quoted


def home_page(desk: Desk, notice: Wording) -> str:
    state, reviews, fault = desk.state(None), [], ""
    try:
        reviews = desk.project.standings() if desk.project else []
    except Refusal as refusal:
        fault = str(refusal)
    return _filled("home", desk, notice, state=state, reviews=reviews, fault=fault, FILES=FILES)


def work_page(desk: Desk, work: Work, notice: Wording) -> str:
    state = desk.state(work)
    outcome, focus, tab, analysis = work.outcome, work.focus, work.tab(), work.analysis
    refusal, result = outcome.refusal, None
    try:
        result = result_view(work, analysis) if analysis else None
    except Refusal as failure:
        refusal = failure
    doubted = (
        of_words(refusal.wording, tab, refusal.question.answers if refusal.question else ())
        if refusal and tab
        else None
    )
    on_column = tab and focus.dialog == "column" and 0 <= focus.at < len(tab.grid.columns)
    on_row = tab and focus.dialog == "row" and 0 < focus.at <= len(tab.table.rows)
    study = study_at(tab, outcome.review, focus.at) if tab and on_row else None
    return _filled(
        "review",
        desk,
        notice,
        state=state,
        work=work,
        tab=tab,
        grid=tab and grid_view(tab, outcome.prepared, focus),
        refusal=refusal,
        doubted=doubted,
        result=result,
        chief=list(controls.chief(work, analysis)) if analysis else [],
        rarer=list(controls.rarer(work, analysis)) if analysis else [],
        of_the_report=[controls.filled(work, one) for one in controls.OF_THE_REPORT],
        of_the_file=[
            controls.filled(work, one) for one in controls.OF_THE_FILE if tab or one.key == "encoding"
        ],
        chosen=settings.by_key(work.options),
        several=settings.has_several(work),
        column=column_view(tab, focus.at, focus.part) if tab and on_column else None,
        row=focus.at if on_row else None,
        unread=unread_title(tab, focus.at) if tab and on_row else None,
        study=study and outcome.review and name_to_leave_out(study, outcome.review),
        is_left_out=study and study.left_out == BY_CHOICE,
        GONE_CODE=GONE_CODE,
        namesakes=desk.namesakes(work),
        folder=_folder_for(desk, work),
    )


def _folder_for(desk: Desk, work: Work) -> Path:
    """The open project's; or a new one, beside the file if that has a place."""
    if desk.project:
        return desk.project.folder
    beside = Path(work.data.location).parent if work.data.on_disk else desk.folder
    folder = (beside if os.access(beside, os.W_OK) else desk.start) / work.data.id
    return (
        folder
        if (folder / CONFIG).is_file() or not folder.exists()
        else folder.with_name(f"{folder.name}-review")
    )


@cache
def styles() -> str:
    return page(None, Look(None, ReportOptions(), {}), "html", "page/styles.css.j2").frame.decode()


def _filled(name: str, desk: Desk, notice: Wording, **context: object) -> str:
    """With the report's own macros, so that a plot looks here as it will there."""
    news, desk.news = desk.news, []
    context |= {
        "desk": desk,
        "notice": notice,
        "news": news,
        "words": words,
        "quoted": quoted,
    }
    context |= {"MAX_BYTES": MAX_BYTES, "SUFFIXES": sorted(SUFFIXES)}
    return page(None, Look(None, ReportOptions(), context), "html", f"page/{name}.html.j2").frame.decode()
