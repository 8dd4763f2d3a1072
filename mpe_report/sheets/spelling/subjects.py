"""Which radios and frequencies some words are about, as a person would read them: `WLAN 5G`, `BT`, `LTE B12`."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from mpe_report.sheets.spelling import bands
from mpe_report.sheets.spelling.bands import Band, band_table
from mpe_report.sheets.spelling.units import plain

WWAN = "WWAN"
_SAME_BAND = 1.03
_FIVE_G = re.compile(r"(?<![\d.])5g(?![a-z])")


class Identity(NamedTuple):
    """What a row is, for matching words to it."""

    technologies: frozenset[str]
    low_mhz: float
    high_mhz: float
    band_numbers: frozenset[str] = frozenset()
    labels: tuple[str, ...] = ()

    def is_like(self, technologies: frozenset[str], low_mhz: float, high_mhz: float) -> bool:
        """Whether another row is in the same band, and not of another kind of radio."""
        is_near = low_mhz <= self.high_mhz * _SAME_BAND and self.low_mhz <= high_mhz * _SAME_BAND
        kinds = radios_of(self.technologies), radios_of(technologies)
        return is_near and (not all(kinds) or not kinds[0].isdisjoint(kinds[1]))


class Subject(NamedTuple):
    technologies: frozenset[str] = frozenset()
    bands: tuple[Band, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.technologies or self.bands)

    @property
    def radios(self) -> frozenset[str]:
        """The kinds of radio: LTE and WCDMA are both WWAN."""
        return radios_of(self.technologies)

    @property
    def band_numbers(self) -> frozenset[str]:
        """The cellular bands that it names, as in `Band 12` and `n77`."""
        return frozenset(band.name for band in self.bands if re.fullmatch(r"Band \d+|n\d+", band.name))

    @property
    def in_words(self) -> str:
        radios = "/".join(sorted(range_of(name).name for name in self.technologies - {"cellular"}))
        return " ".join(filter(None, (radios, ", ".join(band.in_words for band in self.bands))))

    def covers(self, row: Identity, *, loosely: bool = False) -> bool:
        """Whether this is about a row. `loosely`, "LTE" is about any cellular row, as on the label of an antenna."""
        if self.bands and not any(band.reaches(row.low_mhz, row.high_mhz) for band in self.bands):
            return False
        if not self.technologies:
            return True
        if not row.technologies:
            ranges = map(range_of, self.technologies)
            return bool(self.bands) or any(usable.overlaps(row.low_mhz, row.high_mhz) for usable in ranges)
        if loosely or "cellular" in self.technologies or row.technologies == {"cellular"}:
            return bool(self.radios & radios_of(row.technologies))
        return bool(self.technologies & row.technologies)


@cache
def radios_of(technologies: frozenset[str]) -> frozenset[str]:
    entries = (band_table()["technology"][name] for name in technologies)
    return frozenset(entry.get("radio", entry["name"]) for entry in entries)


@cache
def range_of(technology: str) -> Band:
    """All the frequencies that a technology can use."""
    entry = band_table()["technology"][technology]
    return Band(entry["name"], *entry["range"])


@cache
def _technology_words() -> re.Pattern[str]:
    groups = "|".join(f"(?P<{name}>{entry['words']})" for name, entry in band_table()["technology"].items())
    return re.compile(f"(?:(?<![a-z])|(?<=hz)|(?<=\\dg))(?:{groups})(?![a-z])")


def technologies_in(text: str) -> frozenset[str]:
    return frozenset(match.lastgroup or "" for match in _technology_words().finditer(plain(text)))


@lru_cache(maxsize=4096)
def subject_of(text: str, around: frozenset[str] = frozenset()) -> Subject:
    """`around` holds the technologies that the words stand among, which decide what `Band 4` or `5G` is."""
    text = plain(text)
    technologies = technologies_in(text)
    known = technologies or around
    is_cellular = WWAN in radios_of(known)
    if is_cellular and "wlan" not in known and _FIVE_G.search(text):  # Here, 5G is no band of Wi-Fi.
        text, technologies = _FIVE_G.sub(" ", text), technologies | {"nr"}
    found = list(bands.cellular_bands(text, known)) if is_cellular or not known else []
    technologies |= _implied_by(found, technologies)
    found += bands.unii_bands(text, is_wlan=known == {"wlan"})
    in_figures = list(bands.bands_in_figures(text))
    if is_cellular and found:  # The 1900 of "Band 2 (1900 MHz)" is a nickname.
        in_figures = [band for band in in_figures if band.low_mhz < band.high_mhz]
    found += in_figures
    wide = [band for band in bands.gigahertz_bands(text) if not _holds_any(band, found)]
    return Subject(technologies, tuple(dict.fromkeys(found + wide)))


def _implied_by(cellular_bands: Iterable[Band], named: frozenset[str]) -> set[str]:
    """`n77` is NR. `Band 12` is some cellular technology, unless one is named."""
    implied = {"nr" if band.name.startswith("n") else "cellular" for band in cellular_bands}
    return implied - {"cellular"} if named & {"lte", "wcdma", "gsm", "cdma"} else implied


def _holds_any(band: Band, others: Iterable[Band]) -> bool:
    """In "5 GHz (U-NII-1)" the narrower name is the one that is meant."""
    return any(band.overlaps(other.low_mhz, other.high_mhz) for other in others)


def wlan_band_of(frequency_mhz: float) -> str:
    """The one of Wi-Fi's bands that a frequency is in or nearest to."""
    if frequency_mhz < 4000:
        return "2.4 GHz"
    if frequency_mhz < 5925:
        return "5 GHz"
    return "6 GHz" if frequency_mhz < 10_000 else "60 GHz"
