"""A reading as settings. `propose` is the way back.

One table with one outcome needs only the review's own keys. Several become the items of `tables`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator

from msgspec import structs

from hetflow.ingest.fields import CENTRES, FIELDS, ROLES
from hetflow.ingest.sheet.grid import reference_of, span_text
from hetflow.ingest.sheet.sorting.roles import could_be_named
from hetflow.measures import MEASURES
from hetflow.model.options import ReadOptions, TableOptions
from hetflow.model.reading import Block, ColumnRole, Condition, Reading, SheetReading

Columns = dict[str, tuple[str, ...]]


def settings_of(reading: Reading) -> ReadOptions:
    tables = [table for sheet in reading.sheets for table in _tables(sheet)]
    blocks = [block for sheet in reading.sheets for block in sheet.blocks]
    common = ReadOptions(
        title=reading.title,
        encoding=reading.encoding,
        decimal=reading.decimal,
        ignore_flags=reading.ignore_flags,
        join_tables=reading.joined or None,
        ci_width=next((block.ci_width for block in blocks if block.ci_width), None),
        spread_codes=next((block.spread_codes for block in blocks if block.spread_codes), {}),
    )
    if len(tables) > 1 or (len(blocks) == 1 and blocks[0].name):
        return structs.replace(common, tables=tuple(_told_apart(tables)))
    return structs.replace(common, **{k: v for k, v in structs.asdict(tables[0]).items() if k != "name"})


def _tables(sheet: SheetReading) -> list[TableOptions]:
    """One for each outcome, unless some outcome's columns cannot be named."""
    first, last = sheet.header_rows[0], sheet.header_rows[-1]
    whole = TableOptions(
        name=(sheet.title if sheet.span else sheet.sheet) or "Table",
        sheet=(sheet.sheet,) if sheet.sheet else (),
        header_rows=span_text(first, last),
        rows=f"{sheet.span[0]}-{sheet.span[1]}" if sheet.span else None,
        control=sheet.control,
        time_point=sheet.time_point,
        filter=condition_settings(sheet, sheet.filter),
        reverse_rows=condition_settings(sheet, sheet.reverse_rows),
        columns=label_settings(sheet)
        | {role: _columns(sheet, sheet.bias).get(role, ("",)) for role in sheet.bias_named},
    )
    if len(sheet.blocks) > 1 and not all(number_settings(sheet, block) for block in sheet.blocks):
        return [structs.replace(whole, columns=whole.columns | _by_user(sheet, sheet.blocks[0]))]
    return [
        structs.replace(
            whole,
            name=block.name or whole.name,
            columns=whole.columns | number_settings(sheet, block) | _by_user(sheet, block),
        )
        for block in sheet.blocks
    ]


def _told_apart(tables: Iterable[TableOptions]) -> Iterator[TableOptions]:
    """Items of one name would be one table, and a name in `--set` cannot hold the equals sign."""
    seen: Counter[str] = Counter()
    for table in tables:
        seen[name := table.name.replace("=", " ")] += 1
        yield structs.replace(table, name=name if seen[name] == 1 else f"{name} ({seen[name]})")


def _reference(sheet: SheetReading, letter: str) -> str:
    return reference_of(letter, sheet.names)


def condition_settings(sheet: SheetReading, conditions: Iterable[Condition]) -> Columns:
    """In `--set filter.NAME=VALUE`, a name cannot hold the equals sign."""
    named = ((_reference(sheet, one.column), one) for one in conditions)
    return {one.column if "=" in name else name: one.values for name, one in named}


def _columns(sheet: SheetReading, roles: Iterable[ColumnRole]) -> Columns:
    found: Columns = {}
    for one in roles:
        found[one.role] = (*found.get(one.role, ()), _reference(sheet, one.column))
    return found


def label_settings(sheet: SheetReading) -> Columns:
    """An empty name keeps a column from being taken for a role that the reading does not give it."""
    found = _columns(sheet, sheet.labels)
    if any(one.role in CENTRES for block in sheet.blocks for one in block.numbers):
        found.setdefault("arm", ("",))
    return {
        role: found.get(role, ("",))
        for role in ROLES
        if role in (*found, "analysis") or could_be_named(role, sheet.names)
    }


def number_settings(sheet: SheetReading, block: Block) -> Columns:
    """All or none, since naming some columns changes how the rest are guessed."""
    found = _columns(sheet, block.numbers)
    # A column that `columns` names is not taken for every measure, unless its arms show that measure.
    measure = None if "mean_c" in found else block.measure
    if measure and (MEASURES[measure].generic or MEASURES[measure].has_names):
        return {}
    if any(role not in FIELDS or len(set(names)) > 1 for role, names in found.items()):
        return {}
    return {role: names[:1] for role, names in found.items()} | _columns(sheet, block.spread_types)


def _by_user(sheet: SheetReading, block: Block) -> Columns:
    named = _columns(sheet, (one for one in block.numbers + block.spread_types if one.by_user))
    return named | ({"spread_type": ("",)} if block.spreads_as_named else {})
