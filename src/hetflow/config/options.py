"""A review's options, from the command line or from a function's keywords."""

from collections.abc import Iterable, Mapping

from msgspec import structs, to_builtins

from hetflow.config.layers import keys_of, merged, parse_assignments
from hetflow.config.schema import Json, checked
from hetflow.model.notice import Change
from hetflow.model.options import Options, changes_of


def from_assignments(assignments: Iterable[str]) -> Options:
    return Options.of(parse_assignments(assignments))


def from_keywords(keywords: Mapping[str, object], place: str, stage: str) -> Options:
    return Options.of(checked(keywords, place, stage))


def from_changes(changes: Iterable[Change]) -> Options:
    return Options.of(keys_of(changes))


def with_changes(options: Options, changes: Iterable[Change]) -> Options:
    """As if they followed the options on one command line, where a repeated key adds to a list."""
    given: Json = {
        key: value for part in structs.astuple(options) for key, value in to_builtins(part).items()
    }
    plots = given.pop("plots", {})
    return Options.of(_joined(merged(given, {"analyses": plots}), keys_of(changes)))


def assignments_of(options: Options) -> tuple[str, ...]:
    """The arguments of `--set` that give these options."""
    return tuple(map(str, changes_of(options)))


def _joined(below: Json, above: Json) -> Json:
    both = below | above
    for key in below.keys() & above.keys():
        if isinstance(below[key], dict):
            both[key] = _joined(below[key], above[key])
        elif key == "tables":
            by_name = ({table["name"]: table for table in side[key]} for side in (below, above))
            both[key] = list(_joined(*by_name).values())
        elif isinstance(below[key], list | tuple):
            both[key] = list(dict.fromkeys([*below[key], *above[key]]))
    return both
