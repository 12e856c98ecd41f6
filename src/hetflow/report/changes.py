"""Changes in words, for the report, the terminal and the feed."""

import math
from collections.abc import Iterator
from typing import Any

from hetflow.model import MEASURES, Json
from hetflow.report.numbers import Scale, count, fixed, percent, significant

FLAGS = {
    "direction": "the estimate has changed direction",
    "includes-null": "the interval now includes no effect",
    "excludes-null": "the interval now excludes no effect",
}
REPEATED_TESTING = (
    "Each update is another look at the data, so an interval will cross the line of no effect by chance more often "
    "than its level suggests."
)
LISTED = 12


def scale_of(figures: Json) -> Scale:
    errors = [one["se"] for one in (figures, *figures["subgroups"].values()) if one["se"]]
    return Scale.to_show(2 * min(errors, default=1), MEASURES[figures["measure"]].ratio)


def headline(changes: Json) -> str:
    """Such as "2 studies added, 1 cell corrected"."""
    entries = changes["analyses"]
    kept = [entry for entry in entries if entry["status"] == "changed"]
    settings = {
        one["setting"].split(".")[-1] for one in changes["options"] + [s for e in kept for s in e["settings"]]
    }
    counts = [
        (sum(entry["status"] == "added" for entry in entries), "analysis", "analyses", "added"),
        (sum(entry["status"] == "removed" for entry in entries), "analysis", "analyses", "removed"),
        (len({label for entry in kept for label in entry["added"]}), "study", "studies", "added"),
        (len({label for entry in kept for label in entry["removed"]}), "study", "studies", "removed"),
        (
            len({tuple(cell.values()) for entry in kept for cell in entry["corrected"]}),
            "cell",
            "cells",
            "corrected",
        ),
        (len(settings), "setting", "settings", "changed"),
        (len({(one["old"], one["new"]) for one in changes["renamed"]}), "label", "labels", "respelled"),
    ]
    said = ", ".join(f"{count(n, one, many)} {verb}" for n, one, many, verb in counts if n)
    return said or ("results changed with the software" if entries else "no change")


def cell(value: Any) -> str:
    """A cell or a setting in full, so that the smallest correction shows."""
    if isinstance(value, list):
        return ", ".join(map(cell, value))
    if isinstance(value, bool):
        return str(value).lower()
    return "(none)" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def totals(entry: Json) -> Iterator[tuple[str | None, Json | None, Json | None]]:
    """The figures before and after: overall, or for each subgroup where there are subtotals only."""
    sides = [entry["before"], entry["after"]]
    for name in dict.fromkeys(name for side in filter(None, sides) for name in side["subgroups"] or [None]):
        was, now = (side and (side if name is None else side["subgroups"].get(name)) for side in sides)
        yield name, was, now


def result(figures: Json | None, side: Json | None) -> str:
    if not figures or not side or not figures["ci"]:
        return "not pooled" if figures else "–"
    return f"{side['measure']} {scale_of(side).result(figures['estimate'], figures['ci'])}"


def shift_sentence(shift: Json, figures: Json) -> str:
    scale = scale_of(figures)

    def amount(x: float) -> str:
        places = scale.places + 1
        return (
            f"×{fixed(math.exp(min(x, 700)), places)}"
            if scale.ratio
            else f"{'+' * (x > 0)}{fixed(x, places)}"
        )

    causes = {"studies": "studies added or removed", "corrections": "corrections", "settings": "settings"}
    parts = [f"{amount(shift[key])} from {words}" for key, words in causes.items() if shift[key]]
    subject = f"The estimate for {shift['subgroup']}" if shift["subgroup"] else "The estimate"
    return (
        f"{subject} moved by {amount(shift['total'])}: {', '.join(parts)}."
        if parts
        else f"{subject} did not move."
    )


def flag_sentence(flag: Json) -> str:
    words = FLAGS[flag["flag"]]
    return f"For {flag['subgroup']}, {words}." if flag["subgroup"] else f"{words.capitalize()}."


def change_lines(changes: Json, *, brief: bool = False) -> Iterator[str]:
    """Brief, it keeps to each analysis's result, with those that have a flag first."""
    entries = changes["analyses"]
    for one in changes["options"]:
        yield f"setting {one['setting']}: {cell(one['old'])} → {cell(one['new'])}"
    for entry in sorted(entries, key=lambda entry: not entry["flags"])[:LISTED] if brief else entries:
        yield f"{entry['id']}  {entry['name']}{'' if entry['status'] == 'changed' else ': analysis ' + entry['status']}"
        yield from (f"    {line}" for line in _entry_lines(entry, brief))
    if brief and len(entries) > LISTED:
        yield f"and {count(len(entries) - LISTED, 'more analysis', 'more analyses')}"
    if not brief:
        yield from dict.fromkeys(f"respelled: {one['old']} → {one['new']}" for one in changes["renamed"])
    if any(entry["flags"] for entry in entries):
        yield REPEATED_TESTING


def _entry_lines(entry: Json, brief: bool) -> Iterator[str]:
    for key in ("added", "removed") if entry["status"] == "changed" else ():
        if labels := entry[key]:
            yield f"{key}: {'; '.join(labels[: LISTED if brief else None])}{'; …' * (brief and len(labels) > LISTED)}"
    for one in entry["corrected"][: LISTED if brief else None]:
        yield f"corrected: {one['study']}, {one['field']}: {cell(one['old'])} → {cell(one['new'])}"
    for one in entry["settings"]:
        yield f"{one['setting']}: {cell(one['old'])} → {cell(one['new'])}"
    for name, was, now in totals(entry):
        yield f"{name + ': ' if name else ''}{result(was, entry['before'])} → {result(now, entry['after'])}"
        if was and now and not brief:
            pairs = (("τ²", "tau2", significant), ("I²", "I2", percent), ("I²_A", "I2_A", percent))
            yield "; ".join(f"{symbol} {show(was[key])} → {show(now[key])}" for symbol, key, show in pairs)
    yield from (shift_sentence(shift, entry["after"]) for shift in (() if brief else entry["shift"]))
    yield from (f"! {flag_sentence(flag)}" for flag in entry["flags"])
