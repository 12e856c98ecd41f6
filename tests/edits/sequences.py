"""Edit made-up reviews at random, and hold each run against what their sheets truly say.

python -m edits.sequences FIRST COUNT, with tests/ on the path, prints the counts of a long run.
"""

import contextlib
import copy
import io
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from random import Random

from edits.workbooks import KINDS, Column, Tab, block_of, made_up
from living import Living

SAME, CHANGED, NEW, LOSS = "the same data", "changed rows", "something new", "something gone"
"""What an edit leaves: nothing to report, a version, something to analyse or announce, or a reason to stop."""
WIDE = ("side by side", "three header rows", "letters", "plain", "compound")


def add_study(book, tab, table, draw):
    study = book.new_study()
    table.studies.insert(draw.choice([len(table.studies), draw.randint(0, len(table.studies))]), study)
    for outcome in table.outcomes:
        outcome.numbers[study] = book.numbers(outcome.kind, study)
    if draw.random() < 0.2 and table.studies[-1] is study:
        table.heading_before = study
    return CHANGED


def add_study_under_new_spelling(book, tab, table, draw):
    if book.has_flag and all(one.key for one in table.outcomes):
        before = list(table.studies)
        add_study(book, tab, table, draw)
        next(one for one in table.studies if one not in before).included = f"Y{book.number()}"
        return NEW
    return None


def delete_study(book, tab, table, draw):
    spare = [one for one in table.studies if not one.left_out and one.included == "Yes"]
    if len(spare) > 3:
        table.studies.remove(study := draw.choice(spare))
        for outcome in table.outcomes:
            outcome.numbers.pop(study, None)
        return CHANGED
    return None


def move_rows(book, tab, table, draw):
    draw.shuffle(table.studies)
    table.heading_before = None
    return SAME


def correct_cell(book, tab, table, draw):
    outcome = draw.choice(table.outcomes)
    numbers = outcome.numbers[draw.choice(list(outcome.numbers))]
    role = draw.choice([role for role in KINDS[outcome.kind] if not role.startswith("n")])
    numbers[role] = numbers[role] + 1 if role.startswith("events") else round(numbers[role] + 0.03, 2)
    return CHANGED


def rename_study(book, tab, table, draw):
    study = draw.choice(table.studies)
    study.name, study.year = draw.choice([(study.name + "e", study.year), (study.name, study.year + 1)])
    return CHANGED


def add_note_column(book, tab, table, draw):
    column = draw.choice([Column(f"Notes {chr(65 + book.number() % 26)}", "note"), Column("Mean age", "age")])
    if all(one.name != column.name for one in table.columns):
        edges = [at for at in range(len(table.columns) + 1) if _is_edge(table, at)]
        table.columns.insert(draw.choice(edges), column)
        return SAME
    return None


def _is_edge(table, at):
    """Under a header of several rows, columns go only between the blocks."""
    around = table.columns[max(at - 1, 0) : at + 1]
    return (
        table.layout != "three header rows"
        or len(around) < 2
        or not (around[0].outcome and around[0].outcome is around[1].outcome)
    )


def move_column(book, tab, table, draw):
    movable = [one for one in table.columns if table.layout != "three header rows" or not one.outcome]
    table.columns.remove(column := draw.choice(movable))
    table.columns.insert(
        draw.choice([at for at in range(len(table.columns) + 1) if _is_edge(table, at)]), column
    )
    return SAME if all(one.key for one in table.outcomes) else CHANGED


def rename_header(book, tab, table, draw):
    column = draw.choice([one for one in table.columns if not one.outcome or one.outcome.key])
    column.name = draw.choice([f"{column.name} final", column.name.upper(), f"Field {book.number()}q"])
    return CHANGED


def delete_column(book, tab, table, draw):
    table.columns.remove(
        column := draw.choice([one for one in table.columns if not one.outcome or one.outcome.key])
    )
    return SAME if column.holds in ("note", "age") else LOSS


def add_block(book, tab, table, draw):
    if table.layout not in WIDE:
        return None
    kind = "means" if table.layout in ("three header rows", "letters") else draw.choice(["means", "counts"])
    table.outcomes.append(outcome := book.new_outcome(kind, table.studies))
    edges = [at for at in range(len(table.columns) + 1) if not _within_a_block(table, at)]
    at = draw.choice(edges)
    table.columns[at:at] = block_of(table.layout, outcome, named=True)
    return NEW


def _within_a_block(table, at):
    left, right = {one.outcome for one in table.columns[:at]}, {one.outcome for one in table.columns[at:]}
    return bool(left & right - {None})


def move_block(book, tab, table, draw):
    if table.layout not in WIDE:
        return None
    outcome = draw.choice(table.outcomes)
    block = [one for one in table.columns if one.outcome is outcome]
    table.columns = [one for one in table.columns if one not in block]
    at = draw.choice([at for at in range(len(table.columns) + 1) if not _within_a_block(table, at)])
    table.columns[at:at] = block
    return SAME if all(one.key for one in table.outcomes) else CHANGED


def delete_block(book, tab, table, draw):
    if table.layout not in WIDE or len(table.outcomes) < 2:
        return None
    table.outcomes.remove(outcome := draw.choice(table.outcomes))
    table.columns = [one for one in table.columns if one.outcome is not outcome]
    return LOSS if outcome.key else CHANGED


def add_outcome_rows(book, tab, table, draw):
    if table.layout != "outcome column":
        return None
    table.outcomes.append(
        book.new_outcome("means", [one for one in table.studies if one.included == "Yes"][-2:])
    )
    return NEW


def add_arm(book, tab, table, draw):
    study = draw.choice(table.studies)
    if table.layout != "arm rows" or study.included != "Yes" or study in table.further_arms:
        return None
    table.further_arms[study] = f"{draw.choice(['Control (leaflet', 'Acupuncture (course'])} {book.number()})"
    return NEW


def rename_outcome(book, tab, table, draw):
    if table.layout not in ("outcome column", "side by side", "three header rows"):
        return None
    outcome = draw.choice(table.outcomes)
    for column in (one for one in table.columns if one.outcome is outcome):
        column.name = column.name.replace(outcome.name, f"{outcome.name} rating")
    outcome.name += " rating"
    return CHANGED


def add_table(book, tab, table, draw):
    tab.tables.insert(draw.randint(0, len(tab.tables)), book.new_table(draw.choice(["plain", "compound"])))
    return NEW


def move_table(book, tab, table, draw):
    tab.tables.reverse()
    return SAME if len(tab.tables) > 1 else None


def retitle_table(book, tab, table, draw):
    table.title += " rating"
    return CHANGED if len(tab.tables) > 1 else None


def delete_table(book, tab, table, draw):
    if len(tab.tables) < 2:
        return None
    tab.tables.remove(table)
    return LOSS if any(one.key for one in table.outcomes) else CHANGED


def add_tab(book, tab, table, draw):
    new = book.new_table(draw.choice(["plain", "plain", "compound", "arm rows", "side by side"]))
    book.tabs.insert(draw.randint(0, len(book.tabs)), Tab(new.title, [new]))
    return None if book.is_csv else NEW


def move_tab(book, tab, table, draw):
    book.tabs.reverse()
    return SAME if len(book.tabs) > 1 else None


def rename_tab(book, tab, table, draw):
    tab.name = f"{tab.name[:20]} v{book.number()}"
    return None if book.is_csv else CHANGED


def delete_tab(book, tab, table, draw):
    if len(book.tabs) < 2:
        return None
    book.tabs.remove(tab)
    return LOSS if any(one.key for own in tab.tables for one in own.outcomes) else CHANGED


def add_title_rows(book, tab, table, draw):
    tab.preface += 1
    return SAME


EDITS = (
    *(
        add_study,
        add_study,
        add_study_under_new_spelling,
        delete_study,
        move_rows,
        correct_cell,
        rename_study,
    ),
    *(add_note_column, move_column, rename_header, delete_column),
    *(add_block, move_block, delete_block, add_outcome_rows, add_arm, rename_outcome),
    *(
        add_table,
        move_table,
        retitle_table,
        delete_table,
        add_tab,
        move_tab,
        rename_tab,
        delete_tab,
        add_title_rows,
    ),
)


ONCE_READ = (rename_header, delete_column, add_note_column, add_block, add_arm)
"""Before a table has been read, these would only change what a first guess makes of it."""


def edited(book, draw):
    """A copy after one or two edits, with their names and what they leave."""
    names, effects = [], set()
    while len(names) < 1 + (draw.random() < 0.3) and LOSS not in effects:
        trial, edit = copy.deepcopy(book), draw.choice(EDITS)
        trial.random, tab = draw, draw.choice(trial.tabs)
        table = draw.choice(tab.tables)
        if edit in ONCE_READ and not any(one.key for one in table.outcomes):
            continue
        if effect := edit(trial, tab, table, draw):
            book, names = trial, [*names, edit.__name__]
            effects.add(effect)
    return book, names, effects


def true_rows(outcome):
    used = (one for one in outcome.numbers if one.included == "Yes" and not one.left_out)
    return sorted((f"{one.name} {one.year}", sorted(outcome.numbers[one].items())) for one in used)


def rows_in(analysis):
    return sorted((one["trial"], sorted(one["given"].items())) for one in analysis["studies"])


def check(book, results, counts):
    """Every analysis is one true outcome, with its rows and its settings. Returns the outcomes that have none."""
    analyses, unread = {one["key"]: one for one in results["analyses"]}, []
    outcomes = [one for table in book.tables for one in table.outcomes]
    for outcome in (one for one in outcomes if one.key):
        analysis = analyses.pop(outcome.key)
        assert rows_in(analysis) == true_rows(outcome), outcome.name
        assert analysis["settings"]["level"] == outcome.level, outcome.name
        counts["checks of an old analysis"] += 1
    for outcome in (one for one in outcomes if not one.key):
        outcome.key = next((key for key, one in analyses.items() if rows_in(one) == true_rows(outcome)), None)
        unread += [] if analyses.pop(outcome.key, None) else [outcome]
    assert not analyses, "an analysis is no true outcome"
    return unread


def run_sequence(seed):
    """Store a version in the working directory, and edit it five times. Returns counts of what happened."""
    draw, counts, living = Random(seed), Counter(sequences=1), Living()
    book = made_up(draw)
    living.configure(r={"source": "data.csv" if book.is_csv else "data.xlsx", **book.settings})
    book.save()
    living.run(report=False)
    assert not living.failure() and not check(book, living.published(), Counter())
    story, told = [], set()
    for _ in range(5):
        before = book
        book, names, effects = edited(book, draw)
        story.append(names)
        counts.update(runs=1, edits=len(names))
        book.save()
        said = living.run(report=False)
        try:
            if living.failure():
                assert LOSS in effects, living.failure()
                counts["stops, each for something gone"] += 1
                book = before
                continue
            assert LOSS not in effects, "it went on without something that it needs"
            results, waiting = (
                living.published(),
                sum(not one.key for table in book.tables for one in table.outcomes),
            )
            unread = check(book, results, counts)
            warnings = [one for one in results["problems"] if one["code"].startswith("new-")]
            left_out = {
                one.included
                for table in book.tables
                for one in table.studies
                if all(o.key for o in table.outcomes)
            }
            left_out |= {table.further_arms.get(one, "Yes") for table in book.tables for one in table.studies}
            fresh = ({one.serial for one in unread} | left_out) - told - {"Yes", "No"}
            told |= fresh
            assert bool(warnings) == bool(unread or left_out - {"Yes", "No"}), warnings
            assert "warning" in said or not fresh, "something new was passed over in silence"
            assert effects != {SAME} or not said, said
            counts.update(
                {"new outcomes analysed": waiting - len(unread), "new things announced": len(fresh)}
            )
            assert not living.run(report=False), "it was announced twice"
        except (AssertionError, KeyError) as fault:
            raise AssertionError(f"seed {seed}, after {story}: {fault!r}") from fault
    return counts


def _apart(seed):
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            return run_sequence(seed)
        except Exception as fault:
            print(f"{seed}: {fault!r}"[:400], flush=True)
            return Counter(sequences=1, faults=1)


if __name__ == "__main__":
    first, number = map(int, sys.argv[1:])
    with ProcessPoolExecutor() as pool:
        total = sum(pool.map(_apart, range(first, first + number), chunksize=5), Counter())
    print(*(f"{value:7,} {name}" for name, value in ({"faults": 0} | total).items()), sep="\n")
