"""WordprocessingML elements: their names, and their text as it reads with all revisions accepted."""

from collections.abc import Iterator

from lxml import etree

from mpe_report import capacity

Element = etree._Element

NAMESPACES = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": "http://schemas.openxmlformats.org/officeDocument/2006/math",
    "r": "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
XMLNS = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
W, M, R = (f"{{{uri}}}" for uri in NAMESPACES.values())
P, RUN, TABLE, ROW, CELL, VAL = W + "p", W + "r", W + "tbl", W + "tr", W + "tc", W + "val"
REMOVED = (W + "del", W + "moveFrom")
ADDED = (W + "ins", W + "moveTo")

_WRAPPERS = (W + "sdt", W + "sdtContent", W + "customXml")
_CHARACTERS = {W + "tab": "\t", W + "br": "\n", W + "cr": "\n", W + "noBreakHyphen": "-"}
_SYMBOLS = {"F0B1": "±", "F06D": "µ", "F02D": "-", "F07E": "~", "F0B4": "×", "F0A3": "≤", "F0B3": "≥"}
_NO_RUNS = (*REMOVED, W + "pPr")


def parse(data: bytes) -> Element:
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))


def fragment(xml: str) -> list[Element]:
    """Elements from XML that uses the usual prefixes."""
    return list(parse(f"<w:body {XMLNS}>{xml}</w:body>".encode()))


def serialise(root: Element) -> bytes:
    return DECLARATION.encode() + etree.tostring(root, encoding="UTF-8", xml_declaration=False)


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


def setting(element: Element, path: str, attribute: str = "val") -> str | None:
    """An attribute of the descendant at a path such as `pPr/pStyle`."""
    for step in path.split("/"):
        found = next(element.iterchildren(W + step), None)
        if found is None:
            return None
        element = found
    return element.get(W + attribute, "")


def is_on(element: Element, path: str) -> bool:
    """Whether a switch such as `rPr/strike` is there and not turned off."""
    return setting(element, path) not in (None, "0", "false", "off")


def whole_number(text: str | None, default: int) -> int:
    try:
        return int(float(text or ""))
    except (ValueError, OverflowError):
        return default


def children(parent: Element, *tags: str) -> Iterator[Element]:
    """The children with these tags, looking through content controls."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag in _WRAPPERS:
            yield from children(child, *tags)


def blocks(parent: Element) -> Iterator[Element]:
    """Paragraphs and tables in reading order. A table inside a cell follows the table that holds it."""
    for block in children(parent, P, TABLE):
        yield block
        yield from block.iterdescendants(TABLE)


def placed_cells(row: Element) -> Iterator[tuple[int, int, Element]]:
    """Each cell of a table's row, with its first column and the number of columns that it spans."""
    column = min(whole_number(setting(row, "trPr/gridBefore"), 0), capacity.COLUMNS)
    for cell in children(row, CELL):
        span = min(max(whole_number(setting(cell, "tcPr/gridSpan"), 1), 1), capacity.COLUMNS)
        yield column, span, cell
        column += span


def live_rows(table: Element) -> list[Element]:
    return [row for row in children(table, ROW) if setting(row, "trPr/del") is None]


def live_runs(parent: Element) -> Iterator[Element]:
    """A paragraph's runs, of text or of an equation, except deleted ones and those in text boxes."""
    for child in parent:
        if child.tag == RUN:
            yield child
        elif child.tag == M + "r":
            if next(child.iterchildren(*REMOVED), None) is None:
                yield child
        elif child.tag not in _NO_RUNS:
            yield from live_runs(child)


def run_text(run: Element) -> str:
    text = ""
    for child in run:
        if child.tag in (W + "t", M + "t"):
            text += child.text or ""
        elif child.tag in ADDED:
            text += run_text(child)
        else:
            text += character_of(child)
    return text


def character_of(child: Element) -> str:
    """What a run's tab, line break or symbol reads as."""
    if child.tag == W + "sym":
        return _SYMBOLS.get(child.get(W + "char", "").upper(), "\ufffd")
    return _CHARACTERS.get(child.tag, "")


def paragraph_text(paragraph: Element) -> str:
    return "".join(map(run_text, live_runs(paragraph)))
