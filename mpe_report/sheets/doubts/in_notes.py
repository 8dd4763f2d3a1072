"""Which of the notes, remarks and unread figures are questions."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from mpe_report.drafts import Put, Shift, raises_exposure
from mpe_report.errors import quoted
from mpe_report.questions import Doubt, Fate, Reading
from mpe_report.sheets.doubts.combined import implied_together
from mpe_report.sheets.doubts.implied import implied_by_headings, of_another_radio
from mpe_report.sheets.doubts.note_effects import MOBILE_CM, Effects, Values, origin_of
from mpe_report.sheets.doubts.note_questions import QUESTIONS
from mpe_report.sheets.doubts.raising import Doubts, question_id
from mpe_report.sheets.doubts.unlisted import raise_frequencies, raise_unlisted
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.subjects import Subject, radios_of
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Table
from mpe_report.sheets.transmitters.reader import ReadRow

_POWERS = (Kind.POWER, Kind.EIRP)
_A_BOUNDARY = re.compile(r"(\b(below|under|above|over|beyond|sub)|[<>≤≥])[ -]?\d[\d.]* ?[gm]hz")
"""The frequency in "below 1 GHz" is no row's. Such a note is tried on every band."""
_NOT_IN_LABELS = (
    Kind.SLOTS,
    Kind.PERCENTAGE,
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
_SHIFTS = (
    Kind.COPIES,
    Kind.CARRIERS_ADDED,
    Kind.BACK_OFF_UNDONE,
    Kind.LONGER_DUTY,
    Kind.LOSS_IN_GAIN,
    Kind.TOLERANCE,
    Kind.BOOST,
    Kind.ARRAY_GAIN,
    Kind.GAINS_IN_DBD,
    Kind.EIRP_IS_ERP,
    Kind.EIRP_OR_ERP,
    Kind.SITE_DISTANCE,
)
"""The kinds whose values are added to a field. The others' are put in its place."""
_UNLIKELY = (
    Kind.LOSS_IN_DOUBT,
    Kind.LOSS_IN_GAIN,
    Kind.DUTY_IN_DOUBT,
    Kind.PERCENTAGE,
    Kind.BACK_OFF_UNDONE,
    Kind.GAINS_WITHOUT_UNIT,
)


@dataclass
class _Pending:
    """The statements that make one question."""

    statements: list[Said] = field(default_factory=list)
    values: Values = field(default_factory=dict)


class NoteReader:
    def __init__(self, doubts: Doubts, rows: Sequence[ReadRow], set_by_flags: Collection[str]) -> None:
        self._doubts, self._rows, self._set_by_flags = doubts, rows, set_by_flags
        self._effects = Effects(doubts.draft)
        self._scopes: dict[object, list[ReadRow]] = {}
        self._by_index: dict[tuple[Table, int], list[ReadRow]] = defaultdict(list)
        self._by_key = {row.key: row for row in rows}
        for row in rows:
            self._by_index[row.table, row.row.index].append(row)

    def raise_doubts(self, statements: Iterable[Said]) -> None:
        """A nearer distance is taken first, so that "body-worn, at 5 mm" is one question."""
        statements = [said for said in statements if not (said.passage.is_label and said.kind in _NOT_IN_LABELS)]
        statements += self._implied(statements)
        self._ask(self._pending(said for said in statements if said.kind is Kind.DISTANCE))
        self._ask(self._pending(said for said in statements if said.kind is not Kind.DISTANCE))
        self._ask_for_figures(statements)
        self._ask_about_downlink(statements)
        self._ask_about_missing_rows(statements)

    def _implied(self, statements: Sequence[Said]) -> list[Said]:
        def noted(kind: Kind) -> set[int]:
            return {row.key for said in statements if said.kind is kind for row in self._rows_of(said)}

        return [
            *implied_by_headings(self._rows, noted),
            *of_another_radio(statements, self._rows),
            *implied_together(statements),
        ]

    def _ask_about_missing_rows(self, statements: Sequence[Said]) -> None:
        unlisted = [said for said in statements if said.kind in _POWERS and not self._rows_of(said)]
        raise_unlisted(self._doubts, unlisted, statements, self._rows)
        explained = {said.passage for said in unlisted}
        frequencies = [said for said in statements if said.kind is Kind.FREQUENCY and said.passage not in explained]
        raise_frequencies(self._doubts, frequencies, self._rows)

    def _rows_of(self, said: Said) -> list[ReadRow]:
        """The rows that a statement speaks of: its own, or those of the radio or band that it names."""
        if said.passage.rows:
            return [read for row in said.passage.rows for read in self._by_index[said.tables[0], row.index]]
        subject = said.subject
        if said.kind not in _POWERS and _A_BOUNDARY.search(plain(said.passage.text)):
            subject = Subject(subject.technologies)
        key = (*said.tables, subject)
        if key not in self._scopes:
            named = [row for row in self._rows if subject.covers(row.identity)]
            self._scopes[key] = [row for row in named if row.table in said.tables] or named
        return self._scopes[key]

    def _pending(self, statements: Iterable[Said]) -> list[_Pending]:
        found: dict[object, _Pending] = defaultdict(_Pending)
        for said in statements:
            wording = QUESTIONS.get(said.kind)
            if wording is None or wording.flag in self._set_by_flags or not (rows := self._rows_of(said)):
                continue
            values = self._effects.of(said, rows)
            if not values:
                continue
            is_nearer = said.kind is Kind.DISTANCE and said.value < MOBILE_CM
            pending = found[said.kind, is_nearer, plain(said.passage.topic or said.passage.text)]
            pending.statements.append(said)
            worse = min if wording.field in ("distance_cm", "loss_db") else max
            pending.values |= {key: worse(value, pending.values.get(key, value)) for key, value in values.items()}
        return list(found.values())

    def _ask(self, found: Iterable[_Pending]) -> None:
        for pending in found:
            first = max(pending.statements, key=lambda said: said.value)
            wording, passage, value = QUESTIONS[first.kind], first.passage, f"{round(first.value, 2):g}"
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
        is_default = not any(origin_of(self._by_key[key]).has_distance for key in values)
        return said.kind is Kind.DISTANCE and said.value < MOBILE_CM and is_default and said.passage.is_in_force

    def _is_unlikely(self, said: Said, values: Values) -> bool:
        """Whether to ask only where the answer could change the verdict."""
        if said.kind is Kind.TOLERANCE:
            return all(self._by_key[key].power_column.heading.role == "maximum" for key in values)
        if said.kind is Kind.LOSS:
            changes_db = (value - self._doubts.draft.value(key, "loss_db") for key, value in values.items())
            return not any(raises_exposure("loss_db", change_db) for change_db in changes_db)
        return said.kind in _UNLIKELY

    def _ask_for_figures(self, statements: Sequence[Said]) -> None:
        """What raises the exposure by an amount that the file does not give."""
        found: dict[str, list[Said]] = defaultdict(list)
        for said in statements:
            lacks_tolerance = said.kind is Kind.TOLERANCE_MISSING and not all(
                origin_of(row).tolerance_db for row in self._rows_of(said)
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
        powered = (other.subject.radios for other in statements if other.kind in _POWERS)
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
