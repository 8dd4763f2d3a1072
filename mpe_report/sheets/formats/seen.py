"""A cell is what a person sees in it. Every file format reduces its text to pieces, and this is the one rule."""

from collections.abc import Iterable
from typing import NamedTuple

from mpe_report.text import tidy


class Piece(NamedTuple):
    """A stretch of text with one look."""

    text: str
    raised: bool = False
    struck: bool = False


class Seen(NamedTuple):
    text: str
    struck: bool = False
    """The whole cell is struck out. Its text is kept, because what the striking means is a question."""


def seen(pieces: Iterable[Piece]) -> Seen:
    """The text that counts.

    A struck-out 2.1 followed by 6 is `6`. A raised 1 after 20 is `20^1`, and so never 201.
    """
    pieces = list(pieces)
    all_struck = all(piece.struck for piece in pieces if piece.text.strip())
    text = ""
    was_raised = False
    for piece in pieces:
        if piece.struck and not all_struck:
            text += " "
            continue
        follows_a_digit = text.rstrip()[-1:].isdigit()
        if piece.raised and not was_raised and follows_a_digit and piece.text.strip():
            text = text.rstrip() + "^"
        text += piece.text
        was_raised = piece.raised
    text = tidy(text)
    return Seen(text, struck=all_struck and bool(text))
