"""Carry a change of the user's reading keys into a kept reading. Only the part that a key speaks of changes."""

from collections.abc import Collection, Iterable, Sequence

from msgspec import structs

from hetflow.ingest.fields import BIAS, CENTRES, OVERALL_BIAS, ROLES, stem
from hetflow.ingest.sheet.follow.pinning import (
    LABEL_ROLES,
    OF_THE_LAYOUT,
    centres_of,
    guess,
    with_labels,
    with_numbers,
    without_flags,
)
from hetflow.ingest.sheet.follow.ties import items_of
from hetflow.ingest.sheet.follow.tracked import CONDITIONS, GONE, Tracked, is_gone
from hetflow.ingest.sheet.grid import Grid, grid_of, position_named
from hetflow.ingest.sheet.ignoring import blanked, is_named, without_ignored
from hetflow.ingest.sheet.proposing import propose
from hetflow.ingest.sheet.sorting.roles import BY_USER
from hetflow.ingest.table import Table, letter_of
from hetflow.model.notice import in_sheet
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block, ColumnRole, Condition, SheetReading
from hetflow.model.refusal import Question, Refusal

Conditions = dict[str, tuple[str, ...]]
_JUDGING = (BIAS, OVERALL_BIAS)
_OF_THE_NUMBERS = ("control", "time_point", "decimal", "ci_width", "spread_codes")


def with_settings(
    tables: list[Table], tracked: list[Tracked], before: ReadOptions, now: ReadOptions, insisted: ReadOptions
) -> list[Tracked]:
    """`insisted` are keys that hold even if they are unchanged, since a person may have edited the Recipe against them."""
    old, new, firm = items_of(before), items_of(now), items_of(insisted)
    kept = []
    for one in tracked:
        item = one.reading.item
        asked = item not in old | new or all(block.also_read for block in one.reading.blocks)
        if item not in new and not asked:
            continue
        # A table that `also_read` or a person's edit brought in lies outside what the other keys point to.
        was, options = (ReadOptions(), ReadOptions()) if asked else (old.get(item, ReadOptions()), new[item])
        if (was.rows, was.header_rows) != (options.rows, options.header_rows):
            continue
        if (
            was.sheet != options.sheet
            and options.sheet
            and one.reading.sheet
            and not is_named(one.reading.sheet, options.sheet)
        ):
            continue
        _reset(one, tables[one.reading.table], was, options, firm.get(item) or firm.get("") or ReadOptions())
        blocks = [block for block in one.reading.blocks if _is_wanted(block, before, now)]
        one.known -= {
            role.column for block in one.reading.blocks if block not in blocks for role in block.numbers
        }
        one.change(blocks=tuple(blocks))
        kept += [one] if blocks else []
    moved = [item for item in new if item not in old or _place(old[item]) != _place(new[item])]
    return _with_new_places(tables, kept, tracked, now, moved) if moved else kept


def _is_wanted(block: Block, before: ReadOptions, now: ReadOptions) -> bool:
    """One that `also_read` brought in goes when that no longer names it."""
    return (
        not block.also_read
        or is_named(block.also_read, now.also_read)
        or set(before.also_read) <= set(now.also_read)
    )


def _place(options: ReadOptions) -> object:
    return options.sheet, options.rows, options.header_rows


def _with_new_places(
    tables: list[Table],
    kept: list[Tracked],
    before: list[Tracked],
    options: ReadOptions,
    items: Collection[str],
) -> list[Tracked]:
    """Add the tables that the changed `sheet`, `rows`, `header_rows` or `tables` point to."""
    view = without_ignored(tables, options)
    named = {name for own in items_of(options).values() for names in own.columns.values() for name in names}
    for one in before:
        view[one.reading.table] = _without_new_columns(view[one.reading.table], one, named)
    reading = propose(view, options)
    if isinstance(reading, Question):
        raise Refusal.asking(reading)
    found = list(kept)
    for sheet in reading.sheets:
        if sheet.item in items and not any(
            (one.reading.table, one.reading.item) == (sheet.table, sheet.item) for one in kept
        ):
            same = [
                one for one in before if (one.reading.table, one.reading.item) == (sheet.table, sheet.item)
            ]
            found.append(_moved(same[0], sheet) if len(same) == 1 else Tracked(sheet))
    order = {name: at for at, name in enumerate(items_of(options))}
    return sorted(found, key=lambda one: order.get(one.reading.item, len(order)))


def _moved(tracked: Tracked, guessed: SheetReading) -> Tracked:
    """A table whose rows alone have changed keeps its columns."""
    old = tracked.reading
    if old.names != guessed.names or any(is_gone(one.column) for one in old.roles):
        return Tracked(guessed)
    kept = {
        key: getattr(old, key) for key in ("labels", "bias", "blocks", "layout", "control", "arms", "title")
    }
    own = {one.role for one in guessed.roles if one.by_user}
    if any(
        one.role in own and (one.role, one.column) not in {(r.role, r.column) for r in old.roles}
        for one in guessed.roles
    ):
        return Tracked(guessed)
    return Tracked(structs.replace(guessed, **kept))


def _without_new_columns(table: Table, tracked: Tracked, named: Collection[str]) -> Table:
    """So that a guess is not led by columns which no reading has had, unless the settings name them."""
    names = tracked.reading.names
    asked = {position_named(name, names) for name in named}
    new = {letter_of(at) for at in range(len(names)) if at not in asked} - tracked.known
    first, last = tracked.reading.span or (tracked.reading.header_rows[-1] + 1, len(table.rows))
    return blanked(table, new, range(first - 1, last))


def _reset(tracked: Tracked, table: Table, was: ReadOptions, now: ReadOptions, insisted: ReadOptions) -> None:
    reading = tracked.reading
    grid = grid_of(table, reading.header_rows, reading.names, reading.span)
    roles = {role for role in (*was.columns, *now.columns) if was.columns.get(role) != now.columns.get(role)}
    roles |= {role for role, names in insisted.columns.items() if _differs(reading, role, names)}
    for key in CONDITIONS:
        _reset_conditions(tracked, grid, key, getattr(was, key), getattr(now, key), getattr(insisted, key))
    for role in sorted(
        roles.intersection(LABEL_ROLES).difference(OF_THE_LAYOUT), key=lambda role: role not in now.columns
    ):
        _reset_label(tracked, grid, role, now)
    numbers = roles.difference(LABEL_ROLES) | roles.intersection(OF_THE_LAYOUT)
    keys = [key for key in _OF_THE_NUMBERS if getattr(was, key) != getattr(now, key)]
    if insisted.control and not set(map(str.casefold, reading.control)) & set(
        map(str.casefold, insisted.control)
    ):
        keys.append("control")
    if numbers or keys:
        _reset_numbers(tracked, table, now, numbers, keys)


def _differs(reading: SheetReading, role: str, names: Iterable[str]) -> bool:
    wanted = {position_named(name, reading.names) for name in names if name}
    held = {one.column for one in reading.roles if one.role == role}
    return (
        None not in wanted
        and bool(held or role in LABEL_ROLES)
        and {letter_of(at or 0) for at in wanted} != held
    )


def _reset_conditions(
    tracked: Tracked, grid: Grid, key: str, was: Conditions, now: Conditions, insisted: Conditions
) -> None:
    conditions: dict[str, Condition] = {one.column: one for one in getattr(tracked.reading, key)}
    for name in (name for name in was if name not in now):
        at = position_named(tracked.formerly.get(name, name), grid.names)
        conditions.pop(GONE + name if at is None else letter_of(at), None)
    for name, values in now.items():
        if was.get(name) != values or name in insisted:
            letter = grid.find(name, key).letter
            conditions[letter] = Condition(letter, values)
            if was.get(name) != values:
                tracked.unmatched.pop((key, letter), None)
    tracked.change(**{key: tuple(conditions.values())})


def _reset_label(tracked: Tracked, grid: Grid, role: str, options: ReadOptions) -> None:
    """A role that is no longer set goes back to hetflow's guess, and stays where that is in doubt."""
    reading = tracked.reading
    if role in options.columns:
        letters = [grid.find(name, f"columns.{role}").letter for name in options.columns[role] if name]
    else:
        free = without_flags(reading, with_labels(reading, options, but=[role]))
        guessed = guess(grid.table, reading, with_numbers(reading, reading.blocks[0], free))
        if isinstance(guessed, Refusal):
            return
        letters = [one.column for one in guessed.labels + guessed.bias if one.role == role]

    def is_kept(one: ColumnRole) -> bool:
        displaced = (
            one.column in letters and one.role not in options.columns and one.role in ("analysis", *_JUDGING)
        )
        return one.role != role and not displaced

    every = [
        *filter(is_kept, reading.labels + reading.bias),
        *(ColumnRole(role, one, BY_USER, True) for one in letters),
    ]
    labels = sorted((one for one in every if one.role not in _JUDGING), key=lambda one: ROLES.index(one.role))
    tracked.change(labels=tuple(labels), bias=tuple(one for one in every if one.role in _JUDGING))
    tracked.known.update(letters)
    if _sorting(tracked.reading) != _sorting(reading):
        tracked.change(blocks=tuple(structs.replace(block, analyses=()) for block in reading.blocks))


def _sorting(reading: SheetReading) -> list[tuple[str, str]]:
    return [(one.role, one.column) for one in reading.labels if one.role in ("analysis", "measure")]


def _reset_numbers(
    tracked: Tracked, table: Table, options: ReadOptions, roles: Collection[str], keys: Collection[str]
) -> None:
    """Another column for a role changes that role alone. Any other change has the numbers guessed again."""
    reading, block = tracked.reading, tracked.reading.blocks[0]
    held = {one.role for one in block.numbers}
    named = {name for names in options.columns.values() for name in names}
    given = {role: options.columns[role] for role in roles if role in options.columns}
    second_best = any(stem(role) in CENTRES for role in held) and not {"effect", "o_e"}.isdisjoint(roles)
    replacing = (
        len(reading.blocks) == 1
        and not keys
        and held.issuperset(given)
        and len(given) == len(roles)
        and not second_best
    )
    free = without_flags(reading, with_labels(reading, options, but=OF_THE_LAYOUT))
    if replacing:
        pinned = with_numbers(reading, block, free)
        free = structs.replace(pinned, columns=pinned.columns | given)
    guessed = guess(_without_new_columns(table, tracked, named), reading, free)
    if isinstance(guessed, Refusal):
        if given or any(getattr(options, key) for key in keys):
            raise guessed.reworded(in_sheet(reading.sheet, guessed.wording))
        return
    blocks = list(guessed.blocks)
    if replacing:
        blocks = [
            structs.replace(blocks[0], numbers=tuple(one for one in blocks[0].numbers if one.role in held))
        ]
    labels = [one for one in reading.labels if one.role not in OF_THE_LAYOUT]
    labels += [one for one in guessed.labels if one.role in OF_THE_LAYOUT]
    layout = {key: getattr(guessed, key) for key in ("layout", "control", "arms", "time_point")}
    tracked.change(
        labels=tuple(labels), blocks=_continued(reading.blocks, blocks), **({} if replacing else layout)
    )


def _continued(old: Sequence[Block], new: Sequence[Block]) -> tuple[Block, ...]:
    """The new blocks that stand for old ones, under their names; or all of them, if none does."""
    heirs = {
        at: heir
        for at, block in enumerate(old)
        if (heir := next((one for one in new if centres_of(one) & centres_of(block)), None))
    }
    if not heirs and not len(old) == len(new) == 1:
        return tuple(new)
    found = []
    for at, block in enumerate(old):
        heir = heirs.get(at) if heirs else new[0]
        if heir:
            same_kind = _kind(heir) == _kind(block)
            found.append(
                structs.replace(
                    heir,
                    name=block.name,
                    also_read=block.also_read,
                    analyses=block.analyses if same_kind else (),
                )
            )
        elif not any(is_gone(one.column) for one in block.numbers):
            found.append(block)
    return tuple(found)


def _kind(block: Block) -> object:
    """Equal for two blocks whose rows fall into analyses in the same way."""
    centres = {one.role for one in block.numbers if stem(one.role) in CENTRES}
    return centres, {one.column for one in block.numbers if one.role == "effect"}
