"""One row of a table as a transmitter. Whatever the row lacks is left out; the caller decides whether that matters."""

from dataclasses import dataclass, field, replace
from functools import partial

from mpe_report.errors import quoted
from mpe_report.exposure.decibels import DIPOLE_DB, eirp_dbm_from_field, from_db, to_db
from mpe_report.records import Origin
from mpe_report.settings import LABELS
from mpe_report.sheets.spelling.cells import parse_decibels, parse_duty, parse_length
from mpe_report.sheets.spelling.levels import Level, parse_field_strength, parse_gain, parse_power, parse_tolerance
from mpe_report.sheets.spelling.numerals import Figure
from mpe_report.sheets.spelling.spans import Span
from mpe_report.sheets.spelling.units import Unit
from mpe_report.sheets.tables.table import Row
from mpe_report.sheets.transmitters.fields import Cell, Fields, Parser
from mpe_report.sheets.transmitters.frequencies import read_frequency
from mpe_report.sheets.transmitters.gains import choose_gain
from mpe_report.sheets.transmitters.powers import choose_power
from mpe_report.sheets.transmitters.statements import Comparison, Statement

DEFAULT_DISTANCE_CM = 20.0
DEFAULT_FIELD_DISTANCE_M = 3.0
RADIATED = ("eirp", "erp", "field_strength")


@dataclass(slots=True)
class Transmitter:
    labels: dict[str, str | None]
    frequency: Cell[Span] | None
    loss: Cell[Figure] | None
    duty: Cell[Figure] | None
    distance: Cell[Figure] | None
    origin: Origin = field(default_factory=Origin)
    power: Statement | None = None
    gain: Statement | None = None
    radiated: Statement | None = None
    """The EIRP, ERP or field strength that stands in for power and gain."""
    to_eirp_db: float = 0.0
    printed_gains: list[Cell[Level]] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)

    @property
    def loss_db(self) -> float:
        return self.loss.value.value if self.loss else 0.0

    @property
    def duty_percent(self) -> float:
        return self.duty.value.value if self.duty else 100.0

    @property
    def distance_cm(self) -> float:
        return self.distance.value.value if self.distance else DEFAULT_DISTANCE_CM


def read_transmitter(fields: Fields, row: Row) -> Transmitter:
    labels = {name: fields.label(row, name) if name in fields.known or row.captions else None for name in LABELS}
    sender = Transmitter(
        labels,
        read_frequency(fields, row, " ".join(filter(None, labels.values()))),
        _one_figure(fields, row, "loss", parse_decibels),
        _one_figure(fields, row, "duty", parse_duty),
        _one_figure(fields, row, "distance", parse_length),
    )
    tolerances = fields.read(row, "tolerance", parse_tolerance)
    tolerance = max(tolerances, key=lambda cell: cell.value) if tolerances else None
    reductions_db = sender.loss_db, -to_db(sender.duty_percent / 100)
    choose = partial(choose_power, fields, row, tolerance=tolerance, comparisons=sender.comparisons)

    stated = [name for name in RADIATED if name in fields.known and fields.texts(row, name, outside=False)]
    if powers := fields.read(row, "power", parse_power, outside=not stated):
        sender.power = choose(powers, reductions_db=(*reductions_db, sum(reductions_db)))
    if gains := fields.read(row, "gain", parse_gain):
        sender.gain, sender.printed_gains = choose_gain(
            fields, row, gains, sender.power, sender.origin, sender.comparisons
        )
    if not (sender.power and sender.gain):
        # A field strength is what was measured; an EIRP or ERP beside it is a result.
        if found := fields.read(row, "field_strength", parse_field_strength, outside=not stated):
            sender.radiated = choose(found, reductions_db=())
            _place_field_strength(fields, row, sender)
        elif found := read_radiated_powers(fields, row, outside=not stated):
            sender.radiated = choose(found, reductions_db=reductions_db[1:])
            in_erp = next(iter(sender.radiated.parts.values())).unit.name.endswith("ERP")
            sender.origin.source = "erp" if in_erp else "eirp"
    if sender.radiated and sender.loss and sender.loss_db:
        fields.warn(row, sender.loss.column, "the cable loss was not subtracted: a radiated power is already after it.")
        sender.loss = None
    source = sender.radiated or sender.power
    if source and sender.duty and sender.duty_percent < 100 and source.column.heading.role == "averaged":
        fields.warn(
            row,
            sender.duty.column,
            f"the duty cycle was not applied: {quoted(source.column.title)} is already averaged.",
        )
        sender.duty = None
    return sender


def read_radiated_powers(fields: Fields, row: Row, *, outside: bool) -> list[Cell[Level]]:
    """A row's EIRP and ERP cells, all as EIRP."""
    return fields.read(row, "eirp", parse_power, outside=outside) + fields.read(
        row, "erp", _erp_as_eirp, outside=outside
    )


def _erp_as_eirp(cell: str, unit: Unit | None, mark: str | None) -> Level:
    level = parse_power(cell, unit, mark)
    offset = None if level.unit.offset is None else level.unit.offset + DIPOLE_DB
    unit = replace(
        level.unit, name=f"{level.unit.name} ERP", scale=level.unit.scale * from_db(DIPOLE_DB), offset=offset
    )
    return replace(level, db=level.db + DIPOLE_DB, unit=unit)


def _place_field_strength(fields: Fields, row: Row, sender: Transmitter) -> None:
    measured_at = _one_figure(fields, row, "field_distance", parse_length)
    distance_m = measured_at.value.value / 100 if measured_at else DEFAULT_FIELD_DISTANCE_M
    sender.origin.source, sender.origin.field_distance_m = "field_strength", distance_m
    sender.to_eirp_db = eirp_dbm_from_field(0, distance_m)
    if measured_at:
        return
    fields.messages.assume("Where no measuring distance is stated, a field strength is taken as measured at 3 m.")
    if sender.distance and sender.distance.column.text is None and sender.distance_cm in (300, 1000):
        text = "this was read as the distance to people. If the field strength was measured there, say so with"
        mend = quoted(f"{sender.distance.column.title}=field_distance")
        fields.warn(row, sender.distance.column, f"{text} --column {mend}.")


def _one_figure(fields: Fields, row: Row, name: str, parser: Parser[Figure]) -> Cell[Figure] | None:
    """A field's one value. Several columns for it must agree."""
    cells = fields.read(row, name, parser)
    if len(cells) < 2:
        return cells[0] if cells else None
    best = min(cells, key=lambda cell: (name == "duty" and not cell.value.digits, cell.value.step))
    for cell in cells:
        if abs(cell.value.value - best.value.value) > 0.03 * best.value.value:
            fields.error(
                row,
                cell.column,
                f"this disagrees with {fields.describe(row, best.column)}. Correct one, "
                f"or say which counts with --column {quoted(f'{best.column.title}={name}', 200)}.",
            )
    return best
