"""Tell what a correction in hetflow changed from what the data and the settings did.

`redone` is the stored source under the stored options, analysed by today's code. The step from the stored
results to it is hetflow's, and the step from it to the new results is the user's.
"""

from collections.abc import Iterator

from msgspec import structs

from hetflow.analysis.plain import plain
from hetflow.history.compare import RISK_OF_BIAS, compare, same_figures
from hetflow.history.figures import comparable_totals, flags
from hetflow.model.changes import AnalysisChange, Changes, Shift
from hetflow.model.options import Options
from hetflow.model.results import Results


def corrections(stored: Results, redone: Results) -> Changes:
    """Only what moved a result or a label. What the stored results lack is an addition, and no correction."""
    step = compare(stored, redone)
    return structs.replace(
        step, analyses=[_without_judgements(e) for e in step.analyses if _moves_a_result(e)]
    )


def _without_judgements(entry: AnalysisChange) -> AnalysisChange:
    kept = [one for one in entry.corrected if one.old is not None or not one.field.startswith(RISK_OF_BIAS)]
    return structs.replace(entry, corrected=kept)


def _moves_a_result(entry: AnalysisChange) -> bool:
    if not (entry.before and entry.after) or entry.before.measure != entry.after.measure:
        return True
    return any(one.old is not None or one.quantity == "subtotal" for one in entry.moved) or any(
        not same_figures(was, now) for _, was, now in comparable_totals(entry.before, entry.after)
    )


def compare_through(
    stored: Results,
    redone: Results,
    new: Results,
    options: tuple[Options, Options] | None,
    *,
    same_source: bool = False,
) -> Changes:
    ours, theirs = corrections(stored, redone), compare(redone, new, options, same_source=same_source)
    fixes = {entry.id: entry for entry in ours.analyses if entry.after}
    edits = {entry.id: entry for entry in theirs.analyses if entry.after}
    entries = []
    for analysis in new.analyses:
        fix, edit = fixes.get(theirs.matches.get(analysis.id, "")), edits.get(analysis.id)
        if fix:
            entries.append(structs.replace(_joined(fix, edit), id=analysis.id, name=analysis.name))
        elif edit:
            entries.append(edit)
    for edit in (entry for entry in theirs.analyses if not entry.after):
        fix = fixes.get(edit.id)
        entries.append(_joined(fix, edit) if fix and fix.before else edit)
    entries += [_joined(fix, None) for fix in ours.analyses if not fix.after]
    matches = {now: ours.matches[was] for now, was in theirs.matches.items() if was in ours.matches}
    return Changes(entries, theirs.renamed, matches, theirs.options, renamed_by_hetflow=ours.renamed)


def _joined(fix: AnalysisChange, edit: AnalysisChange | None) -> AnalysisChange:
    """The figures span both steps, and the lists hold the user's edits alone."""
    edit = edit or AnalysisChange(fix.id, fix.name, "changed", [], [], [], [], fix.after, fix.after, [], [])
    return structs.replace(
        edit,
        status=edit.status if fix.status == "changed" else fix.status,
        before=fix.before,
        flags=flags(fix.before, edit.after),
        shift=list(_shifts(fix, edit)),
        by_hetflow=structs.replace(fix, flags=[], shift=[]),
    )


def _shifts(fix: AnalysisChange, edit: AnalysisChange) -> Iterator[Shift]:
    ends = {name: now.estimate for name, _, now in comparable_totals(edit.before, edit.after)}
    split = {shift.subgroup: shift for shift in edit.shift}
    for name, was, redone in comparable_totals(fix.before, fix.after):
        start, middle, end = was.estimate, redone.estimate, ends.get(name)
        if start is not None and middle is not None and end is not None and (name in split or middle == end):
            rest = split.get(name, Shift(name, 0.0, 0.0, 0.0, 0.0))
            yield structs.replace(rest, total=plain(end - start), hetflow=plain(middle - start))
