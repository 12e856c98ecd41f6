"""Run the command that the words name, and turn what goes wrong into a message and an exit status."""

import contextlib
import importlib
import os
import sys

from hetflow.cli.arguments import parser
from hetflow.files import not_written, writing
from hetflow.messages import OUTPUT, say, spell_out_on
from hetflow.model import Refusal
from hetflow.pipeline import interrupt
from hetflow.process import start_lean


def dispatch(words: list[str]) -> int:
    start_lean()
    spell_out_on(sys.stdout, sys.stderr)
    split = words.index("--") if "--" in words and words[0] == "run" else len(words)
    arguments = parser().parse_args(words[:split])
    arguments.snakemake = words[split + 1 :]
    if "set" in arguments:
        arguments.set += [f"measure={name}" for name in arguments.measure]
        arguments.set += [f"reading={arguments.reading}"] if arguments.reading else []
    from hetflow.config.schema import BadConfig

    try:
        status: int = importlib.import_module(f"hetflow.cli.{arguments.command}").main(arguments)
        with writing(OUTPUT):
            print(end="", flush=True)
        return status
    except Refusal as refusal:
        if not interrupt.pressed():
            say(f"error: {refusal}")
        return 2 if isinstance(refusal, BadConfig) else 1
    except OSError as error:
        closed = isinstance(error, BrokenPipeError)
        if closed or error.filename == OUTPUT:
            _discard_output()
        # A person who pipes text to `head` has what they asked for. Half of a JSON document is of no use.
        if closed and not getattr(arguments, "json", False):
            return 0
        with contextlib.suppress(OSError):
            say(f"error: {not_written(error)}")
        return 1


def _discard_output() -> None:
    """Python would try to write it again as it exits."""
    if sys.stdout:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
