"""Kinds of word in a sentence, and whether it denies them. The words are in prose.toml."""

import re
import tomllib
from functools import cache
from pathlib import Path

from mpe_report.sheets.spelling.number_words import in_digits
from mpe_report.sheets.spelling.units import plain

_SENTENCE_END = re.compile(
    r"(?i:(?<!max)(?<!min)(?<!typ)(?<!no)(?<!ant)(?<!incl)(?<!approx)(?<!freq)(?<!rev))\. (?=[A-Z])|[;；。]"
)
_PLUS_OR_MINUS = re.compile(r"\+ ?/? ?-|plus (or |/ ?)?minus|正[负負]")
_INCHES = re.compile(r"""(?<=\d) ?(?:in\.?|["”]|''|′′)(?= (?:from|away|off|between|behind|above|below)\b)""")
"""In `6 in. from the driver`, but not in `channel 6 in the US`."""
HARMLESS = ("receiver", "instrument", "emission")
"""The kinds of word beside which a figure is not the transmitter's."""


@cache
def _words(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?:(?<![a-z])|(?![a-z]))(?:{_patterns()[name]})(?:(?![a-z])|(?<![a-z]))")


@cache
def _patterns() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_name("prose.toml").read_text(encoding="utf-8"))


def says(text: str, *names: str) -> bool:
    """Whether a `plain` text holds one of the named kinds of word."""
    return any(_words(name).search(text) for name in names)


def affirms(text: str, name: str) -> bool:
    """Whether the words are there and not denied, as in "not body-worn" or "Beamforming: no"."""
    for match in _words(name).finditer(text):
        before = re.split(r"[,☒☑■]| but ", text[: match.start()])[-1]
        after = re.split(r"[,☐□☒☑■(]| and | but ", text[match.end() :])[0]
        if not says(f"{before} | {after[:24]}".replace("no.", ""), "negation"):
            return True
    return False


def sentences(text: str) -> list[str]:
    """A text's sentences, `plain`."""
    parts = (plain(part) for part in _SENTENCE_END.split(text) if part.strip())
    return [in_digits(_INCHES.sub(" inches", _PLUS_OR_MINUS.sub("±", part))) for part in parts]
