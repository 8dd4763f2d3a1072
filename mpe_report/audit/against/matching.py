"""Which of the sheet's rows each printed row stands for."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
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
_FEW_MODES = 200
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


def match(lines: Sequence[PrintedRow], modes: Sequence[Mode]) -> list[Mode]:
    """Give each line its modes. Returns the modes that the report lacks."""
    _give_each_its_own(lines, modes)
    listed = [line for line in lines if line.own and not line.is_summed]
    summed = [line for line in lines if line.own and line.is_summed]
    _leave_to_their_own_tables(listed)
    lacking = [mode for mode in _unshown(listed, modes) if not _attach(mode, listed, is_summed=False)]
    for mode in _unshown(summed, modes):
        _attach(mode, summed, is_summed=True)
    return _without_those_in_sums(lacking, listed, summed)


def _give_each_its_own(lines: Sequence[PrintedRow], modes: Sequence[Mode]) -> None:
    """In a long sheet, the modes with a line's very words are tried first, which keeps the work linear."""
    by_words: dict[frozenset[str], list[Mode]] = defaultdict(list)
    if len(modes) > _FEW_MODES:
        for mode in modes:
            by_words[mode.name.words].append(mode)
    rivals: dict[object, list[PrintedRow]] = defaultdict(list)
    for line in lines:
        line.covered = _most_alike(line, by_words[name_of(line.label).words]) or _most_alike(line, modes)
        rivals[line.checked.table, tuple(line.covered)].append(line)
    for alike in rivals.values():
        _share_out(alike, alike[0].covered)


def _without_those_in_sums(
    lacking: list[Mode], listed: Sequence[PrintedRow], summed: Sequence[PrintedRow]
) -> list[Mode]:
    """A radio that only a co-location table shows lacks none of the modes that its row stands for."""
    in_sums = {mode for line in summed for mode in (line.own, *line.covered)}
    listed_radios = {line.own.radio for line in listed if line.own}
    return [mode for mode in lacking if mode not in in_sums or mode.radio in listed_radios]


def _most_alike(line: PrintedRow, modes: Sequence[Mode]) -> list[Mode]:
    """The modes whose names are nearest to the line's. A line with no name or frequency goes by its figures."""
    possible = _not_contradicted(line, modes)
    best = max(map(line.likeness, possible), default=None)
    alike = [mode for mode in possible if line.likeness(mode) == best]
    is_unnamed = not line.sender.frequency and best is not None and best[0] == 0 and not any(line.subjects)
    if is_unnamed and len({mode.band for mode in alike}) > 1:
        most = max(map(line.same_figures, alike))
        return [mode for mode in alike if most and line.same_figures(mode) == most]
    return alike


def _not_contradicted(line: PrintedRow, modes: Sequence[Mode]) -> list[Mode]:
    """Where the words around a line rule out every mode, its own label `802.11a` still counts."""
    own_name = name_of(line.label)
    of_its_kind = [mode for mode in modes if line.reaches(mode) and line.is_of_the_kind(mode)]
    by_label = [mode for mode in of_its_kind if not own_name.contradicts(mode.name)]
    by_all_words = [mode for mode in by_label if not line.name.contradicts(mode.name)]
    has_own_mode = bool(own_name.traits.keys() & {"standard", "band", "bluetooth"})
    return by_all_words or (by_label if has_own_mode else [])


def _share_out(lines: list[PrintedRow], modes: list[Mode]) -> None:
    """Give each of the lines of one table, whose names fit the same modes, one of them as its own."""
    if len(lines) > 1 and len(modes) > 1:
        _pair_off(lines, modes)
    elif modes:
        _give_the_nearest(lines, modes)


def _give_the_nearest(lines: list[PrintedRow], modes: list[Mode]) -> None:
    """One line, or one mode. If only some of a mode's lines have its figures, the others are in doubt."""
    for line in lines:
        line.own = max(modes, key=lambda mode: (line.same_figures(mode), mode.ratio))
    if len({line.same_figures(modes[0]) for line in lines}) > 1:
        for line in lines:
            line.is_ambiguous = line.same_figures(modes[0]) < 2


def _pair_off(lines: list[PrintedRow], modes: list[Mode]) -> None:
    """By their figures, and then by their order if as many lines as modes are left."""
    free = list(modes)
    for line in lines:
        line.covered = []
        line.own = next((mode for mode in free if line.same_figures(mode) == 2), None)
        free = [mode for mode in free if mode is not line.own]
    waiting = [line for line in lines if line.own is None]
    if len(waiting) == len(free):
        for line, mode in zip(waiting, free, strict=True):
            line.own = mode
    for line in waiting:
        line.is_ambiguous = line.own is None


def _leave_to_their_own_tables(lines: Sequence[PrintedRow]) -> None:
    """`For 5 GHz (NII)` and `For 5 GHz (DTS)` may fit the same modes. Neither then covers the other's own."""
    owned = {line.own for line in lines if len(line.checked.rows) == 1}
    for line in (line for line in lines if len(line.checked.rows) == 1):
        line.covered = [mode for mode in line.covered if mode not in owned]


def _unshown(lines: Sequence[PrintedRow], modes: Sequence[Mode]) -> Iterator[Mode]:
    shown = {mode for line in lines for mode in (line.own, *line.covered)}
    return (mode for mode in modes if mode not in shown)


def _nearest_of_the_worst(lines: list[PrintedRow], mode: Mode) -> list[PrintedRow]:
    """Of several lines that all say "worst case", only the one most akin to the mode."""
    if len(lines) > 1 and all(line.says_it_is_the_worst for line in lines):
        return [max(lines, key=lambda line: _kinship(line.own, mode))]
    return lines


def _stand_for_their_kind(lines: list[PrintedRow], *, is_summed: bool) -> bool:
    """No table has two of them, and outside a sum they all show one mode."""
    is_one_per_table = len({line.checked.table for line in lines}) == len(lines)
    return is_one_per_table and (is_summed or len({line.own for line in lines}) == 1)


def _attach(mode: Mode, lines: Sequence[PrintedRow], *, is_summed: bool) -> bool:
    """Give a mode that no line names to the line that shows the worst of its kind. False if there is none.

    The nearest kind is another channel of one mode; then the same range; then the same band; in a sum, the same radio.
    A table that lists several modes of a kind lacks this one.
    """
    of_its_radio = [(line, line.own) for line in lines if line.own and line.own.radio == mode.radio]
    kinds: list[Callable[[PrintedRow, Mode], bool]] = [
        lambda line, own: own.band == mode.band and _is_another_channel(line, own, mode),
        lambda line, own: own.identity.is_like(*mode.identity[:3]),
        lambda line, own: own.band == mode.band,
        lambda line, own: is_summed,
    ]
    for is_of_the_kind in kinds:
        found = _nearest_of_the_worst([line for line, own in of_its_radio if is_of_the_kind(line, own)], mode)
        if found and _stand_for_their_kind(found, is_summed=is_summed):
            for line in found:
                line.covered.append(mode)
            return True
        if found and not is_summed:
            return False
    return False


def _kinship(own: Mode | None, mode: Mode) -> tuple[bool, int, float]:
    """For choosing among tables by antenna or by range: the same side of 1 GHz, the words shared, and the gain."""
    assert own
    gain_apart_db = abs((own.results["gain_dbi"] or 0) - (mode.results["gain_dbi"] or 0))
    return (own.low_mhz < 1000) == (mode.low_mhz < 1000), len(own.name.words & mode.name.words), -gain_apart_db


def _is_another_channel(line: PrintedRow, own: Mode, mode: Mode) -> bool:
    is_a_channel = own.low_mhz == own.high_mhz and mode.low_mhz == mode.high_mhz
    return is_a_channel and own.name.words - {f"{own.low_mhz:g}"} >= _plain_words(mode) and _is_same_mode(own, mode)


def _plain_words(mode: Mode) -> frozenset[str]:
    return mode.name.words - mode.name.traits.get("channel", frozenset()) - {f"{mode.low_mhz:g}"}


def _is_same_mode(own: Mode, mode: Mode) -> bool:
    return not own.name.contradicts(mode.name, ignoring="channel")
