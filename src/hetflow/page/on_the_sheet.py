"""What a click on the sheet does, and what else that changed."""

from collections.abc import Callable, Iterator

from msgspec import structs

from hetflow.ingest.table import letter_of
from hetflow.model import Refusal
from hetflow.model.options import ReadOptions
from hetflow.page.forms import STALE, Form, number, ticked
from hetflow.page.sheet import columns, rows, sheets
from hetflow.page.sheet.tab import Tab
from hetflow.page.views.words import role_words
from hetflow.page.work import Work

MOST_NAMED = 6
EDITS: dict[str, Callable[[Tab, Form, str], ReadOptions]] = {
    "role": lambda tab, form, part: columns.with_roles(
        tab, number(form), form.get("roles", "").split(), part, keep="keep" in form
    ),
    "subgroup": lambda tab, form, _: columns.with_subgroups(tab, form.get("value", type=int)),
    "swap": lambda tab, form, _: columns.with_arms_swapped(tab),
    "control": lambda tab, form, _: rows.with_control(tab, number(form), ticked(form)),
    "filter": lambda tab, form, part: rows.with_filter(
        tab, number(form), ticked(form), part, only="only" in form
    ),
    "study": lambda tab, form, _: rows.with_study(tab, form.get("name", ""), used=form.get("used") == "yes"),
    "range": lambda tab, form, part: rows.with_range(
        tab, number(form), form.get("least", ""), form.get("most", ""), part
    ),
    "unfilter": lambda tab, form, _: rows.without_filter(tab, number(form)),
    "reverse": lambda tab, form, part: rows.with_reversed(tab, number(form), ticked(form), part),
    "row": lambda tab, form, part: rows.with_row(tab, number(form), form.get("as", ""), part),
    "sheet": lambda tab, form, _: sheets.CHOICES.get(form.get("how", ""), sheets.alone)(tab),
    "add-table": lambda tab, form, _: sheets.with_table(tab, number(form)),
    "add-outcome": lambda tab, form, part: sheets.with_outcome(tab, part),
    "name-outcome": lambda tab, form, part: sheets.with_name(tab, form.get("name", ""), part),
    "drop-outcome": lambda tab, form, _: sheets.without_outcome(tab, form.get("name", "")),
}
"""Each gets the outcome that the form names too."""


def edit(work: Work, action: str, form: Form) -> list[str]:
    """Returns what the person should be told."""
    if not (tab := work.tab(form.get("tab", type=int))):
        raise Refusal(STALE)
    if action == "swap":
        _check_swap(work)
    focus, used = work.focus, _rows_used(work)
    reading = EDITS[action](tab, form, form.get("part", ""))
    focus.tab, focus.spot, focus.part = tab.index, None, form.get("part") or focus.part
    focus.all_columns |= action == "role" and not tab.read  # They must not vanish under the hand.
    news = work.choose(structs.replace(work.options, reading=reading))
    if action == "swap" and work.outcome.prepared and (now := _rows_used(work)) != used:
        news.append(
            f"With the arms swapped, {now:,} rows are used, and not {used:,}. Check which arm is the control."
        )
    elif action not in ("swap", "sheet", "add-table", "add-outcome", "drop-outcome") and (
        after := work.tab()
    ):
        asked = form.get("roles", "").split() if action == "role" else [action]
        if moved := list(_moved(tab, after, number(form) if action == "role" else None, asked)):
            more = f"; and {len(moved) - MOST_NAMED} more" * (len(moved) > MOST_NAMED)
            news.append(f"That changed other columns too: {'; '.join(moved[:MOST_NAMED])}{more}.")
    if action == "swap" and (swapped := work.analyses_on(tab.index)) > 1:
        news.append(f"The arms are swapped in all {swapped:,} analyses of this sheet.")
    return news


def _rows_used(work: Work) -> int:
    return sum(len(one.rows) for one in work.outcome.analyses)


def _check_swap(work: Work) -> None:
    if any("effect" in row.data or "o_e" in row.data for one in work.outcome.analyses for row in one.rows):
        raise Refusal(
            "some studies have a ready-made effect, which would not follow the swap. "
            "To turn them all round, choose “Reverse the direction” under More settings."
        )


def _moved(before: Tab, after: Tab, clicked: int | None, asked: list[str]) -> Iterator[str]:
    """A guess can depend on what is set, and the column concerned may be out of sight."""
    for at in (
        sorted(at for at in {*before.marks, *after.marks} if at != clicked)
        if before.read and after.read
        else ()
    ):
        was, now = ({mark.role for mark in tab.marks.get(at, ())} - set(asked) for tab in (before, after))
        if was != now:
            yield f"{letter_of(at)} is now {' and '.join(map(role_words, sorted(now))) or 'not used'}"
