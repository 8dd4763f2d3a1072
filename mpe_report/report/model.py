"""The document model. Its text is plain: no writer reads markup out of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

PARTS = ("limits", "method", "results", "colocation", "conclusion")


class Run(NamedTuple):
    text: str
    bold: bool = False
    italic: bool = False
    script: Literal["", "sub", "sup"] = ""


@dataclass(frozen=True)
class HeadingBlock:
    level: int
    runs: tuple[Run, ...]


@dataclass(frozen=True)
class Paragraph:
    runs: tuple[Run, ...]
    kind: Literal["body", "note", "caption", "bullet"] = "body"
    marker: str = ""
    """A list item's bullet or number."""


class Term(NamedTuple):
    """A piece of an equation: `text` or `word` (upright) with its text, or a structure with its arguments."""

    kind: Literal["text", "word", "fraction", "root", "scripts", "sum", "brackets"]
    text: str = ""
    arguments: tuple[tuple["Term", ...], ...] = ()


@dataclass(frozen=True)
class Equation:
    latex: str
    terms: tuple[Term, ...]


class TableCell(NamedTuple):
    text: str
    bold: bool = False
    span: int = 1
    merge: Literal["", "restart", "continue"] = ""
    """Its place in a merge down the column. A continuing cell keeps the text, for formats that cannot merge."""
    left: bool = False
    raised: str = ""
    """An exponent after the text."""


Rows = Sequence[Sequence[TableCell]]


@dataclass(frozen=True)
class TableBlock:
    width: int
    head: Rows
    body: Rows
    above: Rows = ()
    """Title rows over the header."""
    below: Rows = ()
    """Total rows."""


Block = HeadingBlock | Paragraph | Equation | TableBlock


@dataclass(frozen=True)
class Document:
    sections: tuple[tuple[str | None, tuple[Block, ...]], ...]
    """Runs of blocks, each with the name of the part that it belongs to."""
    details: Mapping[str, str]

    def blocks(self, part: str = "section") -> list[Block]:
        """The blocks of one of PARTS, or of the whole section."""
        return [block for name, blocks in self.sections if part in ("section", name) for block in blocks]

    @property
    def title(self) -> str:
        return next(
            ("".join(run.text for run in block.runs) for block in self.blocks() if isinstance(block, HeadingBlock)), ""
        )


def text_of(block: Block) -> str:
    """What a block prints, without its equations. A table gives each distinct cell once."""
    if isinstance(block, TableBlock):
        return "\n".join({cell.text for row in (*block.above, *block.body) for cell in row})
    return "" if isinstance(block, Equation) else "".join(run.text for run in block.runs)
