"""A whole DOCX from the document model, and whether an existing one is still as it was written."""

import io
from dataclasses import replace
from pathlib import Path

from lxml import etree

from mpe_report.errors import InputError
from mpe_report.report.model import Document
from mpe_report.wordml.elements import ADDED, DECLARATION, REMOVED, XMLNS, W, escape
from mpe_report.wordml.package import Package
from mpe_report.writers.word import fingerprints
from mpe_report.writers.word.blocks import BlockWriter
from mpe_report.writers.word.marks import Mark, find_marks, mark_name, mark_xml
from mpe_report.writers.word.memory import FORMAT, Memory, content_digest, read_memory, write_memory
from mpe_report.writers.word.pages import HEADER_LABELS, new_page, text_width
from mpe_report.writers.word.styles import style_ids

_CORE = (
    '<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{}</dc:title></cp:coreProperties>'
)


def write_docx(document: Document, memory: Memory | None, letterhead: Path | None = None, paper: str = "a4") -> bytes:
    """With a `memory` of its settings, the document is marked as a section that `update` can refresh."""
    page = new_page(letterhead, paper, document.details)
    package, writer = page.package, BlockWriter(page.styles, text_width(page.section))
    body = writer.pieces(document.blocks())
    blocks, start, end = {}, "", ""
    if memory is not None:
        name = mark_name("section", 1)
        start, end = mark_xml(name, 9001)  # The id keeps clear of a letterhead's own bookmarks.
        blocks[name] = [fingerprints.of_lines(writer.lines)]
    section = etree.tostring(page.section, encoding="unicode")
    opening, closing = f"{DECLARATION}<w:document {XMLNS}><w:body>{start}", f"{end}{section}</w:body></w:document>"
    with io.BytesIO() as main:  # Piece by piece, as a long report's XML would otherwise be held three times over.
        main.writelines(map(str.encode, (opening, *body, closing)))
        package.put(package.main, main.getvalue())
    package.add("", "core-properties", "docProps/core.xml", _CORE.format(escape(document.title)))
    frame = fingerprints.of_frame(package, fingerprints.of_lines(() if blocks else writer.lines), page.section)
    header = {name: value for name, value in document.details.items() if name in HEADER_LABELS}
    record = replace(memory or Memory(), blocks=blocks, frame=frame, content=content_digest(package), header=header)
    write_memory(package, record)
    return package.to_bytes()


def marks_of(package: Package) -> list[Mark]:
    ours = {key for name, key in style_ids(package).items() if name.startswith("mpe ")}
    return find_marks(package.name, package.body(), ours)


def frame_of(package: Package, marks: list[Mark], stored_format: int = FORMAT) -> str:
    body = package.body()
    marked = {element for mark in marks for element in mark.elements()}
    outside = fingerprints.of_elements((element for element in body if element not in marked), stored_format)
    return fingerprints.of_frame(package, outside, body.find(W + "sectPr"))


def is_edited(mark: Mark, memory: Memory | None) -> bool:
    if memory is None:
        return True
    return fingerprints.of_elements(mark.elements(), memory.format) not in memory.blocks.get(mark.name, ())


def reason_to_keep(package: Package) -> str | None:
    """Why this file must not be overwritten, or None if it holds nothing but what was generated."""
    memory = read_memory(package)
    if memory is None or memory.frame is None:
        return "was not written by mpe-report"
    if memory.content == content_digest(package):
        return None
    marks = marks_of(package)
    if next(package.body().iter(*ADDED, *REMOVED), None) is not None:
        return "has tracked changes that are still open"
    if (
        frame_of(package, marks, memory.format) != memory.frame
        or len(marks) != len(memory.blocks)
        or any(is_edited(m, memory) for m in marks)
    ):
        return "was edited by hand since it was written"
    return None


def is_plain_copy(package: Package, frame: str) -> bool:
    """Whether a file is this frame around generated blocks that nobody has edited."""
    memory, marks = read_memory(package), marks_of(package)
    return bool(marks) and frame_of(package, marks) == frame and not any(is_edited(mark, memory) for mark in marks)


def has_same_content(path: Path, written: bytes) -> bool:
    """Whether the file is this very document, at most opened and saved again."""
    try:
        package = Package.open(path)
        old, new = read_memory(package), read_memory(Package.from_bytes(path.name, written))
        return bool(old and new and (old.blocks, old.frame) == (new.blocks, new.frame)) and not reason_to_keep(package)
    except InputError:
        return False
