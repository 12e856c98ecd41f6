"""Made-up workbooks in every layout, which know what each of their outcomes truly holds."""

import csv
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from xlsxwriter import Workbook

SURNAMES = "Abel Brun Cole Dunn Egan Ford Gray Hale Ives Judd Kerr Lund Moss Nash Orr Pike Quin Rudd Shaw Tate".split()
OUTCOMES = (
    "Pain Sleep Mood Fatigue Nausea Anxiety Appetite Stress Balance Memory Itch Cough Tremor Grip".split()
)
KINDS = {
    "means": ("n_t", "mean_t", "sd_t", "n_c", "mean_c", "sd_c"),
    "counts": ("events_t", "n_t", "events_c", "n_c"),
    "effects": ("effect", "se"),
    "correlations": ("r", "n"),
    "proportions": ("events", "n"),
}
WORDS = {"n": "N", "mean": "Mean", "sd": "SD", "events": "Events", "effect": "yi", "se": "sei", "r": "r"}
ARMS = {"t": "Treatment", "c": "Control"}
LAYOUTS = ("plain", "compound", "side by side", "three header rows", "letters", "outcome column", "arm rows")
"""Each may stand alone, on several tabs, or one under another."""


@dataclass(eq=False)
class Study:
    name: str
    year: int
    sizes: tuple
    included: str = "Yes"
    left_out: bool = False


@dataclass(eq=False)
class Outcome:
    serial: int
    name: str
    kind: str
    numbers: dict = field(default_factory=dict)
    """By study, and then by role."""
    key: str | None = None
    """Of its analysis, once it has one."""
    level: float = 0.95


@dataclass(eq=False)
class Column:
    name: str
    holds: str
    """A label, "note", or roles with a space between."""
    outcome: Outcome | None = None


@dataclass(eq=False)
class Table:
    layout: str
    title: str
    studies: list
    outcomes: list
    columns: list
    heading_before: Study | None = None
    further_arms: dict = field(default_factory=dict)
    """Their names, by study, where each row is one arm. They are no part of any outcome."""


@dataclass(eq=False)
class Tab:
    name: str
    tables: list
    preface: int = 0


class Book:
    def __init__(self, random):
        self.random, self.tabs, self.settings = random, [], {}
        self.names, self.serial = random.sample(OUTCOMES, len(OUTCOMES)), 0
        self.studies = [self.new_study() for _ in range(random.randint(4, 7))]
        self.is_csv = self.has_flag = False

    def number(self):
        self.serial += 1
        return self.serial

    def new_name(self):
        return self.names.pop() if self.names else f"Scale {chr(65 + self.number() % 26)}{self.serial}x"

    def new_study(self):
        at, size = self.number(), lambda: self.random.randint(25, 140)
        return Study(
            SURNAMES[at % 20] + "sen" * (at // 20), self.random.randint(1995, 2024), (size(), size())
        )

    def numbers(self, kind, study):
        draw, (n_t, n_c) = self.random, study.sizes
        every = {
            **{"n_t": n_t, "n_c": n_c, "n": n_t + n_c, "events": draw.randint(8, 40)},
            **{f"events_{arm}": draw.randint(2, 20) for arm in "tc"},
            **{f"mean_{arm}": round(draw.uniform(15, 30), 1) for arm in "tc"},
            **{f"sd_{arm}": round(draw.uniform(4, 7), 1) for arm in "tc"},
            **{"effect": round(draw.uniform(-1, 1), 2), "se": round(draw.uniform(0.1, 0.4), 2)},
            "r": round(draw.uniform(0.05, 0.6), 2),
        }
        return {role: every[role] for role in KINDS[kind]}

    def new_outcome(self, kind, studies):
        return Outcome(
            self.number(), self.new_name(), kind, {study: self.numbers(kind, study) for study in studies}
        )

    def new_table(self, layout, kind=None):
        kind = kind or self.random.choice(list(KINDS) if layout == "plain" else ["means", "counts"])
        several = layout in ("side by side", "three header rows", "letters", "outcome column")
        kind = "means" if several else kind
        outcomes = [self.new_outcome(kind, self.studies) for _ in range(2 if several else 1)]
        columns = [Column("Study", "study"), Column("Year", "year")]
        if layout in ("outcome column", "arm rows"):
            columns.append(
                Column("Outcome", "outcome") if layout == "outcome column" else Column("Arm", "arm")
            )
        for outcome in outcomes[:1] if layout == "outcome column" else outcomes:
            columns += block_of(layout, outcome, named=layout == "side by side")
        columns += [Column("Included", "flag")] * self.has_flag
        return Table(
            layout, self.new_name() if several else outcomes[0].name, list(self.studies), outcomes, columns
        )

    @property
    def tables(self):
        return [table for tab in self.tabs for table in tab.tables]

    def rows_of(self, tab):
        rows = [["Extraction sheet"], []] * tab.preface
        for table in tab.tables:
            rows += [[table.title]] if len(tab.tables) > 1 else []
            rows += [*header_of(table), *body_of(table), []]
        return rows[:-1]

    def save(self):
        if self.is_csv:
            with Path("data.csv").open("w", newline="") as file:
                csv.writer(file).writerows(self.rows_of(self.tabs[0]))
            return
        with Workbook("data.xlsx", {"in_memory": True}) as book:
            for tab in self.tabs:
                page = book.add_worksheet(tab.name)
                for at, row in enumerate(self.rows_of(tab)):
                    page.write_row(at, 0, row)


def block_of(layout, outcome, *, named):
    roles, prefix = KINDS[outcome.kind], f"{outcome.name} " if named else ""
    if layout == "arm rows":
        return [
            Column(prefix + WORDS[role[:-2]], role[:-2], outcome) for role in roles if role.endswith("_t")
        ]
    if layout == "compound":
        pair, name = (
            (("mean", "sd"), "Mean (SD)") if outcome.kind == "means" else (("events", "n"), "Events/N")
        )
        both = [
            Column(f"{prefix}{name} {ARMS[arm]}", f"{pair[0]}_{arm} {pair[1]}_{arm}", outcome) for arm in "tc"
        ]
        return [
            Column(f"{prefix}N {ARMS[arm]}", f"n_{arm}", outcome) for arm in "tc" if outcome.kind == "means"
        ] + both
    columns = []
    for role in roles:
        statistic, _, arm = role.partition("_")
        bare = layout in ("three header rows", "letters")
        name = WORDS[statistic] if bare else f"{prefix}{WORDS[statistic]} {ARMS.get(arm, '')}".strip()
        columns.append(Column(name, role, outcome))
    return columns


def header_of(table):
    names = [column.name for column in table.columns]
    if table.layout != "three header rows":
        return [names]
    keys = [(one.outcome.name, ARMS[one.holds[-1]]) if one.outcome else ("", "") for one in table.columns]
    before = [("", ""), *keys]
    outcomes = [key[0] if key[0] != last[0] else "" for key, last in zip(keys, before, strict=False)]
    return [outcomes, [key[1] if key != last else "" for key, last in zip(keys, before, strict=False)], names]


def body_of(table):
    for study in table.studies:
        if study is table.heading_before:
            yield ["2026 update" if column.holds == "study" else "" for column in table.columns]
        outcomes = (
            [one for one in table.outcomes if study in one.numbers]
            if table.layout == "outcome column"
            else [None]
        )
        for outcome in outcomes:
            for arm in "tc" if table.layout == "arm rows" else [""]:
                yield [cell_of(column, study, outcome, arm) for column in table.columns]
        if study in table.further_arms:
            yield [cell_of_further_arm(column, study, table.further_arms[study]) for column in table.columns]


def cell_of_further_arm(column, study, name):
    cell = cell_of(column, study, None, "t")
    return name if column.holds == "arm" else round(cell + 1, 1) if column.outcome else cell


def cell_of(column, study, outcome, arm):
    if not column.outcome:
        labels = {
            "study": study.name,
            "year": study.year,
            "flag": study.included,
            "note": f"checked by {study.sizes[0]} phone",
        }
        labels |= {
            "outcome": outcome and outcome.name,
            "arm": {"t": "Yoga", "c": "Placebo"}.get(arm),
            "age": study.sizes[1] / 2,
        }
        return labels[column.holds]
    numbers = (outcome or column.outcome).numbers.get(study)
    if numbers is None:
        return ""
    first, *second = (numbers[f"{role}_{arm}" if arm else role] for role in column.holds.split())
    if not second:
        return first
    return f"{first} ({second[0]})" if column.holds.startswith("mean") else f"{first}/{second[0]}"


def letters():
    return (f"column {chr(65 + at)}" for at in count())


def made_up(random):
    """A workbook, with the settings that a reviewer might have for it."""
    book = Book(random)
    layout, spread = random.choice(LAYOUTS), random.choice(["alone", "alone", "tabs", "stacked"])
    spread = (
        "alone"
        if layout == "letters" or (spread == "stacked" and layout not in ("plain", "compound"))
        else spread
    )
    book.has_flag = random.random() < 0.3
    first = book.new_table(layout)
    tables = [first] if spread == "alone" else [first, book.new_table(layout, first.outcomes[0].kind)]
    book.tabs = [Tab(one.title, [one]) for one in tables] if spread == "tabs" else [Tab("Data", tables)]
    book.is_csv = spread != "tabs" and random.random() < 0.4
    settings = book.settings
    if book.has_flag:
        book.studies[1].included, settings["filter"] = "No", {"Included": "Yes"}
    if random.random() < 0.3:
        book.studies[0].left_out, settings["leave_out"] = (
            True,
            f"{book.studies[0].name} {book.studies[0].year}",
        )
    if layout == "letters":
        placed = list(zip(first.columns, letters(), strict=False))
        columns = (
            {column.holds: letter for column, letter in placed if column.outcome is one}
            for one in first.outcomes
        )
        settings["tables"] = [
            {"name": one.name, "columns": own} for one, own in zip(first.outcomes, columns, strict=True)
        ]
    elif spread == "tabs" and random.random() < 0.4:
        settings["sheet"] = [tab.name for tab in book.tabs]
    elif spread == "stacked" and random.random() < 0.4:
        settings["tables"] = [{"name": one.title, "rows": f"under {one.title}"} for one in tables]
    if len(tables) > 1 or len(first.outcomes) > 1:
        first.outcomes[-1].level, settings["analyses"] = 0.9, {first.outcomes[-1].name: {"level": 0.9}}
    return book
