"""Which time point's columns are the outcome, or which two give its change."""

import re
from dataclasses import replace

from hetflow.ingest.fields import CENTRES, FIELDS, stem
from hetflow.ingest.sheet.asking import ask
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.own_names import is_called
from hetflow.ingest.sheet.names.words import ARMS, english_words, parts, words
from hetflow.measures import SHAPES
from hetflow.model import Refusal
from hetflow.model.notice import Wording, quoted
from hetflow.model.options import ReadOptions

_CORRELATION = "pre_post_r"
_NUMBERED = {"t 0": "pre", "t 1": "post"}
_UNUSED = "Not used, being for another time point: {}."


def with_numbered_times(grid: Grid, options: ReadOptions) -> Grid:
    """Means at T0 and at T1 are before and after, unless C0 or C1 shows that T stands for the treatment."""
    means = [c for c in grid.columns if c.statistic == "mean" and not c.parts.time]
    marks = {
        found[0] for column in means if (found := re.search(r"\b[tc] [01]\b", " ".join(words(column.name))))
    }
    if marks != _NUMBERED.keys() or any(stem(name) in ("mean", "effect") for name in options.columns):
        return grid

    def renamed(column: Column) -> Column:
        name = re.sub(r"\bt [01]\b", lambda found: _NUMBERED[found[0]], " ".join(words(column.name)))
        new = parts(name)
        return replace(column, parts=new) if new.time and not column.parts.time else column

    return replace(grid, columns=list(map(renamed, grid.columns)))


def at_one_time(
    grid: Grid,
    columns: list[Column],
    chosen: dict[str, list[Column]],
    options: ReadOptions,
    notes: list[Wording],
) -> list[Column]:
    """Columns without a time point are the outcome. Between named ones, or for a baseline, the user chooses."""
    centres = [c for c in columns if c.statistic in CENTRES] or [
        c for c in columns if c.statistic == "effect"
    ]
    times = list(dict.fromkeys(column.parts.time for column in centres))
    by_hand = [c.parts.time for name, (c,) in chosen.items() if stem(name) in (*CENTRES, "effect")]
    time = options.time_point
    means = [column for column in centres if column.statistic == "mean"]
    later = _later_times(means)
    if any(stem(name).endswith(("_pre", "_post")) for name in chosen) or (
        later and not by_hand and _wants_change(means, time)
    ):
        return _as_stages(grid, columns, later[0] if later else "post", notes)
    if by_hand:
        time = by_hand[0]
    elif time and not any(times):
        time = None
    elif time and time not in times:
        raise Refusal(
            f'time_point is "{time}", but no column of means or effects is for that time. Remove the setting.'
        )
    elif not time and times and None not in times:
        if len(times) > 1 or times == ["pre"]:
            question = f"the columns are for these times: {quoted(map(str, times))} (pre is the baseline)."
            offered = dict.fromkeys([*times, *["change"] * bool(later)])
            raise ask(question, ({"time_point": str(t)} for t in sorted(offered, key=lambda t: t == "pre")))
        time = times[0]
    if unused := [column.name for column in centres if column.parts.time != time]:
        notes.append(_UNUSED.format(quoted(dict.fromkeys(unused), 6)))
    timed = {(c.statistic, c.parts.arm) for c in columns if c.parts.time == time}
    return [
        c
        for c in columns
        if c.parts.time == time
        or (
            c.parts.time is None
            and c.statistic not in (*CENTRES, "effect")
            and (c.statistic, c.parts.arm) not in timed
        )
    ]


def _later_times(means: list[Column]) -> list[str | None]:
    """The times that can be set against a baseline, the likeliest first."""
    times = {column.parts.time for column in means}
    return [time for time in ("post", None, "followup") if time in times and "pre" in times]


def _wants_change(means: list[Column], time_point: str | None) -> bool:
    """One group measured twice has nothing else to be compared with."""
    times = [column.parts.time for column in means]
    one_group = len(means) == 2 and None not in times and not any(column.parts.arm for column in means)
    return "change" not in times and (time_point == "change" or (one_group and not time_point))


def _as_stages(grid: Grid, columns: list[Column], later: str | None, notes: list[Wording]) -> list[Column]:
    stages = {"pre": "_pre", later: "_post"}
    staged = [
        c.meaning(statistics=(name,), time=None)
        for c in columns
        if c.parts.time in stages and (name := f"{c.statistic}{stages[c.parts.time]}") in FIELDS
    ]
    if unused := [c.name for c in columns if c.statistic == "mean" and c.parts.time not in stages]:
        notes.append(_UNUSED.format(quoted(dict.fromkeys(unused), 6)))
    # A change is known only for those who were measured afterwards.
    sizes: list[Column] = []
    for time in (later, None, "pre"):
        sized = {column.parts.arm for column in sizes}
        sizes += [
            c.meaning(time=None)
            for c in columns
            if c.statistic in ("n", "total") and c.parts.time == time and c.parts.arm not in sized
        ]
    own = ((grid.at(c.letter).parts, c.parts.arm) for c in staged if c.statistic == "mean_post")
    sides = {named.arm or " ".join(named.rest) or None: arm for named, arm in own}
    return [*sizes, *staged, *_correlations(grid, sides)]


def _correlations(grid: Grid, sides: dict[str | None, str | None]) -> list[Column]:
    """The columns that, beside scores before and after, hold their correlation: of all, or of one arm."""
    found = []
    for column in grid.columns:
        said = english_words(column.name)
        arm = column.parts.arm or next((word for word in said if word in sides), None)
        less_arm = replace(column, name=" ".join(word for word in said if word not in ARMS and word != arm))
        if any(is_called(less_arm, shape, _CORRELATION) for shape in SHAPES) and column.numeric:
            found.append(
                column.meaning(statistics=(_CORRELATION,), arm=sides.get(arm, arm), time=None, rest=())
            )
    return found
