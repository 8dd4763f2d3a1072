"""One row of a table as a transmitter. Whatever the row lacks is left out; the caller decides whether that matters."""

from dataclasses import dataclass, field, replace

from mpe_report.drafts import LEVEL
from mpe_report.errors import quoted
from mpe_report.exposure.decibels import DIPOLE_DB, eirp_dbm_from_field, from_db, to_db
from mpe_report.records import Origin
from mpe_report.settings import LABELS
from mpe_report.sheets.notes.offers import Antenna
from mpe_report.sheets.spelling.bands import Band
from mpe_report.sheets.spelling.cells import parse_decibels, parse_distance, parse_duty, parse_length
from mpe_report.sheets.spelling.headings import Heading, mentions
from mpe_report.sheets.spelling.levels import Level, parse_field_strength, parse_power, parse_tolerance
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.numerals import Figure
from mpe_report.sheets.spelling.spans import Span
from mpe_report.sheets.spelling.subjects import Identity
from mpe_report.sheets.spelling.units import BY_NAME, Unit
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.sheets.transmitters.chains import UNKNOWN, Chains, on_each_chain, read_chains
from mpe_report.sheets.transmitters.fields import Fields, Parser, ReadCell
from mpe_report.sheets.transmitters.frequencies import read_frequency
from mpe_report.sheets.transmitters.gain_cells import joined_gains, listed_antennas, own_gains, says_mimo
from mpe_report.sheets.transmitters.gains import GainChoice
from mpe_report.sheets.transmitters.names import identify, time_slots
from mpe_report.sheets.transmitters.powers import PowerChoice, read_powers
from mpe_report.sheets.transmitters.statements import Restatement, Statement
from mpe_report.sheets.transmitters.suspicions import Suspect, Suspicion

DEFAULT_DISTANCE_CM = 20.0
DEFAULT_FIELD_DISTANCE_M = 3.0
RADIATED = ("eirp", "erp", "field_strength")
_SITE_DISTANCES_CM = (100, 300, 500, 1000, 3000, 30_000)
_SLOTS_IN_A_FRAME = 8


@dataclass(slots=True)
class Transmitter:
    labels: dict[str, str | None]
    frequency: ReadCell[Span] | None
    loss: ReadCell[Figure] | None
    duty: ReadCell[Figure] | None
    distance: ReadCell[Figure] | None
    named_bands: list[Band]
    """The bands whose names gave the frequency."""
    identity: Identity | None = None
    chains: Chains = UNKNOWN
    origin: Origin = field(default_factory=Origin)
    power: Statement | None = None
    gain: Statement | None = None
    radiated: Statement | None = None
    """The EIRP, ERP or field strength that stands in for power and gain."""
    to_eirp_db: float = 0.0
    printed_gains: list[ReadCell[Level]] = field(default_factory=list)
    comparisons: list[Restatement] = field(default_factory=list)
    suspicions: list[Suspicion] = field(default_factory=list)

    @property
    def loss_db(self) -> float:
        return self.loss.value.value if self.loss else 0.0

    @property
    def duty_percent(self) -> float:
        return self.duty.value.value if self.duty else 100.0

    @property
    def distance_cm(self) -> float:
        return self.distance.value.value if self.distance else DEFAULT_DISTANCE_CM

    @property
    def words(self) -> str:
        return " ".join(filter(None, self.labels.values()))


def read_transmitter(fields: Fields, row: Row) -> Transmitter:
    labels = {name: fields.label(row, name) if name in fields.known or row.captions else None for name in LABELS}
    frequency, named_bands = read_frequency(fields, row, labels)
    sender = Transmitter(
        labels,
        frequency,
        _one_figure(fields, row, "loss", parse_decibels),
        _one_figure(fields, row, "duty", parse_duty),
        _one_figure(fields, row, "distance", parse_distance),
        named_bands,
    )
    if frequency and fields.given.offers:
        sender.identity = identify(labels, fields.titles, frequency.value)
    choice = PowerChoice(fields, row, _tolerance(fields, row, sender), sender.comparisons, sender.suspicions)
    is_radiated = any(name in fields.known and fields.texts(row, name, outside=False) for name in RADIATED)
    _read_power(fields, row, sender, choice, outside=not is_radiated)
    _read_gain(fields, row, sender, may_join=not is_radiated or bool(sender.power))
    if not (sender.power and sender.gain):
        _read_radiated(fields, row, sender, choice, outside=not is_radiated)
    _take_reductions_once(fields, row, sender)
    return sender


def _tolerance(fields: Fields, row: Row, sender: Transmitter) -> ReadCell[float] | None:
    """From the row's cell, a heading or a setting; failing those, from a title or a note."""
    cells = fields.read(row, "tolerance", parse_tolerance)
    offers = fields.given.offers
    if not cells and offers and sender.identity and offers.has(Kind.TOLERANCE):
        for said in offers.about(Kind.TOLERANCE, fields.table, row, sender.identity):
            column = Column("tolerance", Heading("tolerance"), text=f"{said.value:g}", place=said.passage.place)
            cells.append(ReadCell(said.value, column))
            offers.used.add(said)
    return max(cells, key=lambda cell: cell.value) if cells else None


def _read_power(fields: Fields, row: Row, sender: Transmitter, choice: PowerChoice, *, outside: bool) -> None:
    cells = read_powers(fields, row, outside=outside)
    if not cells:
        return
    _average_time_slots(fields, row, sender, cells)
    loss_db, duty_db = sender.loss_db, -to_db(sender.duty_percent / 100)
    power = choice.choose(cells, (loss_db, duty_db, loss_db + duty_db))
    chains = sender.chains = read_chains(fields, row, sender.words, sender.identity, power.column)
    if chains.per_chain and chains.count is None:  # As many chains as there are antennas with a gain.
        numbers = {column.heading.chain for column, _ in fields.texts(row, "gain")} - {None}
        chains = sender.chains = replace(chains, count=len(numbers) or None)
    is_one_figure = list(power.parts) == [None]
    if chains.count and chains.are_several and is_one_figure:
        if chains.per_chain:
            power = on_each_chain(power, chains.count)
        elif chains.per_chain is None:
            suspect = Suspect.PER_CHAIN_BY_NAME if chains.in_name_only else Suspect.PER_CHAIN
            sender.suspicions.append(Suspicion(suspect, power.column, LEVEL, to_db(chains.count)))
    sender.power = power


def _average_time_slots(fields: Fields, row: Row, sender: Transmitter, cells: list[ReadCell[Level]]) -> None:
    """`GPRS 850, 2 slots` is on for 2 of a frame's 8 slots. Beside a frequency in figures, that is only offered."""
    if sender.duty or not sender.identity or "gsm" not in sender.identity.technologies:
        return
    stated = " ".join(f"{text} slots" for _, text in fields.texts(row, "slots"))
    slots = time_slots(f"{stated} {sender.words}")
    is_averaged = all(cell.column.heading.role == "averaged" for cell in cells)
    if slots is None or is_averaged or any(mentions("frame_averaged", title) for title in fields.titles):
        return
    percent = 100 * slots / _SLOTS_IN_A_FRAME
    if sender.named_bands or row.case:
        column = Column("time slots", Heading("duty"), text=f"{slots}/{_SLOTS_IN_A_FRAME}", spot=cells[0].column.head)
        sender.duty = ReadCell(Figure(percent, "", 0, BY_NAME["%"]), column)
        fields.messages.assume(Suspect.TIME_SLOTS.value.sentence)
    else:
        sender.suspicions.append(Suspicion(Suspect.TIME_SLOTS, cells[0].column, "duty_percent", percent - 100))


def _read_gain(fields: Fields, row: Row, sender: Transmitter, *, may_join: bool) -> None:
    powered = [number for number in sender.power.parts if number is not None] if sender.power else []
    cells = own_gains(fields, row, sender.identity, max(len(powered), sender.chains.count or 1))
    offers = fields.given.offers
    if cells is None and may_join and sender.identity and offers and offers.antennas:
        antennas = listed_antennas(fields, sender.identity, sender.labels)
        if antennas and not fields.derives_eirp_without_gain(row):
            cells = _join(fields, sender, antennas, powered)
    if cells:
        choice = GainChoice(
            fields, row, sender.power, sender.chains, sender.origin, sender.comparisons, sender.suspicions
        )
        sender.gain, sender.printed_gains = choice.choose(cells)


def _join(fields: Fields, sender: Transmitter, antennas: list[Antenna], powered: list[int]) -> list[ReadCell[Level]]:
    assert fields.given.offers
    is_mimo = len(powered) > 1 or sender.chains.are_several or says_mimo(sender.words)
    cells, chosen = joined_gains(antennas, powered, is_mimo=is_mimo)
    fields.given.offers.used.update(antennas)
    loss_db = min(antenna.loss_db for antenna in chosen)
    if loss_db and sender.loss is None:
        column = Column("the listed cable loss", Heading("loss"), text=f"{loss_db:g}", place=chosen[0].place)
        sender.loss = ReadCell(Figure(loss_db, f"{loss_db:g}", 0.1), column)
    numbers = {antenna.chain for antenna in antennas if antenna.chain is not None}
    is_named_alone = sender.chains.count == 1 or sender.labels["antenna"] or powered
    if len(cells) == 1 and len(numbers) > 1 and not (is_mimo or is_named_alone or sender.chains.uncorrelated):
        sender.suspicions.append(Suspicion(Suspect.LISTED_TOGETHER, cells[0].column, "gain_dbi", to_db(len(numbers))))
    return cells


def _read_radiated(fields: Fields, row: Row, sender: Transmitter, choice: PowerChoice, *, outside: bool) -> None:
    """A field strength is what was measured; an EIRP or ERP beside it is a result."""
    if found := fields.read(row, "field_strength", parse_field_strength, outside=outside):
        sender.radiated = choice.choose(found, ())
        _place_field_strength(fields, row, sender)
    elif found := read_radiated_powers(fields, row, outside=outside):
        sender.radiated = choice.choose(found, (-to_db(sender.duty_percent / 100),))
        in_erp = next(iter(sender.radiated.parts.values())).unit.name.endswith("ERP")
        sender.origin.source = "erp" if in_erp else "eirp"


def _take_reductions_once(fields: Fields, row: Row, sender: Transmitter) -> None:
    source = sender.radiated or sender.power
    if source is None:
        return
    title = quoted(source.column.title)
    if sender.loss and sender.loss_db:
        is_after_loss = mentions("after_loss", source.column.title)
        in_gain = sender.gain and mentions("net_gain", sender.gain.column.title)
        if sender.radiated or is_after_loss or in_gain:
            what = quoted(sender.gain.column.title) if sender.gain and in_gain else title
            reason = "a radiated power" if sender.radiated else what
            fields.warn(row, sender.loss.column, f"the cable loss was not subtracted: {reason} is already after it.")
            sender.loss = None
    if sender.duty and sender.duty_percent < 100 and source.column.heading.role == "averaged":
        fields.warn(row, sender.duty.column, f"the duty cycle was not applied: {title} is already averaged.")
        sender.duty = None


def read_radiated_powers(fields: Fields, row: Row, *, outside: bool) -> list[ReadCell[Level]]:
    """A row's EIRP and ERP cells, all as EIRP."""
    eirps = fields.read(row, "eirp", parse_power, outside=outside)
    return eirps + fields.read(row, "erp", erp_as_eirp, outside=outside)


def erp_as_eirp(cell: str, unit: Unit | None, mark: str | None) -> Level:
    level = parse_power(cell, unit, mark)
    offset = None if level.unit.offset is None else level.unit.offset + DIPOLE_DB
    unit = replace(
        level.unit, name=f"{level.unit.name} ERP", scale=level.unit.scale * from_db(DIPOLE_DB), offset=offset
    )
    return replace(level, db=level.db + DIPOLE_DB, unit=unit)


def _place_field_strength(fields: Fields, row: Row, sender: Transmitter) -> None:
    """With no measuring distance, a plain "Distance" of 3 m is more likely that than the distance to people."""
    measured_at = _one_figure(fields, row, "field_distance", parse_length)
    distance = sender.distance
    is_in_doubt = distance and sender.distance_cm in _SITE_DISTANCES_CM and not distance.column.forced
    if not measured_at and distance and is_in_doubt and not distance.column.source and fields.given.offers:
        nearer_cm = DEFAULT_DISTANCE_CM - sender.distance_cm
        sender.suspicions.append(Suspicion(Suspect.SITE_DISTANCE, distance.column, "distance_cm", nearer_cm))
        measured_at = distance if sender.distance_cm >= 100 * DEFAULT_FIELD_DISTANCE_M else None
    distance_m = measured_at.value.value / 100 if measured_at else DEFAULT_FIELD_DISTANCE_M
    sender.origin.source, sender.origin.field_distance_m = "field_strength", distance_m
    sender.to_eirp_db = eirp_dbm_from_field(0, distance_m)
    if not measured_at:
        fields.messages.assume("Where no measuring distance is stated, a field strength is taken as measured at 3 m.")


def _one_figure(fields: Fields, row: Row, name: str, parser: Parser[Figure]) -> ReadCell[Figure] | None:
    """A field's one value. Several columns for it must agree."""
    cells = fields.read(row, name, parser)
    if len(cells) < 2:
        return cells[0] if cells else None
    best = min(cells, key=lambda cell: (name == "duty" and not cell.value.digits, cell.value.step))
    for cell in cells:
        if abs(cell.value.value - best.value.value) > 0.03 * best.value.value:
            text = f"this disagrees with {fields.describe(row, best.column)}. Correct one."
            fields.error(row, cell.column, text, ignoring=[cell.column, best.column])
    return best
