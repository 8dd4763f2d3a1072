"""What a row's labels say: its technology, and its frequencies where it gives a band by name."""

import re
from collections.abc import Mapping
from functools import lru_cache

from mpe_report.sheets.spelling.bands import Band, band_table, wlan_channel
from mpe_report.sheets.spelling.headings import setting_named
from mpe_report.sheets.spelling.spans import Span
from mpe_report.sheets.spelling.subjects import Identity, radios_of, range_of, subject_of, technologies_in
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Table

Labels = Mapping[str, str | None]
_MOST_EXACT_FIRST = ("detail", "band", "mode", "antenna", "radio")
_HIGHEST_BAND_NUMBER = 300
_CHANNELS = re.compile(r"(?<![a-z])ch(?:annels?|an)?\.? ?#?(\d+(?: ?[-~/,&] ?\d+(?![\d.]| ?[mg]hz))*)")
_SLOTS = re.compile(
    r"(?<![\d.])([1-8]) ?(?:(?:tx|ul|up(?:link)?)?[ -]?(?:time[ -]?)?slots?|ts|up|ul|tx"
    r"|[个個]?[时時]隙|スロット)(?![a-z])"
)
_WLAN_MODES = {
    "2.4": re.compile(r"(?<![\d])11 ?(?:[a-z]{1,2}/)*[bg](?![a-z])|dts"),
    "5": re.compile(r"(?<![\d])11 ?(?:[a-z]{1,2}/)*ac?(?![a-z])|vht|nii"),
}


def titles_of(table: Table) -> tuple[str, ...]:
    """The texts that may name all of a table's rows, the nearest first. A product's name does not."""
    lines = (text for text in reversed(table.context[-3:]) if len(text) < 120)
    titles = [
        text for text in lines if not setting_named(text.partition(":")[0]) and not re.search(r"\d ?dB[id]", text)
    ]
    sources = [column.title for column in table.having("power", "eirp", "erp") if not column.cases]
    return (*sources[:1], *titles, table.grid.sheet or "")


def identify(labels: Labels, titles: tuple[str, ...], span: Span) -> Identity:
    texts = [label for name in _MOST_EXACT_FIRST if (label := labels[name])]
    named, band_numbers = _named_in(" | ".join(map(_without_a_serial, texts)))
    technologies = _able(named, span) or _able(_in_titles(titles), span)
    return Identity(technologies, span.low_mhz, span.high_mhz, band_numbers, tuple(texts))


@lru_cache(maxsize=4096)
def _named_in(labels: str) -> tuple[frozenset[str], frozenset[str]]:
    """The technologies and the cellular bands."""
    subject = subject_of(labels)
    return subject.technologies, subject.band_numbers


def _without_a_serial(label: str) -> str:
    """`QPSK 48213` is of the same technology as `QPSK 48214`, so one look serves both. `GSM 1900` keeps its number."""
    words, _, last = label.rpartition(" ")
    is_a_serial = len(last) > 2 and last.isdecimal() and int(last) > _HIGHEST_BAND_NUMBER and int(last) % 50
    return words if words and is_a_serial else label


def _able(technologies: frozenset[str], span: Span) -> frozenset[str]:
    """Those that can use the frequency. "DTS" at 915 MHz is no Wi-Fi, and "Band 1" at 5180 MHz no LTE."""
    unable = [name for name in technologies if not range_of(name).overlaps(span.low_mhz, span.high_mhz)]
    return technologies.difference(unable) if unable else technologies


@lru_cache(maxsize=256)
def _in_titles(titles: tuple[str, ...]) -> frozenset[str]:
    """The technologies of the nearest title that names just one kind of radio."""
    return next((found for found in map(technologies_in, titles) if len(radios_of(found)) == 1), frozenset())


def bands_by_name(texts: tuple[str, ...], titles: tuple[str, ...]) -> list[Band]:
    """The bands that a row transmits in, from its own texts, the most exact first, or else from its titles.

    `CH6` with `802.11b` is 2437 MHz; `U-NII-3` is 5725-5850 MHz; `802.11a` alone is the whole 5 GHz band.
    """
    technologies = _own_technologies(texts) or _in_titles(titles)
    own = _first_bands(texts, technologies)
    is_in_figures = bool(own) and not own[0].name
    if is_in_figures:
        return own
    by_mode = _by_wlan_mode(texts) if technologies == {"wlan"} else []
    wide = own or _possible(_first_bands(titles, technologies), technologies, by_mode) or by_mode
    may_be_wlan = technologies <= {"wlan"} and bool(technologies or wide)
    if may_be_wlan and (channels := _wlan_channels(texts, wide)):
        return channels
    return _with_usual_range(wide, technologies)


def _with_usual_range(named: list[Band], technologies: frozenset[str]) -> list[Band]:
    """`Bluetooth` alone is 2402-2480 MHz, which is also more exact than a title's "2.4 GHz"."""
    usual = [range_of(name) for name in sorted(technologies) if band_table()["technology"][name].get("assumed")]
    has_a_range_of_its_own = bool(usual) and "wlan" not in technologies
    if has_a_range_of_its_own and all(band.name for band in named):
        return usual
    return named or usual


def _possible(bands: list[Band], technologies: frozenset[str], by_mode: list[Band]) -> list[Band]:
    """Of the bands in a title, those that the row can use. Under "2.4/5 GHz", `802.11b` has only the first."""
    usable = [range_of(name) for name in technologies]
    return [band for band in bands if all(_any_overlap(band, limits) for limits in (by_mode, usable) if limits)]


def _own_technologies(texts: tuple[str, ...]) -> frozenset[str]:
    """Those of the first kind of radio that is named: a `BLE` row under a caption "WLAN/BT" is Bluetooth."""
    found = [technologies for technologies in map(technologies_in, texts) if technologies]
    return frozenset(name for names in found for name in names if radios_of(frozenset({name})) <= radios_of(found[0]))


def _any_overlap(band: Band, others: list[Band]) -> bool:
    return any(band.overlaps(other.low_mhz, other.high_mhz) for other in others)


def _first_bands(texts: tuple[str, ...], technologies: frozenset[str]) -> list[Band]:
    for text in texts:
        bare = re.fullmatch(r"(?:ch )?(\d{3,5}(?:\.\d+)?)", plain(text))
        if bare and technologies <= {"wlan", "bluetooth", "zigbee"} and 2400 <= float(bare[1]) <= 7125:
            return [Band("", float(bare[1]), float(bare[1]))]
        if bands := subject_of(text, technologies).bands:
            return list(bands)
    return []


def _by_wlan_mode(texts: tuple[str, ...]) -> list[Band]:
    text = plain(" | ".join(texts))
    keys = [key for key, modes in _WLAN_MODES.items() if modes.search(text)]
    if re.search(r"/(n|ax|be)\b", text) and "2.4" not in keys and "/a" not in text and "11a" not in text:
        return []
    return [Band(f"the {key} GHz band", *band_table()["gigahertz"][key]) for key in keys]


def _wlan_channels(texts: tuple[str, ...], within: list[Band]) -> list[Band]:
    numbers = [
        int(number) for found in _CHANNELS.findall(plain(" | ".join(texts))) for number in re.findall(r"\d+", found)
    ]
    at_6_ghz = bool(within) and all(band.low_mhz >= 5925 for band in within)
    channels = [band for number in numbers if (band := wlan_channel(number, at_6_ghz=at_6_ghz))]
    fits = len(channels) == len(numbers) and all(not within or _any_overlap(band, within) for band in channels)
    return channels if fits else []


def span_of(bands: list[Band]) -> Span:
    low_mhz, high_mhz = min(band.low_mhz for band in bands), max(band.high_mhz for band in bands)
    return Span(float(low_mhz), float(high_mhz), f"{low_mhz:.10g}", f"{high_mhz:.10g}", own_unit=True)


def time_slots(text: str) -> int | None:
    """The uplink slots of `GPRS 2 slots`, `EDGE (4 Tx slots)` or `3TS`."""
    found = _SLOTS.search(plain(text))
    if found:
        return int(found[1])
    return 1 if re.search(r"(?i)\bvoice\b", text) else None
