"""Readings that are taken without a question, and their look-alikes that are not. Expected values are by hand."""

from math import atanh, log

import pytest
from made_up import answers, column, first, rows
from readings import round_trips

from hetflow.ingest.delimited import read_delimited
from hetflow.ingest.sheet.proposing import propose
from hetflow.ingest.sheet.settings import settings_of
from hetflow.model.options import ReadOptions


@pytest.mark.parametrize("header", ["Xc,Sc,Nc,Xe,Se,Ne", "x_ck,s_ck,n_ck,x_t,s_t,n_t", "M2,S2,N2,M1,S1,N1"])
def test_a_textbooks_symbols(sheet, header):
    analysis = first(sheet(rows(header, "10,2,4,13,3,9")), measure="MD")
    assert column(analysis, "y") == [3]
    assert column(analysis, "v") == pytest.approx([4 / 4 + 9 / 9])


def test_an_rr_that_the_means_give_as_a_logarithm_is_read_as_one(sheet):
    lines = (
        "10,2,4,20,3,4,0.693,0.02",
        "10,2,4,30,3,4,1.099,0.01",
        "10,2,4,15,3,4,0.405,0.02",
        ",,,,,,0.3,0.04",
    )
    analysis = first(sheet(rows("Xc,Sc,Nc,Xe,Se,Ne,RR,vi", *lines)))
    assert column(analysis, "y") == pytest.approx([log(2), log(3), log(1.5), 0.3])


def test_ev_beside_an_arm_counts_events(sheet):
    analysis = first(sheet(rows("evtrat,ntrat,ev_ctrl,n_ctrl", "10,100,20,100")), measure="RR")
    assert column(analysis, "y") == pytest.approx([log(0.5)])


def test_a_ratio_and_its_logarithm_are_one_effect(sheet):
    header, lines = "OR,lower,upper,logOR,logOR_se", ["2,1,4,0.693,0.35", "1,.5,2,0,0.35"]
    assert column(first(sheet(rows(header, *lines, "4,2,8,1.386,0.35"))), "y") == [0.693, 0, 1.386]
    assert ("columns.effect=logOR", "columns.se=logOR_se") in answers(
        sheet(rows(header, *lines, "4,2,8,1.1,0.35"))
    )


def test_sizes_as_given_yield_to_their_tidied_copy(sheet):
    header = "mean_t,sd_t,n_t,mean_c,sd_c,n_c (paper),n_c (used)"
    analysis = first(sheet(rows(header, "5,2,4,3,4,6 to 8,8", "5,2,4,3,4,16,16")), measure="MD")
    assert column(analysis, "v") == pytest.approx([1 + 2, 1 + 1])
    assert len(answers(sheet(rows(header, "5,2,4,3,4,6 to 8,4", "5,2,4,3,4,16,8")))) >= 2


def test_correlations_beside_descriptions_and_counts_of_items(sheet):
    lines = "0.2,103,5,101,14", "0.3,203,8,,", "0.4,53,6,,"
    analysis = first(sheet(rows("r,number of pupils,number of items,IQ mean,IQ SD", *lines)))
    assert column(analysis, "y") == pytest.approx([atanh(0.2), atanh(0.3), atanh(0.4)])
    assert column(analysis, "v") == pytest.approx([1 / 100, 1 / 200, 1 / 50])
    assert answers(sheet(rows("r,number invited,number analysed", "0.2,900,103", "0.3,800,203")))


def test_an_lnrr_beside_means_is_a_ratio_of_means(sheet):
    path = sheet(rows("mean_t,sd_t,n_t,mean_c,sd_c,n_c,lnRR,lnRR_var", *["3,1,9,1,1,9,0.69,0.1"] * 3))
    assert first(path, "columns.effect=lnRR", "columns.variance=lnRR_var")["settings"]["measure"] == "ROM"


def test_coded_kinds_of_spread_are_asked_about(sheet):
    header = "mean_t,error_t,n_t,mean_c,error_c,n_c,error_type"
    path = sheet(rows(header, "5,2,4,3,2,4,1", "5,2,4,3,2,4,2"))
    assert answers(path)[0] == ("spread_codes.se=1", "spread_codes.sd=2")
    assert column(first(path, *answers(path)[0], measure="MD"), "v") == pytest.approx([8, 2])


def test_one_code_beside_a_named_sd_changes_nothing(sheet):
    path = sheet(rows("mean_t,sd_t,n_t,mean_c,sd_c,n_c,error_type", "5,2,4,3,2,4,1", "6,2,4,3,2,4,1"))
    assert column(first(path, measure="MD"), "v") == pytest.approx([2, 2])


def test_a_column_that_says_which_way_is_an_improvement(sheet):
    path = sheet(rows("mean_t,sd_t,n_t,mean_c,sd_c,n_c,Benefit", "5,2,4,3,2,4,higher", "5,2,4,3,2,4,lower"))
    assert column(first(path, *answers(path)[0], measure="MD"), "y") == [2, -2]


def test_each_pair_of_unnamed_sizes_is_offered_with_the_control_that_was_set(sheet):
    header = "dry_pots,wet_pots,dry_plants,wet_plants,dry_mean,dry_sd,wet_mean,wet_sd"
    path = sheet(rows(header, "5,6,40,48,3.1,1.2,4.5,1.4", "8,7,64,56,2.2,1.1,3.5,1.3"))
    found = answers(path, "control=dry")
    for size in ("pots", "plants"):
        assert any({f"columns.n_c=dry_{size}", "columns.mean_c=dry_mean"} <= {*one} for one in found)
    assert not any("columns.mean_t=dry_mean" in one for one in found)


@pytest.mark.parametrize(
    ("header", "lines", "tables", "options"),
    [
        ("pain_OR,pain_lower,pain_upper,sleep_OR,sleep_lower,sleep_upper", ["2,1,4,3,1.5,6"] * 2, 2, {}),
        ("yield_lnRR,yield_var,soil_lnRR,soil_var", [".2,.1,.3,.15", ".1,.5,.2,.4"], 2, {}),
        ("OR,lower,upper,logOR,logOR_se", ["2,1,4,0.693,0.35", "1,.5,2,0,0.35", "4,2,8,1.386,0.35"], 0, {}),
        (
            "mean_t,error_t,n_t,mean_c,error_c,n_c,error_type",
            ["5,2,4,3,2,4,1", "5,2,4,3,2,4,2"],
            0,
            {"spread_codes": {"se": ("1",), "sd": ("2",)}},
        ),
    ],
)
def test_as_settings(header, lines, tables, options):
    found = [read_delimited(rows(header, *lines).encode())]
    reading = propose(found, ReadOptions(**options))
    assert len(settings_of(reading).tables) == tables
    round_trips(found, reading)


def test_an_se_without_an_sc_belongs_to_no_arm(sheet):
    analysis = first(sheet(rows("Me,SDe,Ne,Mc,SDc,Nc,MD,SE", "13,3,9,10,2,4,3,1.41")), measure="MD")
    assert column(analysis, "v") == pytest.approx([2])
