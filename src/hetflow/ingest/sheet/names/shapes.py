"""What the table of measures says of a sheet's columns, and whether they are a complete set."""

from dataclasses import replace

from hetflow.ingest.fields import CENTRES, OWN_FIELDS, SPREADS
from hetflow.ingest.sheet.asking import NotData, ask_for_columns
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.words import Parts, words
from hetflow.measures import MEASURES, SHAPES
from hetflow.measures.change import STAGES
from hetflow.measures.shape import BOTH_ARMS, Shape
from hetflow.model.notice import OffPage, Role, phrase, quoted, series


def with_measure_names(grid: Grid) -> Grid:
    """A measure's code that is an everyday word too, such as Ratio, names the effect if nothing else is an outcome."""
    plain = [code for code, measure in MEASURES.items() if not measure.has_names]
    codes = {log + _key(code): (code, bool(log)) for code in plain for log in ("", "log", "ln")}
    named = {c: codes[_key(c.name)] for c in grid.columns if _key(c.name) in codes and c.statistic != "mean"}
    statistics = {"n" if column.statistic == "total" else column.statistic for column in grid.columns}
    if (
        any(c.statistic in (*CENTRES, "t", "o_e") for c in grid.columns if c not in named)
        or "effect" in statistics
        or statistics.isdisjoint(("se", "variance", "ci", "ci_low", "p"))
        or any(statistics.issuperset(shape.needs) for shape in OWN_FIELDS)
    ):
        return grid
    return _meaning(grid, {c: Parts(("effect",), measure=code, log=log) for c, (code, log) in named.items()})


def _key(name: str) -> str:
    return "".join(words(name))


def _meaning(grid: Grid, meanings: dict[Column, Parts]) -> Grid:
    return replace(
        grid, columns=[replace(c, parts=meanings[c]) if c in meanings else c for c in grid.columns]
    )


def _has_stages(fields: set[str], arm: str) -> bool:
    return f"n{arm}" in fields and all(
        f"mean{stage}{arm}" in fields and not fields.isdisjoint((f"sd{stage}{arm}", f"se{stage}{arm}"))
        for stage in STAGES
    )


def _sizes_may_do(grid: Grid) -> bool:
    """Whether the effects' standard errors can follow from their sizes. A setting may name an unnamed effect."""
    codes = {column.parts.measure for column in grid.columns if column.statistic == "effect"}
    return not codes or any(not code or MEASURES[code].from_sizes({"effect": 0, "n": 100}) for code in codes)


def check_complete(grid: Grid, fields: set[str], *, arm_rows: bool = False) -> None:
    """Refuse a sheet that could give no study an effect, and say what it lacks."""

    def has(arm: str, *names: str) -> bool:
        return any(name + arm in fields for name in names)

    def lacks(shape: Shape) -> list[str]:
        needs = shape.needs
        if shape.stages:
            columns = [name + stage for stage in shape.stages for name in ("mean", "sd")]
            needs = tuple(name + arm for arm in shape.arms for name in ("n", *columns))
        return [name for name in needs if name not in fields]

    paired = {name + arm for name in fields for arm in BOTH_ARMS} if arm_rows else fields
    if any(shape.is_complete(paired) for shape in SHAPES if not shape.samples):
        return
    if any(all(_has_stages(paired, arm) for arm in arms) for arms in (("",), BOTH_ARMS)):
        return
    precision = has("", "se", "variance", "ci_low", "t", "p", "f")
    sized = has("", "effect") and (has("", "n") or {"n_t", "n_c"} <= fields) and _sizes_may_do(grid)
    if (has("", "effect", "o_e") and precision) or {"t", "n_t", "n_c"} <= fields or sized:
        return
    arms = ("_t", "_c") if has("_t", *CENTRES) or has("_c", *CENTRES) else ("",)
    seen = OffPage(f" Its columns are {quoted((column.name for column in grid.columns if column.name), 25)}.")
    for shape, own in OWN_FIELDS.items():
        signs = shape.signs.intersection(own)
        if fields & signs and not arm_rows and not any(has(arm, "mean", "median") for arm in arms):
            question = phrase(
                "it has {} data, but no {}.{} Add them, or name their columns.",
                shape.name,
                series(map(Role, lacks(shape))),
                seen,
            )
            raise ask_for_columns(question, lacks(shape))
    if not any(has(arm, *CENTRES) for arm in arms):
        if has("", "effect"):
            raise NotData(
                phrase(
                    "the effects have no standard error, variance or interval.{}{}",
                    seen,
                    OffPage(" Add one, or name it: --set columns.se=COLUMN."),
                )
            )
        raise NotData(
            phrase(
                "no column was recognised as means, events or effects.{}{}",
                seen,
                OffPage(
                    " Call them n_t, mean_t, sd_t (or events_t) and n_c, mean_c, sd_c (or events_c), "
                    "or say which they are: --set columns.mean_t=COLUMN. For one group, give r and n, events and n, "
                    "events and time, or n, mean_pre, sd_pre, mean_post and sd_post."
                ),
            )
        )
    counted = not any(has(arm, "mean", "median") for arm in arms) and any(has(arm, "events") for arm in arms)
    centre, noun = ("events", "events") if counted else ("mean", "means")
    lacking = {centre + arm: noun for arm in arms if not has(arm, *CENTRES)}
    lacking |= {f"n{arm}": "sample sizes" for arm in arms if not has(arm, "n", "nonevents")}
    lacking |= {
        f"sd{arm}": "standard deviations"
        for arm in arms
        if not (counted or has(arm, *SPREADS, "events"))
        and not (arm and has(arm, "variance"))
        and not has("", "t", "p", "f")
    }
    if lacking:
        what = " and no ".join(dict.fromkeys(lacking.values()))
        question = phrase(
            "it has no {} ({}), which a meta-analysis needs.{} Add them, or name their columns.",
            what,
            series(map(Role, lacking)),
            seen,
        )
        if {"n_t", "n_c"} <= lacking.keys() and any(c.statistic == "n" for c in grid.columns):
            twice = map(Role, ("mean_pre", "sd_pre", "mean_post", "sd_post"))
            question = phrase(
                "{} For one group measured twice, name these instead: {}.", question, series(twice)
            )
        raise ask_for_columns(question, lacking)
