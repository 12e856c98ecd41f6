"""Clicks that say which sheets are read, and which outcomes of a sheet."""

from collections.abc import Callable

from msgspec import structs

from hetflow.ingest.sheet.finding.stacked import UNDER
from hetflow.model import Refusal
from hetflow.model.options import ReadOptions, TableOptions
from hetflow.page.sheet.tab import LABELS, Tab, as_tables, flat, name_for
from hetflow.page.sheet.titles import title_over


def alone(tab: Tab) -> ReadOptions:
    own = [part for part in as_tables(tab.options) if tab.holds(part) and (part.sheet or tab.read)]
    own = [structs.replace(part, sheet=(str(tab.table.name),)) for part in own or [TableOptions("")]]
    return tab.listing(own) if len(own) > 1 else flat(tab.options, own[0])


def too(tab: Tab) -> ReadOptions:
    if _is_plain(tab):
        return structs.replace(tab.options, sheet=(*_others(tab), str(tab.table.name)))
    return tab.edited(lambda part, _: part)


def left_out(tab: Tab) -> ReadOptions:
    if not _others(tab):
        raise Refusal("this is the only sheet that is read. Choose another to read first.")
    if not tab.options.tables:
        return structs.replace(tab.options, sheet=_others(tab))

    def rest(part: TableOptions) -> tuple[str, ...]:
        return tuple(
            name for name in part.sheet or _others(tab) if name.casefold() != str(tab.table.name).casefold()
        )

    return tab.listing(structs.replace(part, sheet=rest(part)) for part in tab.parts if rest(part))


CHOICES: dict[str, Callable[[Tab], ReadOptions]] = {"alone": alone, "too": too, "out": left_out}


def _is_plain(tab: Tab) -> bool:
    """Whether no setting belongs to some sheets and not to others."""
    return [structs.replace(part, sheet=()) for part in as_tables(tab.options)] == [TableOptions("")]


def _others(tab: Tab) -> tuple[str, ...]:
    read = tab.reading.sheets if tab.reading else ()
    return tuple(dict.fromkeys(str(one.sheet) for one in read if one.table != tab.index))


def with_outcome(tab: Tab, name: str) -> ReadOptions:
    """It has the labels and rows of the sheet's first outcome, and no numbers yet."""
    like = next(filter(tab.holds, tab.by_outcome), TableOptions(name_for(tab.table.name)))
    labels = {role: names for role, names in like.columns.items() if role in LABELS}
    unset = {mark.role: ("",) for marks in tab.marks.values() for mark in marks if mark.role not in LABELS}
    pinned = as_tables(tab.edited(lambda part, _: part, like.name, pin=True))
    parts = [structs.replace(one, name=one.name or like.name) for one in pinned]
    return tab.listing([*parts, structs.replace(like, name=_free_name(tab, name), columns=labels | unset)])


def unread_title(tab: Tab, row: int) -> str | None:
    """Of the table that this row is in, where `tables` lists others of the sheet and not that one."""
    own = [part for part in tab.options.tables if tab.holds(part) and part.rows]
    if own and not any(one.span and one.span[0] - 2 <= row <= one.span[1] for one in tab.read):
        title = title_over(tab.table, own[0], row)
        return title if title not in [part.name for part in own] else None
    return None


def with_table(tab: Tab, row: int) -> ReadOptions:
    if not (title := unread_title(tab, row)):
        raise Refusal("the sheet no longer has that table. Choose again.")
    sheet = (tab.table.name,) if tab.table.name else ()
    return tab.listing([*tab.parts, TableOptions(_free_name(tab, title), sheet, rows=UNDER + title)])


def with_name(tab: Tab, old: str, new: str) -> ReadOptions:
    new = old if new == old else _free_name(tab, new)
    return tab.listing(structs.replace(one, name=new) if one.name == old else one for one in tab.by_outcome)


def without_outcome(tab: Tab, name: str) -> ReadOptions:
    return tab.listing(one for one in tab.by_outcome if one.name != name)


def _free_name(tab: Tab, typed: str) -> str:
    name = " ".join(typed.replace("=", " ").split())
    if not name or name in (part.name for part in tab.by_outcome):
        raise Refusal("give the outcome a name that no other has.")
    return name
