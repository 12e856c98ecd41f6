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
    settings = by_key(work.options)
    for name in () if work.focus.to_all else reversed(_names(work)):
        if own := settings.get(f"analyses.{name}.{key}"):
            return own[0].split(",") if key == "moderators" else own
    return settings.get(key, [])


def with_setting(work: Work, key: str, values: list[str]) -> Options:
    """Without values, the key is left to hetflow."""
    values = _parts(key, [value.strip() for value in values])
    settings = by_key(work.options)
    if key in OF_AN_ANALYSIS and is_for_one(work):
        gone = [f"analyses.{name}.{key}" for name in _names(work)]
        if key == "moderators":  # An empty list overrules those of the whole review.
            values = [",".join(values)] if values or work.options.analysis.moderators else []
        key = gone[-1]
    else:
        gone = [one for one in settings if one.startswith("analyses.") and one.endswith(f".{key}")]
    return _options({one: old for one, old in settings.items() if one not in gone} | {key: values})


def by_key(options: Options) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for key, _, value in (item.partition("=") for item in assignments_of(options)):
        found.setdefault(key, []).append(value)
    return found


def _options(settings: dict[str, list[str]]) -> Options:
    return from_assignments(f"{key}={value}" for key, values in settings.items() for value in values)


def without_setting(options: Options, at: int) -> Options:
    """By its place in `by_key`."""
    return _options({key: values for i, (key, values) in enumerate(by_key(options).items()) if i != at})


def _parts(key: str, values: list[str]) -> list[str]:
    if key == "favours":
        pair = values[0].split("|") if len(values) == 1 else values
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
    if not review.is_key(name):
        return [key]
    return [key, name] if review.format == "sheet" else [name, key]
