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


def is_plain(paragraph: Element) -> bool:
    """Whether all of a paragraph's content is in simple runs, which `reword` can take apart."""
    return all(
        run.getparent() is paragraph and (_is_text(run) or next(run.iter(*REFERENCES), None) is not None)
        for run in paragraph.iter(RUN, M + "r")
    )


def _is_text(run: Element) -> bool:
    return run.tag == RUN and all(child.tag in _TEXT_ONLY and not child.get(W + "type") for child in run)


def reword(old: Element, new: Element, editor: Editor) -> None:
    if reading(old) == reading(new):
        return
    before, after = _words(old), _words(new)
    matcher = SequenceMatcher(None, list(map(_key, before)), list(map(_key, after)), autojunk=False)
    steps = matcher.get_opcodes()
    kept = sum(
        len(piece.text.strip())
        for kind, start, stop, _, _ in steps
        if kind == "equal"
        for word in before[start:stop]
        for piece in word
    )
    if kept < 0.4 * len(xml.paragraph_text(old)):  # A sentence that is mostly new reads better replaced whole.
        steps = [("replace", 0, len(before), 0, len(after))]
    originals = list(dict.fromkeys(piece.run for word in before for piece in word))
    last: Element | None = None
    for kind, start, stop, new_start, new_stop in steps:
        copies = _runs(before[start:stop])
        for original, run in copies:
            original.addprevious(run)
            last = run
        for _, run in _runs(after[new_start:new_stop]) if kind != "equal" else ():
            added = editor.added(run)
            if last is not None:
                last.addnext(added)
            elif originals:
                originals[0].addprevious(added)
            else:
                old.append(added)
            last = added
        for _, run in copies if kind != "equal" else ():
            editor.remove(run)
    for original in originals:
        detach(original)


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
