"""Telling a hand edit from a mere re-save.

A fingerprint covers what a reader sees: each paragraph's text, its emphasis, and pictures. It leaves out all that
Word and LibreOffice rewrite on saving, such as run boundaries, spacing and the order inside an equation.
"""

import unicodedata
from collections.abc import Iterable

from mpe_report.text import digest
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import ROW, Element, M, P, W
from mpe_report.wordml.package import Package

_EMPHASIS = {W + name for name in ("i", "u", "strike", "highlight")}
_PICTURES = (W + "drawing", W + "pict", W + "object")
_OFF = ("0", "false", "none", "off")


def line(text: str, bold: str = "", emphasised: str = "") -> str:
    """A paragraph's share of a fingerprint, from its text and the parts of it that stand out."""
    return "".join(f"{text}\1{bold}\1{emphasised}".split()) if text.strip() else ""


def equation_line(text: str) -> str:
    return "".join(sorted(filter(str.isalnum, unicodedata.normalize("NFKC", text))))


def of_lines(lines: Iterable[str]) -> str:
    return digest("\n".join(filter(None, lines)))


def switched_on(run: Element) -> set[str]:
    """The tags of a run's own properties that are not turned off."""
    properties = run[0] if len(run) and run[0].tag == W + "rPr" else ()
    return {child.tag for child in properties if child.get(xml.VAL) not in _OFF}


def of_elements(elements: Iterable[Element]) -> str:
    """The fingerprint of paragraphs and tables, as they read with all revisions accepted."""
    lines = []
    for element in elements:
        deleted = {p for row in element.iter(ROW) if xml.setting(row, "trPr/del") is not None for p in row.iter(P)}
        lines += [_line_of(paragraph) for paragraph in element.iter(P) if paragraph not in deleted]
    return of_lines(lines)


def _line_of(paragraph: Element) -> str:
    text = bold = emphasised = math = ""
    for run in xml.live_runs(paragraph):
        piece = xml.run_text(run)
        if run.tag == M + "r":
            math += piece
            continue
        if not piece and next(run.iter(*_PICTURES), None) is not None:
            piece = "\ufffc"
        flags = switched_on(run)
        text, bold = text + piece, bold + (piece if W + "b" in flags else "")
        emphasised += piece if flags & _EMPHASIS else ""
    return line(text, bold, emphasised) + equation_line(math)


def of_frame(package: Package, outside: str, page: Element | None) -> str:
    """The fingerprint of all but the marked blocks: `outside` (that of the rest of the body), margins and notes."""
    texts = set()
    for part in package.side_texts():
        root = package.read(part)
        texts |= {_fixed_text(paragraph) for paragraph in root.iter(P)}
        if next(root.iter("{*}blip", "{*}imagedata"), None) is not None:
            texts.add("\ufffc")
    measures = (("pgSz", "w"), ("pgMar", "left"), ("pgMar", "right"))
    sizes = [round(xml.whole_number(xml.setting(page, *measure), 0) / 57) for measure in measures if page is not None]
    return of_lines([outside, *sorted(texts), str(sizes)])


def _fixed_text(paragraph: Element) -> str:
    """A paragraph's text without the results of its fields, such as page numbers."""
    text, depth = "", 0
    for run in xml.live_runs(paragraph):
        depth += {"begin": 1, "end": -1}.get(xml.setting(run, "fldChar", "fldCharType") or "", 0)
        if not depth and next(run.iterancestors(W + "fldSimple"), None) is None:
            text += xml.run_text(run)
    return "".join(text.split())
