"""Give the columns of one outcome their fields, by their names, and ask where two could have the same."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from hetflow.ingest.fields import BY_HAND, CENTRES, FIELDS, READY, stem
from hetflow.ingest.numbers import is_missing, readings
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.cells.compound import both_sizes, single_numbers
from hetflow.ingest.sheet.cells.levels import by_level
from hetflow.ingest.sheet.cells.shares import SHARES, unsigned_numbers, with_units
from hetflow.ingest.sheet.fields.arms import with_arms
from hetflow.ingest.sheet.fields.sizes import tidied
from hetflow.ingest.sheet.fields.times import at_one_time
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.shapes import check_complete
from hetflow.measures import MEASURES
from hetflow.model import Notice
from hetflow.model.notice import Fix, Role, Wording, headings, phrase, quoted
from hetflow.model.options import ReadOptions

_USUAL_CELLS = {
    "mean": ("mean", "sd"),
    "sd": ("mean", "sd"),
    "se": ("mean", "se"),
    "events": ("events",),
}
"""What cells of two numbers hold, by the field that their column is named for."""


@dataclass
class Mapping:
    fields: dict[str, list[Column]] = field(default_factory=dict)
    """Several columns stand for one field where they never disagree."""
    labels: dict[str, str] = field(default_factory=dict)
    notes: list[Wording] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    name: str = ""
    """Of the outcome, where the sheet has several side by side."""
    evidence: dict[str, str] = field(default_factory=dict)
    """By field, what its numbers show."""
    alternatives: list[Fix] = field(default_factory=list)
    scale: tuple[str, bool | None] | None = None
    """The measure that the arms show a ready-made effect to be, and whether as its logarithm."""

    def has(self, *statistics: str) -> bool:
        return any(stem(name) in statistics for name in self.fields)

    @property
    def has_two_arms(self) -> bool:
        return any(name.endswith("_c") and stem(name) in CENTRES for name in self.fields)

    @property
    def first(self) -> dict[str, Column]:
        return {name: columns[0] for name, columns in self.fields.items()}

    def drop(self, names: Iterable[str]) -> None:
        for name in list(names):
            self.fields.pop(name, None)


def measured_columns(grid: Grid, skipped: Sequence[Column]) -> list[Column]:
    """The columns that name a statistic and hold numbers; one under its own field's name may hold none."""
    split = unsigned_numbers if any(c.statistic in SHARES for c in grid.columns) else single_numbers
    found = [one for column in grid.columns if column not in skipped for one in split(column)]
    found = [c for c in found if c.statistic and (c.numeric or (c.name.lower() in FIELDS and not c.split))]
    # Metapsy marks the columns that it computed with a dot; they repeat the ones that were typed.
    typed = {column.parts for column in found if not column.name.startswith(".")}
    found = [column for column in found if not column.name.startswith(".") or column.parts not in typed]
    # "Mean T (SD)" with one number a cell is the SD, if the mean has a column of its own.
    plain = {(c.parts.statistics, c.parts.arm, c.parts.time) for c in found}
    return [
        c.meaning(statistics=c.parts.statistics[1:])
        if len(c.parts.statistics) > 1 and (c.parts.statistics[:1], c.parts.arm, c.parts.time) in plain
        else c
        for c in found
    ]


def chosen_columns(grid: Grid, options: ReadOptions) -> dict[str, list[Column]]:
    """What the user's `columns` say. A column of cells such as "12.3 (4.5)" can be named for both numbers."""
    chosen = {}
    for name, (reference, *_) in options.columns.items():
        if name in FIELDS and reference:
            column = grid.find(reference, f"columns.{name}")
            statistic = stem(name)
            statistic = statistic.removesuffix("_pre").removesuffix("_post")
            usual = _USUAL_CELLS.get(statistic, ())
            both = (statistic, *column.parts.statistics[1:]) if statistic in SHARES else usual
            split = single_numbers if set(map(stem, options.columns)).isdisjoint(SHARES) else unsigned_numbers
            pieces = split(column.meaning(statistics=both)) if statistic in SHARES else []
            pieces += split(column) + single_numbers(column.meaning(statistics=both))
            counted = options.columns.get(name.replace("n", "events", 1)) == options.columns[name]
            pieces += (
                single_numbers(column.meaning(statistics=("events",))) if statistic == "n" and counted else []
            )
            wanted = (statistic, "total") if statistic == "n" else (statistic,)
            if statistic == "n" and options.columns.get("n_t") == options.columns.get("n_c") and name != "n":
                pieces += [] if any(one.split for one in pieces) else both_sizes(column, "t", "c")
            own = [one for one in pieces if one.split and one.statistic in wanted]
            chosen[name] = [next((one for one in own if name == f"n_{one.parts.arm}"), [*own, column][0])]
    return chosen


def map_columns(grid: Grid, columns: list[Column], options: ReadOptions) -> Mapping:
    mapping = Mapping(chosen_columns(grid, options))
    chosen = dict(mapping.fields)
    taken = {(column.letter, column.statistic if column.split else None) for (column,) in chosen.values()}
    taken |= {(chosen[name][0].letter, one) for name in SHARES if name in chosen for one in SHARES}
    free = [c for c in columns if (c.letter, c.statistic if c.split else None) not in taken]
    by_hand = {stem(name) for name in chosen}
    arms_by_hand, ready_by_hand = by_hand.intersection(CENTRES), {"effect", "o_e"}.intersection(chosen)
    if ready_by_hand and not arms_by_hand:
        free = [
            c for c in free if c.statistic in ("n", "total") or (not c.parts.arm and c.statistic in READY)
        ]
    free = at_one_time(grid, free, chosen, options, mapping.notes)
    free = with_arms(grid, free, chosen, options, mapping.labels)
    two_arms = any(c.parts.arm and c.statistic in CENTRES for c in free) or any(
        n.endswith("_c") for n in chosen
    )
    free = _events_and_totals(free, chosen)
    ready = _one_effect(grid, [c for c in free if not c.parts.arm], chosen, two_arms)

    candidates: dict[str, list[Column]] = {}
    for column in [c for c in free if c.parts.arm] + ready:
        statistic = "n" if column.statistic == "total" else str(column.statistic)
        name = f"{statistic}_{column.parts.arm}" if column.parts.arm else statistic
        if (
            name in FIELDS
            and name not in BY_HAND
            and name not in options.columns
            and not (two_arms and not column.parts.arm and name not in (*READY, "pre_post_r"))
        ):
            candidates.setdefault(name, []).append(column)
    if any(stem(name) in ("mean", "median", "effect", "o_e", "t") for name in (*candidates, *chosen)):
        candidates.pop("events", None)
    primary = {name for name in candidates if not two_arms or name.endswith(("_t", "_c"))}
    open_questions = {}
    for name, found in candidates.items():
        found = [column for column in found if not column.assumed] or found
        found = tidied(found) if stem(name) == "n" else found
        if not any(map(_disagree, by_level(name, found))):
            mapping.fields[name] = found
        elif name in primary and name not in ("t", "p", "f"):
            open_questions[name] = found
    if open_questions:
        check_complete(grid, {*mapping.fields, *open_questions})
        name, found = next(iter(open_questions.items()))
        names = quoted(f"{c.name} (column {c.letter})" for c in found)
        choices = (
            {f"columns.{key}": grid.reference(cs[min(i, len(cs) - 1)]) for key, cs in open_questions.items()}
            for i in range(len(found))
        )
        raise ask(phrase("{} could be any of {}, and they differ.", Role(name), names), choices)
    mapping.fields, mapping.warnings = with_units(grid, mapping.fields, set(chosen))
    check_complete(grid, set(mapping.fields))
    return mapping


def _disagree(columns: list[Column]) -> bool:
    return len(columns) > 1 and any(
        len({max(readings(cell).values(), key=abs, default=cell) for cell in cells if not is_missing(cell)})
        > 1
        for cells in zip(*(column.cells for column in columns), strict=True)
    )


def _events_and_totals(columns: list[Column], chosen: dict[str, list[Column]]) -> list[Column]:
    """With nothing else measured, n beside a total (or n beside N) counts the events."""
    if any(c.statistic in (*CENTRES, "effect") for c in columns) or any(stem(n) in CENTRES for n in chosen):
        return columns
    sizes = [c for c in columns if c.parts.arm and c.statistic in ("n", "total")]
    events = [c for c in sizes if c.statistic == "n"]
    if len(sizes) != 4 or len(events) != 2:
        events = [
            c
            for c in sizes
            if any(o.name != c.name and o.name.lower() == c.name.lower() and o.name < c.name for o in sizes)
        ]
    return [column.meaning(statistics=("events",)) if column in events else column for column in columns]


def _one_effect(
    grid: Grid, columns: list[Column], chosen: dict[str, list[Column]], two_arms: bool
) -> list[Column]:
    """The columns without an arm, keeping one ready-made effect and only the errors that belong to it."""
    effects = chosen.get("effect") or [column for column in columns if column.statistic == "effect"]
    one_arm = any(column.statistic in CENTRES for column in columns)
    if _disagree(effects) and not (two_arms or one_arm):
        question = phrase("the effect could be any of {}.", headings(column.name for column in effects))
        raise ask(question, ({"columns.effect": grid.reference(column)} for column in effects))
    if two_arms and len(effects) > 1:
        plain = [column for column in effects if not column.parts.rest]
        usual = [column for column in effects if _is_usual_for_samples(column.parts.measure)]
        effects = usual or (plain if len(plain) == 1 and plain[0].parts.measure else [])
    if not effects or _disagree(effects):
        return [c for c in columns if c.statistic != "effect" and not c.parts.measure]
    own = effects[0].parts
    kept = [
        c
        for c in columns
        if c in effects or (c.statistic != "effect" and c.parts.measure in (None, own.measure))
    ]
    for trait in ("measure", "rest"):
        alike = [c for c in kept if getattr(c.parts, trait) == getattr(own, trait)]
        kept = [c for c in kept if c in alike or c.statistic not in {one.statistic for one in alike}]
    return kept


def _is_usual_for_samples(code: str | None) -> bool:
    return code is not None and MEASURES[code].shape.samples and MEASURES[code].shape.default == code
