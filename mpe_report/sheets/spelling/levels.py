"""A power, a gain or a field strength as one cell spells it, with its tolerance."""

import re
from dataclasses import dataclass, replace
from functools import partial

from mpe_report.errors import quoted
from mpe_report.exposure.decibels import to_db
from mpe_report.sheets.spelling.numerals import FIGURE, RANGE, CellError, Figure, cleaned, figure, single, unbracketed
from mpe_report.sheets.spelling.units import BY_NAME, SPELLINGS, Unit

# These are compiled on first use: they are long, and most sheets need few of them.
_PAIR = rf"{FIGURE} ?(?:\( ?{FIGURE} ?\)|[/=] ?{FIGURE})"
_WITH_TOLERANCE = rf"{FIGURE} ?,? ?\(? ?(±[^()]*|\+[^()]*|-[^()]*\+[^()]*)\)? ?(?:\(?({SPELLINGS})\)?)?"
_UNEVEN = rf"(?=[-+0]){FIGURE} ?(?:[/,~]|to)? ?(?=[-+0]){FIGURE}"
_INCLUDES_TOLERANCE = re.compile(r",? \(?incl(?:uding|\.)? (?:tune-up )?tol(?:erance|\.)?\)?$")
_EXAMPLES = {"power": "17 or 17±1", "gain": "2.5", "field": "94.5"}
_NOUNS = {"power": "power", "gain": "gain", "field": "field strength"}
_USUAL_UNITS = {"power": "(dBm), (mW) or (W)", "gain": "(dBi)", "field": "(dBµV/m)"}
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


def parse_level(family: str, cell: str, unit: Unit | None, mark: str | None) -> Level:
    """`17`, `50 mW`, `17±1`, `17 +1/-2`, `16~18` or `1.995 (3 dBi)`. A unit in the cell beats the heading's."""
    text = _without_words(unbracketed(cell).lstrip("<≤= "))
    small = family == "gain" or bool(unit and unit.offset is not None)

    def read(number: str, spelled: str | None) -> Figure:
        return figure(number, spelled, mark, small=small and not spelled)

    if match := re.fullmatch(FIGURE, text):
        return _level(cell, read(*match.groups()), family, unit)
    if match := re.fullmatch(_WITH_TOLERANCE, text):
        base = _level(cell, read(match[1], _unit_of_the_base(match)), family, unit)
        return _with_tolerance(cell, base, match, mark)
    if match := re.fullmatch(RANGE, text):
        low = _level(cell, read(match[1], match[2] or match[4]), family, unit)
        high = _level(cell, read(match[3], match[4] or match[2]), family, unit)
        if low.db <= high.db:
            return high
    if match := re.fullmatch(_PAIR, text):
        return _one_of_two(
            cell, read(match[1], match[2]), read(match[3] or match[5], match[4] or match[6]), family, unit
        )
    raise CellError(f"{quoted(cell)} is not a number. Type the {_NOUNS[family]}, such as {_EXAMPLES[family]}.")


parse_power, parse_gain, parse_field_strength = (partial(parse_level, family) for family in ("power", "gain", "field"))


def _unit_of_the_base(match: re.Match[str]) -> str | None:
    """The dBm of `17 dBm ±1`, of `17±1 dBm` and of `17 (±1) dBm`. The dB of `17±1 dB` is the tolerance's."""
    own, tolerance, trailing = match[2], match[3].strip(), match[4]
    if own:
        return own
    if (last := re.search(rf"\d ?({SPELLINGS})$", tolerance)) and last[1] not in ("db", "%"):
        return last[1]
    return None if trailing == "db" else trailing


def _with_tolerance(cell: str, base: Level, match: re.Match[str], mark: str | None) -> Level:
    tolerance, trailing = match[3].strip(), match[4] or ""
    if base.linear and not re.search("db|%", tolerance + trailing):
        raise CellError(f"the tolerance in {quoted(cell)} could be dB or {base.unit.name}. Write dB or % after it.")
    return replace(base, tolerance_db=parse_tolerance(tolerance, None, mark))


def _without_words(text: str) -> str:
    """`(2.2dbi)` as `2.2dbi`, `14dbm (tolerance: ± 2db)` as `14dbm (± 2db)`, `27 dbm (=0.5 w)` as `27 dbm (0.5 w)`."""
    if "(" not in text and "tol" not in text:
        return text
    text = re.sub(r"^\(([^()]*)\)$", r"\1", text)
    text = _INCLUDES_TOLERANCE.sub("", text)
    text = re.sub(r"tol(?:erance|\.)?[ :=]*(?=[±+])", "", text)
    return re.sub(r"\( ?(?:=|≈|~|approx\.?|i\.e\.) ?", "(", text)


def _level(cell: str, typed: Figure, family: str, heading_unit: Unit | None) -> Level:
    unit, noun = typed.unit or heading_unit, _NOUNS[family]
    if typed.unit and typed.unit.name == "dB" and family == "gain":
        unit = heading_unit if heading_unit and heading_unit.offset is not None else BY_NAME["dBi"]
    if unit is None:
        units = _USUAL_UNITS[family]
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
        typed = single(cell, text.lstrip("± "), mark, "the tolerance in dB, such as 1 or ±1", small=True)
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
