"""Follow outcomes and studies that have been renamed, by their numbers."""

from collections.abc import Iterable, Sequence

from msgspec import structs

from hetflow.ingest.codes import numbers_code
from hetflow.ingest.left_out import name_to_leave_out, studies_called
from hetflow.ingest.sheet.apply.analyses import members_of
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.follow.tracked import with_part_replaced
from hetflow.model.reading import AnalysisReading
from hetflow.model.recipe import AnalysisSeen
from hetflow.model.review import Review

Groups = tuple[tuple[str, ...], ...]


def with_outcomes_followed(sheet: Sheet, seen: Sequence[AnalysisSeen]) -> Sheet:
    """An analysis whose rows all have a new name in the column of outcomes takes that name, and keeps its place."""
    samples = {(one.name, one.comparison): set(one.rows.split()) for one in seen}
    blocks = []
    for block in sheet.reading.blocks:
        groups = members_of(sheet, block)
        unlisted = groups.keys() - {listed.where.casefold() for listed in block.analyses}
        codes = {
            where: {numbers_code(member.study) for member in groups[where]} for where in sorted(unlisted)
        }
        analyses = []
        for listed in block.analyses:
            own = samples.get((listed.name, listed.comparison), set())
            heirs = (where for where in codes if 2 * len(own & codes[where]) > len(own))
            home = listed.where.casefold() if listed.where.casefold() in groups else next(heirs, None)
            if home is not None:
                analyses.append(_respelt(listed, [member.where for member in groups[home]]))
            elif sheet.reading.filter:
                analyses.append(listed)
        blocks.append(structs.replace(block, analyses=tuple(analyses)))
    return sheet.with_blocks(blocks)


def _respelt(listed: AnalysisReading, spellings: Sequence[str]) -> AnalysisReading:
    if listed.where in spellings:
        return listed
    name = with_part_replaced(listed.name, listed.where, spellings[0]) if listed.where else spellings[0]
    name = name or listed.name
    return structs.replace(listed, where=spellings[0], name=name)


def same_study_now(
    stated: Iterable[Sequence[str]], before: Iterable[Sequence[str]], now: Iterable[Sequence[str]]
) -> Groups:
    """The sets of labels that the Recipe states, joined by those that hetflow suggests for the first time."""
    groups = [list(labels) for labels in stated]
    known = [set(labels) for labels in before]
    for labels in (labels for labels in now if not any(own.issuperset(labels) for own in known)):
        joined = [label for own in groups if not set(own).isdisjoint(labels) for label in own]
        groups = [own for own in groups if set(own).isdisjoint(labels)] + [
            list(dict.fromkeys([*joined, *labels]))
        ]
    return tuple(map(tuple, groups))


def left_out_now(name: str, review: Review, codes: str) -> list[str]:
    """What the study that was left out is now called: the rows with its numbers, where no row has its name."""
    if studies_called(name, review):
        return [name]
    studies = [
        study for one in review.analyses for study in one.studies if numbers_code(study) in codes.split()
    ]
    names = list(dict.fromkeys(name_to_leave_out(study, review) for study in studies))
    # A row that has joined another study must not take that one's rows out with it.
    alone = all(
        numbers_code(one) in codes.split() for new in names for one in studies_called(new, review)[:1]
    )
    return names if names and alone else [name]


def left_out_seen(names: Iterable[str], review: Review) -> dict[str, str]:
    return {
        name: " ".join(numbers_code(study) for study in studies_called(name, review) if study.values)
        for name in names
    }
