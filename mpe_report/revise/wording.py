"""Changing one paragraph into another, word by word, so that what is the same stays untouched."""

import copy
import re
from collections.abc import Hashable, Sequence
from difflib import SequenceMatcher
from itertools import groupby
from typing import NamedTuple

from mpe_report.revise.revisions import REFERENCES, Editor
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import RUN, Element, M, W
from mpe_report.writers.word.blocks import run_content
from mpe_report.writers.word.marks import detach
from mpe_report.writers.word.seen import look_of, reading

_TEXT_ONLY = {W + name for name in ("rPr", "t", "tab", "br", "lastRenderedPageBreak")}


class _Word(NamedTuple):
    text: str
    look: Hashable
    run: Element


class _Step(NamedTuple):
    """Some words of the old paragraph, and those that stand in their place in the new one."""

    old: list[list[_Word]]
    new: list[list[_Word]]
    is_kept: bool


def is_plain(paragraph: Element) -> bool:
    """Whether all of a paragraph's content is in simple runs, which `reword` can take apart."""
    return all(
        run.getparent() is paragraph and (_is_text(run) or next(run.iter(*REFERENCES), None) is not None)
        for run in paragraph.iter(RUN, M + "r")
    )


def _is_text(run: Element) -> bool:
    return run.tag == RUN and all(child.tag in _TEXT_ONLY and not child.get(W + "type") for child in run)


def reword(old: Element, new: Element, editor: Editor) -> None:
    """Change only the words that differ. The old runs are cut into copies, word by word, and then taken out."""
    if reading(old) == reading(new):
        return
    before, after = _words(old), _words(new)
    originals = list(dict.fromkeys(piece.run for word in before for piece in word))
    last: Element | None = None
    for step in _steps(before, after, len(xml.paragraph_text(old))):
        copies = _runs(step.old)
        for original, run in copies:
            original.addprevious(run)
            last = run
        if step.is_kept:
            continue
        for _, run in _runs(step.new):
            added = editor.added(run)
            _insert(added, old, after=last, before=originals)
            last = added
        for _, run in copies:
            editor.remove(run)
    for original in originals:
        detach(original)


def _steps(before: list[list[_Word]], after: list[list[_Word]], length: int) -> list[_Step]:
    """A sentence that is mostly new reads better replaced whole. `length` is the old one's, in characters."""
    matcher = SequenceMatcher(None, list(map(_key, before)), list(map(_key, after)), autojunk=False)
    steps = [
        _Step(before[start:stop], after[new_start:new_stop], is_kept=kind == "equal")
        for kind, start, stop, new_start, new_stop in matcher.get_opcodes()
    ]
    kept = sum(len(piece.text.strip()) for step in steps if step.is_kept for word in step.old for piece in word)
    return steps if kept >= 0.4 * length else [_Step(before, after, is_kept=False)]


def _insert(run: Element, paragraph: Element, *, after: Element | None, before: Sequence[Element]) -> None:
    if after is not None:
        after.addnext(run)
    elif before:
        before[0].addprevious(run)
    else:
        paragraph.append(run)


def _words(paragraph: Element) -> list[list[_Word]]:
    """Words and the spaces between them, each as its pieces: a word may be spread over several runs."""
    words: list[list[_Word]] = []
    for run in filter(_is_text, paragraph.iterchildren(RUN)):
        for text in re.findall(r"\s+|\S+", xml.run_text(run)):
            if not words or words[-1][-1].text.isspace() != text.isspace():
                words.append([])
            words[-1].append(_Word(text, look_of(run), run))
    return words


def _key(word: Sequence[_Word]) -> Hashable:
    return "".join(piece.text for piece in word), frozenset(piece.look for piece in word)


def _runs(words: Sequence[Sequence[_Word]]) -> list[tuple[Element, Element]]:
    """New runs for these words, each with the run that it was cut from and whose properties it keeps."""
    made = []
    for original, pieces in groupby((piece for word in words for piece in word), lambda piece: piece.run):
        [run] = xml.fragment(f"<w:r>{run_content(''.join(piece.text for piece in pieces))}</w:r>")
        if (properties := original.find(W + "rPr")) is not None:
            run.insert(0, copy.deepcopy(properties))
        made.append((original, run))
    return made
