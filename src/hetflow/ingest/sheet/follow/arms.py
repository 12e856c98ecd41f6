"""Check the arms of a table with one row an arm, so that a new one is not merged into the old treatment."""

from collections.abc import Collection, Hashable, Iterator, Sequence

from msgspec import structs

from hetflow.ingest.codes import cell_code
from hetflow.ingest.sheet.apply.labels import study_keys
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.follow.rows import listed_rows, rows_with_results
from hetflow.ingest.sheet.follow.tracked import Tracked
from hetflow.ingest.sheet.ignoring import is_named
from hetflow.ingest.sheet.layouts.arm_names import says_control
from hetflow.ingest.table import Table
from hetflow.model.notice import Change, Fix, Notice, phrase
from hetflow.model.options import ReadOptions


def new_arms(
    tracked: Tracked, table: Table, options: ReadOptions, withdrawn: Collection[str]
) -> Iterator[Notice]:
    """Hold back the rows of an arm that has not been seen before, and tell of it.

    `withdrawn` are the names that `also_read` no longer has. Those arms are new again.
    """
    if tracked.reading.layout != "arm_per_row" or tracked.found is None:
        return
    sheet = Sheet(table, tracked.reading)
    arms, keys = sheet.roles.columns["arm"][0].cells, study_keys(sheet.roles, sheet.rows)
    unseen = _unseen(tracked, sheet, set(tracked.found.recipe.seen.arms.split()), options, withdrawn)
    held = [own for name, own in unseen.items() if not is_named(name, options.also_read)]
    if len(held) < len(unseen):
        tracked.change(arms=structs.replace(tracked.reading.arms, treatment=None))
    controls = {row for row in keys if is_named(arms[row], tracked.reading.control)}
    served = {keys[row] for row in controls}
    for own in held:
        yield _held_back(tracked, sheet, own, options, as_control=served.isdisjoint(map(keys.get, own)))
    aside = {row for own in held for row in own}
    compared = served & {keys[row] for row in keys if row not in aside and row not in controls}
    alone = {keys[row] for row in aside} - compared
    rest = (row for row in keys if keys[row] in alone and sheet.grid.rows[row] not in tracked.old_rows)
    tracked.hold_back((sheet.grid.rows[row] for row in sorted({*aside, *rest})), "waiting")


def _unseen(
    tracked: Tracked, sheet: Sheet, seen: set[str], options: ReadOptions, withdrawn: Collection[str]
) -> dict[str, list[int]]:
    """The rows of each new arm. Where each study has its own names for its arms, a new study's are nothing new."""
    arms, keys = sheet.roles.columns["arm"][0].cells, study_keys(sheet.roles, sheet.rows)
    old = {row for row in keys if sheet.grid.rows[row] in tracked.old_rows}
    studied = {_study(keys[row]) for row in old}
    present = {arms[row].casefold() for row in keys}
    known = {name for name in present if cell_code(name) in seen} | {arms[row].casefold() for row in old}
    treatments = {name for name in known if not is_named(name, tracked.reading.control)}
    if not treatments:
        return {}
    shared = bool(tracked.reading.arms.treatment) or 2 * len(treatments) <= len(studied)
    if not (shared or options.control):
        _add_controls(tracked, sheet)
    unseen: dict[str, list[int]] = {}
    for row in rows_with_results(sheet, sheet.rows):
        name = arms[row].casefold()
        is_new = name not in known and (shared or _study(keys[row]) in studied or says_control(arms[row]))
        if (is_new or is_named(name, withdrawn)) and not is_named(name, tracked.reading.control):
            unseen.setdefault(name, []).append(row)
    return unseen


def _study(key: Hashable) -> Hashable:
    """Whatever the outcome."""
    return key[0] if isinstance(key, tuple) else key


def _add_controls(tracked: Tracked, sheet: Sheet) -> None:
    """A study that has none of the known controls may name its own plainly, as "Sham" does."""
    reading, arms = tracked.reading, sheet.roles.columns["arm"][0].cells
    keys = study_keys(sheet.roles, sheet.rows)
    served = {key for row, key in keys.items() if is_named(arms[row], reading.control)}
    in_use = {arms[row].casefold() for row, key in keys.items() if key in served}
    unserved = (row for row in keys if sheet.grid.rows[row] not in tracked.old_rows)
    if new := [
        str(arms[row]) for row in unserved if arms[row].casefold() not in in_use and says_control(arms[row])
    ]:
        names = tuple(dict.fromkeys((*reading.control, *new)))
        tracked.change(control=names, arms=structs.replace(reading.arms, control=" or ".join(names)))


def _held_back(
    tracked: Tracked, sheet: Sheet, rows: Sequence[int], options: ReadOptions, *, as_control: bool
) -> Notice:
    reading, name = tracked.reading, str(sheet.roles.columns["arm"][0].cells[rows[0]])
    text = phrase('The arm "{}" is new, and is not analysed: {}.', name, listed_rows(sheet, rows))
    if as_control:
        changes = (Change(("control",), one) for one in (*reading.control, name))
        own = (change.for_table(reading.item) if reading.item else change for change in changes)
        fixes = [Fix("take it as a control", tuple(own))]
    elif says_control(name):
        fixes = []
    else:
        fixes = [Fix.setting("pool it with the other treatment arms", "also_read", *options.also_read, name)]
    fixes.append(Fix.setting("leave that out for good", "ignore", *options.ignore, name))
    return Notice("new-arm", text, fixes=tuple(fixes), subjects=(name,))
