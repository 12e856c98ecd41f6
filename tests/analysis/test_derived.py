"""Worked examples from chapter 6 of the Cochrane Handbook, and calculations made outside hetflow."""

import statistics

import pytest
from support import ARMS, TRIALS


def test_sd_from_an_interval(results_of, report_text):
    results = results_of(
        "study,n_t,mean_t,ci_low_t,ci_high_t,n_c,mean_c,ci_low_c,ci_high_c\nA,25,32.1,30.0,34.2,22,28.3,26.5,30.1\n"
    )
    data = results["analyses"][0]["studies"][0]["data"]
    assert (round(data["sd_t"], 2), round(data["sd_c"], 2)) == (5.09, 4.06)
    assert "† SD from the 95% confidence interval: A" in report_text(results)


def test_sd_from_a_p_value(analysis_of):
    study = analysis_of("study,n_t,mean_t,n_c,mean_c,p\nA,25,32.1,22,28.3,0.008\n", measure="MD")["studies"][
        0
    ]
    assert round(study["se"], 2) == 1.37
    assert study["data"]["sd_t"] == pytest.approx(4.69, abs=0.01)  # The Handbook goes on from the rounded SE.


def test_se_from_a_p_value(analysis_of):
    assert round(analysis_of("study,effect,p\nA,0.03,0.008\n")["studies"][0]["se"], 4) == 0.0113


def test_an_smd_from_t_is_that_from_the_arms(analysis_of):
    # With n = 8 and SD = 2 in each arm, the SE of the difference is 1.
    from_t, from_arms = analysis_of("study,n_t,n_c,t\nA,8,8,-3\n"), analysis_of(f"{ARMS}\nA,8,1,2,8,4,2\n")
    assert from_t["common"]["ci"] == pytest.approx(from_arms["common"]["ci"])


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("median,min,max", "9,2,19", [9.301426, 3.941836]),
        ("Median (IQR)", "9 (6–13)", [9.354875, 5.382509]),
        ("median,q1,q3,range", "9,6,13,2 to 19", [9.484932, 4.662173]),
    ],
)
def test_luo_and_wan(results_of, header, cells, expected):
    """Expected values are the papers' formulas, evaluated in R."""
    results = results_of(f"study,n,{header}\nA,40,{cells}\n")
    data = results["analyses"][0]["studies"][0]["data"]
    assert ([data["mean"], data["sd"]], results["problems"]) == (pytest.approx(expected, rel=1e-6), [])


def test_combining_arms_with_means_of_opposite_sign(analysis_of):
    low, high = [-5, -3, -4, -8], [2, 7, 3]
    rows = "".join(f"A,{len(x)},{statistics.mean(x)},{statistics.stdev(x)},10,0,1\n" for x in (low, high))
    (study,) = analysis_of(f"{ARMS}\n{rows}", multi_arm="combine")["studies"]
    expected = [7, statistics.mean(low + high), statistics.stdev(low + high), 10]
    assert [study["data"][name] for name in ("n_t", "mean_t", "sd_t", "n_c")] == pytest.approx(expected)


def test_splitting_a_control(results_of):
    results = results_of("study,events_t,n_t,events_c,n_c\nA,1,30,6,40\nA,2,30,6,40\n", multi_arm="split")
    assert [(s["data"]["events_c"], s["data"]["n_c"]) for s in results["analyses"][0]["studies"]] == [
        (3, 20)
    ] * 2
    assert results["problems"] == []


@pytest.mark.parametrize(
    ("content", "measure", "code", "row"),
    [
        (TRIALS + "Dunn,50,5.5,0.3,50,6,0.3\n", "MD", "se-as-sd", 5),
        (TRIALS + "Dunn,10,1,1,10,6,1\n", "SMD", "large-smd", 5),
        (TRIALS + "Dunn,20,5.1,2.0,22,6.3,2.2\n", "MD", "duplicate-row", 5),
        (TRIALS + "Abel 2001b,21,4,2,22,6.3,2.2\n", "MD", "shared-control", 5),
        (TRIALS + "Abel 2001,21,4,2,23,6,2\n", "MD", "repeated-study", 5),
        (TRIALS + "Dunn,20,51,20,22,63,22\n", "MD", "mixed-scales", 5),
        (TRIALS + "Dunn,10.5,5,2,22,6,2\n", "MD", "fractional-n", 5),
        ("study,effect,ci_low,ci_high\nA,0.3,0.1,0.5\nB,2,0.1,0.5\n", "GENERIC", "unfit-interval", 3),
        ("study,n,median,q1,q3\nA,60,3,2,12\n", "MEAN", "skewed", 2),
    ],
)
def test_each_check_names_its_row_and_changes_nothing(results_of, content, measure, code, row):
    results = results_of(content, measure=measure)
    assert [(p["code"], p["message"].split(" (")[0]) for p in results["problems"]] == [(code, f"row {row}")]
    assert results["analyses"][0]["k"] == content.count("\n") - 1


def test_many_warnings_of_a_kind_are_one(results_of):
    (problem,) = results_of(ARMS + "\n" + "".join(f"S{i},{10 + i},9,1,10,1,1\n" for i in range(40)))[
        "problems"
    ]
    assert problem["message"].endswith("and 35 more.")
