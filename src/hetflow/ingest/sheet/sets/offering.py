"""The question to ask where no reading of the numbers is clearly best."""

from collections.abc import Iterator
from itertools import islice, takewhile, zip_longest

from msgspec import structs

from hetflow.ingest.fields import CENTRES, FIELDS, stem
from hetflow.ingest.sheet.asking import answer, ask
from hetflow.ingest.sheet.fields.mapping import Mapping
from hetflow.ingest.sheet.sets.candidates import (
    Candidate,
    changes,
    of_group,
    of_mapping,
    of_pair,
    side_by_side,
)
from hetflow.ingest.sheet.sets.found import Sets
from hetflow.ingest.sheet.sets.groups import Group, indexed
from hetflow.ingest.sheet.sets.pairs import Pair, goes_by
from hetflow.ingest.sheet.sets.rivals import is_named_elsewhere, is_stray, ratios_beside, with_errors
from hetflow.ingest.sheet.sets.stems import spelled, stem_of
from hetflow.model import Refusal
from hetflow.model.notice import Fix, OffPage, Phrase, Span, Wording, headings, phrase, quoted, spans_of
from hetflow.model.reading import Unread
from hetflow.model.refusal import Question

_OFTEN_CONTROL = frozenset(
    "ambient none low healthy normal reference ref standard conventional natural native undisturbed hc negative "
    "absent usual saline vehicle wild wt open".split()
)
_MOST = 16
_ALLOWED = phrase(
    " The numbers allow these readings.{}", OffPage(" If none is right, name the columns with `columns`.")
)


def question(sets: Sets, named: Mapping | Refusal) -> Refusal:
    grid = sets.grid
    pairs = sorted(
        (p for p in sets.unsided if p.has_own_sizes), key=lambda p: (p.time == "pre", -sets.fill(*p.arms))
    )
    effects = [of_group(effect, grid).answer(grid) for effect in sets.effects[:6]]
    own = [of_mapping(named, grid).answer(grid)] if isinstance(named, Mapping) else []
    if pairs:
        arms, others = list(_arms(pairs, sets)), _of_one_group(sets)
        names = quoted(
            spelled(arm.stem - pairs[0].stem, arm.centre).casefold() or arm.centre.name
            for arm in pairs[0].arms
        )
        text: Wording = (
            f"there are sets of columns for {names}. If they are two arms, either could be the control."
        )
        return ask(text, [*arms[:2], *effects[:2], *arms[2:6], *own, *others, *arms[6:]])
    if len(effects) > 1:
        text = phrase(
            "the effect could be any of {}.", headings(effect.centre.name for effect in sets.effects)
        )
        apart = indexed(sets.effects, lambda effect: effect.spreads[0])
        each = [
            of_group(g, grid) for g in sets.groups if len(apart) == len(sets.effects) and g in sets.effects
        ]
        own = [*effects[:1], *side_by_side(each, grid), *effects[1:], *_own_answers(named)]
        return ask(text, [*own, *_guessed(sets)[:6]])
    sharing = [pair for pair in sets.sided if all(arm.sizes for arm in pair.arms) and pair.time != "pre"]
    found = _with_all([of_pair(pair, grid) for pair in sharing[:41]], sets) + effects
    if not sharing and len({group.stem for group in sets.groups if group.is_complete}) > 1:
        either = (
            way
            for pair in sets.unsided[:1]
            for way in (pair, pair.exchanged())
            if way.treated.kind == "means"
        )
        others = _of_one_group(sets)
        found += others[:1] + [of_pair(way, grid).answer(grid) for way in either] + others[1:]
    if isinstance(named, Mapping) and (effect := named.first.get("effect")):
        if is_stray(effect, named, sets):
            guessed = _guessed(sets)
            text = phrase(
                "{} may be the effect, but the standard error seems to be that of another column.",
                effect.heading,
            )
            return ask(text, [*guessed[:5], *own, *guessed[5:]])
        text = phrase("no column is named as the standard error, variance or interval of {}.", effect.heading)
        sized = {name: column for name, column in named.first.items() if stem(name) in ("effect", "n")}
        found = [one.answer(grid) for one in with_errors(effect, sets)]
        as_r = [
            one.answer(grid)
            for one in sets.guesses
            if "r" in one.fields and one.fields["r"].letter == effect.letter
        ][:1]
        by_size = Candidate(sized, "its variance follows from the sizes").answer(grid)
        return ask(text, [*found[:6], by_size, *as_r])
    if isinstance(named, Mapping) and not named.has("mean"):
        text = phrase("{} may be the outcome, or may only describe the study.", named.first["events"].heading)
        return ask(text, [*(one.answer(grid) for one in ratios_beside(named, sets)[:6]), *own])
    if isinstance(named, Mapping):
        guessed = _guessed(sets)
        text = phrase("{} may be the outcome, or may only describe the people.", named.first["mean"].heading)
        return ask(text, [*guessed[:3], *own, *guessed[3:]])
    cause = (
        named.question.wording
        if named.question
        else Phrase(tuple(takewhile(_is_for_all, spans_of(named.wording))))
    )
    allowed = phrase("{}{}", cause, _ALLOWED)
    if found:
        found = found if found[0].changes[0].table else found[:1] + _own_answers(named)[:2] + found[1:]
        guessed = _guessed(sets)
        first = guessed[:1] if not sharing and is_named_elsewhere(sets) else []
        return ask(allowed, first + found[:5] + guessed[len(first) : 3] + found[5:] + guessed[3:])
    if named.question:
        return _with_rivals(named.question, sets)
    named.last_resort = lambda: ask(allowed, guessed).question if (guessed := _guessed(sets)) else None
    return named


def _is_for_all(span: Span) -> bool:
    return not isinstance(span, OffPage)


def with_guesses(sheet: Unread, refusal: Refusal | None) -> Unread:
    guessed = refusal.last_resort() if refusal and refusal.last_resort else None
    return structs.replace(sheet, question=guessed) if guessed else sheet


def _own_answers(named: Mapping | Refusal) -> list[Fix]:
    return list(named.question.answers) if isinstance(named, Refusal) and named.question else []


def _with_rivals(asked: Question, sets: Sets) -> Refusal:
    """Rival columns of events, shares or correlations may be outcomes side by side."""
    keys = {change.key[-1] for one in asked.answers for change in one.changes if not change.table}
    if keys.isdisjoint(FIELDS):
        return ask(asked.wording, asked.answers)
    tables = [one for one in _guessed(sets) if one.changes[0].table and not keys.isdisjoint(CENTRES)]
    if keys == {"effect"}:
        # No effect has errors that are plainly its own, so the results may well be elsewhere.
        turns = zip_longest(_guessed(sets), asked.answers)
        return ask(asked.wording, [one for turn in turns for one in turn if one])
    others = _guessed(sets)[:6] if keys == {"n"} else []
    named = _guessed(sets)[:1] if is_named_elsewhere(sets) else []
    return ask(
        asked.wording,
        [*_as_two_arms(asked, sets), *named, *asked.answers[:6], *tables, *asked.answers[6:], *others],
    )


def _as_two_arms(asked: Question, sets: Sets) -> list[Fix]:
    """Two rival spreads or sizes of one group may be those of two arms."""
    rivals = {change.value for one in asked.answers for change in one.changes}
    if len(asked.answers) != 2 or any(pair.has_own_sizes for pair in sets.sided):
        return []
    return [one for one in _guessed(sets) if rivals <= {change.value for change in one.changes}][:4]


def _arms(pairs: list[Pair], sets: Sets) -> Iterator[Fix]:
    """Each way round. A word settles all the outcomes and times at once, where it tells the arms apart."""
    axes = indexed(pairs, lambda p: frozenset(arm.stem - p.stem or arm for arm in p.arms))
    for alike in sorted(axes.values(), key=len, reverse=True)[:_MOST]:
        pair = alike[0]
        ways = [pair, pair.exchanged()]
        for way in ways if _OFTEN_CONTROL.isdisjoint(pair.treated.stem - pair.stem) else ways[::-1]:
            treated, control = (spelled(arm.stem - way.stem, arm.centre).casefold() for arm in way.arms)
            worded = len(axes) == 1 and not any(name.isdigit() or " " in name for name in (treated, control))
            if treated and control and (worded or len(alike) > 1):
                yield answer({"control": control}, f"{treated} against the control, {control}")
            else:
                yield of_pair(way, sets.grid).answer(sets.grid)


def _of_one_group(sets: Sets) -> list[Fix]:
    groups = [g for g in sets.groups if g.is_complete and g.kind != "effect" and sets.fill(g)][:82]
    later = [of_group(group, sets.grid) for group in groups if group.centre.parts.time != "pre"]
    return _with_all(list(changes(groups, sets.grid)) or later, sets)


def _with_all(candidates: list[Candidate], sets: Sets) -> list[Fix]:
    return side_by_side(candidates, sets.grid) + [one.answer(sets.grid) for one in candidates[:_MOST]]


def _treats_the_control(one: Candidate, control: tuple[str, ...]) -> bool:
    """Whether the user has named its treated arm as the control."""
    centres = {name[-1]: Group(c) for name, c in one.fields.items() if name[:-2] in CENTRES}
    return [arm for arm, group in centres.items() if goes_by(group, control)] == ["t"]


def _guessed(sets: Sets) -> list[Fix]:
    """Those of one kind that share their sizes may be outcomes side by side."""
    found = sets.guesses
    chosen = {name: column.letter for name, column in sets.chosen.items()}
    found = [
        one for one in found if all(chosen.get(name, c.letter) == c.letter for name, c in one.fields.items())
    ]
    found = [one for one in found if not _treats_the_control(one, sets.options.control)]
    answers = [one.answer(sets.grid) for one in found[:_MOST]]
    alike = indexed((one for one in found if one.name), _family).values()
    outcomes = (
        [same[0] for same in indexed(kind, lambda one: one.name).values()] for kind in islice(alike, 4)
    )
    distinct = indexed(outcomes, lambda kind: frozenset(one.name for one in kind)).values()
    together = [one for kind, *_ in distinct for one in side_by_side(kind, sets.grid)]
    return answers[:2] + together[:1] + answers[2:5] + together[1:2] + answers[5:]


def _family(one: Candidate) -> object:
    """Outcomes of one kind share their size, or each has a size that is plainly its own."""
    own = one.borne_out or frozenset.intersection(*map(stem_of, one.fields.values()))
    return frozenset(
        (name, c.letter if stem(name) == "n" and not own else "") for name, c in one.fields.items()
    )
