"""The page's addresses."""

import io
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from flask import Blueprint, Flask, abort, current_app, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from mpe_report import capacity
from mpe_report.errors import InputError, unexpected
from mpe_report.report.figures import VERDICTS
from mpe_report.report.helpers import expected_text, figure, listed
from mpe_report.report.layouts import TEMPLATES, layout_names
from mpe_report.text import counted, printable
from mpe_report.version import __version__
from mpe_report.web import changes, guards, jobs
from mpe_report.web.desk import Desk, Desks, Upload
from mpe_report.web.views import messages, view_of
from mpe_report.workflows.build.summary import ratio_text
from mpe_report.workflows.evaluating import rule_titles
from mpe_report.workflows.init import starter_workbook
from mpe_report.writers.pdf import find_libreoffice

MOST_BYTES = 600 * capacity.MIB
_SAMPLE = TEMPLATES.parent / "sample_inputs" / "customer.xlsx"
_EMPTY = "new"
page = Blueprint("page", __name__)


def create_app(token: str) -> Flask:
    """Every address begins with the token."""
    app = Flask(__name__, template_folder="pages", static_url_path=f"/{token}/static")
    app.config.update(MAX_CONTENT_LENGTH=MOST_BYTES, MAX_FORM_MEMORY_SIZE=MOST_BYTES, MAX_FORM_PARTS=5000)
    app.extensions["desks"] = Desks()
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.finalize = lambda value: printable(value) if type(value) is str else value
    app.jinja_env.globals.update(
        figure=figure,
        expected_text=expected_text,
        counted=counted,
        listed=listed,
        ratio_text=ratio_text,
        verdicts=VERDICTS,
        layouts=layout_names(),
        rule_titles=rule_titles(),
        for_every_row=changes.FOR_EVERY_ROW,
        has_libreoffice=find_libreoffice() is not None,
        version=__version__,
    )
    guards.guard(app, token)
    app.register_blueprint(page, url_prefix=f"/{token}")
    app.register_error_handler(Exception, _fault)
    return app


def _desks() -> Desks:
    desks: Desks = current_app.extensions["desks"]
    return desks


def _desk(key: str) -> Desk:
    desk = Desk() if key == _EMPTY else _desks().get(key)
    if desk is None:
        abort(410, "This page's files are no longer held. Drop them again.")
    return desk


def _go_to(desk: Desk) -> ResponseReturnValue:
    return redirect(url_for("page.show", key=_desks().add(desk)), 303)


def _change(key: str, change: Callable[[Desk], Desk]) -> ResponseReturnValue:
    """A change that is refused leaves the desk as it was, and says why."""
    desk = replace(_desk(key), problems=())
    try:
        return _go_to(change(desk))
    except InputError as error:
        return _go_to(replace(desk, problems=error.problems))


def _fault(error: Exception) -> ResponseReturnValue:
    status, text = 500, ""
    if isinstance(error, HTTPException):
        status, text = error.code or 500, error.description or ""
    if status in (403, 404, 405):
        return text, status, {"Content-Type": "text/plain; charset=utf-8"}
    return render_template("page.html", key=_EMPTY, desk=Desk(), problems=messages([text or unexpected(error)])), status


@page.get("/")
@page.get("/<key>/")
def show(key: str = _EMPTY) -> ResponseReturnValue:
    desk = _desk(key)
    return render_template("page.html", key=key, desk=desk, **view_of(desk))


@page.get("/alive")
def alive() -> ResponseReturnValue:
    return "", 204


@page.get("/starter.xlsx")
def starter() -> ResponseReturnValue:
    return _attachment(Upload("device.xlsx", starter_workbook()))


@page.post("/sample")
def sample() -> ResponseReturnValue:
    return _go_to(Desk((Upload(_SAMPLE.name, _SAMPLE.read_bytes()),)))


def _uploads(field: str) -> list[Upload]:
    return [Upload.named(file.filename, file.read()) for file in request.files.getlist(field) if file.filename]


@page.post("/<key>/files")
def drop(key: str) -> ResponseReturnValue:
    uploads, cells = _uploads("files"), request.form.get("cells", "")
    if cells.strip():
        uploads.append(Upload("Pasted cells.txt", cells.encode("utf-8-sig", "replace")))
    return _change(key, lambda desk: changes.dropped(desk, uploads))


@page.post("/<key>/letterhead")
def letterhead(key: str) -> ResponseReturnValue:
    chosen = None if "remove" in request.form else next(iter(_uploads("letterhead")), None)
    return _change(key, lambda desk: replace(desk, letterhead=chosen))


@page.post("/<key>/settings")
def settings(key: str) -> ResponseReturnValue:
    return _change(key, lambda desk: changes.with_settings(desk, request.form, request.form.getlist("rules")))


@page.post("/<key>/answer")
def answer(key: str) -> ResponseReturnValue:
    question, _, choice = request.form.get("answer", "").partition("=")
    return _change(key, lambda desk: changes.with_entry(desk, "answer", question, choice))


@page.post("/<key>/column")
def column(key: str) -> ResponseReturnValue:
    heading, meaning = request.form.get("heading", ""), request.form.get("meaning", "")
    return _change(key, lambda desk: changes.with_entry(desk, "column", heading, meaning))


@page.post("/<key>/force")
def force(key: str) -> ResponseReturnValue:
    return _change(key, lambda desk: replace(desk, force=True))


@page.post("/<key>/alone/<int:number>")
def alone(key: str, number: int) -> ResponseReturnValue:
    """One sheet as a device of its own."""
    return _change(key, lambda desk: replace(changes.another_device(desk), sheets=desk.sheets[number : number + 1]))


@page.get("/<key>/line/<int:number>")
def line(key: str, number: int) -> ResponseReturnValue:
    """A line of the summary of several sheets."""
    desk = _desk(key)
    if number >= len(desk.sheets):
        abort(404)
    outcome = jobs.built(desk, number).outcome
    return render_template("line.html", key=key, number=number, outcome=outcome, problems=messages(outcome.problems))


@page.get("/<key>/download/<kind>")
def download(key: str, kind: str) -> ResponseReturnValue:
    desk = _desk(key)
    try:
        file = jobs.download(desk, kind)
    except InputError as error:
        return _go_to(replace(desk, problems=error.problems))
    if file is None:
        abort(404)
    return _attachment(file)


def _attachment(file: Upload) -> ResponseReturnValue:
    return send_file(io.BytesIO(file.data), as_attachment=True, download_name=Path(file.name).name)
