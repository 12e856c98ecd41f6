"""Serve a desk on this machine alone."""

import errno
import logging
import secrets
import socket
from threading import Thread

from waitress.server import create_server

from hetflow.ingest.source import MAX_BYTES
from hetflow.model import Refusal
from hetflow.page.app import application
from hetflow.page.desk import Desk
from hetflow.page.guard import LOOPBACK, guarded

ROOM_FOR_NAMES = 2**20


def serve(desk: Desk, port: int) -> str:
    """Start the server, which ends with the process, and return the page's address. Port 0 is any that is free."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        why = "another program is using it" if error.errno == errno.EADDRINUSE else error.strerror
        raise Refusal(
            f"the page cannot be on port {port}: {why}. Give another with --port, or leave that out to get a free one."
        ) from None
    token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        guarded(application(desk), token, port),
        sockets=[listener],
        ident="hetflow",
        max_request_body_size=MAX_BYTES + ROOM_FOR_NAMES,
    )
    Thread(target=server.run, daemon=True).start()
    return f"http://{LOOPBACK}:{port}/{token}/"
