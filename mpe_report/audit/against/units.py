"""Between a printed unit and its family's base unit: dBm, dBi, mW/cm², cm or a plain ratio."""

from mpe_report.exposure.decibels import from_db, to_db
from mpe_report.sheets.spelling.units import Unit

ROUNDED_INPUTS = 0.012
"""How far a result may be from the sheet's, where the lab calculated it from inputs that it had rounded."""


def in_unit(base: float, unit: Unit | None) -> float:
    if unit is None:
        return base
    if unit.family in ("power", "gain"):
        return from_db(base) / unit.scale if unit.offset is None else base - unit.offset
    return base * 100 if unit.name == "%" else base / unit.scale


def in_base(value: float, unit: Unit | None) -> float:
    if unit is None:
        return value
    if unit.family in ("power", "gain"):
        return to_db(max(value, 1e-30) * unit.scale) if unit.offset is None else value + unit.offset
    return value / 100 if unit.name == "%" else value * unit.scale
