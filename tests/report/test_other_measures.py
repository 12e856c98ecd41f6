"""The report asks a measure, so one that it has never heard of is shown rightly."""

import math
from xml.etree import ElementTree

import msgspec
import pytest
from support import html_text

from hetflow.measures import MEASURES
from hetflow.measures.measure import Measure
from hetflow.measures.shape import Shape, Shown
from hetflow.measures.transforms import Transform
from hetflow.model import Refusal
from hetflow.model.options import ReportOptions
from hetflow.model.results import Results
from hetflow.report.figures import figure_files
from hetflow.report.render import write_report
from hetflow.report.tables import tables

TOY = Measure(
    code="TOY",
    name="Toy percentage",
    shape=Shape("toy", ("hits", "n"), frozenset({"hits"}), "TOY", (Shown("Hits/N", "{hits}/{n}"),)),
    transform=Transform(
        "logit", lambda p: math.log(p / (100 - p)), lambda y: 100 / (1 + math.exp(-y)), "logit", (0, 100)
    ),
    has_null=False,
    abbreviated=False,
)


@pytest.fixture
def toy(results_of, monkeypatch):
    """Five studies at 10% and five at 50%, equally precise: the logits average to that of 25%."""
    results = results_of(
        "study,effect,se\n" + "".join(f"S{i},{math.log(1 / 9) * (i % 2)},0.3\n" for i in range(10))
    )
    monkeypatch.setitem(MEASURES, "TOY", TOY)
    analysis = results["analyses"][0]
    analysis["measure"] = analysis["settings"]["measure"] = "TOY"
    for i, study in enumerate(analysis["studies"]):
        study["data"] = {"hits": 10 if i % 2 else 50, "n": 100}
    analysis["studies"][0]["derived"] = {"hits": "from a percentage"}
    return results


def report(results):
    written = write_report(msgspec.convert(results, Results), "html", ReportOptions(), None, None)
    return html_text(written.data.decode())


def test_the_page(toy):
    text = report(toy)
    # 100·expit(±1.96·0.3) is 35.71 and 64.29.
    said = [
        "Hits/N",
        "S0 50†/100 50.00 [35.71, 64.29]",
        "pooled toy percentage was 25.00",
        "the true toy percentage",
        "Standard error of the logit",
        "against the pooled toy percentage",
        "† hits from a percentage: S0.",
    ]
    assert [words for words in said if words not in text] == []
    assert "no effect" not in text


def test_the_exports(toy):
    toy["analyses"][0]["studies"][1]["label"] = "A very long name " * 7
    results = msgspec.convert(toy, Results)
    svg = ElementTree.fromstring(dict(figure_files(results, None, "svg", None))["1-forest.svg"])
    at = {one.text: float(one.get("x")) for one in svg.findall(".//{*}text")}
    assert (at["40"] - at["20"]) / (at["60"] - at["40"]) == pytest.approx(
        math.log(8 / 3) / math.log(9 / 4), abs=0.02
    )
    assert "50†/100" in at
    assert "".join(svg.itertext()).count("very") == 7
    assert max(map(len, at)) < 70
    assert tables(results)["analyses"][0]["shown"].startswith("25.00 [")


@pytest.mark.parametrize("key", ["measure", "model", "method"])
def test_what_is_unknown_is_refused(toy, key):
    analysis = toy["analyses"][0]
    (analysis["settings"] if key == "method" else analysis)[key] = "novel"
    with pytest.raises(Refusal, match=f'the {key} "novel"'):
        report(toy)
