"""What the page's templates are given."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from markupsafe import Markup

from mpe_report.errors import InputError
from mpe_report.records import Evaluation
from mpe_report.report.charts import falloff_of, shares_of
from mpe_report.report.variables import layout_variables
from mpe_report.web import jobs
from mpe_report.web.desk import Desk, Scratch, laid_out
from mpe_report.workflows.inspecting import inspect
from mpe_report.workflows.rendering import compose, page_header
from mpe_report.writers.html import write_html

View = dict[str, Any]
_MEND = re.compile(r'--column "([^"]+)=([^"=]+)"(?: \(worst ratio ([\d.]+)\))?')
_IN_THE_PAGES_WORDS = {
    r" Or settle it with .*": "",
    r"(name other headings|say what they are|Name columns) with --column": r"\1 in the list under the heading",
    r'(give your value )?as in --set "[^"]*"': "give one under “For every row”",
    r"with --set\b": "under “For every row”",
    r"use --fill-down to repeat": "tick “Blank cells repeat the one above” to repeat",
    r'with --colocate "A\+B", or use --colocate none': "under “Groups”, or type none there",
    r"add --colocate": "name them under “Groups”",
    r", then use --force": "",
    r"`mpe-report init`": "the starter workbook",
}


class Message(NamedTuple):
    text: str
    mends: list[tuple[str, str, str]]
    """For each: a heading, its meaning, and the worst ratio that follows."""


def messages(texts: Iterable[str], scratch: Scratch | None = None) -> list[Message]:
    """The commands' messages, with the page's controls in place of flags."""
    found = []
    for text in texts:
        text = scratch.tidied(text) if scratch else text
        mends = _MEND.findall(text.partition(" Or settle it with ")[2])
        for flags, controls in _IN_THE_PAGES_WORDS.items():
            text = re.sub(flags, controls, text)
        found.append(Message(text, mends))
    return found


def view_of(desk: Desk) -> View:
    view: View = {"problems": messages(desk.problems)}
    if len(desk.sheets) > 1 or not (desk.sheets or desk.report):
        return view
    with laid_out(desk) as scratch:
        problems: tuple[str, ...] = ()
        try:
            _run(desk, scratch, view)
        except InputError as error:
            problems = error.problems
        view["problems"] += messages(problems, scratch)
        view["may_force"] = any("--force" in problem for problem in problems)
        if desk.sheets:
            view["sheets"], view["more_sheets"] = inspect(scratch.put(desk.sheets[0]), view.get("result"), problems)
            view["on_a_cell"] = lambda text: messages([text], scratch)[0].text
    return view


def _run(desk: Desk, scratch: Scratch, view: View) -> None:
    """Fills the view step by step, so that what was done before a refusal is still shown."""
    if desk.report and not desk.sheets:
        view["audit"] = audit = jobs.checked(desk.report, scratch)
        view["warnings"] = messages(audit.unread, scratch)
        view["assumed"] = list(map(scratch.tidied, audit.assumed))
    elif desk.report:
        view["updated"] = updated = jobs.updated(desk, desk.report, scratch)[0]
        view |= _results(updated.evaluation) | {"warnings": messages(updated.warnings, scratch)}
    else:
        result = jobs.evaluated(desk, scratch)
        view |= _results(result) | {"warnings": messages(result.other_warnings, scratch)}
        comparison = jobs.revision(desk, scratch, result)
        view["revision"] = comparison and comparison.variables()
        document = compose(result)
        view["preview"] = Markup(write_html(document, top_level=3))
        view["page_header"] = page_header(result, document)


def _results(result: Evaluation) -> View:
    variables = layout_variables(result)
    assessments = variables["assessments"]
    separations = [one for one in assessments if "separation_cm" in one]
    return {
        "result": result,
        "settings": result.device.settings,
        "assumptions": variables["assumptions"],
        "assessments": assessments,
        "separation": max(separations, key=lambda one: one["separation_cm"], default=None),
        "charts": [(one, shares_of(one), falloff_of(one)) for one in assessments],
        "radios": sorted(set(result.device.rows["radio"].dropna()))[:12],
    }
