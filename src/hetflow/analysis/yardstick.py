"""Where an I²_A stands among Cochrane meta-analyses. `make yardstick` writes the quantiles."""

import json
from bisect import bisect_left
from functools import cache
from pathlib import Path

from hetflow.model import Json

QUANTILES = Path(__file__).with_suffix(".json")
FEWEST = 3


@cache
def _samples() -> Json:
    samples: Json = json.loads(QUANTILES.read_bytes())
    return samples


def standing(i2a: float | None, measure: str, k: int) -> Json | None:
    """`percentile` is the per cent of the sample that lies below, to the nearest point and at most 99."""
    if i2a is None or k < FEWEST or not (sample := _samples().get(measure)):
        return None
    # Quantile i is at i + 0.5 per cent, so counting those below rounds to the nearest.
    below = min(99, bisect_left(sample["quantiles"], i2a))
    return {"percentile": below, **{key: sample[key] for key in ("analyses", "median", "zero")}}
