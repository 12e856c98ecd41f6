"""Check options against workflow/schemas/config.schema.yaml, and say what is wrong in plain words."""

import difflib
from functools import cache
from typing import Any

from hetflow.model import Refusal
from hetflow.model.notice import OffPage, phrase
from hetflow.resources import WORKFLOW

Json = dict[str, Any]
"""The config as it is written. It leaves this room only as typed options."""

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_SYNONYMS = {"fixed": "common", "knha": "hksj", "m-h": "mh"}
_KINDS = {
    "object": "lines of the form `key: value`, indented beneath it",
    "array": "a list",
    "string": "a single piece of text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
}


class BadConfig(Refusal):
    """A mistake in the config or in a setting on the command line."""

    code = "bad-config"


@cache
def schema() -> Json:
    import yaml

    from hetflow.ingest.fields import BIAS, FIELDS, OVERALL_BIAS, ROLES, SPREAD_KEYS
    from hetflow.measures import MEASURES

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    loaded: Json = yaml.load((WORKFLOW / "schemas/config.schema.yaml").read_text("utf-8"), loader)
    # The measures, and the columns that they need, are listed once: in their own table.
    loaded["$defs"]["settings"]["properties"]["measure"]["items"] = {"enum": list(MEASURES)}
    columns = loaded["$defs"]["ingest"]["properties"]["columns"]
    columns["properties"] = dict.fromkeys(
        (*ROLES, BIAS, OVERALL_BIAS, *FIELDS, *SPREAD_KEYS), columns["additionalProperties"]
    )
    columns["additionalProperties"] = False
    return loaded


def checked(options: Any, place: str | OffPage, part: str | None = None) -> Json:
    """The options with their proper types. `part` names a definition in the schema, such as "review"."""
    if not options:
        return {}
    from jsonschema import Draft202012Validator
    from jsonschema.exceptions import best_match

    rules = schema()["$defs"][part] if part else schema()
    typed: Json = _typed(options, rules, "")
    if error := best_match(Draft202012Validator(rules).iter_errors(typed)):
        path = ".".join(str(key) for key in error.absolute_path if not isinstance(key, int))
        lead = f"{place}: " if isinstance(place, str) else place
        raise BadConfig(phrase("{}{}", lead, _explain(error, path)))
    return typed


def _typed(value: Any, rules: Json, key: str) -> Any:
    """Everything is read as text, so that the analysis 1.10 is not 1.1; the schema says what each value is."""
    kind = rules.get("type")
    if kind == "object":
        if value in ("", None):
            return {}
        if isinstance(value, str) and "source" in rules.get("required", ()):
            return {"source": value}
        if not isinstance(value, dict):
            return value
        other = rules.get("additionalProperties") or {}
        return {str(k): _typed(v, rules.get("properties", {}).get(k, other), k) for k, v in value.items()}
    if kind == "array":
        if isinstance(value, str) and "enum" in rules["items"]:
            value = [item.strip() for item in value.strip("[]").split(",") if item.strip()]
        elif isinstance(value, str) and key == "favours":
            value = value.strip().removeprefix("[").removesuffix("]").split(",")
        items = value if isinstance(value, list | tuple) else [value]
        return [_typed(item, rules["items"], key) for item in items]
    if isinstance(value, dict | list):
        return value
    text = str(value).strip()
    if "enum" in rules:
        spelled = _SYNONYMS.get(text.lower(), text.lower())
        return next((option for option in rules["enum"] if option.lower() == spelled), text)
    if kind == "boolean":
        return _TRUTH.get(text.lower(), text)
    return _number(text, key) if kind in ("number", "integer") else text


def _number(text: str, key: str) -> float | str:
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        return text
    if not abs(number) < float("inf"):
        return text
    if key == "level" and 50 <= number < 100:
        return round(number / 100, 10)
    return int(number) if number.is_integer() else number


def _explain(error: Any, path: str) -> str:
    rules, value = error.schema, error.instance
    if error.validator == "additionalProperties":
        key = next(key for key in value if key not in rules["properties"])
        close = difflib.get_close_matches(key.lower(), rules["properties"], 1)
        advice = (
            f"Did you mean `{close[0]}`?"
            if close
            else f"The keys are: {', '.join(sorted(rules['properties']))}."
        )
        return f"`{path}{'.' if path else ''}{key}` is not a known key. {advice}"
    if error.validator == "required":
        return (
            f"`{path}` has no `{next(key for key in rules['required'] if key not in value)}`. Add that line."
        )
    advice = {
        "enum": f"Choose from: {', '.join(rules.get('enum', []))}.",
        "type": f"Give {_KINDS.get(str(rules.get('type')))}.",
        "minimum": f"Give at least {rules.get('minimum')}.",
        "maximum": f"Give at most {rules.get('maximum')}.",
        "uniqueItems": "Name each only once.",
    }.get(error.validator, "Give it a value, or remove the line.")
    shown = "what it is" if isinstance(value, dict) or rules.get("secret") else f'"{value}"'
    return f"`{path or 'the file'}` cannot be {shown}. {rules.get('description', advice)}"
