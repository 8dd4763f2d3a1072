"""Choosing a row's antenna gain from its gain columns, and combining per-antenna gains."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mpe_report.exposure.antennas import directional_gain_dbi, effective_gain_dbi, gain_method
from mpe_report.exposure.decibels import to_db
from mpe_report.records import Origin
from mpe_report.sheets.spelling.cells import is_nothing, parse_decibels, parse_mimo, parse_stream_map, parse_streams
from mpe_report.sheets.spelling.levels import Level
from mpe_report.sheets.tables.table import Row
from mpe_report.sheets.transmitters.chains import Chains
from mpe_report.sheets.transmitters.fields import Fields, ReadCell
from mpe_report.sheets.transmitters.statements import (
    Restatement,
    Statement,
    by_chain,
    combined,
    restate,
    settle,
    split_roles,
    statement_of,
)
from mpe_report.sheets.transmitters.suspicions import Suspect, Suspicion

_ROUNDING_DB = 0.06


@dataclass
class GainChoice:
    """Choosing among one row's gain cells."""

    fields: Fields
    row: Row
    power: Statement | None
    chains: Chains
    origin: Origin
    comparisons: list[Restatement]
    suspicions: list[Suspicion]

    def choose(self, cells: Sequence[ReadCell[Level]]) -> tuple[Statement | None, list[ReadCell[Level]]]:
        """The row's gain, and the cells that only print it: a directional gain beside its antennas' own gains."""
        if self._is_simple(cells):
            return statement_of(cells[0]), []
        by_antenna = by_chain(cells)
        whole = by_antenna.pop(None, [])
        if by_antenna and self.power and (active := self._active(by_antenna)):
            missing = [number for number in active if number not in by_antenna]
            if missing and not whole:
                self._report_missing_chain(missing[0], self.power)
                return None, []
            by_antenna = {} if missing else {number: by_antenna[number] for number in active}
        if not by_antenna:
            return self._one_for_all(whole), []
        return self._of_the_antennas(by_antenna.values(), whole), whole

    def _is_simple(self, cells: Sequence[ReadCell[Level]]) -> bool:
        """One bare gain, for one antenna."""
        is_single = len(cells) == 1 and cells[0].column.heading.chain is None and cells[0].value.tolerance_db is None
        return is_single and "array_gain" not in self.fields.known and self._antennas_on() == 1

    def _of_the_antennas(
        self, by_antenna: Iterable[list[ReadCell[Level]]], whole: list[ReadCell[Level]]
    ) -> Statement | None:
        parts = [settle(cells, 0, self.comparisons) for cells in by_antenna]
        for part in parts:
            _include(part, part.tolerance_db or 0)
        gain = self._directional(parts)
        if gain:
            self._suspect_higher(gain, parts, whole)
        return gain

    def _antennas_on(self) -> int:
        return max(len(self.power.parts) if self.power else 1, self.chains.count or 1)

    def _active(self, by_antenna: dict[int | None, list[ReadCell[Level]]]) -> list[int]:
        """The antennas that have a power. Chains that were only counted are numbered from 1, the gains may not be."""
        numbers = [number for number in self.power.parts if number is not None] if self.power else []
        is_counted = self.power is not None and (self.chains.per_chain or self.power.column.is_split)
        return [] if is_counted and len(numbers) > 1 and not set(numbers) <= set(by_antenna) else numbers

    def _one_for_all(self, cells: Sequence[ReadCell[Level]]) -> Statement:
        roles, conversions = split_roles(cells)
        stated = {role: settle(found, 0, self.comparisons) for role, found in roles.items()}
        array = self.fields.read(self.row, "array_gain", parse_decibels)
        if array and "directional" not in stated:
            self.origin.array_gain_db = array[0].value.value
        for cell in conversions:
            role = min(stated, key=lambda role: abs(stated[role].db - cell.value.db))
            if not (self.origin.array_gain_db and cell.value.covers(stated[role].db + self.origin.array_gain_db, 0.1)):
                stated[role] = restate(stated[role], cell, 0, self.comparisons)
        gain = stated.get("directional") or stated["plain"]
        if "directional" not in stated and not array and self._antennas_on() > 1:
            self._for_several_antennas(gain)
        _include(gain, (gain.tolerance_db or 0) + self.origin.array_gain_db)
        return gain

    def _for_several_antennas(self, gain: Statement) -> None:
        """One gain for N antennas. Beamforming adds 10 log(N/Nss); otherwise it is taken as their directional gain."""
        streams = self.fields.read(self.row, "streams", parse_streams)
        array_db = max(to_db(self._antennas_on() / (streams[0].value if streams else 1)), 0)
        mimo = " ".join(text.lower() for _, text in self.fields.texts(self.row, "mimo"))
        is_said_outright = self.chains.beamformed and not self.chains.beamformed_in_name_only
        if is_said_outright or mimo == "correlated":
            self.origin.array_gain_db = round(array_db, 4)
            self.fields.messages.assume(
                "With N antennas whose signals are correlated, the array gain is 10 log(N/Nss)."
            )
            return
        if self.power and len(self.power.parts) > 1:
            text = "Where one gain is stated for several antennas, it is taken as their directional gain."
            self.fields.messages.assume(text)
        if array_db and (self.chains.beamformed or not self.chains.uncorrelated):
            self.suspicions.append(Suspicion(Suspect.CORRELATED, gain.column, "gain_dbi", array_db))

    def _report_missing_chain(self, number: int, power: Statement) -> None:
        columns = [column for column in self.fields.columns.get("gain", ()) if column.heading.chain == number]
        if not columns or is_nothing(self.row.text(columns[0])):
            text = f"antenna {number} has a power but no gain. Type its gain under Ant {number} Gain (dBi)."
            self.fields.error(self.row, columns[0] if columns else power.column, text)

    def _directional(self, parts: list[Statement]) -> Statement | None:
        """The antennas' gains as one. None, with an error, if the streams do not fit them."""
        mimo = self.fields.read(self.row, "mimo", parse_mimo)
        numbers = [number for part in parts for number in part.parts if number is not None]
        if not self._take_streams(numbers):
            return None
        if len(parts) == 1:
            return parts[0]
        if not mimo:
            text = "Where the kind of MIMO is not stated, the antennas' signals are taken as correlated."
            self.fields.messages.assume(text)
        gain = self._combined(dict(zip(numbers, parts, strict=True)), mimo[0].value if mimo else "correlated")
        if not mimo and self.chains.uncorrelated and not self.chains.beamformed:
            less_db = max(part.db for part in parts) - gain.db
            self.suspicions.append(Suspicion(Suspect.UNCORRELATED, gain.column, "gain_dbi", min(less_db, 0)))
        return gain

    def _take_streams(self, antennas: list[int]) -> bool:
        """Note the row's streams and their map, and tell whether these antennas can carry them."""
        fields, row, origin = self.fields, self.row, self.origin
        streams = fields.read(row, "streams", parse_streams)
        mapping = fields.read(row, "stream_map", parse_stream_map)
        if len(antennas) == 1 and not streams:
            return True
        origin.stream_map = mapping[0].value if mapping else ()
        origin.streams = streams[0].value if streams else len(origin.stream_map) or 1
        if streams and origin.streams > len(antennas):
            text = f"{origin.streams} streams need as many antennas, and the row has {len(antennas)}."
            fields.error(row, streams[0].column, f"{text} Correct one or the other.")
            return False
        fed = {antenna for feed in origin.stream_map for antenna in feed}
        is_complete = fed == set(antennas) and len(origin.stream_map) == origin.streams
        if mapping and len(antennas) > 1 and not is_complete:
            text = f"the map must list {origin.streams} streams that between them feed antennas"
            fields.error(row, mapping[0].column, f"{text} {', '.join(map(str, antennas))}, such as 1+2; 3+4.")
            return False
        return True

    def _combined(self, parts: dict[int, Statement], mimo: str) -> Statement:
        origin = self.origin
        method = origin.gain_method = gain_method(len(parts), mimo, origin.streams, mapped=bool(origin.stream_map))

        def of_gains(gains_dbi: list[float]) -> float:
            by_number = dict(zip(parts, gains_dbi, strict=True))
            return directional_gain_dbi(by_number, method, origin.streams, origin.stream_map)

        gain = combined(list(parts.values()), of_gains)
        self._allow_for_unequal_powers(gain, {number: part.db for number, part in parts.items()}, mimo)
        return gain

    def _allow_for_unequal_powers(self, gain: Statement, gains_dbi: dict[int, float], mimo: str) -> None:
        levels = self.power.parts if self.power else {}
        if None in levels or len(levels) != len(gains_dbi):
            return
        chains = list(gains_dbi) if set(levels) != set(gains_dbi) else [k for k in levels if k is not None]
        powers_dbm = {k: level.db + (level.tolerance_db or 0) for k, level in zip(chains, levels.values(), strict=True)}
        more_db = effective_gain_dbi(powers_dbm, gains_dbi, mimo, self.origin.streams, self.origin.stream_map) - gain.db
        if more_db > 1e-9:
            gain.db, gain.high_db, self.origin.unequal_db = gain.db + more_db, gain.high_db + more_db, more_db

    def _suspect_higher(self, gain: Statement, parts: list[Statement], stated: list[ReadCell[Level]]) -> None:
        """A directional gain or an array gain in the sheet, beside the antennas' own gains."""
        if len(parts) > 1:
            for cell in stated:
                self._hold_stated(gain, cell)
        for array in self.fields.read(self.row, "array_gain", parse_decibels):
            more_db = max(part.db for part in parts) + array.value.value - gain.db
            if more_db > _ROUNDING_DB:
                self.suspicions.append(Suspicion(Suspect.ARRAY_GAIN, array.column, "gain_dbi", more_db))

    def _hold_stated(self, gain: Statement, cell: ReadCell[Level]) -> None:
        """A stated directional gain that is higher is a question, and a lower one a warning."""
        if cell.value.covers(gain.db, 0.1) or cell.value.covers(gain.db - self.origin.unequal_db, 0.1):
            return
        if cell.value.db > gain.db:
            self.suspicions.append(Suspicion(Suspect.HIGHER_GAIN, cell.column, "gain_dbi", cell.value.db - gain.db))
        else:
            text = "this differs from the directional gain of the antennas' own gains, which was used."
            self.fields.warn(self.row, cell.column, text)


def _include(statement: Statement, extra_db: float) -> None:
    statement.db += extra_db
    statement.low_db += extra_db
    statement.high_db += extra_db
    statement.tolerance_db = None
