"""What differs between two results."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

import msgspec
from msgspec import structs

from hetflow.history.details import NOISE, moved_details
from hetflow.history.figures import comparable_totals, flags, standing
from hetflow.history.matching import match_analyses, match_rows, source_rows
from hetflow.model.changes import (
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


def compare(old: Results | None, new: Results, options: tuple[Options, Options] | None = None) -> Changes:
    """`options` are the user's for each side, where they are known."""
    earlier = {analysis.id: analysis for analysis in old.analyses} if old else {}
    matches = match_analyses(list(earlier.values()), new.analyses)
    changed, renamed = [], []
    for analysis in new.analyses:
        before = earlier.pop(matches[analysis.id]) if analysis.id in matches else None
        entry, respelled = _compare_one(before, analysis)
        renamed += [Renaming(analysis.id, *pair) for pair in respelled]
        edited = entry.added or entry.removed or entry.corrected or entry.settings
        if before and edited:
            from hetflow.history.attribution import attribute  # Most runs need no statistics here.

            entry = structs.replace(entry, shift=attribute(before, analysis, entry))
        if edited or entry.moved or not _same_standing(entry.before, entry.after):
            changed.append(entry)
    changed += [_compare_one(analysis, None)[0] for analysis in earlier.values()]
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
    old: AnalysisResult | None, new: AnalysisResult | None
) -> tuple[AnalysisChange, list[tuple[str, str]]]:
    either = new or old
    assert either is not None
    old_rows, new_rows = (source_rows(one) if one else [] for one in (old, new))
    pairs, removed, added = match_rows(old_rows, new_rows)
    before, after = standing(old) if old else None, standing(new) if new else None
    renamed = [(a.label, b.label) for a, b in pairs if a.label != b.label]
    if old and new and old.name != new.name:
        renamed.append((old.name, new.name))
    settings = []
    if old and new and old.settings != new.settings:
        settings = _changed(structs.asdict(old.settings), structs.asdict(new.settings))
    kept = {row.identity for pair in pairs for row in pair}
    in_use = _moderators(old_rows) & _moderators(new_rows)
    entry = AnalysisChange(
        id=either.id,
        name=either.name,
        status="changed" if old and new else "added" if new else "removed",
        added=[row.label for row in added],
        removed=[row.label for row in removed],
        corrected=[cell for a, b in pairs for cell in _corrections(a, b, in_use)] + _regrouped(pairs),
        settings=settings,
        before=before,
        after=after,
        flags=flags(before, after),
        shift=[],
        within=list(dict.fromkeys(row.label for row in added + removed if row.identity in kept)),
        unusable=[row.label for row in added if isinstance(row, ExcludedRow)],
        moved=moved_details(old, new) if old and new else [],
    )
    return entry, renamed


def _moderators(rows: list[SourceRow]) -> set[str]:
    return {name for row in rows for name in row.moderators}


def _corrections(old: SourceRow, new: SourceRow, moderators: set[str]) -> list[Correction]:
    # A year that was read from the label is part of its spelling.
    fields = [name for name in _ROW_FIELDS if name != "year" or old.label == new.label]
    was, now = (
        row.given
        | {name: getattr(row, name) for name in fields}
        | {name: x for name, x in row.moderators.items() if name in moderators and name not in _ROW_FIELDS}
        for row in (old, new)
    )
    return [
        Correction(new.label, name, was.get(name), now.get(name))
        for name in was | now
        if not _same(was.get(name), now.get(name), 1e-13)
    ] + _rejudged(old, new)


def _rejudged(old: SourceRow, new: SourceRow) -> list[Correction]:
    """A row that gains or loses all its judgements at once is told in one line."""
    was, now = old.risk_of_bias, new.risk_of_bias
    if not (was and now) and len(either := was or now) > 1:
        said = f"judged in {len(either)} domains"
        return [Correction(new.label, RISK_OF_BIAS, said if was else None, said if now else None)]
    return [
        Correction(new.label, f"{RISK_OF_BIAS} ({domain})", was.get(domain), now.get(domain))
        for domain in was | now
        if was.get(domain) != now.get(domain)
    ]


def _regrouped(pairs: list[tuple[SourceRow, SourceRow]]) -> list[Correction]:
    """Rows that kept their labels and went to another trial. A trial's mere name is no change."""
    links = {(old.trial, new.trial) for old, new in pairs if old.trial}
    was, now = Counter(old for old, _ in links), Counter(new for _, new in links)
    moves = (
        Correction(new.label, "counted as part of", old.trial, new.trial)
        for old, new in pairs
        if old.trial not in ("", new.trial)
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
