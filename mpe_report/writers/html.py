"""The document model as HTML for a preview, with its equations as MathML."""

import re
from collections.abc import Iterable, Sequence
from html import escape

from mpe_report.report.model import (
    Block,
    Document,
    Equation,
    HeadingBlock,
    Paragraph,
    Rows,
    Run,
    TableBlock,
    TableCell,
    Term,
)
from mpe_report.text import printable

_MOST_ROWS = 150
_MOST_BLOCKS = 600
_TOKEN = re.compile(r"(?P<mn>\d+(?:\.\d+)?)|(?P<mi>[^\W\d])|(?P<mspace>\u2003+)|(?P<mo>\S)")


def write_html(document: Document, top_level: int) -> str:
    """A long table, and a long document, are shown in part."""
    blocks = document.blocks()
    pieces = [_block(block, top_level) for block in blocks[:_MOST_BLOCKS]]
    if len(blocks) > _MOST_BLOCKS:
        pieces.append('<p class="cut">The preview ends here. The file has the whole report.</p>')
    return "\n".join(pieces)


def _block(block: Block, top_level: int) -> str:
    match block:
        case HeadingBlock(level, runs):
            tag = f"h{min(level + top_level - 1, 6)}"
            return f"<{tag}>{_runs(runs)}</{tag}>"
        case Paragraph(runs, kind, marker):
            return f'<p class="{kind}">{_text(marker)} {_runs(runs)}</p>'
        case Equation(_, terms):
            return f'<math display="block">{_terms(terms)}</math>'
    return _table(block)


def _text(text: str) -> str:
    return escape(printable(text)).replace("\n", "<br>")


def _runs(runs: Iterable[Run]) -> str:
    pieces = []
    for run in runs:
        text = _text(run.text)
        for tag in filter(None, (run.script, "i" * run.italic, "b" * run.bold)):
            text = f"<{tag}>{text}</{tag}>"
        pieces.append(text)
    return "".join(pieces)


def _table(table: TableBlock) -> str:
    body = _rows(table.body[:_MOST_ROWS], "td")
    if (more := len(table.body) - _MOST_ROWS) > 0:
        body += f'<tr><td class="cut" colspan="{table.width}">{more:,} more rows are in the file.</td></tr>'
    head = _rows(table.above, "th") + _rows(table.head, "th")
    return f"<table><thead>{head}</thead><tbody>{body}{_rows(table.below, 'td')}</tbody></table>"


def _rows(rows: Rows, tag: str) -> str:
    placed = [_by_column(row) for row in rows]
    lines = []
    for number, row in enumerate(placed):
        cells = []
        for column, cell in row.items():
            if cell.merge != "continue" or number == 0:
                height = 1
                while cell.merge and number + height < len(placed) and _continues(placed[number + height].get(column)):
                    height += 1
                cells.append(_cell(cell, tag, height))
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return "".join(lines)


def _continues(cell: TableCell | None) -> bool:
    return cell is not None and cell.merge == "continue"


def _by_column(row: Sequence[TableCell]) -> dict[int, TableCell]:
    placed, column = {}, 0
    for cell in row:
        placed[column] = cell
        column += cell.span
    return placed


def _cell(cell: TableCell, tag: str, height: int) -> str:
    spans = f' colspan="{cell.span}"' * (cell.span > 1) + f' rowspan="{height}"' * (height > 1)
    look = ' class="left"' if cell.left else ""
    runs = [Run(cell.text, cell.bold), *([Run(cell.raised, script="sup")] if cell.raised else [])]
    return f"<{tag}{spans}{look}>{_runs(runs)}</{tag}>"


def _terms(terms: Iterable[Term]) -> str:
    return f"<mrow>{''.join(map(_term, terms))}</mrow>"


def _term(term: Term) -> str:
    if term.kind == "word":
        return f"<mtext>{escape(term.text)}</mtext>"
    if not term.arguments:
        return "".join(map(_token, _TOKEN.finditer(term.text)))
    first, second, third = (*map(_terms, term.arguments), "<mrow></mrow>", "<mrow></mrow>")[:3]
    if term.kind == "fraction":
        return f"<mfrac>{first}{second}</mfrac>"
    if term.kind == "root":
        return f"<msqrt>{first}</msqrt>"
    if term.kind == "brackets":
        opening, closing = (f"<mo>{escape(char)}</mo>" * (char != ".") for char in term.text)
        return f"<mrow>{opening}{first}{closing}</mrow>"
    if term.kind == "sum":
        return f"<munderover><mo>∑</mo>{second}{third}</munderover>{first}"
    return f"<msubsup>{first}{second}{third}</msubsup>"


def _token(match: re.Match[str]) -> str:
    tag = match.lastgroup
    return '<mspace width="1.5em"></mspace>' if tag == "mspace" else f"<{tag}>{escape(match[0])}</{tag}>"
