"""A letterhead is often the last job's report. Its FCC ID and report number give way to this job's."""

import re
from collections.abc import Mapping

from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import Element, P, W
from mpe_report.wordml.package import Package

_LABELS = {"fcc_id": r"FCC\s?ID", "report_no": r"Report\s?(?:No\b|Number|Ref(?:erence)?\b(?:\sNo\b)?|#)"}
_VALUE = r"(?P<gap>[ \u00a0.:：]*\s*)(?P<value>\{\{[^{}]*\}\}|(?=[\w/.-]*(?:\d|[A-Z]{3}))(?!FCC\b)\w[\w/.-]*)?"


def fill_job_details(package: Package, our_style: str, details: Mapping[str, str]) -> set[str]:
    """Returns the details that the margins have a label for. One that this job lacks is left blank."""
    filled = set()
    for part in package.related(package.main, "header", "footer"):
        root = package.edit(part)
        for paragraph in [one for one in root.iterchildren(P) if xml.setting(one, "pPr/pStyle") == our_style]:
            if len(root) > 1:
                root.remove(paragraph)
            else:
                del paragraph[1:]
        filled |= {name for name in _LABELS if _fill(root, _LABELS[name], details.get(name, ""))}
    return filled


def _fill(root: Element, label: str, value: str) -> bool:
    """The value follows its label, in the same paragraph or in the next cell."""
    nodes: list[Element | None] = []
    for paragraph in root.iter(P):
        for run in xml.live_runs(paragraph):
            nodes += [
                child if child.tag == W + "t" else None for child in run.iterchildren(W + "t", W + "tab", W + "br")
            ]
        nodes.append(None)
    text = "".join("\n" if node is None else node.text or "" for node in nodes)
    matches = list(re.finditer(f"(?i:{label}){_VALUE}", text))
    for match in reversed(matches):
        if match["value"]:
            _put(nodes, *match.span("value"), value)
        else:
            end = match.start("gap") + len(match["gap"].partition("\n")[0])
            _put(nodes, end - 1, end, text[end - 1].rstrip() + " " + value)
    return bool(matches)


def _put(nodes: list[Element | None], start: int, end: int, new: str) -> None:
    at = 0
    for node in nodes:
        text = "\n" if node is None else node.text or ""
        if node is not None and at < end and start < at + len(text):
            node.text = text[: max(start - at, 0)] + new + text[end - at :]
            node.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
            new = ""
        at += len(text)
