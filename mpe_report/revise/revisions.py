"""Making a change to a document, outright or as a tracked revision, and settling revisions that are pending."""

from collections.abc import Iterator
from datetime import UTC, datetime

from lxml import etree

from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import ADDED, REMOVED, ROW, RUN, TABLE, Element, M, P, W
from mpe_report.writers.word.marks import END, START, detach

AUTHOR = "mpe-report"
REFERENCES = (W + "commentReference", W + "footnoteReference", W + "endnoteReference")
_ANCHORS = (START, END, W + "commentRangeStart", W + "commentRangeEnd", *REFERENCES)
_MOVE_RANGES = tuple(f"{W}move{way}Range{edge}" for way in ("From", "To") for edge in ("Start", "End"))
_STRUCTURES = tuple(M + name for name in ("f", "rad", "d", "nary", "sSub", "sSup", "sSubSup"))
_DELETED_TEXT = {W + "t": W + "delText", W + "instrText": W + "delInstrText"}


class Editor:
    """Changes a document outright. Comments, footnotes and bookmarks outlive the text that they stood on."""

    def __init__(self, identifiers: Iterator[int]) -> None:
        self._identifiers = identifiers
        self.changes = 0
        self._rescued: list[Element] = []

    def new_identifier(self) -> str:
        return str(next(self._identifiers))

    def added(self, element: Element) -> Element:
        """What to put in the document for a new run, paragraph, row or table."""
        self.changes += 1
        return element

    def remove(self, element: Element) -> None:
        """Take out a run, paragraph, row or table."""
        self.changes += 1
        self._rescued += _take_anchors(element)
        if element.tag == P and xml.setting(element, "pPr/sectPr") is not None:
            del element[1:]  # The paragraph carries a section break.
        else:
            detach(element)

    def settle(self, elements: list[Element]) -> None:
        """Accept the revisions that are pending in these paragraphs and tables."""
        self._resolve(elements, keep=ADDED, drop=REMOVED)

    def rehome(self, paragraph: Element) -> None:
        """Attach the comments and bookmarks of what was removed to a paragraph."""
        paragraph.extend(self._rescued)
        self._rescued = []

    def _resolve(self, elements: list[Element], keep: tuple[str, str], drop: tuple[str, str]) -> None:
        for element in elements:
            for revision in list(element.iter(*drop)):
                owner = _owner(revision)
                # A paragraph goes with its mark only if none of its text stays.
                stays = owner.tag == P and any(
                    _outlives(run, drop) for run in owner.iter(W + "t", W + "delText", M + "t")
                )
                in_cell = owner.tag == P and owner is not element
                Editor.remove(self, revision if stays or in_cell else owner)
            for revision in list(element.iter(*keep)):
                for text in revision.iter(*_DELETED_TEXT.values()):
                    text.tag = next(live for live, deleted in _DELETED_TEXT.items() if deleted == text.tag)
                for child in list(revision):
                    revision.addprevious(child)
                Editor.remove(self, revision)
            etree.strip_elements(element, *_MOVE_RANGES)
            if element.tag == TABLE and next(element.iter(ROW), None) is None:
                detach(element)


class Tracker(Editor):
    """Changes a document by revisions that a reviewer can accept or reject."""

    def __init__(self, identifiers: Iterator[int]) -> None:
        super().__init__(identifiers)
        self._date = f"{datetime.now(UTC):%Y-%m-%dT%H:%M:00Z}"

    def added(self, element: Element) -> Element:
        self.changes += 1
        if element.tag == RUN:
            revision = self._revision("ins")
            revision.append(element)
            return revision
        self._mark(element, "ins")
        return element

    def remove(self, element: Element) -> None:
        self.changes += 1
        notes = (W + "footnoteReference", W + "endnoteReference")
        if element.tag != RUN:  # It would go when this is accepted.
            for note in list(element.iter(*notes)):
                self._rescued += [next(note.iterancestors(RUN))]
                detach(self._rescued[-1])
        self._mark(element, "del")

    def settle(self, elements: list[Element]) -> None:
        """Reject what is pending, so that the new revisions lead from the text that was last accepted."""
        self._resolve(elements, keep=REMOVED, drop=ADDED)

    def _revision(self, kind: str) -> Element:
        return etree.Element(W + kind, {W + "id": self.new_identifier(), W + "author": AUTHOR, W + "date": self._date})

    def _mark(self, element: Element, kind: str) -> None:
        for item in list(element.iter(ROW, P, RUN, M + "r", *_STRUCTURES)):
            if item.tag == ROW:
                _properties(item, W + "trPr", at=int(item[0].tag == W + "tblPrEx")).append(self._revision(kind))
            elif item.tag == P:
                if xml.setting(item, "pPr/sectPr") is None:
                    properties = _properties(item, W + "pPr", at=0)
                    last = len(properties) - (xml.setting(properties, "pPrChange") is not None)
                    _properties(properties, W + "rPr", at=last).insert(0, self._revision(kind))
            elif item.tag == M + "r":  # Word tracks an equation run by run, from inside each.
                revision = self._revision(kind)
                revision.extend(list(item))
                item.append(revision)
            elif item.tag in _STRUCTURES:
                properties = _properties(item, item.tag + "Pr", at=0)
                _properties(properties, M + "ctrlPr", at=len(properties))[:] = [self._revision(kind)]
            elif next(item.iter(*REFERENCES), None) is None:
                revision = self._revision(kind)
                item.addprevious(revision)
                revision.append(item)
                if kind == "del":
                    for text in item.iterchildren(*_DELETED_TEXT):
                        text.tag = _DELETED_TEXT[text.tag]


def _properties(element: Element, tag: str, at: int) -> Element:
    found = element.find(tag)
    if found is None:
        element.insert(at, found := etree.Element(tag))
    return found


def _owner(revision: Element) -> Element:
    """What a revision element stands for: a row, a paragraph, a run of an equation, or the runs that it holds."""
    above = list(revision.iterancestors())
    tags = [element.tag for element in above[:2]]
    if tags[:1] == [W + "trPr"] and len(above) > 1:
        return above[1]
    if tags == [W + "rPr", W + "pPr"] and len(above) > 2:
        return above[2]
    return above[0] if tags[:1] == [M + "r"] else revision


def _outlives(text: Element, drop: tuple[str, str]) -> bool:
    return next(text.iterancestors(*drop), None) is None


def _take_anchors(element: Element) -> list[Element]:
    anchors = []
    for anchor in list(element.iter(*_ANCHORS)):
        run = anchor.getparent() if anchor.tag in REFERENCES else None
        anchors.append(anchor if run is None else run)
        detach(anchors[-1])
    return anchors
