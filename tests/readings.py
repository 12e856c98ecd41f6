"""The check that a reading loses nothing as JSON or as settings."""

from dataclasses import replace

import msgspec

from hetflow.config.layers import keys_of
from hetflow.ingest.sheet import build, propose, settings_of
from hetflow.model.options import ReadOptions, changes_of
from hetflow.model.reading import Reading


def studies(tables, reading):
    """Less the traits that are the numbers of another outcome."""
    review = build(tables, reading, "id", "Title")
    numbers = {name for one in review.columns for use in one.columns for name in (use.column, use.letter)}
    return [
        (
            a.settings,
            [replace(s, traits={k: s.traits[k] for k in s.traits.keys() - numbers}) for s in a.studies],
        )
        for a in review.analyses
    ]


def round_trips(tables, reading):
    assert msgspec.json.decode(msgspec.json.encode(reading), type=Reading) == reading
    settings = settings_of(reading)
    assert msgspec.convert(keys_of(changes_of(settings)), ReadOptions) == settings
    assert studies(tables, propose(tables, settings)) == studies(tables, reading)
