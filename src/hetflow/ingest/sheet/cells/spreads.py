"""Columns that say by row what kind of spread another column holds, and the columns that they govern."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from msgspec import structs

from hetflow.ingest.fields import SPREAD_FIELDS
from hetflow.ingest.numbers import is_missing, readings
from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.cells.spread_codes import check_codes, holds_codes, says_nothing
from hetflow.ingest.sheet.cells.spread_kinds import decoded, kind_of
from hetflow.ingest.sheet.grid import Column, Grid
from hetflow.ingest.sheet.names.words import STATISTICS, parts, words
from hetflow.ingest.table import index_of
from hetflow.model.notice import phrase, quoted
from hetflow.model.options import ReadOptions
from hetflow.model.reading import ColumnRole

_VAGUE = frozenset(
    "dispersion disp spread error errors err var variance variability variation uncertainty precision deviation "
    "streuung fehler dispersao variacion variacao erro erreur 误差".split()
)
_OF_THE_PAPER = frozenset("original orig reported source from converted derived calculated raw".split())
_PLACES = frozenset("country state province region site location land pais pays".split())
MANY_WIDTHS = 0.2


def with_spread_settings(options: ReadOptions) -> ReadOptions:
    """`columns.spread_t` names the column of `sd_t`, which the column of kinds then governs."""
    fields = {name.replace("sd", "spread"): name for name in SPREAD_FIELDS}
    fields |= {"spread": "se"} if "effect" in options.columns else {}
    return structs.replace(options, columns={fields.get(key, key): v for key, v in options.columns.items()})


def with_spreads(grid: Grid, options: ReadOptions) -> Grid:
    """Each governed column means an SD, or an effect's SE, whatever it is called. Rows then correct that."""
    kinds = type_columns(grid, options)
    if not kinds:
        return grid
    means = any(column.statistic == "mean" for column in grid.columns)
    changed = {column: column.meaning(statistics=()) for column in kinds}
    for group in _groups(grid, kinds).values():
        vague = [column for column in group if not _plain(column)]
        if len(group) > 1:
            changed |= {c: c.meaning(statistics=()) for c in vague if len(vague) < len(group)}
        elif group[0].parts.arm or _beside_a_mean(grid, group[0]) or _has_twin(grid, group[0]):
            changed[group[0]] = _as_spread(grid, group[0], "sd")
        elif vague and not means:
            changed[group[0]] = _as_spread(grid, group[0], "se")
    return replace(grid, columns=[changed.get(column, column) for column in grid.columns])


def type_columns(grid: Grid, options: ReadOptions) -> list[Column]:
    """Those that the user named, or else those whose cells name kinds of spread, in words or in codes."""
    chosen = {key: names[0] for key, names in options.columns.items() if key.startswith("spread_type")}
    if chosen:
        return [grid.find(name, f"columns.{key}") for key, name in chosen.items() if name]
    worded = [column for column in grid.texts if _names_kinds(column)]
    return worded or [column for column in grid.columns if holds_codes(column)]


def spread_types(
    grid: Grid, fields: Mapping[str, Sequence[Column]], rows: Sequence[int], options: ReadOptions
) -> tuple[ColumnRole, ...]:
    """For each governed field, such as `sd_t`, the column of its kinds, as `spread_type_t`."""
    kinds = type_columns(grid, options)
    if not kinds:
        return ()
    by_user = any(key.startswith("spread_type") for key in options.columns)
    computed = {c.letter for g in _groups(grid, kinds).values() if len(g) > 1 for c in g if _plain(c)}
    found = []
    for name, (spread, *_) in fields.items():
        of_effect = name == "se" and "effect" in fields and "sd" not in fields
        if name not in SPREAD_FIELDS and not (of_effect and (by_user or not _plain(spread))):
            continue
        role = "spread_type" + name[2:]
        own = _chosen(grid, role, options) if by_user else _nearest(kinds, spread)
        if own and (by_user or not (spread.letter in computed or says_nothing(own, _plain(spread), options))):
            check_codes(spread, own, _plain(spread), options)
            if not by_user:
                _check_not_converted(grid, spread, own, kinds, rows)
            _check_widths(spread, own, rows, options)
            found.append(ColumnRole(role, own.letter, "its cells name kinds of spread", by_user))
    return tuple(found)


def _names_kinds(column: Column) -> bool:
    step = max(1, len(column.cells) // 500)
    cells = Counter({cell: n for cell, n in Counter(column.cells[::step]).items() if not is_missing(cell)})
    if not cells or len(cells) > 20 or _PLACES.intersection(words(column.name)):
        return False
    kinds = {cell: kind_of(cell) for cell in cells if not readings(cell)}
    known = sum(cells[cell] for cell, kind in kinds.items() if kind)
    return known >= 0.7 * cells.total() and not {"sd", "se"}.isdisjoint(kinds.values())


def _plain(column: Column) -> str | None:
    """ "sd" or "se", where the name says that and nothing else."""
    own = column.statistic if column.split and not column.assumed else None
    said = {STATISTICS.get(word) for word in words(column.name)} | {*parts(column.name).statistics, own}
    said &= {"sd", "se", "ci", "variance"}
    return said.pop() if said in ({"sd"}, {"se"}) else None


def _stem(column: Column) -> tuple[object, ...]:
    own = parts(column.name)
    return own.arm, own.time, tuple(word for word in own.rest if word not in _VAGUE and word != "or")


def _groups(grid: Grid, kinds: Sequence[Column]) -> dict[tuple[object, ...], list[Column]]:
    """The columns of spreads, by what they are the spread of. A name that says nothing has to follow its mean."""
    groups: dict[tuple[object, ...], list[Column]] = {}
    numeric = [column for column in grid.columns if column not in kinds and column.numeric]
    for column in numeric:
        said = parts(column.name).statistics[:1]
        if said in (("sd",), ("se",), ("variance",)) or (
            not said and _VAGUE.intersection(words(column.name))
        ):
            groups.setdefault(_stem(column), []).append(column)
    for mean, column in pairwise(numeric):
        own = parts(column.name)
        alike = (own.arm, own.time) == _stem(mean)[:2] and {*mean.parts.rest} <= {*own.rest}
        if mean.statistic == "mean" and not own.statistics and alike and any(_stem(mean)):
            groups.setdefault(_stem(mean), [column])
    return groups


def _beside_a_mean(grid: Grid, spread: Column) -> Column | None:
    at = index_of(spread.letter)
    near = sorted(
        grid.columns[max(at - 12, 0) : at + 3],
        key=lambda c: (index_of(c.letter) > at, abs(index_of(c.letter) - at)),
    )
    arm, time, _ = _stem(spread)
    alike = (c for c in near if c.statistic == "mean" and _stem(c)[:2] == (arm, time))
    return next((c for c in alike if {*c.parts.rest} <= {*parts(spread.name).rest}), None)


def _has_twin(grid: Grid, spread: Column) -> bool:
    """ "warm_error" and "cold_error" are the spreads of two arms, whatever their means are called."""
    alike = [c for c in grid.columns if words(c.name)[-1:] == words(spread.name)[-1:] and c.numeric]
    return len(alike) == 2 and all(_stem(c)[2] and not c.parts.measure and not _plain(c) for c in alike)


def _as_spread(grid: Grid, column: Column, statistic: str) -> Column:
    mean = _beside_a_mean(grid, column)
    return column.meaning(statistics=(statistic,), rest=mean.parts.rest if mean else _stem(column)[2])


def _chosen(grid: Grid, role: str, options: ReadOptions) -> Column | None:
    keys = (role, "spread_type" + role[-2:], "spread_type")
    name = next((options.columns[key][0] for key in keys if key in options.columns), "")
    return grid.find(name, f"columns.{role}") if name else None


def _nearest(kinds: Sequence[Column], spread: Column) -> Column | None:
    own = parts(spread.name)
    fitting = (c for c in kinds if c.parts.arm in (None, own.arm) and c.parts.time in (None, own.time))
    return min(
        fitting,
        key=lambda c: (
            -len({*words(c.name)} & {*words(spread.name)}),
            abs(index_of(c.letter) - index_of(spread.letter)),
        ),
        default=None,
    )


def _check_not_converted(
    grid: Grid, spread: Column, own: Column, kinds: Sequence[Column], rows: Sequence[int]
) -> None:
    """A column called SD may hold what the reviewer has already derived from the paper's SE."""
    name = _plain(spread)
    others = dict.fromkeys(c for row in rows if kind_of(c := own.cells[row]) not in (None, name))
    if name and others and not spread.split and (name == "se" or _OF_THE_PAPER.intersection(words(own.name))):
        keys = {
            f"columns.spread_type{'_' + c.parts.arm if c.parts.arm in ('t', 'c') else ''}": c for c in kinds
        }
        raise ask(
            phrase(
                "{} is named as an {}, but {} says {} in some rows.",
                spread.heading,
                name.upper(),
                own.heading,
                quoted(others, 3),
            ),
            [
                answer({"columns.spread_type": ""}, f"every row is already an {name.upper()}"),
                answer(
                    {key: grid.reference(c) for key, c in keys.items()}, f'each row is as "{own.name}" says'
                ),
            ],
        )


def _check_widths(spread: Column, own: Column, rows: Sequence[int], options: ReadOptions) -> None:
    """A few such rows are only left out, each with the way to include it."""
    given = [row for row in rows if readings(spread.cells[row])]
    widths = [row for row in given if kind_of(decoded(own.cells[row], options.spread_codes)) == "ci"]
    if not options.ci_width and len(widths) > MANY_WIDTHS * len(given):
        raise ask(
            phrase(
                "{} says that {} is a confidence interval in {} rows, as one number.",
                own.heading,
                spread.heading,
                f"{len(widths):,}",
            ),
            [
                answer({"ci_width": "half"}, "it is the distance from the mean to one limit"),
                answer({"ci_width": "full"}, "it is the distance from one limit to the other"),
            ],
        )
