"""OpenDocument spreadsheets."""

import re
from collections.abc import Iterator
from zipfile import ZipFile

from lxml import etree

from mpe_report import capacity, files
from mpe_report.sheets import grid as grids
from mpe_report.sheets.formats.markup import walk
from mpe_report.sheets.formats.number_formats import NumberFormat, literal
from mpe_report.sheets.formats.seen import Piece, Seen, seen
from mpe_report.sheets.grid import Grid, Position, Remark
from mpe_report.text import tidy

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_LINE_TYPE = _STYLE + "text-line-through-type"
_ROW_END = b"</table:table-row>"
_PAGE_FIELDS = [_TEXT + name for name in ("page-number", "page-count", "date", "time", "sheet-name", "title")]
_SPACES = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
_SHOWN_NUMBER = re.compile(r"(\D*?)[-−]?(\d[\d.,'/ ]*(?:E[-+]?\d+)?(?<![ .,]))(.*)")


def read_ods(name: str, archive: ZipFile) -> list[Grid]:
    entries = archive.namelist()
    if "META-INF/manifest.xml" in entries and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise files.password_error(name)
    data = archive.read("content.xml")
    _check_caps(name, data)
    reader = _Reader(name)
    styles = archive.read("styles.xml") if "styles.xml" in entries else b"<none/>"
    for _, style in walk(styles, [_STYLE + "style"]):
        reader.take_style(style)
    endings = {
        _STYLE + "style": reader.take_style,
        _TABLE + "table": reader.end_sheet,
        _TABLE + "table-row": reader.take_row,
        _TABLE + "table-column": reader.take_column,
        _TABLE + "shapes": reader.take_shapes,
    }
    for event, element in walk(data, list(endings), ("start", "end")):
        if event == "end":
            endings[element.tag](element)
        elif element.tag == _TABLE + "table":
            reader.begin_sheet(element)
    if reader.sheets:
        for _, page in walk(styles, [_STYLE + "header", _STYLE + "footer"]):
            etree.strip_elements(page, *_PAGE_FIELDS, with_tail=False)
            if page.get(_STYLE + "display") != "false" and re.search(r"\d", _remark(page, None).text):
                reader.sheets[0].add_remarks([_remark(page, None)._replace(kind="page header or footer")])
    return reader.sheets


def _check_caps(name: str, data: bytes) -> None:
    if data.count(_ROW_END) > capacity.ROWS:
        for table in data.split(b"</table:table>"):
            if sum(b'value-type="float"' in row for row in table.split(_ROW_END)) > capacity.ROWS:
                raise grids.too_many_rows(name)
    if data.count(b"<text:p") > capacity.CELLS or data.count(b"<") > capacity.XML_TAGS:
        raise grids.too_many_cells(name)


class _Reader:
    def __init__(self, name: str) -> None:
        self.sheets: list[Grid] = []
        self._grid = Grid(name)
        self._row = 0
        self._column_styles: list[str | None] = []
        self._merges: list[tuple[Position, Position]] = []
        self._hiding_styles: set[str | None] = set()
        self._looks: dict[str | None, dict[str, bool]] = {}
        """For each style, the fields of a Piece that it sets."""

    def take_style(self, style: etree._Element) -> None:
        name = style.get(_STYLE + "name")
        look = self._looks[name] = dict(self._looks.get(style.get(_STYLE + "parent-style-name"), {}))
        for properties in style:
            if properties.get(_TABLE + "display") == "false":
                self._hiding_styles.add(name)
            if line := properties.get(_STYLE + "text-line-through-style") or properties.get(_LINE_TYPE):
                look["struck"] = line != "none"
            if height := properties.get(_STYLE + "text-position"):
                look["raised"] = bool(re.match("super|[1-9]", height))

    def begin_sheet(self, table: etree._Element) -> None:
        hidden = table.get(_TABLE + "style-name") in self._hiding_styles
        self._grid = Grid(self._grid.file, table.get(_TABLE + "name"), hidden=hidden)
        self._row, self._column_styles, self._merges = 0, [], []
        self.sheets.append(self._grid)
        grids.check_sheet_count(self._grid.file, len(self.sheets))

    def end_sheet(self, _: etree._Element) -> None:
        self._grid.merge(self._merges)

    def take_column(self, element: etree._Element) -> None:
        first = len(self._column_styles)
        repeats = min(_count(element, "number-columns-repeated"), capacity.COLUMNS - first)
        self._column_styles += [element.get(_TABLE + "default-cell-style-name")] * repeats
        if _is_hidden(element):
            self._grid.hidden_columns.update(range(first, first + repeats))

    def take_shapes(self, shapes: etree._Element) -> None:
        self._grid.add_remarks(_remark(shape, None) for shape in shapes)

    def take_row(self, element: etree._Element) -> None:
        repeats = _count(element, "number-rows-repeated")
        cells = self._read_row(element)
        if cells:
            for row in range(self._row, self._row + repeats):
                self._grid.put(row, [cell.text for cell in cells])
                self._grid.struck.update((row, column) for column, cell in enumerate(cells) if cell.struck)
                if _is_hidden(element):
                    self._grid.hidden_rows.add(row)
        self._row += repeats
        element.clear()

    def _read_row(self, element: etree._Element) -> list[Seen]:
        cells: list[Seen] = []
        row, column = self._row, 0
        for cell in element:
            repeats = _count(cell, "number-columns-repeated")
            self._grid.add_remarks(_remark(child, (row, column)) for child in cell if child.tag != _TEXT + "p")
            style = cell.get(_TABLE + "style-name") or element.get(_TABLE + "default-cell-style-name")
            if style is None and column < len(self._column_styles):
                style = self._column_styles[column]
            content = self._read_cell(cell, style)
            if content.text:
                if column + repeats > capacity.COLUMNS:
                    raise self._grid.too_wide((row, column + repeats - 1))
                cells += [Seen("")] * (column - len(cells)) + [content] * repeats
                down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
                if down * across > 1:
                    self._merges.append(((row, column), (row + down - 1, column + across - 1)))
            column += repeats
        return cells

    def _read_cell(self, cell: etree._Element, style: str | None) -> Seen:
        look = self._looks.get(style, {})
        lines = cell.iterchildren(_TEXT + "p")
        shown = seen(piece for line in lines for piece in (*self._pieces(line, look), Piece(" ")))
        return shown._replace(text=_value(cell, shown.text))

    def _pieces(self, element: etree._Element, look: dict[str, bool]) -> Iterator[Piece]:
        look = look | self._looks.get(element.get(_TEXT + "style-name"), {})
        yield Piece(" " if element.tag in _SPACES else element.text or "", **look)
        for child in element:
            yield from self._pieces(child, look)
            yield Piece(child.tail or "", **look)


def _count(element: etree._Element, attribute: str) -> int:
    return int(element.get(_TABLE + attribute, 1))


def _is_hidden(element: etree._Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"


def _remark(element: etree._Element, position: Position | None) -> Remark:
    lines = (tidy(" ".join(map(str, line.itertext()))) for line in element.iter(_TEXT + "p"))
    kind = "comment" if element.tag == _OFFICE + "annotation" else "text box"
    return Remark(kind, "; ".join(filter(None, lines)), position)


def _value(cell: etree._Element, shown: str) -> str:
    kind = cell.get(_OFFICE + "value-type")
    if cell.get(_TABLE + "formula"):
        if re.match(r"#[A-Z/0]+[!?]?$|Err:\d+", shown):
            return grids.error_cell(shown)
        if kind is None and not len(cell):
            return grids.unsaved_formula()
    if kind in ("date", "time"):
        return grids.date_cell(cell.get(_OFFICE + "date-value", shown)[:10])
    if kind not in ("float", "percentage", "currency"):
        return shown
    value = float(cell.get(_OFFICE + "value", ""))
    return _format_shown(shown, value, percent=kind == "percentage").cell(value)


def _format_shown(shown: str, value: float, *, percent: bool) -> NumberFormat:
    """The number format, as far as the shown text tells it: 1500 shown as `1.5W` is scaled, and has a suffix."""
    parts = _SHOWN_NUMBER.fullmatch(shown)
    if parts is None:
        return NumberFormat(percent=percent)
    before, digits, after = parts.groups()
    with_decimals = re.fullmatch(r"(\d+)[.,](\d+)", digits)
    is_grouped = re.sub(r"\D", "", digits) == f"{abs(value):.0f}" and abs(value) >= 1000
    decimals = len(with_decimals[2]) if with_decimals and not is_grouped else 0
    thousands = 0
    if not percent and not is_grouped and (with_decimals or digits.isdigit()):
        size = float(digits.replace(",", "."))
        fitting = (times for times in range(3) if abs(abs(value) / 1000**times - size) <= 0.51 * 10**-decimals)
        thousands = next(fitting, 0)
    return NumberFormat(
        decimals, percent, "/" in digits, thousands=thousands, prefix=literal(before), suffix=literal(after)
    )
