"""A power for a radio or a band that no row has. It is bounded with the highest gain that the file gives."""

import math
from collections import defaultdict
from collections.abc import Sequence, Set
from itertools import count
from typing import Any

from mpe_report.drafts import EIRP, Add, Group, Join
from mpe_report.errors import quoted
from mpe_report.questions import Doubt, Fate, Reading
from mpe_report.records import Origin
from mpe_report.sheets.doubts.raising import Doubts, question_id
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.bands import Band
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.subjects import Identity, Subject, range_of
from mpe_report.sheets.transmitters.reader import ReadRow

_LOWEST_MHZ = 27
"""Below this, a figure in a note is far more likely a clock or a bandwidth."""
_BAND_EDGE = 1.01
"""A band's first channel lies this near to its edge."""


def raise_unlisted(doubts: Doubts, powers: Sequence[Said], everything: Sequence[Said], rows: Sequence[ReadRow]) -> None:
    by_topic: dict[str, list[Said]] = defaultdict(list)
    for said in powers:
        by_topic[said.passage.topic or said.passage.text].append(said)
    gains = [said for said in everything if said.kind is Kind.GAIN]
    keys = count(-1, -1)  # The rows that were read have keys from 0.
    for found in by_topic.values():
        highest: dict[Subject, Said] = {said.subject: said for said in sorted(found, key=lambda said: said.value)}
        records = [_record(said, next(keys), gains, rows) for said in highest.values()]
        passage = max(found, key=lambda said: said.value).passage
        names = ", ".join(record["mode"] for record in records[:4])
        text = (
            f"{quoted(passage.text, 110)} is a power for {names}, which the table lacks. Does the device transmit it?"
        )
        sentence = f"{names}, declared apart from the table of powers, is included with the highest gain that applies."
        id = question_id("unlisted", *(said.passage.text for said in found))
        doubts.add(Doubt(id, passage.place, text, added_readings(records, rows, sentence), "no"))
        doubts.claim((said.passage for said in found), Fate.QUESTION)


def raise_frequencies(doubts: Doubts, statements: Sequence[Said], rows: Sequence[ReadRow]) -> None:
    """A frequency that no row has may have a stricter limit. It is tried with the strongest row's power and gain."""
    spans = {(row.identity.low_mhz, row.identity.high_mhz) for row in rows} if statements else set()
    by_passage: dict[Passage, list[Band]] = defaultdict(list)
    for said in statements:
        band = said.subject.bands[0]
        if band.low_mhz >= _LOWEST_MHZ and not _is_covered(band, spans):
            by_passage[said.passage].append(band)
    for passage, bands in by_passage.items():
        within = [row for row in rows if Subject(bands=tuple(bands)).covers(row.identity)]
        strongest = max(within or rows, key=lambda row: doubts.draft.value(row.key, EIRP)).record
        records = [
            strongest | {"freq_low_mhz": band.low_mhz, "freq_high_mhz": band.high_mhz, "band": None} for band in bands
        ]
        names = ", ".join(band.in_words for band in bands)
        sentence = f"The device also transmits at {names}, with the power and gain of its strongest mode."
        text = f"{quoted(passage.text, 110)} names {names}, which the table lacks. Does the device transmit there?"
        yes = Reading("yes", "Yes, with the strongest mode's power and gain", (Add(tuple(records)),), sentence)
        doubts.yes_or_no(
            question_id("frequency", passage.text), passage.place, text, yes, "No, leave it aside", quiet=True
        )
        doubts.claim([passage], Fate.QUESTION)


def _is_covered(band: Band, spans: Set[tuple[float, float]]) -> bool:
    """Rows at 902.75 MHz cover `915 MHz` and `902-928 MHz`. A row at 469.9 MHz does not cover `406-470 MHz`."""
    lows_mhz = [low for low, high in spans if band.overlaps(low * 0.95, high * 1.05)]
    if band.low_mhz == band.high_mhz:
        return bool(lows_mhz)
    return any(low <= band.low_mhz * _BAND_EDGE for low in lows_mhz)


def added_readings(records: Sequence[dict[str, Any]], rows: Sequence[ReadRow], sentence: str) -> tuple[Reading, ...]:
    """Further rows: on at the same time as the device's radios, on their own, or not at all."""
    radios: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        radios[row.record["origin"].sender].append(row.key)
    members = (*map(tuple, radios.values()), tuple(record["origin"].key for record in records))
    add = Add(tuple(records))
    return (
        Reading("together", "Yes, at the same time as the others", (add, Join(Group("All radios", members))), sentence),
        Reading("yes", "Yes, add it", (add,), sentence),
        Reading("no", "No, leave it aside"),
    )


def _record(said: Said, key: int, gains: Sequence[Said], rows: Sequence[ReadRow]) -> dict[str, Any]:
    bands = said.subject.bands or tuple(map(range_of, said.subject.technologies))
    low_mhz, high_mhz = min(band.low_mhz for band in bands), max(band.high_mhz for band in bands)
    gain_dbi = _highest_gain_dbi(Identity(said.subject.technologies, low_mhz, high_mhz), gains, rows)
    is_radiated = said.kind is Kind.EIRP
    return {
        "mode": said.subject.in_words,
        "freq_low_mhz": float(low_mhz),
        "freq_high_mhz": float(high_mhz),
        "power_dbm": math.nan if is_radiated else said.value,
        "power_mw": math.nan,
        "gain_dbi": math.nan if is_radiated else gain_dbi,
        "radiated_dbm": said.value if is_radiated else math.nan,
        "loss_db": 0.0,
        "duty_percent": 100.0,
        "distance_cm": min(row.record["distance_cm"] for row in rows),
        "origin": Origin(said.passage.place.name, key=key, sender=said.subject.in_words),
    }


def _highest_gain_dbi(identity: Identity, gains: Sequence[Said], rows: Sequence[ReadRow]) -> float:
    """Of the notes about this radio; failing those, of the notes about no radio in particular and of all rows."""
    own = [gain.value for gain in gains if gain.subject and gain.subject.covers(identity, loosely=True)]
    general = [gain.value for gain in gains if not gain.subject]
    of_rows = [row.record["gain_dbi"] for row in rows if not math.isnan(row.record["gain_dbi"])]
    return max(own or general + of_rows, default=0.0)
