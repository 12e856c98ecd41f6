"""Keep the answers that lead to studies, and say what each gives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush

from hetflow.model import Refusal
from hetflow.model.notice import Fix, phrase
from hetflow.model.refusal import Question
from hetflow.pipeline.questions.preview import previewed
from hetflow.pipeline.questions.trying import Bench, Changes, Studies

MOST_ANSWERS = 8
MOST_FURTHER = 2
"""Questions after an answer. Where there would be more, the answer takes in the next."""
DEEPEST = 6
TRIES_AN_ANSWER = 12
MOST_TRIED = 40
MOST_COMPARED = 1500
"""Readings of more rows are both offered, since it would take long to prove them the same."""


@dataclass(frozen=True)
class _Way:
    """The likeliest way from an answer to studies."""

    settings: Changes
    further: tuple[Question, ...]
    studies: Studies


def vetted(question: Question, bench: Bench) -> Refusal:
    """The question with the answers that work. If none does, the reason why the likeliest fails."""
    if answers := _working(question.answers, bench, []):
        return Refusal.asking(Question(question.wording, answers))
    ends = (end for one in question.answers for _, _, end in _ends(one.changes, bench))
    refusals = (end.wording for end in ends if isinstance(end, Refusal))
    reason = next((phrase(" No choice gives a result. With the likeliest: {}", one) for one in refusals), "")
    return Refusal(phrase("{}{}", question.wording, reason))


def other_readings(answers: Iterable[Fix], bench: Bench) -> tuple[Fix, ...]:
    """Those that work, and give other studies than the reading that was taken."""
    taken = _way((), bench)
    return _working(answers, bench, [taken] if taken else [])


def _working(answers: Iterable[Fix], bench: Bench, known: list[_Way]) -> tuple[Fix, ...]:
    queue: list[tuple[int, tuple[int, ...], Fix]] = [
        (rank, (rank,), one) for rank, one in enumerate(dict.fromkeys(answers))
    ]
    kept: list[Fix] = []
    for _ in range(MOST_TRIED):
        if not queue or len(kept) == MOST_ANSWERS:
            break
        cost, ranks, answer = heappop(queue)
        way = _way(answer.changes, bench)
        if way and len(way.further) > MOST_FURTHER:
            for rank, one in enumerate(way.further[0].answers):
                both = Fix(phrase("{}; {}", answer.said, one.said), answer.changes + one.changes)
                heappush(queue, (cost + rank, (*ranks, rank), both))
        elif way and not any(_same(way, other, bench) for other in known):
            known = [*known, way]
            kept.append(previewed(answer, way.studies, asks_more=bool(way.further)))
    return tuple(kept)


def _way(settings: Changes, bench: Bench) -> _Way | None:
    ends = _ends(settings, bench)
    return next((_Way(last, asked, end) for last, asked, end in ends if isinstance(end, Studies)), None)


def _ends(start: Changes, bench: Bench) -> Iterator[tuple[Changes, tuple[Question, ...], Studies | Refusal]]:
    """Where the further questions lead, the likeliest answers first."""
    stack: list[tuple[Changes, tuple[Question, ...]]] = [(start, ())]
    for _ in range(TRIES_AN_ANSWER):
        if not stack:
            return
        settings, asked = stack.pop()
        found = bench.outcome(settings)
        if isinstance(found, Studies) or not found.question:
            yield settings, asked, found
        elif found.question not in asked and len(asked) < DEEPEST:
            stack += [
                (settings + one.changes, (*asked, found.question)) for one in found.question.answers[::-1]
            ]


def _same(way: _Way, other: _Way, bench: Bench) -> bool:
    """Two readings of a long sheet may differ only further down."""
    if way.further != other.further or way.studies.essence != other.studies.essence:
        return False
    if way.studies.counts != other.studies.counts or sum(way.studies.counts or ()) > MOST_COMPARED:
        return False
    one, two = bench.whole(way.settings), bench.whole(other.settings)
    return isinstance(one, Studies) and isinstance(two, Studies) and one.essence == two.essence
