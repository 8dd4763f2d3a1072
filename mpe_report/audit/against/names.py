"""What a mode's name says, however it is spelled: `IEEE 802.11ac VHT20`, `11ac20` and `802.11ac (20 MHz)` are one."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.spelling.units import plain

WLAN_MODE = re.compile(
    r"(?i)(?<![\d.])(?P<prefix>802\.)?11 ?(?P<standard>(?:ac|ax|be|[abgn])(?:/(?:ac|ax|be|[abgn]))*)(?![a-z])"
    r"(?:(?P<gap>[-_ ]*\(?)(?P<kind>V?HT|HE|EHT)?[- ]?(?P<width>20|40|80|160|320)(?!\d)(?P<tail> ?M(?:Hz)?)?)?"
)
_TRAITS = {
    "width": r"(?<![a-z])(?:v?ht|he|eht|bw)[- ]?(20|40|80|160|320)(?!\d)",
    "bluetooth": r"(?<![a-z])(b?le|low energy|edr|br|classic|[48]-?dq?psk)(?![a-z])",
    "streams": r"nss ?(\d)",
    "antennas": r"(?:ant(?:enna)?|chain|port)[. ]*([\da-d](?: ?\+ ?(?:ant\.? ?)?[\da-d])*)(?![\da-z])",
    "mimo": r"(?<![a-z])(cdd|tx ?bf|beamforming|siso)(?![a-z])",
    "slots": r"(\d) ?(?:tx |ul )?(?:time ?)?slots?",
    "channel": r"(?<![a-z])ch(?:annel)?\.? ?(\d+)",
    "generation": r"(?<![a-z])(gsm|gprs|egprs|edge|wcdma|umts|lte)(?![a-z])",
}
_SAME = {
    **dict.fromkeys(("le", "low energy"), "ble"),
    **dict.fromkeys(("br", "classic", "4dqpsk", "4-dqpsk", "8dpsk", "8-dpsk"), "edr"),
    **dict.fromkeys(("tx bf", "beamforming"), "txbf"),
    **dict.fromkeys(("gprs", "egprs", "edge"), "gsm"),
    "umts": "wcdma",
}
_FILLERS = {"ieee", "mode", "for", "band", "the", "of", "and", "mhz", "ghz", "power", "antenna", "table", "802"}


class Name(NamedTuple):
    traits: Mapping[str, frozenset[str]]
    """Two names that both have a trait, and share no value of it, are different modes."""
    words: frozenset[str]

    def contradicts(self, other: "Name", *, ignoring: str = "") -> bool:
        shared = (self.traits.keys() & other.traits.keys()) - {ignoring}
        return any(self.traits[trait].isdisjoint(other.traits[trait]) for trait in shared)

    def likeness(self, other: "Name") -> int:
        return 3 * len(self.traits.keys() & other.traits.keys()) + len(self.words & other.words)

    def under(self, caption: "Name") -> "Name":
        """This name with what a caption adds to it."""
        return Name({**caption.traits, **self.traits}, self.words | caption.words)


@lru_cache(maxsize=4096)
def name_of(text: str) -> Name:
    text = plain(text)
    traits = {trait: {_SAME.get(found, found) for found in re.findall(words, text)} for trait, words in _TRAITS.items()}
    traits["antennas"] = {"".join(re.findall(r"\d|\b[a-d]\b", found)) for found in traits["antennas"]}
    modes = list(WLAN_MODE.finditer(text))
    traits["standard"] = {standard for mode in modes for standard in mode["standard"].split("/")}
    traits["width"] |= {mode["width"] for mode in modes if mode["width"]}
    traits["band"] = {number.removeprefix("Band ") for number in subject_of(text).band_numbers}
    words = re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", WLAN_MODE.sub(" ", text).replace("wi-fi", "wifi"))
    known = {trait: frozenset(values) for trait, values in traits.items() if values}
    return Name(known, frozenset(words) - _FILLERS)


def respelled(printed: re.Match[str], new: re.Match[str]) -> str:
    """A Wi-Fi mode in the manner of a printed one: `11ax HE40` for `802.11n 20MHz` is `802.11ax 40MHz`."""
    standard = new["standard"].lower()
    text = f"{printed['prefix'] or ''}11{standard}"
    if not new["width"]:
        return text
    if not printed["width"]:
        return text + new.string[new.end("standard") : new.end()].replace("(", "")
    usual_kind = {"n": "HT", "ac": "VHT", "ax": "HE", "be": "EHT"}.get(standard, "")
    kind = (new["kind"] or usual_kind) if printed["kind"] else ""
    return f"{text}{printed['gap']}{kind}{new['width']}{printed['tail'] or ''}"
