"""Units as sheets spell them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from mpe_report.exposure.decibels import DIPOLE_DB


@dataclass(frozen=True)
class Unit:
    """A figure in this unit is `figure * scale` of its family's base unit, or `figure + offset` if it is in dB."""

    name: str
    family: str
    spelling: str
    scale: float = 1.0
    offset: float | None = None


_PER_CM2 = r"\s*(?:/+|per)?\s*(?:cm\s*\^?\s*-?2|sq\.?\s*cm|cm)"
_PER_M2 = r"\s*(?:/+|per)?\s*(?:m\s*\^?\s*-?2|sq\.?\s*m)"

# Base units: mW/cm², µV/m, MHz, mW, numeric gain, cm. A longer spelling stands before one that begins it.
UNITS = (
    Unit("mW/cm²", "density", "mw" + _PER_CM2),
    Unit("µW/cm²", "density", "[uμ]w" + _PER_CM2, 1e-3),
    Unit("W/cm²", "density", "w" + _PER_CM2, 1e3),
    Unit("mW/m²", "density", "mw" + _PER_M2, 1e-4),
    Unit("W/m²", "density", "w" + _PER_M2, 0.1),
    Unit(
        "other",
        "other",
        r"(?:dbm|mw)\s*/\s*\d*\s*[km]?hz|a\s*/\s*m|m?w\s*/\s*k?g"
        r"|minutes|mins|[km]bps|ppm|ms|vdc|dbc|ma(?=\s*(?:\)|$))",
    ),
    Unit("dBµV/m", "field", r"db\s*\(?[uμ]v\s*(?:/\s*)?m", offset=0),
    Unit("µV/m", "field", r"[uμ]v\s*/\s*m"),
    Unit("mV/m", "field", r"mv\s*/\s*m", 1e3),
    Unit("V/m", "field", r"v\s*/\s*m", 1e6),
    Unit("GHz", "frequency", "ghz", 1e3),
    Unit("MHz", "frequency", "mhz|兆赫"),
    Unit("kHz", "frequency", "khz", 1e-3),
    Unit("Hz", "frequency", "hz", 1e-6),
    Unit("dBm", "power", "dbmw?", offset=0),
    Unit("dBW", "power", "dbw", offset=30),
    Unit("mW", "power", "mw|milli-?watts?|mwatts?|毫瓦"),
    Unit("µW", "power", "[uμ]w|microwatts?", 1e-3),
    Unit("kW", "power", "kw", 1e6),
    Unit("W", "power", "watts?|w", 1e3),
    Unit("dBi", "gain", "dbic?", offset=0),
    Unit("dBd", "gain", "dbd", offset=DIPOLE_DB),
    Unit("numeric", "gain", r"numeric(?:al)?|linear|num\.?|lin\.?|unitless|dimensionless|times|数值|數值|真数"),
    Unit("dB", "db", "db", offset=0),
    Unit("mm", "length", "mm|millimet(?:er|re)s?", 0.1),
    Unit("cm", "length", "cm|centimet(?:er|re)s?|厘米"),
    Unit("m", "length", "met(?:er|re)s?|m", 100),
    Unit("in", "length", r"inch(?:es)?|in\.?(?=\s*(?:\)|$))", 2.54),
    Unit("ft", "length", "ft|feet|foot", 30.48),
    Unit("%", "percent", "%|percent|pct"),
)
BY_NAME = {unit.name: unit for unit in UNITS}
SPELLINGS = "|".join(f"(?:{unit.spelling})" for unit in UNITS)
_ANY = re.compile("|".join(f"({unit.spelling})" for unit in UNITS))
_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("〜∼˜", "~")
    | dict.fromkeys("[{【〔", "(")
    | dict.fromkeys("]}】〕", ")")
    | {"⁄": "/", "∕": "/", "_": " ", "’": "'"}
)


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Text in lower case, with full-width characters, dashes and brackets reduced to their ASCII forms."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().translate(_PLAIN).split())


def unit_spelled(text: str) -> Unit | None:
    """The unit that a `plain` text spells, alone or in brackets."""
    match = _ANY.fullmatch(text.strip("() "))
    return UNITS[match.lastindex - 1] if match and match.lastindex else None
