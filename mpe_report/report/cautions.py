"""What every report must say, whatever its layout: the open questions, and the answers that moved a figure."""

import re
from dataclasses import replace
from typing import Any

from mpe_report.questions import Question
from mpe_report.records import Evaluation
from mpe_report.report.environment import run_layout
from mpe_report.report.layouts import TEMPLATES
from mpe_report.report.model import Block, Document, HeadingBlock, Paragraph, Run, TableBlock, text_of

_CLAIM = re.compile(
    r"\b(complies|compliant|comply with|meets|passes|(is|are) (exempt|excluded)(?! (from \w+ \w+ |under \S+ )?if)"
    r"|no non-?compliance|satisf(y|ies) the)\b",
    re.IGNORECASE,
)
_DENIED_OR_CONDITIONAL = re.compile(r"\b(not|if|must|shall|unless|would)\b", re.IGNORECASE)
_VERDICT_CELL = re.compile(r"(?i)(complies|compliant|pass(ed)?|exempt)\.?")
_BANNER = Paragraph(
    (Run("Unconfirmed: ", bold=True), Run("this evaluation has open questions, which its conclusion lists."))
)


def with_cautions(document: Document, evaluation: Evaluation) -> Document:
    device = evaluation.device
    if not (evaluation.unconfirmed or device.doubts or device.answered):
        return document
    required = [text for text in evaluation.assumptions if text not in device.assumptions]
    printed = "\n".join(text_of(block) for block in document.blocks() if isinstance(block, Paragraph))
    variables = {
        "unprinted": [text for text in required if text not in printed],
        "questions": list(map(_question_view, evaluation.questions)) if evaluation.unconfirmed else [],
    }
    added = run_layout(TEMPLATES / "notes" / "questions.j2", variables, document.details)
    if evaluation.unconfirmed and document.sections:
        document = _as_unconfirmed(document)
    return replace(document, sections=(*document.sections, *added.sections))


def _question_view(question: Question) -> dict[str, Any]:
    choices = [
        {"label": choice.label, "ratio": choice.worst_ratio, "used": "Used" if choice.taken else None}
        for choice in question.choices
    ]
    return {"sheet": question.sheet, "cell": question.cell, "text": question.text, "choices": choices}


def _as_unconfirmed(document: Document) -> Document:
    """With no claim of compliance, and with a banner below the title."""
    (part, blocks), *others = [(part, tuple(map(_withheld, blocks))) for part, blocks in document.sections]
    at = 1 if isinstance(blocks[0], HeadingBlock) else 0
    return replace(document, sections=((part, (*blocks[:at], _BANNER, *blocks[at:])), *others))


def _withheld(block: Block) -> Block:
    """A lab's own layout may say "complies" without asking the verdict. That claim must not be printed."""
    if isinstance(block, Paragraph):
        sentences = re.split(r"(?<=[.!]) ", text_of(block))
        claims = [text for text in sentences if _CLAIM.search(text) and not _DENIED_OR_CONDITIONAL.search(text)]
        if claims:
            kept = dict.fromkeys("Compliance is not confirmed." if text in claims else text for text in sentences)
            return replace(block, runs=(Run(" ".join(kept)),))
    if isinstance(block, TableBlock):
        body, below = (
            [
                [cell._replace(text="Unconfirmed") if _VERDICT_CELL.fullmatch(cell.text) else cell for cell in row]
                for row in rows
            ]
            for rows in (block.body, block.below)
        )
        return replace(block, body=body, below=below)
    return block
