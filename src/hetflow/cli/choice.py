"""A question, put to a person at a terminal."""

import sys

from hetflow.messages import in_file, show
from hetflow.model.notice import Fix
from hetflow.model.refusal import Question


def at_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))


def choose(file: str, question: Question) -> Fix | None:
    """None if the person stops. Enter alone chooses nothing, since a wrong answer gives a wrong result."""
    answers = {str(number): one for number, one in enumerate(question.answers, 1)}
    show(
        [
            str(in_file(file, question.wording)),
            *(f"  {number}. {one.label}" for number, one in answers.items()),
        ]
    )
    span = f"a number from 1 to {len(answers)}" if len(answers) > 1 else "1"
    typed = ""
    while typed not in (*answers, "q"):
        try:
            typed = input(f"Type {span}, or q to stop: ").strip(" .").lower()
            if typed and typed not in (*answers, "q"):
                show(["That is not one of the numbers in the list."])
        except UnicodeDecodeError:
            continue
        except EOFError:
            typed = "q"
            show([""])
        except KeyboardInterrupt:
            show([""])
            raise
    show([""])
    return answers.get(typed)
