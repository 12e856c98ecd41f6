"""What each button and control does. A form names its action in the field `do`."""

from dataclasses import replace
from pathlib import Path

from hetflow.analysis.effects.prepared import PreparedAnalysis
from hetflow.config.options import with_changes
from hetflow.model import Refusal
from hetflow.model.notice import Change
from hetflow.model.options import Options
from hetflow.page import on_the_sheet, saving, settings, tasks
from hetflow.page.data import Data
from hetflow.page.desk import Desk
from hetflow.page.forms import STALE, Form, number, typed
from hetflow.page.project import OpenProject
from hetflow.page.sheet.spots import Spot, tab_of
from hetflow.page.work import Focus, Work
from hetflow.pipeline.layout import OWN_TEMPLATES


def at_home(desk: Desk, form: Form, uploads: dict[str, bytes]) -> Work | None:
    """Returns the work that it opens, if any."""
    match form.get("do"):
        case "upload":
            return desk.open_dropped(uploads)
        case "example":
            return desk.open_example()
        case "file" if 0 <= (at := number(form)) < len(desk.offered):
            return desk.add(Work(Data.at(str(desk.offered[at]), Options()), Options()))
        case "review":
            return desk.open_review(form.get("review", ""))
        case "run" if desk.project:
            source = desk.project.source(form["review"]).location if "review" in form else None
            desk.begin(tasks.run(desk.project.folder, source))
        case "dismiss":
            desk.check_idle()
            desk.task = None
        case _:
            raise Refusal(STALE)
    return None


def on_work(desk: Desk, work: Work, form: Form, uploads: dict[str, bytes]) -> Work | None:
    _turn_to(work, form)
    action, work.focus.dialog, before = form.get("do", ""), "", work.analysis
    if action == "version":
        return desk.open_as_version(work, form.get("review", ""))
    if action in on_the_sheet.EDITS:
        desk.news += on_the_sheet.edit(work, action, form)
    elif not _look(work, action, form) and not _choose(desk, work, action, form):
        return at_home(desk, form, uploads)
    if (
        action != "analysis"
        and _is_turned(before, work.analysis)
        and (sides := settings.values_of(work, "favours"))
    ):
        desk.news.append(
            f"The effects now point the other way. Check that the plot’s sides are still right: {' | '.join(sides)}."
        )
    return None


def _turn_to(work: Work, form: Form) -> None:
    """Put the analysis that the form names in view. Another tab of the browser may have shown another since."""
    if handle := form.get("analysis"):
        if all(one.source.key != handle.partition(" ")[0] for one in work.outcome.analyses):
            raise Refusal(STALE)
        work.focus.analysis, work.focus.to_all = handle, form.get("scope") == "all"


def _is_turned(before: PreparedAnalysis | None, after: PreparedAnalysis | None) -> bool:
    pairs = zip(before.rows, after.rows, strict=False) if before and after and before is not after else ()
    products = [old.y * new.y for old, new in pairs]
    return sum(product < 0 for product in products) > 0.8 * len(products)


def _look(work: Work, action: str, form: Form) -> bool:
    """What changes only the view."""
    focus = work.focus
    match action:
        case "tab":
            focus.tab, focus.first_row, focus.spot = number(form, "tab"), 0, None
        case "page":
            focus.first_row = number(form)
        case "columns":
            focus.all_columns = not focus.all_columns
        case "cells":
            focus.spot = spot = Spot.of(form.get("anchor", ""))
            focus.tab, focus.first_row = spot.table, min(spot.rows, default=1) - 1
        case "analysis":
            focus.analysis, focus.spot = form.get("value", ""), None
            if work.analysis and work.outcome.source:
                focus.tab = tab_of(work.analysis, work.outcome.source.tables)
        case "scope":
            focus.to_all = form.get("value") == "all"
        case "dialog":
            focus.dialog, focus.at = form.get("dialog", ""), number(form)
        case _:
            return False
    return True


def _choose(desk: Desk, work: Work, action: str, form: Form) -> bool:
    match action:
        case "undo":
            work.undo()
        case "redo":
            work.redo()
        case "reset":
            if desk.project and work.saved and work.data.dropped:
                work.take(desk.project.data_of(desk.project.source(work.data.id)))
            work.kept = desk.project.recipe_of(work.data.id) if desk.project and work.saved else None
            work.choose(work.saved or Options())
            work.focus = Focus()
        case "reread":
            work.read_afresh()
            desk.news.append("The file is read afresh. Check how its columns are marked.")
        case "answer":
            items = typed(form, "changes", list[Change])
            work.focus.tab = work.focus.spot = None
            desk.news += work.choose(with_changes(work.options, items))
        case "set":
            desk.news += work.choose(settings.with_setting(work, form.get("key", ""), form.getlist("value")))
        case "unset":
            desk.news += work.choose(
                settings.without_setting(work.options, typed(form, "key", tuple[str, ...]))
            )
        case "download" if form.get("kind") in tasks.DOWNLOADS:
            own = desk.project.folder / OWN_TEMPLATES if desk.project and work.saved else None
            desk.begin(tasks.download(work.outcome, form["kind"], own), work)
        case "save":
            _save(desk, work, form.get("folder", "").strip())
        case _:
            return False
    return True


def _save(desk: Desk, work: Work, where: str) -> None:
    desk.check_idle()
    if not work.outcome.prepared:
        raise Refusal("there is no result to save yet. First settle how the sheet is to be read.")
    try:
        folder = (desk.start / Path(where).expanduser()).resolve()
    except (RuntimeError, ValueError):
        where = ""
    if not where:
        raise Refusal("give the project a folder, such as my-review.")
    if work.saved and desk.project and folder == desk.project.folder:
        saving.update_review(work, work.saved, folder)
        review = work.data.id
    else:
        try:
            review = saving.add_review(work, folder)
        except saving.Inherited as inherited:
            work.choose(inherited.options)
            raise
    recipe = work.outcome.recipe()
    desk.enter(project := OpenProject(folder))
    if recipe:
        work.kept = project.keep(review, recipe)
    source = project.source(review)
    work.options = work.saved = source.options
    work.take(project.data_of(source) if work.data.dropped else replace(work.data, id=review))
    desk.begin(tasks.run(folder, None if len(project.plan().sources) == 1 else source.location), work)
