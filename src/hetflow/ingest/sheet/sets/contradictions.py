"""Rows in which two columns that should say the same do not."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.cells.scales import per
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.grid import Column
from hetflow.ingest.sheet.names.own_names import is_called, named_effect
from hetflow.ingest.sheet.sets.candidates import called
from hetflow.ingest.sheet.sets.found import Sets
from hetflow.measures.correlations import COR
from hetflow.measures.counts import WHOLES
from hetflow.model import Notice
from hetflow.model.notice import phrase, quoted

_LISTED = 10
_FEWEST_TO_TELL = 3
_PERIOD = re.compile(r"(?i)(?:person|patient)?\W*(year|month|week|day)s?")


def contradictions(mapping: Mapping, sets: Sets) -> list[Notice]:
    _check_errors(mapping, sets)
    return [*_shares(mapping, sets), *_correlations(mapping, sets), *_periods(mapping, sets)]


def _check_errors(mapping: Mapping, sets: Sets) -> None:
    """A column called Se may be a sensitivity, and one called V anything."""
    fields = mapping.first
    if not {"effect", "se", "variance"} <= fields.keys() or not sets.chosen.keys().isdisjoint(
        ("se", "variance")
    ):
        return
    errors, variances = sets.sample.together(fields["se"], fields["variance"])
    apart = ~np.isclose(errors**2, variances, rtol=0.7, atol=0.006)
    if apart.sum() >= max(_FEWEST_TO_TELL, apart.size / 2):
        effect = {"columns.effect": sets.grid.reference(fields["effect"])}
        names = {"variance": "variance", "se": "standard error"}
        raise ask(
            phrase(
                "{} is not the square of {}.",
                called(fields["variance"], sets.grid),
                called(fields["se"], sets.grid),
            ),
            (
                answer(
                    effect | {f"columns.{name}": sets.grid.reference(fields[name])},
                    f"the {what} is {called(fields[name], sets.grid)}",
                )
                for name, what in names.items()
            ),
        )


def _shares(mapping: Mapping, sets: Sets) -> Iterator[Notice]:
    fields, sample = mapping.first, sets.all_rows
    for name in (name for name in WHOLES if {name, "events", "n"} <= fields.keys()):
        share, events, n = (sample[fields[one]].values for one in (name, "events", "n"))
        whole = WHOLES[name] * per(fields[name].name)
        with np.errstate(all="ignore"):
            counted = events / n * whole
            wrong = (np.abs(share - counted) > 0.05 * counted + _rounding(fields[name], sets)) & (n > 0)
        for i in np.flatnonzero(wrong)[:_LISTED]:
            said = f"{share[i]:g}, but {events[i]:g} of {n[i]:g} is {counted[i]:.3g}. The counts are used"
            yield _problem("contradicting-share", fields[name], said, sample.rows[i], sets)


def _correlations(mapping: Mapping, sets: Sets) -> Iterator[Notice]:
    used = mapping.first.get("r") or mapping.first.get("effect")
    if used is None or ("r" not in mapping.fields and used.parts.measure != COR.code):
        return
    r = next((c for c in sets.grid.columns if is_called(c, COR.shape, "r")), None)
    named = ((column, named_effect(column)) for column in sets.grid.columns if column.name.lower() != "z")
    z = next((c for c, own in named if own and own.measure == COR.code and own.log), None)
    r, z = (used, z) if "r" in mapping.fields else (r, used)
    if r and z:
        sample = sets.all_rows
        given, implied = sample[r].values, np.tanh(sample[z].values)
        for i in np.flatnonzero(np.abs(given - implied) > 0.01 + _rounding(r, sets) + _rounding(z, sets))[
            :_LISTED
        ]:
            said = (
                f"{given[i]:g}, but {called(z, sets.grid)} gives an r of {implied[i]:z.2f}. "
                f"{called(used, sets.grid)} is used"
            )
            yield _problem("contradicting-r", r, said, sample.rows[i], sets)


def _periods(mapping: Mapping, sets: Sets) -> Iterator[Notice]:
    """A ratio of two rates in one row does not depend on their unit."""
    for column in sets.grid.columns if "time" in mapping.fields else ():
        cells = {column.cells[row] for row in sets.rows} - {""}
        found = [_PERIOD.fullmatch(cell) for cell in cells]
        if all(found) and len(units := sorted({one[1].lower() for one in found if one})) > 1:
            message = phrase(
                "{} names several units of time ({}), but every rate is taken to have the same. Convert {} to one unit.",
                called(column, sets.grid),
                quoted(units),
                called(mapping.first["time"], sets.grid),
            )
            yield Notice("mixed-time-units", message)


def _rounding(column: Column, sets: Sets) -> NDArray[np.float64]:
    """Half a unit of each cell's last digit."""
    digits = (re.search(r"[.,](\d+)", column.cells[row]) for row in sets.all_rows.rows)
    return np.array([0.51 * 10.0 ** -(len(found[1]) if found else 0) for found in digits])


def _problem(code: str, column: Column, said: str, row: int, sets: Sets) -> Notice:
    message = phrase(
        "{}: {} is {}. Check both, and correct the one that is wrong.",
        sets.grid.place(row),
        called(column, sets.grid),
        said,
    )
    return Notice(code, message, study=sets.roles.text("study", row) or None)
