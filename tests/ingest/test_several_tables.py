"""Outcomes that differ in kind, and settings that fit only some of a file's tables. Effects are worked by hand."""

import pytest
from support import ARMS, TRIALS, analysed, workbook

import hetflow
from hetflow.cli import main

MIXED = (
    "Study,Outcome,Effect type,Estimate,Lower CI,Upper CI\n"
    "Abel,Death,HR,0.8,0.4,1.6\nBrun,Death,HR,0.7,0.49,1\nCole,Death,HR,0.9,0.6,1.35\n"
    "Abel,Pain,MD,{}\nBrun,Pain,MD,{}\nCole,Pain,MD,{}\n"
)
FALLS, RISES = ("-2,-3,-1", "-1,-2,0", "-3,-4,-2"), ("2,1,3", "1.5,0.5,2.5", "2.5,1.5,3.5")


def pooled(results):
    return {one["name"]: one["measure"] for one in results["analyses"]}


def effects(results):
    return [pytest.approx([study["y"] for study in one["studies"]]) for one in results["analyses"]]


def messages(results, code):
    return " ".join(one["message"] for one in results["problems"] if one["code"] == code)


def test_a_column_of_different_measures_is_known_by_its_cells(sheet):
    results = analysed(sheet(MIXED.format(*FALLS)))
    assert pooled(results) == {"Death": "HR", "Pain": "MD"} and effects(results)[1] == [-2, -1, -3]


@pytest.mark.parametrize("pain", [FALLS, RISES])
def test_the_answer_that_some_are_ratios_spares_those_that_are_not(sheet, capsys, pain):
    path = sheet(MIXED.format(*pain).replace("Effect type,", "").replace("HR,", "").replace("MD,", ""))
    assert main(["analyse", str(path)])
    first = next(line for line in capsys.readouterr().err.splitlines() if "--set" in line)
    assert first.strip() == "--set measure=RATIO --set analyses.Pain.measure=GENERIC"


def test_untitled_tables_stay_apart_when_only_some_studies_repeat(sheet):
    new = "Dunn 2012,30,4,2,30,7.5,2\nEgan 2013,30,5,2,30,7.5,2\n"
    first, second = TRIALS + "Fox 2014,9,1,2,9,2,2\n", "".join(TRIALS.splitlines(keepends=True)[:3]) + new
    assert effects(analysed(sheet(f"{first}\n{second}"), measure="MD")) == [
        [-1.2, -2.7, -0.2, -1],
        [-1.2, -2.7, -3.5, -2.5],
    ]


def test_a_table_with_no_row_to_reverse_is_read_as_it_stands(sheet):
    path = sheet(f"Pain\n{TRIALS}\nSleep\n{TRIALS.replace('Abel', 'Dunn')}")
    results = analysed(path, {"reverse_rows": {"study": "Abel 2001"}}, measure="MD")
    assert effects(results) == [[1.2, -2.7, -0.2], [-1.2, -2.7, -0.2]]
    with pytest.raises(hetflow.Refusal, match='reverse_rows leaves no row with "Able 2001"'):
        hetflow.read(path, reverse_rows={"study": "Able 2001"})


def test_a_sheet_that_lacks_the_named_columns_draws_a_warning(tmp_path):
    harms = "study,events_t,n_t,events_c,n_c\nAbel,3,30,6,31\nBrun,5,40,10,42\n"
    path = workbook(tmp_path / "book.xlsx", Pain=TRIALS, Harms=harms, Notes="Searched in May")
    said = messages(analysed(path, {"columns": {name: name for name in ARMS.split(",")}}), "sheet-not-read")
    assert '"Harms"' in said and "Notes" not in said


def test_a_table_that_is_not_listed_is_named(sheet):
    def read(text, *titles):
        return analysed(sheet(text), {"tables": [{"name": one, "rows": f"under {one}"} for one in titles]})

    said = messages(read(f"{TRIALS}\n{TRIALS}\n{TRIALS}", "Table 1", "Table 2"), "table-not-read")
    assert '"Table 3"' in said and "go by their order" in said
    results = read(f"Pain\n{TRIALS}\nSleep\n{TRIALS}", "Pain")
    assert 'Not read, since `tables` does not list them: "Sleep".' in results["review"]["reading"]
