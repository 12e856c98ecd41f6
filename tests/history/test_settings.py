"""A history under each kind of setting."""

import pytest

ROWS = "study,effect,se,other,site\nAbel,1,1,2,a\nBrun,3,1,4,b\nCole,8,1,6,a\n"
PAIN = {"name": "Pain", "columns": {"effect": "effect", "se": "se"}}


@pytest.mark.parametrize(
    "keys",
    [
        {"tables": [PAIN, {"name": "Sleep", "columns": {"effect": "other", "se": "se"}}]},
        {"tables": [{"name": "Pain"}]},
        {"filter": {"site": ["a", "b"]}, "leave_out": ["Brun"], "join_tables": False},
        {"moderators": ["site"], "analyses": {"1": {"measure": ["GENERIC"], "level": 0.9}}},
    ],
)
def test_an_edit_is_recorded(living, sheet, keys):
    living.configure(r={"source": "sheet.csv"} | keys)
    sheet(ROWS)
    living.run()
    sheet(ROWS.replace("Abel,1", "Abel,2"))
    assert living.run().startswith("r, version 2: 1 cell corrected")


def test_a_change_to_one_table_is_named(living, sheet):
    sheet(ROWS)
    for effect in ("effect", "other"):
        living.configure(
            r={"source": "sheet.csv", "tables": [PAIN | {"columns": {"effect": effect, "se": "se"}}]}
        )
        living.run()
    assert living.stored(2)["options"] == [
        {"setting": "tables.Pain.columns.effect", "old": ["effect"], "new": ["other"]}
    ]


def test_a_setting_that_groups_or_leaves_out_studies_corrects_no_cell(living, sheet):
    sheet(ROWS)
    said = []
    for keys in ({}, {"leave_out": ["Cole"]}, {}, {"columns": {"subgroup": "site"}}):
        living.configure(r={"source": "sheet.csv"} | keys)
        said.append(living.run())
    assert [one.partition("\n")[0] for one in said[1:]] == [
        "r, version 2: 1 study left out, 1 setting changed",
        "r, version 3: 1 study no longer left out, 1 setting changed",
        "r, version 4: 3 studies regrouped, 1 setting changed",
    ]
    assert "left out: Cole\n" in said[1] and "corrected" not in "".join(said)
    # With equal errors the estimate is the mean: 4 of all three, and 2 without Cole.
    assert living.stored(2)["analyses"][0]["shift"] == [
        pytest.approx({"subgroup": None, "total": -2, "corrections": 0, "studies": -2, "settings": 0})
    ]
