"""Changing a marked block into a newly generated one, by as few paragraphs, rows and cells as it takes."""

import copy
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from mpe_report.revise.align import Keys, align
from mpe_report.revise.revisions import Editor
from mpe_report.revise.wording import is_plain, reword
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import CELL, ROW, TABLE, Element, P, W
from mpe_report.writers.word.marks import PLACEHOLDER, Mark
from mpe_report.writers.word.seen import reading
from mpe_report.writers.word.styles import TABLE_SIZES, Styles
from mpe_report.writers.word.widths import twips, unbreakable_ems

_NAMING_CELLS = (5, 4, 3, 2, 1)
"""A row that begins with this many of the same cells is the same row."""


@dataclass
class _Row:
    element: Element
    paragraphs: list[Element]
    texts: tuple[str, ...]
    keys: Keys
    is_header: bool

    @property
    def exact(self) -> Hashable:
        return self.keys[0]


@dataclass
class _Unit:
    """A paragraph, or a table with the spacer after it."""

    elements: list[Element]
    keys: Keys
    rows: list[_Row]


def patch_block(mark: Mark, new_elements: Sequence[Element], styles: Styles, editor: Editor) -> None:
    old, new = _units(mark.elements(), styles), _units(new_elements, styles)
    place = mark.start
    doomed = []
    for one, other in align([unit.keys for unit in old], [unit.keys for unit in new]):
        if one is not None:
            place = old[one].elements[-1]
            if other is not None and _patch_unit(old[one], new[other], styles, editor):
                continue
            doomed += old[one].elements
        if other is not None:
            for element in new[other].elements:
                added = editor.added(element)
                place.addnext(added)
                place = added
    for element in doomed:
        editor.remove(element)


def _units(elements: Sequence[Element], styles: Styles) -> list[_Unit]:
    """The block's content. Empty paragraphs of the lab's, such as page breaks, are no part of it and stay."""
    units: list[_Unit] = []
    for element in _unwrapped(elements):
        is_a_spacer = xml.setting(element, "pPr/pStyle") == styles["MPE Spacer"]
        follows_a_table = bool(units) and bool(units[-1].rows) and len(units[-1].elements) == 1
        if element.tag == TABLE:
            units.append(_table_unit(element))
        elif _text_of(element).strip():
            units.append(_paragraph_unit(element))
        elif is_a_spacer and follows_a_table:
            units[-1].elements.append(element)
        elif is_a_spacer:
            units.append(_Unit([element], ("spacer", None, None), []))
    return units


def _unwrapped(elements: Sequence[Element]) -> Iterator[Element]:
    """The paragraphs and tables, out of any content control around them."""
    for element in elements:
        yield from [element] if element.tag in (P, TABLE) else xml.children(element, P, TABLE)


def _text_of(paragraph: Element) -> str:
    return "".join(text for _, text in reading(paragraph))


def _table_unit(table: Element) -> _Unit:
    """A table is known by all its rows; or by its headings and the start of its first row; or by its headings."""
    rows, width = _rows(table), len(_grid(table))
    headings = [row.texts for row in rows if row.is_header]
    first_labels = [row.texts[:2] for row in rows[len(headings) : len(headings) + 1]]
    keys = (tuple(row.exact for row in rows), (width, *headings, *first_labels), (width, *headings[-1:]))
    return _Unit([table], keys, rows)


def _paragraph_unit(paragraph: Element) -> _Unit:
    """A paragraph is known by what it reads as. One that can be reworded, also by its first words, or by its style."""
    style, text = xml.setting(paragraph, "pPr/pStyle"), _text_of(paragraph)
    exact = (style, reading(paragraph))
    if not is_plain(paragraph) or PLACEHOLDER.fullmatch(text.strip()):
        return _Unit([paragraph], (exact, None, None), [])
    first_words = re.sub(r"[\d.]+", "", text)[:24]
    return _Unit([paragraph], (exact, (style, first_words), (style,)), [])


def _rows(table: Element) -> list[_Row]:
    rows: list[_Row] = []
    for element in xml.children(table, ROW):
        rows.append(_row(element, rows[-1].texts if rows else ()))
    return rows


def _row(element: Element, texts_above: tuple[str, ...]) -> _Row:
    """A row is known by all that it reads as; or by its first cells; or by all but the first.

    Rows that merge differently never match, since Word cannot track a change of merging.
    """
    cells = list(xml.children(element, CELL))
    mergings = list(map(_merging, cells))
    shape = (tuple(xml.setting(cell, "tcPr/gridSpan") or "1" for cell in cells), tuple(mergings))
    paragraphs = [paragraph for cell in cells for paragraph in cell.iter(P)]
    contents = tuple(map(reading, paragraphs))
    texts = ["".join(text for _, text in content) for content in contents]
    has_a_line_per_cell = len(paragraphs) == len(cells)
    if has_a_line_per_cell and len(texts_above) == len(texts):
        texts = [texts_above[at] if mergings[at] == "continue" else text for at, text in enumerate(texts)]
    loose: list[Hashable] = [*((shape, *texts[:count]) for count in _NAMING_CELLS), (shape, *texts[1:])]
    keys = [(shape, contents, tuple(texts)), *(loose if has_a_line_per_cell else [None] * len(loose))]
    return _Row(element, paragraphs, tuple(texts), keys, xml.is_on(element, "trPr/tblHeader"))


def _merging(cell: Element) -> str | None:
    merging = xml.setting(cell, "tcPr/vMerge")
    return "continue" if merging == "" else merging


def _grid(table: Element) -> list[int]:
    return [xml.whole_number(column.get(W + "w"), 0) for column in table.iterfind(f"{W}tblGrid/{W}gridCol")]


def _patch_unit(old: _Unit, new: _Unit, styles: Styles, editor: Editor) -> bool:
    """Bring a unit up to date in place. False if it must be replaced instead."""
    if not old.rows:
        reword(old.elements[0], new.elements[0], editor)
        return True
    if old.keys[0] == new.keys[0]:
        return True
    if not _has_room(old, new, styles):
        return False
    place: Element | None = None
    doomed = []
    for one, other in align([row.keys for row in old.rows], [row.keys for row in new.rows]):
        if one is not None:
            place = old.rows[one].element
            if other is not None and _patch_row(old.rows[one], new.rows[other], editor):
                continue
            doomed.append(place)
        if other is not None:
            added = editor.added(_dressed_like(new.rows[other], old))
            if place is None:
                old.rows[0].element.addprevious(added)
            else:
                place.addnext(added)
            place = added
    for element in doomed:
        editor.remove(element)
    return True


def _patch_row(old: _Row, new: _Row, editor: Editor) -> bool:
    if old.exact == new.exact:
        return True
    if not all(map(is_plain, old.paragraphs)):
        return False
    for paragraph, replacement in zip(old.paragraphs, new.paragraphs, strict=True):
        reword(paragraph, replacement, editor)
    return True


def _has_room(old: _Unit, new: _Unit, styles: Styles) -> bool:
    """Whether the old table still fits the page, and its columns the new figures."""
    widths = _grid(old.elements[0])
    if sum(widths) > 1.01 * sum(_grid(new.elements[0])):
        return False
    style = xml.setting(old.rows[0].paragraphs[0], "pPr/pStyle")
    points = next((size for size in TABLE_SIZES if styles[f"MPE Table {size} pt"] == style), TABLE_SIZES[0])
    columns = zip(*(row.texts for row in new.rows if len(row.texts) == len(widths)), strict=True)
    known = {text for row in old.rows for text in row.texts}
    return all(
        twips(unbreakable_ems(text, False), points, styles.stretch) <= width + 30
        for width, texts in zip(widths, columns, strict=False)
        for text in set(texts) - known
    )


def _dressed_like(row: _Row, table: _Unit) -> Element:
    """A new row with the widths, borders and text style of the table that it joins."""
    widths = iter(_grid(table.elements[0]))
    model = table.rows[-1]
    style, borders = xml.setting(model.paragraphs[0], "pPr/pStyle"), model.element.find(f"{CELL}/{W}tcPr/{W}tcBorders")
    for cell in row.element.iterchildren(CELL):
        span = xml.whole_number(xml.setting(cell, "tcPr/gridSpan"), 1)
        [properties] = cell.iterchildren(W + "tcPr")
        next(properties.iterchildren(W + "tcW")).set(W + "w", str(sum(next(widths, 0) for _ in range(span))))
        if borders is not None:
            next(properties.iterchildren(W + "shd", W + "vAlign")).addprevious(copy.deepcopy(borders))
    if style:
        for name in row.element.iter(W + "pStyle"):
            name.set(xml.VAL, style)
    return row.element
