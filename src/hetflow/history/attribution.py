"""How much of a shift in an estimate came from corrections, from studies, and from settings."""

from msgspec import structs

from hetflow.analysis.effects.averages import averaged
from hetflow.analysis.effects.prepared import Row
from hetflow.analysis.effects.rows import ROUNDING, compute_rows
from hetflow.analysis.fitting.batch import Batch, Pool
from hetflow.analysis.fitting.models import own_model
from hetflow.analysis.plain import defined, plain
from hetflow.history.figures import comparable_totals
from hetflow.history.matching import match_rows, source_rows
from hetflow.measures import measure_of
from hetflow.model import Analysis, Settings, Stated, Study
from hetflow.model.changes import AnalysisChange, Shift
from hetflow.model.results import AnalysisResult, SourceRow


def attribute(old: AnalysisResult, new: AnalysisResult, entry: AnalysisChange) -> list[Shift]:
    """The shift of each total, split by making the changes in turn: the reading, corrections, studies, then settings.

    The parts add up to the whole. Changes interact, so another order would split it a little differently.
    """
    pairs, removed, _ = match_rows(source_rows(old), source_rows(new))
    # To leave a study out, or to take it back, is to remove or add it.
    turned = [was for was, now in pairs if bool(was.left_out) != bool(now.left_out)]
    kept = [now for was, now in pairs if bool(was.left_out) == bool(now.left_out)] + turned + removed
    fields = {one.role for one in entry.reread}
    reread = [_as_reread(was, now, fields) for was, now in pairs] + removed
    restocked = entry.added or entry.removed or turned
    found = []
    for name, was, now in comparable_totals(entry.before, entry.after):
        start, end = was.estimate, now.estimate
        read = _estimate(reread, new, old.settings, name) if entry.reread else start
        corrected = _estimate(kept, new, old.settings, name) if entry.corrected else read
        with_studies = _estimate(source_rows(new), new, old.settings, name) if restocked else corrected
        # The last change that was made ends exactly at the new estimate.
        if not entry.settings:
            corrected, with_studies = corrected if restocked else end, end
            read = read if restocked or entry.corrected or not entry.reread else end
        if start is None or read is None or corrected is None or with_studies is None or end is None:
            continue
        parts = end - start, corrected - read, with_studies - corrected, end - with_studies
        shift = Shift(name, *map(plain, parts))
        found.append(structs.replace(shift, reading=plain(read - start)) if entry.reread else shift)
    return found


def _as_reread(old: SourceRow, new: SourceRow, roles: set[str]) -> SourceRow:
    """The old row, with those of the new one's fields that are now read in another way."""
    given = {name: x for name, x in old.given.items() if name not in roles}
    given |= {name: x for name, x in new.given.items() if name in roles}
    regrouped = not roles.isdisjoint(("study_id", "year"))
    reverse = new.reverse if "reverse" in roles else old.reverse
    return structs.replace(old, given=given, reverse=reverse, trial=new.identity if regrouped else old.trial)


def _estimate(
    rows: list[SourceRow], analysis: AnalysisResult, settings: Settings, subgroup: str | None
) -> float | None:
    """The estimate from these rows of a result, or None if none is usable."""
    usable = _effects(rows, analysis, settings, swapped=_file_counts_non_events(analysis))
    usable = [row for row in averaged(usable, settings) if row.study.counts_in(subgroup)]
    if not all(name in row.data for row in usable for name in measure_of(settings.measure).shape.needs):
        settings |= Stated(method="IV")
    return defined(own_model(Batch.of([Pool(usable, settings)])).estimate[0]) if usable else None


def _file_counts_non_events(analysis: AnalysisResult) -> bool:
    """Whether its ready-made effects are of non-events. A setting may hide that, but the stored effects show it."""

    def gives_stored(swapped: bool) -> bool:
        again = _effects(list(analysis.studies), analysis, analysis.settings, swapped=swapped)
        return len(again) == len(analysis.studies) and all(
            abs(row.y - study.y) < ROUNDING for row, study in zip(again, analysis.studies, strict=True)
        )

    return analysis.contrast and not gives_stored(False) and gives_stored(True)


def _effects(
    rows: list[SourceRow], analysis: AnalysisResult, settings: Settings, *, swapped: bool
) -> list[Row]:
    studies = tuple(
        Study(
            row.label,
            {name: value for name, value in row.given.items() if not isinstance(value, str)},
            subgroup=row.subgroup,
            year=row.year,
            scope=row.scope,
            left_out=row.left_out,
            reverse=row.reverse,
            trial=row.identity,
        )
        for row in rows
    )
    source = Analysis("", "", studies, settings=Stated(swap_events=swapped), contrast=analysis.contrast)
    return compute_rows(source, settings)[0]
