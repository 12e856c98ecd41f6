"""What all of RevMan's formats share: its conventions, and its words for measures and settings."""

import re
from collections.abc import Collection

from hetflow.ingest.numbers import plain_number
from hetflow.measures import MEASURES
from hetflow.measures.binary import BINARY
from hetflow.measures.continuous import TWO_ARMS
from hetflow.measures.ready_made import GENERIC, RATIO
from hetflow.model import Notice, Refusal, Stated

DEFAULTS = Stated(smd_convention="revman", rr_convention="revman", tau2="DL", ci="wald", log_scale=True)
DIAGNOSTIC = (
    "this is a review of diagnostic test accuracy, which hetflow does not analyse. "
    "Use a program for sensitivity and specificity."
)
_MEASURE_NAMES = {
    "MD": r"w?md|(weighted)?meandifference",
    "SMD": r"smd|(std|standardi[sz]ed)meandifference|hedgess?g",
    "RR": r"rr|riskratio|relativerisk",
    "OR": r"(peto)?(or|oddsratio)",
    "RD": r"rd|riskdifference",
    "HR": r"hr|hazardratio",
}
_ORDERS = {"year": "year", "weight": "weight", "effect": "effect", "study": "label"}
_KINDS = {"continuous": TWO_ARMS, "binary": BINARY}


def order_named(name: str) -> str | None:
    """RevMan's choice of how to sort a forest plot, as a value of the setting `order`."""
    return next((order for word, order in _ORDERS.items() if word in name.lower()), None)


def measure_named(name: str) -> str | None:
    letters = re.sub(r"\(non-event\)|[^a-z]", "", name.lower())
    return next((code for code, pattern in _MEASURE_NAMES.items() if re.fullmatch(pattern, letters)), None)


def measure_settings(name: str, method: str, kind: str, *, log: bool, place: str) -> Stated:
    """The measure and method. Authors name a generic measure freely, so there the scale has the last word."""
    measure = measure_named(name)
    if kind in _KINDS:
        if measure is None or MEASURES[measure].shape is not _KINDS[kind]:
            raise Refusal(
                f'{place} has {kind} data and the unknown measure "{name}". Save it again from RevMan.'
            )
        peto = "peto" in f"{name} {method}".lower()
        by_tables = kind == "binary" and method.lower().startswith("m")
        return Stated(measure=measure, method="Peto" if peto else "MH" if by_tables else "IV")
    ratio = log or kind == "o-e"
    if measure is None or MEASURES[measure].ratio != ratio:
        measure = (RATIO if ratio else GENERIC).code
    return Stated(measure=measure, method="IV")


def level_settings(total: str | None, study: str | None) -> Stated:
    """RevMan has one confidence level for pooled results and another for studies."""
    level, study_level = (plain_number((text or "").rstrip("%")) for text in (total, study))
    level, study_level = (x / 100 if x and 50 <= x < 100 else None for x in (level, study_level))
    return Stated(level=level, study_level=None if study_level == level else study_level)


def year_of(text: str | None) -> int | None:
    found = re.search(r"(?<!\d)(1[89]|20)\d\d(?!\d)", text or "")
    return int(found[0]) if found else None


def not_analysed(key: str, name: str, why: str = "it holds only text") -> Notice:
    return Notice("not-analysed", f'Analysis {key}, "{name}", is not analysed: {why}.', key)


def distinct(name: str, taken: Collection[str]) -> str:
    """Two subgroups may have one name, and must stay apart."""
    return next(n for n in (name, *(f"{name} ({i})" for i in range(2, len(taken) + 3))) if n not in taken)
