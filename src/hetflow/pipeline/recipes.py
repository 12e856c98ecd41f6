"""Which Recipe a run follows, and what it learns once the results are known."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from msgspec import structs

from hetflow.files import write_whole
from hetflow.history.recipes import BadRecipe, as_yaml, recipe_in
from hetflow.measures.shape import READY_MADE
from hetflow.model.notice import quoted
from hetflow.model.options import AnalysisOptions, Options, ReadOptions, changes_of
from hetflow.model.reading import AnalysisReading
from hetflow.model.recipe import OutcomeRecipe, Recipe, TableRecipe, with_seen
from hetflow.model.refusal import Refusal
from hetflow.model.results import Results
from hetflow.model.settings import Settings
from hetflow.pipeline.digests import file_code

if TYPE_CHECKING:
    from hetflow.analysis.effects.prepared import PreparedAnalysis
    from hetflow.ingest.read import Opened, Read


def load(path: Path) -> Recipe:
    """The Recipe in a file that a person may have edited."""
    recipe = recipe_in(path)
    if recipe.tables:
        from hetflow.ingest.sheet.apply.validity import faults_in

        if fault := next(faults_in(recipe), None):
            raise BadRecipe(path, fault)
    return recipe


def to_follow(options: ReadOptions, kept: Recipe | None) -> Recipe | None:
    """The saved reading that the options name, until it has been taken into the kept one; or else that."""
    if not options.reading:
        return kept
    code, written = file_code(options.reading), {change.key for change in changes_of(options)}
    if (
        kept
        and kept.seen.file == code
        and all(tie.from_file or tie.written.key in written for tie in kept.seen.settings)
    ):
        return kept
    saved = load(Path(options.reading).expanduser())
    seen = structs.replace(
        saved.seen,
        settings=tuple(structs.replace(tie, from_file=True) for tie in saved.seen.settings),
        analyses=(kept or saved).seen.analyses,
        names=kept.seen.names if kept else {},
        announced=kept.seen.announced if kept else (),
        file=code,
        by_hand=True,
        is_fresh_from_file=True,
    )
    return structs.replace(saved, seen=seen)


def with_encoding(options: ReadOptions, recipe: Recipe | None) -> ReadOptions:
    """A saved reading says how the letters are stored, unless the user does."""
    saved = recipe.encoding if recipe and options.reading else None
    return structs.replace(options, encoding=options.encoding or saved)


class Settled(NamedTuple):
    """What became of one analysis."""

    key: str
    settings: Settings
    is_ready_made: bool


def settled_in(results: Results) -> Iterator[Settled]:
    for one in results.analyses:
        yield Settled(one.key, one.settings, all("effect" in study.data for study in one.studies))


def settled_of(analyses: "Iterable[PreparedAnalysis]") -> Iterator[Settled]:
    for one in analyses:
        yield Settled(one.source.key, one.settings, all("effect" in row.data for row in one.rows))


def with_scales(
    recipe: Recipe, analyses: Iterable[Settled], asked: AnalysisOptions, *, chosen: bool = False
) -> Recipe:
    """Write down the measure and the scale of ready-made effects, so that they are not worked out again.

    What is `asked` for stays the config's business, and can be taken back there. With `chosen`, someone has named
    the measures, so even that of unnamed effects is no mere default.
    """
    set_anywhere = [asked, *asked.analyses.values()]
    names = {one.key: (one.name, one.comparison) for one in recipe.seen.analyses}
    used: dict[object, list[Settled]] = {}
    for one in analyses:
        used.setdefault(names.get(one.key), []).append(one)

    def noted(listed: AnalysisReading, outcome: OutcomeRecipe) -> AnalysisReading:
        own = used.get((listed.name, listed.comparison), [])
        if len(own) != 1:
            return listed
        settings = own[0].settings
        unnamed = listed.data == READY_MADE.name and not listed.measure and own[0].is_ready_made
        if (
            unnamed
            and (chosen or settings.measure != READY_MADE.default)
            and not any(one.measure for one in set_anywhere)
        ):
            listed = structs.replace(listed, analysed_as=settings.measure)
        known = outcome.log_scale is not None or (listed.log_scale is not None and not listed.log_scale_under)
        if known or settings.log_scale is None or any(one.log_scale is not None for one in set_anywhere):
            return listed
        return structs.replace(listed, log_scale=settings.log_scale, log_scale_under=settings.measure)

    def of_table(table: TableRecipe) -> TableRecipe:
        outcomes = (
            structs.replace(one, analyses=tuple(noted(listed, one) for listed in one.analyses))
            for one in table.outcomes
        )
        return structs.replace(table, outcomes=tuple(outcomes))

    return with_seen(structs.replace(recipe, tables=tuple(map(of_table, recipe.tables))))


def recipe_to_save(source: "Opened", read: "Read", results: Results, options: Options) -> Recipe:
    """With the measure and the scale of ready-made effects, even where the options gave them."""
    from hetflow.ingest.read import recipe_for

    chosen = any(one.measure for one in (options.analysis, *options.analysis.analyses.values()))
    return with_scales(recipe_for(source, read), settled_in(results), AnalysisOptions(), chosen=chosen)


def as_saved(recipe: Recipe) -> bytes:
    """The Recipe as a file to follow elsewhere, without what concerns only the history that it is from."""
    return as_yaml(with_seen(recipe, names={}, announced=(), file=""))


def save(recipe: Recipe, path: Path) -> None:
    """Refuses to replace a file that is no reading."""
    if path.is_file() and path.stat().st_size:
        try:
            recipe_in(path)
        except Refusal:
            raise Refusal(
                f"{path} is there already, and is no reading. Give the reading another name."
            ) from None
    write_whole(path, as_saved(recipe))


def differences(old: Recipe, new: Recipe) -> Iterator[str]:
    """How one reading differs from another, a line for each part."""
    before, after = dict(_parts(old)), dict(_parts(new))
    for part in before | after:
        if before.get(part) != after.get(part):
            yield f"{part}: {before.get(part, '(not read)')} → {after.get(part, '(not read)')}"


def _parts(recipe: Recipe) -> Iterator[tuple[str, str]]:
    from hetflow.ingest.sheet.apply.binding import each_column, name_of

    yield from ((f"one study, {labels[0]}", quoted(labels)) for labels in recipe.same_study if labels)
    for table in recipe.tables:
        place = [name for name in (table.sheet, table.under) if name]
        for outcome in table.outcomes:
            lead = ", ".join(filter(None, [*place, outcome.name]))
            parts = {"analyses": [listed.name for listed in outcome.analyses], "control": list(table.control)}
            parts["skipped rows"] = [one.text for one in table.skip if one.text]
            parts["kind of data"] = sorted({one.measure or one.data or "" for one in outcome.analyses} - {""})
            for role, column in each_column(table.labels | outcome.numbers):
                parts.setdefault(role, []).append(name_of(column))
            yield from (
                (f"{lead}, {part}" if lead else part, quoted(names)) for part, names in parts.items() if names
            )
