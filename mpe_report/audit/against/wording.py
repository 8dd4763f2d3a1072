"""A printed verdict, turned round in the lab's own words."""

import re

from mpe_report.audit.against.differences import Differences
from mpe_report.audit.verdicts import says_it_passes
from mpe_report.records import EVALUATION_REQUIRED, EXEMPT, PASSING
from mpe_report.sheets.tables.table import Column, Row, Table

_OPPOSITES = {
    "pass": "Fail",
    "passed": "Failed",
    "yes": "No",
    "ok": "Fail",
    "complies": "Exceeds",
    "compliant": "Non-compliant",
    "compliance": "Non-compliance",
    "not required": "Required",
    "合格": "不合格",
    "符合": "不符合",
    "適合": "不適合",
}
_TURNED = {**{failing.lower(): passing.capitalize() for passing, failing in reversed(_OPPOSITES.items())}, **_OPPOSITES}


def reword_verdict(found: Differences, table: Table, row: Row, column: Column, verdict: str) -> None:
    printed, passes = says_it_passes(row.text(column), column.title), verdict in PASSING
    if printed is None:
        return
    for at in found.at(table, row, column):
        words = re.search(r"\w(?:.*\w)?", found.passages[at].text)
        if words is None:
            continue
        found.compared += 1
        new = words[0] if printed == passes else _turned(words[0], verdict)
        found.rewrite(at, words.start(), words.end(), new, column.title, "verdict")
        return


def _turned(words: str, verdict: str) -> str:
    usual = {EXEMPT: "Exempt", EVALUATION_REQUIRED: "Evaluation required"}.get(verdict, verdict.capitalize())
    is_a_plain_answer = words.lower() in ("yes", "no", "not required", "required")
    new = _TURNED.get(words.lower(), usual) if is_a_plain_answer or verdict != EVALUATION_REQUIRED else usual
    return new.upper() if words.isupper() else new
