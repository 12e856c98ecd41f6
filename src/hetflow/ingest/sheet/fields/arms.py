"""Which columns belong to the treatment arm, and which to the control."""

from hetflow.ingest.fields import CENTRES, PER_ARM, stem
from hetflow.ingest.sheet.asking import ask, ask_for_columns
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.words import ARMS, words
from hetflow.model import Refusal
from hetflow.model.notice import phrase, quoted
from hetflow.model.options import ReadOptions

_HAND = tuple(f"{name}_{arm}" for arm in "tc" for name in ("n", "mean", "sd"))


def with_arms(
    grid: Grid,
    columns: list[Column],
    chosen: dict[str, list[Column]],
    options: ReadOptions,
    labels: dict[str, str],
) -> list[Column]:
    """Give each column the arm "t", "c" or none, whether the sheet numbers its arms or names them."""
    numbers = sorted(
        {str(c.parts.arm) for c in columns if str(c.parts.arm).isdigit() and c.statistic in PER_ARM}
    )
    if any(c.parts.arm in ("t", "c") and c.statistic in CENTRES for c in columns):
        numbers = []
    order = {"12": "tc", "01": "ct"}.get("".join(numbers))
    if len(numbers) > 2 and not any(stem(name) in CENTRES for name in chosen):
        raise ask_for_columns("the sheet has more than two numbered arms.", _HAND)
    if order and not options.control and not chosen:
        _check_numbering(grid, numbers[order.index("t")], numbers[order.index("c")])
    sides = dict(zip(numbers, order, strict=True)) if order else {}
    columns = [c.meaning(arm=sides.get(str(c.parts.arm), c.parts.arm)) for c in columns]
    columns = [column for column in columns if not str(column.parts.arm).isdigit()]
    centres = [column for column in columns if column.statistic in CENTRES]
    known = {column.parts.arm for column in centres} | {name[-1] for name in chosen if name[:-2] in CENTRES}
    named = [column.parts.rest for column in centres if not column.parts.arm]
    common = set.intersection(*(set(column.parts.rest) for column in centres)) if len(centres) > 1 else set()
    names = list(dict.fromkeys(tuple(word for word in rest if word not in common) for rest in named))
    control = [words(name) for name in options.control]
    assigned: dict[tuple[str, ...], str] = {}
    if len(known & {"t", "c"}) == 1 and len(names) == 1:
        assigned = {names[0]: "c" if "t" in known else "t"}
    elif not known & {"t", "c"} and len(names) == 2 and all(names) and _sized(columns, names):
        controls = [
            name for name in names if list(name) in control or any(set(c) >= set(name) for c in control)
        ]
        if len(controls) != 1:
            listed = [" ".join(name) for name in names]
            raise ask(
                f"the arms are {quoted(listed)}, and either could be the control.",
                ({"control": n} for n in listed[::-1]),
            )
        assigned = {name: "c" if name in controls else "t" for name in names}
    elif len(names) > 1 and len(known & {"t", "c"}) == 1:
        raise ask_for_columns(f"the sheet has more than two arms: {quoted(c.name for c in centres)}.", _HAND)
    for name, arm in assigned.items():
        mine = [
            c
            for c in columns
            if not c.parts.arm and c.statistic != "effect" and set(name) <= set(c.parts.rest)
        ]
        columns = [c.meaning(arm=arm) if c in mine else c for c in columns]
        labels |= {"treatment" if arm == "t" else "control": " ".join(name)} if name else {}
    return _as_the_user_says(columns, control) if control and not chosen else columns


def _check_numbering(grid: Grid, treatment: str, control: str) -> None:
    """Ask if a column names the arm that its number would make the treatment as a control."""
    for column in (
        column for column in grid.columns if column.parts.arm == treatment and not column.statistic
    ):
        if named := next(
            (cell for cell in column.cells if len(cell) > 4 and ARMS.get("".join(words(cell))) == "c"), None
        ):
            question = phrase(
                'arm {} is usually the treatment, but {} calls it "{}".', treatment, column.heading, named
            )
            raise ask(question, [{"control": treatment}, {"control": control}])


def _sized(columns: list[Column], names: list[tuple[str, ...]]) -> bool:
    """Arms have a size each. Two outcomes of one arm share theirs."""
    sizes = [set(column.parts.rest) for column in columns if column.statistic in ("n", "total", "time")]
    return all(any(set(name) <= rest for rest in sizes) for name in names)


def _as_the_user_says(columns: list[Column], control: list[list[str]]) -> list[Column]:
    """`control` may also overrule arms that were recognised, such as 1 and 2."""
    centres = [column for column in columns if column.statistic in CENTRES and column.parts.arm]
    arms = {c.parts.arm for c in centres for name in control if set(name) <= set(words(c.name))}
    if centres and len(arms) != 1:
        names = quoted(column.name for column in centres)
        raise Refusal(
            f"`control` does not pick out one of the arms in {names}. Give a word from its columns' names."
        )
    swap = {"t": "c", "c": "t"} if arms == {"t"} else {}
    return [column.meaning(arm=swap.get(str(column.parts.arm), column.parts.arm)) for column in columns]
