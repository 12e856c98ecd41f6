"""The settings of single analyses, when a new reading gives these other names or numbers."""

from collections.abc import Mapping
from dataclasses import replace

from msgspec import structs

from hetflow.ingest.keys import analyses_seen, with_keys
from hetflow.model.options import Options, retied
from hetflow.model.review import Analysis, Review


def heirs_of(before: Review, after: Review) -> dict[str, Analysis]:
    """By its old key, what each analysis has become: the one with its rows, or else the one with its name."""
    seen = analyses_seen(before)
    continued = zip(with_keys(after, seen).analyses, after.analyses, strict=True)
    return {keyed.key: one for keyed, one in continued if keyed.is_continued}


def carried_over(
    options: Options, before: Review | None, after: Review, heirs: Mapping[str, Analysis]
) -> tuple[Options, list[str]]:
    """With the names whose settings are dropped, since the analysis that they were for is gone."""
    tied, lost = {}, []
    for name in dict.fromkeys((*options.analysis.analyses, *options.report.plots)):
        old, now = (_called(name, review) for review in (before, after))
        keys = [heirs[one.key].key for one in old if one.key in heirs]
        still_fits = bool(now) and (not old or (keys and set(keys) <= {one.key for one in now}))
        if not still_fits:
            tied[name] = tuple(keys)
            lost += [] if keys else [name]
    return renamed(options, replace(after, tied=tied)), lost


def _called(name: str, review: Review | None) -> list[Analysis]:
    return [one for one in (review.analyses if review else ()) if name in (one.name, one.id, one.key)]


def renamed(options: Options, review: Review) -> Options:
    """Put the settings that are tied to other analyses than they name under the present names of those."""
    names = {one.key: name_for_settings(one, review) for one in review.analyses}
    tied = {name: [names[key] for key in keys] for name, keys in review.tied.items()}
    return structs.replace(
        options,
        analysis=structs.replace(options.analysis, analyses=retied(options.analysis.analyses, tied)),
        report=structs.replace(options.report, plots=retied(options.report.plots, tied)),
    )


def name_for_settings(analysis: Analysis, review: Review) -> str:
    """In a sheet its name, since ids follow the order of the rows; in a RevMan file its number."""
    return review.key_of(analysis) if review.format == "sheet" else analysis.id
