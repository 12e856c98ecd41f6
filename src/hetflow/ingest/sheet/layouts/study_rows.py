"""Sheets with one row a study."""

from functools import partial

from msgspec import structs

from hetflow.ingest.fields import CENTRES
from hetflow.ingest.sheet.cells.scales import unit_of
from hetflow.ingest.sheet.fields.blocks import block_of, spare_roles
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.fields.spare import spare_columns
from hetflow.ingest.sheet.layouts.arm_names import varying_arm_column
from hetflow.ingest.sheet.layouts.layout import Proposal, Survey
from hetflow.ingest.sheet.names.arm_labels import arm_labels
from hetflow.ingest.sheet.sets.choosing import choose
from hetflow.ingest.sheet.sets.found import Sets
from hetflow.model import Labels
from hetflow.model.reading import Block, ColumnRole


def study_per_row(survey: Survey) -> Proposal:
    grid, roles, rows, options = survey.grid, survey.roles, survey.rows, survey.options
    find_arms = partial(varying_arm_column, grid, roles, rows or range(len(grid.rows)), options)
    mappings = choose(Sets(grid, roles, survey.measured, rows, options, find_arms))
    first = mappings[0]
    return Proposal(
        "study_per_row",
        tuple(_block(survey, mapping) for mapping in mappings),
        control=survey.options.control,
        arms=Labels(**first.labels | _arm_names(first), unit=unit_of(first.fields)),
        time_point=survey.options.time_point,
        notes=tuple(dict.fromkeys(note for mapping in mappings for note in mapping.notes)),
    )


def _arm_names(mapping: Mapping) -> dict[str, str]:
    columns = mapping.first
    centre = next((name for name in CENTRES if {f"{name}_t", f"{name}_c"} <= columns.keys()), None)
    return arm_labels(columns[f"{centre}_t"], columns[f"{centre}_c"]) if centre else {}


def _block(survey: Survey, mapping: Mapping) -> Block:
    grid, options = survey.grid, survey.options
    block = block_of(grid, mapping.fields, survey.rows, options, mapping.name)
    measure, log_scale = mapping.scale or (block.measure, block.log_scale)
    return structs.replace(
        block,
        numbers=tuple(_with_evidence(one, mapping.evidence.get(one.role)) for one in block.numbers),
        measure=measure,
        log_scale=log_scale,
        warnings=(*block.warnings, *mapping.warnings),
        spare=() if mapping.name else spare_roles(grid, spare_columns(grid, mapping.fields), options),
        alternatives=tuple(mapping.alternatives),
    )


def _with_evidence(role: ColumnRole, tested: str | None) -> ColumnRole:
    return (
        structs.replace(role, evidence=f"{role.evidence}; {tested}") if tested and not role.by_user else role
    )
