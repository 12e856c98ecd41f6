"""A longer run is `make edits`."""

import pytest
from edits.sequences import run_sequence


@pytest.mark.parametrize(
    "seed", [*range(10), 828, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 100))]
)
def test_a_review_keeps_its_reading_through_a_sequence_of_edits(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run_sequence(seed)["runs"] == 5
