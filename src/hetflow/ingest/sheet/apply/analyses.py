"""Sort the studies of one block into the analyses that its reading lists."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hetflow.ingest.fields import CENTRES, SPREADS, stem
from hetflow.ingest.revman import measure_named
from hetflow.ingest.sheet.apply.layouts import studies_of
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.measures import MEASURES, SHAPES
from hetflow.measures.binary import BINARY
from hetflow.measures.continuous import TWO_ARMS
from hetflow.measures.shape import BOTH_ARMS, GIVEN, Shape
from hetflow.model import Analysis, Stated, Study
from hetflow.model.notice import Fix, Notice, phrase, quoted
from hetflow.model.reading import AnalysisReading, Block

SHAPE_NAMED = {shape.name: shape for shape in SHAPES}
_CODES = {code.upper(): code for code in MEASURES}
_KINDS = {
    shape: {s for s in shape.signs if stem(s) in CENTRES and s.endswith(shape.arms[0])} or shape.signs
    for shape in sorted(SHAPES, key=lambda shape: -len(shape.arms))
    if shape not in GIVEN
}
"""A row is of a shape's kind if it has the outcome of the first arm. A stray SD does not make it so."""


class Member(NamedTuple):
    """A study, with what its row says of the analysis that it belongs to."""

    study: Study
    where: str
    measure: str | None
    """As its own cell states it, or as the name of its ready-made effect does."""
    data: str | None

    @property
    def has_both(self) -> bool:
        return not self.measure and {"mean_t", "events_t"} <= self.study.values.keys()


def members_of(sheet: Sheet, block: Block) -> dict[str, list[Member]]:
    """The block's studies, by what they have in the columns that name their analysis, in lower case."""
    roles, studies, shapes = sheet.roles, studies_of(sheet, block), _shapes(block)
    measures = _measures_stated(sheet, block)
    groups: dict[str, list[Member]] = {}
    subgroups: dict[str, str] = {}
    for row, study in studies.items():
        if (
            study.subgroup
            and subgroups.setdefault(study.subgroup.casefold(), study.subgroup) != study.subgroup
        ):
            study = replace(study, subgroup=subgroups[study.subgroup.casefold()])
        kind = next((shape.name for shape in shapes if not _KINDS[shape].isdisjoint(study.values)), None)
        measure = measures[roles.text("measure", row)]
        if not measure and "effect" in study.values and _rests_on(block.measure, kind, study):
            measure = block.measure
        where = roles.text("analysis", row)
        member = Member(study, where, measure, MEASURES[measure].shape.name if measure else kind)
        groups.setdefault(where.casefold(), []).append(member)
    return groups


def analyses_of(sheet: Sheet, block: Block, base: Analysis) -> Iterator[Analysis]:
    """Each listed analysis that has rows. A row that fits none of those for its outcome joins the first."""
    rows: dict[AnalysisReading, list[Study]] = {listed: [] for listed in block.analyses}
    by_outcome: dict[str, list[AnalysisReading]] = {}
    for listed in block.analyses:
        by_outcome.setdefault(listed.where.casefold(), []).append(listed)
    for where, members in members_of(sheet, block).items():
        for member in members if where in by_outcome else ():
            homes = homes_of(member, by_outcome[where]) or by_outcome[where][:1]
            for home in homes:
                rows[home].append(_part_for(home, member.study) if len(homes) > 1 else member.study)
    for listed, studies in rows.items():
        if studies:
            yield _analysis(listed, block, replace(base, studies=tuple(studies)))


def homes_of(member: Member, listed: Sequence[AnalysisReading]) -> list[AnalysisReading]:
    """The analysis of the row's measure and kind of data; several only for a row with both means and events."""
    if member.has_both and (taking := [one for one in listed if one.takes_both]):
        return taking
    ranked = sorted(listed, key=lambda one: (not (one.takes_both and member.data), one.measure is None))
    of_its_measure = [one for one in ranked if member.measure in (None, one.measure)]
    of_its_kind = [one for one in of_its_measure if member.data in (None, one.data)]
    return (of_its_kind or [one for one in of_its_measure if has_data(member.study, one.data)])[:1]


def has_data(study: Study, data: str | None) -> bool:
    shape = SHAPE_NAMED.get(data or "")
    return shape is not None and not _KINDS.get(shape, shape.signs).isdisjoint(study.values)


def _part_for(home: AnalysisReading, study: Study) -> Study:
    counts = home.data == BINARY.name
    own = {k: v for k, v in study.values.items() if stem(k) == "n" or (stem(k) == "events") == counts}
    return replace(study, values=own)


def _analysis(listed: AnalysisReading, block: Block, base: Analysis) -> Analysis:
    named_scale = block.log_scale if listed.log_scale is None or listed.log_scale_under else listed.log_scale
    stated = Stated(measure=listed.measure or unmistaken(listed.data), log_scale=named_scale)
    scales = {}
    if listed.log_scale is not None and listed.log_scale_under:
        scales[MEASURES[listed.log_scale_under].transform.name] = listed.log_scale
    return replace(
        base,
        name=listed.name,
        comparison=listed.comparison,
        settings=base.settings | stated,
        usual_measure=measure_for(listed),
        is_measure_settled=listed.analysed_as is not None,
        log_scales=scales,
    )


def measure_for(listed: AnalysisReading) -> str | None:
    """The measure that the analysis has when the settings name none."""
    return listed.analysed_as or listed.measure or (listed.data and SHAPE_NAMED[listed.data].default)


def label_doubts(sheet: Sheet, block: Block) -> Iterator[Notice]:
    """Warn of rows that name no analysis, and of measures that are none."""
    roles = sheet.roles
    for row, study in studies_of(sheet, block).items() if "analysis" in roles.columns else ():
        if not roles.text("analysis", row):
            text = phrase(
                "{} has no analysis, so it is not pooled with the others. Fill in the cell.", study.where
            )
            yield Notice("no-analysis", text, study=study.label)
    if unknown := sorted(text for text, code in _measures_stated(sheet, block).items() if text and not code):
        column = roles.columns["measure"][0]
        text = phrase(
            "{} holds {}, which are not effect measures and are ignored.", column.heading, quoted(unknown, 5)
        )
        as_outcomes = Fix.setting("take them as outcomes", "columns.analysis", column.name)
        yield Notice("unknown-measure", text, fixes=(as_outcomes,))


def measure_in(cell: str) -> str | None:
    return _CODES.get(cell.upper()) or measure_named(cell)


def _measures_stated(sheet: Sheet, block: Block) -> dict[str, str | None]:
    """The measure that each cell of the column of measures stands for."""
    cells = {sheet.roles.text("measure", row) for row in studies_of(sheet, block)}
    measures = {text: measure_in(text) for text in cells}
    if all(code or not text for text, code in measures.items()):
        return measures
    # Among outcomes, ROM is the range of motion.
    return {text: None if code and MEASURES[code].has_names else code for text, code in measures.items()}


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


def unmistaken(data: str | None) -> str | None:
    """The measure of such data, where a row with an empty cell could pass for an earlier shape."""
    shape = SHAPE_NAMED.get(data or "")
    earlier = SHAPES[: SHAPES.index(shape)] if shape else ()
    return shape.default if shape and any(one.unless & shape.signs for one in earlier) else None


def _rests_on(named: str | None, kind: str | None, study: Study) -> bool:
    """Whether the row's ready-made effect is all that it has, as where an lnRR stands beside means without spreads."""
    if kind and named and MEASURES[named].written_as and kind == MEASURES[named].shape.name:
        return not all(any(name + arm in study.values for name in SPREADS) for arm in BOTH_ARMS)
    return not kind
