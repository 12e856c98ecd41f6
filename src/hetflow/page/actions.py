"""What each button and control does. A form names its action in the field `do`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import msgspec
from msgspec import structs
from werkzeug.datastructures import MultiDict

from hetflow.config.options import with_assignments
from hetflow.model import Refusal
from hetflow.model.options import Options, ReadOptions
from hetflow.page import saving, settings, tasks
from hetflow.page.data import Data
from hetflow.page.desk import Desk
from hetflow.page.project import OpenProject
from hetflow.page.sheet import columns, rows, sheets
from hetflow.page.sheet.spots import Spot, tab_of
from hetflow.page.sheet.tab import Tab
from hetflow.page.work import Focus, Work
from hetflow.pipeline.layout import OWN_TEMPLATES

Form = MultiDict[str, str]
_STALE = "that choice is no longer offered. Try again, now that the page is up to date."


def at_home(desk: Desk, form: Form, uploads: dict[str, bytes]) -> Work | None:
    """Returns the work that it opens, if any."""
    match form.get("do"):
        case "upload":
            return desk.open_dropped(uploads)
        case "example":
            return desk.open_example()
        case "file" if 0 <= (at := _number(form, "at")) < len(desk.offered):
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
            raise Refusal(_STALE)
    return None


def on_work(desk: Desk, work: Work, form: Form, uploads: dict[str, bytes]) -> Work | None:
    action, work.focus.dialog = form.get("do", ""), ""
    if action in _ON_THE_SHEET:
        if not (tab := work.tab(form.get("tab", type=int))):
            raise Refusal(_STALE)
        reading = _ON_THE_SHEET[action](tab, form)
        work.focus.tab, work.focus.spot = tab.index, None
        work.focus.all_columns |= action == "role" and not tab.read  # They must not vanish under the hand.
        work.focus.part = form.get("part", work.focus.part)
        _read_anew(desk, work, structs.replace(work.options, reading=reading))
    elif not _look(work, action, form) and not _choose(desk, work, action, form):
        return at_home(desk, form, uploads)
    return None


def _look(work: Work, action: str, form: Form) -> bool:
    """What changes only the view."""
    focus = work.focus
    match action:
        case "tab":
            focus.tab, focus.first_row, focus.spot = _number(form, "tab"), 0, None
        case "page":
            focus.first_row = _number(form, "at")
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
            focus.dialog, focus.at = form.get("dialog", ""), _number(form, "at")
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
            work.choose(work.saved or Options())
            work.focus = Focus()
        case "answer":
            try:
                items = msgspec.json.decode(form.get("set", ""), type=list[str])
            except ValueError:
                raise Refusal(_STALE) from None
            work.focus.tab = work.focus.spot = None
            _read_anew(desk, work, with_assignments(work.options, items))
        case "set":
            _read_anew(desk, work, settings.with_setting(work, form.get("key", ""), form.getlist("value")))
        case "download" if form.get("kind") in tasks.DOWNLOADS:
            own = desk.project.folder / OWN_TEMPLATES if desk.project and work.saved else None
            desk.begin(tasks.download(work.outcome, form["kind"], own))
        case "save":
            _save(desk, work, form.get("folder", "").strip())
        case _:
            return False
    return True


def _read_anew(desk: Desk, work: Work, options: Options) -> None:
    work.choose(options)
    if stale := work.drop_stale():
        listed = ", ".join(f'"{name}"' for name in stale)
        desk.news = f"The settings for {listed} were dropped, since there is no such analysis now."


def _save(desk: Desk, work: Work, typed: str) -> None:
    desk.check_idle()
    if not work.outcome.prepared:
        raise Refusal("there is no result to save yet. First settle how the sheet is to be read.")
    try:
        folder = (desk.start / Path(typed).expanduser()).resolve()
    except (RuntimeError, ValueError):
        typed = ""
    if not typed:
        raise Refusal("give the project a folder, such as my-review.")
    if work.saved and desk.project and folder == desk.project.folder:
        saving.update_review(work, work.saved, folder)
        review = work.data.id
    else:
        review = saving.add_review(work, folder)
    desk.enter(project := OpenProject(folder))
    source = project.source(review)
    work.take(project.data_of(source) if work.data.dropped else replace(work.data, id=review))
    work.options = work.saved = source.options
    desk.begin(tasks.run(folder, None if len(project.plan().sources) == 1 else source.location))


def _number(form: Form, name: str) -> int:
    return form.get(name, 0, type=int)


def _ticked(form: Form) -> set[int]:
    return set(form.getlist("value", type=int))


_ON_THE_SHEET: dict[str, Callable[[Tab, Form], ReadOptions]] = {
    "role": lambda tab, form: columns.with_roles(
        tab, _number(form, "at"), form.get("roles", "").split(), form.get("part", ""), keep="keep" in form
    ),
    "subgroup": lambda tab, form: columns.with_subgroups(tab, form.get("value", type=int)),
    "swap": lambda tab, form: columns.with_arms_swapped(tab),
    "control": lambda tab, form: rows.with_control(tab, _number(form, "at"), _ticked(form)),
    "filter": lambda tab, form: rows.with_filter(
        tab, _number(form, "at"), _ticked(form), form.get("part", "")
    ),
    "range": lambda tab, form: rows.with_range(
        tab, _number(form, "at"), form.get("least", ""), form.get("most", ""), form.get("part", "")
    ),
    "unfilter": lambda tab, form: rows.without_filter(tab, _number(form, "at")),
    "reverse": lambda tab, form: rows.with_reversed(
        tab, _number(form, "at"), _ticked(form), form.get("part", "")
    ),
    "row": lambda tab, form: rows.with_row(
        tab, _number(form, "at"), form.get("as", ""), form.get("part", "")
    ),
    "sheet": lambda tab, form: sheets.CHOICES.get(form.get("how", ""), sheets.alone)(tab),
    "add-outcome": lambda tab, form: sheets.with_outcome(tab, form.get("part", "")),
    "drop-outcome": lambda tab, form: sheets.without_outcome(tab, form.get("name", "")),
}
