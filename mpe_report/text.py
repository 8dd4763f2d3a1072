"""Small operations on users' text that every stage needs."""

import hashlib
import re
import unicodedata

# C0 and C1 controls, bidirectional overrides, lone surrogates and the characters that XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")


def printable(text: str) -> str:
    """The text with each control character turned into a space."""
    return text if text.isprintable() else _UNPRINTABLE.sub(" ", text)


def tidy(text: str) -> str:
    """A cell's text on one line, without control characters, invisible marks or surplus spaces."""
    if not text.isprintable():
        text = _INVISIBLE.sub("", printable(text))
    return " ".join(text.split())


def fold(text: str) -> str:
    """A name as it is compared: case, width and spacing do not count."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().split())


def digest(content: str | bytes) -> str:
    """A short fingerprint."""
    return hashlib.sha256(content.encode("utf-8", "replace") if isinstance(content, str) else content).hexdigest()[:16]


def disguise(name: str) -> str:
    """A stand-in that `is_named` accepts but that does not give the name away."""
    return name if re.fullmatch("#[0-9a-f]{16}", name) else "#" + digest(fold(name))


def is_named(name: str, wanted: str) -> bool:
    """Whether `wanted` is this name or its disguise."""
    return fold(name) == fold(wanted) or disguise(name) == wanted


def counted(number: int, noun: str) -> str:
    """'1 row', '2 rows'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def width_of(text: str) -> int:
    """Columns in a fixed-width font, where a Chinese character takes two."""
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)
