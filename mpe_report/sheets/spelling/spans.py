"""A frequency or a range as one cell spells it."""

import re
from dataclasses import dataclass

from mpe_report.errors import quoted
from mpe_report.sheets.grid import Broken
from mpe_report.sheets.spelling.numerals import FIGURE, RANGE, CellError, Figure, figure, unbracketed
from mpe_report.sheets.spelling.units import BY_NAME, Unit

_CHANNEL = re.compile(r"\(? ?\b(ch(annel)?\.? ?\d+|low(est)?|mid(dle)?|high(est)?)\b ?\)? ?[:/]?")
_CHANNEL_FIRST = re.compile(r"^\d{1,3} ?[(/](?= ?[2-7]\d{3}\b)")
_NAME_FIRST = re.compile(
    r"(?:[a-z][^():]*|[\d.]+ ?g(?:hz)?(?: band)? ?)[(:] ?(\d[\d.,]* ?(?:[mg]hz)? ?[-~][^()]*|[^()]*hz)\)?"
)
"""`VHF (150-174MHz)`, `Tx: 824-849`, `2.4G (2412-2462)`."""
_BARE = re.compile(r"[0-9]{1,9}(\.[0-9]{1,9})?")
_REMARK = re.compile(r"(?<=[\dz]) ?\([^()]*[a-fijlnp-su-y][^()]*\)$")
"""Words in brackets after a frequency. The letters of "MHz", "GHz" and "kHz" alone do not make a remark."""


@dataclass(frozen=True, slots=True)
class Span:
    """A frequency or a range."""

    low_mhz: float
    high_mhz: float
    low_digits: str
    high_digits: str
    own_unit: bool


def parse_frequency(cell: str, unit: Unit | None, mark: str | None) -> Span:
    """`2412`, `5.8 GHz`, `2412~2462` or `2402 to 2480 MHz`. A list of channels or ranges gives the range of all."""
    is_under_ghz = unit is not None and unit.name == "GHz"
    if _BARE.fullmatch(cell) and not isinstance(cell, Broken):
        value_mhz, digits = _megahertz(cell, figure(cell, None, mark, small=is_under_ghz), unit)
        return Span(value_mhz, value_mhz, digits, digits, own_unit=False)
    pieces = re.split(r" ?[/;&] ?|, | and ", _without_words(cell))
    ends = [end for piece in pieces for end in _ends_of(cell, piece)]
    shared = next((spelled for _, spelled in reversed(ends) if spelled), None)
    small = is_under_ghz and not shared
    found = [_megahertz(cell, figure(number, spelled or shared, mark, small=small), unit) for number, spelled in ends]
    _refuse_the_unlikely(cell, [value_mhz for value_mhz, _ in found], is_a_list=len(pieces) > 1)
    (low_mhz, low_digits), (high_mhz, high_digits) = min(found), max(found)
    return Span(low_mhz, high_mhz, low_digits, high_digits, own_unit=bool(shared))


def _without_words(cell: str) -> str:
    """The figures of `CH6: 2437`, `VHF (150-174MHz)` or `2437 (worst case)`. Those of `Rx: 869-894` stay unread."""
    text = _CHANNEL.sub("", unbracketed(cell))
    if (named := _NAME_FIRST.fullmatch(text)) and not text.startswith(("rx", "dl", "down")):
        text = named[1]
    return _CHANNEL_FIRST.sub("", _REMARK.sub("", text)).strip("() ")


def _ends_of(cell: str, piece: str) -> list[tuple[str, str | None]]:
    """The number and the unit of one figure, or of both ends of a range."""
    match = re.fullmatch(FIGURE, piece) or re.fullmatch(RANGE, piece)
    if not match:
        raise CellError(f"{quoted(cell)} is not a frequency. Type a value or a range, such as 2437 or 2412-2462.")
    return list(zip(match.groups()[::2], match.groups()[1::2], strict=True))


def _refuse_the_unlikely(cell: str, values_mhz: list[float], *, is_a_list: bool) -> None:
    if not is_a_list and values_mhz[0] > values_mhz[-1]:
        raise CellError(f"the range {quoted(cell)} runs downwards. Type the lower frequency first.")
    if is_a_list and max(values_mhz) > 3 * min(values_mhz):
        raise CellError(f"{quoted(cell)} lists figures that are far apart. Give each frequency its own row.")


def _megahertz(cell: str, typed: Figure, heading_unit: Unit | None) -> tuple[float, str]:
    unit = typed.unit or heading_unit
    if unit is None and not 100 <= typed.value <= 100_000:
        raise CellError("the frequency has no unit. Add (MHz) or (GHz) to the heading, or type it after the figure.")
    unit = unit or BY_NAME["MHz"]
    if unit.family != "frequency" or typed.value <= 0:
        raise CellError(f"{quoted(cell)} is not a frequency. Type a value above zero, such as 2437 MHz.")
    text = f"{typed.value * unit.scale:.12g}"
    return float(text), typed.digits if unit.scale == 1 else text
