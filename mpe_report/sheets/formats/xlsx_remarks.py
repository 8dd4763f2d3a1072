"""What an Excel sheet says outside its cells: comments, text boxes, and the printed header and footer."""

import posixpath
import re
from collections.abc import Iterator
from zipfile import ZipFile

from lxml import etree

from mpe_report.sheets.formats.markup import elements
from mpe_report.sheets.grid import Remark, position_of
from mpe_report.text import tidy


def read_remarks(archive: ZipFile, sheet_part: str) -> Iterator[Remark]:
    folder, name = posixpath.split(sheet_part)
    links = f"{folder}/_rels/{name}.rels"
    entries = set(archive.namelist())
    if links not in entries:
        return
    for link in elements(archive.read(links), "Relationship"):
        part = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:]
        kind = link.get("Type", "").rpartition("/")[2]
        if kind == "comments" and part in entries:
            yield from _comments(archive.read(part))
        elif kind == "drawing" and part in entries:
            yield from _text_boxes(archive.read(part))


def page_remark(code: str) -> Remark:
    """A printed header or footer, without its codes for fonts, places and page numbers."""
    return Remark("page header or footer", tidy(re.sub(r'&("[^"]*"|K\w{6}|\d+|[A-Z])', " ", code)), None)


def _comments(data: bytes) -> Iterator[Remark]:
    """Excel also stores each threaded comment as a plain one, so this finds both."""
    for comment in elements(data, "comment"):
        yield Remark("comment", _text(comment), position_of(comment.get("ref", "A1").partition(":")[0]))


def _text_boxes(data: bytes) -> Iterator[Remark]:
    for anchor in elements(data, "twoCellAnchor", "oneCellAnchor", "absoluteAnchor"):
        row, column = (int(anchor.findtext(f"{{*}}from/{{*}}{axis}") or 0) for axis in ("row", "col"))
        for shape in anchor.iter("{*}txBody"):
            lines = filter(None, map(_text, shape.iter("{*}p")))
            yield Remark("text box", "; ".join(lines), (row, column))


def _text(element: etree._Element) -> str:
    return tidy("".join(node.text or "" for node in element.iter("{*}t")))
