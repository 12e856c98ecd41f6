"""What differs between two results."""

import math
from typing import Any

from hetflow.history.matching import match_analyses, match_rows, source_rows
from hetflow.model import Json

NOISE = 1e-9
"""Relative. Sorting the rows another way changes sums by less than this."""
_ROW_FIELDS = ("subgroup", "year", "scope", "reverse", "left_out")


def compare(old: Json, new: Json) -> Json:
    """`analyses` lists those whose data, settings or results changed; `renamed` what was only relabelled."""
    matches = match_analyses(old["analyses"], new["analyses"])
    earlier = {analysis["id"]: analysis for analysis in old["analyses"]}
    changed, renamed = [], []
    for analysis in new["analyses"]:
        before = earlier.pop(matches[analysis["id"]]) if analysis["id"] in matches else None
        entry, respelled = _compare_one(before, analysis)
        renamed += [{"analysis": analysis["id"], **one} for one in respelled]
        if any(entry[key] for key in ("added", "removed", "corrected", "settings")) or not _same(
            entry["before"], entry["after"]
        ):
            changed.append(entry)
    changed += [_compare_one(analysis, None)[0] for analysis in earlier.values()]
    return {"analyses": changed, "renamed": renamed, "matches": matches}


def changed_options(old: Json, new: Json, prefix: str = "") -> list[Json]:
    found = []
    for key in sorted(old.keys() | new.keys()):
        was, now = old.get(key), new.get(key)
        if isinstance(was, dict) or isinstance(now, dict):
            found += changed_options(was or {}, now or {}, f"{prefix}{key}.")
        elif was != now:
            found.append({"setting": prefix + key, "old": was, "new": now})
    return found


def standing(analysis: Json) -> Json:
    """An analysis's headline figures; for subtotals only, those of each subgroup."""

    def figures(pool: Json) -> Json:
        effect, het = pool[analysis["model"]] or {}, pool["heterogeneity"] or {}
        return {
            "k": pool["k"],
            **{key: effect.get(key) for key in ("estimate", "se", "ci")},
            "tau2": het["tau2"][analysis["settings"]["tau2"]] if het else None,
            **{key: het.get(key) for key in ("I2", "I2_A")},
        }

    groups = [] if analysis["common"] else [group for group in analysis["subgroups"] if group["common"]]
    return {
        "measure": analysis["measure"],
        **figures(analysis),
        "subgroups": {g["name"]: figures(g) for g in groups},
    }


def comparable_totals(before: Json, after: Json) -> list[tuple[str | None, Json, Json]]:
    """The overall total, and each subtotal that both have. Two measures cannot be compared."""
    if before["measure"] != after["measure"]:
        return []
    shared = [name for name in after["subgroups"] if name in before["subgroups"]]
    return [
        (None, before, after),
        *((name, before["subgroups"][name], after["subgroups"][name]) for name in shared),
    ]


def _compare_one(old: Json | None, new: Json | None) -> tuple[Json, list[Json]]:
    either = new or old
    assert either is not None
    pairs, removed, added = match_rows(source_rows(old) if old else [], source_rows(new) if new else [])
    before, after = old and standing(old), new and standing(new)
    renamed = [{"old": a["label"], "new": b["label"]} for a, b in pairs if a["label"] != b["label"]]
    if old and new and old["name"] != new["name"]:
        renamed.append({"old": old["name"], "new": new["name"]})
    entry = {
        "id": either["id"],
        "name": either["name"],
        "status": "changed" if old and new else "added" if new else "removed",
        "added": [row["label"] for row in added],
        "removed": [row["label"] for row in removed],
        "corrected": [cell for a, b in pairs for cell in _corrections(a, b)],
        "settings": changed_options(old["settings"], {k: new["settings"][k] for k in old["settings"]})
        if old and new
        else [],
        "before": before,
        "after": after,
        "flags": _flags(before, after) if before and after else [],
    }
    return entry, renamed


def _corrections(old: Json, new: Json) -> list[Json]:
    # A year that was read from the label is part of its spelling.
    fields = [name for name in _ROW_FIELDS if name != "year" or old["label"] == new["label"]]
    was, now = (row["given"] | {name: row[name] for name in fields} for row in (old, new))
    return [
        {"study": new["label"], "field": name, "old": was.get(name), "new": now.get(name)}
        for name in was | now
        if not _same(was.get(name), now.get(name), 1e-13)
    ]


def _flags(before: Json, after: Json) -> list[Json]:
    """Changes of conclusion. A single mean has no direction."""
    pairs = comparable_totals(before, after) if after["measure"] != "MEAN" else []
    flags = []
    for name, was, now in pairs:
        if was["ci"] and now["ci"]:
            if was["estimate"] * now["estimate"] < 0:
                flags.append({"flag": "direction", "subgroup": name})
            included, includes = (one["ci"][0] <= 0 <= one["ci"][1] for one in (was, now))
            if included != includes:
                flags.append({"flag": "includes-null" if includes else "excludes-null", "subgroup": name})
    return flags


def _same(a: Any, b: Any, tolerance: float = NOISE) -> bool:
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return all(map(_same, a, b))
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=tolerance, abs_tol=1e-14)
    return bool(a == b)
