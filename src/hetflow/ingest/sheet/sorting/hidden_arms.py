"""Rows that are read as single groups, but that may be the arms of trials under a column of any name."""

from collections import Counter

from hetflow.ingest.sheet.apply.studies import Sheet
from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.names.topics import topic_of
from hetflow.ingest.sheet.sorting.crossing import results_of
from hetflow.model.notice import phrase, quoted
from hetflow.model.options import ReadOptions

MOST_COLUMNS = 60
MOST_ARMS = 4


def check_single_groups(sheet: Sheet, options: ReadOptions) -> None:
    """Asks where nearly every study has one value of a column beside another. Pooling would mix its arms."""
    reading, grid = sheet.reading, sheet.grid
    block = reading.blocks[0]
    roles = {one.role for one in block.numbers}
    settled = {"arm", "analysis", "mean", "events"} & options.columns.keys()
    if settled or "arm" in sheet.roles.columns or roles.isdisjoint(("mean", "events")) or "effect" in roles:
        return
    results = results_of(sheet, block, sheet.rows)
    trials = len({one.trial for one in results})
    topics = ("unknown", "moderator") if "mean" in roles else ("unknown",)
    texts = (c for c in grid.columns[:MOST_COLUMNS] if c not in sheet.roles.all and not c.numeric)
    for column in texts if 2 <= trials <= len(results) / 1.8 else ():
        pairs = dict.fromkeys((one.trial, column.cells[one.row]) for one in results if column.cells[one.row])
        several = sum(count > 1 for count in Counter(trial for trial, _ in pairs).values())
        common = Counter(value for _, value in pairs).most_common(MOST_ARMS)
        if common and min(several, common[0][1]) >= 0.8 * trials and topic_of(column) in topics:
            name, values = grid.reference(column), [value for value, _ in common]
            arms = (
                answer(
                    {"columns.arm": name, "control": value},
                    f'each row is an arm, and "{value}" is the control',
                )
                for value in values
            )
            raise ask(
                phrase(
                    "most studies have several rows, and {} tells them apart: {}.",
                    column.heading,
                    quoted(values),
                ),
                [
                    *arms,
                    answer({"columns.analysis": name}, f'one analysis for each "{column.name}"'),
                    answer({"columns.analysis": ""}, "all rows in one analysis"),
                ],
            )
