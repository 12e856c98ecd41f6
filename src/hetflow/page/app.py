"""The page's addresses. A form is posted to the page that shows it, and gets that page back as it now is."""

import gc
from collections.abc import Callable
from io import BytesIO
from threading import Timer

from flask import Flask, abort, jsonify, redirect, request, send_file, url_for
from werkzeug.wrappers import Response

from hetflow.files import not_written
from hetflow.model import Refusal
from hetflow.model.notice import Wording
from hetflow.page import actions
from hetflow.page.desk import Desk
from hetflow.page.views import pages
from hetflow.page.work import Work
from hetflow.resources import TEMPLATES

LAST_WORDS = 0.3
"""Seconds for the last answer to reach the page."""
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; font-src data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_APART = "sandbox allow-scripts allow-downloads allow-popups allow-popups-to-escape-sandbox"
"""A project's reports are files that anyone may have written, so they get no rights of the page's."""
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def application(desk: Desk) -> Flask:
    app = Flask(__name__, static_folder=None)

    def work_at(number: int) -> Work:
        return desk.works[number] if number < len(desk.works) else abort(404)

    def answer(work: Work | None, act: Callable[[], Work | None]) -> Response | str:
        with desk.lock:
            notice: Wording = ""
            try:
                if request.method == "POST" and (opened := act()):
                    return redirect(url_for("sheet", number=desk.works.index(opened)), 303)
            except Refusal as refusal:
                notice = refusal.wording
            except OSError as error:
                notice = not_written(error)
            return pages.work_page(desk, work, notice) if work else pages.home_page(desk, notice)

    @app.route("/", methods=["GET", "POST"])
    def home() -> Response | str:
        return answer(None, lambda: actions.at_home(desk, request.form, _uploads()))

    @app.route("/review-<int:number>", methods=["GET", "POST"])
    def sheet(number: int) -> Response | str:
        work = work_at(number)
        return answer(work, lambda: actions.on_work(desk, work, request.form, _uploads()))

    @app.get("/state")
    def state() -> Response:
        """The page asks often, and loads itself again when the answer differs from its own."""
        number = request.args.get("review", type=int)
        with desk.lock:
            gc.collect(0)  # A little at a time, between changes, and not all at once during one.
            return jsonify(desk.state(None if number is None else work_at(number)))

    @app.post("/stop")
    def stop() -> Response:
        Timer(LAST_WORDS, desk.stopped.set).start()
        return Response(status=204)

    @app.post("/closed")
    def closed() -> Response:
        desk.attendance.leave()
        return Response(status=204)

    @app.get("/download")
    def download() -> Response:
        if not (desk.task and (made := desk.task.file)):
            abort(404)
        return send_file(BytesIO(made.data), as_attachment=True, download_name=made.name)

    @app.get("/reports/<path:name>")
    def report(name: str) -> Response:
        if not (desk.project and (path := desk.project.report_file(name))):
            abort(404)
        response = send_file(path)
        response.headers["Content-Security-Policy"] = "" if path.suffix == ".pdf" else _APART
        return response

    @app.get("/page.js")
    def script() -> Response:
        return send_file(TEMPLATES / "page/page.js", mimetype="text/javascript")

    @app.get("/page.css")
    def styles() -> Response:
        return Response(pages.styles(), mimetype="text/css")

    @app.after_request
    def private(response: Response) -> Response:
        if request.endpoint != "closed":
            desk.attendance.stay()
        response.headers.setdefault("Content-Security-Policy", _POLICY)
        response.headers.update(_HEADERS)
        return response

    return app


def _uploads() -> dict[str, bytes]:
    return {file.filename: file.read() for file in request.files.getlist("file") if file.filename}
