"""Inputs that a file states away from the rows that need them: gains, a tolerance, a count of chains."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from mpe_report.questions import Place
from mpe_report.sheets.grid import Grid, Position
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.subjects import Identity, Subject
from mpe_report.sheets.tables.table import Row, Table
from mpe_report.text import fold

_SHORT_RANGE = frozenset({"bluetooth", "zigbee"})


@dataclass(eq=False)
class Antenna:
    """One gain of an antenna table, or of a line of text."""

    gain_dbi: float
    digits: str
    subject: Subject
    grid: Grid
    position: Position | None
    tables: Sequence[Table]
    """The tables of powers that it may serve."""
    name: str | None = None
    kind: str | None = None
    band: str | None = None
    """The band or the frequencies, as they were typed."""
    chain: int | None = None
    is_directional: bool = False
    loss_db: float = 0.0
    header_rows: range = range(0)
    said: Said | None = None
    """The words that state it, if it is from no table."""

    @property
    def place(self) -> Place:
        return self.grid.place(self.position)

    def serves(self, identity: Identity) -> bool:
        if self.band and fold(self.band) in map(fold, identity.labels):
            return True
        if self.band and not self.subject and self.said is None and not _is_for_all(self.band):
            return False
        return self.subject.covers(identity, loosely=True)


def _is_for_all(band: str) -> bool:
    return any(word in band.lower() for word in ("all", "dual", "both", "any", "wide", "multi", "tri"))


@dataclass
class Offers:
    antennas: list[Antenna] = field(default_factory=list)
    said: dict[Kind, list[Said]] = field(default_factory=dict)
    used: set[object] = field(default_factory=set)
    """The antennas and statements that some row took."""
    _said_of_row: dict[tuple[Kind, Table, int], list[Said]] = field(default_factory=dict)

    def take(self, statements: Iterable[Said]) -> None:
        for said in statements:
            only_raises_a_doubt = said.kind is Kind.CHAINS
            if said.passage.is_label or not (said.passage.is_in_force or only_raises_a_doubt):
                continue
            general = self.said.setdefault(said.kind, [])
            for row in said.passage.rows:
                self._said_of_row.setdefault((said.kind, said.tables[0], row.index), []).append(said)
            if said.passage.rows:
                continue
            general.append(said)
            if said.kind is Kind.GAIN:
                self.antennas.append(_antenna_of(said))

    def about(self, kind: Kind, table: Table, row: Row, identity: Identity) -> list[Said]:
        """What is said of a row: in its own remark, or else of its radio or band, or else of all rows."""
        if own := self._said_of_row.get((kind, table, row.index)):
            return own
        found = [said for said in self.said.get(kind, ()) if table in said.tables and said.subject.covers(identity)]
        return [said for said in found if said.subject] or found

    def has(self, *kinds: Kind) -> bool:
        return not self.said.keys().isdisjoint(kinds)

    def antennas_for(self, table: Table, identity: Identity) -> list[Antenna]:
        """The antennas that a row may transmit on. A more exact line sets aside a vaguer one."""
        found = [antenna for antenna in self.antennas if table in antenna.tables and antenna.serves(identity)]
        found = _of_its_radio(_of_its_cellular_band(found, identity), identity)
        not_about_all = [antenna for antenna in found if antenna.subject or antenna.said is None]
        return not_about_all or found


def _antenna_of(said: Said) -> Antenna:
    passage = said.passage
    position = passage.positions[0] if passage.positions else None
    band = said.subject.in_words or None
    return Antenna(
        said.value, f"{said.value:g}", said.subject, passage.grid, position, said.tables, band=band, said=said
    )


def _of_its_cellular_band(antennas: list[Antenna], identity: Identity) -> list[Antenna]:
    """For a row of Band 2, a line for Band 2 sets aside that for Band 25, which merely overlaps it."""
    if not any(one.subject.band_numbers & identity.band_numbers for one in antennas):
        return antennas
    return [one for one in antennas if not one.subject.band_numbers or one.subject.band_numbers & identity.band_numbers]


def _of_its_radio(antennas: list[Antenna], identity: Identity) -> list[Antenna]:
    """A line for Bluetooth sets aside those for 2.4 GHz at large."""
    return [one for one in antennas if one.subject.technologies & identity.technologies & _SHORT_RANGE] or antennas
