"""The checks that a reading loses nothing as settings, or as a Recipe in a file."""

import tempfile
from dataclasses import replace
from pathlib import Path

import msgspec
from msgspec import structs

from hetflow.config.layers import keys_of
from hetflow.history.recipes import as_yaml
from hetflow.ingest.read import read_as_stored, read_review, recipe_for
from hetflow.ingest.sheet.apply.review import build
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.proposing import propose
from hetflow.ingest.sheet.settings import settings_of
from hetflow.ingest.sheet.sorting.analyses import with_analyses
from hetflow.model.options import ReadOptions, changes_of
from hetflow.model.reading import Reading
from hetflow.pipeline.recipes import load


def built(tables, reading):
    sheets = with_analyses(
        [Sheet(tables[one.table], one) for one in reading.sheets], "Title", joined=reading.joined
    )
    return build(sheets, reading, "id", "Title")


def studies(tables, reading):
    """Less the traits that are the numbers of another outcome."""
    review = built(tables, structs.replace(reading, leave_out=(), same_study=()))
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


def through_a_file(recipe):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "saved.yaml")).write_bytes(as_yaml(recipe))
        return load(path)


def survives_as_a_recipe(source, options):
    """Applied as it stands, followed, and followed as if the file had changed, it gives the same review."""
    first = read_review(source, options)
    recipe = through_a_file(recipe_for(source, first))
    assert recipe == recipe_for(source, first)
    tables = (structs.replace(one, seen=structs.replace(one.seen, sheet="")) for one in recipe.tables)
    searching = structs.replace(recipe, tables=tuple(tables))
    followed = [read_review(source, options, one).review for one in (recipe, searching)]
    for review in (read_as_stored(source, options, recipe), *followed):
        assert [replace(one, is_continued=False) for one in review.analyses] == list(first.review.analyses)
    for review in followed:
        assert [one.message for one in review.problems] == [one.message for one in first.review.problems]
