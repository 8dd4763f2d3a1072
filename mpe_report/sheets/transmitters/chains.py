"""How many chains a row transmits on, and whether its power is that of one or of all."""

import re
from dataclasses import dataclass, replace

from mpe_report.exposure.decibels import to_db
from mpe_report.sheets.notes.offers import Offers
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.cues import affirms, says
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.mention import Kind
from mpe_report.sheets.spelling.prose import could_matter
from mpe_report.sheets.spelling.prose_words import chain_count
from mpe_report.sheets.spelling.subjects import Identity
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Column, Row
from mpe_report.sheets.transmitters.fields import Fields
from mpe_report.sheets.transmitters.statements import Statement

_ANTENNAS_ADDED = re.compile(r"(?:ant(?:enna|\.)?|chain) ?\w((?: ?\+ ?(?:ant\.? ?|chain ?)?\w)+)")
_SPOKEN_OF = (Kind.CHAINS, Kind.PER_CHAIN, Kind.TOTAL_POWER, Kind.BEAMFORMING, Kind.UNCORRELATED)
_SINGLE_CHAIN_RADIOS = frozenset({"bluetooth", "zigbee", "sub_ghz", "nfc", "gsm"})


@dataclass(frozen=True, slots=True)
class Chains:
    count: int | None = None
    in_name_only: bool = False
    """The count is part of a name, as in "802.11n 2x2" or "2x2 Wi-Fi module"."""
    per_chain: bool | None = None
    """Whether the power is each chain's or their total; None if nothing says."""
    beamformed: bool = False
    beamformed_in_name_only: bool = False
    """Only the mode's name says so, and such a row often states its directional gain."""
    uncorrelated: bool = False

    @property
    def are_several(self) -> bool:
        return (self.count or 1) > 1


UNKNOWN = Chains()


def read_chains(fields: Fields, row: Row, labels: str, identity: Identity | None, power: Column | None) -> Chains:
    """The row's own cells beat its labels, which beat a title or a note."""
    offers = fields.given.offers
    heading = power.title if power else ""
    in_columns = not fields.known.isdisjoint(("chains", "mimo", "beamforming"))
    if offers is None or identity is None:
        return UNKNOWN
    if not (in_columns or could_matter(labels) or could_matter(heading) or offers.has(*_SPOKEN_OF)):
        return UNKNOWN
    said = _said_of(offers, fields, row, identity)
    chains = _chains(fields, row, plain(labels), plain(heading), said)
    if chains.are_several:
        offers.used.update(one for found in said.values() for one in found)
    return chains


def _said_of(offers: Offers, fields: Fields, row: Row, identity: Identity) -> dict[Kind, list[Said]]:
    """`2x2` in a title is not about Bluetooth, unless it names it."""
    said = {kind: offers.about(kind, fields.table, row, identity) for kind in _SPOKEN_OF}
    if identity.technologies and identity.technologies <= _SINGLE_CHAIN_RADIOS:
        return {kind: [one for one in found if one.subject or one.passage.rows] for kind, found in said.items()}
    return said


def _chains(fields: Fields, row: Row, labels: str, heading: str, said: dict[Kind, list[Said]]) -> Chains:
    per_chain = _is_per_chain(heading, labels, said)
    if _ANTENNAS_ADDED.search(labels) and not per_chain:  # `Ant 1+2` states its total and its directional gain.
        return Chains(uncorrelated=bool(said[Kind.UNCORRELATED]))
    mimo, switch = _cell(fields, row, "mimo"), _cell(fields, row, "beamforming")
    own_words = f"{mimo} | {labels} | {heading}"
    stated = _stated_count(fields, row) or _count_in(mimo)
    named = _count_in(labels) or _count_in(heading)
    noted = max((int(one.value) for one in said[Kind.CHAINS]), default=None)
    return Chains(
        stated or named or noted,
        in_name_only=not stated and (bool(named) or not any(map(_is_a_note, said[Kind.CHAINS]))),
        per_chain=per_chain,
        beamformed=_is_beamformed(fields, switch, own_words, is_noted=bool(said[Kind.BEAMFORMING])),
        beamformed_in_name_only=not (switch or said[Kind.BEAMFORMING] or affirms(mimo, "beamforming")),
        uncorrelated=bool(re.search(r"uncorrelated|cdd|stbc|sdm", own_words) or said[Kind.UNCORRELATED]),
    )


def _cell(fields: Fields, row: Row, name: str) -> str:
    return plain(" ".join(text for _, text in fields.texts(row, name)))


def _is_beamformed(fields: Fields, switch: str, own_words: str, *, is_noted: bool) -> bool:
    """A Beamforming column decides; failing one, the row's words or a note. `Non-BF` beats all."""
    if re.search(r"non[- ]?(tx ?)?(bf|beam)", own_words):
        return False
    if switch or "beamforming" in fields.columns:
        return bool(switch) and not re.match(r"(n|no|not|off|false|0|disabled|[x×✗]|无|否)\b", switch)
    return is_noted or affirms(own_words, "beamforming")


def _is_per_chain(heading: str, labels: str, said: dict[Kind, list[Said]]) -> bool | None:
    if affirms(heading, "per_chain") or affirms(labels, "per_chain"):
        return True
    if says(heading, "total"):
        return False
    if said[Kind.PER_CHAIN]:
        return True
    return False if said[Kind.TOTAL_POWER] or mentions("all_antennas", heading) else None


def _is_a_note(said: Said) -> bool:
    return bool(said.passage.rows) or said.passage.remark is not None or mentions("note", said.passage.text)


def _stated_count(fields: Fields, row: Row) -> int | None:
    """`2`, `2x2`, `2T2R`, or the chains by name: `A+B`, `0, 1`."""
    for _, cell in fields.texts(row, "chains"):
        text = plain(cell)
        if re.fullmatch(r"[1-9]\d?(\.0+)?", text):
            return int(float(text))
        if count := _count_in(text):
            return count
        if re.fullmatch(r"\w( ?[+,&] ?\w)+", text):
            return len(re.split("[+,&]", text))
    return None


def _count_in(text: str) -> int | None:
    if listed := _ANTENNAS_ADDED.search(text):
        return listed[1].count("+") + 1
    return 1 if re.search(r"\bsiso\b", text) and "mimo" not in text else chain_count(text)


def on_each_chain(power: Statement, count: int) -> Statement:
    """One chain's power, as the same power on each of them."""
    extra_db = to_db(count)
    [level] = power.parts.values()
    return replace(
        power,
        db=power.db + extra_db,
        low_db=power.low_db + extra_db,
        high_db=power.high_db + extra_db,
        parts=dict.fromkeys(range(1, count + 1), level),
        twins=[],
    )
