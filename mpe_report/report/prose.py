"""A layout's Markdown to the document model.

While a layout runs, every value and every table is set aside and only a token stands in the Markdown. So sheet
text never meets the Markdown parser, and needs no escaping.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

from markdown_it import MarkdownIt
from markdown_it.token import Token

from mpe_report.report.model import Block, HeadingBlock, Paragraph, Run
from mpe_report.text import printable

_TOKEN = re.compile("\ue000(\\d+)\ue001")
_SCRIPTS: dict[str, Literal["", "sub", "sup"]] = {"<sub>": "sub", "<sup>": "sup", "</sub>": "", "</sup>": ""}


@dataclass(frozen=True)
class Part:
    """Marks the start of a named part, or with None the end of one."""

    name: str | None


@dataclass
class Aside:
    """What the tokens stand for."""

    items: list[str | Block | Part] = field(default_factory=list)

    def token(self, item: str | Block | Part) -> str:
        self.items.append(item)
        token = f"\ue000{len(self.items) - 1}\ue001"
        return token if isinstance(item, str) else f"\n\n{token}\n\n"

    def resolve(self, text: str) -> str:
        return _TOKEN.sub(lambda match: item if isinstance(item := self.items[int(match[1])], str) else "", text)


@cache
def _parser() -> MarkdownIt:
    return MarkdownIt("zero", {"html": True}).enable(
        ["heading", "list", "blockquote", "emphasis", "escape", "entity", "newline", "html_inline"]
    )


def read_prose(markdown: str, aside: Aside) -> Iterator[Block | Part]:
    """Headings, paragraphs, lists and the blocks set aside. A quotation is a note; an all-bold paragraph a caption."""
    markdown = re.sub(r"(?m)^[ \t]+", "", markdown)
    level, quoted, marker = 0, False, ""
    for token in _parser().parse(markdown):
        if token.type.startswith("heading"):
            level = int(token.tag[1]) if token.nesting > 0 else 0
        elif token.type.startswith("blockquote"):
            quoted = token.nesting > 0
        elif token.type.startswith("list_item"):
            bullet = f"{token.info}." if token.info else "•"
            marker = bullet if token.nesting > 0 else ""
        elif token.type == "inline":
            alone = _TOKEN.fullmatch(token.content)
            if alone and not isinstance(item := aside.items[int(alone[1])], str):
                yield item
            elif runs := _runs(token.children or (), aside):
                yield HeadingBlock(level, runs) if level else _paragraph(runs, marker, quoted)


def _paragraph(runs: tuple[Run, ...], marker: str, quoted: bool) -> Paragraph:
    """A paragraph that is all bold is a caption."""
    if marker:
        return Paragraph(runs, "bullet", marker)
    if quoted:
        return Paragraph(runs, "note")
    if all(run.bold for run in runs):
        return Paragraph(tuple(run._replace(bold=False) for run in runs), "caption")
    return Paragraph(runs)


def _runs(tokens: Sequence[Token], aside: Aside) -> tuple[Run, ...]:
    runs: list[Run] = []
    look = Run("")
    for token in tokens:
        if token.tag in ("strong", "em"):
            on = token.nesting > 0
            look = look._replace(bold=on) if token.tag == "strong" else look._replace(italic=on)
        elif token.content in _SCRIPTS and token.type == "html_inline":
            look = look._replace(script=_SCRIPTS[token.content])
        elif text := {"softbreak": " ", "hardbreak": "\n"}.get(token.type) or printable(aside.resolve(token.content)):
            if runs and runs[-1][1:] == look[1:]:
                text = runs.pop().text + text
            runs.append(look._replace(text=text))
    return tuple(runs) if any(run.text.strip() for run in runs) else ()
