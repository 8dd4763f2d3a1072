"""What a heading means, by its words and its unit. The words are in vocabulary.toml."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from mpe_report.sheets.spelling.units import BY_NAME, SPELLINGS, Unit, plain, unit_spelled

SOURCES = ("power", "eirp", "erp", "field_strength")
QUANTITIES = (*SOURCES, "frequency", "gain", "array_gain", "tolerance", "loss", "duty", "distance", "field_distance")
RESULTS = (
    *("density", "limit", "ratio", "margin", "e_field", "safe_distance", "max_gain", "threshold", "compared"),
    *("value", "total", "cap", "others_ratio", "reflection", "clause", "verdict"),
)
FAMILIES = {
    **dict.fromkeys(("power", "eirp", "erp"), ("power",)),
    **dict.fromkeys(("distance", "field_distance"), ("length",)),
    **dict.fromkeys(("loss", "array_gain"), ("db",)),
    "field_strength": ("field",),
    "frequency": ("frequency",),
    "gain": ("gain",),
    "tolerance": ("db", "percent", "power"),
    "duty": ("percent", "db", "gain"),
}
_UNIT = re.compile(rf"(?<![a-zμ])(\d+(?:[.,]\d+)? ?)?({SPELLINGS})(?![a-z])")
_TOLERANCE = re.compile(
    r"(?:add(?= [\d.]+ ?db (?:for|of) [a-z -]*tol)|(?:tune[- ]?up )?(?:tol\w*|公差|容差)[ .:=]*(?:of )?(?=[±+\d])[±+]?"
    r"|±|\+(?=[\d.]+ ?(?:db)? ?/ ?-)) ?"
    r"(\d+(?:[.,]\d+)?)(?: ?(?:db)? ?/ ?-[\d.]+)? ?(db(?![a-z])|%)?(?:(?: for| of)?(?: tune[- ]?up)? tol\w*)?"
)
_SIGN_ALONE = re.compile(r"(?<![\w)])[+-](?= ?(?:\)|db|$|\(|tol))|(?<=tolerance)[+-]|(?<=tol)[+-]")
_CHAIN_NAMES = {"main": 1, "primary": 1, "主": 1, "aux": 2, "auxiliary": 2, "secondary": 2, "辅": 2, "副": 2}
_LONGEST = 300


@dataclass(frozen=True)
class Heading:
    field: str | None = None
    """None if the heading is not understood, and `ignore` if it is known not to matter."""
    unit: Unit | None = None
    role: str = "plain"
    chain: int | None = None
    at: str | None = None
    """A distance in the heading itself, as in "Power density at 20 cm"."""
    words: str = ""
    tolerance: str | None = None
    """A tolerance in the heading itself, as in "Target Power (dBm) ±2 dB"."""


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))


@cache
def _pattern(source: str) -> re.Pattern[str]:
    """A vocabulary pattern. A word ends where the Latin letters do, so that Chinese needs no spaces."""
    while re.search(r"\$[a-z]", source):
        source = re.sub(r"\$([a-z_]+)", lambda name: f"(?:{_vocabulary()['words'][name[1]]})", source)
    return re.compile(rf"(?<![a-z])(?:{source})(?![a-z])")


def words_of(text: str) -> str:
    """A text as the vocabulary sees it."""
    text = _with_plus_minus(plain(text[:_LONGEST]))
    return " ".join(re.findall(r"[^\W_]+|[±∑]", text.replace("+", " plus ").replace("&", " and ").replace("#", " no ")))


def _with_plus_minus(text: str) -> str:
    return re.sub(r"\+ ?/? ?-", "±", text) if "+" in text else text


@lru_cache(maxsize=4096)
def mentions(pattern: str, text: str) -> bool:
    """Whether a text holds one of the vocabulary's [patterns]."""
    return bool(_pattern(_vocabulary()["patterns"][pattern]).search(words_of(text)))


@lru_cache(maxsize=4096)
def setting_named(label: str) -> str | None:
    """The setting or report detail that a label stands for."""
    words = words_of(re.sub(r"\(.*\)", "", label))
    return next((name for name, source in _vocabulary()["settings"].items() if re.fullmatch(source, words)), None)


@lru_cache(maxsize=4096)
def understand(*parts: str) -> Heading:
    """The meaning of a heading, given as its texts from the top header row down. The lowest unit counts."""
    unit, at, tolerance, texts = None, None, None, []
    for part in parts:
        part, stated = _take_tolerance(part[:_LONGEST])
        text, found, length = _take_units(part)
        unit, at, tolerance = found or unit, length or at, stated or tolerance
        texts.append(text)
    text = " ".join(texts)
    words = _words_with_signs(text)
    field = _field_of(text, words, unit) if words or unit else None
    return as_field(Heading(None, unit, at=at, words=words, tolerance=tolerance), field)


def _words_with_signs(text: str) -> str:
    """`Tolerance (+)` is the upper tolerance, and `Tolerance (-)` the lower."""
    if mentions("tolerance", text) and not mentions("power", text) and (sign := _SIGN_ALONE.search(text)):
        text = _SIGN_ALONE.sub(" upper " if sign[0] == "+" else " lower ", text)
    words = words_of(text)
    return "tolerance upper" if re.fullmatch(r"tol\w* plus|plus tol\w*", words) else words


def _field_of(text: str, words: str, unit: Unit | None) -> str | None:
    """That of the first rule that fits. But `S/Limit` is a ratio, and a field in V/m a result unless it is measured."""
    family = unit.family if unit else "none"
    field = next((rule["field"] for rule in _vocabulary()["rule"] if _fits(rule, words, family)), None)
    if field == "limit" and not unit and re.search(r"\w\)? ?/ ?\w* ?limit", text):
        return "ratio"
    if field == "field_strength" and unit == BY_NAME["V/m"] and "measur" not in words:
        return "e_field"
    return field


def _take_tolerance(part: str) -> tuple[str, str | None]:
    """A heading without the "±2 dB" in it, and that tolerance. One that it says is included stays in the words."""
    if not re.search(r"\d", part):
        return part, None
    text = _with_plus_minus(plain(part))
    found = _TOLERANCE.search(text)
    if found is None or re.search(r"incl|with(?!out)|w/|含", text[: found.start()]):
        return part, None
    return _TOLERANCE.sub(" ", text), f"{found[1]} {found[2] or 'dB'}"


@lru_cache(maxsize=4096)
def has_unit(text: str) -> bool:
    """A quicker question than what a heading means."""
    return _take_units(text[:_LONGEST])[1] is not None


def as_field(heading: Heading, field: str | None) -> Heading:
    """The heading taken as a given field, with the role and the antenna number that its words give it there."""
    roles = _vocabulary()["roles"].get("eirp" if field == "erp" else field, {})
    role = next((role for role, source in roles.items() if _pattern(source).search(heading.words)), "plain")
    chain = _chain_in(heading.words) if field in ("power", "gain") else None
    return replace(heading, field=field, role=role, chain=chain, unit=_unit_as(field, heading))


def _chain_in(words: str) -> int | None:
    """`Ant 2 power`, `G2` and `Aux gain` have one. `Ant 1+2` and `Ant 1 total` have none."""
    found = (
        _pattern(_vocabulary()["patterns"]["chain"]).findall(words)
        or re.findall(r"^(?:g|p|gain|power) ?(\d)$", words)
        or _pattern("|".join(_CHAIN_NAMES)).findall(words)
    )
    is_of_all = re.search(r"\b(total|sum|combined|directional)\b", words)
    return chain_number(found[0]) if len(found) == 1 and not is_of_all else None


def _unit_as(field: str | None, heading: Heading) -> Unit | None:
    """The heading's unit, if it suits the field. `Gain (dB)` is in dBi, and `Gain factor` numeric."""
    unit = heading.unit
    if field not in FAMILIES or (unit and unit.family in FAMILIES[field]):
        return unit
    if field == "gain" and unit == BY_NAME["dB"]:
        return BY_NAME["dBi"]
    if field == "gain" and re.search(r"\b(ratio|factor)\b", heading.words):
        return BY_NAME["numeric"]
    return None


def chain_number(name: str) -> int | None:
    """The number that `2`, `b` or `aux` gives an antenna."""
    if name.isdecimal():
        return int(name)
    return "abcd".index(name) + 1 if name in ("a", "b", "c", "d") else _CHAIN_NAMES.get(name)


def _fits(rule: dict[str, Any], words: str, family: str) -> bool:
    return (
        family in rule.get("unit", (family,))
        and all(_pattern(source).search(words) for source in rule.get("all", ()))
        and not ("not" in rule and _pattern(rule["not"]).search(words))
    )


def _take_units(part: str) -> tuple[str, Unit | None, str | None]:
    """A heading's text without its unit, that unit, and any length with a number before it."""
    text = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})|(?<=[a-z]{3})(?=dB|mW|[MG]Hz)", " ", part))
    found: list[tuple[Unit, re.Match[str]]] = []
    at = None
    for match in _UNIT.finditer(text):
        unit = unit_spelled(match[2])
        if match[2] == "linear" and text[match.end() :].startswith(" pol"):
            continue
        numbered_antenna = match[1] and re.search(r"(ant\w*|chain|port|tx)\W*$", text[: match.start()])
        if unit and match[1] and not numbered_antenna:
            at = match[0] if unit.family == "length" else at
        elif unit and (len(match[2]) > 1 or match[2] == "%" or _stands_apart(text, match)):
            found.append((unit, match))
    for _, match in reversed(found):
        text = f"{text[: match.start(2)]} {text[match.end(2) :]}"
    return re.sub(r"\bin\s*$", "", text), _chosen_unit(found), at


def _stands_apart(text: str, letter: re.Match[str]) -> bool:
    """Whether a single letter is a unit: in `Power (W)`, `Power W` and `Power, W (maximum)`."""
    before, after = text[: letter.start()], text[letter.end() :]
    return bool(re.match(r"\s*(\)|:?$)", after) or (before.endswith((", ", "power ")) and re.match(r" \(", after)))


def _chosen_unit(found: Sequence[tuple[Unit, re.Match[str]]]) -> Unit | None:
    """The last unit, or the last in brackets. Two of one kind, as in "(dBm/mW)", leave the choice to the cells."""
    bracketed = [item for item in found if item[1].string[: item[1].start()].rstrip().endswith("(")]
    if not found:
        return None
    unit = (bracketed or found)[-1][0]
    return None if any(other != unit and other.family == unit.family for other, _ in found) else unit
