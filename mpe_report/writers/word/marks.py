"""The bookmarks around generated blocks, and the placeholders that ask for one.

A bookmark is used because LibreOffice shrinks a content control around a table to its first paragraph.
"""

import re
from dataclasses import dataclass

from mpe_report.errors import InputError
from mpe_report.report.model import PARTS
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import CELL, TABLE, Element, P, W
from mpe_report.wordml.package import Package

START, END = W + "bookmarkStart", W + "bookmarkEnd"
PLACEHOLDER = re.compile(r"\{\{\s*mpe\s*\.\s*(\w+)\s*\}\}", re.IGNORECASE)
_NAME = re.compile(rf"_mpe_({'|'.join(('section', *PARTS))})_\d+")
_CONTAINERS = (W + "body", CELL, W + "sdtContent")


@dataclass
class Mark:
    """A bookmark whose two ends are siblings of the block's paragraphs and tables."""

    name: str
    start: Element
    end: Element

    @property
    def part(self) -> str:
        return self.name.split("_")[2]

    def elements(self) -> list[Element]:
        found = []
        for element in self.start.itersiblings():
            if element is self.end:
                break
            found.append(element)
        return found


def mark_name(part: str, number: int) -> str:
    """The leading underscore hides the bookmark in Word's list."""
    return f"_mpe_{part}_{number}"


def mark_xml(name: str, identifier: int | str) -> tuple[str, str]:
    return f'<w:bookmarkStart w:id="{identifier}" w:name="{name}"/>', f'<w:bookmarkEnd w:id="{identifier}"/>'


def surround(first: Element, last: Element, name: str, identifier: int | str) -> Mark:
    start, end = xml.fragment("".join(mark_xml(name, identifier)))
    first.addprevious(start)
    last.addnext(end)
    return Mark(name, start, end)


def find_marks(file: str, body: Element, our_styles: set[str]) -> list[Mark]:
    """The marks, each with its ends moved back between paragraphs from wherever a word processor left them."""
    starts: dict[str, list[Element]] = {}
    for start in body.iter(START):
        if _NAME.fullmatch(start.get(W + "name", "")):
            starts.setdefault(start.get(W + "name", ""), []).append(start)
    ends: dict[str | None, list[Element]] = {}
    for end in body.iter(END):
        ends.setdefault(end.get(W + "id"), []).append(end)
    marks = []
    for name, found in starts.items():  # LibreOffice may write a start twice.
        closing = [end for key in dict.fromkeys(start.get(W + "id") for start in found) for end in ends.get(key, ())]
        span = _span(found[0], closing[-1], our_styles) if closing else None
        if span is None:
            raise InputError(
                f"{file}: the mark of a generated block is broken. Delete the block, "
                f"and type {{{{ mpe.{name.split('_')[2]} }}}} in its place."
            )
        if not _is_collapsed(found[0], closing[-1], our_styles):
            marks.append(surround(*span, name, found[0].get(W + "id", "0")))
        for element in (*found, *closing):
            detach(element)
    return marks


def detach(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def _is_collapsed(start: Element, end: Element, our_styles: set[str]) -> bool:
    """Whether the block was deleted, leaving an empty bookmark in a paragraph of the lab's."""
    paragraph = start.getparent()
    return start.getnext() is end and paragraph is not None and xml.setting(paragraph, "pPr/pStyle") not in our_styles


def _span(start: Element, end: Element, our_styles: set[str]) -> tuple[Element, Element] | None:
    """The first and the last sibling that a bookmark covers."""
    around_end = list(end.iterancestors())
    container = next(item for item in start.iterancestors(*_CONTAINERS) if item in around_end)
    first, last = (
        next(item for item in (edge, *edge.iterancestors()) if item.getparent() is container) for edge in (start, end)
    )
    if first is not last and container.index(first) > container.index(last):
        return None
    # An end that only touches a neighbour of the lab's does not take it in.
    if first is not last and _only_touches(first, start, our_styles, after=True):
        first = next(first.itersiblings())
    if first is not last and _only_touches(last, end, our_styles, after=False):
        last = next(last.itersiblings(preceding=True))
    return first, last


def _only_touches(block: Element, edge: Element, our_styles: set[str], *, after: bool) -> bool:
    if block.tag not in (P, TABLE) or xml.setting(block, "pPr/pStyle") in our_styles:
        return False
    items = list(block.iter(edge.tag, W + "t", W + "delText", W + "drawing"))
    inside = items[items.index(edge) :] if after else items[: items.index(edge)]
    return all(item.tag == edge.tag for item in inside)


def find_placeholders(body: Element, marks: list[Mark]) -> list[tuple[Element, re.Match[str]]]:
    """The paragraphs outside the marks that hold a placeholder, however Word split it into runs."""
    marked = {paragraph for mark in marks for element in mark.elements() for paragraph in element.iter(P)}
    texts = ((paragraph, xml.paragraph_text(paragraph)) for paragraph in body.iter(P) if paragraph not in marked)
    return [(paragraph, match) for paragraph, text in texts for match in PLACEHOLDER.finditer(text)]


def free_identifier(package: Package) -> int:
    """A number above those of all bookmarks, comments and revisions."""
    roots = [package.body(), *map(package.read, package.side_texts())]
    used = (str(key) for root in roots for key in root.xpath(".//@w:id", namespaces=xml.NAMESPACES))  # type: ignore[union-attr]
    return max((xml.whole_number(key, 0) for key in used), default=0) + 1
