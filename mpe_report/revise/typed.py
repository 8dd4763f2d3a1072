"""A report's paragraphs as text, and changes to that text by position."""

import copy
from collections.abc import Iterator, Sequence, Set

from mpe_report.revise.revisions import AUTHOR, Editor
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import ADDED, RUN, TABLE, Element, P, W
from mpe_report.wordml.package import Package
from mpe_report.writers.word.blocks import run_content
from mpe_report.writers.word.marks import Mark, detach

_HIDDEN = "\ufffc"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_Place = tuple[Element, str, tuple[int, int] | None]


class TypedText:
    """Every paragraph of the body, numbered. Tables are numbered as the reader of sheets numbers them."""

    def __init__(self, package: Package, marks: Sequence[Mark], figures: Set[Element] = frozenset()) -> None:
        """`figures` are the runs of single figures, which are refreshed by their marks."""
        self._figures = figures
        self._generated = {one for mark in marks for element in mark.elements() for one in element.iter(P)}
        self._places = list(_places(package.body()))

    def paragraph(self, number: int) -> Element:
        return self._places[number][0]

    def passages(self) -> Iterator[tuple[str, str, tuple[int, int] | None, bool]]:
        """Each paragraph's text, its table and cell, and whether it is generated."""
        for paragraph, table, position in self._places:
            yield seen_text(paragraph, self._figures), table, position, paragraph in self._generated


def _places(body: Element) -> Iterator[_Place]:
    number = 1
    for block in xml.blocks(body):
        if block.tag != TABLE:
            yield from _with_text_boxes(block, f"table {number}", None)
            continue
        for row, element in enumerate(xml.live_rows(block)):
            for column, _, cell in xml.placed_cells(element):
                for paragraph in xml.children(cell, P):
                    yield from _with_text_boxes(paragraph, f"table {number}", (row, column))
        number += 1


def _with_text_boxes(paragraph: Element, table: str, position: tuple[int, int] | None) -> Iterator[_Place]:
    yield paragraph, table, position
    for inner in paragraph.iterdescendants(P):
        if next(inner.iterancestors(_FALLBACK), None) is None:
            yield inner, "a text box", None


def seen_text(paragraph: Element, masked: Set[Element]) -> str:
    """The text with a blank mark for each raised, hidden or struck-out character, which keeps the positions."""
    pieces = []
    for run in xml.live_runs(paragraph):
        text = xml.run_text(run)
        is_masked = text and (run in masked or (run[0].tag == W + "rPr" and _is_no_figure(run)))
        pieces.append(_HIDDEN * len(text) if is_masked else text)
    return "".join(pieces)


def _is_no_figure(run: Element) -> bool:
    is_raised = xml.setting(run, "rPr/vertAlign") == "superscript"
    return is_raised or any(xml.is_on(run, f"rPr/{switch}") for switch in ("vanish", "strike", "dstrike"))


def isolate(paragraph: Element, start: int, end: int) -> list[Element]:
    """The runs that hold just these characters, after splitting. Empty if they are an equation's or a field's."""
    for position in (start, end):
        _split_at(paragraph, position)
    runs, at, depth = [], 0, 0
    for run in xml.live_runs(paragraph):
        depth += {"begin": 1, "end": -1}.get(xml.setting(run, "fldChar", "fldCharType") or "", 0)
        length = len(xml.run_text(run))
        if length and start <= at < end:
            if run.tag != RUN or depth > 0 or next(run.iterancestors(W + "fldSimple"), None) is not None:
                return []
            runs.append(run)
        at += length
    return runs


def _split_at(paragraph: Element, position: int) -> None:
    at = 0
    for run in list(xml.live_runs(paragraph)):
        length = len(xml.run_text(run))
        if run.tag == RUN and length and at <= position <= at + length:
            _split_run(run, position - at)
        at += length


def _split_run(run: Element, offset: int) -> None:
    """Part a run at a character. What is no text there, such as a footnote's mark, gets a run of its own."""
    pieces = _sides(run, offset)
    (latest, _), target = pieces[0], run
    for side, child in pieces:
        if side != latest:
            following = like(run, "")
            target.addnext(following)
            latest, target = side, following
        target.append(child)


def _sides(run: Element, offset: int) -> list[tuple[object, Element]]:
    """A run's content, each piece with its side of the offset. One with no length is a side of its own."""
    pieces: list[tuple[object, Element]] = []
    at = 0
    for child in [child for child in run if child.tag != W + "rPr"]:
        is_text = child.tag == W + "t"
        length = len(child.text or "") if is_text else len(xml.character_of(child))
        if is_text and at < offset < at + length:
            pieces += [("before", child), ("after", _cut_off(child, offset - at))]
        elif length:
            pieces.append(("before" if at < offset else "after", child))
        else:
            pieces.append((child, child))
        at += length
    return pieces


def _cut_off(text: Element, length: int) -> Element:
    """Shorten a `w:t`, and give another with the rest."""
    whole = text.text or ""
    text.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    rest = copy.deepcopy(text)
    text.text, rest.text = whole[:length], whole[length:]
    return rest


def like(run: Element, text: str) -> Element:
    """A new run in another's font."""
    [new] = xml.fragment(f"<w:r>{run_content(text)}</w:r>")
    if (properties := run.find(W + "rPr")) is not None:
        new.insert(0, copy.deepcopy(properties))
        for change in new[0].findall(W + "rPrChange"):
            new[0].remove(change)
    return new


def replace_runs(runs: Sequence[Element], text: str, editor: Editor) -> Element:
    """Put new text in the place of runs, and return what was inserted. Our own pending insertion is simply replaced."""
    added = editor.added(like(runs[0], text))
    _outside_an_insertion(runs[-1], editor).addnext(added)
    for run in runs:
        parent = run.getparent()
        if parent is not None and parent.tag in ADDED and parent.get(W + "author") == AUTHOR:
            detach(run if len(parent) > 1 else parent)
        else:
            editor.remove(run)
    return added


def _outside_an_insertion(run: Element, editor: Editor) -> Element:
    """The element after which a sibling of the run may stand. A pending insertion is ended at the run for that."""
    parent = run.getparent()
    if parent is None or parent.tag not in ADDED:
        return run
    if following := list(run.itersiblings()):
        rest = copy.deepcopy(parent)
        rest.set(W + "id", editor.new_identifier())
        del rest[:]
        rest.extend(following)
        parent.addnext(rest)
    return parent
