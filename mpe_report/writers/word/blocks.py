"""The document model's blocks as WordprocessingML. It is built as text, which keeps 10,000 rows quick."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from mpe_report.report.model import Block, Equation, HeadingBlock, Paragraph, Run, TableBlock, TableCell
from mpe_report.wordml.elements import escape, fragment
from mpe_report.writers.word import fingerprints, omml
from mpe_report.writers.word.styles import BORDERS, Styles
from mpe_report.writers.word.widths import MARGIN, Wishes, fit, wishes_of

_STYLES = {"body": "MPE Body", "note": "MPE Note", "caption": "MPE Caption", "bullet": "MPE List"}
_SCRIPTS = {"": "", "sub": '<w:vertAlign w:val="subscript"/>', "sup": '<w:vertAlign w:val="superscript"/>'}
_MERGES = {"": "", "restart": '<w:vMerge w:val="restart"/>', "continue": "<w:vMerge/>"}
_SHADING = '<w:shd w:val="clear" w:color="auto" w:fill="E7EAEE"/>'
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
    look = "<w:b/>" * run.bold + "<w:i/>" * run.italic + _SCRIPTS[run.script]
    return f"<w:r>{f'<w:rPr>{look}</w:rPr>' if look else ''}{run_content(run.text)}</w:r>"


def paragraph_xml(style: str, content: str, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{escape(style)}"/>{properties}</w:pPr>{content}</w:p>'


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
        """The blocks' XML. It always ends in a paragraph, so that a table never fuses with one that follows."""
        shift = self.top_level - min((block.level for block in blocks if isinstance(block, HeadingBlock)), default=1)
        sizes = self._sizes(blocks)
        pieces = []
        legend = False  # In the list that explains an equation, which stays on the equation's page.
        for previous, block, following in zip((None, *blocks), blocks, (*blocks[1:], None), strict=False):
            if isinstance(block, HeadingBlock):
                pieces.append(self._paragraph(f"heading {min(block.level + shift, 9)}", block.runs))
            elif isinstance(block, Paragraph):
                runs = (Run(block.marker + "\t"), *block.runs) if block.marker else block.runs
                legend = bool(block.marker) and (legend or isinstance(previous, Equation))
                leads = isinstance(following, TableBlock | Equation) or (
                    isinstance(previous, HeadingBlock) and bool(following)
                )
                leads = leads or (legend and _is_item(following))
                pieces.append(self._paragraph(_STYLES[block.kind], runs, "<w:keepNext/>" if leads else ""))
            elif isinstance(block, Equation):
                keep = "<w:keepNext/>" * _is_item(following)
                pieces.append(paragraph_xml(self.styles["MPE Equation"], omml.display_math(block.terms), keep))
                self.lines.append(fingerprints.line_of(fragment(pieces[-1])[0]))
            else:
                noted = isinstance(following, Paragraph) and following.kind == "note"
                pieces += (
                    self._table(block, *sizes[id(block)], noted),
                    self._paragraph("MPE Spacer", (), "<w:keepNext/>" if noted else ""),
                )
        return "".join(pieces) or self._paragraph("MPE Spacer", ())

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

    def _table(self, table: TableBlock, wishes: Wishes, points: int, noted: bool) -> str:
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
        rows = [*table.above, *table.head, *table.body, *table.below]
        headers = len(table.above) + len(table.head)
        # A short table stays on one page. A long one keeps its header, its totals and its note with some rows.
        free = range(headers + 1, len(rows) - len(table.below) - 2) if len(table.body) > _ROWS_ON_ONE_PAGE else ()
        made: dict[tuple[int, int, bool, bool], tuple[str, str]] = {}  # A column's equal cells are one object.
        for number, row in enumerate(rows):
            header, keep = number < headers, number not in free and (noted or number < len(rows) - 1)
            pieces.append(f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * header}</w:trPr>")
            at = 0
            for cell in row:
                if (found := made.get(key := (id(cell), at, header, keep))) is None:
                    found = made[key] = _cell(cell, sum(widths[at : at + cell.span]), style, header, keep)
                pieces.append(found[0])
                self.lines.append(found[1])
                at += cell.span
            pieces.append("</w:tr>")
        return "".join((*pieces, "</w:tbl>"))


def _is_item(block: Block | None) -> bool:
    return isinstance(block, Paragraph) and bool(block.marker)


def _is_bold(run: Run) -> bool:
    return run.bold


def _is_italic(run: Run) -> bool:
    return run.italic


def _is_script(run: Run) -> bool:
    return bool(run.script)


def _cell(cell: TableCell, width: int, style: str, header: bool, keep: bool) -> tuple[str, str]:
    """A cell's XML, and its line for the fingerprint."""
    text = "" if cell.merge == "continue" else cell.text
    runs = (run_xml(Run(text, cell.bold)) if text else "") + (
        run_xml(Run(cell.raised, script="sup")) if cell.raised else ""
    )
    span = f'<w:gridSpan w:val="{cell.span}"/>' if cell.span > 1 else ""
    properties = "<w:keepNext/>" * keep + '<w:jc w:val="left"/>' * cell.left
    xml = (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{span}{_MERGES[cell.merge]}{_SHADING * header}'
        f'<w:vAlign w:val="center"/></w:tcPr>{paragraph_xml(style, runs, properties)}</w:tc>'
    )
    return xml, fingerprints.line(text + cell.raised, text if cell.bold else "", scripts=cell.raised)
