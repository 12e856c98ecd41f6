"""Rows of one outcome that may be different comparisons: other treatments, or other kinds of control."""

import re
from collections.abc import Sequence

from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.names.words import words
from hetflow.ingest.sheet.sorting.crossing import Crossing, Result, crossing, results_of
from hetflow.ingest.sheet.sorting.outcomes import split_answer
from hetflow.model.notice import phrase, quoted
from hetflow.model.options import ReadOptions

MOST_COLUMNS = 12
MOST_TREATMENTS = 5
TRIALS_A_GROUP = 3
_CONTROL = re.compile("comparators?|comparisons?|contrasts?|vergleich|compara(dor|teur|cion|cao|ison)")
_TREATMENT = re.compile("drugs?|agents?|medications?|therapy|exposures?|farmacos?|medicaments?")


def check_comparisons(sheet: Sheet, options: ReadOptions) -> None:
    """Asks where such a column is what tells a study's rows apart. Arms that share a control are no such case."""
    block, roles = sheet.reading.blocks[0], sheet.roles
    controls = [sheet.grid.at(one.column) for one in block.numbers if one.role.endswith("_c")]
    sides = {
        c: side for c in sheet.grid.columns if (side := _side(c)) and c not in roles.all and not c.numeric
    }
    if "analysis" in options.columns or not controls or not sides:
        return
    results = results_of(sheet, block, sheet.rows)
    repeats, own_controls = _repeats(results, []), _with_own_controls(results, controls)
    found = [one for c in list(sides)[:MOST_COLUMNS] if repeats and (one := crossing(c, own_controls, None))]
    doubted = [
        one.column
        for one in found
        if _may_split(one, sides[one.column]) and 2 * _repeats(results, [one.column]) <= repeats
    ]
    if not doubted:
        return
    best, chosen = doubted[0], roles.columns.get("analysis", [])
    other = [one.column for one in found if sides[one.column] != sides[best]][:1]
    values = dict.fromkeys(filter(None, (best.cells[row] for row in sheet.rows)))
    raise ask(
        phrase("{} may tell different comparisons apart: it holds {}.", best.heading, quoted(values, 4)),
        [split_answer(sheet, [*chosen, *more]) for more in ([best], [], [best, *other], doubted[1:2])],
    )


def _side(column: Column) -> str | None:
    said = words(column.name)
    if any(map(_CONTROL.fullmatch, said)):
        return "c"
    return column.parts.arm if column.parts.arm in ("t", "c") else "t" * any(map(_TREATMENT.fullmatch, said))


def _may_split(one: Crossing, side: str) -> bool:
    if side == "c":
        return one.crossed >= max(2, one.trials / 4)
    return bool(one.crossed) and one.values <= MOST_TREATMENTS and one.trials_a_value >= TRIALS_A_GROUP


def _repeats(results: Sequence[Result], columns: Sequence[Column]) -> int:
    """The rows that these columns do not tell from another row of their trial and analysis."""
    return len(results) - len({_key(one, columns) for one in results})


def _with_own_controls(results: Sequence[Result], controls: Sequence[Column]) -> list[Result]:
    return list({_key(one, controls): one for one in results}.values())


def _key(one: Result, columns: Sequence[Column]) -> tuple[str, ...]:
    return one.analysis, one.trial, *(column.cells[one.row].casefold() for column in columns)
