"""With one row an arm: the column that names the arms, which arms are controls, and which rows are compared."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence

from hetflow.ingest.numbers import plain_number
from hetflow.ingest.sheet.apply.labels import Roles, study_keys
from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.label_names import key_of
from hetflow.ingest.sheet.names.topics import topic_of
from hetflow.ingest.sheet.names.words import ARMS, parts, words
from hetflow.model import Refusal
from hetflow.model.notice import phrase, quoted
from hetflow.model.options import ReadOptions

Keys = Mapping[int, Hashable]
"""For each row, what it shares with the rows that it is compared with."""

SAMPLE = 600
_ARM_COLUMN = re.compile(
    "(study|trial|treatment|intervention|experimental|exp)?"
    "(arm|group|grp|intervention|treatment|treat|condition|trt|tx|allocation)s?(name|type|label)?"
    "|(studien|behandlungs)?(gruppe|arm)|behandlung|bedingung|grupos?|groupes?|brazo|braco|bras"
    "|tratamiento|tratamento|traitement|intervencion|intervencao|condicion|condicao|组别|分组|处理|干预(措施)?"
)
_KIND_OF_CONTROL = re.compile(r"(?i)control( group| arm)?( ?[(:]| [-–] )")
"""As in "Control (leaflet)"."""
_ORDER = ("outcome", "instrument", "time", "unknown", "moderator")


def varying_arm_column(grid: Grid, roles: Roles, rows: Sequence[int], options: ReadOptions) -> Column | None:
    """One that is named for arms and varies within studies; or else one that gives most studies a control."""
    keys, control = study_keys(roles, rows), {name.casefold() for name in options.control}
    studies = len(set(keys.values()))

    def is_control(cell: str) -> bool:
        return cell.casefold() in control if control else says_control(cell)

    named = [
        column
        for column in grid.columns
        if _ARM_COLUMN.fullmatch(key_of(column.name))
        and (control or not _is_one_side(column, grid))
        and len({(keys[row], column.cells[row]) for row in rows if column.cells[row]}) >= 1.5 * studies
    ]
    sample = {row: keys[row] for row in rows[:SAMPLE]}
    texts = (c for c in grid.columns if len(rows) >= 1.5 * studies and c not in roles.all and not c.numeric)
    found = named or [column for column in texts if _paired(sample, column, is_control) >= 0.8]
    if control:
        return min(found, key=lambda column: not any(map(is_control, set(column.cells))), default=None)
    return min(found, key=lambda column: _paired(sample, column, is_control) < 0.8, default=None)


def _is_one_side(column: Column, grid: Grid) -> bool:
    """A "treatment group" that names no control, beside a "control group", is half of its row's comparison."""
    said = words(column.name)
    twins = (c for c in grid.texts if parts(c.name).arm == "c" and words(c.name)[1:] == said[1:])
    return parts(column.name).arm == "t" and any(twins) and not any(map(says_control, set(column.cells)))


def control_names(arm: Column, keys: Keys, options: ReadOptions) -> tuple[str, ...]:
    arms = list(dict.fromkeys(arm.cells[row] for row in keys if arm.cells[row]))
    if not arms:
        raise Refusal(f'no row names an arm in "{arm.name}". Add one row for each arm of each study.')
    wanted = {name.casefold() for name in options.control}
    numbers = {plain_number(name) for name in wanted} - {None}
    found = (
        {a.casefold() for a in arms if a.casefold() in wanted or plain_number(a) in numbers}
        if wanted
        else {a.casefold() for a in arms if says_control(a)}
    )
    if not wanted or not found:
        _check_controls(arm, arms, keys, [name for name in arms if name.casefold() in found])
    return tuple(str(name) for name in arms if name.casefold() in found)


def _check_controls(arm: Column, arms: Sequence[str], keys: Keys, found: Sequence[str]) -> None:
    """Asks if no arm is known for a control, or if other names would give a control to many more studies."""
    studies = Counter(name for _, name in {(keys[row], arm.cells[row]) for row in keys})
    common = sorted(arms, key=lambda name: -studies[name])
    worded = tuple(name for name in arms if parts(name).arm == "c" or name == "0")
    rest = (
        tuple(name for name in arms if name != common[0])
        if common[0] not in worded and len(arms) <= 12
        else ()
    )
    reach = {names: _paired(keys, arm, names.__contains__) for names in (worded, rest, tuple(found)) if names}
    if found and max(reach.values()) <= reach[tuple(found)] + 0.2:
        return
    likeliest = [
        names for names in sorted(reach, key=lambda names: -reach[names]) if names != rest or found or worded
    ]
    choices = dict.fromkeys(
        [*likeliest, *((name,) for name in common[:5]), *reach, *((name,) for name in common)]
    )
    answers = [answer({"control": names}) for names in choices]
    # Where no control would serve most rows, the groups are likelier to be cohorts or subgroups.
    best = max(_paired(keys, arm, names.__contains__) for names in list(choices)[:3])
    answers.insert(0 if best < 0.5 else 7, answer({"columns.arm": ""}, "none: the rows are not arms"))
    raise ask(
        phrase(
            "each row is one arm, and {} names them: {}. Which is the control?", arm.heading, quoted(arms)
        ),
        answers,
    )


def comparison_columns(
    free: Sequence[Column], arm: Column, control: Sequence[str], keys: Keys
) -> list[Column]:
    """Where an arm has several rows in a study: the fewest columns that match each with one row of the control."""
    names = {name.casefold() for name in control}
    kept = set(list(dict.fromkeys(keys.values()))[:: 1 + len(keys) // SAMPLE])
    keys = {row: key for row, key in keys.items() if key in kept}
    chosen: list[Column] = []
    if not _repeats(keys, arm):
        return chosen
    topics = {
        c: topic for c in free if (topic := topic_of(c)) in _ORDER and (topic != "unknown" or not c.numeric)
    }
    enough = 0.8 * _paired(keys, arm, lambda cell: cell.casefold() in names)
    while (repeats := _repeats(keys, arm)) and len(chosen) < 4:
        finer = {c: {row: (key, c.cells[row].casefold()) for row, key in keys.items()} for c in topics}
        fitting = (
            column
            for column, own in finer.items()
            if _repeats(own, arm) < repeats
            and _paired(own, arm, lambda cell: cell.casefold() in names) >= enough
        )
        best = min(fitting, key=lambda c: (_ORDER.index(topics[c]), _repeats(finer[c], arm)), default=None)
        if best is None:
            break
        chosen.append(best)
        keys = finer[best]
    return chosen


def _repeats(keys: Keys, arm: Column) -> int:
    return len(keys) - len({(key, arm.cells[row]) for row, key in keys.items()})


def _paired(keys: Keys, arm: Column, is_control: Callable[[str], bool]) -> float:
    """The share of rows that are in a set with both a control and another arm."""
    controls = set(filter(is_control, {arm.cells[row] for row in keys}))
    if not controls:
        return 0
    sides = {(key, arm.cells[row] in controls) for row, key in keys.items() if arm.cells[row]}
    return sum((key, True) in sides and (key, False) in sides for key in keys.values()) / max(len(keys), 1)


def says_control(name: str) -> bool:
    if _KIND_OF_CONTROL.match(name):
        return True
    if len(name) > 40 or name.casefold() in ARMS.keys() & {"c", "con", "comp"}:
        return False
    return parts(name).arm == "c" and not parts(name).rest
