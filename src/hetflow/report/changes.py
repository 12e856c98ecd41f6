"""Changes in words, for the report, the terminal and the feed."""

from collections import Counter
from collections.abc import Iterator

from hetflow.measures import measure_of
from hetflow.model.changes import (
    PART_OF,
    AnalysisChange,
    Cell,
    Changes,
    Correction,
    Detail,
    Figures,
    Moved,
    Standing,
)
from hetflow.report.numbers import NOTHING, Scale, count, fixed, percent, significant
from hetflow.report.risks import difference, per_thousand
from hetflow.report.shifts import shift_sentence
from hetflow.report.text import capital, listing

FLAGS = {
    "direction": "the estimate has changed direction",
    "includes-null": "the interval now includes {}, so there may be no effect",
    "excludes-null": "the interval no longer includes {}",
}
REPEATED_TESTING = (
    "Each update is another look at the data. The more often you look, the more likely it is that a conclusion "
    "changes by chance alone."
)
LISTED = 12
CORRECTED = "corrected"
_ASPECTS = {"reverse": "the direction", "study_id": "which rows are one study"}
BY_HETFLOW = "a correction in hetflow, not a change in the data"
NOW_NESTED = (
    "several rows of one study were pooled as if they were separate studies, which makes an interval too narrow, "
    "so the multilevel model is now used"
)
QUANTITIES = {
    "subtotal": "subtotal",
    "prediction": "prediction interval",
    "subgroup_test": "test for subgroup differences",
    "favours_left": "label on the left of the forest plot",
    "favours_right": "label on the right of the forest plot",
    "study": "effect",
    "coefficient": "coefficient",
    "absolute": "effect per 1,000 people",
}


def scale_of(side: Standing) -> Scale:
    pools = (side, *side.subgroups.values())
    margin = 2 * min((one.se for one in pools if one.se), default=1)
    return Scale.to_show(
        margin, measure_of(side.measure), [one.estimate for one in pools if one.estimate is not None]
    )


def headline(changes: Changes) -> str:
    """Such as "2 studies added, 1 cell corrected"."""
    entries = [e for e in changes.analyses if not e.by_hetflow or e.by_hetflow.status == "changed"]
    fixed_by_us = sum(bool(entry.by_hetflow) for entry in changes.analyses)
    kept = [entry for entry in entries if entry.status == "changed"]
    settings = {one.setting.split(".")[-1] for one in changes.options + [s for e in kept for s in e.settings]}
    counts = [
        (sum(entry.status == "added" for entry in entries), "analysis", "analyses", "added"),
        (sum(entry.status == "removed" for entry in entries), "analysis", "analyses", "removed"),
        *(one for verb in ("added", "removed") for one in _restocked(kept, verb)),
        (sum(bool(entry.reread) for entry in kept), "analysis", "analyses", "with a change of reading"),
        *_edited([one for entry in kept for one in entry.corrected]),
        (
            len({name for entry in kept for name in entry.no_longer_usable}),
            "study",
            "studies",
            "no longer usable",
        ),
        (len({name for entry in kept for name in entry.now_usable}), "study", "studies", "now usable"),
        (len(settings), "setting", "settings", "changed"),
        (len({(one.old, one.new) for one in changes.renamed}), "label", "labels", "respelled"),
        (fixed_by_us, "analysis", "analyses", "changed by a correction in hetflow"),
        (
            len({(one.old, one.new) for one in changes.renamed_by_hetflow}),
            "label",
            "labels",
            "respelled by a correction in hetflow",
        ),
    ]
    said = ", ".join(f"{count(n, one, many)} {verb}" for n, one, many, verb in counts if n)
    return said or ("results changed" if entries else "no change")


def verb_of(one: Correction) -> str:
    """A row's subgroup, or its being left out, may come from a setting, with no cell touched."""
    if one.field == "left_out" and not (one.old and one.new):
        return "left out" if one.new else "no longer left out"
    return "regrouped" if one.field in ("subgroup", PART_OF) else CORRECTED


def field_of(one: Correction) -> str:
    """By the user's own name for its column."""
    return one.column if one.column and one.field != "year" else one.field


def reading_sentences(entry: AnalysisChange) -> Iterator[str]:
    """Each change of reading, and the rows that have become usable or unusable."""
    same = [one for one in entry.reread if one.old == one.new]
    for one in (one for one in entry.reread if one not in same):
        now = f'is now read from "{one.new}"' if one.new else "is no longer read"
        was = f', {"and not" if one.new else "as it was"} from "{one.old}"' if one.old else ""
        yield f"change of reading: {one.role} {now}{was}"
    if same:
        named = (f'"{one.new}"' if one.new else _ASPECTS.get(one.role, one.role) for one in same)
        names = listing(list(dict.fromkeys(named)))
        yield f"change of reading: {names} now read in another way, in {count(max(one.rows for one in same), 'row')}"
    for words, names_of in (("no longer usable", entry.no_longer_usable), ("now usable", entry.now_usable)):
        if names_of:
            yield f"{words}: {'; '.join(dict.fromkeys(names_of))}"


def _edited(edits: list[Correction]) -> Iterator[tuple[int, str, str, str]]:
    cells = {(one.study, one.field, str(one.old), str(one.new)) for one in edits if verb_of(one) == CORRECTED}
    yield len(cells), "cell", "cells", CORRECTED
    studies = dict.fromkeys((verb_of(one), one.study) for one in edits if verb_of(one) != CORRECTED)
    yield from ((n, "study", "studies", verb) for verb, n in Counter(verb for verb, _ in studies).items())


def _restocked(entries: list[AnalysisChange], verb: str) -> Iterator[tuple[int, str, str, str]]:
    rows = [
        (entry.trials.get(label, label), label in entry.within)
        for entry in entries
        for label in getattr(entry, verb)
    ]
    yield len({label for label, within in rows if not within}), "study", "studies", verb
    yield sum(within for _, within in rows), "effect", "effects", verb


def row_names(entry: AnalysisChange, labels: list[str]) -> list[tuple[str, str]]:
    """Each label once, with what it stands for where that is not a study of one row."""
    return [
        (label, f" ({count(n, 'effect')}{' of that study' * within})" * (within or n > 1) + unused)
        for label, n in Counter(labels).items()
        for within, unused in [(label in entry.within, " (not usable)" * (label in entry.unusable))]
    ]


def variance_name(*figures: Figures | None) -> str:
    return "τ² + ω²" if any(one and one.omega2 is not None for one in figures) else "τ²"


def doubt_sentence(doubt: str) -> str:
    return f"Some of this may come from a correction in hetflow. Its part cannot be worked out here, because {doubt}."


def is_edited(entry: AnalysisChange) -> bool:
    return bool(entry.added or entry.removed or entry.corrected or entry.settings or entry.reread)


def moved_sentences(entry: AnalysisChange, *, every: bool) -> list[str]:
    """Where rows or settings changed, the other numbers follow as a matter of course, and few are told."""
    every = every or not is_edited(entry)
    return [
        f"{QUANTITIES[one.quantity]}{f' of {one.of}' if one.of else ''}: {was} → {now}"
        for one in entry.moved
        for was, now in [(_detail(one, one.old, entry.before), _detail(one, one.new, entry.after))]
        if every or (one.quantity.startswith(("favours", "coefficient", "absolute")) and was != now)
    ]


def _detail(moved: Moved, value: Detail, side: Standing | None) -> str:
    if moved.quantity == "coefficient":
        estimate, *ci = map(significant, value) if isinstance(value, list) else ["not fitted"]
        return estimate + f" [{', '.join(ci)}]" * bool(ci)
    if not (isinstance(value, list) and side):
        return cell(value if isinstance(value, str) else None)
    if moved.quantity == "absolute":
        return f"{difference(value[0])}, from {per_thousand(value[1])}"
    if moved.quantity == "subgroup_test" and len(value) > 2:
        return f"F {significant(value[0] / value[1], 4)} on {value[1]:g} and {fixed(value[2], 1)} df"
    if moved.quantity == "subgroup_test":
        return f"Q {significant(value[0], 4)} on {value[1]:g} df"
    scale, limits = scale_of(side), (value[-2], value[-1])
    return scale.span(limits) if moved.quantity == "prediction" else scale.result(value[0], limits)


def correction_lines(fix: AnalysisChange, most: int | None = None) -> list[str]:
    """What hetflow reads or works out differently, in words that do not lay it at the user's door."""
    if fix.status != "changed":
        return [f"this analysis is {'now' if fix.after else 'no longer'} read from the file"]
    nested = any(one.setting == "model" and one.new == "multilevel" for one in fix.settings)
    lines = [NOW_NESTED] * nested + [
        f"{name + ': ' if name else ''}{words} {before} → {after}"
        for name, was, now in totals(fix)
        if was and now
        for words, before, after in (
            ("result", result(was, fix.before), result(now, fix.after)),
            (variance_name(was, now), significant(was.tau2), significant(now.tau2)),
            ("I²", percent(was.I2), percent(now.I2)),
            between_populations(was, now),
        )
        if before != after and not (words.endswith("I²_A") and before == NOTHING)
    ]
    for words, labels in (("now read as a study", fix.added), ("no longer read as a study", fix.removed)):
        lines += [f"{words}: {'; '.join(labels)}"] if labels else []
    lines += [f"now uses {one.setting}: {cell(one.old)} → {cell(one.new)}" for one in fix.settings]
    lines += moved_sentences(fix, every=True)
    lines += [
        f"now reads {one.study}, {field_of(one)}: {cell(one.old)} → {cell(one.new)}" for one in fix.corrected
    ]
    lines += reading_sentences(fix)
    lines = lines or ["the figures differ beyond the digits shown"]
    return lines if most is None or len(lines) <= most else [*lines[:most], "…"]


def between_populations(was: Figures, now: Figures) -> tuple[str, str, str]:
    """The name of I²_A in the form that these figures have, and its values."""
    if was.I2_A is None and now.I2_A is None and (was.I2_A_latent, now.I2_A_latent) != (None, None):
        return "latent I²_A", percent(was.I2_A_latent), percent(now.I2_A_latent)
    return "I²_A", percent(was.I2_A), percent(now.I2_A)


def cell(value: Cell) -> str:
    """A cell or a setting in full, so that the smallest correction shows."""
    if isinstance(value, list):
        return ", ".join(map(cell, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "(none)" if value is None else f"{value + 0.0:.12g}" if isinstance(value, float) else str(value)


def totals(entry: AnalysisChange) -> Iterator[tuple[str | None, Figures | None, Figures | None]]:
    """The figures before and after: overall, or for each subgroup where there are subtotals only."""
    sides = [entry.before, entry.after]
    names: list[str | None] = [name for side in sides if side for name in [*side.subgroups] or (None,)]
    for name in dict.fromkeys(names):
        was, now = (side.subgroups.get(name) if side and name is not None else side for side in sides)
        yield name, was, now


def result(figures: Figures | None, side: Standing | None) -> str:
    if not figures or not side or not figures.ci or figures.estimate is None:
        return "not pooled" if figures else "–"
    return f"{side.measure} {scale_of(side).result(figures.estimate, figures.ci)}"


def shift_sentences(entry: AnalysisChange) -> list[str]:
    after = entry.after
    return [shift_sentence(shift, after, scale_of(after)) for shift in entry.shift] if after else []


def flag_sentences(entry: AnalysisChange) -> Iterator[str]:
    for flag in entry.flags:
        null = measure_of(entry.after.measure).transform.back(0) if entry.after else 0
        words = FLAGS[flag.flag].format(f"{null:g}")
        yield f"For {flag.subgroup}, {words}." if flag.subgroup else f"{capital(words)}."


def change_lines(changes: Changes, *, brief: bool = False) -> Iterator[str]:
    """Brief, it keeps to each analysis's result, with those that have a flag first."""
    entries = changes.analyses
    for one in changes.options:
        yield f"setting {one.setting}: {cell(one.old)} → {cell(one.new)}"
    for entry in sorted(entries, key=lambda entry: not entry.flags)[:LISTED] if brief else entries:
        yield f"{entry.id}  {entry.name}{'' if entry.status == 'changed' else ': analysis ' + entry.status}"
        yield from (f"    {line}" for line in _entry_lines(entry, brief))
    if brief and len(entries) > LISTED:
        yield f"and {count(len(entries) - LISTED, 'more analysis', 'more analyses')}"
    if not brief:
        yield from dict.fromkeys(f"respelled: {one.old} → {one.new}" for one in changes.renamed)
        yield from dict.fromkeys(
            f"respelled by hetflow: {one.old} → {one.new}" for one in changes.renamed_by_hetflow
        )
    if changes.doubt:
        yield doubt_sentence(changes.doubt)
    if any(entry.flags for entry in entries):
        yield REPEATED_TESTING


def _entry_lines(entry: AnalysisChange, brief: bool) -> Iterator[str]:
    if entry.by_hetflow:
        yield f"from {BY_HETFLOW}:"
        yield from (f"    {line}" for line in correction_lines(entry.by_hetflow, LISTED if brief else None))
    for key, labels in (("added", entry.added), ("removed", entry.removed)):
        if (names := list(map("".join, row_names(entry, labels)))) and entry.status == "changed":
            yield f"{key}: {'; '.join(names[: LISTED if brief else None])}{'; …' * (brief and len(names) > LISTED)}"
    yield from reading_sentences(entry)
    for one in entry.corrected[: LISTED if brief else None]:
        how = f", {field_of(one)}: {cell(one.old)} → {cell(one.new)}"
        yield f"{verb_of(one)}: {one.study}{how * (not verb_of(one).endswith('left out'))}"
    for made in entry.settings:
        yield f"{made.setting}: {cell(made.old)} → {cell(made.new)}"
    yield from moved_sentences(entry, every=False)[: LISTED if brief else None]
    for name, was, now in totals(entry):
        yield f"{name + ': ' if name else ''}{result(was, entry.before)} → {result(now, entry.after)}"
        if was and now and not brief:
            yield (
                f"{variance_name(was, now)} {significant(was.tau2)} → {significant(now.tau2)}; "
                f"I² {percent(was.I2)} → {percent(now.I2)}; "
                + "{} {} → {}".format(*between_populations(was, now))
            )
    yield from () if brief else shift_sentences(entry)
    yield from (f"! {words}" for words in flag_sentences(entry))
