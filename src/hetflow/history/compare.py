"""What differs between two results."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping

import msgspec
from msgspec import structs

from hetflow.history.details import NOISE, moved_details
from hetflow.history.figures import comparable_totals, flags, standing
from hetflow.history.matching import match_analyses, match_rows, source_rows
from hetflow.history.rereading import fields_reread, told_apart
from hetflow.model.changes import (
    PART_OF,
    AnalysisChange,
    Cell,
    Changes,
    Correction,
    Figures,
    Renaming,
    SettingChange,
    Standing,
)
from hetflow.model.options import Options
from hetflow.model.results import AnalysisResult, ExcludedRow, Results, SourceRow

RISK_OF_BIAS = "risk of bias"
_ROW_FIELDS = ("subgroup", "year", "scope", "reverse", "left_out")


def compare(
    old: Results | None,
    new: Results,
    options: tuple[Options, Options] | None = None,
    *,
    same_source: bool = False,
) -> Changes:
    """`options` are the user's for each side, where they are known. With the `same_source`, no cell was corrected."""
    reread = fields_reread(options, same_source=same_source)
    earlier = {analysis.id: analysis for analysis in old.analyses} if old else {}
    matches = match_analyses(list(earlier.values()), new.analyses)
    changed, renamed = [], []
    for analysis in new.analyses:
        before = earlier.pop(matches[analysis.id]) if analysis.id in matches else None
        entry, respelled = _compare_one(before, analysis, reread)
        renamed += [Renaming(analysis.id, *pair) for pair in respelled]
        edited = entry.added or entry.removed or entry.corrected or entry.settings or entry.reread
        if before and edited:
            from hetflow.history.attribution import attribute  # Most runs need no statistics here.

            entry = structs.replace(entry, shift=attribute(before, analysis, entry))
        if edited or entry.moved or not _same_standing(entry.before, entry.after):
            changed.append(entry)
    changed += [_compare_one(analysis, None, reread)[0] for analysis in earlier.values()]
    return Changes(changed, renamed, matches, _changed(*(one.deciding for one in options)) if options else [])


def _changed(old: Mapping[str, object], new: Mapping[str, object]) -> list[SettingChange]:
    was, now = dict(_flat(old)), dict(_flat(new))
    return [
        SettingChange(".".join(key), was.get(key), now.get(key))
        for key in sorted(was.keys() | now.keys())
        if was.get(key) != now.get(key)
    ]


def _flat(settings: Mapping[str, object], *above: str) -> Iterator[tuple[tuple[str, ...], Cell]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flat(value, *above, key)
        elif key == "tables" and not above:
            for table in msgspec.convert(value, list[dict[str, object]]):
                own = {name: one for name, one in table.items() if name != "name"}
                yield from _flat(own or table, key, str(table["name"]))
        else:
            yield (*above, key), msgspec.convert(value, Cell)


def _compare_one(
    old: AnalysisResult | None, new: AnalysisResult | None, reread: Callable[[str], bool]
) -> tuple[AnalysisChange, list[tuple[str, str]]]:
    either = new or old
    assert either is not None
    old_rows, new_rows = (source_rows(one) if one else [] for one in (old, new))
    pairs, removed, added = match_rows(old_rows, new_rows)
    before, after = standing(old) if old else None, standing(new) if new else None
    was, now = study_names(old_rows), study_names(new_rows)
    renamed = [(a.dated_label, b.dated_label) for a, b in pairs if a.label != b.label]
    if old and new and old.name != new.name:
        renamed.append((old.name, new.name))
    settings = []
    if old and new and old.settings != new.settings:
        settings = _changed(structs.asdict(old.settings), structs.asdict(new.settings))
    kept = {row.identity for pair in pairs for row in pair}
    in_use = _moderators(old_rows) & _moderators(new_rows)
    cells = [cell for a, b in pairs for cell in _corrections(a, b, now(b), in_use)] + _regrouped(pairs)
    corrected, readings = told_apart(
        cells, len(pairs), old.columns if old else {}, new.columns if new else {}, reread
    )
    restocked = [*((was(row), row) for row in removed), *((now(row), row) for row in added)]
    lost, gained = _usable_changes(old, new, pairs)
    entry = AnalysisChange(
        id=either.id,
        name=either.name,
        status="changed" if old and new else "added" if new else "removed",
        added=list(map(now, added)),
        removed=list(map(was, removed)),
        corrected=corrected,
        reread=readings,
        settings=settings,
        before=before,
        after=after,
        flags=flags(before, after),
        shift=[],
        within=list(dict.fromkeys(name for name, row in restocked if row.identity in kept)),
        unusable=[now(row) for row in added if isinstance(row, ExcludedRow)],
        trials={name: row.identity for name, row in restocked if name != row.identity},
        no_longer_usable=list(map(now, lost)),
        now_usable=list(map(now, gained)),
        moved=moved_details(old, new) if old and new else [],
    )
    return entry, renamed


def study_names(rows: list[SourceRow]) -> Callable[[SourceRow], str]:
    """How to name each row: by its label and year as in the plot, or by its trial where two trials share those."""
    trials: dict[str, set[str]] = {}
    for row in rows:
        trials.setdefault(row.dated_label, set()).add(row.identity)
    return lambda row: row.identity if len(trials[row.dated_label]) > 1 else row.dated_label


def _usable_changes(
    old: AnalysisResult | None, new: AnalysisResult | None, pairs: list[tuple[SourceRow, SourceRow]]
) -> tuple[list[SourceRow], list[SourceRow]]:
    """The rows that no longer give an effect, and those that now do. One that is left out on purpose is neither."""
    unused = {id(part) for one in (old, new) if one for row in one.excluded for part in row.parts or [row]}
    turned = [(a, b) for a, b in pairs if (id(a) in unused) != (id(b) in unused) and a.left_out == b.left_out]
    return [b for _, b in turned if id(b) in unused], [b for _, b in turned if id(b) not in unused]


def _moderators(rows: list[SourceRow]) -> set[str]:
    return {name for row in rows for name in row.moderators}


def _corrections(old: SourceRow, new: SourceRow, study: str, moderators: set[str]) -> list[Correction]:
    # A year that was read from the label is part of its spelling.
    fields = [name for name in _ROW_FIELDS if name != "year" or old.label == new.label]
    # A row that cannot be put together, as where its control is missing, has no cells to compare.
    whole = all(row.given or not row.left_out for row in (old, new))
    was, now = (
        (row.given if whole else {})
        | {name: getattr(row, name) for name in fields}
        | {name: x for name, x in row.moderators.items() if name in moderators and name not in _ROW_FIELDS}
        for row in (old, new)
    )
    return [
        Correction(study, name, was.get(name), now.get(name))
        for name in was | now
        if not _same(was.get(name), now.get(name), 1e-13)
    ] + _rejudged(old, new, study)


def _rejudged(old: SourceRow, new: SourceRow, study: str) -> list[Correction]:
    """A row that gains or loses all its judgements at once is told in one line."""
    was, now = old.risk_of_bias, new.risk_of_bias
    if not (was and now) and len(either := was or now) > 1:
        said = f"judged in {len(either)} domains"
        return [Correction(study, RISK_OF_BIAS, said if was else None, said if now else None)]
    return [
        Correction(study, f"{RISK_OF_BIAS} ({domain})", was.get(domain), now.get(domain))
        for domain in was | now
        if was.get(domain) != now.get(domain)
    ]


def _regrouped(pairs: list[tuple[SourceRow, SourceRow]]) -> list[Correction]:
    """Rows that kept their labels and went to another trial. A trial's mere name is no change."""
    links = {(old.trial, new.trial) for old, new in pairs if old.trial and new.trial}
    was, now = Counter(old for old, _ in links), Counter(new for _, new in links)
    moves = (
        Correction(new.dated_label, PART_OF, old.trial, new.trial)
        for old, new in pairs
        if new.trial
        and old.trial not in ("", new.trial)
        and old.label == new.label
        and max(was[old.trial], now[new.trial]) > 1
    )
    return list(dict.fromkeys(moves))


def _same_standing(was: Standing | None, now: Standing | None) -> bool:
    if not (was and now and was.subgroups.keys() == now.subgroups.keys() and was.measure == now.measure):
        return False
    return all(same_figures(a, b) for _, a, b in comparable_totals(was, now))


def same_figures(was: Figures, now: Figures) -> bool:
    """A figure that the older results lack may be one that their release did not have."""
    lacking = [name for name in ("tau2", "I2", "I2_A", "I2_A_latent") if getattr(was, name) is None]
    compared = (name for name in Figures.__struct_fields__ if name not in (*lacking, "k_studies", "omega2"))
    return all(_same(getattr(was, name), getattr(now, name)) for name in compared)


def _same(a: object, b: object, tolerance: float = NOISE) -> bool:
    if isinstance(a, tuple) and isinstance(b, tuple):
        return all(map(_same, a, b))
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=tolerance, abs_tol=1e-14)
    return a == b
