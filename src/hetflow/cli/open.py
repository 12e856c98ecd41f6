"""hetflow open"""

import os
import signal
import subprocess
import sys
import tempfile
import webbrowser
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

from hetflow.config.schema import BadConfig
from hetflow.messages import say, show
from hetflow.page.desk import Desk
from hetflow.page.server import serve


def main(arguments: Namespace) -> int:
    if arguments.set and not arguments.path:
        raise BadConfig("--set is for one file. Name the file, or leave it out.")
    with _own_scratch():
        _attend(arguments)
    say("hetflow has stopped.")
    return 0


@contextmanager
def _own_scratch() -> Iterator[None]:
    """A library that is stopped halfway leaves its temporary files, so all go in one folder that is removed."""
    with tempfile.TemporaryDirectory(prefix="hetflow-", ignore_cleanup_errors=True) as folder:
        usual, tempfile.tempdir = tempfile.tempdir, folder
        try:
            yield
        finally:
            tempfile.tempdir = usual


def _attend(arguments: Namespace) -> None:
    desk = Desk()
    work = desk.open_path(arguments.path, arguments.set) if arguments.path else None
    address = serve(desk, arguments.port) + ("review-0" if work else "")
    show([address])
    say("hetflow is ready at this address, on this machine alone. Leave this window open; Ctrl-C stops it.")
    if not arguments.no_browser:
        Thread(target=_browse, args=[address], daemon=True).start()
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: desk.stopped.set())
    try:
        while not desk.stopped.wait(0.25):
            if desk.attendance.has_left():
                say(
                    f"The page was closed, and your choices are kept. To go on, open {address}\nCtrl-C stops hetflow."
                )
    finally:
        _close(desk)


def _browse(address: str) -> None:
    # Without a screen, Python would start a text browser in the terminal, and the page needs more.
    screen = sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
    if not (screen and webbrowser.open(address)):
        say("No browser could be started. Copy the address above into a browser on this machine.")


def _close(desk: Desk) -> None:
    for work in desk.works:
        if work.unsaved:
            where = " In the folder of that file, this" if work.data.dropped else " This"
            say(f"Your choices for {work.data.name} are not saved.{where} command brings them back:")
            say(f"  {desk.activation}\n" * bool(desk.activation) + f"  {work.command('open', desk.start)}")
    if desk.task and (run := desk.task.process) and run.poll() is None:
        say("The run was stopped. The last good reports are kept, and `hetflow run` goes on from there.")
        run.send_signal(signal.SIGTERM if os.name == "nt" else signal.SIGINT)
        try:
            run.wait(10)
        except subprocess.TimeoutExpired:
            run.kill()
