"""Other people's sheets give the same results under their saved reading, with no reading key beside it."""

import msgspec
import pytest
from msgspec import structs
from support import SHARED, needs_shared

from hetflow import Refusal
from hetflow.config.options import from_assignments
from hetflow.model.options import ReadOptions
from hetflow.pipeline.direct import analyse_source

pytestmark = [needs_shared, pytest.mark.slow]
SHEETS = sorted(path for path in SHARED.glob("data/*sheets/*.*") if path.name != "sources.tsv")
OTHERS = [
    *sorted(SHARED.glob("data/cochrane-packages/*")),
    *sorted(SHARED.glob("data/revman5/*.rm5"))[:3],
    *sorted(SHARED.glob("data/cochrane-rows/*.csv"))[:3],
]


def readings(path, saved, assignments=(), depth=0):
    """The options and results under the first two answers to each question. Each reading is saved in turn."""
    options = from_assignments(list(assignments))
    try:
        yield options, analyse_source(str(path), options, saved)
    except Refusal as refusal:
        for answer in (
            refusal.question.answers[: 2 if depth < 2 else 1] if refusal.question and depth < 3 else ()
        ):
            yield from readings(path, saved, (*assignments, *answer.set), depth + 1)


def undescribed(results):
    whole = msgspec.to_builtins(results)
    for key in ("notes", "alternatives", "columns"):
        whole["review"].pop(key, None)
    return whole


@pytest.mark.parametrize("path", [*SHEETS, *OTHERS], ids=lambda path: path.name)
def test_a_saved_reading_gives_the_same_results(path, tmp_path):
    saved, tried = tmp_path / "saved.yaml", 0
    for options, results in readings(path, saved):
        following = structs.replace(options, reading=ReadOptions(reading=str(saved)))
        assert undescribed(analyse_source(str(path), following)) == undescribed(results)
        tried += 1
    if not tried:
        pytest.skip("it is refused, so there is no reading to save")
