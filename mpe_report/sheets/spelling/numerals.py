"""One number as people type it, with its unit and its precision."""

import math
import re
from dataclasses import dataclass

from mpe_report.errors import quoted
from mpe_report.sheets.grid import Broken, Number
from mpe_report.sheets.spelling.units import SPELLINGS, Unit, plain, unit_spelled

DIGITS = r"(?:\d{1,3}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:e[-+]?\d{1,3})?"
FIGURE = rf"([-+]? ?{DIGITS}) ?({SPELLINGS})?"
"""A regular expression with two groups: the number and its unit."""
RANGE = rf"{FIGURE} ?(?:~|-+|to|bis|\.\.\.?|至) ?{FIGURE}"
_BRACKETED_UNIT = rf"(?<=\d) ?\( ?({SPELLINGS}) ?\)"

_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_DECIMAL = re.compile(r"\d*\.?\d+|\d+\.")
_USUAL = re.compile(r"-?[0-9]{1,9}(?:\.([0-9]+))?")
_FOOTNOTE = re.compile(
    r"[*†‡#]+\d?$|^[*†‡']+|\(? ?\bnote ?\d*\)?$|\((max|min|typ|peak|nom)\w*\.?\)$|\b(max|typ|peak)\.?$"
    r"|(?<=\d) ?\([a-f]\)$"
)
_RAISED_MARK = re.compile(r"(?<=\d)(?<!(?<![\d.,])10)\^\(?(note ?)?(\d(,\d)*|[a-z*†‡])\)?(?![\w.])")
"""A footnote's mark. After a bare 10 it could be an exponent, so there it stays and the cell is refused."""
_LEADING_WORD = re.compile(r"^(max(imum)?|up to|peak|最大)[.:]? ?(?=[-+<≤]? ?\d)")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"


class CellError(ValueError):
    """A cell cannot be read. The text says what is wrong and how to mend it."""


@dataclass(frozen=True, slots=True)
class Figure:
    value: float
    digits: str
    """As typed, but with a decimal point and without grouping or a plus sign."""
    step: float
    """The worth of the last digit."""
    unit: Unit | None = None


def decimal_mark_shown(cell: str) -> str | None:
    """The decimal mark that a typed cell shows beyond doubt."""
    if isinstance(cell, Number | Broken):
        return None
    for digits in re.findall(r"\d[\d.,]*\d", cell):
        marks = re.findall("[.,]", digits)
        if marks and marks.count(marks[-1]) == 1 and not _GROUPED[marks[-1]].fullmatch(digits):
            return str(marks[-1])
    return None


def cleaned(cell: str) -> str:
    """A cell's `plain` text without footnote marks."""
    if isinstance(cell, Broken):
        raise CellError(cell.reason)
    if cell.isascii() and len(cell) < 20 and cell.replace(".", "").isdigit():
        return cell
    if len(cell) > 200:
        raise CellError(f"{quoted(cell)} is too long to be a figure. Type the figure alone.")
    text = plain(re.sub(rf"(?<=\d)(?=[{_SUPERSCRIPTS}])", "^", cell))
    text = re.sub(r" ?[x×*·] ?10 ?\^? ?([-+]?\d+)", r"e\1", text)
    text = re.sub(r"\+ ?/? ?-", "±", text)
    text = _FOOTNOTE.sub("", _RAISED_MARK.sub("", text)).strip()
    return _LEADING_WORD.sub("", text)


def figure(number: str, unit: str | None, mark: str | None, *, small: bool = False) -> Figure:
    """A figure from the two groups of FIGURE.

    `mark` is the sheet's decimal mark, if known (both, if it mixes them).
    `small` says that the quantity is never in the thousands.
    """
    spelled = unit_spelled(unit) if unit else None
    if mark == "." and (usual := _USUAL.fullmatch(number)):
        return Figure(float(number), str(number), 10.0 ** -len(usual[1] or ""), spelled)
    text = number.replace(" ", "").replace("'", "")
    mantissa, _, exponent = text.lstrip("+-").partition("e")
    mantissa = _with_point(mantissa, mark, small or bool(exponent) or _is_never_in_thousands(spelled))
    digits = _digits(mantissa, exponent, is_negative=text[0] == "-")
    value, power = float(digits), int(exponent or 0)
    if not math.isfinite(value) or abs(power) > 200:
        raise CellError(f"{quoted(number)} is out of range. Check the figure.")
    return Figure(value, digits, 10.0 ** (power - len(mantissa.partition(".")[2])), spelled)


def _is_never_in_thousands(unit: Unit | None) -> bool:
    """So `2,437 GHz` and `20,125 dBm` have a decimal comma."""
    return unit is not None and (unit.offset is not None or unit.name == "GHz")


def _digits(mantissa: str, exponent: str, *, is_negative: bool) -> str:
    """`.5` is `0.5`, and `5.` is `5`."""
    digits = "-" * is_negative + "0" * mantissa.startswith(".") + mantissa.rstrip(".")
    return f"{digits}e{exponent}" if exponent else digits


def single(cell: str, text: str, mark: str | None, wanted: str, *, small: bool = False) -> Figure:
    """The one figure that a cell's cleaned text must be. `wanted` words the mend."""
    if match := re.fullmatch(FIGURE, text):
        return figure(match[1], match[2], mark, small=small)
    raise CellError(f"{quoted(cell)} is not a number. Type {wanted}.")


def unbracketed(cell: str) -> str:
    """A cell's cleaned text, with `20 (dBm)` as `20 dbm`."""
    text = cleaned(cell)
    return re.sub(_BRACKETED_UNIT, r" \1", text) if "(" in text else text


def _with_point(digits: str, mark: str | None, small: bool) -> str:
    if mark == "." and "," not in digits and digits.count(".") <= 1:
        return digits
    marks = re.findall("[.,]", digits)
    if len(marks) > 1:
        whole, _, decimals = digits.rpartition(marks[-1])
        if _GROUPED[marks[0]].fullmatch(digits):
            return digits.replace(marks[0], "")
        if marks[0] != marks[-1] and _GROUPED[marks[0]].fullmatch(whole):
            digits = f"{whole.replace(marks[0], '')}.{decimals}"
    elif marks:
        expected = marks[0] == (mark or ".")
        if not expected and not small and _GROUPED[marks[0]].fullmatch(digits):
            whole, decimals = digits.split(marks[0])
            raise CellError(
                f"{quoted(digits)} is ambiguous: the {'comma' if marks[0] == ',' else 'point'} could mark thousands "
                f"or decimals. Type {whole}{decimals} or {digits}0."
            )
        digits = digits.replace(",", ".")
    if not _DECIMAL.fullmatch(digits):
        raise CellError(f"{quoted(digits)} is not a number. Check its points and commas.")
    return digits
