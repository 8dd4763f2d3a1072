"""The part of a heading that names one case of a matrix: `CH6`, `2437`, `Mid`, `40 MHz`, `16QAM`, `B12`, `2 slots`."""

import re
from functools import lru_cache

from mpe_report.sheets.spelling.units import plain

_CASES = {
    "mode": r"(?:ieee ?)?(?:802\.)?11(?:ac|ax|be|[abgn])(?:/[a-z]{1,2})*|ble|bt|bluetooth|zigbee|br/edr|edr"
    r"|(?:[1-8] ?(?:tx|ul|up)?[ -]?(?:time ?)?slots?|[1-8] ?ts|[1-8] ?[个個]?(?:时隙|時隙|スロット))",
    "band": r"wlan|wi-?fi|lte|nr|[ps]cc|(?:2\.4|5(?:\.\d)?|6) ?g(?:hz)?|u-?nii[ -]*\d[ac]?|(?:band ?|[bn])\d{1,3}"
    r"|band [ivx]+|(?:gsm|pcs|dcs|gprs) ?\d{3,4}",
    "detail": r"ch(?:annel|an)?\.? ?#?\d+(?: ?[-~/] ?\d+)*"
    r"|\d+(?:\.\d+)?(?: ?[-~] ?\d+(?:\.\d+)?)? ?(?:[mgk]hz|[mk]bps)"
    r"|\d{3,5}(?:\.\d+)?(?: ?[-~] ?\d{3,5}(?:\.\d+)?)?"
    r"|(?:low|mid|high)(?:est|dle)?(?:[ -]ch(?:annel)?\.?)?(?! ?(?:limit|tol|power))"
    r"|[lmh]ch|^[lmh]$|[低中高](?:信道|频点?|頻|チャ[ンネル]+)?"
    r"|(?:v?ht|he|eht|bw) ?\d+|(?:pi/[24][ -]?|π/[24][ -]?|8|o-?)?d?[bq]?psk|g[fm]sk"
    r"|\d+[ -]?qam|qam ?\d+|cck|(?:dft-s-|cp-)?ofdma?|dsss"
    r"|mcs ?\d+(?: ?[-~] ?(?:mcs ?)?\d+)?|sf ?\d+|\d+m(?![a-z])",
}
_CASE = re.compile(
    r"(?<![a-z\d.§±/-])(?:{})(?![a-z\d]|\.\d| ?(?:db|[cm]?m\b))".format(
        "|".join(f"(?P<{field}>{words})" for field, words in _CASES.items())
    ),
    re.IGNORECASE,
)
_AXIS = re.compile(
    r"(?:(?:test|tx|cent(?:er|re)|operating|data|modes?|modulation|bands?|radio|standard|protocol|technology|type|no"
    r"|channels?|ch|freq(?:uency)?|f|rate|bandwidth|bw|antenna|ant|[mg]hz|[mk]bps|模式|信道|频率|頻率|周波数|チャネル)"
    r"(?![a-z])\W*)+"
)


@lru_cache(maxsize=4096)
def split_cases(text: str) -> tuple[tuple[tuple[str, str], ...], str]:
    """The cases that a heading names, each with the label that it is a value of, and the heading without them.

    `CH6 Power (dBm)` gives the detail `CH6` and `Power (dBm)`.
    """
    text = text.replace("（", " (").replace("）", ")").replace("–", "-").replace("_", " ")
    found = tuple((match.lastgroup or "", match[0].strip()) for match in _CASE.finditer(text))
    rest = re.sub(r"\(\W*\)", "", _CASE.sub(" ", text)) if found else text
    return found, " ".join(rest.split()).strip("/@- ")


def names_an_axis(text: str) -> bool:
    """Whether a cell says only what the rows or columns of a matrix are: `Channel`, `Mode \\ Freq (MHz)`."""
    return bool(_AXIS.fullmatch(plain(text).lstrip("( ")))
