"""Tell cells that were corrected from cells that are only read in another way."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from msgspec import structs

from hetflow.model.changes import PART_OF, Correction, Reread
from hetflow.model.options import Options, changes_of

_SPREAD_TYPES = ("spread_type", "spread_type_t", "spread_type_c")
_OF_THE_NUMBERS = ("control", "time_point", "decimal", "ci_width", "spread_codes", *_SPREAD_TYPES)
_ROLE_OF = {PART_OF: "study_id"}
_TOLD_OTHERWISE = ("subgroup", "left_out")
"""Changes to these have words of their own, whatever caused them."""


def fields_reread(options: tuple[Options, Options] | None, *, same_source: bool) -> Callable[[str], bool]:
    """A test for the fields whose change must come from the reading, even where their columns are the same."""
    changed = set()
    if options:
        keys = set(changes_of(options[0].reading)) ^ set(changes_of(options[1].reading))
        changed = {
            change.own_key[-1] if change.own_key[0] == "columns" else change.own_key[0] for change in keys
        }
    numbers = not changed.isdisjoint(_OF_THE_NUMBERS)

    def is_reread(field: str) -> bool:
        if field == "reverse":
            return same_source or "reverse_rows" in changed
        return same_source or (
            numbers and field.partition("_")[0] in ("n", "mean", "sd", "se", "events", "ci")
        )

    return is_reread


def told_apart(
    cells: Sequence[Correction],
    rows: int,
    old: Mapping[str, str],
    new: Mapping[str, str],
    is_reread: Callable[[str], bool],
) -> tuple[list[Correction], list[Reread]]:
    """Split the differences between `rows` pairs of rows. `old` and `new` give the columns' names by role.

    A column with a new name is another column if the role is new, or if most of its cells differ.
    """
    counts = Counter(cell.field for cell in cells)
    reread = {}
    for field, count in counts.items():
        role = _ROLE_OF.get(field, field)
        was, now = old.get(role), new.get(role)
        moved = (
            bool(old and new)
            and was != now
            and (not (was and now) or now in old.values() or 2 * count > rows)
        )
        if field not in _TOLD_OTHERWISE and (moved or is_reread(field)):
            reread[field] = Reread(role, was, now, count)
    own = {role: name for role, name in new.items() if name != role}
    corrected = [
        structs.replace(cell, column=own.get(cell.field)) for cell in cells if cell.field not in reread
    ]
    return corrected, list(reread.values())
