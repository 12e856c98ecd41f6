"""Each folder in cases/ has a sheet before and after one ordinary edit, and the settings that it is read under."""

import shutil
from pathlib import Path

import pytest
from support import html_text

CASES = Path(__file__).with_name("cases")
ANNOUNCED = {
    "block-on-the-left": ("Sleep N yoga", "Sleep"),
    "block-under-letters": ("Mood Treatment N", "Mood"),
    "means-beside-correlations": ('"M", "SD"', "M"),
    "ratios-beside-proportions": ('"OR", "lower", "upper"', "OR"),
    "tab-not-listed": ('"Mood"', "Mood"),
    "table-not-listed": ('"Mood"', "Mood"),
    "third-arm": ("Pain Treatment 2 N", "Pain Treatment 2"),
    "time-beside-proportions": ("person-years", "person-years"),
    "new-spelling-under-filter": ("Gupta 2016", None),
}
"""What the warning names, and the analysis that its first fix adds."""
ANALYSED = {
    "block-not-read": {"Sleep"},
    "outcome-in-new-rows-only": {"Sleep"},
    "tab-of-another-kind": {"Scores"},
    "study-with-new-outcomes": {"sleep", "mood", "fatigue", "anxiety", "stress", "appetite"},
    "row-with-only-events": set(),
    "heading-row": set(),
}


class Case:
    def __init__(self, living, name):
        self.living, (before,) = living, (CASES / name).glob("before.*")
        self.source, listed = f"data{before.suffix}", CASES / name / "settings.txt"
        self.settings = listed.read_text().splitlines() if listed.exists() else []
        shutil.copy(before, self.source)
        self.run()
        self.old = self.analyses()
        shutil.copy(before.with_stem("after"), self.source)
        self.said = self.run()

    def run(self, *more):
        keys = {one.partition("=")[0] for one in more}
        self.living.set(
            self.source, *(one for one in self.settings if one.partition("=")[0] not in keys), *more
        )
        said = self.living.run()
        assert not self.living.failure()
        return said

    def analyses(self):
        return {
            one["key"]: (one["name"], one["measure"], {row["label"]: row["y"] for row in one["studies"]})
            for one in self.living.published()["analyses"]
        }

    def warnings(self):
        return [one for one in self.living.published()["problems"] if one["code"].startswith("new-")]

    def added(self):
        """The names of the new analyses. Every old one has its measure, and its studies' effects."""
        now = self.analyses()
        for key, (name, measure, effects) in self.old.items():
            assert now[key][:2] == (name, measure) and effects.items() <= now[key][2].items()
        return {name for key, (name, *_) in now.items() if key not in self.old}


def test_every_case_is_tried():
    assert {folder.name for folder in CASES.iterdir()} == {*ANNOUNCED, *ANALYSED}


@pytest.mark.parametrize("name", ANALYSED)
def test_what_is_beyond_doubt_is_analysed_apart(living, name):
    case = Case(living, name)
    assert case.added() == ANALYSED[name] and not case.warnings()
    assert "corrected" not in case.said and not case.run()


@pytest.mark.parametrize("name", ANNOUNCED)
def test_the_rest_is_announced_once_and_stays_in_the_report(living, name):
    case, named = Case(living, name), ANNOUNCED[name][0]
    assert case.analyses() == case.old and living.versions() == 1
    assert named in case.said and not case.run()
    assert named in html_text(Path("reports/r/report.html").read_text("utf-8"))


@pytest.mark.parametrize("name", ANNOUNCED)
def test_each_fix_ends_the_warning(living, name):
    case, outcome = Case(living, name), ANNOUNCED[name][1]
    ((reading, leaving),) = (one["fixes"] for one in case.warnings())
    case.run(*leaving["set"])
    assert case.analyses() == case.old and not case.warnings()
    case.run(*reading["set"])
    assert case.added() == ({outcome} if outcome else set()) and not case.warnings()
    assert case.analyses() != case.old


def test_a_heading_is_no_study(living):
    assert "1 study added" in Case(living, "heading-row").said
    assert living.stored(2)["analyses"][0]["added"] == ["Gupta 2016"]


def test_a_row_with_only_events_is_named_as_not_usable(living):
    case = Case(living, "row-with-only-events")
    assert case.analyses() == case.old and "Evans 2005 (not usable)" in case.said
