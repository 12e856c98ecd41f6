"""How far an estimate moved between two versions, and what moved it, on the scale on which it is shown."""

import math

from hetflow.model.changes import Shift, Standing
from hetflow.report.numbers import Scale, fixed
from hetflow.report.text import listing

STEP = 1e-6
"""The least move over which the slope of a scale is measured."""


def shift_sentence(shift: Shift, after: Standing, scale: Scale) -> str:
    end = (after.subgroups.get(shift.subgroup, after) if shift.subgroup else after).estimate or 0
    back, step = scale.measure.transform.back, shift.total if abs(shift.total) > STEP else STEP
    # One slope for every part, so that the parts still add up to the whole.
    slope = (back(end) - back(end - step)) / step if scale.measure.transform.noun else 1
    causes = {
        "a correction in hetflow": shift.hetflow,
        "the change of reading": shift.reading,
        "adding or removing studies": shift.studies,
        "correcting the data": shift.corrections,
        "changing the settings": shift.settings,
    }
    moves = {cause: part for cause, part in causes.items() if part}
    subject = f"The estimate for {shift.subgroup}" if shift.subgroup else "The estimate"
    if not moves:
        return f"{subject} did not move."
    way = "rose" if shift.total > 0 else "fell" if shift.total else "moved"
    whole = f"{subject} {way} by {_amount(shift.total, slope, scale)}"
    if len(moves) == 1:
        return f"{whole}, as a result of {next(iter(moves))}."
    parts = [
        f"{cause} {'raised' if part > 0 else 'lowered'} it by {_amount(part, slope, scale)}"
        for cause, part in moves.items()
    ]
    return f"{whole}: {listing(parts)}."


def _amount(move: float, slope: float, scale: Scale) -> str:
    if scale.measure.ratio:
        size, places, unit = 100 * abs(math.expm1(min(move, 700))), max(scale.places - 1, 0), "%"
    else:
        size, places = abs(move * slope), scale.places + 1
        unit = " percentage points" * (scale.measure.transform.unit == "%")
    least = 10.0**-places
    return (f"less than {fixed(least, places)}" if size < least / 2 else fixed(size, places)) + unit
