"""Options from config/config.yaml and from `--set`, and how they are laid over each other."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hetflow.config.schema import BadConfig, Json, checked
from hetflow.model.notice import Change, OffPage

CONFIG = Path("config/config.yaml")
_MAPPINGS = ("columns", "filter", "reverse_rows", "spread_codes")
_LISTS = ("sheet", "control", "ignore_flags", "leave_out", "also_read", "ignore", "authors", "moderators")
_OF_A_TABLE = re.compile(rf"tables\.(.+?)\.((?:{'|'.join(_MAPPINGS)})\..+|\w+)")


def read_config(directory: Path) -> Json:
    """The project's checked config; empty if it has none."""
    path = directory / CONFIG
    return checked(read_yaml(path), str(path)) if path.is_file() else {}


def read_yaml(path: Path, content: bytes | None = None) -> Any:
    """With every value as text, and not yet checked. `content` is what the file is about to hold."""
    import yaml

    try:
        node = yaml.compose(content or path.read_bytes(), yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise BadConfig(
            f"{path}, line {line}: {error.problem}. Indent with spaces, and put text that has a colon in quotes."
        ) from None
    except (yaml.YAMLError, OSError):
        raise BadConfig(f"{path} cannot be read as text. Save it as UTF-8.") from None
    return node and _as_text(node, path)


def parse_assignments(assignments: Iterable[str]) -> Json:
    """`KEY=VALUE`, `columns.n_t=Total` and `analyses.1.2.model=common`, as checked options."""
    return keys_of(map(change_in, assignments))


def change_in(assignment: str) -> Change:
    key, equals, value = assignment.partition("=")
    if not equals:
        raise BadConfig(f'--set {assignment}: there is no "=". Write KEY=VALUE, as in --set tau2=DL.')
    key = key.strip()
    if table := _OF_A_TABLE.fullmatch(key):
        return change_in(f"{table[2]}={value}").for_table(table[1])
    head, _, rest = key.partition(".")
    if head == "analyses" and "." in rest:
        return Change((head, *rest.rsplit(".", 1)), value)
    return Change((head, rest) if head in _MAPPINGS and rest else (key,), value)


def keys_of(changes: Iterable[Change]) -> Json:
    """The config's keys that these changes set, once checked."""
    options: Json = {}
    tables: dict[str, Json] = {}
    for change in changes:
        own = tables.setdefault(change.table, {"name": change.table}) if change.table else options
        _assign(own, change.own_key, change.value)
    return checked(
        options | ({"tables": list(tables.values())} if tables else {}), OffPage("--set: "), "review"
    )


def _assign(options: Json, path: tuple[str, ...], value: str) -> None:
    key, *rest = path
    if key == "analyses" and rest:
        own = options.setdefault(key, {}).setdefault(rest[0], {})
        if rest[1] in ("favours", "moderators"):
            _assign(own, path[2:], value)
        else:
            own[rest[1]] = value
    elif key == "favours":
        # Both labels at once, or one at a time where a label holds a comma.
        options[key] = [options[key], value] if isinstance(options.get(key), str) else value
    elif rest:
        # A column's name may hold a comma, so several values are given by repeating the key.
        options.setdefault(key, {}).setdefault(rest[0], []).append(value)
    elif key in _LISTS:
        options.setdefault(key, []).append(value)
    elif key == "measure" and key in options:
        options[key] += f",{value}"
    else:
        options[key] = value


def merged(below: Json, above: Json) -> Json:
    both = below | above
    for key in below.keys() & above.keys():
        if isinstance(below[key], dict) and isinstance(above[key], dict):
            both[key] = merged(below[key], above[key])
        elif key == "tables" and isinstance(above[key], list):
            both[key] = [*below[key], *above[key]]
    return both


def overridden(options: Json, command_line: Json) -> Json:
    """The command line wins even over what the config sets for one analysis."""
    if "analyses" in options:
        kept = {
            name: {key: value for key, value in own.items() if key not in command_line}
            for name, own in options["analyses"].items()
        }
        options = options | {"analyses": kept}
    return merged(options, command_line)


def _as_text(node: Any, path: Path, depth: int = 0) -> Any:
    if isinstance(node.value, str):
        return node.value
    if depth > 8:
        raise BadConfig(
            f"{path}, line {node.start_mark.line + 1}: this is nested too deeply. Check the indents."
        )
    if node.id == "sequence":
        return [_as_text(item, path, depth + 1) for item in node.value]
    mapping: Json = {}
    for key, value in node.value:
        if str(key.value) in mapping:
            raise BadConfig(
                f"{path}, line {key.start_mark.line + 1}: `{key.value}` is there twice. Keep one."
            )
        mapping[str(key.value)] = _as_text(value, path, depth + 1)
    return mapping
