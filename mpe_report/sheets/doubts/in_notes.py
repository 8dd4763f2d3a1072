"""What the notes, remarks and unread figures would do to the rows, and so which of them are questions."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mpe_report.drafts import EIRP, LEVEL, Put, Shift, raises_exposure
from mpe_report.errors import quoted
from mpe_report.exposure.decibels import DIPOLE_DB, to_db
from mpe_report.questions import Doubt, Fate, Reading
from mpe_report.records import Origin
from mpe_report.sheets.doubts.raising import Doubts, question_id
from mpe_report.sheets.doubts.unlisted import raise_frequencies, raise_unlisted
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.prose import Kind, says
from mpe_report.sheets.spelling.subjects import Subject, radios_of
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Table
from mpe_report.sheets.transmitters.reader import ReadRow

Values = dict[int, float]
_ROUNDING_DB = 0.055
_ON_THE_BODY_CM = 0.5
_MOBILE_CM = 20


class _Wording(NamedTuple):
    name: str
    field: str
    flag: str
    """The field that, when a flag gives it, settles the matter."""
    question: str
    yes: str
    sentence: str
    """Each with `{value}` for the figure."""


_WORDINGS = {
    Kind.POWER: _Wording(
        "power",
        LEVEL,
        "power",
        "gives {value} dBm, more than the table. Does that power count?",
        "Yes, use the higher power",
        "A power of up to {value} dBm is used, as declared apart from the table of powers.",
    ),
    Kind.EIRP: _Wording(
        "eirp",
        EIRP,
        "eirp",
        "gives an EIRP of {value} dBm, more than the table. Does it count?",
        "Yes, use the higher EIRP",
        "An EIRP of up to {value} dBm is used, as declared apart from the table of powers.",
    ),
    Kind.GAIN: _Wording(
        "gain",
        "gain_dbi",
        "gain",
        "gives {value} dBi, more than the table. Can that antenna be used?",
        "Yes, use the higher gain",
        "An antenna of up to {value} dBi is used, as declared apart from the table of powers.",
    ),
    Kind.TOLERANCE: _Wording(
        "tolerance",
        LEVEL,
        "tolerance",
        "gives a tolerance of {value} dB. Is it still to be added?",
        "Yes, add it",
        "The powers include a tolerance of {value} dB that is declared in a note.",
    ),
    Kind.BOOST: _Wording(
        "more-power",
        LEVEL,
        "",
        "mentions {value} dB. Does that raise the power?",
        "Yes, add it",
        "The powers include a further {value} dB that is declared apart from them.",
    ),
    Kind.COPIES: _Wording(
        "copies",
        LEVEL,
        "",
        "counts {value} radios. Are they alike, each with the power of its rows, and on at once?",
        "Yes, add them",
        "{value} radios of one kind transmit together, so their powers are added.",
    ),
    Kind.ARRAY_GAIN: _Wording(
        "more-gain",
        "gain_dbi",
        "array_gain",
        "mentions {value} dB. Does that add to the antenna gain?",
        "Yes, add it",
        "The gains include an array gain of {value} dB that is declared apart from them.",
    ),
    Kind.GAINS_IN_DBD: _Wording(
        "dbd",
        "gain_dbi",
        "gain",
        "speaks of dBd. Are the gains in dBd?",
        "Yes, add 2.15 dB",
        "The gains are declared in dBd, so 2.15 dB is added.",
    ),
    Kind.GAINS_NUMERIC: _Wording(
        "numeric-gain",
        "gain_dbi",
        "gain",
        "speaks of a linear gain. Are the gains ratios, and not dBi?",
        "Yes, convert them to dBi",
        "The gains are declared as ratios, and are converted to dBi.",
    ),
    Kind.EIRP_IS_ERP: _Wording(
        "erp",
        EIRP,
        "eirp",
        "speaks of ERP or of a dipole. Are the radiated powers ERP?",
        "Yes, add 2.15 dB",
        "The radiated powers are declared as ERP, so 2.15 dB is added.",
    ),
    Kind.LOSS: _Wording(
        "loss",
        "loss_db",
        "loss",
        "gives a loss of {value} dB. Is that the loss to subtract?",
        "Yes, use that loss",
        "A cable loss of {value} dB is subtracted, as declared in a note.",
    ),
    Kind.LOSS_IN_DOUBT: _Wording(
        "no-loss",
        "loss_db",
        "loss",
        "may mean that the cable loss does not apply. Leave it out?",
        "Yes, subtract no loss",
        "No cable loss is subtracted.",
    ),
    Kind.DUTY: _Wording(
        "duty",
        "duty_percent",
        "duty",
        "gives a duty cycle of {value}%. Is it source-based, and to be applied?",
        "Yes, use that duty cycle",
        "A source-based duty cycle of {value}% is applied, as declared in a note.",
    ),
    Kind.SLOTS: _Wording(
        "slots",
        "duty_percent",
        "duty",
        "allows more time slots than the table, which is a duty cycle of {value}%. Is the power the same then?",
        "Yes, use that duty cycle",
        "A duty cycle of {value}% is applied, for the time slots that are declared in a note.",
    ),
    Kind.DUTY_IN_DOUBT: _Wording(
        "no-duty",
        "duty_percent",
        "duty",
        "may mean that the duty cycle does not apply. Leave it out?",
        "Yes, use 100%",
        "No duty cycle is applied.",
    ),
    Kind.DISTANCE: _Wording(
        "distance",
        "distance_cm",
        "distance",
        "gives a distance of {value} cm. Is that the distance to people?",
        "Yes, use that distance",
        "The separation distance is {value} cm, as declared in a note.",
    ),
    Kind.WORN: _Wording(
        "worn",
        "distance_cm",
        "distance",
        "suggests that the device is worn or held. Is it used nearer than 20 cm to people?",
        "Yes, evaluate it at 5 mm",
        "The device is worn or held, and is evaluated at 5 mm.",
    ),
}
_NOT_IN_LABELS = (
    Kind.SLOTS,
    Kind.FREQUENCY,
    Kind.ANOTHER_RADIO,
    Kind.LOSS_IN_DOUBT,
    Kind.DUTY_IN_DOUBT,
    Kind.GAINS_IN_DBD,
    Kind.GAINS_NUMERIC,
    Kind.EIRP_IS_ERP,
    Kind.NO_FIGURE,
    Kind.TOLERANCE_MISSING,
)
_SHIFTS = (Kind.COPIES, Kind.TOLERANCE, Kind.BOOST, Kind.ARRAY_GAIN, Kind.GAINS_IN_DBD, Kind.EIRP_IS_ERP)
"""The kinds whose values are added to a field. The others' are put in its place."""


@dataclass
class _Pending:
    """The statements that make one question."""

    statements: list[Said] = field(default_factory=list)
    values: Values = field(default_factory=dict)


class NoteReader:
    def __init__(self, doubts: Doubts, rows: Sequence[ReadRow], set_by_flags: Collection[str]) -> None:
        self._doubts, self._draft, self._rows, self._set_by_flags = doubts, doubts.draft, rows, set_by_flags
        self._scopes: dict[object, list[ReadRow]] = {}
        self._values: dict[object, Values] = {}
        self._by_index: dict[tuple[Table, int], list[ReadRow]] = defaultdict(list)
        self._by_key = {row.key: row for row in rows}
        for row in rows:
            self._by_index[row.table, row.row.index].append(row)
        self._judges: dict[Kind, Callable[[Said, list[ReadRow]], Values]] = {
            Kind.POWER: self._power,
            Kind.EIRP: self._eirp,
            Kind.GAIN: self._gain,
            Kind.TOLERANCE: self._tolerance,
            Kind.BOOST: self._boost,
            Kind.COPIES: self._copies,
            Kind.ARRAY_GAIN: self._array_gain,
            Kind.GAINS_IN_DBD: self._in_dbd,
            Kind.GAINS_NUMERIC: self._as_ratios,
            Kind.EIRP_IS_ERP: lambda _, rows: {row.key: DIPOLE_DB for row in rows if _origin(row).source == "eirp"},
            Kind.LOSS: lambda said, rows: self._instead(said.value, _conducted(rows), "loss_db"),
            Kind.LOSS_IN_DOUBT: lambda _, rows: self._changed(0, rows, "loss_db"),
            Kind.DUTY: self._duty,
            Kind.SLOTS: self._more_slots,
            Kind.DUTY_IN_DOUBT: lambda _, rows: self._changed(100, rows, "duty_percent"),
            Kind.DISTANCE: lambda said, rows: self._instead(said.value or _ON_THE_BODY_CM, rows, "distance_cm"),
            Kind.WORN: self._worn,
        }

    def raise_doubts(self, statements: Iterable[Said]) -> None:
        """A nearer distance is taken first, so that "body-worn, at 5 mm" is one question."""
        statements = [said for said in statements if not (said.passage.is_label and said.kind in _NOT_IN_LABELS)]
        self._ask(self._pending(said for said in statements if said.kind is Kind.DISTANCE))
        self._ask(self._pending(said for said in statements if said.kind is not Kind.DISTANCE))
        self._ask_for_figures(statements)
        self._ask_about_downlink(statements)
        unlisted = [said for said in statements if said.kind in (Kind.POWER, Kind.EIRP) and not self._rows_of(said)]
        raise_unlisted(self._doubts, unlisted, statements, self._rows)
        explained = {said.passage for said in unlisted}
        frequencies = [said for said in statements if said.kind is Kind.FREQUENCY and said.passage not in explained]
        raise_frequencies(self._doubts, frequencies, self._rows)

    def _rows_of(self, said: Said) -> list[ReadRow]:
        """The rows that a statement speaks of: its own, or those of the radio or band that it names."""
        if said.passage.rows:
            return [read for row in said.passage.rows for read in self._by_index[said.tables[0], row.index]]
        key = (*said.tables, said.subject)
        if key not in self._scopes:
            named = [row for row in self._rows if said.subject.covers(row.identity)]
            self._scopes[key] = [row for row in named if row.table in said.tables] or named
        return self._scopes[key]

    def _pending(self, statements: Iterable[Said]) -> list[_Pending]:
        found: dict[object, _Pending] = defaultdict(_Pending)
        for said in statements:
            wording = _WORDINGS.get(said.kind)
            if wording is None or wording.flag in self._set_by_flags or not (rows := self._rows_of(said)):
                continue
            values = self._judges[said.kind](said, rows)
            if not values:
                continue
            is_nearer = said.kind is Kind.DISTANCE and said.value < _MOBILE_CM
            pending = found[said.kind, is_nearer, plain(said.passage.topic or said.passage.text)]
            pending.statements.append(said)
            worse = min if wording.field in ("distance_cm", "loss_db") else max
            pending.values |= {key: worse(value, pending.values.get(key, value)) for key, value in values.items()}
        return list(found.values())

    def _ask(self, found: Iterable[_Pending]) -> None:
        for pending in found:
            first = max(pending.statements, key=lambda said: said.value)
            wording, passage, value = _WORDINGS[first.kind], first.passage, f"{round(first.value, 2):g}"
            edit = (Shift if first.kind in _SHIFTS else Put)(wording.field, pending.values)
            yes = Reading("yes", wording.yes, (edit,), wording.sentence.format(value=value))
            texts = [said.passage.text for said in pending.statements]
            self._doubts.yes_or_no(
                question_id(wording.name, *texts),
                passage.place,
                f"{quoted(passage.text, 110)} {wording.question.format(value=value)}",
                yes,
                "No, leave it aside",
                takes_yes=self._is_plainly_nearer(first, pending.values),
                quiet=self._is_unlikely(first, pending.values),
            )
            self._doubts.claim((said.passage for said in pending.statements), Fate.QUESTION)

    def _is_plainly_nearer(self, said: Said, values: Values) -> bool:
        """A note's shorter distance is used meanwhile, unless the table states one of its own."""
        is_default = not any(_origin(self._by_key[key]).has_distance for key in values)
        return said.kind is Kind.DISTANCE and said.value < _MOBILE_CM and is_default and said.passage.is_in_force

    def _is_unlikely(self, said: Said, values: Values) -> bool:
        """Whether to ask only where the answer could change the verdict."""
        if said.kind is Kind.TOLERANCE:
            return all(self._by_key[key].power_column.heading.role == "maximum" for key in values)
        if said.kind is Kind.LOSS:
            return not any(
                raises_exposure("loss_db", value - self._now(key, "loss_db")) for key, value in values.items()
            )
        return said.kind in (Kind.LOSS_IN_DOUBT, Kind.DUTY_IN_DOUBT)

    def _now(self, key: int, field: str) -> float:
        return self._draft.value(key, field)

    def _changed(self, value: float, rows: Iterable[ReadRow], field: str) -> Values:
        return {row.key: value for row in rows if not math.isclose(self._now(row.key, field), value, rel_tol=0.01)}

    def _instead(self, value: float, rows: list[ReadRow], field: str) -> Values:
        """Nothing if one of the rows already has the value, since the note then only repeats the table."""
        changed = self._changed(value, rows, field)
        return changed if len(changed) == len(rows) else {}

    def _above(self, said: Said, rows: list[ReadRow], field: str, lifts: Callable[[ReadRow], float]) -> Values:
        """The rows that a level would raise. `lifts` gives what the row adds to a typed level: tolerance, chains.

        Said of several rows at once, a level that one of them reaches is only their maximum.
        """
        now = self._levels(said, rows, field)
        raised = {row.key: said.value + lifts(row) for row in rows}
        raised = {key: level for key, level in raised.items() if level > now[key] + _ROUNDING_DB}
        if said.passage.rows and not said.passage.is_label and len({row.row.index for row in rows}) == len(rows):
            return {key: level for key, level in raised.items() if abs(now[key] - said.value) > _ROUNDING_DB}
        is_repeated = any(abs(level - said.value) <= _ROUNDING_DB for level in now.values())
        return raised if len(raised) == len(rows) and not is_repeated else {}

    def _levels(self, said: Said, rows: list[ReadRow], field: str) -> Values:
        key = (id(rows), field)
        if said.passage.rows or key not in self._values:
            self._values[key] = {row.key: self._now(row.key, field) for row in rows}
        return self._values.pop(key) if said.passage.rows else self._values[key]

    def _power(self, said: Said, rows: list[ReadRow]) -> Values:
        """A new target is raised by the row's tolerance and chains like the old one. A maximum or a total is not."""
        text = plain(said.passage.text)
        is_a_target = re.search(r"target|nominal|revis|\bnew\b|updat|chang|rais|increas|\bnow\b|hpue|pc ?[12]", text)
        is_final = says(text, "total", "measured") or re.search(r"max|limit|±|up to", text)
        if (is_a_target or said.passage.remark is not None) and not is_final:
            return self._above(said, rows, LEVEL, lambda row: self._now(row.key, LEVEL) - _highest_typed(row, "powers"))
        return self._above(said, rows, LEVEL, lambda _: 0)

    def _eirp(self, said: Said, rows: list[ReadRow]) -> Values:
        """An EIRP is often quoted before the cable loss, and rounded."""
        known = [row for row in rows if not math.isnan(self._now(row.key, EIRP))]
        raised = self._above(said, known, EIRP, lambda _: 0) if len(known) == len(rows) else {}
        margins = (said.value - self._now(key, EIRP) - self._now(key, "loss_db") for key in raised)
        return raised if all(margin > 0.1 for margin in margins) else {}

    def _gain(self, said: Said, rows: list[ReadRow]) -> Values:
        rows = [row for row in _conducted(rows) if _origin(row).gains]
        if says(plain(said.passage.text), "array", "total"):
            return self._above(said, rows, "gain_dbi", lambda _: 0)
        return self._above(said, rows, "gain_dbi", lambda row: self._array_db(row))

    def _array_db(self, row: ReadRow) -> float:
        return max(self._now(row.key, "gain_dbi") - _highest_typed(row, "gains"), 0) if _origin(row).gains else 0

    def _tolerance(self, said: Said, rows: list[ReadRow]) -> Values:
        """A maximum that stands beside its target is known to include the tolerance."""
        rows = [row for row in rows if not _has_target_and_maximum(row)]
        missing = {row.key: said.value - _origin(row).tolerance_db for row in rows}
        lacking = {key: amount for key, amount in missing.items() if amount > 0.005}
        is_one_of_several = len(lacking) < len(rows) and not said.passage.rows
        return {} if is_one_of_several else lacking

    def _boost(self, said: Said, rows: list[ReadRow]) -> Values:
        """The "add 3 dB" of two chains is already in a power that is their sum."""
        return {row.key: said.value for row in rows if abs(to_db(len(_origin(row).powers) or 1) - said.value) > 0.1}

    def _copies(self, said: Said, rows: list[ReadRow]) -> Values:
        """Nothing where the table already lists that many radios."""
        is_listed = len({_origin(row).sender for row in rows}) >= said.value
        return {} if is_listed else {row.key: to_db(said.value) for row in rows}

    def _array_gain(self, said: Said, rows: list[ReadRow]) -> Values:
        rows = [row for row in _conducted(rows) if row.gain_column and row.gain_column.heading.role != "directional"]
        missing = {row.key: said.value - self._array_db(row) for row in rows}
        return {key: amount for key, amount in missing.items() if amount > 0.1}

    def _in_dbd(self, _: Said, rows: list[ReadRow]) -> Values:
        units = {row.key: {typed.unit for typed in _origin(row).gains.values()} for row in _conducted(rows)}
        return {key: DIPOLE_DB for key, typed in units.items() if typed == {"dBi"}}

    def _as_ratios(self, _: Said, rows: list[ReadRow]) -> Values:
        """Between about 1.4 and 10, a ratio is more than the same number of dBi."""
        gains = {row.key: self._now(row.key, "gain_dbi") for row in _conducted(rows) if _lacks_a_gain_unit(row)}
        return {key: to_db(gain) for key, gain in gains.items() if gain > 0 and to_db(gain) > gain}

    def _duty(self, said: Said, rows: list[ReadRow]) -> Values:
        rows = [row for row in rows if row.power_column.heading.role != "averaged"]
        return self._instead(said.value, rows, "duty_percent")

    def _more_slots(self, said: Said, rows: list[ReadRow]) -> Values:
        """Nothing where the table has a row with that many."""
        duties = {row.key: self._now(row.key, "duty_percent") for row in rows}
        averaged = {key: duty for key, duty in duties.items() if duty < 100}
        return dict.fromkeys(averaged, said.value) if all(duty < said.value - 1 for duty in averaged.values()) else {}

    def _worn(self, _: Said, rows: list[ReadRow]) -> Values:
        distances = self._changed(_ON_THE_BODY_CM, rows, "distance_cm")
        return distances if all(self._now(row.key, "distance_cm") >= _MOBILE_CM for row in rows) else {}

    def _ask_for_figures(self, statements: Sequence[Said]) -> None:
        """What raises the exposure by an amount that the file does not give."""
        found: dict[str, list[Said]] = defaultdict(list)
        for said in statements:
            lacks_tolerance = said.kind is Kind.TOLERANCE_MISSING and not all(
                _origin(row).tolerance_db for row in self._rows_of(said)
            )
            if lacks_tolerance or said.kind is Kind.NO_FIGURE or self._names_a_missing_radio(said, statements):
                found[plain(said.passage.topic or said.passage.text)].append(said)
        for alike in found.values():
            passages = [said.passage for said in alike]
            text = f"{quoted(passages[0].text, 110)} could raise the exposure, and gives no figure. "
            text += "Add the figure to the table, or confirm that this does not apply."
            id = question_id("no-figure", *(passage.text for passage in passages))
            readings = (Reading("no", "It does not apply"),)
            self._doubts.add(Doubt(id, passages[0].place, text, readings, "no", unbounded=True))
            self._doubts.claim(passages, Fate.QUESTION)

    def _names_a_missing_radio(self, said: Said, statements: Sequence[Said]) -> bool:
        """ "Also contains an LTE module", with neither a row nor a power for it."""
        if said.kind is not Kind.ANOTHER_RADIO or said.passage.rows:
            return False
        powered = (other.subject.radios for other in statements if other.kind in (Kind.POWER, Kind.EIRP))
        names = [name for name in said.subject.technologies if name != "nfc"]
        identities = {row.identity[:3]: row.identity for row in self._rows}.values()
        missing = [
            name
            for name in names
            if not any(Subject(frozenset({name})).covers(one, loosely=True) for one in identities)
        ]
        return bool(radios_of(frozenset(missing)).difference(*powered))

    def _ask_about_downlink(self, statements: Sequence[Said]) -> None:
        """A band's name gives a device's transmit range. A base station or a booster sends on the other one."""
        passages = [said.passage for said in statements if said.kind is Kind.BASE_STATION]
        downlinks = {
            row.key: found
            for row in (self._rows if passages else ())
            if (found := [band.downlink_mhz for band in row.named_bands if band.downlink_mhz])
        }
        if not downlinks:
            return
        lows = Put("freq_low_mhz", {key: min(low for low, _ in found) for key, found in downlinks.items()})
        highs = Put("freq_high_mhz", {key: max(high for _, high in found) for key, found in downlinks.items()})
        sentence = "The device transmits on the downlink, so each band that is given by name has its downlink range."
        readings = (
            Reading("yes", "Yes, use the downlink ranges", (lows, highs), sentence),
            Reading("no", "No, it sends on the uplink"),
        )
        text = (
            f"{quoted(passages[0].text, 110)} suggests a base station or a booster. Does it transmit on the downlink?"
        )
        self._doubts.add(Doubt(question_id("downlink", passages[0].text), passages[0].place, text, readings, "no"))
        self._doubts.claim(passages, Fate.QUESTION)


def _origin(row: ReadRow) -> Origin:
    origin: Origin = row.record["origin"]
    return origin


def _conducted(rows: Iterable[ReadRow]) -> list[ReadRow]:
    return [row for row in rows if _origin(row).source == "power"]


def _lacks_a_gain_unit(row: ReadRow) -> bool:
    column = row.gain_column
    return column is not None and "db" not in plain(f"{column.title} {row.row.text(column)}")


def _highest_typed(row: ReadRow, name: str) -> float:
    return float(max(typed.level_db for typed in getattr(_origin(row), name).values()))


def _has_target_and_maximum(row: ReadRow) -> bool:
    roles = {column.heading.role for column in row.table.having("power") if row.row.text(column)}
    return "target" in roles and row.power_column.heading.role != "target"
