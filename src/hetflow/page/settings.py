"""Settings by their keys, for the whole review or for one analysis."""

from hetflow.config.options import from_changes
from hetflow.model.notice import Change
from hetflow.model.options import Options, PlotOptions, changes_of
from hetflow.model.settings import Asked
from hetflow.page.renaming import name_for_settings
from hetflow.page.work import Work

OF_AN_ANALYSIS = (*Asked.__struct_fields__, *PlotOptions.__struct_fields__)
TOGETHER = "+"
"""Among the ticked moderators, it puts them all in one model."""

Key = tuple[str, ...]


def values_of(work: Work, key: str) -> list[str]:
    """As they hold for the analysis in view."""
    settings = by_key(work.options)
    for name in () if work.focus.to_all else reversed(_names(work)):
        if own := settings.get(("analyses", name, key)):
            return own
    return settings.get((key,), [])


def with_setting(work: Work, key: str, values: list[str]) -> Options:
    """Without values, the key is left to hetflow."""
    values = _parts(key, [value.strip() for value in values])
    settings = by_key(work.options)
    if key in OF_AN_ANALYSIS and is_for_one(work):
        gone: list[Key] = [("analyses", name, key) for name in _names(work)]
        if key == "moderators" and not values and work.options.analysis.moderators:
            values = [""]  # An empty list overrules those of the whole review.
        path = gone[-1]
    else:
        gone, path = [one for one in settings if one[0] == "analyses" and one[-1] == key], (key,)
    return _options({one: old for one, old in settings.items() if one not in gone} | {path: values})


def by_key(options: Options) -> dict[Key, list[str]]:
    found: dict[Key, list[str]] = {}
    for change in changes_of(options):
        found.setdefault(change.key, []).append(change.value)
    return found


def _options(settings: dict[Key, list[str]]) -> Options:
    return from_changes(Change(key, value) for key, values in settings.items() for value in values)


def without_setting(options: Options, key: Key) -> Options:
    return _options({one: values for one, values in by_key(options).items() if one != key})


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
    """What the config may call the analysis in view, and last what it should."""
    analysis, review = work.analysis, work.outcome.review
    if not (analysis and review):
        return []
    source = next(one for one in review.analyses if one.key == analysis.source.key)
    best = name_for_settings(source, review)
    others = (source.key, source.id, *([source.name] if review.is_key(source.name) else []))
    return [*(name for name in others if name != best), best]
