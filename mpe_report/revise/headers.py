"""The line with the FCC ID and the report number that `build` put in the page header."""

import re
from collections.abc import Iterator, Mapping

from mpe_report.revise.revisions import Editor
from mpe_report.revise.typed import isolate, replace_runs
from mpe_report.revise.wording import reword
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import Element, P
from mpe_report.wordml.package import Package
from mpe_report.writers.word.pages import HEADER_LABELS, header_text, header_xml
from mpe_report.writers.word.styles import Styles


def refresh_headers(
    package: Package, styles: Styles, written: Mapping[str, str] | None, details: Mapping[str, str], editor: Editor
) -> Iterator[str]:
    """Change only what we wrote, which `written` holds if it is known. Yields the details that could not be put in."""
    [new] = xml.fragment(header_xml(styles, details))
    for part in package.related(package.main, "header"):
        for at, old in enumerate(package.read(part).iter(P)):
            text = xml.paragraph_text(old)
            if xml.setting(old, "pPr/pStyle") != styles["MPE Header"]:
                continue
            is_as_written = written is not None and text.split() == header_text(written).split()
            if text.split() == header_text(details).split() and next(old.iter(*xml.ADDED, *xml.REMOVED), None) is None:
                continue
            paragraph = list(package.edit(part).iter(P))[at]
            if is_as_written:
                editor.settle([paragraph])
                reword(paragraph, new, editor)
            else:
                yield from _change_values(paragraph, written or {}, details, editor)


def _change_values(
    paragraph: Element, written: Mapping[str, str], details: Mapping[str, str], editor: Editor
) -> Iterator[str]:
    for name, label in HEADER_LABELS.items():
        text, new = xml.paragraph_text(paragraph), details.get(name)
        if new is None or re.search(rf"{re.escape(new)}(?!\S)", text):
            continue
        old = re.search(rf"(?<={label}: ){re.escape(written[name])}(?!\S)", text) if name in written else None
        if old and (runs := isolate(paragraph, *old.span())):
            replace_runs(runs, new, editor)
        else:
            yield f"{label} {new}"


def details_in_header(package: Package, styles: Styles) -> dict[str, str]:
    """What an unedited header says, for a report of format 1, which did not record it."""
    parts = package.related(package.main, "header")
    paragraphs = (one for part in parts for one in package.read(part).iter(P))
    text = next(
        (xml.paragraph_text(one) for one in paragraphs if xml.setting(one, "pPr/pStyle") == styles["MPE Header"]), ""
    )
    found = {name: re.search(rf"{label}: (.+?)(?= {{3}}|$)", text) for name, label in HEADER_LABELS.items()}
    return {name: match[1] for name, match in found.items() if match}
