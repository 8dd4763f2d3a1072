"""The spellings of a row's other cells. Each parser returns a value, or raises CellError."""

import math
import re
from dataclasses import replace
from functools import lru_cache

from mpe_report.errors import quoted
from mpe_report.sheets.spelling.numerals import CellError, Figure, cleaned, single, unbracketed
from mpe_report.sheets.spelling.units import BY_NAME, Unit, plain, unit_spelled

_NOTHING = re.compile(r"[-/~.\\ ]*|n\.?/?a\.?|none|nil|not applicable")


@lru_cache(maxsize=4096)
def is_nothing(cell: str) -> bool:
    """Whether a cell is blank, or says that it is: a dash, a slash, N/A."""
    return not cell or (not cell[0].isdigit() and bool(_NOTHING.fullmatch(plain(cell))))


def parse_length(cell: str, unit: Unit | None, mark: str | None) -> Figure:
    """A distance in cm. Its digits are kept if it was typed in cm. `≥20` is 20, and `<5 mm` is 5 mm."""
    text = unbracketed(cell)
    typed = single(cell, text.lstrip("<>≤≥= "), mark, "the distance, such as 20 cm")
    unit = typed.unit or unit
    if unit is None:
        raise CellError("the distance has no unit. Add (cm), (mm) or (m) to the heading, or type it after the figure.")
    if unit.family != "length":
        raise CellError(f"{quoted(cell)} is not a length. Type it in cm, mm or m.")
    digits = f"{typed.value * unit.scale:.12g}"
    if not 0.001 <= float(digits) <= 1e7:
        raise CellError(f"a distance of {typed.digits} {unit.name} is impossible. Type one above zero, such as 20 cm.")
    if text[0] in "<≤" and float(digits) > 0.5:
        raise CellError(f"{quoted(cell)} gives no least distance. Type the closest that a person comes.")
    return Figure(float(digits), typed.digits if unit.scale == 1 else digits, typed.step * unit.scale, typed.unit)


def parse_distance(cell: str, unit: Unit | None, mark: str | None) -> Figure:
    """A distance to people, which may be zero: filings state 0 mm for a device that touches the body."""
    if re.fullmatch(r"0([.,]0*)? ?([cm]?m)?", unbracketed(cell)):
        return Figure(0.0, "0", 1.0)
    return parse_length(cell, unit, mark)


def parse_duty(cell: str, unit: Unit | None, mark: str | None) -> Figure:
    """A duty cycle in percent, from `50%`, `1/8` or `-9 dB`. Without any unit, a figure up to 1 is a fraction."""
    text = cleaned(cell).lstrip("<≤= ")
    if match := re.fullmatch(r"(\d{1,6}) ?[/:] ?(\d{1,6}(?:[.,]\d+)?)", text):
        whole = float(match[2].replace(",", "."))
        typed, percent = Figure(0, "", 0, BY_NAME["%"]), 100 * int(match[1]) / whole if whole else math.inf
    else:
        typed = single(cell, text, mark, "the duty cycle, such as 50% or 1/8", small=True)
        likeliest = BY_NAME["%" if typed.value > 1 else "numeric"]
        name = (typed.unit or unit or likeliest).name
        if name == "%":
            percent = typed.value
        elif name == "numeric":
            percent = typed.value * 100
        elif name == "dB" and typed.value <= 0:
            percent = 100 * 10 ** (typed.value / 10)
        else:
            raise CellError(
                f"{typed.digits} {name} cannot be read as a duty cycle. Type it in percent; "
                "if it is a correction that the power already includes, ignore the column with --column."
            )
    if not 1e-9 <= percent <= 100:
        raise CellError(f"a duty cycle of {quoted(cell)} is impossible. Type more than 0% and at most 100%.")
    return Figure(float(f"{percent:.12g}"), typed.digits if typed.value == percent else "", typed.step, typed.unit)


def parse_decibels(cell: str, unit: Unit | None, mark: str | None) -> Figure:
    """A cable loss or an array gain: zero or more dB."""
    typed = single(cell, cleaned(cell), mark, "a figure in dB, such as 0.5", small=True)
    if (used := typed.unit or unit) and used.offset != 0:
        raise CellError(f"this is in {used.name}. Give it in dB.")
    if not 0 <= typed.value <= 60:
        raise CellError(f"{typed.digits} dB is not possible here. Type it without a minus sign, from 0 to 60 dB.")
    return typed


def parse_printed(cell: str, unit: Unit | None, mark: str | None) -> Figure:
    """A printed result, in whatever unit it has. A second figure in brackets is left aside."""
    text = unbracketed(cell).removesuffix("*")
    text = re.sub(r"(?<=.) ?(\(.*\)|[<≤].*)$", "", text).strip("()* ")
    typed = single(cell, text, mark, "a figure", small=True)
    return replace(typed, unit=typed.unit or unit)


def parse_mimo(cell: str, unit: Unit | None, mark: str | None) -> str:
    """`correlated`, `uncorrelated` or `cdd`. A word that does not tell gives the cautious `correlated`."""
    text = cleaned(cell)
    if re.fullmatch(r"(completely )?(un|non-? ?)correlated|stbc|sdm|spatial multiplexing", text):
        return "uncorrelated"
    if re.fullmatch(r"cdd( mode)?|cyclic delay( diversity)?", text):
        return "cdd"
    if re.fullmatch(r"correlated|beam-? ?forming|tx ?bf|bf|siso|mimo|yes|no|\d ?[xt×] ?(\dr?)?", text):
        return "correlated"
    raise CellError(f"{quoted(cell)} is not a kind of MIMO. Type correlated, uncorrelated or CDD.")


def parse_streams(cell: str, unit: Unit | None, mark: str | None) -> int:
    if match := re.fullmatch(r"(?:nss ?=? ?)?([1-9]\d?)(?:[.,]0+)?(?: ?ss)?", cleaned(cell)):
        return int(match[1])
    raise CellError(f"{quoted(cell)} is not a number of streams. Type a whole number from 1.")


def parse_stream_map(cell: str, unit: Unit | None, mark: str | None) -> tuple[tuple[int, ...], ...]:
    """The antennas of each stream, from `1+2; 3+4`."""
    text = cleaned(cell).replace(" ", "")
    if not re.fullmatch(r"\d{1,2}(\+\d{1,2})*([;|]\d{1,2}(\+\d{1,2})*)*", text):
        raise CellError(f"{quoted(cell)} is not a stream map. List each stream's antennas, such as 1+2; 3+4.")
    return tuple(tuple(sorted({int(k) for k in stream.split("+")})) for stream in re.split("[;|]", text))


def is_unit(cell: str) -> bool:
    return len(cell) < 20 and unit_spelled(plain(cell)) is not None


def listed_combinations(text: str) -> list[str]:
    """`WLAN + BT, WLAN + LTE` is two. `WLAN, BT` is one."""
    pieces = re.split(r" ?[;；] ?|, ", text)
    return pieces if all("+" in piece for piece in pieces) else [text]
