"""Questions to the user, with the lines that answer them."""

import json
import shlex
from collections.abc import Iterable

from hetflow.model import Refusal


class NotData(Refusal):
    """A sheet that does not look like a table of studies at all."""


def flags(choice: dict[str, str]) -> str:
    return " ".join(f"--set {shlex.quote(f'{key}={value}')}" for key, value in choice.items())


def ask(question: str, choices: Iterable[dict[str, str]]) -> Refusal:
    """A refusal that gives each way out as flags, and the first as config too."""
    listed = list(choices)[:8]
    config: list[str] = []
    for key, value in listed[0].items():
        head, _, name = key.partition(".")
        if name and f"{head}:" not in config:
            config.append(f"{head}:")
        config.append(f"{'  ' + name if name else head}: {json.dumps(value, ensure_ascii=False)}")
    lines = [f"{question} Choose with:", *(f"    {flags(choice)}" for choice in listed)]
    lines += [
        "or, under the review in config/config.yaml, with lines like:",
        *(f"    {line}" for line in config),
    ]
    return Refusal("\n".join(lines))


def quoted(names: Iterable[str], most: int = 12) -> str:
    listed = [f'"{name[:60]}"' for name in names]
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")
