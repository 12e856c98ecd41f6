"""A reading is a value: it can be looked at, edited and built."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest
from msgspec import structs
from readings import built, round_trips
from support import ARMS, TRIALS

import hetflow
from hetflow.ingest.delimited import read_delimited
from hetflow.ingest.sheet.proposing import propose
from hetflow.ingest.sheet.settings import settings_of
from hetflow.model.notice import Fix
from hetflow.model.options import ReadOptions
from hetflow.model.reading import Piece, SetAside


def proposed(text, **options):
    tables = [read_delimited(text.encode())]
    return tables, propose(tables, ReadOptions(**options))


def studies(tables, reading):
    return built(tables, reading).analyses[0].studies


def edited(reading, **changes):
    return structs.replace(reading, sheets=(structs.replace(reading.sheets[0], **changes),))


def test_what_a_reading_holds():
    _, reading = proposed("Pain\nStudy,N,MD (90% CI)\nA,9,1 (0 to 2)\nTotal,9,\n", columns={"n": ("N",)})
    (sheet,) = reading.sheets
    assert (sheet.header_rows, sheet.set_aside) == ((2,), (SetAside(4, "total"),))
    assert [(one.role, one.column, one.by_user, one.piece, one.level) for one in sheet.blocks[0].numbers] == [
        ("n", "B", True, None, 95),
        ("effect", "C", False, Piece("first"), 95),
        ("ci_low", "C", False, Piece("second", "ci", limit="low"), 90),
        ("ci_high", "C", False, Piece("second", "ci", limit="high"), 90),
    ]
    assert sheet.blocks[0].measure == "MD"


def test_exchanged_roles_are_built_and_kept_as_settings():
    tables, reading = proposed(TRIALS)
    (block,), swap = reading.sheets[0].blocks, {"mean_t": "mean_c", "mean_c": "mean_t"}
    numbers = tuple(structs.replace(one, role=swap.get(one.role, one.role)) for one in block.numbers)
    reading = edited(reading, blocks=(structs.replace(block, numbers=numbers),))
    first = studies(tables, reading)[0].values
    assert (first["mean_t"], first["mean_c"], first["sd_t"]) == (6.3, 5.1, 2.0)
    round_trips(tables, reading)


def test_a_role_taken_away_stays_away():
    tables, reading = proposed("study,subgroup,yi,vi\nA,x,1,1\n")
    reading = edited(reading, labels=reading.sheets[0].labels[:1])
    assert [(s.subgroup, s.traits) for s in studies(tables, reading)] == [(None, {"subgroup": "x"})]
    round_trips(tables, reading)


def test_a_row_set_aside_by_hand():
    tables, reading = proposed(TRIALS)
    reading = edited(reading, set_aside=(SetAside(3, "note"),))
    assert [study.label for study in studies(tables, reading)] == ["Abel 2001", "Cole 2010"]


def test_sheets_with_different_columns_and_one_that_is_not_read():
    texts = {"Pain": TRIALS, "Sleep": "study,yi,vi\nA,1,1\n", "Notes": "Read me\n"}
    tables = [replace(read_delimited(text.encode()), name=name) for name, text in texts.items()]
    reading = propose(tables, ReadOptions())
    assert [(one.sheet, one.kind) for one in reading.unread] == [("Notes", "no data")]
    assert [(one.sheet, len(one.columns)) for one in settings_of(reading).tables] == [
        (("Pain",), 8),
        (("Sleep",), 4),
    ]
    round_trips(tables, reading)


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        (TRIALS.replace(ARMS, "study,n_a,mean_a,sd_a,n_b,mean_b,sd_b"), {"control=a", "control=b"}),
        ("study;n;mean;sd\nA;12;1,234;2\n", {"decimal=.", "decimal=,"}),
    ],
)
def test_a_refusal_carries_the_question(sheet, text, answers):
    question = proposed(text)[1]
    assert all(isinstance(answer, Fix) for answer in question.answers)
    assert {item for answer in question.answers for item in answer.set if "columns." not in item} == answers
    with pytest.raises(hetflow.Refusal) as asked:
        hetflow.read(sheet(text))
    assert [one.set for one in asked.value.question.answers] == [one.set for one in question.answers]
    assert str(asked.value).startswith(f"{question.text} Choose with:")


def test_a_placeholder_is_no_answer():
    with pytest.raises(hetflow.Refusal, match=r"--set columns\.n=COLUMN") as refused:
        proposed("study,mean,sd\nA,1,2\n")
    assert refused.value.question is None


def test_traits():
    (study,) = studies(*proposed("study,yi,vi,Dose,Note,Note,,Empty\nA,1,1,10,x,y,z,\n"))
    assert study.traits == {"Dose": "10", "E": "x", "F": "y", "G": "z"}
    assert (study.values, study.unreadable) == ({"effect": 1, "variance": 1}, {})


def test_the_traits_of_arms():
    text = "Study,Arm,N,Mean,SD,Dose,Country\nA,Placebo,9,1,1,0,Peru\n,Low,9,2,1,5,\n,High,9,3,1,10,\n"
    assert [study.traits for study in studies(*proposed(text))] == [
        {"Dose": "5", "Country": "Peru"},
        {"Dose": "10", "Country": "Peru"},
    ]


@pytest.mark.parametrize("code", ["MD", "SMD", "RR", "OR", "RD", "HR", "RATIO", "GENERIC"])
def test_a_measures_code_names_a_column_or_a_row(code):
    for text in (f"study,{code},lower,upper\nA,2,1,4\n", f"study,measure,effect,se\nA,{code.lower()},2,1\n"):
        tables, reading = proposed(text)
        (analysis,) = built(tables, reading).analyses
        assert (analysis.settings.measure, analysis.studies[0].values["effect"]) == (code, 2)
        round_trips(tables, reading)


TOYS = """
from hetflow.measures.measure import Measure
from hetflow.measures.shape import BOTH_ARMS, Shape

TAU = Measure("TAU", "k", Shape("paired", ("k", "n"), frozenset({"k"}), "TAU", words={"k": ("ki", "kendall")}))
HIT = Measure("HIT", "h", Shape("shots", ("hits", "tries"), frozenset({"hits"}), "HIT", words={"hits": ("cases",)}))
_NEEDS = ("falls_t", "bed_days_t", "falls_c", "bed_days_c")
FALL = Measure("FALL", "f", Shape("falls", _NEEDS, frozenset(_NEEDS[::2]), "FALL", arms=BOTH_ARMS))
"""
READ_WITH_TOYS = """
import importlib, json, pkgutil, sys

# As if the file lay in measures/.
listed = pkgutil.iter_modules
def with_toys(path):
    if path[0].endswith("measures"):
        path.append(sys.argv[1])
    return listed(path)
pkgutil.iter_modules = with_toys
importlib.import_module("hetflow.measures")
pkgutil.iter_modules = listed

from hetflow.ingest.read import open_files, read_review
from hetflow.model import Refusal
from hetflow.model.options import ReadOptions

def read(text, columns):
    try:
        source = open_files({"a.csv": text.encode()}, "a", "a", ReadOptions())
        review = read_review(source, ReadOptions(columns=columns)).review
    except Refusal as refusal:
        return str(refusal).partition(".")[0]
    return {f"{a.name} {a.settings.measure}": a.studies[0].values for a in review.analyses}

print(json.dumps([read(*case) for case in json.load(sys.stdin)]))
"""


def test_a_measure_with_a_shape_of_its_own_is_read(tmp_path):
    r, hits = {"k": 0.5, "n": 20}, {"hits": 3, "tries": 9}
    falls = {"a None": {"falls_t": 1, "bed_days_t": 2, "falls_c": 3, "bed_days_c": 4}}
    cases = [
        ("study,k,n\nA,0.5,20\n", {}, {"a None": r}),
        ("study,ki,ni\nA,0.5,20\n", {}, {"a None": r}),
        ("study,kendall,n,se\nA,0.5,20,\n", {}, {"a None": r}),
        ("study,x,y\nA,0.5,20\n", {"k": ["x"], "n": ["y"]}, {"a None": r}),
        ("study,k\nA,0.5\n", {}, "it has paired data, but no n"),
        ("study,cases,tries\nA,3,9\n", {}, {"a None": hits}),
        ("study,k,n,hits,tries\nA,0.5,20,,\nB,,,3,9\n", {}, {"a (paired) None": r, "a (shots) None": hits}),
        ("study,measure,hits,tries\nA,hit,3,9\n", {}, {"a HIT": hits}),
        ("study,falls_t,bed_days_t,falls_c,bed_days_c\nA,1,2,3,4\n", {}, falls),
        ("study,Drug falls,Drug bed days,Placebo falls,Placebo bed days\nA,1,2,3,4\n", {}, falls),
        ("study,arm,falls,bed days\nA,drug,1,2\nA,placebo,3,4\n", {}, falls),
        ("study,TAU,se\nA,1,2\n", {}, {"a TAU": {"effect": 1, "se": 2}}),
        ("study,FALL,se\nA,1,2\n", {}, {"a FALL": {"effect": 1, "se": 2}}),
    ]
    (tmp_path / "toys.py").write_text(TOYS)
    printed = subprocess.check_output(
        [sys.executable, "-c", READ_WITH_TOYS, os.fspath(tmp_path)],
        input=json.dumps([case[:2] for case in cases]).encode(),
    )
    assert json.loads(printed) == [case[2] for case in cases]
