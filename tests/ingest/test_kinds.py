"""Sheets of correlations, proportions, rates, changes and response ratios. Expected values are by hand."""

from math import atanh, gamma, log, sqrt

import openpyxl
import pytest
from readings import round_trips
from support import ARMS, TRIALS

import hetflow
from hetflow.ingest.delimited import read_delimited
from hetflow.ingest.sheet.proposing import propose
from hetflow.model.options import ReadOptions

Z = 1.959963984540054
CORRELATION = ("COR", atanh(0.3), 1 / 47)
SHARE = ("PROPORTION", log(10 / 40), 1 / 10 + 1 / 40)
RATE = ("RATE", log(10 / 50), 1 / 10)
RATES = ("IRR", log((10 / 50) / (20 / 80)), 1 / 10 + 1 / 20)
BY_INTERVAL = (log(2), (log(4) / (2 * Z)) ** 2)
SHARE_BY_INTERVAL = ("PROPORTION", log(1 / 4), ((log(3 / 7) - log(1 / 9)) / (2 * Z)) ** 2)
SMC = gamma(9.5) / (sqrt(9.5) * gamma(9)) * (6 - 5) / 2
CHANGE = ("SMC", SMC, 2 * (1 - 0.6) / 20 + SMC**2 / 40)
STAGED = "n_t,mean_pre_t,sd_pre_t,mean_post_t,sd_post_t,n_c,mean_pre_c,sd_pre_c,mean_post_c,sd_post_c,r"
STAGED_ROW = "20,5,2,8,3,25,5,2,6,2,0.6"
TIMED = "study,events_t,n_t,time_t,events_c,n_c,time_c\nA,10,30,50,20,40,80\nB,5,30,,9,30,\n"


@pytest.fixture
def run(tmp_path):
    def run(text, reading=None, **settings):
        (path := tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        return hetflow.analyse(hetflow.read(path, **(reading or {})), **settings)

    return run


def first(results):
    (analysis,) = results["analyses"]
    return analysis["settings"]["measure"], analysis["studies"][0]["y"], analysis["studies"][0]["v"]


def messages(results, code):
    return [problem["message"] for problem in results["problems"] if problem["code"] == code]


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("ri,ni", "0.3,50", CORRELATION),
        ("cor,n,mean age,% female", "0.3,50,44,60", CORRELATION),
        ("Pearson's r,Sample size", "0.3,50", CORRELATION),
        ("Effect size (r),N", "0.3,50", CORRELATION),
        ("Correlation,Total,Time", "0.3,50,2", CORRELATION),
        ("Fisher's z,n", "0.3,50", ("COR", 0.3, 1 / 47)),
        ("Fisher's z,SE", "0.3,0.1", ("COR", 0.3, 0.01)),
        ("z,vz", "0.3,0.01", ("COR", 0.3, 0.01)),
        ("xi,ni", "10,50", SHARE),
        ("event,n,time", "10,50,2", SHARE),
        ("No. positive,No. examined,percent female", "10,50,60", SHARE),
        ("Cases,Total tested,Prevalence (%)", "10,50,20", SHARE),
        ("n,N", "10,50", SHARE),
        ("n/N", "10/50", SHARE),
        ("prevalence,n", "0.2,50", SHARE),
        ("prevalence,n", "20%,50", SHARE),
        ("HIV prevalence (%),n", "20,50", SHARE),
        ("proportion,lower,upper", "0.2,0.1,0.3", SHARE_BY_INTERVAL),
        ("Prevalence (95% CI)", "0.2 (0.1-0.3)", SHARE_BY_INTERVAL),
        ("Prevalence (95% CI)", "20% (10%-30%)", SHARE_BY_INTERVAL),
        ("Prevalence %,Lower 95% CI,Upper 95% CI", "20,10,30", SHARE_BY_INTERVAL),
        ("xi,ti", "10,50", RATE),
        ("event,time", "10,50", RATE),
        ("Deaths,N,Person-years,Rate per 1000", "10,30,50,200", RATE),
        ("Incidence rate,lower,upper", "2,1,4", ("RATE", *BY_INTERVAL)),
        ("x1i,t1i,x2i,t2i", "10,50,20,80", RATES),
        ("x1i,n1i,t1i,x2i,n2i,t2i", "10,30,50,20,40,80", RATES),
        ("event.c,time.c,event.e,time.e", "20,80,10,50", RATES),
        ("Drug events,Drug PY,Placebo events,Placebo PY", "10,50,20,80", RATES),
        ("Rate ratio,lower,upper", "2,1,4", ("IRR", *BY_INTERVAL)),
        ("IRR (95% CI)", "2 (1 to 4)", ("IRR", *BY_INTERVAL)),
        ("Ratio of means,lower,upper,n", "2,1,4,30", ("ROM", *BY_INTERVAL)),
        ("Log response ratio,variance", "0.3,0.01", ("ROM", 0.3, 0.01)),
        ("lnRR,variance", "0.3,0.01", ("RR", 0.3, 0.01)),
        ("mean_t,mean_c,lnRR,variance", "6,4,0.405,0.01", ("ROM", 0.405, 0.01)),
        ("g,n1,n2", "0.5,20,30", ("SMD", 0.5, 1 / 20 + 1 / 30 + 0.25 / 100)),
        ("Cohen's d,N", "0.5,50", ("SMD", 0.5, 2 / 25 + 0.25 / 100)),
        ("n,m_pre,sd_pre,m_post,sd_post,r", "20,5,2,6,3,0.6", CHANGE),
        ("n,mean_T0,sd_T0,mean_T1,sd_T1,correlation", "20,5,2,6,3,0.6", CHANGE),
        ("N,Baseline mean (SD),Follow-up mean (SD),pre_post_r", "20,5 (2),6 (3),0.6", CHANGE),
        ("n before,n after,mean before,SD before,mean after,SD after,ri", "24,20,5,2,6,3,0.6", CHANGE),
    ],
)
def test_usual_names(run, header, row, expected):
    text = f"study,{header}\nA,{row}\n"
    assert first(run(text)) == pytest.approx(expected)
    tables = [read_delimited(text.encode())]
    round_trips(tables, propose(tables, ReadOptions()))


@pytest.mark.parametrize(
    ("fields", "row", "expected"),
    [
        ("r n", "0.3,50", CORRELATION),
        ("events n", "10,50", SHARE),
        ("percent n", "20%,50", SHARE),
        ("proportion n", "0.2,50", SHARE),
        ("events time", "10,50", RATE),
        ("events_t time_t events_c time_c", "10,50,20,80", RATES),
        ("n mean_pre sd_pre mean_post se_post pre_post_r", "20,5,2,6,0.7,0.6", CHANGE),
    ],
)
def test_columns_by_hand(run, fields, row, expected):
    columns = {field: f"Spalte {'UVWXYZ'[i] * 2}" for i, field in enumerate(fields.split())}
    text = f"study,{','.join(columns.values())}\nA,{row}\n"
    assert first(run(text, {"columns": columns})) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "good", "bad", "settings", "says"),
    [
        ("r,n", "0.3,50", "1,50", {}, "between −1 and 1"),
        ("r,n", "0.3,50", "0.3,3", {}, "more than three people"),
        ("events,n", "10,50", "60,50", {}, "more events than participants"),
        ("proportion,n", "0.2,50", "20,50", {}, "If it is a percentage, write 0.2"),
        ("events,time", "10,50", "4,", {}, "no person-time"),
        ("events,time", "10,50", "4,0", {}, "no person-time"),
        ("x1i,t1i,x2i,t2i", "10,50,20,80", "4,,5,", {}, "no person-time"),
        (ARMS.removeprefix("study,"), "9,6,1,9,4,1", "9,6,1,9,-4,1", {"measure": "ROM"}, "two of one sign"),
    ],
)
def test_a_bad_row_is_named_and_loses_no_other(run, header, good, bad, settings, says):
    results = run(f"study,{header}\nA,{good}\nB,{bad}\nC,{good}\n", **settings)
    (analysis,), (message,) = results["analyses"], messages(results, "unusable-row")
    assert [study["label"] for study in analysis["studies"]] == ["A", "C"]
    assert message.startswith("row 3 (B)")
    assert says in message


def test_rates_stay_rates_where_most_rows_lack_their_time(run):
    results = run("study,cases,person-years\nA,10,50\nB,4,\nC,5,NR\n")
    assert first(results) == pytest.approx(RATE)
    assert results["analyses"][0]["labels"]["unit"] == "per person-year"


@pytest.mark.parametrize(
    ("name", "cells", "share", "says"),
    [
        ("prevalence", "20 35 0.9", 0.2, "most of its values are above 1"),
        ("prevalence", "0.2 0.3 0.9 1.5 2.1", 0.2, "several of its values are above 1"),
        ("prevalence (%)", "0.2 0.35 0.9", 0.002, "none is above 1%"),
        ("prevalence", "0.2 35% 9%", 0.002, "write 20%"),
    ],
)
def test_a_doubtful_percentage_is_pointed_out(run, name, cells, share, says):
    results = run(f"study,{name},n\n" + "".join(f"S{i},{x},1000\n" for i, x in enumerate(cells.split())))
    assert first(results)[1] == pytest.approx(log(share / (1 - share)))
    assert says in messages(results, "percentages")[0]


def test_person_time_beside_a_table_counts_only_when_asked_for(run):
    (analysis,) = run(TIMED)["analyses"]
    assert (analysis["settings"]["measure"], len(analysis["studies"])) == ("RR", 2)
    assert analysis["studies"][0]["given"] == {"events_t": 10, "n_t": 30, "events_c": 20, "n_c": 40}
    rates = run(TIMED, measure="IRR")
    assert first(rates) == pytest.approx(RATES)
    assert "no person-time" in messages(rates, "unusable-row")[0]


def test_person_time_follows_its_arm_when_the_control_is_exchanged(run):
    text = "study,events1,n1,py1,events2,n2,py2\nA,20,40,80,10,30,50\n"
    assert first(run(text, {"control": "1"}, measure="IRR")) == pytest.approx(RATES)


@pytest.mark.parametrize(("n", "size"), [("", ""), (",n", ",30")])
def test_rates_with_one_row_an_arm(run, n, size):
    text = f"study,arm,events,person-years{n}\nA,drug,10,50{size}\nA,placebo,20,80{size}\n"
    assert first(run(text, measure="IRR")) == pytest.approx(RATES)


def test_groups_of_a_study_need_not_be_arms(run):
    assert first(run("study,group,r,total\nA,men,0.3,50\nA,women,0.4,60\n")) == pytest.approx(CORRELATION)
    text = "study,group,cases,n\nA,men,10,50\nA,women,4,60\n"
    assert first(run(text, {"columns": {"events": "cases"}})) == pytest.approx(SHARE)


def test_the_change_of_two_arms(run):
    text = f"study,{STAGED}\nA,{STAGED_ROW}\n"
    variance = (4 + 9 - 2 * 0.6 * 6) / 20 + (4 + 4 - 2 * 0.6 * 4) / 25
    assert first(run(text, {"time_point": "change"}, measure="MD")) == pytest.approx(("MD", 3 - 1, variance))
    assert first(run(text, {"time_point": "post"}, measure="MD")) == pytest.approx(("MD", 2, 9 / 20 + 4 / 25))
    with pytest.raises(hetflow.Refusal, match="time_point=change"):
        run(text)


def test_change_columns_come_before_a_derived_change(run):
    text = f"study,{STAGED},change mean_t,change sd_t,change mean_c,change sd_c\nA,{STAGED_ROW},4,1,1,1\n"
    assert first(run(text, {"time_point": "change"}, measure="MD")) == pytest.approx(
        ("MD", 3, 1 / 20 + 1 / 25)
    )


def test_one_groups_mean_change_or_later_mean(run):
    text = "study,n,mean_pre,sd_pre,mean_post,sd_post,r\nA,20,5,2,6,3,0.6\n"
    assert first(run(text, measure="MC")) == pytest.approx(("MC", 1, (4 + 9 - 2 * 0.6 * 6) / 20))
    assert first(run(text, {"time_point": "post"})) == pytest.approx(("MEAN", 6, 9 / 20))


def test_lnrr_joins_the_arms_beside_it(run):
    text = f"{ARMS},lnRR,v\nA,10,6,1,10,4,1,0.405,0.009\n"
    assert first(run(text))[0] == "SMD"
    mixed = run(text + "B,,,,,,,0.3,0.01\n")
    assert first(mixed) == pytest.approx(("ROM", log(1.5), 1 / 360 + 1 / 160))
    assert len(mixed["analyses"][0]["studies"]) == 2


@pytest.mark.parametrize(
    "stray", ["r", "time", "cases", "percent female", "prevalence", "ROM", "person-years"]
)
@pytest.mark.parametrize(
    ("header", "row"),
    [
        (ARMS, "20,5,2,22,6,2"),
        ("study,n,mean,sd", "20,5,2"),
        ("study,yi,vi,n", "0.3,0.1,20"),
        ("study,events_t,n_t,events_c,n_c", "3,20,5,22"),
    ],
)
def test_a_stray_column_changes_nothing(run, header, row, stray):
    assert run(f"{header},{stray}\nA,{row},0.5\n")["analyses"] == run(f"{header}\nA,{row}\n")["analyses"]


def test_cases_and_controls_are_no_proportion(run):
    with pytest.raises(hetflow.Refusal):
        run("study,cases,controls,total\nA,10,40,50\n")


def test_a_table_of_characteristics_is_read_only_by_name(tmp_path):
    book = openpyxl.Workbook()
    for name, text in (("Results", TRIALS), ("Studies", "study,cases,n\nA,10,50")):
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(path := tmp_path / "book.xlsx")
    assert first(hetflow.analyse(hetflow.read(path)))[0] == "SMD"
    assert first(hetflow.analyse(hetflow.read(path, sheet="Studies"))) == pytest.approx(SHARE)


def test_means_and_events_name_the_measures_of_a_table(run):
    results = run(f"{ARMS},events_t,events_c\nA,20,5,2,22,6,2,3,4\n")
    assert messages(results, "two-outcomes")[0].endswith("`measure` is RR, OR or RD.")
