import json
import math
import os
from pathlib import Path

import msgspec
import pytest
from support import DATA, TRIALS, command, html_text

from hetflow.history.compare import compare
from hetflow.model.results import Results

HEAD = "analysis,study,effect,se\n"


def explain_changes(old, new):
    return msgspec.to_builtins(compare(msgspec.convert(old, Results), msgspec.convert(new, Results)))


def test_a_shift_is_split_by_hand(results_of):
    # Equal weights: the mean goes from 2 to 3 with the correction, to 5 with C, and to −5 when reversed.
    old = results_of(HEAD + "P,A,1,1\nP,B,3,1\n")
    new = results_of(HEAD + "P,A,3,1\nP,B,3,1\nP,C,9,1\n", reverse=True)
    (entry,) = explain_changes(old, new)["analyses"]
    assert entry["shift"] == [
        {"subgroup": None, "total": -7, "corrections": 1, "studies": 2, "settings": -10}
    ]
    assert [flag["flag"] for flag in entry["flags"]] == ["direction", "includes-null"]


def test_renumbering_and_respelling_are_matched(results_of):
    old = results_of(HEAD + "Pain,Muller 2001,1,1\nPain,Li 2005,3,1\nSleep at 6 weeks,Muller 2001,5,2\n")
    new = results_of(
        HEAD + "Sleep at six weeks,Müller et al. (2001),5,2\nPain,Li 2005,3,1\nPain,Mueller 2001,1,1.5\n"
    )
    changes = explain_changes(old, new)
    assert changes["matches"] == {"1": "2", "2": "1"}
    assert [(e["id"], e["added"], e["removed"], e["corrected"]) for e in changes["analyses"]] == [
        ("2", [], [], [{"study": "Mueller 2001", "field": "se", "old": 1, "new": 1.5}])
    ]


def test_other_studies_and_analyses_are_not_taken_for_respellings(results_of):
    old = results_of(HEAD + "Pain,Li 2005,3,1\nPain,Wu 2001,1,1\nSleep at 6 weeks,Li 2005,5,2\n")
    new = results_of(HEAD + "Pain,Li 2006,2,1\nPain,Wu 2001,1,1\nSleep at 8 weeks,Li 2005,4,3\n")
    found = [(e["status"], e["added"], e["removed"]) for e in explain_changes(old, new)["analyses"]]
    assert found == [
        ("changed", ["Li 2006"], ["Li 2005"]),
        ("added", ["Li 2005"], []),
        ("removed", [], ["Li 2005"]),
    ]


def test_a_filled_in_cell_is_a_correction(sheet):
    done = command("diff", sheet(TRIALS.replace("2.4", "NR"), "old.csv"), sheet(TRIALS, "new.csv"), "--json")
    (entry,) = json.loads(done.stdout)["analyses"]
    assert entry["corrected"] == [{"study": "Brun 2004", "field": "sd_c", "old": "NR", "new": 2.4}]
    assert (entry["before"]["k"], entry["after"]["k"], entry["added"]) == (2, 3, [])


def test_a_history_of_format_1_opens(tmp_path):
    """tests/history/format-1 was written by the first release. Never regenerate it."""
    stored = Path(__file__).with_name("format-1")
    assert "1 study added, 1 cell corrected" in command("history", "example", "-d", stored).stdout
    assert (
        command("history", "example", "-d", stored, "--render", 2, "-o", tmp_path / "r.html").returncode == 0
    )
    assert "Corrected: Brun 2004, mean_t 4.2 → 4.6" in html_text((tmp_path / "r.html").read_text("utf-8"))
    assert "added: Dunn 2015" in command("diff", "example@1", "example@2", "-d", stored).stdout


def test_results_are_the_same_bytes_elsewhere(sheet):
    copy = sheet((DATA / "gibson2002.csv").read_bytes(), "far away/gibson2002.csv")
    env = os.environ | {"TZ": "Pacific/Auckland", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONHASHSEED": "7"}
    here, there = (
        command("analyse", DATA / copy.name, "--json"),
        command("analyse", copy.name, "--json", cwd=copy.parent, env=env),
    )
    assert here.stdout == there.stdout != ""


def test_exchanged_labels_are_corrections(results_of):
    old, new = (
        results_of(f"study,year,effect,se\n{a},2001,1,1\n{b},2005,3,1\n")
        for a, b in (("Abel", "Wu"), ("Wu", "Abel"))
    )
    changes = explain_changes(old, new)
    assert changes["renamed"] == []
    assert {"study": "Wu 2001", "field": "effect", "old": 3, "new": 1} in changes["analyses"][0]["corrected"]


@pytest.mark.parametrize(
    ("settings", "sign"), [({}, 1), ({"swap_events": False}, -1), ({"reverse": True}, -1)]
)
def test_a_shift_is_split_where_the_file_counts_non_events(results_of, settings, sign):
    # A's arms, 10/20 against 16/20, give an odds ratio of 4 for the non-events, as its ready-made effect does.
    def review(*effects):
        head = "Analysis group,Analysis number,Analysis name,Study,GIV Mean,GIV SE,"
        head += "Experimental cases,Experimental N,Control cases,Control N,Mean,CI start,CI end,Weight\n"
        se = math.sqrt(1 / 10 + 1 / 10 + 1 / 16 + 1 / 4)
        rows = (
            f"1,1,Pain,{name},{y},{se},{'10,20,16,20' if name == 'A' else ',,,'},"
            f"{math.exp(y)},{math.exp(y - 1.959964 * se)},{math.exp(y + 1.959964 * se)},{100 / len(effects)}\n"
            for name, y in zip("ABC", effects, strict=False)
        )
        return results_of(head + "".join(rows), model="common", **settings)

    a = math.log(4)
    old, new = review(a, a + 2), review(a, a + 4, a + 8)
    assert new["analyses"][0]["settings"]["swap_events"] == settings.get("swap_events", True)
    (shift,) = explain_changes(old, new)["analyses"][0]["shift"]
    # Equal weights: the mean rises from a + 1 to a + 2 with the correction, and to a + 4 with C.
    assert (shift["corrections"], shift["studies"]) == pytest.approx((sign, 2 * sign))
