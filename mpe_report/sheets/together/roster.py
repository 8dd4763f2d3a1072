"""The device's rows by the names that a person would call them: `WLAN 5G`, `BT`, `B12`, `Radio 2`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from mpe_report.sheets.spelling.subjects import (
    WWAN,
    Identity,
    Subject,
    radios_of,
    subject_of,
    technologies_in,
    wlan_band_of,
)
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.transmitters.reader import ReadRow
from mpe_report.text import fold

Member = tuple[int, ...]
_AND = (
    r"\+|＋|&|,|，|、|\b(?:and|with|plus|while|whilst|during|alongside|(?<=same time )as|und|mit)\b"
    r"|和|与|與|及|と|와|과|및"
)
_LEGS = re.compile(r"(?<![a-z])(?:dc|ca)[ _](n?\d{1,3}[a-e]?(?:[-_ +]+(?!\d+ ?(?:db|mhz))n?\d{1,3}[a-e]?)+)")
_WLAN_MODE = re.compile(r"11 ?[a-z]|ht|he\d")
_UPPER_HALF = re.compile(r"(?<![\d.])5 ?g(?:hz)?[ (-]*(?:high|upper|h)\b")
"""A tri-band router has a radio for `5 GHz high`, beside that for `5 GHz low`."""
_NUMBERED_RADIO = re.compile(r"(?i:modem|radio|module) #?[A-D1-4](?= |$)")
_CODE = re.compile(r"[A-Za-z]{1,5}[ -]?\d{1,2}")
_CROWDED_MHZ = 2300
"""From here up, one band is commonly shared by several radios."""
_OTHER_BAND = 1.5
"""Rows of no known technology are in different bands if one's frequency is this many times the other's."""


def name_senders(rows: Sequence[ReadRow]) -> None:
    """Note on each row which radio it belongs to, by its label or else its technology, and which part of that radio.

    Parts are what one radio might run at once: Wi-Fi's bands, LTE beside NR, or the technologies of a combo chip.
    """
    unknown = _bands_in_use(row for row in rows if not row.identity.technologies)
    known = list(dict.fromkeys(row.identity[:3] for row in rows if row.identity.technologies)) if unknown else []
    is_one_wlan = _is_one_wlan(rows)
    unread = {table: table.having(None) for table in {row.table for row in rows}}
    for row in rows:
        technologies, low_mhz = row.identity.technologies or _by_its_band(row.identity, known), row.identity.low_mhz
        if "wlan" in technologies:
            part = f"WLAN {wlan_band_of(low_mhz)}"
            sender = "WLAN" if is_one_wlan else part
        elif technologies:
            sender, part = _radio_and_part(technologies)
        else:
            sender = part = unknown[low_mhz]
        _note_names(row, sender, part, unread[row.table])


def _note_names(row: ReadRow, sender: str, part: str, unread: Sequence[Column]) -> None:
    """The row's own words beat the names that follow from its technology."""
    origin, band = row.record["origin"], row.record["band"]
    origin.sender = row.record["radio"] or _numbered_radio(row, unread) or sender
    origin.part = band if band and _UPPER_HALF.search(plain(band)) else part


def _numbered_radio(row: ReadRow, unread: Sequence[Column]) -> str | None:
    """The `Modem B` of "Modem B LTE B14", as the mode or under an unknown heading."""
    for text in (row.record["mode"] or "", *map(row.row.text, unread)):
        if found := _NUMBERED_RADIO.match(text):
            return found[0]
    return None


def _is_one_wlan(rows: Sequence[ReadRow]) -> bool:
    """Modes that are all called 802.11 something are one radio's; "WLAN 2.4G" and "WLAN 5G" may be two."""
    modes = {row.record["mode"] for row in rows if "wlan" in row.identity.technologies}
    return all(mode and _WLAN_MODE.search(mode.lower()) for mode in modes)


def _by_its_band(identity: Identity, known: Sequence[tuple[frozenset[str], float, float]]) -> frozenset[str]:
    """An "FSK" row among LoRa rows in the same band is that radio's."""
    if identity.low_mhz < _CROWDED_MHZ:
        for technologies, low_mhz, high_mhz in known:
            if identity.is_like(technologies, low_mhz, high_mhz):
                return technologies
    return frozenset()


@cache
def _radio_and_part(technologies: frozenset[str]) -> tuple[str, str]:
    radio = "/".join(sorted(radios_of(technologies)))
    if radio != WWAN:
        return radio, radio
    return radio, "NR" if technologies == {"nr"} else "LTE"


def _bands_in_use(rows: Iterable[ReadRow]) -> dict[float, str]:
    """A name for the band of each lowest frequency."""
    names: dict[float, str] = {}
    name, reach_mhz = "", 0.0
    for low_mhz, high_mhz in sorted({row.identity[1:3] for row in rows}):
        if low_mhz > reach_mhz * _OTHER_BAND:
            name = f"{low_mhz:g} MHz"
        names[low_mhz], reach_mhz = name, max(reach_mhz, high_mhz)
    return names


def carriers_in(text: str) -> list[list[str]]:
    """The bands of each `DC_12A_n77A` or `CA_2A-12A`."""
    found = (re.findall(r"(n?)(\d+)", legs) for legs in _LEGS.findall(plain(text)))
    return [[f"{prefix or 'b'}{number}" for prefix, number in legs] for legs in found]


def _most_likely(rows: list[ReadRow], subject: Subject) -> list[ReadRow]:
    """`Band 2` is not the overlapping Band 25, and a bare `2.4 GHz` is Wi-Fi rather than Bluetooth."""
    exact = [row for row in rows if row.identity.band_numbers & subject.band_numbers]
    wlan = [] if subject.technologies else [row for row in rows if "wlan" in row.identity.technologies]
    return exact or wlan or rows


def _by_code(rows: Sequence[ReadRow]) -> dict[str, list[int]]:
    """The rows of each code, such as `R1` under "ID"."""
    found = defaultdict(list)
    columns = {table: table.code_columns for table in {row.table for row in rows}}
    for row in rows:
        for code in filter(_CODE.fullmatch, map(row.row.text, columns[row.table])):
            found[fold(code)].append(row.key)
    return dict(found)


class Roster:
    def __init__(self, rows: Sequence[ReadRow]) -> None:
        self.rows = rows
        self._known: dict[tuple[str, frozenset[str], bool], Member] = {}

    @cached_property
    def _by_label(self) -> dict[str, list[int]]:
        """A radio's name beats a band's, a mode's, a sheet's and a code."""
        found = _by_code(self.rows)
        for name in ("radio", "band", "mode", "sheet"):
            labelled = defaultdict(list)
            for row in self.rows:
                if label := row.table.grid.sheet if name == "sheet" else row.record[name]:
                    labelled[fold(label)].append(row.key)
            found = dict(labelled) | found
        return found

    @cached_property
    def _radios(self) -> set[str]:
        return {plain(row.record["radio"]) for row in self.rows if row.record["radio"]}

    def is_label(self, name: str) -> bool:
        return fold(name) in self._by_label

    def named(self, name: str, around: frozenset[str] = frozenset(), *, strictly: bool = False) -> Member:
        """The rows that one name stands for. Unless `strictly`, "LTE" is the whole cellular radio."""
        key = (name, around, strictly)
        if key not in self._known:
            self._known[key] = tuple(self._by_label.get(fold(name)) or self._search(plain(name), around, strictly))
        return self._known[key]

    def _search(self, name: str, around: frozenset[str], strictly: bool) -> list[int]:
        subject = subject_of(name, around)
        if radios := self._radios_within(name, subject, around):
            return [key for radio in radios for key in self._by_label[fold(radio)]]
        found = self._covered(subject, loosely=not strictly) if subject else []
        if not found and re.search(r"(?<![\d.])5g\b", name):  # No Wi-Fi at 5 GHz, so it is NR.
            found = self._covered(Subject(frozenset({"nr"})), loosely=False)
        return [row.key for row in _most_likely(found, subject)]

    def _radios_within(self, name: str, subject: Subject, around: frozenset[str]) -> list[str]:
        """The radio "Radio 2" of "the Radio 2 transmitter". "WLAN 5G" has none, as it says more than "WLAN"."""
        within = [radio for radio in self._radios if re.search(rf"(?<![\w.]){re.escape(radio)}(?![\w.]\w*\d|\w)", name)]
        says_no_more = not subject or (len(within) == 1 and subject == subject_of(within[0], around))
        return within if says_no_more else []

    def _covered(self, subject: Subject, *, loosely: bool) -> list[ReadRow]:
        return [row for row in self.rows if subject.covers(row.identity, loosely=loosely)]

    def members(self, names: Sequence[str]) -> tuple[list[Member], list[str]]:
        """The distinct radios that the names stand for, and the names that stand for no row."""
        around = technologies_in(" ".join(names)) & {"wlan"}
        cellular = [name for name in names if WWAN in subject_of(name).radios]
        strictly = len(cellular) > 1 or "5g" in plain(" ".join(names)).split()
        if cellular and not around:
            around = frozenset({"cellular"})
        found = {name: self.named(name, around, strictly=strictly) or self.named(name) for name in names}
        members: dict[str, Member] = {}
        taken: set[int] = set()
        for name in sorted(found, key=lambda name: len(found[name])):
            members[name] = tuple(key for key in found[name] if key not in taken)
            taken.update(found[name])
        return [members[name] for name in found if members[name]], [name for name in found if not found[name]]

    def names_in(self, text: str) -> list[str]:
        """`WLAN 2.4G/5G + BT` has two names, the first with alternatives. `WLAN/BT` alone has two as well."""
        if carriers := carriers_in(text):
            return carriers[0] + [name for name in self.names_in(_LEGS.sub("", plain(text))) if subject_of(name)]
        if self.is_label(text):
            return [text]
        names = [name.strip(" .:") for name in re.split(_AND, text, flags=re.IGNORECASE) if name.strip(" .:")]
        if len(self.members(names)[0]) < 2 and "/" in text:
            return [part.strip() for name in names for part in re.sub(r"(\d)/(?=\d ?[gG])", r"\1G/", name).split("/")]
        return names
