"""Where a row's gain comes from: its own cells, a line for its band, or an antenna table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mpe_report.sheets.notes.offers import Antenna
from mpe_report.sheets.shapes.chain_rows import chain_named
from mpe_report.sheets.spelling.bands import Band
from mpe_report.sheets.spelling.headings import Heading, mentions
from mpe_report.sheets.spelling.levels import Level, parse_gain
from mpe_report.sheets.spelling.numerals import CellError, Figure
from mpe_report.sheets.spelling.options import gain_options
from mpe_report.sheets.spelling.subjects import Identity, subject_of
from mpe_report.sheets.spelling.units import BY_NAME
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.sheets.transmitters.fields import Fields, ReadCell
from mpe_report.text import fold


def own_gains(fields: Fields, row: Row, identity: Identity | None, chains: int) -> list[ReadCell[Level]] | None:
    """The gains in the row's cells or in the lines over it; None if it has none, so that an antenna table may serve."""
    texts = fields.texts(row, "gain")
    if own := _one_plain_cell(fields, texts):
        return [own]
    if identity and _yields_to_antennas(fields, texts, identity):
        return None
    fitting = [(column, text) for column, text in texts if not identity or subject_of(column.title).covers(identity)]
    if not fitting:
        for column, _ in texts:
            fields.warn(row, column, "this gain is stated for another band than some of the rows that took it.")
    cells: list[ReadCell[Level]] = []
    for column, text in fitting or texts:
        try:
            cells += _gains_in(fields, column, text, identity, chains)
        except CellError as error:
            fields.error(row, column, str(error))
    return _highest_of_alternatives(fields, cells, _band(identity)) if texts else None


def _one_plain_cell(fields: Fields, texts: Sequence[tuple[Column, str]]) -> ReadCell[Level] | None:
    """The usual case: one gain, in the row itself."""
    if len(texts) != 1:
        return None
    [(column, text)] = texts
    level = _plain_gain(fields, column, text) if column.text is None else None
    return ReadCell(level, column) if level else None


def _yields_to_antennas(fields: Fields, texts: Sequence[tuple[Column, str]], identity: Identity) -> bool:
    """Lines such as `Gain (2.4 GHz): 3 dBi` over a table are read as a list of antennas, and matched by band."""
    offers = fields.given.offers
    are_lines = all(column.text is not None and not column.source for column, _ in texts)
    if not are_lines or not offers or not offers.antennas_for(fields.table, identity):
        return False
    are_by_band = any(subject_of(f"{column.title} {text}") for column, text in texts)
    return are_by_band or not all(_plain_gain(fields, column, text) for column, text in texts)


def _band(identity: Identity | None) -> str | None:
    return identity and Band("", identity.low_mhz, identity.high_mhz).in_words


def _plain_gain(fields: Fields, column: Column, text: str) -> Level | None:
    try:
        return fields.parse(column, text, parse_gain)
    except CellError:
        return None


def _gains_in(
    fields: Fields, column: Column, text: str, identity: Identity | None, chains: int
) -> list[ReadCell[Level]]:
    """`3/5` beside two chains is a gain per chain. Any other list is of alternatives, or by band."""
    options = fields.parse(column, text, gain_options)
    is_by_band = any(subject.bands for _, subject in options)
    is_by_name = len(set(re.findall(r"(?i)(?:ant(?:enna|\.)?|chain) ?(\d)", text))) == len(options)
    if len(options) > 1 and not is_by_band and column.heading.chain is None and (len(options) == chains or is_by_name):
        return [ReadCell(level, fields.for_chain(column, chain)) for chain, (level, _) in enumerate(options, start=1)]
    levels = [level for level, subject in options if identity is None or subject.covers(identity, loosely=True)]
    if not levels:
        raise CellError("none of these gains is for the row's band. Add the one that is.")
    if len(levels) > 1:
        fields.note_alternatives(column, levels, _band(identity))
    return [ReadCell(max(levels, key=lambda level: level.db), column)]


def _highest_of_alternatives(fields: Fields, cells: list[ReadCell[Level]], band: str | None) -> list[ReadCell[Level]]:
    """Columns in one unit under different headings, such as Dipole and Yagi, are antennas to choose from."""
    alike: dict[tuple[object, ...], list[ReadCell[Level]]] = {}
    for cell in cells:
        heading = cell.column.heading
        alike.setdefault((heading.chain, heading.role, cell.value.unit), []).append(cell)
    kept = []
    for options in alike.values():
        if len({cell.value.db for cell in options}) > 1:
            for cell in options:
                fields.note_alternatives(cell.column, [cell.value], band)
        kept.append(max(options, key=lambda cell: cell.value.db))
    return kept


def listed_antennas(fields: Fields, identity: Identity, labels: dict[str, str | None]) -> list[Antenna]:
    """The antennas of the file's antenna tables and notes that serve a row. One that the row names beats the rest."""
    assert fields.given.offers
    found = fields.given.offers.antennas_for(fields.table, identity)
    names = {fold(label) for name in ("antenna", "antenna_type") if (label := labels[name])}
    chain = chain_named(labels["antenna"])
    named = [one for one in found if names & {fold(one.name or ""), fold(one.kind or "")}]
    return named or [one for one in found if chain is not None and one.chain == chain] or found


def joined_gains(
    antennas: list[Antenna], powered: list[int], *, is_mimo: bool
) -> tuple[list[ReadCell[Level]], list[Antenna]]:
    """The cells that a row takes from its antennas, and those antennas. `powered` are the chains that have a power."""
    if is_mimo and any(antenna.is_directional for antenna in antennas):
        best = _highest(antennas)
        return [_as_cell(best, None, "directional")], [best]
    by_chain = _one_to_a_chain(antennas, powered) if is_mimo or powered else {}
    if by_chain:
        return [_as_cell(antenna, chain) for chain, antenna in by_chain.items()], list(by_chain.values())
    best = _highest(antennas)
    return [_as_cell(best, None)], [best]


def _highest(antennas: list[Antenna]) -> Antenna:
    return max(antennas, key=lambda antenna: antenna.gain_dbi - antenna.loss_db)


def _one_to_a_chain(antennas: list[Antenna], powered: list[int]) -> dict[int, Antenna]:
    """`Ant 1` and `Ant 2` serve chains 1 and 2, and likewise chains 0 and 1. Empty if they do not pair off."""
    options: dict[int, list[Antenna]] = {}
    for antenna in antennas:
        if antenna.is_directional:
            continue
        if antenna.chain is None:
            return {}
        options.setdefault(antenna.chain, []).append(antenna)
    numbers = powered if powered and set(powered) <= set(options) else sorted(options)
    chains = powered or numbers
    if len(options) < 2 or len(chains) != len(numbers):
        return {}
    return {chain: _highest(options[number]) for chain, number in zip(chains, numbers, strict=True)}


def _as_cell(antenna: Antenna, chain: int | None, role: str = "plain") -> ReadCell[Level]:
    unit = BY_NAME["dBi"]
    step = 10.0 ** -len(antenna.digits.partition(".")[2])
    level = Level(antenna.gain_dbi, Figure(antenna.gain_dbi, antenna.digits, step), unit)
    column = Column("the listed antenna gain", Heading("gain", unit, role), text=antenna.digits)
    return ReadCell(level, replace(column, heading=replace(column.heading, chain=chain), place=antenna.place))


def says_mimo(labels: str) -> bool:
    return mentions("all_antennas", labels) and not mentions("one_antenna", labels)
