"""Meta-analysis reports that say how much the study populations really differ.

These names are the whole public interface; every module beneath is private.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hetflow.api import analyse, read, render, tables
    from hetflow.model.refusal import Refusal

__version__ = "0.1.0"
__all__ = ["Refusal", "analyse", "read", "render", "tables"]


def __getattr__(name: str) -> Any:
    # Each job of the pipeline imports this package, and should pay only for what it uses.
    if name not in __all__:
        raise AttributeError(f"module 'hetflow' has no attribute {name!r}")
    from hetflow import api

    return getattr(api, name)
