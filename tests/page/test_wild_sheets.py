"""Researchers' own sheets, read by pressing the page's buttons, and judged by the scorer that comes with them."""

import runpy
from heapq import heappop, heappush

import pytest
from clicks import Clicks
from support import SHARED, needs_shared

WILD = SHARED / "data/wild-sheets"
SHEETS = [path for path in sorted(WILD.glob("*.*")) if (WILD / f"expected/{path.stem}.csv").is_file()]


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("path", SHEETS, ids=lambda path: path.stem)
def test_at_most_three_answers_give_the_right_reading(path):
    scorer = runpy.run_path(str(SHARED / "tools/score-sheets"))
    right, page = scorer["expected"](WILD / f"expected/{path.stem}.csv"), Clicks(path)
    ways = [(0, ())]
    while ways:
        cost, way = heappop(ways)
        while page.work.past:
            page.press("undo")
        for rank in way:
            page.click(page["result"].find_class("answer")[rank])
        answers = page["result"].find_class("answer")
        if page.work.analysis and scorer["judge"](page.results, right)[0] == "right":
            assert page["plot"].xpath(".//a") and page.roles
            return
        for rank in range(len(answers) if len(way) < 3 else 0):
            heappush(ways, (cost + rank, (*way, rank)))
    pytest.fail("no answers lead to it")
