"""A Recipe as a file: history/REVIEW/reading.yaml, its copy in each version, or one that the user saves."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import msgspec

from hetflow.model import Refusal
from hetflow.model.recipe import Recipe

NAME = "reading.yaml"
_OPENING = "# How hetflow reads this review's file. You may edit it; docs/reading.md explains the keys.\n"
_SEEN = "\n# The rest is hetflow's own record of the data, by which it follows them. Leave it as it is.\n"


class BadRecipe(Refusal):
    code = "bad-reading"

    def __init__(self, path: Path, cause: str) -> None:
        way_out = "Correct it, or delete it to go back to the reading of the last version."
        super().__init__(
            f"{path}: {cause}. {way_out if path.name == NAME else 'Correct it, or save the reading again.'}"
        )


class _Lines(dict[str, Any]):
    """A mapping that is written with a line for each key, since a person is likely to edit it."""


def as_yaml(recipe: Recipe) -> bytes:
    """What each table held goes to the end of the file, out of the reader's way, and the table gets its number."""
    import yaml

    keys = _Lines(msgspec.json.decode(msgspec.json.encode(recipe)))
    seen = keys.pop("seen", {})
    for table in keys.get("tables", ()):
        if "seen" in table:
            seen.setdefault("tables", []).append(table.pop("seen"))
            table["seen"] = len(seen["tables"])
        for outcome in table["outcomes"]:
            outcome["numbers"] = _Lines(outcome["numbers"])

    class Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
        pass

    Dumper.add_representer(
        _Lines, lambda own, lines: own.represent_mapping("tag:yaml.org,2002:map", lines, False)
    )
    write = partial(yaml.dump, Dumper=Dumper, allow_unicode=True, sort_keys=False, default_flow_style=None)
    return f"{_OPENING}{write(keys, width=110)}{_SEEN}{write(_Lines(seen=_Lines(seen)), width=4000)}".encode()


def _with_tables_seen(keys: Any) -> Any:
    """The way back. A table whose number is missing or wrong is taken as written by hand."""
    if isinstance(keys, dict) and isinstance(keys.get("tables"), list):
        noted = keys["seen"].pop("tables", []) if isinstance(keys.get("seen"), dict) else []
        numbered = {str(number): one for number, one in enumerate(noted, 1)}
        for table in (table for table in keys["tables"] if isinstance(table, dict)):
            table["seen"] = numbered.get(str(table.get("seen")), {})
        keys.setdefault("format", "1")
    return keys


def recipe_in(path: Path) -> Recipe:
    """Every value is read as text, and typed by its key, so that a column called "no" or 1.10 stays that."""
    import yaml

    try:
        keys = _with_tables_seen(yaml.load(path.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
        if isinstance(keys, dict) and str(keys.get("format")).isdigit() and keys["format"] != "1":
            raise Refusal(f"{path} was written by a later hetflow. Upgrade hetflow to open it.")
        return msgspec.convert(keys, Recipe, strict=False)
    except FileNotFoundError:
        raise Refusal(
            f"there is no reading at {path}. Check its name, or save one with --save-reading."
        ) from None
    except OSError as error:
        raise BadRecipe(path, f"it cannot be opened ({error.strerror})") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise BadRecipe(path, f"line {line} cannot be read ({error.problem})") from None
    except (yaml.YAMLError, RecursionError):
        raise BadRecipe(path, "it cannot be read as text in UTF-8") from None
    except msgspec.ValidationError as error:
        where = re.sub(r"\[(\d+)\]", lambda found: f" {int(found[1]) + 1}", str(error)).replace("`$.", "`")
        raise BadRecipe(path, f"it is no reading that hetflow can follow ({where})") from None
