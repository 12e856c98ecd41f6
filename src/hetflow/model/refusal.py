"""Input that cannot be used, and the questions that can set it right."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping

from msgspec import Struct

from hetflow import shell
from hetflow.model.notice import Change, Fix, OffPage, Wording, advice, phrase


class Question(Struct, frozen=True):
    wording: Wording
    answers: tuple[Fix, ...]

    @property
    def text(self) -> str:
        return str(self.wording)


class Refusal(Exception):
    """Input that cannot be used. The message gives the place, the cause and the way out."""

    code = "refused"

    def __init__(
        self,
        wording: Wording,
        question: Question | None = None,
        *,
        fixes: Iterable[Fix] = (),
        code: str | None = None,
    ) -> None:
        self.wording, self.fixes, self.code = wording, tuple(fixes), code or self.code
        super().__init__(f"{wording}{advice(self.fixes)}")
        self.question = question
        """The same as a value, where the way out is a choice."""
        self.last_resort: Callable[[], Question | None] | None = None
        """A question of mere guesses, which is worth asking only where the file gives nothing better."""

    @classmethod
    def asking(cls, question: Question) -> "Refusal":
        """Refuse until the question is answered."""
        ways = OffPage(how_to_choose(question.answers) if question.answers else "")
        return cls(phrase("{}{}", question.wording, ways), question, code="question")

    def reworded(self, wording: Wording) -> "Refusal":
        """The same refusal in other words, such as with its place before them."""
        return Refusal(wording, self.question, fixes=self.fixes, code=self.code)


def how_to_choose(answers: Iterable[Fix]) -> str:
    """Each answer as flags, and the first as lines of the config too."""
    every = list(answers)
    lines = [" Choose with:"]
    for answer in every:
        if answer.label:
            lines.append(f"  {answer.label}")
        lines.append(f"    {shell.flags(answer.set)}")
    lines.append("or, under the review in config/config.yaml, with lines like:")
    return "\n".join([*lines, *(f"    {line}" for line in _config_lines(every[0].changes))])


def _config_lines(changes: Iterable[Change]) -> Iterator[str]:
    tables: dict[str, dict[tuple[str, ...], list[str]]] = {"": {}}
    for change in changes:
        tables.setdefault(change.table, {}).setdefault(change.own_key, []).append(change.value)
    yield from _nested(tables.pop(""))
    if tables:
        yield "tables:"
    for name, values in tables.items():
        yield f"  - name: {json.dumps(name, ensure_ascii=False)}"
        yield from (f"    {line}" for line in _nested(values))


def _nested(values: Mapping[tuple[str, ...], list[str]]) -> Iterator[str]:
    """A key such as `columns.n` is a line beneath another."""
    for head in dict.fromkeys(key[0] for key in values):
        name = head if head.isidentifier() else json.dumps(head, ensure_ascii=False)
        if own := values.get((head,)):
            yield f"{name}: {json.dumps(own if len(own) > 1 else own[0], ensure_ascii=False)}"
        else:
            yield f"{name}:"
            yield from (
                f"  {line}" for line in _nested({k[1:]: v for k, v in values.items() if k[0] == head})
            )
