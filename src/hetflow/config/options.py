"""A review's options, from the command line or from a function's keywords."""

from collections.abc import Iterable, Iterator, Mapping

from msgspec import structs, to_builtins

from hetflow.config.layers import merged, parse_assignments
from hetflow.config.schema import Json, checked
from hetflow.model.options import Options


def from_assignments(assignments: Iterable[str]) -> Options:
    return Options.of(parse_assignments(assignments))


def from_keywords(keywords: Mapping[str, object], place: str, stage: str) -> Options:
    return Options.of(checked(keywords, place, stage))


def with_assignments(options: Options, assignments: Iterable[str]) -> Options:
    """As if they followed the options on one command line, where a repeated key adds to a list."""
    given: Json = {
        key: value for part in structs.astuple(options) for key, value in to_builtins(part).items()
    }
    return Options.of(_joined(given, parse_assignments(assignments)))


def assignments_of(options: Options) -> tuple[str, ...]:
    """The arguments of `--set` that give these options."""
    from hetflow.ingest.sheet import assignments

    keys: Json = to_builtins(options.analysis) | to_builtins(options.report) | to_builtins(options.download)
    plots = keys.pop("plots", {})
    return (*assignments(options.reading), *_flat(merged(keys, {"analyses": plots})))


def _flat(keys: Json, above: str = "") -> Iterator[str]:
    for key, value in keys.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{above}{key}.")
        elif not isinstance(value, list | tuple):
            yield f"{above}{key}={as_text(value)}"
        elif key in ("measure", "sections") or (above and key == "moderators"):
            yield f"{above}{key}={','.join(value)}"
        else:
            yield from (f"{above}{key}={item}" for item in value)


def as_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _joined(below: Json, above: Json) -> Json:
    both = below | above
    for key in below.keys() & above.keys():
        if isinstance(below[key], dict):
            both[key] = _joined(below[key], above[key])
        elif key == "tables":
            by_name = ({table["name"]: table for table in side[key]} for side in (below, above))
            both[key] = list(_joined(*by_name).values())
        elif isinstance(below[key], list | tuple):
            both[key] = [*below[key], *above[key]]
    return both
