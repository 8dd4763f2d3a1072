"""The tables of a Word document, as they read with all tracked changes accepted."""

from collections.abc import Iterator

from mpe_report import capacity
from mpe_report.sheets.formats.seen import Piece, Seen, seen
from mpe_report.sheets.grid import Grid, Position, Remark
from mpe_report.text import tidy
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import Element, P, W
from mpe_report.wordml.package import Package

_NOTES = {"comments": "comment", "footnotes": "footnote", "endnotes": "endnote"}
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"


def read_word(name: str, data: bytes) -> list[Grid]:
    """One grid per table, each with the paragraphs since the table before it, and a last one for those after."""
    package = Package.from_bytes(name, data)
    notes = _Notes(package)
    grids = [Grid(name, table_number=1)]
    lines: list[Seen] = []
    for block in xml.blocks(package.body()):
        if block.tag == P:
            lines += _lines(block)
            grids[-1].add_remarks(notes.within(block, None))
            continue
        _put_lines(grids[-1], lines)
        _read_table(grids[-1], block, notes)
        grids.append(Grid(name, table_number=len(grids) + 1))
        lines = []
    _put_lines(grids[-1], lines)
    for part in package.related(package.main, "header", "footer"):
        grids[-1].add_remarks([Remark("page header or footer", _all_text(package.read(part)), None)])
    paragraphs = [cells[0] for grid in grids for row, cells in grid.rows.items() if row < 0]
    for grid in grids:
        grid.paragraphs = paragraphs
    return grids


class _Notes:
    """What a paragraph says beside its own text: comments, footnotes, text boxes and hidden text."""

    def __init__(self, package: Package) -> None:
        self._texts = {
            (W + f"{kind}Reference", note.get(W + "id")): Remark(kind, _all_text(note), None)
            for relation, kind in _NOTES.items()
            for part in package.related(package.main, relation)
            for note in package.read(part)
        }
        self._tags = [W + "txbxContent", W + "vanish", *(W + f"{kind}Reference" for kind in _NOTES.values())]

    def within(self, element: Element, position: Position | None) -> Iterator[Remark]:
        hidden = False
        for found in element.iter(*self._tags):
            if found.tag == W + "vanish":
                hidden = True
            elif found.tag == W + "txbxContent":
                if next(found.iterancestors(_FALLBACK), None) is None:
                    yield Remark("text box", _all_text(found), position)
            elif note := self._texts.get((found.tag, found.get(W + "id"))):
                yield note._replace(position=position)
        if hidden:
            runs = (run for run in element.iter(xml.RUN) if xml.is_on(run, "rPr/vanish"))
            yield Remark("hidden text", tidy("".join(map(xml.run_text, runs))), position)


def _all_text(element: Element) -> str:
    return "; ".join(filter(None, (tidy(xml.paragraph_text(paragraph)) for paragraph in element.iter(P))))


def _pieces(paragraph: Element) -> Iterator[Piece]:
    for run in xml.live_runs(paragraph):
        if run.find(W + "rPr") is None:
            yield Piece(xml.run_text(run))
        elif not xml.is_on(run, "rPr/vanish"):
            raised = xml.setting(run, "rPr/vertAlign") == "superscript"
            yield Piece(xml.run_text(run), raised, xml.is_on(run, "rPr/strike") or xml.is_on(run, "rPr/dstrike"))


def _lines(paragraph: Element) -> list[Seen]:
    lines: list[list[Piece]] = [[]]
    for piece in _pieces(paragraph):
        first, *others = piece.text.split("\n")
        lines[-1].append(piece._replace(text=first))
        lines += [[piece._replace(text=text)] for text in others]
    return [line for line in map(seen, lines) if line.text]


def _put_lines(grid: Grid, lines: list[Seen]) -> None:
    lines = lines[-capacity.OTHER_ROWS :]
    for row, line in enumerate(lines, start=-len(lines) - 1):
        grid.put(row, [line.text])
        if line.struck:
            grid.struck.add((row, 0))


def _read_table(grid: Grid, table: Element, notes: _Notes) -> None:
    ranges: dict[Position, Position] = {}
    above: dict[int, Position] = {}
    for row, element in enumerate(xml.live_rows(table)):
        cells: list[str] = []
        for column, span, cell in xml.placed_cells(element):
            if xml.setting(cell, "tcPr/vMerge") not in ("", "continue") or column not in above:
                above[column] = (row, column)
            if span > 1 or above[column][0] != row:
                ranges[above[column]] = (row, column + span - 1)
            content = seen(piece for line in xml.children(cell, P) for piece in (*_pieces(line), Piece(" ")))
            cells += [""] * (column - len(cells)) + [content.text] + [""] * (span - 1)
            if content.struck:
                grid.struck.add((row, column))
            grid.add_remarks(notes.within(cell, (row, column)))
        grid.put(row, cells)
    grid.merge(list(ranges.items()))
