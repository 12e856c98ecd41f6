"""Which column holds which number. Expected values are by hand, or from metafor where they are pooled."""

from math import exp, log, sqrt, tanh

import msgspec
import pytest
from readings import round_trips

import hetflow
from hetflow.config.layers import merged, parse_assignments
from hetflow.config.options import from_assignments
from hetflow.ingest.delimited import read_delimited
from hetflow.ingest.sheet.proposing import propose
from hetflow.model.options import ReadOptions

ARMS = {"n_t": 20, "mean_t": 1.5, "sd_t": 2.5, "n_c": 22, "mean_c": 3.5, "sd_c": 4.5}
ROW = "20,1.5,2.5,22,3.5,4.5"
TABLE = {"events_t": 10, "n_t": 80, "events_c": 20, "n_c": 80}


@pytest.fixture
def run(sheet):
    """The results under some arguments of `--set`."""

    def run(text, *assignments):
        keys = parse_assignments(assignments)
        reading = {key: keys.pop(key) for key in list(keys) if key in ReadOptions.__struct_fields__}
        return hetflow.analyse(hetflow.read(sheet(text), **reading), **keys)

    return run


@pytest.fixture
def answered(run):
    """The results under one answer to the question that the sheet must raise."""

    def answered(text, which=0):
        with pytest.raises(hetflow.Refusal) as asked:
            run(text)
        return run(text, *asked.value.question.answers[which].set)

    return answered


def rows(header, *lines):
    return f"study,{header}\n" + "".join(f"Trial {chr(65 + i)},{line}\n" for i, line in enumerate(lines))


def only(results):
    (analysis,) = results["analyses"]
    return analysis


def data(results, row=0):
    return only(results)["studies"][row]["data"]


def by_name(results, key="data"):
    return {a["name"]: [study[key] for study in a["studies"]] for a in results["analyses"]}


def messages(results, code):
    return [problem["message"] for problem in results["problems"] if problem["code"] == code]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("N IG,MW IG,SD IG,N KG,MW KG,SD KG", ROW),
        ("Anzahl Verum,Mittelwert Verum,SD Verum,Anzahl Kontrolle,Mittelwert Kontrolle,SD Kontrolle", ROW),
        ("n intervención,Media intervención,DE intervención,n control,Media control,DE control", ROW),
        ("N GE,Média GE,DP GE,N GC,Média GC,DP GC", ROW),
        (
            "Effectif traité,Moyenne traité,Écart-type traité,Effectif témoin,Moyenne témoin,Écart-type témoin",
            ROW,
        ),
        ("实验组样本量,实验组均值,实验组标准差,对照组样本量,对照组均值,对照组标准差", ROW),
        ("nT,meanexp,SDexp,nC,meanctrl,SDctrl", ROW),
        ("n_t,Basal area mean_t,Basal area sd_t,n_c,Basal area mean_c,Basal area sd_c", ROW),
        ("exp_N,exp_height,exp_height_SD,con_N,con_height,con_height_SD", ROW),
        ("n smokers,mean smokers,sd smokers,n nonsmokers,mean nonsmokers,sd nonsmokers", ROW),
        ("n_t,mean_t,sd_t,n_c,mean_c,sd_c,mean_t_plus_1,mean_c_plus_1,mean_weeks", f"{ROW},2.5,4.5,8"),
        ("n (T/C),mean_t,sd_t,mean_c,sd_c", "20/22,1.5,2.5,3.5,4.5"),
        ("N (control/treatment),mean_t,sd_t,mean_c,sd_c", "42 (22/20),1.5,2.5,3.5,4.5"),
        # Only one size gives the SD from the SE.
        ("n_t plots,n_t plants,mean_t,sd_t,se_t,n_c,mean_c,sd_c", "4,20,1.5,2.5,0.559,22,3.5,4.5"),
    ],
)
def test_two_arms_are_read_unaided(run, header, row):
    assert data(run(rows(header, row))) == ARMS


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("n_t1,mean_t1,sd_t1,n_t2,mean_t2,sd_t2,mean_t", f"{ROW},25", ARMS),
        ("nwarm,meanwarm,sdwarm,namb,meanamb,sdamb", ROW, ARMS),
        ("N low,M low,SD low,N high,M high,SD high", "22,3.5,4.5,20,1.5,2.5", ARMS),
        ("N,Mean,SD,N.1,Mean.1,SD.1", ROW, ARMS),
        ("Mean,SD,N,Mean,SD,N", "1.5,2.5,20,3.5,4.5,22", ARMS),
        ("Yoga,Walk,n yoga,n walk", "1.5 (2.5),3.5 (4.5),20,22", ARMS),
        ("aa,bb,cc,dd,ff,gg", ROW, ARMS),
        ("n,mean_t,sd_t,mean_c,sd_c", "20/22,1.5,2.5,3.5,4.5", ARMS),
        ("n,mean_t,sd_t,mean_c,sd_c", "20,1.5,2.5,3.5,4.5", ARMS | {"n_c": 20}),
        ("plots_t,mean_t,sd_t,plots_c,mean_c,sd_c", ROW, ARMS),
        ("n_t,mean_t,var_t,n_c,mean_c,var_c", "20,1.5,6.25,22,3.5,20.25", ARMS),
        ("Aspirin,Warfarin", "10/80,20/80", TABLE),
        ("Falls (exercise),N (exercise),Falls (control),N (control)", "10,80,20,80", TABLE),
        ("Mortality (%) drug,n drug,Mortality (%) placebo,n placebo", "12.5,80,25,80", TABLE),
        (
            "Falls (exercise),Person-years (exercise),Falls (control),Person-years (control)",
            "210,150.5,20,140",
            {"events_t": 210, "time_t": 150.5, "events_c": 20, "time_c": 140},
        ),
        ("Mortality (%),n", "12.5,80", {"events": 10, "n": 80}),
        ("ill,seen", "10,80", {"events": 10, "n": 80}),
        ("slope,noise", "-0.3,0.04", {"effect": -0.3, "se": 0.2}),
        ("slope,from,to", "0,-1.959964,1.959964\nTrial B,0.5,-1.459964,2.459964", {"effect": 0, "se": 1}),
        ("Effect size,noise,n", "-0.3,0.04,50", {"effect": -0.3, "se": 0.2, "n": 50}),
        ("t1 n,t1 events,t2 n,t2 events", "80,10,80,20", TABLE),
        ("gain,SE,Z", "1.2,0.5,2.4", {"effect": 1.2, "se": 0.5}),
        ("cases exposed,controls exposed,cases unexposed,controls unexposed", "10,70,20,60", TABLE),
        ("n,mean tenure,sd tenure,r", "50,7.5,2.1,0.3", {"r": 0.3, "n": 50}),
    ],
)
def test_the_first_answer_is_the_likeliest_reading(answered, header, row, expected):
    assert data(answered(rows(header, row))) == pytest.approx(expected)


def test_outcomes_side_by_side_are_one_analysis_each(run):
    header = "n_t,n_c,Pain M_t,Pain SD_t,Pain M_c,Pain SD_c,Sleep M_t,Sleep SD_t,Sleep M_c,Sleep SD_c,deaths_t,deaths_c"
    text = rows(header, "20,22,1.5,2.5,3.5,4.5,5,6,7,8,1,2", "30,32,NR,NR,NR,NR,4,3,2,1,,")
    results = run(text)
    assert by_name(results) == {
        "Pain": [ARMS],
        "Sleep": [
            ARMS | {"mean_t": 5, "sd_t": 6, "mean_c": 7, "sd_c": 8},
            dict(zip(ARMS, (30, 4, 3, 32, 2, 1), strict=True)),
        ],
        "deaths": [{"events_t": 1, "n_t": 20, "events_c": 2, "n_c": 22}],
    }
    assert not any(analysis["excluded"] for analysis in results["analyses"])


def test_one_answer_names_the_control_of_every_outcome(answered):
    names = [
        f"{arm} {outcome} {statistic}"
        for outcome in ("root", "leaf")
        for arm in ("warmed", "ambient")
        for statistic in ("mean", "sd")
    ]
    results = answered(rows(",".join(["warmed n", "ambient n", *names]), "20,22,1.5,2.5,3.5,4.5,5,2.5,6,4.5"))
    assert by_name(results) == {"root": [ARMS], "leaf": [ARMS | {"mean_t": 5, "mean_c": 6}]}


def test_time_windows_side_by_side(run):
    names = [
        f"{name}.{arm}.{time}"
        for time in ("6m", "12m")
        for arm in ("int", "con")
        for name in ("n", "mean", "sd")
    ]
    found = by_name(run(rows(",".join(names), f"{ROW},18,1.5,2.5,19,3.5,4.5")))
    lone = run(rows(",".join([*names, "n x,mean waiting,sd waiting"]), f"{ROW},{ROW},9,8,7"))
    assert 'Not read, since no other arm was found for them: "mean waiting".' in lone["review"]["reading"]
    assert found == {"6m": [ARMS], "12m": [ARMS | {"n_t": 18, "n_c": 19}]}


def test_ready_made_effects_side_by_side(run):
    results = run(rows("pain_md,pain_se,sleep_md,sleep_se", "1,0.5,2,0.25"))
    assert (by_name(results, "y"), by_name(results, "v")) == (
        {"pain": [1], "sleep": [2]},
        {"pain": [0.25], "sleep": [0.0625]},
    )


def test_two_versions_of_one_effect_are_asked_about(answered):
    text = rows("yi,vi,yi_signed", "0.3,0.04,-0.3", "0.1,0.09,0.1")
    assert [data(answered(text, which))["effect"] for which in (0, 1)] == [0.3, -0.3]


def test_the_setting_tables(run):
    text = rows("size,aa,bb,cc,dd", "20,1,2,3,4", "30,5,6,7,8")
    pain = ("tables.Pain at 1.5 h.columns.mean=aa", "tables.Pain at 1.5 h.columns.sd=bb")
    given = (
        "columns.n=size",
        *pain,
        "tables.Mood.columns.mean=cc",
        "tables.Mood.columns.sd=dd",
        "tables.Mood.rows=3-3",
    )
    assert by_name(run(text, *given), "y") == {"Pain at 1.5 h": [1, 5], "Mood": [7]}
    tables = [read_delimited(text.encode())]
    round_trips(tables, propose(tables, from_assignments(given).reading))
    config, line = parse_assignments(given), parse_assignments(["tables.Mood.rows=2-2"])
    reading = propose(tables, msgspec.convert(merged(config, line), ReadOptions))
    assert [sheet.span for sheet in reading.sheets] == [None, (2, 2)]
    with pytest.raises(hetflow.Refusal, match=r'table "Mood": .*"ee"'):
        run(text, *given[:3], "tables.Mood.columns.mean=ee")


YI = ("0.30,0.10", "0.45,0.07", "0.20,0.05")
PEOPLE = ("40,54.1,8.2", "60,61.3,9.0", "80,47.8,7.5")
MEDIANS = (
    "120,118,9.1,7.0,0.72,0.55,0.94",
    "85,88,11.4,10.2,0.88,0.63,1.23",
    "240,236,6.8,5.1,0.69,0.57,0.84",
    "60,61,,,0.95,0.62,1.46",
)


@pytest.mark.parametrize(
    ("text", "settings", "back", "expected"),
    [
        (
            rows(
                "Effect (ratio),Lower,Upper",
                "0.95,0.75,1.20",
                "1.05,0.85,1.30",
                "0.98,0.80,1.20",
                "1.02,0.78,1.33",
            ),
            (),
            exp,
            0.9992,
        ),
        (rows("n,mean,sd,yi,vi", *map(",".join, zip(PEOPLE, YI, strict=True))), (), float, 0.3032),
        (
            rows(
                "or,or_lower,or_upper,n,mean,sd",
                "1.50,1.10,2.05,120,54,8",
                "1.30,0.95,1.78,90,61,9",
                "1.80,1.20,2.70,150,47,7",
            ),
            (),
            exp,
            1.4808,
        ),
        (
            rows("effect,se,n,mean_bmi", "0.30,0.12,80,27.1", "0.45,0.15,60,31.4", "0.20,0.10,120,24.8"),
            (),
            float,
            0.2844,
        ),
        (
            rows("yi,sampvar,Se", "0.30,0.010,0.91", "0.60,0.040,0.78", "0.10,0.020,0.85"),
            ("columns.variance=sampvar",),
            float,
            0.3013,
        ),
        (
            rows(
                "Effect size (r),lower,upper,n", "0.90,0.76,0.96,20", "0.50,0.17,0.73,30", "0.95,0.89,0.98,25"
            ),
            (),
            tanh,
            0.8559,
        ),
        (rows("n_t,n_c,Median_PFS_t,Median_PFS_c,HR,HR_CI_lower,HR_CI_upper", *MEDIANS), (), exp, 0.7491),
    ],
)
def test_a_stray_column_does_not_displace_a_complete_set(run, text, settings, back, expected):
    assert back(only(run(text, *settings))["random"]["estimate"]) == pytest.approx(expected, abs=5e-5)


def test_events_named_by_hand_keep_their_arms(run):
    text = "study,arm,deaths,relapses,n\nA,Drug,4,10,80\nA,Placebo,8,20,80\n"
    assert data(run(text, "columns.events=relapses")) == TABLE


def test_an_error_that_is_not_the_root_of_the_variance_is_asked_about(answered):
    text = rows("yi,vi,Se", "0.3,0.01,0.91", "0.6,0.04,0.78", "0.1,0.02,0.85")
    assert [data(answered(text, which))["se"] for which in (0, 1)] == pytest.approx([0.1, 0.91])


def test_limits_that_are_even_on_the_log_scale_are_asked_about(answered):
    analysis = only(answered(rows("es,lower,upper", "2,1,4", "0.5,0.25,1", "1.5,0.75,3")))
    assert (analysis["scale"], analysis["studies"][0]["y"]) == ("log", pytest.approx(log(2)))


def test_an_effect_with_sizes_alone_is_asked_for_its_measure(answered):
    study = only(answered(rows("Effect size,n_t,n_c", "0.5,20,30", "0.1,1,1")))["studies"][0]
    assert study["v"] == pytest.approx(1 / 20 + 1 / 30 + 0.25 / 100)


WITH_ARMS = (
    "20,410,50,20,450,55",
    "25,0.82,0.10,25,0.75,0.12",
    "18,520,70,18,560,65",
    "30,3.1,1.5,30,4.0,1.6",
)


def beside_arms(header, *effects):
    variances = (0.107, 0.084, 0.116, 0.069)
    return rows(
        f"{header},yi,vi", *(f"{a},{y},{v}" for a, y, v in zip(WITH_ARMS, effects, variances, strict=True))
    )


def test_the_authors_corrected_signs_are_asked_about(answered):
    text = beside_arms("n1,M1,SD1,n2,M2,SD2", 0.746, 0.624, 0.579, 0.573)
    assert only(answered(text))["common"]["estimate"] == pytest.approx(0.6243, abs=5e-5)
    assert only(answered(text, 1))["studies"][0]["y"] == pytest.approx(-0.746, abs=1e-3)


def test_the_authors_effects_that_agree_are_evidence():
    text = beside_arms("n1,M1,SD1,n2,M2,SD2", -0.746, 0.624, -0.579, -0.573)
    (block,) = propose([read_delimited(text.encode())], ReadOptions()).sheets[0].blocks
    evidence = {one.role: one.evidence for one in block.numbers}
    assert evidence["effect"].endswith("the arms give it as SMD")
    assert evidence["n_t"].endswith("whole and positive")


def test_the_authors_effects_tell_the_control(run):
    text = beside_arms("n_dry,m_dry,sd_dry,n_wet,m_wet,sd_wet", 0.746, -0.624, 0.579, 0.573)
    assert (data(run(text))["mean_t"], only(run(text))["labels"]["control"]) == (450, "dry")


def test_the_arms_tell_the_measure_of_rows_without_them(run):
    text = beside_arms("n1,M1,SD1,n2,M2,SD2", -40, 0.07, -40, -0.9) + "Trial E,,,,,,,5,4\n"
    assert (only(run(text))["measure"], only(run(text))["k"]) == ("MD", 5)


def test_an_lnrr_chosen_without_its_means_is_their_ratio(run):
    text = rows("n_t,mean_t,sd_t,n_c,mean_c,sd_c,lnRR,v", "10,6,1,10,4,1,0.405,0.009")
    assert only(run(text, "columns.effect=lnRR", "columns.variance=v"))["measure"] == "ROM"


def test_counts_in_some_rows_and_a_ratio_in_others(run):
    results = run(rows("events_t,n_t,events_c,n_c,OR,lower,upper", "10,50,20,50,,,", ",,,,0.5,0.25,1"))
    assert [study["y"] for study in only(results)["studies"]] == pytest.approx([log(0.375), log(0.5)])


@pytest.mark.parametrize(
    ("others", "cells"),
    [
        ("mean_t,sd_t,n_t,mean_c,sd_c,n_c", "9,9,9,8,8,8"),
        ("se_t,se_t,se_c,mean pre_t,mean post_t", "1,2,3,4,5"),
        ("yi,vi,g,se", "5,1,7,2"),
        ("n1,m1,sd1,n2,m2,sd2,n3,m3,sd3", "5,1,1,5,2,1,5,3,1"),
        ("events_t,events_c,r", "1,2,0.5"),
    ],
)
def test_columns_are_final_and_enough(run, others, cells):
    given = [f"columns.{field}=column {letter}" for field, letter in zip(ARMS, "BCDEFG", strict=True)]
    assert data(run(rows(f"aa,bb,cc,dd,ff,gg,{others}", f"{ROW},{cells}"), *given)) == ARMS


def test_other_columns_follow_means_that_the_user_exchanged(run):
    text = rows("n_c,mean_c,sd_c,n_t,mean_t,sd_t", ROW)
    assert data(run(text, "columns.mean_t=mean_c", "columns.mean_c=mean_t")) == ARMS


def test_counts_show_the_unit_of_a_share(run):
    results = run(rows("n,cases,prevalence", "1000,5,0.5", "2000,16,0.8", "1000,,0.7", "100,10,0.2"))
    assert data(results, 2) == {"events": 7, "n": 1000}
    (message,) = messages(results, "contradicting-share")
    assert message.startswith('row 5: "prevalence" is 0.2, but 10 of 100 is 10.')


def test_one_per_cent_sign_does_not_change_a_column_of_proportions(run):
    assert data(run(rows("n,prevalence", "100,0.2", "100,0.3", "100,0.4", "100,35%"))) == {
        "events": 20,
        "n": 100,
    }


def test_a_correlation_that_contradicts_its_z(run):
    (message,) = messages(run(rows("n,r,Fisher z", "100,0.3,0.31", "200,0.5,0.2")), "contradicting-r")
    assert message.startswith("row 3")


@pytest.mark.parametrize("names", ["r_t,r_c", "Intervention r,Control correlation"])
def test_each_arm_has_its_own_correlation(run, names):
    header = "n_t,mean_pre_t,sd_pre_t,mean_post_t,sd_post_t,n_c,mean_pre_c,sd_pre_c,mean_post_c,sd_post_c"
    found = data(run(rows(f"{header},{names}", "20,5,2,8,3,25,5,2,6,2,0.6,0.25"), "time_point=change"))
    assert (found["sd_t"], found["sd_c"]) == pytest.approx((sqrt(13 - 12 * 0.6), sqrt(8 - 8 * 0.25)))


@pytest.mark.parametrize(
    ("header", "row", "y"),
    [
        ("cases,Person-years (thousands)", "10,1.5", log(10 / 1500)),
        ("events_t,person-years_t,events_c,person-months_c", "10,100,20,1200", log(0.5)),
        ("events,person-years,person-months", "10,,1200\nTrial B,10,50,", log(0.1)),
        ("Prevalence per 1000,n", "12.5,8000", log(100 / 7900)),
        ("Prevalence per 1000,lower,upper", "12.5,10,15.6", log(12.5 / 987.5)),
    ],
)
def test_the_unit_in_a_columns_name(run, header, row, y):
    assert only(run(rows(header, row)))["studies"][0]["y"] == pytest.approx(y)


def test_the_reading_lists_the_time_of_a_rate_ratio(run):
    results = run(rows("events_t,n_t,py_t,events_c,n_c,py_c", "10,30,50,20,40,80"), "measure=IRR")
    assert any('time_t = "py_t"; time_c = "py_c"' in note for note in results["review"]["reading"])
