"""tests/history/before-recipes is a project as the last release without Recipes left it. Never regenerate it."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

STORED = Path(__file__).with_name("before-recipes")
SHEETS = {
    "side": ("side-by-side.csv", 1, 3),
    "letters": ("letters.xlsx", 3, 3),
    "nested": ("nested.csv", 1, 4),
}
"""Each review's file, its rows of header, and the index of a column of results."""


@pytest.fixture(params=[False, True], ids=["with the upgrade", "after the upgrade"])
def project(request, living, tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    if request.param:
        living.run(report=False)
    return living


def edit_each(edit):
    for name, header, results in SHEETS.values():
        path = Path("data", name)
        if path.suffix == ".csv":
            rows = edit(list(csv.reader(path.read_text().splitlines())), header, results)
            with path.open("w", newline="") as file:
                csv.writer(file).writerows(rows)
            continue
        rows = edit(CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(), header, results)
        with Workbook(path) as book:
            page = book.add_worksheet("Data")
            for at, row in enumerate(rows):
                page.write_row(at, 0, row)


def numbers(results):
    return {
        one["name"]: (
            one["model"],
            one["settings"]["level"],
            sorted((row["y"], row["v"]) for row in one["studies"]),
        )
        for one in results["analyses"]
    }


def as_stored(review):
    return numbers(json.loads((STORED / "history" / review / "0001/results.json").read_bytes()))


def test_it_gains_a_reading_and_no_version(project):
    assert not project.run()
    for review in SHEETS:
        assert project.versions(review) == 1 and Path("history", review, "reading.yaml").is_file()
        assert numbers(project.published(review)) == as_stored(review)
    assert [model for model, *_ in as_stored("nested").values()] == ["multilevel"]


def notes_on_the_left(rows, header, results):
    return [
        ["Notes" if at == header - 1 else "" if at < header else "checked", *row]
        for at, row in enumerate(rows)
    ]


def labels_to_the_right(rows, header, results):
    return [[*row[1:], row[0]] for row in rows]


def title_and_rows_reversed(rows, header, results):
    return [["Our review"], [], *rows[:header], *reversed(rows[header:])]


def header_renamed(rows, header, results):
    rows[header - 1][results] += " final"
    return rows


@pytest.mark.parametrize(
    "edit", [notes_on_the_left, labels_to_the_right, title_and_rows_reversed, header_renamed]
)
def test_what_moves_or_is_renamed_is_followed(project, edit):
    edit_each(edit)
    assert not project.run(report=False)
    for review in SHEETS:
        assert not project.failure(review) and project.versions(review) == 1
        assert numbers(project.published(review)) == as_stored(review)


def test_a_new_block_before_the_old_ones_changes_none_of_them(project):
    def with_block(rows, header, results):
        names = [f"Mood {what} {arm}" for arm in ("treatment", "control") for what in ("N", "mean", "SD")]
        block = [
            *[[""] * 6] * (header - 1),
            names,
            *([30 + at, 5.5 + at, 2.1, 31, 7.5, 2.4] for at in range(99)),
        ]
        return [[*row[:2], *new, *row[2:]] for row, new in zip(rows, block, strict=False)]

    edit_each(with_block)
    said = project.run(report=False)
    for review in SHEETS:
        now, old = project.published(review), as_stored(review)
        assert {name: numbers(now)[name] for name in old} == old
        assert "Mood" in numbers(now) or f"{review}: warning" in said


def test_a_new_row_is_one_more_effect(project):
    def with_row(rows, header, results):
        new = ["Zorn", *rows[-1][1:]]
        new[results] = float(new[results]) + 0.5
        return [*rows, new]

    edit_each(with_row)
    project.run(report=False)
    for review in SHEETS:
        now = numbers(project.published(review))
        for name, (*settings, effects) in as_stored(review).items():
            assert list(now[name][:2]) == settings and set(effects) <= set(now[name][2])
            assert len(now[name][2]) == len(effects) + 1
        assert not any(one["corrected"] for one in project.stored(2, review=review)["analyses"])


def test_a_column_that_is_gone_stops_it(project):
    edit_each(lambda rows, header, results: [row[:results] + row[results + 1 :] for row in rows])
    project.run(report=False)
    assert all("is gone" in project.failure(review) and project.versions(review) == 1 for review in SHEETS)
