"""hetflow analyse"""

from argparse import Namespace

from hetflow.cli.choice import at_terminal, choose
from hetflow.config.options import from_assignments
from hetflow.files import readable
from hetflow.messages import emit, problem_lines, say, show
from hetflow.model import Refusal
from hetflow.model.notice import Answer
from hetflow.model.results import Results
from hetflow.pipeline.direct import analyse_source, save_report
from hetflow.shell import flags, quoted


def main(arguments: Namespace) -> int:
    results, settings = _answered(arguments)
    if arguments.json:
        emit(readable(results))
    else:
        from hetflow.report.terminal import summary_lines

        show(summary_lines(results))
    for line in problem_lines(arguments.file, results.problems):
        say(line)
    if arguments.output:
        for note in save_report(results, arguments.output, from_assignments(settings).report):
            say(f"warning: {arguments.output}: {note}")
        say(f"The report is {arguments.output}")
    if arguments.save_reading:
        say(f"The reading is saved in {arguments.save_reading}")
    if settings != arguments.set:
        output = f" -o {quoted(str(arguments.output))}" if arguments.output else ""
        command = f"hetflow analyse {quoted(arguments.file)}{output} {flags(settings)}"
        show(["", "This command gives the same without asking:", f"  {command}"])
    return 0


def _answered(arguments: Namespace) -> tuple[Results, list[str]]:
    """With the settings that were given, and those that a person at a terminal then chose."""
    settings = list(arguments.set)
    while True:
        try:
            return analyse_source(
                arguments.file, from_assignments(settings), arguments.save_reading
            ), settings
        except Refusal as refusal:
            if not (question := refusal.question):
                raise
            if arguments.json:
                asked = {"text": question.text, "answers": list(map(Answer.of, question.answers))}
                emit(readable({"format_version": 1, "question": asked}))
            if arguments.json or not at_terminal() or not (answer := choose(arguments.file, question)):
                chosen = settings[len(arguments.set) :]
                raise (
                    Refusal(f"{refusal}\nAdd what you chose before: {flags(chosen)}") if chosen else refusal
                ) from None
            settings += answer.set
