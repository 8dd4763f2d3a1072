"""The document model as GitHub-flavoured Markdown."""

import re
from collections.abc import Sequence
from functools import lru_cache

from mpe_report.report.model import Block, Document, Equation, HeadingBlock, Paragraph, Run, TableBlock, TableCell
from mpe_report.text import width_of

_MARKUP = re.compile(r"[\\`*\[\]<>|$]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|~(?=.*~)|(?<=~)~")
_STARTS_A_BLOCK = re.compile(r"(?m)^(\d+(?=[.)](?:\s|$))|(?=#+(?:\s|$)|[-+](?:\s|$)|[-=]+\s*$))")


def write_markdown(document: Document) -> bytes:
    text = ""
    previous: Block | None = None
    for block in document.blocks():
        tight = all(isinstance(item, Paragraph) and item.kind == "bullet" for item in (previous, block))
        if previous is not None:
            text += "\n" if tight else "\n\n"
        text += _block(block)
        previous = block
    return (text + "\n").encode("utf-8")


def _block(block: Block) -> str:
    if isinstance(block, HeadingBlock):
        return f"{'#' * block.level} {re.sub('#$', '&#35;', _runs(block.runs))}"
    if isinstance(block, Equation):
        return f"$$\n{block.latex}\n$$"
    if isinstance(block, TableBlock):
        return _table(block)
    if block.kind == "caption":
        return _runs([run._replace(bold=True) for run in block.runs])
    text = _STARTS_A_BLOCK.sub(r"\1\\", _runs(block.runs).strip()).replace("\n", "\\\n")
    return f"{block.marker.replace('•', '-')} {text}" if block.marker else text


def _escaped(text: str) -> str:
    return _MARKUP.sub(lambda match: "\\" + match[0], text)


def _runs(runs: Sequence[Run]) -> str:
    text = ""
    for run in runs:
        core = _escaped(run.text.strip(" "))
        if core and run.script:
            core = f"<{run.script}>{core}</{run.script}>"
        stars = "*" * (2 * run.bold + run.italic) if core else ""
        text += run.text.replace(run.text.strip(" ") or "\0", stars + core + stars, 1)
    return text


def _table(table: TableBlock) -> str:
    """Markdown has one header row and no merges: headers are joined, title rows go above, and merged cells repeat."""
    titles = [f"**{_escaped(': '.join(cell.text for cell in row))}**\n\n" for row in table.above]
    header = _header(table)
    rows = [list(map(_cell, row)) for row in table.body] + list(map(_spread, table.below))
    widths = [max(3, *map(width_of, set(texts))) for texts in zip(header, *rows, strict=True)]
    lefts = [cell.left for cell in table.body[0]] if table.body else [False] * table.width
    rule = [":" + "-" * (width - 2) + ("-" if left else ":") for width, left in zip(widths, lefts, strict=True)]
    return "".join(titles) + "\n".join(_line(row, widths) for row in (header, rule, *rows))


def _header(table: TableBlock) -> list[str]:
    """`Power` over `(dBm) | (mW)` as `Power (dBm) | Power (mW)`."""
    repeated = [[cell.text for cell in row for _ in range(cell.span)] for row in table.head]
    return [_escaped(" ".join(dict.fromkeys(texts))) for texts in zip(*repeated, strict=True)]


def _spread(row: Sequence[TableCell]) -> list[str]:
    """A cell across several columns stands in the first of them."""
    return [text for cell in row for text in (_cell(cell), *[""] * (cell.span - 1))]


def _line(texts: Sequence[str], widths: Sequence[int]) -> str:
    padded = (text + " " * (width - width_of(text)) for text, width in zip(texts, widths, strict=True))
    return f"| {' | '.join(padded)} |"


@lru_cache(maxsize=4096)
def _cell(cell: TableCell) -> str:
    text = _escaped(cell.text).replace("\n", "<br>") + (f"<sup>{cell.raised}</sup>" if cell.raised else "")
    return f"**{text}**" if cell.bold and text else text
