"""What a report shows of a review's past."""

from hetflow.history.store import Version
from hetflow.model import Json


def timeline(stored: list[Version], matches: dict[str, str] | None = None) -> Json:
    """The last version's changes, and each analysis's figures at every version that changed them.

    `matches` maps the ids of the results at hand to those of the last version, where they differ in order.
    """
    last = stored[-1]
    changes = last.changes
    ids = dict(matches) if matches is not None else {key: key for key in last.about["analyses"]}
    current = {theirs: ours for ours, theirs in ids.items()}
    series: dict[str, list[Json]] = {key: [] for key in ids}
    for version in reversed(stored):
        step = changes if version is last else version.changes
        after = {entry["id"]: entry["after"] for entry in step["analyses"] if entry["after"]}
        for key, theirs in ids.items():
            if theirs in after:
                series[key].insert(
                    0, {"version": version.number, "date": version.about["date"][:10], **after[theirs]}
                )
        ids = {key: step["matches"][theirs] for key, theirs in ids.items() if theirs in step["matches"]}
    entries = [
        entry | {"id": current.get(entry["id"], entry["id"])} if entry["after"] else entry
        for entry in changes["analyses"]
    ]
    return {
        "version": last.number,
        "date": last.about["date"][:10],
        "previous": {"version": stored[-2].number, "date": stored[-2].about["date"][:10]}
        if len(stored) > 1
        else None,
        "software": last.about["software"],
        "changes": changes | {"analyses": entries},
        "series": series,
    }
