"""Recognise a source by its content, and hand it to the reader of its format."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from msgspec import structs

from hetflow.ingest import cochrane_package, cochrane_rows, revman, revman5_csv
from hetflow.ingest.archive import is_workbook, is_zip, unpack
from hetflow.ingest.bias import package as bias_file
from hetflow.ingest.bias.domains import Domain, notes_on, with_domains
from hetflow.ingest.delimited import read_delimited
from hetflow.ingest.frame import frame_table
from hetflow.ingest.keys import analyses_seen, with_keys
from hetflow.ingest.left_out import with_left_out
from hetflow.ingest.statistical import read_statistical, statistical_format
from hetflow.ingest.table import Table
from hetflow.ingest.trial_arms import arms_of_trials
from hetflow.ingest.trials import with_trials
from hetflow.model import Refusal, Review
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Reading
from hetflow.model.recipe import Recipe, Seen, Tie, with_seen

if TYPE_CHECKING:
    import pandas as pd

_XML = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<\0?[?!A-Za-z]")
_NO_REVIEW = "holds no review. Give a Cochrane data package, a RevMan 5 file, or the sheet itself."
_FROM_REVMAN = (
    cochrane_package.is_diagnostic,
    cochrane_package.is_settings,
    cochrane_package.is_subgroup_estimates,
    cochrane_rows.is_data_rows,
    revman5_csv.is_export,
)


@dataclass(frozen=True)
class Opened:
    """What a source holds, ready to be read in several ways."""

    tables: list[Table]
    documents: list[bytes]
    id: str
    name: str
    """The title, if neither the options nor the file give one."""
    decimal: str | None = None
    """The decimal mark, if the options do not give one."""


def open_files(files: dict[str, bytes], review_id: str, name: str, options: ReadOptions) -> Opened:
    container = "the zip file" if any(map(is_zip, files.values())) else "the folder"
    unpacked = unpack(files)
    if len(set(unpacked.values())) != 1 and not any(map(_may_be_revman, unpacked.values())):
        several = f"holds {len(unpacked)} sheets, but one review needs one. Name the sheet itself, or use hetflow run."
        raise Refusal(f"{container} {several if unpacked and container == 'the folder' else _NO_REVIEW}")
    return Opened(*_contents(unpacked, options), review_id, name)


def open_frame(frame: "pd.DataFrame", review_id: str, name: str) -> Opened:
    return Opened([frame_table(frame)], [], review_id, name, decimal=".")


def is_sheet(source: Opened) -> bool:
    """Whether it is a reviewer's own, and so has a Reading."""
    loaded = (table for table in source.tables if not table.fault)
    return not source.documents and not any(test(table) for table in loaded for test in _FROM_REVMAN)


@dataclass(frozen=True)
class Read:
    """A review, and how it was read. Its question, or its alternatives, are untried: pipeline/questions/ tries them."""

    review: Review
    options: ReadOptions
    """The user's reading keys, in the names that the file now has."""
    reading: Reading | None = None
    """None for a file of RevMan's."""
    followed: Recipe | None = None
    """The Recipe that was followed, brought up to date."""
    is_as_guessed: bool = True
    """Whether the options alone would give this reading."""


def read_review(source: Opened, options: ReadOptions, recipe: Recipe | None = None) -> Read:
    """Follow the Recipe if there is one, and else guess."""
    if not is_sheet(source):
        review = _checked(_from_revman(source, options))
        review = with_left_out(with_trials(review, arms_of_trials(review.analyses)), options.leave_out)
        read = Read(review, options)
    elif recipe and recipe.tables:
        read = _followed(source, options, recipe)
    else:
        read = _guessed(source, options)
    # A package's files share their encoding, so one warning serves.
    guessed = tuple(warning for table in source.tables for warning in table.warnings)[:1]
    review = replace(read.review, problems=guessed + read.review.problems)
    return replace(read, review=with_keys(review, recipe.seen.analyses if recipe else ()))


def _guessed(source: Opened, options: ReadOptions) -> Read:
    from hetflow.ingest.sheet.first import first_reading  # It is large, and a RevMan file has no need of it.

    own = structs.replace(options, decimal=options.decimal or source.decimal, also_read=())
    reading, review = first_reading(source.tables, own, source.id, source.name)
    if not (options.also_read or options.ignore):
        return Read(review, options, reading)
    first = recipe_for(source, Read(review, structs.replace(options, also_read=(), ignore=()), reading))
    return replace(_followed(source, options, with_seen(first)), is_as_guessed=True)


def _followed(source: Opened, options: ReadOptions, recipe: Recipe) -> Read:
    from hetflow.ingest.sheet.follow.following import follow

    found = follow(source.tables, recipe, options, source.id, source.name)
    now = structs.replace(
        found.options, title=options.title, encoding=options.encoding, reading=options.reading
    )
    return Read(found.review, now, found.reading, found.recipe, found.is_as_guessed)


def recipe_for(source: Opened, read: Read) -> Recipe:
    """The Recipe that reads the file in this way again."""
    recipe = read.followed or Recipe(format=1)
    if read.reading and not read.followed:
        from hetflow.ingest.sheet.follow.ties import written_in
        from hetflow.ingest.sheet.follow.writing import recipe_of

        seen = Seen(settings=tuple(map(Tie, written_in(read.options))))
        recipe = recipe_of(source.tables, read.reading, read.review, seen)
    return with_seen(recipe, analyses=analyses_seen(read.review))


def _checked(review: Review) -> Review:
    if not review.analyses:
        listed = f" {review.problems[0].message}" if review.problems else ""
        raise Refusal(
            f"this {review.format} has no analysis with numbers in it.{listed} Check that it is the right file."
        )
    for key, _ in (item for item in Counter(a.id for a in review.analyses).items() if item[1] > 1):
        raise Refusal(f"two analyses are both numbered {key}. Save the file again from RevMan.")
    return review


def _judged(review: Review, domains: list[Domain]) -> Review:
    analyses = tuple(with_domains(analysis, domains) for analysis in review.analyses)
    return replace(review, analyses=analyses, reading=review.reading + notes_on(domains))


def _may_be_revman(data: bytes) -> bool:
    return bool(
        re.search(rb"(?i)analysis (group|number)|COCHRANE_REVIEW|\bTP\b", data[:2000].replace(b"\0", b""))
    )


def _contents(files: dict[str, bytes], options: ReadOptions) -> tuple[list[Table], list[bytes]]:
    """The tables in the files, and the XML documents."""
    names = [PurePosixPath(name).name.lower() for name in files]
    if any(name.endswith("-parameters.csv") for name in names) and (
        len(names) > 1 or _may_be_revman(*files.values())
    ):
        raise Refusal(revman.DIAGNOSTIC)
    contents = list(dict.fromkeys(files.values()))
    if len(contents) > 1:
        contents = [data for data in contents if _may_be_revman(data) or bias_file.has_judgements(data)]
    documents = [data for data in contents if _XML.match(data) and not statistical_format(data)]
    tables = [table for data in contents if data not in documents for table in _tables(data, options)]
    return tables, documents


def _from_revman(source: Opened, options: ReadOptions) -> Review:
    tables, documents, review_id = source.tables, source.documents, source.id
    title = options.title or source.name
    loaded = [table for table in tables if not table.fault]
    if any(map(cochrane_package.is_diagnostic, loaded)):
        raise Refusal(revman.DIAGNOSTIC)

    def only(test: Callable[[Table], bool]) -> Table | None:
        found = [table for table in loaded if test(table)]
        if len(found) > 1 or len(documents) > 1:
            raise Refusal("it holds more than one review. Name each review's own file or folder.")
        return found[0] if found else None

    rows, settings = only(cochrane_rows.is_data_rows), only(cochrane_package.is_settings)
    subgroups = only(cochrane_package.is_subgroup_estimates)
    domains = [
        one for table in filter(bias_file.is_risk_of_bias, loaded) for one in bias_file.domains_in(table)
    ]
    if rows and options.title is None:
        title = re.sub(r"-(data-rows|overall-estimates-and-settings|subgroup-estimates)$", "", title)
    if rows and settings:
        analyses, problems = cochrane_package.read_package(rows, settings, subgroups)
        review = Review(
            review_id, title, "Cochrane data package", tuple(analyses), tuple(problems), rows.notes
        )
        return _judged(review, domains)
    if rows:
        inferred = cochrane_rows.read_data_rows(rows)
        return _judged(Review(review_id, title, "Cochrane data-rows file", inferred, (), rows.notes), domains)
    if settings or subgroups:
        raise Refusal(
            "this file of a Cochrane data package has no study data. Put its data-rows file beside it."
        )
    if documents:
        from hetflow.ingest.revman5 import read_rm5

        own, analyses, problems, domains = read_rm5(documents[0])
        title = options.title or own or title
        return _judged(Review(review_id, title, "RevMan 5 file", tuple(analyses), tuple(problems)), domains)
    export = only(revman5_csv.is_export)
    assert export is not None
    analyses, problems = revman5_csv.read_export(export)
    return Review(review_id, title, "RevMan 5 export", tuple(analyses), tuple(problems), export.notes)


def _tables(data: bytes, options: ReadOptions) -> list[Table]:
    if form := statistical_format(data):
        return [read_statistical(data, form, options.encoding)]
    if is_workbook(data):
        from hetflow.ingest.workbook import read_workbook

        return read_workbook(data)
    return [read_delimited(data, options.encoding)]


def read_as_stored(source: Opened, options: ReadOptions, recipe: Recipe) -> Review:
    """Read the very file that the Recipe was last made for, with nothing checked and nothing guessed."""
    if not recipe.tables:
        return read_review(source, options, recipe).review
    from hetflow.ingest.sheet.apply.binding import apply

    return with_keys(apply(source.tables, recipe, source.id, source.name), recipe.seen.analyses)


def afresh(source: Opened, options: ReadOptions, recipe: Recipe) -> tuple[ReadOptions, Recipe]:
    """For a new guess: the user's keys in the names that the file now has, and a Recipe with no tables to follow."""
    ties: Sequence[Tie] = ()
    if recipe.tables and is_sheet(source):
        from hetflow.ingest.sheet.follow.following import settings_now
        from hetflow.ingest.sheet.follow.ties import options_now

        ties = settings_now(source.tables, recipe, options)
        options = structs.replace(options_now(ties), title=options.title, encoding=options.encoding)
    names = {name: tie for name, tie in recipe.seen.names.items() if not (recipe.tables and name.isdigit())}
    return options, Recipe(
        format=1, seen=Seen(settings=tuple(ties), analyses=recipe.seen.analyses, names=names)
    )
