"""The settings of single analyses, when a new reading gives these other names or numbers."""

from collections.abc import Mapping
from typing import TypeVar

from msgspec import structs

from hetflow.model import Analysis, Review
from hetflow.model.options import Options

Own = TypeVar("Own")


def carried_over(options: Options, before: Review | None, after: Review | None) -> tuple[Options, list[str]]:
    """With the names whose settings are dropped, since no analysis has that name or those data."""
    if not after or after is before:
        return options, []
    known = {key for one in after.analyses for key in (one.id, one.name)}
    analysis, report = options.analysis, options.report
    lost = {*analysis.analyses, *report.plots} - known
    heirs = {key: key for key in known}
    for old in (one for one in (before.analyses if before else ()) if {one.name, one.id} & lost):
        alike = [one.name for one in after.analyses if _data_of(one) == _data_of(old)]
        if len(alike) == 1 and "=" not in alike[0]:
            heirs |= dict.fromkeys({old.name, old.id} & lost, alike[0])

    def moved(settings: Mapping[str, Own]) -> dict[str, Own]:
        return {heirs[key]: own for key, own in settings.items() if key in heirs}

    return structs.replace(
        options,
        analysis=structs.replace(analysis, analyses=moved(analysis.analyses)),
        report=structs.replace(report, plots=moved(report.plots)),
    ), sorted(lost - heirs.keys())


def _data_of(analysis: Analysis) -> list[object]:
    return [(study.place, study.values) for study in analysis.studies]
