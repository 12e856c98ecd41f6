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


def answered(path, saved, assignments=()):
    """The options and the results under the first answer to each question. The reading is saved."""
    options = from_assignments(list(assignments))
    try:
        return options, analyse_source(str(path), options, saved)
    except Refusal as refusal:
        if not refusal.question:
            pytest.skip("it is refused, so there is no reading to save")
        return answered(path, saved, (*assignments, *refusal.question.answers[0].set))


def undescribed(results):
    whole = msgspec.to_builtins(results)
    for key in ("alternatives", "columns"):
        whole["review"].pop(key, None)
    return whole


@pytest.mark.parametrize("path", [*SHEETS, *OTHERS], ids=lambda path: path.name)
def test_a_saved_reading_gives_the_same_results(path, tmp_path):
    options, results = answered(path, saved := tmp_path / "saved.yaml")
    following = structs.replace(options, reading=ReadOptions(reading=str(saved)))
    assert undescribed(analyse_source(str(path), following)) == undescribed(results)
