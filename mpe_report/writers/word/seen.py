"""What a reader sees in a paragraph. Fingerprints, matching and patching all go by this.

It leaves out all that Word and LibreOffice rewrite on saving, such as run boundaries and an equation's brackets.
"""

import unicodedata
from itertools import groupby
from typing import NamedTuple

from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import REMOVED, Element, M, W

PICTURE = "\ufffc"
_PICTURES = (W + "drawing", W + "pict", W + "object")
_EMPHASIS = {W + name for name in ("i", "u", "strike", "dstrike", "highlight", "vanish")}
_OFF = ("0", "false", "none", "off")
_STRUCTURE = {M + name: mark for name, mark in (("num", "N"), ("den", "D"), ("rad", "R"), ("sub", "_"), ("sup", "^"))}
_OPERATORS = {"−": "-", "⩽": "≤", "⩾": "≥", "∗": "·", "⋅": "·"} | {char: char for char in "=<>≤≥≈+-×·/."}


class Look(NamedTuple):
    bold: bool = False
    emphasis: frozenset[str] = frozenset()
    script: str | None = None
    is_equation: bool = False


PLAIN = Look()


def switched_on(run: Element) -> set[str]:
    """The tags of a run's own properties that are not turned off."""
    properties = run[0] if len(run) and run[0].tag == W + "rPr" else ()
    return {child.tag for child in properties if child.get(xml.VAL) not in _OFF}


def look_of(run: Element) -> Look:
    flags = switched_on(run)
    if not flags:
        return PLAIN
    script = xml.setting(run, "rPr/vertAlign") if W + "vertAlign" in flags else None
    return Look(W + "b" in flags, frozenset(flags & _EMPHASIS), None if script == "baseline" else script)


def reading(paragraph: Element) -> tuple[tuple[Look, str], ...]:
    """A paragraph's text by look, and then its equations."""
    pieces, has_equation = [], False
    for run in xml.live_runs(paragraph):
        if run.tag == M + "r":
            has_equation = True
        elif text := xml.run_text(run) or (PICTURE if next(run.iter(*_PICTURES), None) is not None else ""):
            pieces.append((look_of(run), text))
    found = [(look, "".join(text for _, text in group)) for look, group in groupby(pieces, lambda piece: piece[0])]
    return (*found, (Look(is_equation=True), _spelled_out(paragraph))) if has_equation else tuple(found)


def _spelled_out(element: Element) -> str:
    """An equation in reading order, with what is above or below a line, under a root, raised or lowered."""
    if element.tag == M + "r":
        is_seen = next(element.iter(*REMOVED, W + "vanish"), None) is None
        text = unicodedata.normalize("NFKC", xml.run_text(element)) if is_seen else ""
        return "".join(char if char.isalnum() else _OPERATORS.get(char, "") for char in text)
    if element.tag == M + "f" and any(kind.get(M + "val") == "lin" for kind in element.iterfind(f"{M}fPr/{M}type")):
        return "/".join("".join(map(_spelled_out, part)) for part in list(element)[1:])  # LibreOffice's form of a/b.
    inner = "".join(_spelled_out(child) for child in element if child.tag not in REMOVED)
    return f"{_STRUCTURE[element.tag]}({inner})" if inner and element.tag in _STRUCTURE else inner
