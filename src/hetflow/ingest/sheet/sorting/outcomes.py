"""Whether a sheet's rows are of one outcome, and which columns tell its outcomes apart if they are not."""

from collections.abc import Sequence
from typing import Literal

from msgspec import structs

from hetflow.ingest.revman import measure_named
from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.names.label_names import is_name
from hetflow.ingest.sheet.names.topics import Topic, topic_of
from hetflow.ingest.sheet.names.words import words
from hetflow.ingest.sheet.sorting.crossing import Crossing, crossing, results_of
from hetflow.measures import MEASURES
from hetflow.model import Notice
from hetflow.model.notice import Fix, Wording, phrase, quoted
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Block, ColumnRole, SheetReading

Verdict = Literal["split", "ask", "pool", "times", "offer", "moderator"]
"""`times` splits too. `pool` is said in a warning, `offer` is only an alternative, and a moderator needs no word."""

MANY = 8
"""This many groups on one standardised measure are pooled, unless their name or their units say otherwise."""
TRIALS_A_GROUP = 1.7
MOST_TIMES = 6
MOST_SPLITS = 3
MOST_COLUMNS = 60
_POPULATION = {"species", "host", "hosts", "animal", "animals", "population", "populations"}
_RANK: tuple[Topic, ...] = ("outcome", "instrument", "unknown")


def with_outcomes(sheet: Sheet, options: ReadOptions) -> SheetReading:
    """The reading, split into analyses where its rows are of several outcomes or times."""
    if "analysis" in options.columns:
        return sheet.reading
    topics, named = _candidates(sheet), _splitting(sheet)
    ranked = _ranked(sheet, topics)
    while len(_splitting(sheet)) < MOST_SPLITS and (column := _next_split(ranked)):
        sheet = _split_by(sheet, column)
        del topics[column]
        ranked = _ranked(sheet, topics)
    reading, chosen = sheet.reading, _splitting(sheet)
    splits = [split_answer(sheet, [*chosen, one.column]) for one, _ in ranked[:4]]
    best, verdict = ranked[0] if ranked else (None, None)
    if best and verdict == "ask":
        apart = (split_answer(sheet, [*chosen, column]) for column in _populations(sheet)[:1])
        raise ask(_doubt(best, sheet), [splits[0], split_answer(sheet, chosen), *splits[1:], *apart])
    warnings = []
    if best and verdict == "pool":
        apart_now = Fix("give each an analysis", splits[0].changes)
        message = phrase("{} They are pooled on one standardised measure.", _doubt(best, sheet))
        warnings.append(Notice("outcomes-pooled", message, fixes=(apart_now,)))
    coarser = [split_answer(sheet, chosen[:count]) for count in reversed(range(len(named), len(chosen)))]
    return structs.replace(
        reading,
        alternatives=(*reading.alternatives, *coarser, *splits[:2]),
        warnings=(*reading.warnings, *warnings),
    )


def _splitting(sheet: Sheet) -> list[Column]:
    return sheet.roles.columns.get("analysis", [])


def _populations(sheet: Sheet) -> list[Column]:
    """Without a control arm, the results of a few species or populations may have little in common."""
    if "arm" in sheet.roles.columns or any(
        one.role.endswith("_c") for one in sheet.reading.blocks[0].numbers
    ):
        return []
    named = (c for c in sheet.grid.texts if _POPULATION.intersection(words(c.name)))
    return [c for c in named if c not in sheet.roles.all and 1 < len(set(c.cells) - {""}) < MANY]


def _ranked(sheet: Sheet, topics: dict[Column, Topic]) -> list[tuple[Crossing, Verdict]]:
    """The columns that could split the analyses further, the likeliest first."""
    block = sheet.reading.blocks[0]
    units = next((column for column, topic in topics.items() if topic == "unit"), None)
    results = results_of(sheet, block, _compared_rows(sheet)) if topics else []
    columns = [column for column, topic in topics.items() if topic != "unit" or _has_units(block)]
    found = [one for column in columns if (one := crossing(column, results, units))]
    judge = _further_verdict if _splitting(sheet) else _verdict
    verdicts = {one: judge(one, topics[one.column], _is_standardised(block)) for one in found}
    rivals = sorted(
        (one for one in found if verdicts[one] != "moderator"), key=lambda o: _rank(o, topics, verdicts)
    )
    return [(one, verdicts[one]) for one in rivals]


def _next_split(ranked: Sequence[tuple[Crossing, Verdict]]) -> Column | None:
    """Only the likeliest column for outcomes counts, but a column of times counts beside it."""
    return next(
        (one.column for i, (one, v) in enumerate(ranked) if v == "times" or (v == "split" and not i)), None
    )


def _split_by(sheet: Sheet, column: Column) -> Sheet:
    kept = (one for one in sheet.reading.labels if (one.role, one.column) != ("measure", column.letter))
    label = ColumnRole("analysis", column.letter, "studies report several of its values")
    return sheet.relabelled(structs.replace(sheet.reading, labels=(*kept, label)))


def _candidates(sheet: Sheet) -> dict[Column, Topic]:
    """Columns of categories that have no other role. Numbers count only under the name of an outcome or a time."""
    reading = sheet.reading
    used = {
        one.column for block in reading.blocks for one in block.numbers + block.spread_types + block.spare
    }
    for one in reading.labels:
        cells = set(sheet.grid.at(one.column).cells) - {""}
        outcomes = one.role == "measure" and not one.by_user and not any(map(_is_measure, cells))
        used |= set() if outcomes or one.role == "comparison" else {one.column}
    topics = {c: topic_of(c) for c in sheet.grid.columns if c.letter not in used and any(c.cells)}
    kept = [
        column
        for column, topic in topics.items()
        if topic not in ("remark", "moderator")
        and (not column.numeric or topic == "time" or (topic == "outcome" and _is_coded(column)))
    ]
    return {c: topics[c] for c in sorted(kept, key=lambda c: topics[c] == "unknown")[:MOST_COLUMNS]}


def _is_measure(cell: str) -> bool:
    return (cell.upper() in MEASURES and not MEASURES[cell.upper()].has_names) or bool(measure_named(cell))


def _is_coded(column: Column) -> bool:
    codes = set(column.cells) - {""}
    return is_name("outcome", column.name) or (len(codes) < MANY and all(len(code) == 1 for code in codes))


def _compared_rows(sheet: Sheet) -> list[int]:
    """With one row an arm, the control's row stands for the comparison."""
    control = {name.casefold() for name in sheet.reading.control}
    arms = "arm" in sheet.roles.columns
    return [row for row in sheet.rows if not arms or sheet.roles.text("arm", row).casefold() in control]


def _is_standardised(block: Block) -> bool:
    """Two arms' means give an SMD unless the user asks otherwise, and an unnamed effect may be one."""
    roles = {one.role for one in block.numbers}
    if "r" in roles or any(role.startswith(("mean_", "median_")) for role in roles):
        return True
    if "effect" not in roles or "events_t" in roles:
        return "t" in roles
    measure = MEASURES[block.measure or "GENERIC"]
    return measure.unit_free or measure.generic or "r" in measure.shape.needs


def _has_units(block: Block) -> bool:
    """Counts and ratios have none that could differ between rows."""
    ratio = block.measure and MEASURES[block.measure].transform.noun
    return not ratio and not any(
        one.role.startswith(("events", "proportion", "percent")) for one in block.numbers
    )


def _verdict(one: Crossing, topic: Topic, standardised: bool) -> Verdict:
    few, many = one.trials_a_value >= TRIALS_A_GROUP, one.values >= MANY
    mostly = one.crossed >= max(2, one.trials / 2)
    if topic == "unit":
        return "moderator" if standardised else "ask"
    if topic == "outcome" and not one.crossed:
        # An endpoint may only say how each study defined the one outcome.
        sure = (
            "outcome" in words(one.column.name) and is_name("outcome", one.column.name)
        ) or one.scale >= 0.6
        return "moderator" if one.trials_a_value < 2 else "ask" if sure else "offer"
    if not one.crossed:
        return "moderator"
    if topic == "time":
        return "times" if few and mostly and one.values <= MOST_TIMES else "offer"
    if topic == "outcome" or (one.with_units and one.crossed > 1):
        return "split" if few else "pool" if many and standardised else "ask"
    apart = one.same_people and one.scale >= 0.6
    if topic == "unknown" and not (apart or (one.same_people and mostly and few and not many)):
        return "moderator"
    if standardised and (many or not few):
        # A column that is called just "measure" is as often one of outcomes as of instruments.
        return "ask" if few and one.crossed > 1 and is_name("measure", one.column.name) else "pool"
    return "split" if few and (mostly if topic == "instrument" else apart and one.crossed > 1) else "ask"


def _further_verdict(one: Crossing, topic: Topic, standardised: bool) -> Verdict:
    """Within one outcome, instruments that differ are usual."""
    verdict = _verdict(one, topic, standardised)
    if one.refines and one.crossed > 1 and verdict != "split" and topic != "time":
        return "ask"
    sure = (
        one.refines
        or topic in ("time", "unit")
        or (topic == "outcome" and one.crossed and verdict == "split")
    )
    return verdict if sure or verdict in ("moderator", "pool") else "offer"


def _rank(
    one: Crossing, topics: dict[Column, Topic], verdicts: dict[Crossing, Verdict]
) -> tuple[object, ...]:
    """A column named for outcomes comes first, and then the one that best explains the sizes of the means."""
    topic = topics[one.column]
    return (
        verdicts[one] in ("times", "offer"),
        topic != "outcome" and not (one.with_units and topic != "unit"),
        topic == "outcome" and verdicts[one] != "split",
        not is_name("outcome", one.column.name),
        _RANK.index(topic) if topic in _RANK else len(_RANK),
        -round(one.scale, 1),
        -one.crossed,
    )


def _doubt(one: Crossing, sheet: Sheet) -> Wording:
    values = dict.fromkeys(filter(None, (one.column.cells[row] for row in sheet.rows)))
    return phrase("{} may tell different outcomes apart: it holds {}.", one.column.heading, quoted(values, 4))


def split_answer(sheet: Sheet, columns: Sequence[Column]) -> Fix:
    names = " and ".join(f'"{column.name}"' for column in columns)
    label = f"one analysis for each {names}" if columns else "all rows in one analysis"
    return answer({"columns.analysis": tuple(map(sheet.grid.reference, columns)) or ""}, label)
