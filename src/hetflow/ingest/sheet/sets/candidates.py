"""A whole reading of a sheet's numbers, and the settings that ask for it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from hetflow.ingest.fields import CENTRES, FIELDS, stem
from hetflow.ingest.sheet.asking import answer
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.sets.groups import Group, indexed
from hetflow.ingest.sheet.sets.pairs import Pair
from hetflow.ingest.sheet.sets.stems import spelled
from hetflow.model.notice import Fix, Heading, Wording, phrase, series


@dataclass(frozen=True, eq=False)
class Candidate:
    fields: dict[str, Column]
    label: Wording
    name: str = ""
    """Of its outcome."""
    borne_out: bool = False
    """Whether its numbers pass a test that other columns would pass only by chance."""

    def settings(self, grid: Grid) -> dict[str, str]:
        return {f"columns.{name}": grid.reference(column) for name, column in self.fields.items()}

    def answer(self, grid: Grid) -> Fix:
        return answer(self.settings(grid), self.label)


def called(column: Column, grid: Grid) -> Heading | str:
    return column.heading if grid.reference(column) == column.name else f"column {column.letter}"


def _fields(group: Group, suffix: str = "") -> dict[str, Column]:
    """The first of any rivals."""
    found: dict[str, Column] = {}
    for column in group.columns:
        name = "n" if column.statistic == "total" else str(column.statistic)
        if name + suffix in FIELDS:
            found.setdefault(name + suffix, column)
    return dict(sorted(found.items(), key=lambda item: item[0] != f"n{suffix}"))


def of_pair(pair: Pair, grid: Grid) -> Candidate:
    treated, control = (called(arm.centre, grid) for arm in pair.arms)
    shared = pair.treated.sizes and not pair.has_own_sizes
    size = f", with {called(pair.treated.sizes[0], grid)} as the size of each arm" if shared else ""
    size += {"percent": ", in per cent", "proportion": ", as proportions"}.get(
        str(pair.treated.centre.statistic), ""
    )
    name = spelled(pair.treated.stem, pair.treated.centre) or pair.treated.centre.name
    fields = _fields(pair.treated, "_t") | _fields(pair.control, "_c")
    return Candidate(fields, f"{treated} against the control {control}{size}", name)


def of_group(group: Group, grid: Grid) -> Candidate:
    centre = called(group.centre, grid)
    label = {
        "means": f"the mean of one group, {centre}",
        "counts": f"the proportion of one group, {centre}",
        "effect": f"the ready-made effect {centre}",
    }
    name = spelled(group.stem, group.centre)
    telling = len(name) > 1 and not name.isdigit()
    return Candidate(_fields(group), label[group.kind], name if telling else group.centre.name)


def changes(groups: Iterable[Group], grid: Grid) -> Iterator[Candidate]:
    """One group, before and after."""
    for alike in indexed(
        (g for g in groups if g.kind == "means"), lambda g: (g.centre.parts.arm, g.stem)
    ).values():
        times = {group.centre.parts.time: group for group in alike}
        later = next((times[time] for time in ("post", None, "followup") if time in times), None)
        if later and "pre" in times:
            yield of_change(times["pre"], later, grid)


def of_change(before: Group, after: Group, grid: Grid) -> Candidate:
    sizes = {"n": after.sizes[0]} if after.sizes else {}
    label = f"the change of one group from {called(before.centre, grid)} to {called(after.centre, grid)}"
    name = spelled(after.stem, after.centre) or after.centre.name
    return Candidate(sizes | _fields(before, "_pre") | _fields(after, "_post"), label, name)


def side_by_side(candidates: Sequence[Candidate], grid: Grid) -> list[Fix]:
    """The answer that takes them all, where there are several."""
    names = [" ".join(one.name.replace("=", " ").split()) for one in candidates]
    if not 1 < len(names) <= 40:
        return []
    names = [
        name if name and names.count(name) == 1 else f"{name} {i}".strip() for i, name in enumerate(names, 1)
    ]
    changes = (
        change.for_table(name)
        for name, one in zip(names, candidates, strict=True)
        for change in one.answer(grid).changes
    )
    return [
        Fix(f"one analysis each for {', '.join(names[:6])}{' and more' * (len(names) > 6)}", tuple(changes))
    ]


def of_mapping(mapping: Mapping, grid: Grid) -> Candidate:
    centres = [called(c, grid) for name, c in mapping.first.items() if stem(name) in (*CENTRES, "effect")]
    return Candidate(mapping.first, phrase("the numbers of {}", series(centres, " and ")))


def exchanged(fields: dict[str, Column]) -> dict[str, Column]:
    """With the other arm as the control."""
    sides = {"_t": "_c", "_c": "_t"}
    return {
        stem(name) + sides.get(name.removeprefix(stem(name)), ""): column for name, column in fields.items()
    }
