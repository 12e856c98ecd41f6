"""How a number that a study does not report was obtained."""

from typing import Literal

from msgspec import Struct

Step = Literal[
    "from-se",
    "from-variance",
    "from-interval",
    "from-test",
    "from-t",
    "from-sizes",
    "from-share",
    "mean-from-quantiles",
    "sd-from-quantiles",
    "skewed",
    "mean-change",
    "sd-change",
    "assumed-correlation",
    "delta-method",
    "arms-combined",
    "control-split",
    "averaged",
    "reversed",
]


class How(Struct, frozen=True):
    words: str
    """They go on from the number's name: SD "from the standard error"."""
    steps: tuple[Step, ...]

    def then(self, later: "How") -> "How":
        return How(f"{self.words}, {later.words}", self.steps + later.steps)


def how(words: str, *steps: Step) -> How:
    return How(words, steps)
