"""How rows give studies: each row is a study, or each is one arm of a study."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

from hetflow.ingest.fields import stem
from hetflow.ingest.numbers import is_missing
from hetflow.ingest.sheet.apply.labels import study_keys
from hetflow.ingest.sheet.apply.studies import Sheet, StudyReader
from hetflow.model.bias import worst
from hetflow.model.reading import Block
from hetflow.model.review import Study


def studies_of(sheet: Sheet, block: Block) -> dict[int, Study]:
    """Each study of the block, by the row that holds its labels."""
    columns = (block.numbers, block.spread_types, block.spare, bool(block.name))
    if columns not in sheet.studies:
        sheet.studies[columns] = dict(each_study(sheet, block))
    return sheet.studies[columns]


def each_study(sheet: Sheet, block: Block) -> Iterator[tuple[int, Study]]:
    return (_pair_arms if sheet.reading.layout == "arm_per_row" else _one_a_row)(sheet, block)


def _one_a_row(sheet: Sheet, block: Block) -> Iterator[tuple[int, Study]]:
    """Of outcomes side by side, a study has only those for which it gives more than its size."""
    reader = StudyReader(sheet, block)
    for row in sheet.rows:
        study = reader.study(row)
        given = [*study.values, *(name for name, cell in study.unreadable.items() if not is_missing(cell))]
        if not block.name or any(stem(name) != "n" for name in given):
            yield row, study


def _pair_arms(sheet: Sheet, block: Block) -> Iterator[tuple[int, Study]]:
    """One row for each treatment arm against its study's control arm."""
    reader, names = StudyReader(sheet, block), sheet.roles.columns["arm"][0]
    control = {name.casefold() for name in sheet.reading.control}
    by_study: dict[Hashable, list[int]] = {}
    for row, key in study_keys(sheet.roles, sheet.rows).items():
        by_study.setdefault(key, []).append(row)
    for rows in by_study.values():
        arms = {row: reader.study(row) for row in rows}
        traits = {name: text for row in reversed(rows) for name, text in arms[row].traits.items()}
        first = arms[rows[0]]
        reported = [row for row in rows if arms[row].values.keys() - {"n"} or arms[row].unreadable]
        controls = [row for row in reported if names.cells[row].casefold() in control]
        treated = [row for row in reported if row not in controls]
        if not reported:
            continue
        fault = next(filter(None, (arms[row].left_out for row in reported)), None)
        fixes = next(filter(None, (arms[row].fixes for row in reported)), ())
        if len({names.cells[row] for row in reported}) < len(reported):
            fault = "an arm has several rows, perhaps for several outcomes or times; set `columns.analysis` or a `filter`"
        elif len(controls) != 1 or not treated:
            fault = f"it has data for {len(controls)} control and {len(treated)} other arms, where one control is needed"
        if fault:
            yield (
                rows[0],
                replace(
                    first, values={}, unreadable={}, spare={}, left_out=fault, fixes=fixes, traits=traits
                ),
            )
            continue
        for row in treated:
            sides = (("_t", arms[row]), ("_c", arms[controls[0]]))
            paired = replace(
                arms[row],
                label=first.label,
                year=first.year,
                trial=arms[row].trial or first.trial,
                subgroup=arms[row].subgroup or first.subgroup,
                traits=traits | arms[row].traits,
                risk_of_bias=worst(arm.risk_of_bias for _, arm in sides),
                arm=str(names.cells[row]) if len(treated) > 1 else None,
                values={name + side: value for side, arm in sides for name, value in arm.values.items()},
                spare={name + side: value for side, arm in sides for name, value in arm.spare.items()},
                unreadable={
                    name + side: text for side, arm in sides for name, text in arm.unreadable.items()
                },
            )
            yield row, paired
