"""Renaming a row that shows the worst mode, when another mode has become the worst."""

import re

from mpe_report.audit.against.differences import Differences
from mpe_report.audit.against.names import WLAN_MODE, name_of, respelled
from mpe_report.audit.against.rows import Mode, PrintedRow
from mpe_report.audit.prose import figures_in


def relabel(line: PrintedRow, mode: Mode, found: Differences) -> None:
    table, row = line.checked.table, line.row
    cells = [at for column in table.having("mode", "band", "detail", "radio") for at in found.at(table, row, column)]
    captions = [at for at in found.above(table) if len(line.checked.rows) == 1 and len(found.passages[at].text) < 120]
    naming = [at for at in (*cells, *captions) if _names_only_the_old(found.passages[at].text, line, mode)]
    for at in naming:
        if not _rename(at, line, mode, found):
            found.doubt([at], f"The worst mode is now {mode}, and the figures are its. Check this name.")
    _change_frequency(line, mode, found)


def _names_only_the_old(text: str, line: PrintedRow, mode: Mode) -> bool:
    assert line.own
    name = name_of(text)
    old_words = line.own.name.words - mode.name.words
    return name.contradicts(mode.name) or bool(name.words & old_words - {"wlan", "wifi"} and len(text) < 40)


def _rename(at: int, line: PrintedRow, mode: Mode, found: Differences) -> bool:
    """False if the lab's way to write the new mode cannot be told."""
    assert line.own
    passage = found.passages[at]
    printed, new = WLAN_MODE.search(passage.text), WLAN_MODE.search(mode.label)
    if printed and new:
        text = respelled(printed, new)
        end = printed.end() + ("(" in printed[0] and "(" not in text and passage.text[printed.end() :].startswith(")"))
        found.rewrite(at, printed.start(), end, text, "", "mode")
        return not name_of(passage.text[: printed.start()] + text + passage.text[end:]).contradicts(mode.name)
    for label in ("mode", "band", "detail"):
        old, name = line.own.results[label], mode.results[label]
        if old and name and old != name and (same := re.search(re.escape(old), passage.text, re.IGNORECASE)):
            found.rewrite(at, same.start(), same.end(), name, "", "mode")
            return True
    name = mode.results["mode"] or mode.results["band"]
    is_the_mode_cell = any(
        at in found.at(line.checked.table, line.row, one) for one in line.checked.table.having("mode", "band")
    )
    if name and is_the_mode_cell:
        found.rewrite(at, 0, len(passage.text), name, "", "mode")
    return bool(name and is_the_mode_cell)


def _change_frequency(line: PrintedRow, mode: Mode, found: Differences) -> None:
    span = line.sender.frequency
    assert line.own
    is_same = (mode.low_mhz, mode.high_mhz) == (line.own.low_mhz, line.own.high_mhz)
    if span is None or is_same:
        return
    is_the_bands = (span.value.low_mhz, span.value.high_mhz) != (line.own.low_mhz, line.own.high_mhz)
    if is_the_bands and span.value.low_mhz <= mode.low_mhz and mode.high_mhz <= span.value.high_mhz:
        return
    passages = found.at(line.checked.table, line.row, span.column)
    text = found.passages[passages[0]].text if len(passages) == 1 else ""
    typed = re.search(r"\d{3,}(?:\.\d+)?(?:( ?[-~–] ?)\d{3,}(?:\.\d+)?)?", text)
    if typed and figures_in(text):
        new = mode.frequency.replace("-", typed[1] or "-")
        found.rewrite(passages[0], typed.start(), typed.end(), new, span.column.title, "frequency")
    else:
        found.doubt(passages, f"The worst mode is now {mode}. Correct the frequency.")
