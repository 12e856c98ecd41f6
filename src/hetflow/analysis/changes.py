"""The comparison of two results, with each shift explained."""

from hetflow.history.compare import changed_options, compare
from hetflow.model import Json


def explain_changes(
    old: Json, new: Json, old_options: Json | None = None, new_options: Json | None = None
) -> Json:
    changes = compare(old, new) | {"options": changed_options(old_options or {}, new_options or {})}
    before, after = ({analysis["id"]: analysis for analysis in results["analyses"]} for results in (old, new))
    for entry in changes["analyses"]:
        entry["shift"] = []
        if entry["status"] == "changed":
            from hetflow.analysis.attribution import attribute  # Most runs need no statistics here.

            entry["shift"] = attribute(before[changes["matches"][entry["id"]]], after[entry["id"]], entry)
    return changes
