"""RevMan 5's .rm5 files."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from hetflow.ingest import revman
from hetflow.ingest.bias.domains import Domain
from hetflow.ingest.bias.revman5 import domains_in
from hetflow.ingest.numbers import plain_number
from hetflow.ingest.table import tidy
from hetflow.model import Analysis, Labels, Notice, Refusal, Stated, Stored, Study

_KINDS = {"DICH": "binary", "CONT": "continuous", "IV": "contrast", "IPD": "o-e"}
_HOW_TO_CITE = re.compile(r"\s*\[Data only\. When citing[^\]]*\]")
"""What the Cochrane Library adds to the title of a download."""
_COLUMNS = {
    "binary": {"events_t": "EVENTS_1", "events_c": "EVENTS_2"},
    "continuous": {"mean_t": "MEAN_1", "sd_t": "SD_1", "mean_c": "MEAN_2", "sd_c": "SD_2"},
    "contrast": {"effect": "ESTIMATE", "se": "SE"},
    "o-e": {"o_e": "O_E", "variance": "VAR"},
}
_LABELS = {
    "treatment": "GROUP_LABEL_1",
    "control": "GROUP_LABEL_2",
    "left": "GRAPH_LABEL_1",
    "right": "GRAPH_LABEL_2",
}
_RESULTS = {
    "estimate": "EFFECT_SIZE",
    "low": "CI_START",
    "high": "CI_END",
    "Q": "CHI2",
    "tau2": "TAU2",
    "I2": "I2",
}


def read_rm5(data: bytes) -> tuple[str, list[Analysis], list[Notice], list[Domain]]:
    """The review's title, its analyses, the outcomes that are not analysed, and its risk-of-bias table."""
    root = _parse(data)
    if (
        root.get("TYPE", "").startswith("DIAGNOSTIC")
        or root.find("ANALYSES_AND_DATA//TEST_DATA_ENTRY") is not None
    ):
        raise Refusal(revman.DIAGNOSTIC)
    studies = {study.get("ID", ""): study for study in root.iter("STUDY")}
    analyses, problems = [], []
    for i, comparison in enumerate(root.iterfind("ANALYSES_AND_DATA/COMPARISON"), 1):
        for j, outcome in enumerate((child for child in comparison if child.tag.endswith("_OUTCOME")), 1):
            key = f"{comparison.get('NO', i)}.{outcome.get('NO', j)}"
            if outcome.tag.removesuffix("_OUTCOME") not in _KINDS:
                problems.append(revman.not_analysed(key, _text(outcome, "NAME")))
            else:
                analyses.append(_analysis(key, outcome, _text(comparison, "NAME"), studies))
    domains = list(domains_in(root, lambda key: _label(key, studies)))
    return _HOW_TO_CITE.sub("", _text(root, "COVER_SHEET/TITLE")), analyses, problems, domains


def _parse(data: bytes) -> Element:
    try:
        root: Element = fromstring(data.lstrip())
    except DefusedXmlException:
        raise Refusal(
            "this XML file defines entities, which RevMan never does. Save it again from RevMan."
        ) from None
    except (ParseError, ValueError, LookupError) as error:
        raise Refusal(
            f"this XML file is truncated or damaged ({error}). Download it again, or save it again from RevMan."
        ) from None
    if root.tag != "COCHRANE_REVIEW":
        raise Refusal(
            "this XML or HTML file is not a RevMan 5 review. Give an .rm5 file, or a sheet as CSV or XLSX."
        )
    return root


def _text(parent: Element, path: str) -> str:
    element = parent.find(path)
    return "" if element is None else tidy("".join(element.itertext()))


def _analysis(key: str, outcome: Element, comparison: str, known: dict[str, Element]) -> Analysis:
    prefix = outcome.tag.removesuffix("_OUTCOME")
    kind = _KINDS[prefix]
    measure = _text(outcome, "EFFECT_MEASURE") or outcome.get("EFFECT_MEASURE", "")
    log, by_hand = outcome.get("LOG_DATA") == "YES", outcome.get("SORT_BY") == "USER"
    studies = [_study(row, kind, None, known, by_hand) for row in outcome.iterfind(f"{prefix}_DATA")]
    subtotals: dict[str, Stored] = {}
    for subgroup in outcome.iterfind(f"{prefix}_SUBGROUP"):
        name = revman.distinct(_text(subgroup, "NAME") or "Unnamed subgroup", subtotals)
        subtotals[name] = _stored(subgroup)
        studies += [_study(row, kind, name, known, by_hand) for row in subgroup.iterfind(f"{prefix}_DATA")]
    totals = {"YES": "overall", "SUB": "subgroups", "NO": "none"}.get(outcome.get("TOTALS", "YES"), "overall")
    stored = _stored(outcome).values if totals == "overall" else {}
    if q := plain_number(outcome.get("Q")):
        stored["subgroup_Q"] = q
    labels = {key: _text(outcome, tag) for key, tag in _LABELS.items()}
    labels |= {"measure": measure, "unit": tidy(outcome.get("UNITS", ""))}
    labels["order"] = revman.order_named(outcome.get("SORT_BY", "")) or ""
    settings = (
        revman.DEFAULTS
        | revman.measure_settings(measure, outcome.get("METHOD", ""), kind, log=log, place=f"analysis {key}")
        | revman.level_settings(outcome.get("CI_TOTAL"), outcome.get("CI_STUDY"))
        | Stated(
            model="random" if outcome.get("RANDOM") == "YES" else "common",
            totals=totals,
            subgroup_test=outcome.get("SUBGROUP_TEST") != "NO",
            swap_events=outcome.get("SWAP_EVENTS") == "YES",
        )
    )
    return Analysis(
        id=key,
        name=_text(outcome, "NAME") or f"Analysis {key}",
        studies=tuple(studies),
        comparison=comparison or None,
        settings=settings,
        labels=Labels(**{key: text or None for key, text in labels.items()}),
        contrast=kind == "contrast",
        stored=Stored(stored),
        stored_subgroups=subtotals,
    )


def _stored(element: Element) -> Stored:
    """What is not estimable holds zeros, which are no result."""
    values = {
        key: value for key, name in _RESULTS.items() if (value := plain_number(element.get(name))) is not None
    }
    return Stored(values if values.get("low") or values.get("high") else {})


def _label(key: str, known: dict[str, Element]) -> str:
    # Without the list of studies, the id still spells the name: STD-O_x0027_Neil-2001.
    spelled = re.sub(
        r"_x([0-9a-f]{4})_", lambda m: chr(int(m[1], 16)), key.removeprefix("STD-").replace("-", " ")
    )
    return tidy(known.get(key, Element("STUDY")).get("NAME") or spelled) or "Unnamed study"


def _study(row: Element, kind: str, subgroup: str | None, known: dict[str, Element], by_hand: bool) -> Study:
    key = row.get("STUDY_ID", "")
    entry = known.get(key, Element("STUDY"))
    label = _label(key, known)
    cells = {
        name: row.get(attribute, "")
        for name, attribute in ({"n_t": "TOTAL_1", "n_c": "TOTAL_2"} | _COLUMNS[kind]).items()
    }
    numbers = {name: plain_number(text) for name, text in cells.items()}
    return Study(
        label=label,
        values={name: value for name, value in numbers.items() if value is not None},
        unreadable={name: text for name, text in cells.items() if text and numbers[name] is None},
        subgroup=subgroup,
        year=revman.year_of(entry.get("YEAR")) or revman.year_of(label),
        left_out="the review's authors excluded it" if row.get("EXCLUDED") == "YES" else None,
        stored=_stored(row),
        footnote=_text(row, "FOOTNOTE") or None,
        position=int(place) if by_hand and (place := plain_number(row.get("ORDER"))) is not None else None,
    )
