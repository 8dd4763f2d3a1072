"""Printed maximum antenna gains."""

from mpe_report.audit.emission import Emission, range_of
from mpe_report.audit.findings import Ledger
from mpe_report.audit.ranges import Range
from mpe_report.exposure.decibels import DIPOLE_DB, to_db
from mpe_report.sheets.spelling.numerals import Figure
from mpe_report.sheets.transmitters.fields import ReadCell

_NAMES = {"plain": "max_gain_dbi", "permitted": "permitted_gain_dbi"}


def _right_gains(ledger: Ledger, emission: Emission, allowed_eirp_mw: Range | None) -> dict[str, Range]:
    """In dBi, by the role of their column: under the limit alone, under the cap, and beside the other radios."""
    row, sender = emission.row, emission.sender
    right: dict[str, Range] = {}
    if not (sender.power and emission.power):
        return right
    if allowed_eirp_mw:
        right["plain"] = allowed_eirp_mw.in_db().plus(emission.power.negated()).plus(sender.loss_db)
    for cap in ledger.printed(row, "cap"):
        if cap_dbm := _eirp_dbm(cap):
            right["cap"] = cap_dbm.plus(range_of(sender.power).negated()).plus(sender.loss_db)
    for others in ledger.printed(row, "others_ratio"):
        if "plain" in right and others.value.value < 1:
            right["colocated"] = right["plain"].plus(Range.around(others.value).negated().plus(1).in_db())
    return right


def check_gains(ledger: Ledger, emission: Emission, allowed_eirp_mw: Range | None) -> None:
    """`allowed_eirp_mw` is the time-averaged EIRP that would just reach the limit."""
    row = emission.row
    cells = ledger.printed(row, "max_gain")
    right = _right_gains(ledger, emission, allowed_eirp_mw) if cells else {}
    ledger.taken.update((row.index, cell.column) for cell in ledger.printed(row, "cap", "others_ratio"))
    for cell in sorted(cells, key=lambda cell: cell.column.heading.role == "permitted"):
        role, offset = cell.column.heading.role, cell.value.unit.offset if cell.value.unit else 0
        expected = min(right.values()) if role == "permitted" and right else right.get(role)
        if expected is None:
            ledger.taken.add((row.index, cell.column))
            if offset is not None:
                right[role] = Range.exactly(cell.value.value + offset)
        elif offset is None:
            ledger.hold(row, cell, "max_gain_numeric", [expected.from_db()], lower_is_safe=True)
        else:
            name = _NAMES.get(role, f"max_gain_{role}_dbi")
            ledger.hold(row, cell, name, [expected.plus(-offset)], in_db=True, lower_is_safe=True)


def _eirp_dbm(cap: ReadCell[Figure]) -> Range | None:
    figure, unit = cap.value, cap.value.unit
    if unit is None or (unit.offset is None and figure.value <= 0):
        return None
    level_dbm = to_db(figure.value * unit.scale) if unit.offset is None else figure.value + unit.offset
    return Range.exactly(level_dbm + (DIPOLE_DB if "erp" in cap.column.heading.words.split() else 0))
