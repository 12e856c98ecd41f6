"""Labels that are too long to print."""

import pytest
from support import TRIALS, analysed

from hetflow.report.labels import shortened

AUTHORS = ", ".join(f"Author{i} AB" for i in range(1, 201))


@pytest.mark.parametrize(
    ("label", "printed"),
    [
        ("x" * 120, "x" * 120),
        ("x" * 121, f"{'x' * 40} … {'x' * 16}"),
        (f"{AUTHORS} 2020, Exp. 2", "Author1 AB, Author2 AB, Author3 AB, … AB 2020, Exp. 2"),
        (
            f"{AUTHORS} (2010b). A trial of yoga for pain",
            "Author1 AB, Author2 AB, Author3 AB, … 2010b … of yoga for pain",
        ),
    ],
)
def test_a_long_label_keeps_its_beginning_its_year_and_its_end(label, printed):
    assert shortened(label) == printed


@pytest.mark.parametrize("model", ["random", "multilevel"])
def test_a_list_of_authors_is_cut_in_the_report_and_whole_in_the_results(sheet, report_text, model):
    results = analysed(sheet(TRIALS.replace("Abel 2001", f'"{AUTHORS} 2001"')), model=model)
    text = report_text(results)
    assert "Author3 AB, … AB 2001" in text and "Author100" not in text
    assert results["analyses"][0]["studies"][0]["label"] == f"{AUTHORS} 2001"
