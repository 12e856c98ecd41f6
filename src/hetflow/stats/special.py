"""The functions of scipy.special, loaded on first use. That takes longer than all the work of a usual stage."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return getattr(import_module("scipy.special"), name)
