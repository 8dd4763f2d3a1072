"""The two sides of a match: a sheet's modes, and a report's printed rows."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from mpe_report.audit.against.names import Name, name_of
from mpe_report.audit.tables import Checked
from mpe_report.records import Origin
from mpe_report.settings import LABELS
from mpe_report.sheets.spelling.subjects import Identity, Subject, radios_of, subject_of, wlan_band_of
from mpe_report.sheets.tables.table import Row
from mpe_report.sheets.transmitters.row import Transmitter

_LONGEST_CAPTION = 90
_CAPTIONS = 4
_SAME_DB = 0.06


@dataclass(eq=False)
class Mode:
    """A row of the sheet, with its results."""

    results: Mapping[str, Any]
    number: int
    origin: Origin

    def __post_init__(self) -> None:
        self.label = " ".join(dict.fromkeys(filter(None, (self.results[name] for name in LABELS))))
        self.name = name_of(self.label)
        self.low_mhz, self.high_mhz = self.results["freq_low_mhz"], self.results["freq_high_mhz"]
        self.identity = Identity(subject_of(self.label).technologies, self.low_mhz, self.high_mhz)
        self.radio = self.results["radio"] or self.origin.sender
        self.band = (self.radio, wlan_band_of(self.low_mhz) if self.low_mhz > 2300 else "")
        """Its radio, and for Wi-Fi which of that radio's bands."""

    @property
    def ratio(self) -> float:
        return float(self.results["ratio"] if self.results["ratio"] is not None else "inf")

    @property
    def strength(self) -> tuple[float, float]:
        """The SAR exclusion rounds its ratios, so its unrounded value decides between equals."""
        return round(self.ratio, 9), self.results.get("value_unrounded") or 0

    @property
    def frequency(self) -> str:
        return f"{self.low_mhz:g}" if self.low_mhz == self.high_mhz else f"{self.low_mhz:g}-{self.high_mhz:g}"

    def __str__(self) -> str:
        return f"{self.label} ({self.frequency} MHz)".strip()


@dataclass(eq=False)
class PrintedRow:
    """A printed row."""

    checked: Checked
    row: Row
    sender: Transmitter
    captions: Sequence[str]
    """The short lines above its table, the nearest first."""
    earlier: Sequence[str]
    """Those above the tables before it, which may still hold. They only decide between modes that fit equally."""
    own: Mode | None = None
    """The mode that it names."""
    covered: list[Mode] = field(default_factory=list)
    """The modes of which it shows the worst."""
    is_ambiguous: bool = False

    def __post_init__(self) -> None:
        self.label = self.sender.words
        self.name: Name = name_of(self.label)
        self.subjects = [subject_of(self.label)]
        for caption in self.captions:
            self.name = self.name.under(name_of(caption))
            self.subjects.append(subject_of(caption))

    @property
    def shown(self) -> Mode | None:
        """The mode whose figures it must show. Of equals, its own stays."""
        return self.own and max((self.own, *self.covered), key=lambda mode: mode.strength)

    @property
    def is_summed(self) -> bool:
        """Whether it stands for its radio's worst mode: in a sum, or in a summary that prints no power."""
        table = self.checked.table
        is_a_summary = not table.has_source and any(re.search("(?i)worst", column.title) for column in table.columns)
        return bool(table.totals or table.having("total") or is_a_summary)

    @property
    def says_it_is_the_worst(self) -> bool:
        return len(self.checked.rows) == 1 and any(re.search(r"(?i)worst|\bmax|highest", one) for one in self.captions)

    def reaches(self, mode: Mode) -> bool:
        """Whether the mode is at this row's frequency, or failing that in the band which its words name."""
        if span := self.sender.frequency:
            return bool(span.value.low_mhz <= mode.high_mhz + 1 and mode.low_mhz - 1 <= span.value.high_mhz)
        bands = next((subject.bands for subject in self.subjects if subject.bands), ())
        return Subject(bands=bands).covers(mode.identity)

    def is_of_the_kind(self, mode: Mode) -> bool:
        named = (one.radios for one in self.subjects if len(one.radios) == 1)
        radios = self.subjects[0].radios or next(named, frozenset())
        theirs = radios_of(mode.identity.technologies)
        return not (radios and theirs) or not radios.isdisjoint(theirs)

    def likeness(self, mode: Mode) -> tuple[int, int, int]:
        span = self.sender.frequency
        same_ends = (span.value.low_mhz == mode.low_mhz) + (span.value.high_mhz == mode.high_mhz) if span else 0
        shares_a_radio = not self.subjects[0].radios.isdisjoint(radios_of(mode.identity.technologies))
        return (
            self.name.likeness(mode.name) + name_of(self.label).likeness(mode.name) + shares_a_radio,
            self._fits_the_earlier(mode),
            same_ends,
        )

    def _fits_the_earlier(self, mode: Mode) -> int:
        name = reduce(Name.under, map(name_of, self.earlier), name_of(""))
        subject = next((one for one in map(subject_of, self.earlier) if one.bands), Subject())
        return (not name.contradicts(mode.name)) + subject.covers(mode.identity) - 2

    def same_figures(self, mode: Mode, within_db: float = _SAME_DB) -> int:
        """How many of the power and the gain are still the same."""
        power, gain = self.sender.power, self.sender.gain
        pairs = ((power and power.top_db, mode.results["power_dbm"]), (gain and gain.db, mode.results["gain_dbi"]))
        return sum(None not in pair and abs(pair[0] - pair[1]) < within_db for pair in pairs)


def lines_of(tables: Sequence[Checked]) -> list[PrintedRow]:
    """A caption such as "Configuration 802.11b" holds for the small tables below it, until another of its kind."""
    lines = []
    earlier: list[str] = []
    for checked in tables:
        table = checked.table
        near = [text for text in reversed(table.context[-_CAPTIONS:]) if _is_a_caption(text)]
        is_small = len(table.rows) == 1
        earlier = earlier if is_small and len(near) == len(table.context) else []
        captions = near if is_small else [text for text in near[:2] if not name_of(text).traits or not table.totals]
        lines += [PrintedRow(checked, row, sender, captions, earlier) for row, sender in checked.rows]
        earlier = [*near, *earlier][: 4 * _CAPTIONS]
    return lines


def _is_a_caption(text: str) -> bool:
    return len(text) <= _LONGEST_CAPTION and not re.match(r"(?i)\W*(note|remark)", text)
