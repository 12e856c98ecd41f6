"""Who gets in, and how the command ends. Every request goes to the server that the test itself started."""

import os
import re
import signal
import socket
import sys
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from browser import serving
from support import TRIALS, command

from hetflow.ingest.source import MAX_BYTES

pytestmark = pytest.mark.slow
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
MD = "do=set&key=measure&value=MD"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    (path := tmp_path_factory.mktemp("open") / "pain.csv").write_text(TRIALS)
    with serving(path, "--no-browser") as process:
        yield process


def ask(server, path, body=None, **headers):
    """`path` may hold {token}, and a header {port}."""
    address = urlsplit(server.address)
    connection = HTTPConnection(address.hostname, address.port, timeout=60)
    headers = {name.replace("_", "-"): value.format(port=address.port) for name, value in headers.items()}
    path = path.format(token=address.path.split("/")[1])
    connection.request("GET" if body is None else "POST", path, body, FORM | headers)
    with connection.getresponse() as response:
        return response.status, response.read().decode(), response.headers


def test_the_page_itself_gets_in(server):
    for host in ("127.0.0.1:{port}", "localhost:{port}"):
        status, page, headers = ask(
            server, "/{token}/review-0", "do=undo", Host=host, Origin=f"http://{host}"
        )
        assert status == 200 and "Abel 2001" in page
        assert (
            headers["Cache-Control"] == "no-store"
            and "default-src 'none'" in headers["Content-Security-Policy"]
        )


@pytest.mark.parametrize(
    "name", ["", "review-0", "state", "download", "page.js", "page.css", "reports/index.html", "stop"]
)
@pytest.mark.parametrize("start", ["/", "/wrong/", "/{token}x/", "/%FF/"])
def test_nothing_is_served_without_the_token(server, start, name):
    for body in (None, MD):
        status, said, _ = ask(server, start + name, body)
        assert status == 403 and "Abel" not in said and "whole address" in said


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org"},
        {"Host": "example.org:{port}", "Origin": "http://example.org:{port}"},
        {"Host": "127.0.0.1.example.org:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Host": "example.org", "X_Forwarded_Host": "127.0.0.1:{port}"},
        {"Origin": "https://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(server, headers):
    assert [ask(server, "/{token}/review-0", body, **headers)[0] for body in (None, MD)] == [403, 403]
    assert "measure=MD" not in ask(server, "/{token}/review-0")[1]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the kernel's list of sockets")
def test_it_listens_on_loopback_alone(server):
    port = f":{urlsplit(server.address).port:04X}"
    rows = (
        line.split() for table in Path("/proc/net").glob("tcp*") for line in table.read_text().splitlines()
    )
    assert [row[1] for row in rows if row[1].endswith(port) and row[3] == "0A"] == [f"0100007F{port}"]


def test_too_large_an_upload_is_refused_unread(server):
    assert ask(server, "/{token}/", "", Content_Length=str(2 * MAX_BYTES))[0] == 413


def test_a_port_in_use_and_a_missing_file(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("open", "--no-browser", "--port", taken.getsockname()[1])
    assert (done.returncode, done.stdout) == (
        1,
        "",
    ) and "another program is using it. Give another" in done.stderr
    done = command("open", "pain.xlsx", "--no-browser", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "") and "pain.xlsx: there is no such file" in done.stderr


@pytest.mark.parametrize("busy", ["do=download&kind=pdf", "do=save&folder=project"])
def test_quitting_while_busy_leaves_no_temporary_file(sheet, tmp_path, busy):
    (scratch := tmp_path / "scratch").mkdir()
    with serving(
        sheet(TRIALS), "--no-browser", cwd=tmp_path, env=os.environ | {"TMPDIR": str(scratch)}
    ) as own:
        page = ask(own, "/{token}/review-0", busy)[1]
        while "data-busy" in page and not re.search("Setting the pages|pooling", page):
            page = ask(own, "/{token}/review-0")[1]
        ask(own, "/{token}/stop", "")
        said = own.communicate(timeout=60)[1]
    assert (own.returncode, list(scratch.iterdir())) == (0, []) and "Traceback" not in said


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a browser")
def test_no_browser_a_closed_tab_and_ctrl_c_lose_nothing(sheet, tmp_path, server):
    (scratch := tmp_path / "scratch").mkdir()
    env = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")}
    with serving(sheet(TRIALS).name, cwd=tmp_path, env=env | {"TMPDIR": str(scratch)}) as own:
        assert own.address.split("/")[3] != server.address.split("/")[3]
        assert "No browser could be started" in own.stderr.readline() + own.stderr.readline()
        ask(own, "/{token}/review-0", MD + "&padding=" + "x" * 400_000)
        ask(own, "/{token}/closed", "")
        assert f"your choices are kept. To go on, open {own.address}" in own.stderr.readline()
        assert "measure=MD" in ask(own, "/{token}/review-0")[1]
        own.send_signal(signal.SIGINT)
        said = own.communicate(timeout=60)[1]
    assert "hetflow open sheet.csv --set measure=MD" in said and "Traceback" not in said
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["scratch", "sheet.csv"]
