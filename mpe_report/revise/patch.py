"""Changing a marked block into a newly generated one, by as few paragraphs, rows and cells as it takes."""

import copy
import re
from collections.abc import Hashable, Sequence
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

_NAMING_CELLS = (5, 4, 3, 2)
"""A row that begins with this many of the same cells is the same row."""


@dataclass
class _Row:
    element: Element
    paragraphs: list[Element]
    texts: tuple[str, ...]
    keys: Keys
    is_header: bool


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
        for element in new[other].elements if other is not None else ():
            place.addnext(place := editor.added(element))
    for element in doomed:
        editor.remove(element)


def _units(elements: Sequence[Element], styles: Styles) -> list[_Unit]:
    """The block's content. Empty paragraphs of the lab's, such as page breaks, are no part of it and stay."""
    units: list[_Unit] = []
    for element in (
        inner for outer in elements for inner in ([outer] if outer.tag in (P, TABLE) else xml.children(outer, P, TABLE))
    ):
        if element.tag == TABLE:
            rows = _rows(element)
            heads = [row.texts for row in rows if row.is_header]
            width = len(_grid(element))
            keys = (
                tuple(row.keys[0] for row in rows),
                (width, *heads, *[row.texts[:2] for row in rows[len(heads) :][:1]]),
                (width, *heads[-1:]),
            )
            units.append(_Unit([element], keys, rows))
            continue
        style, content = xml.setting(element, "pPr/pStyle"), reading(element)
        text = "".join(text for _, text in content)
        if text.strip():
            loose = is_plain(element) and not PLACEHOLDER.fullmatch(text.strip())
            units.append(
                _Unit(
                    [element],
                    (
                        (style, content),
                        *(((style, re.sub(r"[\d.]+", "", text)[:24]), (style,)) if loose else (None, None)),
                    ),
                    [],
                )
            )
        elif style == styles["MPE Spacer"]:
            if units and units[-1].rows and len(units[-1].elements) == 1:
                units[-1].elements.append(element)
            else:
                units.append(_Unit([element], ("spacer", None, None), []))
    return units


def _rows(table: Element) -> list[_Row]:
    rows: list[_Row] = []
    for element in xml.children(table, ROW):
        cells = list(xml.children(element, CELL))
        # Rows that merge differently are replaced whole, since Word cannot track a change of merging.
        shape = tuple((xml.setting(cell, "tcPr/gridSpan") or "1", _merging(cell)) for cell in cells)
        paragraphs = [paragraph for cell in cells for paragraph in cell.iter(P)]
        contents = tuple(map(reading, paragraphs))
        texts = ["".join(text for _, text in content) for content in contents]
        if rows and len(rows[-1].texts) == len(texts) == len(cells):
            texts = [
                above if merging == "continue" else text
                for text, above, (_, merging) in zip(texts, rows[-1].texts, shape, strict=True)
            ]
        keys: list[Hashable] = [
            (shape, contents, tuple(texts)),
            *((shape, *texts[:count]) for count in _NAMING_CELLS),
            (shape, *texts[:1]),
        ]
        keys.append((shape, *texts[1:]))
        if len(paragraphs) != len(cells):
            keys[1:] = [None] * (len(keys) - 1)
        rows.append(
            _Row(element, paragraphs, tuple(texts), keys, xml.setting(element, "trPr/tblHeader") in ("", "1", "true"))
        )
    return rows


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
    if old.keys[0] == new.keys[0]:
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
        cell[0][0].set(W + "w", str(sum(next(widths, 0) for _ in range(span))))
        if borders is not None:
            next(cell[0].iterchildren(W + "shd", W + "vAlign")).addprevious(copy.deepcopy(borders))
    for name in row.element.iter(W + "pStyle") if style else ():
        name.set(xml.VAL, style or "")
    return row.element
