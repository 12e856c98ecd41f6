"""Options from config/config.yaml and from `--set`, and how they are laid over each other."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hetflow.config.schema import BadConfig, Json, checked

CONFIG = Path("config/config.yaml")
_MAPPINGS = ("columns", "filter", "reverse_rows", "spread_codes")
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
    options: Json = {}
    tables: dict[str, Json] = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise BadConfig(f'--set {assignment}: there is no "=". Write KEY=VALUE, as in --set tau2=DL.')
        if table := _OF_A_TABLE.fullmatch(key.strip()):
            _assign(tables.setdefault(table[1], {"name": table[1]}), table[2], value)
        else:
            _assign(options, key.strip(), value)
    return checked(options | ({"tables": list(tables.values())} if tables else {}), "--set", "review")


def _assign(options: Json, key: str, value: str) -> None:
    head, _, rest = key.partition(".")
    if head == "analyses" and "." in rest:
        analysis, _, name = rest.rpartition(".")
        if name == "favours":
            _assign(options.setdefault(head, {}).setdefault(analysis, {}), name, value)
        else:
            options |= merged(options, {head: {analysis: {name: value}}})
    elif key == "favours":
        # Both labels at once, or one at a time where a label holds a comma.
        options[key] = [options[key], value] if isinstance(options.get(key), str) else value
    elif head in _MAPPINGS and rest:
        # A column's name may hold a comma, so several values are given by repeating the key.
        options.setdefault(head, {}).setdefault(rest, []).append(value)
    elif head in ("sheet", "control", "ignore_flags", "leave_out", "authors", "moderators"):
        options.setdefault(head, []).append(value)
    elif head == "measure" and head in options:
        options[head] += f",{value}"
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
