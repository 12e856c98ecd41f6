"""Tell rows that sum up other rows from studies, by their numbers as well as their names."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Literal

from hetflow.ingest.revman import year_of
from hetflow.ingest.sheet.apply.labels import Roles
from hetflow.ingest.sheet.finding.sums import Numbers
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.table import index_of
from hetflow.model import Notice
from hetflow.model.notice import Place, phrase

Name = Literal["summary", "word", "phrase", "none", "other"]
"""Only a summary is so called; a word that may name a trial too; such a word among others; no label; a label."""
Verdict = Literal["total", "likely total", "likely study", "study"]

_WORD = (
    "totals?|overall|pooled|sums?|summary|average|mean|median|gesamt|insgesamt|summe|mittelwert"
    "|totale|totaal|totalt|totaux|somme|moyenne|suma|soma|razem|ogółem|celkem|toplam|итого|всего|合计|总计|合計|합계|σ"
)
_NAMES: dict[Name, re.Pattern[str]] = {
    "summary": re.compile(
        r"(?i)(sub|grand)[ -]?totals?\b.*|zwischensumme.*|gesamt(summe|ergebnis|effekt)|sous-total.*"
        r"|all (studies|trials)\W*(\(.*\))?"
        rf"|({_WORD})[ ,]+(events|effects?( size)?|estimates?|results?|studies|trials|participants|patients)\W*(\(.*\))?"
        rf"|({_WORD}) ?[(,].*(\bCI\b|%|=|random|fixed|common).*|(random|fixed|common)[ -]effects?( model)?( \(.*\))?"
        r"|[RF]E model\b.*|heterogeneity:.*|test for (overall|subgroup).*|prediction interval"
    ),
    "word": re.compile(rf"(?i)({_WORD})\W*(\(.*\))?"),
    "phrase": re.compile(rf"(?i)(.*\W)?({_WORD}|all|combined)(\W.*)?"),
}
_YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"
_PERIOD = re.compile(
    rf"(?i){_YEAR} ?(?:[-–—/]|to) ?(?:\d\d|{_YEAR})(?!\d)|\b(?:as (?:of|at)|up ?to|to|until|through|since|before|after"
    r"|updated?|search(?:ed)?|version|stand|january|february|march|april|june|july|august|september|october"
    r"|november|december)\b"
)
"""A year beside these dates a summary, and cites no study."""


def find_totals(grid: Grid, roles: Roles, columns: Sequence[Column]) -> tuple[set[int], dict[int, Notice]]:
    """The rows that are totals, and a warning for each row on which there is doubt."""
    rows = range(len(grid.rows))
    numbers = Numbers(columns, len(rows))
    start = min((index_of(column.letter) for column in columns), default=None)
    labels = {row: _label(grid, roles, row, start) for row in rows}
    labelled = sum(map(bool, labels.values())) > len(rows) / 2
    names: dict[int, Name] = {
        row: _name(text) if text or labelled else "other" for row, text in labels.items()
    }
    chance = numbers.running_sums([row for row in rows if names[row] not in ("summary", "word")])
    totals, doubts = set(), {}
    above: list[int] = []
    run: list[int] = []
    for row in rows:
        in_label = bool(year_of(labels[row]))
        year = labels[row] if in_label else roles.text("year", row)
        dated = bool(year_of(year)) and (in_label or "." not in year)
        verdict: Verdict
        if names[row] == "other":
            verdict = "likely study" if chance.get(row, 0) >= (4 if dated else 2) else "study"
        elif names[row] == "summary" and (not in_label or _PERIOD.search(year)):
            verdict = "total"
        else:
            groups = list(_groups(grid, roles, row, run, above, _below(row, names)))
            acronym = labels[row].partition("(")[0].isupper()
            period = names[row] == "word" and not acronym and _PERIOD.search(year)
            judge = _judge_cited if dated and not period else _judge
            verdict = judge(numbers, row, groups, names[row], acronym)
        if verdict.startswith("likely"):
            doubts[row] = _doubt(grid.place(row), labels[row], verdict)
        if verdict.endswith("total"):
            totals.add(row)
            run = []
        else:
            above.append(row)
            run.append(row)
    return totals, doubts


def _label(grid: Grid, roles: Roles, row: int, start: int | None) -> str:
    """Without a study's name, the first words before its numbers serve, unless they only say its group."""
    if label := roles.text("study", row):
        return label
    texts = (cell for cell in grid.table.rows[grid.rows[row]][: start or None] if re.match(r"[^\W\d]", cell))
    groups = (roles.text("analysis", row), roles.text("subgroup", row))
    return next((text for text in texts if text not in groups or may_name_a_total(text)), "")


def may_name_a_total(label: str) -> bool:
    return _name(label) in ("summary", "word")


def _name(label: str) -> Name:
    if not label:
        return "none"
    label = label[:200]
    if year_of(label):
        label = re.sub(r"\(\W*\)|[\s,.:/–—-]+$", "", re.sub(_YEAR, "", _PERIOD.sub("", label))).strip()
    return next((name for name, pattern in _NAMES.items() if pattern.fullmatch(label)), "other")


def _below(row: int, names: dict[int, Name]) -> list[int]:
    return list(takewhile(lambda other: names[other] == "other", range(row + 1, len(names))))


def _groups(
    grid: Grid, roles: Roles, row: int, run: list[int], above: list[int], below: list[int]
) -> Iterator[list[int]]:
    """The sets of studies that this row could sum up."""
    gap = next((i for i in range(len(run) - 1, 0, -1) if grid.rows[run[i]] - grid.rows[run[i - 1]] > 1), 0)
    found = [run, run[gap:], above, below, above + below]
    for column in (*roles.columns.get("analysis", ()), *roles.columns.get("subgroup", ())):
        own = column.cells[row] or (column.cells[above[-1]] if above else "")
        found.append([other for other in above if column.cells[other] == own])
    return filter(None, found)


def _judge(numbers: Numbers, row: int, groups: list[list[int]], name: Name, acronym: bool) -> Verdict:
    several = [group for group in groups if len(group) > 1]
    agreeing = max((numbers.agreeing(row, group) for group in several), default=0)
    partial = numbers.is_partial(row, groups)
    if name == "word":
        if any(numbers.repeats(row, group) for group in groups):
            return "total"
        if partial:
            return "likely total" if not agreeing and numbers.is_half_filled(row) else "total"
    if agreeing == 1 and not partial and (acronym or name != "word"):
        return "likely study"
    if agreeing:
        return "total" if name != "none" or partial or agreeing > 2 else "likely total"
    pooled = any(numbers.could_pool(row, group) for group in several)
    if name == "word":
        return "likely total" if pooled and not acronym else "likely study"
    return "likely study" if pooled else "study"


def _judge_cited(numbers: Numbers, row: int, groups: list[list[int]], name: Name, acronym: bool) -> Verdict:
    """A row with a year, as a study has, is set aside only for its numbers, and never without a word."""
    several = [group for group in groups if len(group) > 1]
    agreeing = max((numbers.agreeing(row, group) for group in several), default=0)
    plain = name in ("summary", "word") and not acronym
    pooled = any(numbers.could_pool(row, group) for group in several)
    if (name != "none" and agreeing > (1 if plain else 2)) or (name == "summary" and pooled):
        return "likely total"
    repeated = any(numbers.repeats(row, group) for group in groups)
    return "likely study" if agreeing or (plain and (pooled or repeated)) else "study"


def _doubt(place: Place, label: str, verdict: Verdict) -> Notice:
    where = phrase("{} ({})", place, label) if label else place
    rename = "name it by its first author and year"
    message = (
        "{} looks like a summary of other rows, and is not analysed. "
        f"If it is a study, {rename}. If not, delete the row, or call it Subtotal or Grand total."
        if verdict == "likely total"
        else "{} is analysed as a study, but its name or numbers suggest a summary of other rows. "
        f"If it is one, delete the row, or call it Subtotal or Grand total. If not, {rename}."
    )
    return Notice(
        "total-or-study", phrase(message, where), study=label or None, subjects=(str(label or place),)
    )
