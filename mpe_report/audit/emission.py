"""The first half of every row's check: conversions, tune-up sums, directional gain, EIRP and ERP."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from mpe_report.audit.findings import POWERS_OF_TEN, Ledger
from mpe_report.audit.ranges import Range
from mpe_report.exposure.decibels import DIPOLE_DB, from_db, to_db
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.levels import Level, parse_power
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.sheets.transmitters.fields import ReadCell
from mpe_report.sheets.transmitters.row import Transmitter
from mpe_report.sheets.transmitters.statements import Restatement, Statement, statement_of


@dataclass
class Emission:
    """What a row radiates, by its inputs. Powers are in dBm, after the duty cycle unless named peak."""

    row: Row
    sender: Transmitter
    reflection: float
    power: Range | None = None
    eirp: Range | None = None
    slips: list[tuple[str, float]] = field(default_factory=list)
    """Wrong figures earlier in the row, each with the factor by which it would carry on."""

    def mistakes(self) -> Iterator[tuple[str, float]]:
        """What is commonly done wrong on the way to an EIRP, and the factor that each gives."""
        sender = self.sender
        yield "ERP used as EIRP", from_db(-DIPOLE_DB)
        if sender.gain and sender.gain.db > 0 and not sender.radiated:
            yield "dBi used as a ratio", sender.gain.db / from_db(sender.gain.db)
        if sender.duty_percent < 100:
            yield "duty not applied", 100 / sender.duty_percent
            yield "duty applied twice", sender.duty_percent / 100
        yield from POWERS_OF_TEN
        yield from self.slips
        if sender.power and sender.power.tolerance_db:
            yield "tolerance not added", from_db(-sender.power.tolerance_db)
        if sender.power and sender.power.top_db > 0:
            yield "dBm used as mW", sender.power.top_db / from_db(sender.power.top_db)
        if sender.gain and not sender.radiated:
            yield "antenna gain left out", from_db(-sender.gain.db)
        if sender.loss_db:
            yield "cable loss not subtracted", from_db(sender.loss_db)
        yield "2.15 dB added to what is already an EIRP", from_db(DIPOLE_DB)


def range_of(statement: Statement) -> Range:
    return Range(statement.db, statement.low_db, statement.high_db).plus(statement.tolerance_db or 0)


def check_emission(ledger: Ledger, row: Row, sender: Transmitter, reflection: float) -> Emission:
    """Hold each power and gain that the row prints on the way to its EIRP."""
    stated = ledger.printed(row, "reflection")
    emission = Emission(row, sender, stated[0].value.value if stated and stated[0].value.value > 0 else reflection)
    for comparison in sender.comparisons:
        _record(ledger, emission, comparison)
    if sender.gain:
        for cell in sender.printed_gains:
            _hold_level(ledger, emission, cell, "gain", [range_of(sender.gain)], carries=True)
    duty_db = to_db(sender.duty_percent / 100)
    if sender.power:
        duty_db = _check_average_power(ledger, emission, sender.power, duty_db)
    peak = _peak_eirp(sender)
    if peak is None:
        return emission
    emission.eirp = peak.plus(duty_db)
    for name, less_db in (("eirp", 0), ("erp", DIPOLE_DB)):
        for cell in _levels(ledger, row, name):
            _check_radiated(ledger, emission, cell, name, less_db, duty_db)
    if emission.power is None:  # As the exemptions assume it.
        emission.power = emission.eirp.plus(range_of(sender.gain).negated() if sender.gain else 0)
    return emission


def _check_average_power(ledger: Ledger, emission: Emission, power: Statement, duty_db: float) -> float:
    """Sets the emission's power. Returns the duty cycle in dB, which a table may show only by its averaged power."""
    peak, sender = range_of(power), emission.sender
    emission.power = peak.plus(duty_db)
    if power.column.heading.role == "averaged":
        return duty_db
    for cell in _levels(ledger, emission.row, "power"):
        if cell.column.heading.role != "averaged":
            continue
        if _hides_duty(sender, peak.value - cell.value.db):
            emission.power = range_of(statement_of(cell))
            duty_db = emission.power.value - peak.value
        else:
            _hold_level(ledger, emission, cell, "average_power", [emission.power, emission.power.plus(-sender.loss_db)])
    return duty_db


def _peak_eirp(sender: Transmitter) -> Range | None:
    if sender.radiated:
        return range_of(sender.radiated).plus(sender.to_eirp_db)
    if sender.power and sender.gain:
        return range_of(sender.power).plus(range_of(sender.gain)).plus(-sender.loss_db)
    return None


def _is_an_input(ledger: Ledger, sender: Transmitter, column: Column) -> bool:
    """Whether a radiated power is the row's input, or was already compared with the one that is."""
    if sender.radiated is None or column in ledger.fields.derived:
        return False
    source = sender.radiated.column.heading
    are_averaged_alike = (source.role == "averaged") == (column.heading.role == "averaged")
    return are_averaged_alike and source.field != "field_strength"


def _check_radiated(
    ledger: Ledger, emission: Emission, cell: ReadCell[Level], name: str, less_db: float, duty_db: float
) -> None:
    """`less_db` is what the column lies below the EIRP: 2.15 for an ERP."""
    if _is_an_input(ledger, emission.sender, cell.column):
        return
    averaged = cell.column.heading.role == "averaged"
    assert emission.eirp
    sender = emission.sender
    if averaged and not duty_db and _hides_duty(sender, emission.eirp.value - less_db - cell.value.db):
        emission.eirp = range_of(statement_of(cell)).plus(less_db)
        return
    shifts = [-less_db] if averaged else [-less_db, -less_db - duty_db]
    tolerance = ledger.fields.columns.get("tolerance")
    if sender.power and tolerance and cell.column.index < tolerance[0].index:  # The tolerance is added further right.
        shifts.append(shifts[-1] - (sender.power.tolerance_db or 0))
    options = [emission.eirp.plus(shift) for shift in shifts]
    if found := _hold_level(ledger, emission, cell, name, options, carries=True):
        step_db = cell.value.step_db
        printed = Range(cell.value.db, cell.value.db - step_db * 1.2, cell.value.db + step_db)
        emission.eirp = found.narrowed(printed).plus(-shifts[options.index(found)])


def _hides_duty(sender: Transmitter, lower_db: float) -> bool:
    """Whether an averaged figure that is this much lower rests on time slots that the table does not print."""
    labels = " ".join(filter(None, sender.labels.values()))
    return sender.duty is None and 0.5 < lower_db < 9.3 and mentions("time_slots", labels)


def _levels(ledger: Ledger, row: Row, name: str) -> Iterator[ReadCell[Level]]:
    for column in ledger.fields.columns.get(name, ()):
        try:
            yield ReadCell(ledger.fields.parse(column, row.text(column), parse_power), column)
        except CellError:
            continue


def field_name(name: str, level: Level) -> str:
    """`power_mw`, `gain_numeric`: a JSON name with the unit that the figure is printed in."""
    return f"{name}_{level.unit.name.split()[0].lower().replace('µ', 'u').replace('/', '_')}"


def _hold_level(
    ledger: Ledger,
    emission: Emission,
    cell: ReadCell[Level],
    name: str,
    options_db: list[Range],
    *,
    carries: bool = False,
) -> Range | None:
    level = cell.value
    options = [Range(*map(level.in_own_unit, option)) for option in options_db]

    def causes() -> Iterator[tuple[str, float]]:
        mistakes = emission.mistakes() if name != "gain" else POWERS_OF_TEN
        return ((cause, factor if level.linear else to_db(factor)) for cause, factor in mistakes)

    found = ledger.hold(
        emission.row,
        ReadCell(level.figure, cell.column),
        field_name(name, level),
        options,
        causes,
        in_db=not level.linear,
    )
    if found is None and carries:
        note_slip(ledger, emission, cell.column, from_db(level.db - options_db[0].value))
    return found and options_db[options.index(found)]


def note_slip(ledger: Ledger, emission: Emission, column: Column, factor: float) -> None:
    emission.slips.append((f"follows from {ledger.fields.table.address(emission.row, column)}", factor))


def _record(ledger: Ledger, emission: Emission, comparison: Restatement) -> None:
    """An input that is stated twice: the reader has compared the two already."""
    (level, column), row = comparison.cell, emission.row
    ledger.compared.add((row.index, column))
    if not comparison.agrees:
        flag_restatement(ledger, row, comparison)
        note_slip(ledger, emission, column, from_db(level.db - comparison.expected_db))


def flag_restatement(ledger: Ledger, row: Row, comparison: Restatement) -> None:
    level, column = comparison.cell
    expected = level.in_own_unit(comparison.expected_db)
    cause = f"disagrees with {ledger.fields.describe(row, comparison.basis)}: one of the two is stale"
    if level.linear and math.isclose(level.figure.value, comparison.expected_db, abs_tol=0.051):
        cause = "dBi used as a ratio" if level.unit.family == "gain" else "dBm used as mW"
    elif level.linear and abs(abs(level.db - comparison.expected_db) - 10) < 0.02:
        cause, _ = POWERS_OF_TEN[0]
    name = field_name(column.heading.field or "", level)
    ledger.flag(row, column, name, level.figure.value, expected, level.figure.value < expected, cause)
