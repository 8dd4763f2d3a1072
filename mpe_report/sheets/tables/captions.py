"""Captions over stacked tables, which become the labels of the rows below them."""

import re

from mpe_report.sheets.spelling.headings import mentions, understand
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.tables.table import Row

_LONGEST_RADIO_NAME = 40
_LEVELS = ("band", "mode", "antenna")


def label_rows(sections: list[tuple[list[str], list[Row]]]) -> None:
    """Give each section's rows the labels of the captions in force. A title over a single table is no label."""
    later = {field for texts, _ in sections[1:] for field in _labels(texts)}
    if not later:
        return
    current: dict[str, str] = {}
    for number, (texts, rows) in enumerate(sections):
        found = _labels(texts)
        if number == 0 and ("other" not in later or "band" in found):
            found.pop("other", None)
        if "other" in found:
            found.setdefault("detail" if "band" in later else "band", found.pop("other"))
        outermost = min((_LEVELS.index(field) for field in found if field in _LEVELS), default=len(_LEVELS))
        current = {field: label for field, label in current.items() if field in _LEVELS[:outermost]} | found
        for row in rows:
            row.captions = current


def _labels(texts: list[str]) -> dict[str, str]:
    labels = {}
    for text in texts:
        if len(text) > 80 or text.endswith(".") or text.startswith("*") or mentions("note", text):
            continue
        label = re.sub(r"(?i)^(for|configuration) ", "", text.strip("<>:： "))
        if mentions("caption_mode", text) and not text.startswith("<"):
            labels["mode"] = label
        elif text.startswith("<") or understand(text).field == "antenna":
            labels["antenna"] = label
        else:
            is_a_band = mentions("caption_band", text) or (subject_of(text) and len(text) <= _LONGEST_RADIO_NAME)
            labels["band" if is_a_band else "other"] = label
    return labels
