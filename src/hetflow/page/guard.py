"""Let only the page itself in: the data are often unpublished, and any website can send requests to this machine."""

from collections.abc import Iterable
from hmac import compare_digest
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Response

LOOPBACK = "127.0.0.1"
_REFUSED = (
    "hetflow refuses this request. Open the whole address that `hetflow open` printed in the terminal.\n"
)


def guarded(app: WSGIApplication, token: str, port: int) -> WSGIApplication:
    """The token is the first part of every path, so that links within the page and its reports carry it."""
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}

    def guard(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        host = environ.get("HTTP_HOST", "").lower()
        given, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        own = host in hosts and environ.get("HTTP_ORIGIN", f"http://{host}") == f"http://{host}"
        if not (own and compare_digest(given.encode("latin-1"), token.encode())):
            return Response(_REFUSED, 403)(environ, start)
        return app(environ | {"SCRIPT_NAME": f"/{token}", "PATH_INFO": slash + rest}, start)

    return guard
