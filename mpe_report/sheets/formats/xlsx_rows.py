"""A worksheet's XML to a grid.

Most rows of a long sheet hold bare values and nothing else. Those are lifted out by a pattern, which takes half the
time of building their elements. Whatever the pattern does not match in full is left to the XML parser.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from lxml import etree

from mpe_report import capacity
from mpe_report.sheets.formats.markup import elements
from mpe_report.sheets.formats.xlsx_cells import TRUE, CellReader
from mpe_report.sheets.formats.xlsx_remarks import page_remark
from mpe_report.sheets.grid import Grid, column_number, position_of

_SeenCell = tuple[int, str, bool]
"""A cell's column, its text, and whether it is struck out."""

_TEXT = rb"[ -%'-;=-~]+"
"""Printable ASCII without `&` and `<`, which reads the same with and without a parser."""
_VALUE = rb'(?: t="[ns]")?><v>%b</v>' % _TEXT
_INLINE = rb' t="inlineStr"><is><t>%b</t></is>' % _TEXT
_BARE_ROW = re.compile(
    rb'<row r="(\d+)"(?: (?!hidden=|ht="0")[\w:]+="[\w:.]*")*>((?:<c r="[A-Z]+\d+"(?: s="\d+")?(?:%b|%b)</c>)+)</row>'
    % (_VALUE, _INLINE)
)
"""`<row r="2"><c r="A2" t="s"><v>7</v></c><c r="B2" s="1"><v>2412</v></c></row>`."""
_PARTS_OF_A_CELL = re.compile(rb'<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(\w+)")?>(?:<v>|<is><t>)([^<]+)')
_UNNUMBERED_ROW = re.compile(rb'<row(?! r=")[\s>/]')


def read_sheet(grid: Grid, data: bytes, reader: CellReader) -> None:
    if _can_be_lifted_from(data):
        data = _lift_bare_rows(grid, data, reader)
    merges = []
    row = -1
    for element in elements(data, "row", "col", "mergeCell", "headerFooter"):
        is_hidden = element.get("hidden") in TRUE
        if element.tag.endswith("row"):
            row = int(element.get("r") or row + 2) - 1
            _put_row(grid, row, _cells_of(element, reader))
            if is_hidden or element.get("ht") == "0":
                grid.hidden_rows.add(row)
        elif element.tag.endswith("mergeCell"):
            first, _, last = element.get("ref", "").partition(":")
            merges.append((position_of(first), position_of(last or first)))
        elif element.tag.endswith("headerFooter"):
            grid.add_remarks(page_remark(part.text or "") for part in element)
        elif is_hidden:
            first_column, last_column = int(element.get("min", 1)), int(element.get("max", 1))
            grid.hidden_columns.update(range(first_column - 1, min(last_column, capacity.COLUMNS)))
        element.clear()
    grid.rows = dict(sorted(grid.rows.items()))
    grid.merge(merges)


def _can_be_lifted_from(data: bytes) -> bool:
    """Not if a row could stand in a comment or the like, or if a row counts on the one before it for its number."""
    has_unparsed_text = b"<!" in data or data.find(b"<?", len(b"\xef\xbb\xbf<")) >= 0
    return not has_unparsed_text and not _UNNUMBERED_ROW.search(data)


def _lift_bare_rows(grid: Grid, data: bytes, reader: CellReader) -> bytes:
    """Put the rows of bare values into the grid, and give the rest of the XML."""

    @cache
    def read(parts: tuple[bytes, ...]) -> _SeenCell:
        letters, style, kind, value = map(bytes.decode, parts)
        text, is_struck = reader.read_value(value, kind or None, style or None)
        return column_number(letters), text, is_struck

    def lift(row: re.Match[bytes]) -> bytes:
        _put_row(grid, int(row[1]) - 1, map(read, _PARTS_OF_A_CELL.findall(row[2])))
        return b""

    return _BARE_ROW.sub(lift, data)


def _cells_of(row: etree._Element, reader: CellReader) -> Iterator[_SeenCell]:
    column = -1
    for cell in row:
        reference = cell.get("r")
        column = column_number(reference.rstrip("0123456789")) if reference else column + 1
        yield column, *reader.read(cell)


def _put_row(grid: Grid, row: int, cells: Iterable[_SeenCell]) -> None:
    texts: list[str] = []
    for column, text, is_struck in cells:
        if not text:
            continue
        if is_struck:
            grid.struck.add((row, column))
        if column >= capacity.COLUMNS:
            raise grid.too_wide((row, column))
        if column == len(texts):
            texts.append(text)
        else:
            texts += [""] * (column + 1 - len(texts))
            texts[column] = text
    grid.put(row, texts)
