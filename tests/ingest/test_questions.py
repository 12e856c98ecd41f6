"""Only what has been tried is asked."""

import json
import os
import select
import signal
import subprocess
import sys
from functools import partial

import pytest
import yaml
from support import ARMS, TRIALS, workbook

import hetflow
from hetflow.cli import main
from hetflow.config.layers import change_in, parse_assignments
from hetflow.config.options import from_assignments, with_changes
from hetflow.config.schema import checked
from hetflow.ingest.read import open_files
from hetflow.ingest.sheet.asking import ask
from hetflow.model.notice import Fix
from hetflow.model.options import Options
from hetflow.model.refusal import Question
from hetflow.pipeline.questions.trying import Bench, on_source
from hetflow.pipeline.questions.vetting import other_readings, vetted

NAMED = "study,n_oak,mean_oak,sd_oak,n_elm,mean_elm,sd_elm"
UNSURE = TRIALS.replace(ARMS, NAMED)
RATIOS = "study,measure,effect,se\nA,OR,1.5,0.2\nB,OR,0.9,0.3\n"


def fix(label, assignments):
    return Fix(label, tuple(map(change_in, assignments)))


def bench_of(text):
    return on_source(open_files({"a.csv": text.encode()}, "a", "a", Options().reading), Options())


def offered(text, *sets):
    question = Question("which?", tuple(fix(one, (one,)) for one in sets))
    return vetted(question, bench_of(text))


def question_of(call):
    with pytest.raises(hetflow.Refusal) as asked:
        call()
    return asked.value.question


def test_an_answer_shows_what_it_gives(sheet, capsys):
    question = question_of(partial(hetflow.read, sheet(UNSURE)))
    assert {one.set: one.label.partition(": ")[2] for one in question.answers[:2]} == {
        ("control=elm",): "3 rows; the first is 5.1 (2.0) against 6.3 (2.2), from Abel 2001",
        ("control=oak",): "3 rows; the first is 6.3 (2.2) against 5.1 (2.0), from Abel 2001",
    }
    assert main(["analyse", str(sheet(UNSURE)), "--json"]) == 1
    answers = [{"label": one.label, "set": list(one.set)} for one in question.answers]
    printed = json.loads(capsys.readouterr().out)
    assert printed == {"format_version": 1, "question": {"text": question.text, "answers": answers}}


def test_ratio_or_logarithm_is_a_question_too(sheet):
    question = question_of(partial(hetflow.analyse, hetflow.read(sheet(RATIOS))))
    assert [one.set for one in question.answers] == [("log_scale=false",), ("log_scale=true",)]
    # e to the power of 1.5 is 4.482.
    assert ["OR 1.5 " in question.answers[0].label, "OR 4.482 " in question.answers[1].label] == [True, True]


def test_answers_that_fail_or_repeat_are_dropped():
    sets = ("filter.study=Nobody", "filter.n_t=20", "nonsense=1", "filter.study=Abel 2001", "filter.n_t=35")
    assert [one.set for one in offered(TRIALS, *sets).question.answers] == [(sets[1],), (sets[4],)]


def test_where_no_answer_works_the_reason_is_given():
    refusal = offered(TRIALS, "filter.study=Nobody")
    assert refusal.question is None
    assert 'leaves no row with "Nobody"' in str(refusal)


def test_at_most_eight_answers():
    text = "study,yi,vi\n" + "".join(f"T{i},{i},1\n" for i in range(12))
    sets = [f"filter.yi={i}" for i in range(12)]
    assert [one.set[0] for one in offered(text, *sets).question.answers] == sets[:8]


def test_a_long_sheet_is_counted_and_told_apart_by_its_last_rows():
    rows = (f"T{i},{i % 7},1,{'new' if i < 900 else 'old'}\n" for i in range(1200))
    sets = ("filter.kind=new", "filter.vi=1", "filter.kind=old", "filter.vi=>0")
    answers = offered("study,yi,vi,kind\n" + "".join(rows), *sets).question.answers
    assert [one.label.split(": ")[1].split(";")[0] for one in answers] == [
        "900 rows",
        "1,200 rows",
        "300 rows",
    ]


def test_no_more_than_three_questions_in_a_row():
    real = bench_of("study,yi,vi\n" + "".join(f"T{i},{i},1\n" for i in range(32)))

    def attempt(added):
        if len(added) < 5:
            return ask(f"doubt {len(added)}", [{f"bit{len(added)}": bit} for bit in "01"])
        return real.whole((change_in(f"filter.yi={int(''.join(item.value for item in added), 2)}"),))

    question = vetted(attempt(()).question, Bench(attempt, attempt)).question
    assert question.answers[0].set == ("bit0=0", "bit1=0", "bit2=0")
    assert len({one.set for one in question.answers if len(one.set) == 3}) == 8


def test_an_alternative_differs_from_the_reading_that_was_taken():
    answers = [fix(one, (one,)) for one in ("columns.n_t=n_t", "filter.n_t=1", "filter.n_t=20")]
    assert [one.set for one in other_readings(answers, bench_of(TRIALS))] == [("filter.n_t=20",)]


def test_an_answer_is_tried_as_on_the_command_line():
    given = ["control=a", "filter.dose=1", "measure=MD", "analyses.Pain.model=common", "decimal=,"]
    added = ["control=b", "filter.dose=2", "filter.sex=f", "measure=SMD", "decimal=."]
    assert with_changes(from_assignments(given), map(change_in, added)) == from_assignments(given + added)


def results_under(path, settings, capsys):
    assert main(["analyse", str(path), "--json", *(f"--set={one}" for one in settings)]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_minor_sheet_does_not_pass_as_the_review(tmp_path, capsys):
    path = workbook(tmp_path / "a.xlsx", Pilot="study,yi,vi\nA,1,1\n", Main=UNSURE)
    answers = question_of(partial(hetflow.read, path)).answers
    sizes = [[a["k"] for a in results_under(path, one.set, capsys)["analyses"]] for one in answers]
    assert sizes[:2] == [[1, 3], [1, 3]]
    assert [1] in sizes


def test_a_minor_sheet_in_doubt_is_an_alternative(tmp_path, capsys, report_text):
    path = workbook(tmp_path / "a.xlsx", Main=TRIALS, Pilot="\n".join(UNSURE.splitlines()[:2]))
    results = results_under(path, [], capsys)
    first, *_ = results["review"]["alternatives"]
    assert [a["k"] for a in results_under(path, first["set"], capsys)["analyses"]] == [3, 1]
    assert first["label"] in report_text(results)


def test_the_reading_is_shown_as_a_table(sheet, capsys, report_text):
    path = sheet("Trial,N,Mean (SD)\n<b>A</b>,12,5.10 (2.0)\nB,9,4 (1)\n")
    assert main(["analyse", str(path)]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    table = [
        "Role Column First value",
        "study Trial (A) <b>A</b>",
        "n N (B) 12",
        "mean Mean (SD) (C) 5.10",
        "sd Mean (SD) (C) 2.0",
    ]
    assert lines[lines.index(table[0]) :][:5] == table
    assert " ".join(table) in report_text(results_under(path, [], capsys))


def at_a_terminal(path, *replies):
    """Each reply is typed at the next prompt. None stands for Ctrl-C."""
    ours, theirs = pytest.importorskip("pty").openpty()
    line = [sys.executable, "-m", "hetflow", "analyse", path.name]
    ends = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    # A test run that was started in the background ignores Ctrl-C, and would pass that on.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    child = subprocess.Popen(line, cwd=path.parent, **ends)
    signal.signal(signal.SIGINT, before)
    os.close(theirs)
    try:
        said, answered = b"", 0
        while chunk := read_from(ours):
            said += chunk
            if said.count(b"to stop: ") > answered:
                reply, answered = replies[answered], answered + 1
                if reply is None:
                    child.send_signal(signal.SIGINT)
                # Python misses a signal that comes just before it starts to wait for a line.
                os.write(ours, reply or b"\n")
        return child.wait(10), said.decode()
    finally:
        child.kill()
        os.close(ours)


def read_from(terminal):
    try:
        return os.read(terminal, 4096) if select.select([terminal], [], [], 30)[0] else b""
    except OSError:
        return b""


@pytest.mark.slow
def test_a_terminal_offers_a_numbered_choice(sheet):
    status, said = at_a_terminal(sheet(RATIOS, "my ratios.csv"), b"\n", b"7\n", b"2\n")
    assert status == 0
    assert "  2. each is a logarithm: 2 rows" in said
    assert said.endswith("hetflow analyse 'my ratios.csv' --set log_scale=true\r\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("reply", "status", "last"), [(b"\x04", 1, "--set control=elm"), (None, 130, "was interrupted")]
)
def test_a_question_can_be_left(sheet, reply, status, last):
    ended, said = at_a_terminal(sheet(UNSURE), reply)
    assert (ended, last in said, "Traceback" in said) == (status, True, False)


def test_arms_of_one_beside_the_authors_effects(analysis_of):
    rows = "A,20,5,2,20,6,2,-0.490,0.103\nB,1,4,2,1,6,2,,\nC,20,4,2,20,6,2,-0.980,0.112\n"
    studies = analysis_of(f"{ARMS},yi,vi\n{rows}")["studies"]
    assert [study["y"] for study in studies] == pytest.approx([-0.490, -0.980], abs=1e-3)


def test_an_answer_leaves_the_scale_of_other_analyses_alone(sheet, capsys):
    path = sheet(
        "study,analysis,measure,effect,se\nA,Pain,OR,-0.5,0.2\nB,Pain,OR,-0.2,0.2\nA,Falls,OR,1.5,0.2\n"
    )
    ratio, _ = question_of(partial(hetflow.analyse, hetflow.read(path))).answers
    assert "the first is OR 1.5 " in ratio.label
    effects = [one["studies"][0]["y"] for one in results_under(path, ratio.set, capsys)["analyses"]]
    assert effects == pytest.approx([-0.5, 0.405465])


def test_the_lines_for_the_config_say_what_the_flags_do():
    items = (
        *("control=no", "control=b", "filter.Dose: mg=1.10", "analyses.Pain v1.2.log_scale=true"),
        *("tables.A. x.sheet=S", "tables.A. x.columns.n=N", "tables.B.rows=3-9"),
    )
    lines = str(ask("which?", [fix("this", items)])).partition("lines like:\n")[2]
    assert checked(yaml.safe_load(lines), "config", "review") == parse_assignments(items)
