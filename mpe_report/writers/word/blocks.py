"""The document model's blocks as WordprocessingML. It is built as text, which keeps 10,000 rows quick."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from mpe_report.report.model import Block, Equation, HeadingBlock, Paragraph, Rows, Run, TableBlock, TableCell
from mpe_report.wordml.elements import escape, fragment
from mpe_report.writers.word import fingerprints, omml
from mpe_report.writers.word.styles import BORDERS, Styles
from mpe_report.writers.word.widths import MARGIN, Wishes, fit, wishes_of

_STYLES = {"body": "MPE Body", "note": "MPE Note", "caption": "MPE Caption", "bullet": "MPE List"}
_SCRIPTS = {"": "", "sub": '<w:vertAlign w:val="subscript"/>', "sup": '<w:vertAlign w:val="superscript"/>'}
_MERGES = {"": "", "restart": '<w:vMerge w:val="restart"/>', "continue": "<w:vMerge/>"}
_SHADING = '<w:shd w:val="clear" w:color="auto" w:fill="E7EAEE"/>'
_KEEP = "<w:keepNext/>"
_ROWS_ON_ONE_PAGE = 12
_KEPT_TOGETHER = re.compile(
    r"(?<=\d) (?=(?:[cm]?m|in|[kMG]Hz|dB[mid]?|m?W|V/m|CFR|minutes)\b)|(?<=CFR) (?=§)"
    r"|(?:(?<=Table)|(?<=Issue)|(?<=KDB)|(?<=Bulletin)|(?<=\bEN)|(?<=FCC)|(?<=ICNIRP)) (?=\d)"
)


def unbroken(text: str) -> str:
    """The text with no-break spaces inside "20 cm", "47 CFR §1.1310" and "Table 1"."""
    return _KEPT_TOGETHER.sub("\u00a0", text)


def run_content(text: str) -> str:
    """What goes inside a run, with tabs and line breaks as elements."""
    if "\n" not in text and "\t" not in text:
        space = ' xml:space="preserve"' if " " in text else ""
        return f"<w:t{space}>{escape(text)}</w:t>" if text else ""
    return "".join(
        {"\n": "<w:br/>", "\t": "<w:tab/>"}.get(piece) or run_content(piece) for piece in re.split("([\n\t])", text)
    )


def run_xml(run: Run) -> str:
    return _run(run.text, "<w:b/>" * run.bold + "<w:i/>" * run.italic + _SCRIPTS[run.script])


def _run(text: str, look: str) -> str:
    properties = f"<w:rPr>{look}</w:rPr>" if look else ""
    return f"<w:r>{properties}{run_content(text)}</w:r>"


def paragraph_xml(style: str, content: str, properties: str = "") -> str:
    return f"{_paragraph_opening(style, properties)}{content}</w:p>"


def _paragraph_opening(style: str, properties: str) -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{escape(style)}"/>{properties}</w:pPr>'


class _AlikeRows(NamedTuple):
    """Rows of a table that are set alike, and whose cells have the same spans."""

    rows: Rows
    is_header: bool = False
    keep: bool = True
    """Each stays on the page of the next."""


@dataclass
class BlockWriter:
    styles: Styles
    width: int
    """Of the text, in twips."""
    top_level: int = 1
    """The heading level that the blocks' own highest heading gets."""
    lines: list[str] = field(default_factory=list)
    """What has been written, for its fingerprint."""

    def write(self, blocks: Sequence[Block]) -> str:
        return "".join(self.pieces(blocks))

    def pieces(self, blocks: Sequence[Block]) -> list[str]:
        """The blocks' XML. It always ends in a paragraph, so that a table never fuses with one that follows."""
        shift = self.top_level - min((block.level for block in blocks if isinstance(block, HeadingBlock)), default=1)
        sizes = self._sizes(blocks)
        pieces = []
        in_legend = False  # The list that explains an equation stays on the equation's page.
        for previous, block, following in zip((None, *blocks), blocks, (*blocks[1:], None), strict=False):
            if isinstance(block, HeadingBlock):
                pieces.append(self._paragraph(f"heading {min(block.level + shift, 9)}", block.runs))
            elif isinstance(block, Paragraph):
                in_legend = bool(block.marker) and (in_legend or isinstance(previous, Equation))
                keep = _leads_on(previous, following, in_legend=in_legend)
                pieces.append(self._paragraph(_STYLES[block.kind], _with_marker(block), _KEEP * keep))
            elif isinstance(block, Equation):
                pieces.append(self._equation(block, keep=_is_item(following)))
            else:
                is_noted = isinstance(following, Paragraph) and following.kind == "note"
                pieces += self._table(block, *sizes[id(block)], is_noted=is_noted)
                pieces.append(self._paragraph("MPE Spacer", (), _KEEP * is_noted))
        return pieces or [self._paragraph("MPE Spacer", ())]

    def _equation(self, equation: Equation, *, keep: bool) -> str:
        xml = paragraph_xml(self.styles["MPE Equation"], omml.display_math(equation.terms), _KEEP * keep)
        self.lines.append(fingerprints.line_of(fragment(xml)[0]))
        return xml

    def _sizes(self, blocks: Sequence[Block]) -> dict[int, tuple[Wishes, int]]:
        """The tables of one section share a font size: the largest at which all of them fit."""
        sections: list[dict[int, Wishes]] = [{}]
        for block in blocks:
            if isinstance(block, HeadingBlock) and block.level == 1:
                sections.append({})
            elif isinstance(block, TableBlock):
                sections[-1][id(block)] = wishes_of(block)
        sizes: dict[int, tuple[Wishes, int]] = {}
        for tables in filter(None, sections):
            points = min(wishes.points(self.width, self.styles.stretch) for wishes in tables.values())
            sizes |= {key: (wishes, points) for key, wishes in tables.items()}
        return sizes

    def _paragraph(self, style: str, runs: Sequence[Run], properties: str = "") -> str:
        runs = [run._replace(text=unbroken(run.text)) for run in runs]
        texts = (
            "".join(run.text for run in runs if wanted(run)) for wanted in (bool, _is_bold, _is_italic, _is_script)
        )
        self.lines.append(fingerprints.line(*texts))
        return paragraph_xml(self.styles[style], "".join(map(run_xml, runs)), properties)

    def _table(self, table: TableBlock, wishes: Wishes, points: int, *, is_noted: bool) -> list[str]:
        widths = fit(wishes, points, self.width, self.styles.stretch)
        style = self.styles[f"MPE Table {points} pt"]
        margins = "".join(f'<w:{side} w:w="{MARGIN}" w:type="dxa"/>' for side in ("left", "right"))
        pieces = [
            f'<w:tbl><w:tblPr><w:tblStyle w:val="{escape(self.styles["MPE Table"])}"/>'
            f'<w:tblW w:w="{self.width}" w:type="dxa"/><w:jc w:val="center"/><w:tblBorders>{BORDERS}</w:tblBorders>'
            f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>',
            *(f'<w:gridCol w:w="{width}"/>' for width in widths),
            "</w:tblGrid>",
        ]
        for alike in _alike_rows(table, is_noted=is_noted):
            pieces += self._rows(alike, widths, style)
        return [*pieces, "</w:tbl>"]

    def _rows(self, alike: _AlikeRows, widths: Sequence[int], style: str) -> list[str]:
        """A column at a time, so that its equal cells are written once."""
        xml_columns, line_columns = [], []
        at = 0
        for cells in zip(*alike.rows, strict=True):
            width = sum(widths[at : at + cells[0].span])
            made = {cell: _cell(cell, width, style, alike.is_header, alike.keep) for cell in set(cells)}
            xml, lines = zip(*map(made.__getitem__, cells), strict=True)
            xml_columns.append(xml)
            line_columns.append(lines)
            at += cells[0].span
        self.lines += chain.from_iterable(zip(*line_columns, strict=True))
        opening = f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * alike.is_header}</w:trPr>"
        return [f"{opening}{''.join(cells)}</w:tr>" for cells in zip(*xml_columns, strict=True)]


def _alike_rows(table: TableBlock, *, is_noted: bool) -> list[_AlikeRows]:
    """A short table stays on one page. A long one keeps its header, its totals and its note with some rows."""
    parts = [_AlikeRows([row], is_header=True) for row in (*table.above, *table.head)]
    kept = table.body
    if len(table.body) > _ROWS_ON_ONE_PAGE:
        parts += [_AlikeRows(table.body[:1]), _AlikeRows(table.body[1:-2], keep=False)]
        kept = table.body[-2:]
    parts += [_AlikeRows([row]) for row in (*kept, *table.below)]
    parts[-1] = parts[-1]._replace(keep=is_noted)
    return parts


def _with_marker(paragraph: Paragraph) -> tuple[Run, ...]:
    return (Run(paragraph.marker + "\t"), *paragraph.runs) if paragraph.marker else paragraph.runs


def _leads_on(previous: Block | None, following: Block | None, *, in_legend: bool) -> bool:
    """Whether the paragraph between these two stays on the page of what follows it."""
    introduces = isinstance(following, TableBlock | Equation)
    opens_a_section = isinstance(previous, HeadingBlock) and following is not None
    return introduces or opens_a_section or (in_legend and _is_item(following))


def _is_item(block: Block | None) -> bool:
    return isinstance(block, Paragraph) and bool(block.marker)


def _is_bold(run: Run) -> bool:
    return run.bold


def _is_italic(run: Run) -> bool:
    return run.italic


def _is_script(run: Run) -> bool:
    return bool(run.script)


def _cell(cell: TableCell, width: int, style: str, is_header: bool, keep: bool) -> tuple[str, str]:
    """A cell's XML, and its line for the fingerprint."""
    text = "" if cell.merge == "continue" else cell.text
    runs = _run(text, "<w:b/>" * cell.bold) if text else ""
    if cell.raised:
        runs += _run(cell.raised, _SCRIPTS["sup"])
    opening = _cell_opening(width, cell.span, cell.merge, cell.left, style, is_header, keep)
    return f"{opening}{runs}</w:p></w:tc>", fingerprints.line(text + cell.raised, text * cell.bold, "", cell.raised)


@lru_cache(maxsize=1024)
def _cell_opening(width: int, span: int, merge: str, left: bool, style: str, is_header: bool, keep: bool) -> str:
    """A cell's XML up to its runs."""
    spanned = f'<w:gridSpan w:val="{span}"/>' if span > 1 else ""
    paragraph = _paragraph_opening(style, _KEEP * keep + '<w:jc w:val="left"/>' * left)
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{spanned}{_MERGES[merge]}{_SHADING * is_header}'
        f'<w:vAlign w:val="center"/></w:tcPr>{paragraph}'
    )
