"""Sort the studies of one block into analyses."""

from collections.abc import Iterator
from dataclasses import replace

from hetflow.ingest.fields import CENTRES, SPREADS, stem
from hetflow.ingest.revman import measure_named
from hetflow.ingest.sheet.sorting.roles import Roles
from hetflow.measures import MEASURES, SHAPES
from hetflow.measures.binary import BINARY
from hetflow.measures.continuous import TWO_ARMS
from hetflow.measures.shape import BOTH_ARMS, GIVEN, Shape
from hetflow.model import Analysis, Notice, Stated, Study
from hetflow.model.notice import Fix, phrase, quoted
from hetflow.model.reading import Block

_CODES = {code.upper(): code for code in MEASURES}
_KINDS = {
    shape: {s for s in shape.signs if stem(s) in CENTRES and s.endswith(shape.arms[0])} or shape.signs
    for shape in sorted(SHAPES, key=lambda shape: -len(shape.arms))
    if shape not in GIVEN
}
"""A row is of a shape's kind if it has the outcome of the first arm. A stray SD does not make it so."""


def analyses_of(
    studies: dict[int, Study], roles: Roles, block: Block, base: Analysis, problems: list[Notice]
) -> Iterator[Analysis]:
    """Rows are pooled together if they have the same analysis, measure and kind of data."""
    spellings: dict[tuple[str, str], str] = {}
    groups: dict[str, list[tuple[str | None, Study]]] = {}
    stated = {row: roles.text("measure", row) for row in studies}
    measures = {text: _CODES.get(text.upper()) or measure_named(text) for text in set(stated.values())}
    shapes = _shapes(block)
    if any(text and not code for text, code in measures.items()):
        # Among outcomes, ROM is the range of motion.
        measures = {
            text: None if code and MEASURES[code].has_names else code for text, code in measures.items()
        }
    for row, study in studies.items():
        name = roles.text("analysis", row)
        if "analysis" in roles.columns and not name:
            message = phrase(
                "{} has no analysis, so it is not pooled with the others. Fill in the cell.", study.where
            )
            problems.append(Notice("no-analysis", message, study=study.label))
        name = spellings.setdefault(("analysis", name.casefold()), name)
        if study.subgroup:
            subgroup = spellings.setdefault(("subgroup", study.subgroup.casefold()), study.subgroup)
            study = study if subgroup == study.subgroup else replace(study, subgroup=subgroup)
        groups.setdefault(name, []).append((measures[stated[row]], study))
    if unknown := sorted(text for text, measure in measures.items() if text and not measure):
        column = roles.columns["measure"][0]
        message = phrase(
            "{} holds {}, which are not effect measures and are ignored.", column.heading, quoted(unknown, 5)
        )
        as_outcomes = Fix.setting("take them as outcomes", "columns.analysis", column.name)
        problems.append(Notice("unknown-measure", message, fixes=(as_outcomes,)))
    for name, members in groups.items():
        title = f"{base.name}: {name}" if block.name and name else name or base.name
        parts = _by_measure(members, block.measure, shapes)
        for (measure, kind), rows in parts.items():
            settings = base.settings | Stated(
                measure=measure or _unmistaken(kind, shapes), log_scale=block.log_scale
            )
            suffix = f" ({measure or kind})" if len(parts) > 1 else ""
            yield replace(base, name=title + suffix, studies=tuple(rows), settings=settings)


def two_outcomes(analyses: list[Analysis]) -> list[Notice]:
    rows = ((analysis, study) for analysis in analyses for study in analysis.studies)
    analysis, both = next(
        ((a, s) for a, s in rows if {"mean_t", "events_t"} <= s.values.keys()), (None, None)
    )
    if analysis is None or both is None:
        return []
    counted = analysis.settings.measure == BINARY.default
    used, unused = ("events", TWO_ARMS) if counted else ("means", BINARY)
    *others, last = (code for code, measure in MEASURES.items() if measure.shape is unused)
    message = phrase(
        "{} has both means and events. Its {} are analysed, unless `measure` is {} or {}.",
        both.where,
        used,
        ", ".join(others),
        last,
    )
    return [Notice("two-outcomes", message, study=both.label)]


def _shapes(block: Block) -> list[Shape]:
    """Less those that the block's columns rule out: events beside a column of time are no proportion."""
    named = {one.role for one in block.numbers}
    named |= {name + arm for name in named for arm in BOTH_ARMS}
    return [shape for shape in _KINDS if not shape.unless or shape.is_in(named)]


def _unmistaken(kind: str | None, shapes: list[Shape]) -> str | None:
    """The measure, where a row with an empty cell could pass for an earlier shape."""
    shape = next((shape for shape in shapes if shape.name == kind), None)
    earlier = SHAPES[: SHAPES.index(shape)] if shape else ()
    return shape.default if shape and any(one.unless & shape.signs for one in earlier) else None


def _kind(study: Study, shapes: list[Shape]) -> str | None:
    return next((shape.name for shape in shapes if not _KINDS[shape].isdisjoint(study.values)), None)


def _rests_on(named: str | None, kind: str | None, study: Study) -> bool:
    """Whether the row's ready-made effect is all that it has, as where an lnRR stands beside means without spreads."""
    if kind and named and MEASURES[named].written_as and kind == MEASURES[named].shape.name:
        return not all(any(name + arm in study.values for name in SPREADS) for arm in BOTH_ARMS)
    return not kind


def _of_each_kind(study: Study) -> list[Study]:
    """A row with both means and events counts in the analysis of each."""
    if not {"mean_t", "events_t"} <= study.values.keys():
        return [study]
    return [
        replace(
            study,
            values={
                k: v for k, v in study.values.items() if stem(k) == "n" or (stem(k) == "events") == counts
            },
        )
        for counts in (False, True)
    ]


def _by_measure(
    members: list[tuple[str | None, Study]], named: str | None, shapes: list[Shape]
) -> dict[tuple[str | None, str | None], list[Study]]:
    """A row that does not say its measure or kind joins the first that it could belong to."""
    kinds = {("mean_t" in s.values, "events_t" in s.values) for measure, s in members if not measure}
    # Where every row has events and only some have means, the events are the outcome.
    counted = {(True, True), (False, True)} <= kinds and (True, False) not in kinds
    if {(True, True), (True, False), (False, True)} <= kinds:
        members = [(measure, one) for measure, study in members for one in _of_each_kind(study)]
    keyed = []
    for measure, study in members:
        kind = _kind(study, shapes)
        measure = measure or (BINARY.default if counted and "events_t" in study.values else None)
        measure = measure or (named if "effect" in study.values and _rests_on(named, kind, study) else None)
        keyed.append((measure, MEASURES[measure].shape.name if measure else kind, study))
    known = sorted(dict.fromkeys((m, k) for m, k, _ in keyed if k), key=lambda key: key[0] is None)
    parts: dict[tuple[str | None, str | None], list[Study]] = {}
    for measure, kind, study in keyed:
        fits = (key for key in known if measure in (None, key[0]) and kind in (None, key[1]))
        parts.setdefault(next(fits, (None, None)), []).append(study)
    return parts
