"""Telling a hand edit from a mere re-save, by a digest of what a reader sees."""

import unicodedata
from collections.abc import Iterable

from mpe_report.text import digest
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import ROW, Element, M, P, W
from mpe_report.wordml.package import Package
from mpe_report.writers.word.seen import PICTURE, reading


def line(text: str, bold: str = "", emphasised: str = "", scripts: str = "") -> str:
    """A paragraph's share of a fingerprint, from its text and the parts of it that stand out."""
    return "".join(f"{text}\1{bold}\1{emphasised}{scripts and chr(1)}{scripts}".split()) if text.strip() else ""


def of_lines(lines: Iterable[str]) -> str:
    return digest("\n".join(filter(None, lines)))


def of_elements(elements: Iterable[Element], stored_format: int = 2) -> str:
    """The fingerprint of paragraphs and tables, as they read with all revisions accepted."""
    spell = line_of if stored_format > 1 else _line_in_format_1
    lines = []
    for element in elements:
        deleted = {p for row in element.iter(ROW) if xml.setting(row, "trPr/del") is not None for p in row.iter(P)}
        lines += [spell(paragraph) for paragraph in element.iter(P) if paragraph not in deleted]
    return of_lines(lines)


def line_of(paragraph: Element) -> str:
    text = bold = emphasised = scripts = equation = ""
    for look, piece in reading(paragraph):
        if look.is_equation:
            equation += piece
            continue
        text += piece
        bold += piece * look.bold
        emphasised += piece * bool(look.emphasis)
        scripts += piece * bool(look.script)
    return line(text, bold, emphasised, scripts) + equation


def _line_in_format_1(paragraph: Element) -> str:
    """Format 1 took an equation as its letters in any order. Hidden text, which it never wrote, is an edit here too."""
    pieces = [(look, piece) for look, piece in reading(paragraph) if not look.is_equation]
    text = "".join(piece for _, piece in pieces)
    bold = "".join(piece for look, piece in pieces if look.bold)
    emphasised = "".join(piece for look, piece in pieces if look.emphasis)
    math = "".join(xml.run_text(run) for run in xml.live_runs(paragraph) if run.tag == M + "r")
    return line(text, bold, emphasised) + "".join(sorted(filter(str.isalnum, unicodedata.normalize("NFKC", math))))


def of_frame(package: Package, outside: str, page: Element | None) -> str:
    """The fingerprint of all but the marked blocks: `outside` (that of the rest of the body), margins and notes."""
    texts = set()
    for part in package.side_texts():
        root = package.read(part)
        texts |= {_fixed_text(paragraph) for paragraph in root.iter(P)}
        if next(root.iter("{*}blip", "{*}imagedata"), None) is not None:
            texts.add(PICTURE)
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
