"""Settings by their keys in `--set`, for the whole review or for the analysis in view."""

from hetflow.config.options import assignments_of, from_assignments
from hetflow.model.options import Options, PlotOptions
from hetflow.model.settings import Asked
from hetflow.page.work import Work, source_id

OF_AN_ANALYSIS = (*Asked.__struct_fields__, *PlotOptions.__struct_fields__)
TOGETHER = "+"
"""Among the ticked moderators, it puts them all in one model."""


def values_of(work: Work, key: str) -> list[str]:
    """As they hold for the analysis in view."""
    items = [item.partition("=") for item in assignments_of(work.options)]
    keys = (*(f"analyses.{name}.{key}" for name in _names(work) if not work.focus.to_all), key)
    found = next(filter(None, ([value for name, _, value in items if name == one] for one in keys)), [])
    return (
        [part for value in found for part in value.split(",")]
        if key == "moderators" and _is_joined(work, found)
        else found
    )


def _is_joined(work: Work, found: list[str]) -> bool:
    """One analysis's moderators stand in one `--set`."""
    return tuple(found) != work.options.analysis.moderators


def with_setting(work: Work, key: str, values: list[str]) -> Options:
    """Without values, the key is left to hetflow."""
    values = _parts(key, [value.strip() for value in values])
    items = assignments_of(work.options)
    if key in OF_AN_ANALYSIS and is_for_one(work):
        gone = [f"analyses.{name}.{key}" for name in _names(work)]
        if key == "moderators":  # An empty list overrules those of the whole review.
            values = [",".join(values)] if values or work.options.analysis.moderators else []
        key = gone[-1]
    else:
        keys = (item.partition("=")[0] for item in items)
        gone = [key, *(one for one in keys if one.startswith("analyses.") and one.endswith(f".{key}"))]
    kept = [item for item in items if item.partition("=")[0] not in gone]
    return from_assignments([*kept, *(f"{key}={value}" for value in values)])


def _parts(key: str, values: list[str]) -> list[str]:
    if key == "favours":
        pair = [part.strip() for value in values for part in value.split("|" if len(values) == 1 else "\0")]
        return pair if any(pair) else []
    if key == "authors":
        return [name.strip() for value in values for name in value.split(";") if name.strip()]
    if key == "moderators" and TOGETHER in values:
        values = [" + ".join(value for value in values if value != TOGETHER)]
    return list(filter(None, values))


def has_several(work: Work) -> bool:
    return bool(work.outcome.review and len(work.outcome.review.analyses) > 1)


def is_for_one(work: Work) -> bool:
    return has_several(work) and work.analysis is not None and not work.focus.to_all


def _names(work: Work) -> list[str]:
    """What the config may call the analysis in view, and last what it should: in a sheet, ids follow the rows' order."""
    analysis, review = work.analysis, work.outcome.review
    if not (analysis and review):
        return []
    name, key = analysis.source.name, source_id(analysis)
    if "=" in name or sum(one.name == name for one in review.analyses) > 1:
        return [key]
    return [key, name] if review.format == "sheet" else [key, name, key]
