"""Cell spellings: each parser turns one cell into a value, or raises CellError."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from mpe_report.errors import quoted
from mpe_report.exposure.decibels import to_db
from mpe_report.sheets.numerals import FIGURE, CellError, Figure, cleaned, figure
from mpe_report.sheets.units import BY_NAME, SPELLINGS, Unit, plain, unit_spelled

# These are compiled on first use: they are long, and most sheets need few of them.
_RANGE = rf"{FIGURE} ?(?:~|-+|to|bis|\.\.\.?|至) ?{FIGURE}"
_PAIR = rf"{FIGURE} ?(?:\( ?{FIGURE} ?\)|[/=] ?{FIGURE})"
_WITH_TOLERANCE = rf"{FIGURE} ?,? ?\(? ?(±[^()]*|\+[^()]*|-[^()]*\+[^()]*)\)? ?(?:\(?({SPELLINGS})\)?)?"
_UNEVEN = rf"(?=[-+0]){FIGURE} ?(?:[/,~]|to)? ?(?=[-+0]){FIGURE}"
_BRACKETED_UNIT = rf"(?<=\d) ?\( ?({SPELLINGS}) ?\)"
_CHANNEL = re.compile(r"\(? ?\b(ch(annel)?\.? ?\d+|low(est)?|mid(dle)?|high(est)?)\b ?\)? ?[:/]?")
_CHANNEL_FIRST = re.compile(r"^\d{1,3} ?[(/](?= ?[2-7]\d{3}\b)")
_REMARK = re.compile(r"(?<=[\dz]) ?\([^()]*[a-fijlnp-su-y][^()]*\)$")
"""Words in brackets after a frequency. The letters of "MHz", "GHz" and "kHz" alone do not make a remark."""
_NOTHING = re.compile(r"[-/~.\\ ]*|n\.?/?a\.?|none|nil|not applicable")

_EXAMPLES = {"power": "17 or 17±1", "gain": "2.5", "field": "94.5"}
_NOUNS = {"power": "power", "gain": "gain", "field": "field strength"}
_POSSIBLE_DB = {"power": (-150, 100), "gain": (-100, 90), "field": (-50, 220)}


@dataclass(frozen=True, slots=True)
class Level:
    """A power in dBm, a gain in dBi or a field strength in dBµV/m."""

    db: float
    figure: Figure
    unit: Unit
    tolerance_db: float | None = None
    """The cell's own upward tolerance, not yet added."""

    @property
    def linear(self) -> bool:
        return self.unit.offset is None

    @property
    def step_db(self) -> float:
        """The worth of the last digit, in dB."""
        return to_db(1 + self.figure.step / self.figure.value) if self.linear else self.figure.step

    def in_own_unit(self, level_db: float) -> float:
        return level_db - self.unit.offset if self.unit.offset is not None else 10 ** (level_db / 10) / self.unit.scale

    def covers(self, level_db: float, step_db: float = 0.0) -> bool:
        """Whether this could be a rounding of a level that is itself known to within half of `step_db`.

        A linear figure may be rounded up or cut off. A level half a step away is a change, not a rounding.
        """
        if not self.linear:
            return abs(self.db - level_db) <= 0.5 * max(self.step_db, step_db) * 0.98 + 0.0051
        low, high = (self.in_own_unit(level_db + side * step_db * 0.49) for side in (-1, 1))
        slack = self.figure.step * (0.5 if self.figure.value < 10 * self.figure.step else 1)
        return low * (1 - 1e-9) - slack < self.figure.value < high * (1 + 1e-9) + slack


@dataclass(frozen=True, slots=True)
class Span:
    """A frequency or a range."""

    low_mhz: float
    high_mhz: float
    low_digits: str
    high_digits: str
    own_unit: bool


@lru_cache(maxsize=4096)
def is_nothing(cell: str) -> bool:
    """Whether a cell is blank, or says that it is: a dash, a slash, N/A."""
    return not cell or (not cell[0].isdigit() and bool(_NOTHING.fullmatch(plain(cell))))


def parse_level(cell: str, family: str, unit: Unit | None, mark: str | None) -> Level:
    """`17`, `50 mW`, `17±1`, `17 +1/-2`, `16~18` or `1.995 (3 dBi)`. A unit in the cell beats the heading's."""
    text = _unbracketed(cell).lstrip("<≤= ")
    small = family == "gain" or bool(unit and unit.offset is not None)

    def read(number: str, spelled: str | None) -> Figure:
        return figure(number, spelled, mark, small=small and not spelled)

    if match := re.fullmatch(FIGURE, text):
        return _level(cell, read(*match.groups()), family, unit)
    if match := re.fullmatch(_WITH_TOLERANCE, text):
        tolerance, trailing = match[3].strip(), match[4]
        if (last := re.search(rf"\d ?({SPELLINGS})$", tolerance)) and last[1] not in ("db", "%"):
            trailing = last[1]
        base = _level(cell, read(match[1], match[2] or (trailing if trailing != "db" else None)), family, unit)
        if base.linear and not re.search("db|%", tolerance + (match[4] or "")):
            raise CellError(f"the tolerance in {quoted(cell)} could be dB or {base.unit.name}. Write dB or % after it.")
        return replace(base, tolerance_db=parse_tolerance(tolerance, None, mark))
    if match := re.fullmatch(_RANGE, text):
        low = _level(cell, read(match[1], match[2] or match[4]), family, unit)
        high = _level(cell, read(match[3], match[4] or match[2]), family, unit)
        if low.db <= high.db:
            return high
    if match := re.fullmatch(_PAIR, text):
        return _one_of_two(
            cell, read(match[1], match[2]), read(match[3] or match[5], match[4] or match[6]), family, unit
        )
    raise CellError(f"{quoted(cell)} is not a number. Type the {_NOUNS[family]}, such as {_EXAMPLES[family]}.")


def _level(cell: str, typed: Figure, family: str, heading_unit: Unit | None) -> Level:
    unit, noun = typed.unit or heading_unit, _NOUNS[family]
    if typed.unit and typed.unit.name == "dB" and family == "gain":
        unit = heading_unit if heading_unit and heading_unit.offset is not None else BY_NAME["dBi"]
    if unit is None:
        units = "(dBm), (mW) or (W)" if family == "power" else "(dBi)" if family == "gain" else "(dBµV/m)"
        raise CellError(f"the {noun} has no unit. Add {units} to the heading, or type the unit after the figure.")
    if unit.family != family:
        raise CellError(f"{quoted(cell)} is in {unit.name}, which is not a unit of {noun}. Check the unit.")
    if unit.offset is None and typed.value * unit.scale <= 0:
        raise CellError(f"a {noun} of {typed.digits} ({unit.name}) is impossible. Check whether the unit should be dB.")
    level_db = to_db(typed.value * unit.scale) if unit.offset is None else typed.value + unit.offset
    if not _POSSIBLE_DB[family][0] <= level_db <= _POSSIBLE_DB[family][1]:
        raise CellError(f"a {noun} of {typed.digits} {unit.name} is impossible. Check the figure and its unit.")
    return Level(level_db, typed, unit)


def _one_of_two(cell: str, first: Figure, second: Figure, family: str, unit: Unit | None) -> Level:
    """A cell that states one level twice, in dB and as a linear figure. The two must agree."""
    usual = [BY_NAME[name] for name in (("dBi", "numeric") if family == "gain" else ("dBm", "mW"))]
    candidates = [unit, *usual] if unit else usual
    for units in [(one, other) for one in candidates for other in candidates]:
        try:
            pair = [_level(cell, typed, family, guess) for typed, guess in zip((first, second), units, strict=True)]
        except CellError:
            continue
        if pair[0].unit == pair[1].unit or (unit and not first.unit and not second.unit and pair[0].unit != unit):
            continue
        logarithmic, other = sorted(pair, key=lambda level: level.linear)
        if other.covers(logarithmic.db, logarithmic.step_db):
            return min(pair, key=lambda level: (level.figure.unit is None, level.step_db))
    raise CellError(f"the two figures in {quoted(cell)} are not the same {_NOUNS[family]}. Keep the right one.")


def parse_tolerance(cell: str, unit: Unit | None, mark: str | None) -> float:
    """The upward tolerance in dB, from `1`, `±1`, `+1/-2` or `±20%`."""
    text = cleaned(cell).strip("() ")
    if match := re.fullmatch(_UNEVEN, text):
        ends = figure(match[1], match[2], mark, small=True), figure(match[3], match[4], mark, small=True)
        typed = replace(max(ends, key=lambda end: end.value), unit=ends[0].unit or ends[1].unit)
    else:
        typed = _single(cell, text.lstrip("± "), mark, "the tolerance in dB, such as 1 or ±1", small=True)
    name = (typed.unit or unit or BY_NAME["dB"]).name
    if name not in ("dB", "dBm", "dBi", "%"):
        raise CellError(f"a tolerance in {name} cannot be used. Give it in dB.")
    if typed.value < 0:
        raise CellError(
            f"a tolerance of {typed.digits} would lower the power. Type the upward tolerance, such as 1 or 0."
        )
    tolerance_db = to_db(1 + typed.value / 100) if name == "%" else typed.value
    if tolerance_db > 10:
        raise CellError(
            f"a tolerance of {typed.digits} {name} is not plausible. If this column holds the maximum power, "
            'say so with --column "HEADING=max tune-up power (dBm)".'
        )
    return tolerance_db


def parse_frequency(cell: str, unit: Unit | None, mark: str | None) -> Span:
    """`2412`, `5.8 GHz`, `2412~2462` or `2402 to 2480 MHz`. A list of channels or ranges gives the range of all."""
    text = _CHANNEL.sub("", _unbracketed(cell))
    text = _CHANNEL_FIRST.sub("", _REMARK.sub("", text)).strip("() ")
    ends: list[tuple[str, str | None]] = []
    pieces = re.split(r" ?[/;&] ?|, | and ", text)
    for piece in pieces:
        match = re.fullmatch(FIGURE, piece) or re.fullmatch(_RANGE, piece)
        if not match:
            raise CellError(f"{quoted(cell)} is not a frequency. Type a value or a range, such as 2437 or 2412-2462.")
        ends += zip(match.groups()[::2], match.groups()[1::2], strict=True)
    shared = next((spelled for _, spelled in reversed(ends) if spelled), None)
    small = not shared and bool(unit and unit.name == "GHz")
    found = [_megahertz(cell, figure(number, spelled or shared, mark, small=small), unit) for number, spelled in ends]
    if len(pieces) == 1 and found[0][0] > found[-1][0]:
        raise CellError(f"the range {quoted(cell)} runs downwards. Type the lower frequency first.")
    low, high = min(found), max(found)
    if len(pieces) > 1 and high[0] > 3 * low[0]:
        raise CellError(f"{quoted(cell)} lists figures that are far apart. Give each frequency its own row.")
    return Span(low[0], high[0], low[1], high[1], own_unit=bool(shared))


def _megahertz(cell: str, typed: Figure, heading_unit: Unit | None) -> tuple[float, str]:
    unit = typed.unit or heading_unit
    if unit is None and not 100 <= typed.value <= 100_000:
        raise CellError("the frequency has no unit. Add (MHz) or (GHz) to the heading, or type it after the figure.")
    unit = unit or BY_NAME["MHz"]
    if unit.family != "frequency" or typed.value <= 0:
        raise CellError(f"{quoted(cell)} is not a frequency. Type a value above zero, such as 2437 MHz.")
    text = f"{typed.value * unit.scale:.12g}"
    return float(text), typed.digits if unit.scale == 1 else text


def parse_length(cell: str, unit: Unit | None, mark: str | None) -> Figure:
    """A distance in cm. Its digits are kept if it was typed in cm. `≥20` is 20, and `<5 mm` is 5 mm."""
    text = _unbracketed(cell)
    typed = _single(cell, text.lstrip("<>≤≥= "), mark, "the distance, such as 20 cm")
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


def parse_duty(cell: str, unit: Unit | None, mark: str | None) -> Figure:
    """A duty cycle in percent, from `50%`, `1/8` or `-9 dB`. Without any unit, a figure up to 1 is a fraction."""
    text = cleaned(cell).lstrip("<≤= ")
    if match := re.fullmatch(r"(\d{1,6}) ?[/:] ?(\d{1,6}(?:[.,]\d+)?)", text):
        whole = float(match[2].replace(",", "."))
        typed, percent = Figure(0, "", 0, BY_NAME["%"]), 100 * int(match[1]) / whole if whole else math.inf
    else:
        typed = _single(cell, text, mark, "the duty cycle, such as 50% or 1/8", small=True)
        name = used.name if (used := typed.unit or unit) else "%" if typed.value > 1 else "numeric"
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
    typed = _single(cell, cleaned(cell), mark, "a figure in dB, such as 0.5", small=True)
    if (used := typed.unit or unit) and used.offset != 0:
        raise CellError(f"this is in {used.name}. Give it in dB.")
    if not 0 <= typed.value <= 60:
        raise CellError(f"{typed.digits} dB is not possible here. Type it without a minus sign, from 0 to 60 dB.")
    return typed


def parse_printed(cell: str, unit: Unit | None, mark: str | None) -> Figure:
    """A printed result, in whatever unit it has. A second figure in brackets is left aside."""
    text = _unbracketed(cell).removesuffix("*")
    text = re.sub(r"(?<=.) ?(\(.*\)|[<≤].*)$", "", text).strip("()* ")
    typed = _single(cell, text, mark, "a figure", small=True)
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


def _single(cell: str, text: str, mark: str | None, wanted: str, *, small: bool = False) -> Figure:
    if match := re.fullmatch(FIGURE, text):
        return figure(match[1], match[2], mark, small=small)
    raise CellError(f"{quoted(cell)} is not a number. Type {wanted}.")


def _unbracketed(cell: str) -> str:
    """A cell's cleaned text, with `20 (dBm)` as `20 dbm`."""
    text = cleaned(cell)
    return re.sub(_BRACKETED_UNIT, r" \1", text) if "(" in text else text
