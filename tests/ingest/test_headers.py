"""Where a table starts and ends, and what its columns are called."""

import pytest
from support import analysed

import hetflow
from hetflow.ingest.delimited import read_delimited
from hetflow.ingest.sheet.finding.grids import read_grid
from hetflow.model.options import ReadOptions

BODY = "Trial A,30,10.1,3.1,31,11.2,3.3\nTrial B,42,9.4,3.6,40,11.0,3.2\nTrial C,55,10.6,3.0,52,10.9,3.4\n"
HEAD = "study,n_t,mean_t,sd_t,n_c,mean_c,sd_c\n"
ARMS = ["Drug N", "Drug Mean", "Drug SD", "Control N", "Control Mean", "Control SD"]


def grid(text, **options):
    return read_grid(read_delimited(text.encode(), None), ReadOptions(**options))


def names(text, **options):
    return [column.name for column in grid(text, **options).columns]


@pytest.mark.parametrize(
    "header",
    [
        "Paper,Results,,,,,\n,Drug,,,Control,,\nStudy,N,Mean,SD,N,Mean,SD\n\n",
        "Study,Drug,,,Control,,\nas cited,N,Mean,SD,N,Mean,SD\n",
        "Study,Drug,,,Control,,\n,N,Mean,SD,N,Mean,SD\n,,(mg),(mg),,(mg),(mg)\n",
        "Study,Drug,,,Control,,\nStudy,N,Mean,SD,N,Mean,SD\nStudy,N,Mean,SD,N,Mean,SD\n",
        "Table 1,,,,,,\n,,Drug,,,Control,\nStudy,N,Mean,SD,N,Mean,SD\n",
        "Study,Drug,Drug,Drug,Control,Control,Control\n,N,Mean,SD,N,Mean,SD\n",
    ],
)
def test_a_header_of_several_rows_gives_each_column_one_name(header):
    found = grid(header + BODY)
    assert [column.name for column in found.columns] == ["Study", *ARMS]
    assert found.columns[0].cells == ["Trial A", "Trial B", "Trial C"]


def test_a_third_row_tells_outcomes_apart():
    header = "Study,Pain,,,,,,Sleep,,,,,\n" + ",Drug,,,Control,," * 2 + "\n" + ",N,Mean,SD" * 4 + "\n"
    found = names(header + "Trial A" + ",30,10.1,3.1" * 4 + "\n")
    assert found == ["Study", *(f"{outcome} {name}" for outcome in ("Pain", "Sleep") for name in ARMS)]


def test_a_legend_under_a_name_is_no_part_of_it():
    text = "Studie,Ergebnis,,Design\n,r,n,Blind\nKurzform,(gerundet),,0=nein\nTrial A,0.3,40,1\nTrial B,0.2,50,0\n"
    assert names(text) == ["Studie", "r", "Ergebnis n", "Blind"]


def test_a_row_of_units_is_skipped_and_kept(tmp_path):
    path = tmp_path / "units.csv"
    path.write_text(HEAD + ",(n),(mg),(mg),(n),(mg),(mg)\n" + BODY)
    results = analysed(path)
    assert [s["data"]["mean_t"] for s in results["analyses"][0]["studies"]] == [10.1, 9.4, 10.6]
    assert '"mean_t: mg"' in " ".join(results["review"]["reading"])
    assert grid(path.read_text()).units == ("", "n", "mg", "mg", "n", "mg", "mg")


def test_a_first_study_that_reports_nothing_is_no_header():
    assert grid(HEAD + "Trial D,unclear,unclear,unclear,NR,NR,NR\n" + BODY).header_rows == (1,)


def test_header_rows_is_final():
    text = HEAD + "Name,Drug,,,Control,,\n,N,Mean,SD,N,Mean,SD\n" + BODY
    assert names(text, header_rows="2-3") == ["Name", *ARMS]


@pytest.mark.parametrize(("rows", "first", "count"), [("3-4", "n_t", 2), ("6-", "n1", 3), ("8-9", "n1", 2)])
def test_rows_cut_a_sheet_under_the_nearest_header(rows, first, count):
    found = grid(HEAD + BODY + "\nstudy,n1,mean1,sd1,n2,mean2,sd2\n" + BODY, rows=rows)
    assert (found.columns[1].name, len(found.rows)) == (first, count)


@pytest.mark.parametrize(("rows", "message"), [("4-2", "such as 3-4"), ("40", "the last row is 4")])
def test_rows_that_are_not_there_are_refused(tmp_path, rows, message):
    (path := tmp_path / "a.csv").write_text(HEAD + BODY)
    with pytest.raises(hetflow.Refusal, match=message):
        hetflow.read(path, header_rows=rows)


def test_an_empty_row_may_part_the_arms_from_their_statistics():
    assert names("Study,Treated,,,Control,,\n\n,N,Mean,SD,N,Mean,SD\n" + BODY)[3:5] == [
        "Treated SD",
        "Control N",
    ]


def test_a_repeated_name_is_of_the_arm_before_it():
    found = names("Study,Treatment,n,events,Control,n,events\nTrial A,yoga,20,2,none,21,5\n")
    assert found[2:] == ["Treatment n", "Treatment events", "Control", "Control n", "Control events"]


def test_names_that_only_repeat_the_columns_letters_say_nothing(sheet):
    with pytest.raises(hetflow.Refusal, match="no means"):
        columns = {"study": "A", "n_c": "B", "mean_c": "C", "sd_c": "D"}
        hetflow.read(sheet("A,B,C,D,E,F,G\n" + BODY), columns=columns)


def test_rows_names_a_table_by_its_title(sheet):
    path = sheet(f"Pain\n{HEAD}{BODY}\nSleep\n{HEAD}{BODY.replace('10.1', '12.2')}")
    (analysis,) = analysed(path, {"rows": "under sleep"}, measure="MD")["analyses"]
    assert [study["y"] for study in analysis["studies"]] == pytest.approx([1.0, -1.6, -0.3])
    with pytest.raises(hetflow.Refusal, match='The titles are "Pain", "Sleep"'):
        hetflow.read(path, rows="under Mood")


@pytest.mark.parametrize(
    ("below", "warned"),
    [("Trial D,9,1,2,9,1,2\n", True), ("\nTrial D,9,1,2,9,1,2\n", False), ("Total,127,,,123,,\n", False)],
)
def test_a_study_just_below_the_last_row_draws_a_warning(sheet, below, warned):
    problems = analysed(sheet(HEAD + BODY + below), {"rows": "2-4"})["problems"]
    assert [one["message"][:36] for one in problems if one["code"] == "row-cut-off"] == [
        "row 5 (Trial D) looks like a study, "
    ] * warned
