"""Bands by name: `LTE B12`, `n77`, `WCDMA V`, `GSM 850`, `U-NII-3`, `2.4G`. The ranges are in bands.toml."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

_ROMAN = {
    numeral: number
    for number, numeral in enumerate("i ii iii iv v vi vii viii ix x xi xii xiii xiv".split(), start=1)  # noqa: SIM905
} | {"xix": 19}
_MORE = r"(?: ?[/,&、] ?\d{1,3}(?![\d.]| ?[a-z]))*"
"""Further numbers in a list such as `B2/4/12`."""
_NUMBERED = re.compile(
    rf"(?<![a-z\d.])(band ?[bn]?|b|n|(?:lte|nr|fdd|tdd|wcdma|umts)[ -]?b?) ?(\d{{1,3}}{_MORE})(?!\d|\.\d| ?[mg]hz|g\b)"
)
_COMBINATION = re.compile(r"(?<![a-z])(?:dc|ca)[ _]((?:n?\d{1,3}[a-e]?[-_ +]?)+)")
_IN_ROMAN = re.compile(rf"(?:band|wcdma|umts|fdd)[ -]?({'|'.join(_ROMAN)})(?![a-z])")
_BY_MEGAHERTZ = re.compile(r"(?<![\d.~-])-?(850|900|1[789]00|2100)(?![\d.]| ?[-~])")
_UNII = re.compile(r"(?:u-?)?nii[ -]*(?:band ?)?([1-8][ace]?(?: ?[/,&] ?[1-8][ace]?(?![\d.]))*)(?![\d.])")
_GIGAHERTZ = re.compile(r"(?<![\d.])(?<!\d[-~])(2[.,]45?|5(?:[.,][1-8])?|60?)(?= ?g(?:hz)?(?![a-z])|/[56] ?g)")
_DIGITS = r"\d+(?:\.\d+)?"
_FIGURES = re.compile(
    rf"(?<![\d.a-z])({_DIGITS}) ?([mg]hz)?(?: ?(?:-|~|to) ?({_DIGITS}) ?([mg]hz)?)?"
    r"(?![\d.]*[a-z]|\.?\d| ?(?:db|m?w|[cm]?m)\b)"
)
_CHANNEL_RANGE = re.compile(r"\bch(?:annels?)?\.? ?\d{1,3} ?[-~] ?\d{1,3}\b(?! ?mhz)")
_SPOT_REACH = 1.055
_BANDWIDTHS_MHZ = (1.4, 3, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 100, 160, 320)


class Band(NamedTuple):
    name: str
    """Empty for a frequency that is given in figures."""
    low_mhz: float
    high_mhz: float
    downlink_mhz: tuple[float, float] | None = None

    @property
    def range_in_words(self) -> str:
        ends = dict.fromkeys(f"{end:.10g}" for end in (self.low_mhz, self.high_mhz))
        return f"{'-'.join(ends)} MHz"

    @property
    def in_words(self) -> str:
        return self.name.removeprefix("the ").removesuffix(" band") or self.range_in_words

    def reaches(self, low_mhz: float, high_mhz: float) -> bool:
        """Whether words that name this band speak of a range. "915 MHz" also speaks of 902-914 MHz."""
        if self.low_mhz < self.high_mhz:
            return self.overlaps(low_mhz, high_mhz)
        return self.overlaps(low_mhz / _SPOT_REACH, high_mhz * _SPOT_REACH)

    def overlaps(self, low_mhz: float, high_mhz: float) -> bool:
        """Two ranges that only touch, such as U-NII-1 and U-NII-2A, do not overlap."""
        if low_mhz == high_mhz or self.low_mhz == self.high_mhz:
            return self.low_mhz <= high_mhz and low_mhz <= self.high_mhz
        return self.low_mhz < high_mhz and low_mhz < self.high_mhz


@cache
def band_table() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("bands.toml").read_text(encoding="utf-8"))


def listed_band(table: str, key: object, name: str) -> Iterator[Band]:
    """The band under a key of one of the tables, if there is one."""
    if edges := band_table()[table].get(str(key)):
        yield Band(name, edges[0], edges[1], (edges[2], edges[3]) if len(edges) > 2 else None)


def cellular_bands(text: str, technologies: frozenset[str]) -> Iterator[Band]:
    """`LTE B2/4/12`, `n77`, `WCDMA Band V`, `PCS1900`, `BC10` and the legs of `DC_12A_n77A`, in a `plain` text."""
    for legs in _COMBINATION.findall(text):
        for prefix, number in re.findall(r"(n?)(\d+)", legs):
            yield from listed_band("cellular", number, f"n{number}" if prefix else f"Band {number}")
    for prefix, numbers in _NUMBERED.findall(_COMBINATION.sub("", text)):
        is_nr = prefix.endswith("n") or prefix.startswith("nr")
        for number in re.findall(r"\d+", numbers):
            yield from listed_band("cellular", int(number), f"n{number}" if is_nr else f"Band {int(number)}")
    for numeral in _IN_ROMAN.findall(text):
        yield from listed_band("cellular", _ROMAN[numeral], f"Band {_ROMAN[numeral]}")
    for number in re.findall(r"(?<![a-z])bc ?(\d+)", text):
        yield from listed_band("cdma", number, f"BC{number}")
    if technologies & {"gsm", "wcdma", "cdma", "lte", "cellular"}:
        for figure in _BY_MEGAHERTZ.findall(text):
            yield from listed_band("cellular", band_table()["cellular_by_megahertz"][figure], f"the {figure} MHz band")


def unii_bands(text: str, *, is_wlan: bool) -> Iterator[Band]:
    """`U-NII-2C`, `UNII 1/3`; and for WLAN `Band 4`, as labs call U-NII-3."""
    for numbers in _UNII.findall(text):
        for number in re.findall("[1-8][ace]?", numbers):
            key = number.upper().replace("E", "C")
            yield from listed_band("unii", key, f"U-NII-{key}")
    if is_wlan and "nii" not in text:
        for number in re.findall(r"(?<![a-z\d.])(?:band ?|b)([1-4])(?![\d.])", text):
            key = {"1": "1", "2": "2A", "3": "2C", "4": "3"}[number]
            yield from listed_band("unii", key, f"U-NII-{key}")


def gigahertz_bands(text: str) -> Iterator[Band]:
    """`2.4G`, `5.8 GHz`, `2.4/5 GHz`."""
    for figure in _GIGAHERTZ.findall(text):
        key = figure.replace(",", ".").replace("2.45", "2.4")
        yield from listed_band("gigahertz", key, f"the {key} GHz band")


def bands_in_figures(text: str) -> Iterator[Band]:
    """`915 MHz`, `5.15-5.25 GHz`, `2412-2462`. A bandwidth such as `20 MHz` is no frequency, nor is a bare 2024."""
    for low, low_unit, high, high_unit in _FIGURES.findall(_CHANNEL_RANGE.sub("", text)):
        unit = high_unit or low_unit
        scale = 1000 if unit == "ghz" else 1
        low_mhz, high_mhz = round(float(low) * scale, 6), round(float(high or low) * scale, 6)
        is_bare_range = not unit and bool(high) and 100 <= low_mhz < high_mhz <= 4 * low_mhz
        is_bandwidth = not high and low_mhz in _BANDWIDTHS_MHZ
        is_band_name = not high and unit == "ghz" and low.replace("2.45", "2.4") in band_table()["gigahertz"]
        if is_bare_range or (unit and not is_bandwidth and not is_band_name and 0 < low_mhz <= high_mhz):
            yield Band("", low_mhz, high_mhz)


def wlan_channel(channel: int, *, at_6_ghz: bool) -> Band | None:
    """The centre frequency of a Wi-Fi channel. The numbers start again in the 6 GHz band."""
    if at_6_ghz and 1 <= channel <= 233:
        centre_mhz = 5935 if channel == 2 else 5950 + 5 * channel
    elif 1 <= channel <= 14:
        centre_mhz = 2484 if channel == 14 else 2407 + 5 * channel
    elif 32 <= channel <= 177:
        centre_mhz = 5000 + 5 * channel
    else:
        return None
    return Band(f"channel {channel}", centre_mhz, centre_mhz)
