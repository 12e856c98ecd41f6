"""Give each analysis a key that outlasts its name and its number, and keep the config's `analyses` tied to it."""

from collections import Counter
from collections.abc import KeysView, Mapping, Sequence
from dataclasses import replace
from itertools import count

from hetflow.ingest.codes import code_of, numbers_code
from hetflow.model.notice import Notice, phrase
from hetflow.model.pairing import best_pairs
from hetflow.model.recipe import AnalysisSeen, NameTie, Seen
from hetflow.model.refusal import Refusal
from hetflow.model.review import Analysis, Review

NOTED = 12
"""Rows of an analysis that are noted. They are those with the lowest codes, so that the choice seldom changes."""


def with_keys(review: Review, seen: Sequence[AnalysisSeen] = ()) -> Review:
    """An analysis takes the key of the one that it continues, or else one that is made from its name."""
    kept = _continued(review.analyses, seen) if seen else {}
    taken, analyses = {one.key for one in seen}, []
    for at, analysis in enumerate(review.analyses):
        keys = (code_of(f"{analysis.comparison} {analysis.name} {number}") for number in count())
        taken.add(key := kept.get(at) or next(key for key in keys if key not in taken))
        analyses.append(replace(analysis, key=key, is_continued=at in kept))
    return replace(review, analyses=tuple(analyses))


def analyses_seen(review: Review) -> tuple[AnalysisSeen, ...]:
    return tuple(
        AnalysisSeen(one.key, one.id, one.name, one.comparison, " ".join(sorted(_codes(one))[:NOTED]))
        for one in review.analyses
    )


def _codes(analysis: Analysis) -> set[str]:
    return {numbers_code(study) for study in analysis.studies if study.values}


def _continued(analyses: Sequence[Analysis], seen: Sequence[AnalysisSeen]) -> dict[int, str]:
    """The old key of each analysis that has most of an old one's rows, or else its name."""
    holders: dict[object, list[int]] = {}
    for at, analysis in enumerate(analyses):
        for mark in (*_codes(analysis), (analysis.name,)):
            holders.setdefault(mark, []).append(at)
    alone, scored = len(analyses) == len(seen) == 1, []
    for old in seen:
        codes = old.rows.split()
        shared = Counter(at for code in codes for at in holders.get(code, ()))
        for at in {*shared, *holders.get((old.name,), ()), *([0] if alone else [])}:
            new, share = analyses[at], shared[at] / max(len(codes), 1)
            named, beside = new.name == old.name, new.comparison == old.comparison
            if alone or share > 0.5 or (named and (beside or share or len(holders[old.name,]) == 1)):
                scored.append((2 * share + named + beside / 2 + (new.id == old.id) / 10, old.key, at))
    return best_pairs(scored)


def with_names_tied(
    review: Review, named: Mapping[str, str], before: Seen
) -> tuple[Review, dict[str, NameTie]]:
    """Keep each name or id of the config with the analyses that it was written for, until the user rewrites it.

    `named` has a code of the settings under each. Raises a Refusal where an id has passed to another analysis.
    """
    present = {one.key: one for one in review.analyses}
    holders = {
        name: [one for one in review.analyses if name in (one.name, one.id, one.key)] for name in named
    }
    rewritten = _rewritten(named, before.names, holders, present.keys())
    ties, overriding, notes, problems = {}, {}, [], []
    for name, settings in named.items():
        keys = natural = tuple(one.key for one in holders[name])
        if name not in rewritten:
            keys = tuple(key for key in before.names[name].keys if key in present)
            # A new analysis of that name shares the settings, unless they have gone with one that was renamed.
            if all(present[key].name == name for key in keys):
                keys += tuple(one.key for one in holders[name] if one.name == name and not one.is_continued)
        if natural and not keys:
            gone = (one for one in before.analyses if one.key in before.names[name].keys)
            was = next((": ".join(filter(None, (one.comparison, one.name))) for one in gone), name)
            text = 'the settings under `analyses` for "{}" were written for "{}", which is gone, and "{}" is now {}. '
            raise Refusal(
                phrase(
                    text
                    + "Remove them; or, if they are meant for that analysis too, put them under its name.",
                    name,
                    was,
                    name,
                    holders[name][0].mention,
                )
            )
        ties[name] = NameTie(keys, settings) if keys else before.names.get(name, NameTie((), settings))
        if set(keys) != set(natural):
            overriding[name] = keys
            heir = present[keys[0]]
            said = f'The settings for "{name}" go with the analysis that they were written for, which is now {heir.mention}.'
            if natural:
                advice = f" Write {review.key_of(heir) if not heir.from_revman else heir.id} in its place in the config."
                problems.append(Notice("settings-followed", said + advice, heir.id, subjects=(name,)))
            else:
                notes.append(said)
    return replace(
        review, tied=overriding, reading=(*review.reading, *notes), problems=(*review.problems, *problems)
    ), ties


def _rewritten(
    named: Mapping[str, str],
    before: Mapping[str, NameTie],
    holders: Mapping[str, list[Analysis]],
    present: KeysView[str],
) -> set[str]:
    """The names that mean what they say today: the new ones, and those that the user has passed to another analysis."""
    found = {name for name in named if name not in before or not before[name].keys}
    for name in named.keys() - found:
        moved_here = (tie for tie in before.values() if any(one.key in tie.keys for one in holders[name]))
        changed = named[name] != before[name].settings
        if changed and (
            any(tie.settings == named[name] for tie in moved_here) or present.isdisjoint(before[name].keys)
        ):
            found.add(name)
    while True:
        claimed = {one.key for name in found for one in holders[name]}
        freed = {
            name for name in named.keys() - found if holders[name] and claimed.issuperset(before[name].keys)
        }
        if not freed:
            return found
        found |= freed
