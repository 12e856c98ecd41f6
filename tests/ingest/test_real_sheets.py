"""Researchers' own sheets. The figures are those of the folder's README."""

import msgspec
import pytest
from readings import round_trips
from support import SHARED, analysed, needs_shared

import hetflow
from hetflow.config.layers import parse_assignments
from hetflow.ingest.archive import is_workbook
from hetflow.ingest.delimited import read_delimited
from hetflow.ingest.sheet.proposing import propose
from hetflow.ingest.source import SUFFIXES
from hetflow.ingest.workbook import read_workbook
from hetflow.model.options import ReadOptions
from hetflow.model.refusal import Question

SHEETS = SHARED / "data/sheets"
pytestmark = needs_shared


@pytest.mark.parametrize(
    ("name", "reading", "measure", "expected"),
    [
        ("dmar-SuicidePrevention.xlsx", {}, "SMD", (9, 8.6437, -0.2311)),
        ("dmar-Meta_Analysis_Data.xlsx", {}, "GENERIC", (18, 45.5026, 0.4805)),
        ("mixlocal-data_process.xlsx", {}, "MD", (20, 2978.7062, -3.7077)),
        ("pollution-Full_dataset_revision.xlsx", {}, "SMD", (2384, 68996.6013)),
        ("cough-VAS.xlsx", {}, "MD", (4, 0.0597, -12.3434)),
        ("shivering-data_cont.xlsx", {"control": "tra"}, "MD", (12, 556.0191, -2.0169)),
        ("anticholinergic.csv", {}, "SMD", (534,)),
    ],
)
@pytest.mark.slow
def test_figures(name, reading, measure, expected):
    first = analysed(SHEETS / name, reading, measure=measure)["analyses"][0]
    found = (first["k"], round(first["heterogeneity"]["Q"], 4), round(first["common"]["estimate"], 4))
    assert found[: len(expected)] == expected


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("shivering-data_cont.xlsx", "--set control=tra"),
        ("plyometric-analysis_ready_effects.csv", "--set time_point=post"),
        ("mixlocal-covidence.csv", "control=Long Acting Local Only"),
        ("L2-writing-coding.xlsx", 'sheet "Findings"'),
        ("vermicompost.csv", "no sample sizes"),
    ],
)
def test_questions_and_refusals(name, message):
    with pytest.raises(hetflow.Refusal, match=message):
        hetflow.read(SHEETS / name)


def codes(results):
    return {problem["code"] for problem in results["problems"]}


def test_one_outcome_a_sheet():
    analyses = {a["name"]: a for a in analysed(SHEETS / "mixlocal-data_process.xlsx")["analyses"]}
    assert not any("misc" in name for name in analyses)
    assert analyses["failure"]["studies"][0]["data"] == {"events_t": 1, "n_t": 21, "events_c": 11, "n_c": 21}


@pytest.mark.slow
def test_pollution_warnings():
    assert {"repeated-study", "inclusion-flag"} <= codes(
        analysed(SHEETS / "pollution-Full_dataset_revision.xlsx")
    )


@pytest.mark.slow
def test_metapsy_needs_a_filter():
    path = SHEETS / "metapsy-depression-psiloctr.csv"
    assert {"repeated-study", "baseline-rows"} <= codes(analysed(path))
    chosen = {"primary_timepoint": 1, "primary_instrument": 1, "outcome_type": "msd"}
    filtered = analysed(path, {"filter": chosen}, multi_arm="combine")
    assert "baseline-rows" not in codes(filtered)
    assert filtered["analyses"][0]["studies"][0]["y"] == pytest.approx(-1.4215, abs=1e-3)


def test_plyometric_post_scores_give_the_authors_g():
    path = SHEETS / "plyometric-analysis_ready_effects.csv"
    ours, theirs = (
        [study["y"] for study in analysed(path, reading)["analyses"][0]["studies"]]
        for reading in ({"time_point": "post"}, {"columns": {"effect": "yi_post"}})
    )
    assert ours == pytest.approx(theirs, rel=2e-3)


def test_l2_with_a_mapping():
    columns = {"n_t": "TreatmentN", "n_c": "ControlN", "t": "tPostTreatControl"}
    reading = {"sheet": "Findings", "time_point": "post", "columns": columns, "filter": {"Drop": "not 1"}}
    first = analysed(SHEETS / "L2-writing-coding.xlsx", reading)["analyses"][0]["studies"][0]
    assert first["data"] == {"n_t": 38, "mean_t": 85, "sd_t": 8.06, "n_c": 31, "mean_c": 66, "sd_c": 5.18}


def test_covidence_combines_the_arms_of_a_trial():
    analyses = analysed(SHEETS / "mixlocal-covidence.csv", {"control": "Long Acting Local Only"})["analyses"]
    assert [a["measure"] for a in analyses] == ["SMD"] * 7 + ["RR", "SMD"]
    assert all(len({study["label"] for study in a["studies"]}) == a["k"] for a in analyses)
    assert (analyses[6]["studies"][0]["data"]["mean_c"], analyses[7]["studies"][0]["data"]["events_c"]) == (
        732,
        11,
    )


@pytest.mark.slow
def test_every_reading_survives_as_settings():
    """A question gets its first answer."""
    checked = 0
    for path in sorted(SHARED.glob("data/sheets/*")):
        if path.suffix not in SUFFIXES or path.name == "sources.tsv":
            continue
        data = path.read_bytes()
        try:
            tables = read_workbook(data) if is_workbook(data) else [read_delimited(data)]
            reading = propose(tables, ReadOptions())
            if isinstance(reading, Question):
                answer = parse_assignments(reading.answers[0].set)
                reading = propose(tables, msgspec.convert(answer, ReadOptions))
        except hetflow.Refusal:
            continue
        if not isinstance(reading, Question):
            round_trips(tables, reading)
            checked += 1
    assert checked >= 10
