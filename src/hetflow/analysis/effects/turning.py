"""Reversing a row's direction, and counting non-events in place of events."""

from dataclasses import replace

from msgspec import structs

from hetflow.analysis.effects.prepared import Usable
from hetflow.measures import measure_of
from hetflow.measures.shape import Unfit
from hetflow.model import Labels, Settings, Study
from hetflow.model.derivation import how
from hetflow.model.notice import phrase

_IN_SIGN = how("reversed in sign", "reversed")


def turned(usable: Usable, study: Study, settings: Settings, *, beside_counts: bool) -> Usable:
    """Counts are reversed by swapping, so a ready-made effect beside them must be reversed in that way too."""
    shape, data, derived = usable.shape, usable.data, usable.derived
    reverse = study.reverse != settings.reverse
    if shape.swap:
        swapped = shape.swap(data)
        mark = {next(iter(swapped)): how("and non-events swapped", "reversed")} if reverse else {}
        return Usable(shape, data | swapped if reverse != settings.swap_events else data, derived | mark)
    if (measure := measure_of(settings.measure)).shape.swap:
        if settings.swap_events != (settings.reverse and beside_counts) and not measure.symmetric:
            raise Unfit(
                f"its ready-made {measure.name.lower()} cannot be turned into that of the non-events",
                "Give its counts to include it.",
            )
        reverse = reverse != settings.swap_events
    if not reverse:
        return usable
    if not measure.has_null and measure.transform.name == "log":
        raise Unfit(
            f"a {measure.name.lower()} has no direction to reverse",
            phrase("Remove `reverse` and `reverse_rows`."),
        )
    if not shape.signed or (measure.sign_blind and shape is measure.shape):
        return replace(usable, derived=derived | {"effect": _IN_SIGN}, reversed=True)
    marks = {name: derived[name].then(_IN_SIGN) if name in derived else _IN_SIGN for name in shape.signed}
    return replace(usable, data=data | {name: -data[name] for name in shape.signed}, derived=derived | marks)


def turned_labels(labels: Labels, settings: Settings, own: Settings) -> Labels:
    """A file says which side favours which arm under its `own` settings. The sides follow the effects."""
    swapped = measure_of(settings.measure).shape.swap is not None and settings.swap_events != own.swap_events
    if swapped == (settings.reverse != own.reverse):
        return labels
    return structs.replace(labels, left=labels.right, right=labels.left)
