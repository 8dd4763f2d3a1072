"""What a note, a remark or a title says that could move the exposure. The words are in prose.toml."""

import re
import tomllib
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from mpe_report.exposure.decibels import DIPOLE_DB, eirp_dbm_from_field, to_db
from mpe_report.sheets.spelling.number_words import in_digits
from mpe_report.sheets.spelling.subjects import Subject, subject_of
from mpe_report.sheets.spelling.units import SPELLINGS, Unit, plain, unit_spelled

_NUMBER = r"\d+(?:[.,]\d+)?"
_QUANTITY = (
    rf"(?:(?<![\d.,a-z])|(?=[±+]))(?P<sign>±|\+|(?<![\w)])-)? ?(?P<number>{_NUMBER})"
    rf"(?: ?(?:dbm?)? ?(?:(?:~|-|to) ?\+?(?P<top>{_NUMBER})|/ ?-{_NUMBER}|± ?(?P<tolerance>{_NUMBER})(?= ?dbm)))?"
    rf"[ -]?\(?(?P<unit>{SPELLINGS})(?![a-z])"
)
_FAMILIES = ("power", "gain", "db", "percent", "length", "field")
_SENTENCE_END = re.compile(
    r"(?i:(?<!max)(?<!min)(?<!typ)(?<!no)(?<!ant)(?<!incl)(?<!approx)(?<!freq)(?<!rev))\. (?=[A-Z])|[;；。]"
)
_SUPERSEDED = re.compile(rf"from [-+]?{_NUMBER} ?[a-z%]* (?=to\b)|(was|instead of|previously) [-+]?{_NUMBER} ?[a-z%]*")
_UNIT_FIRST = re.compile(rf"\((db[mid]?|m?w|[cm]m|%)\) ?[:=] ?([-+±]?{_NUMBER})(?![\d.]*\d| ?(?:db|m?w\b|[cm]m\b|%))")
_COUNT_WORDS = {"two": 2, "dual": 2, "both": 2, "three": 3, "four": 4, "quad": 4, "eight": 8, "双": 2, "两": 2}
_COUNT = re.compile(
    r"(?<![\d.x×*])(?<![\dm] [x×*] )([1-8]) ?[x×*] ?(?:[1-8](?![\d.]| ?[x×*]| ?(?:[cm]?m|in|db)\b)|\d+ ?dbm)"
    r"|(?<![\d.a-z])([1-8]) ?(?:t[1-8]r|tx(?! ?(?:time ?)?slot)|t)(?![a-z])"
    rf"|(?<![\d.a-z-])([1-8]|{'|'.join(_COUNT_WORDS)})[ -]?(?:x )?(?:(?:tx|rf|transmit\w*|identical|active|antenna) )*"
    r"(?:chains|antennas|ports|paths|transmitters|(?<=-)chain|路|根天线|antennen)"
    r"|(?:(?:number|no\.?|qty|quantity) of (?:\w+ )?(?:chains|antennas|ports|paths)"
    r"|(?:tx |transmit )chains|n ?ant|n ?tx)"
    r" ?(?:[:=]|is|are)? ?([1-8])(?![\d.])"
)
_COPIES = re.compile(
    r"(?<![\d.a-z-])([2-8]|two|three|four|dual) ?(?:x |pcs |of these |of the same )?(?:identical |same |separate )?"
    r"(?:\S+ )?(?:cards|modules|modems|transceivers|(?<=identical )radios)"
    r"|^(?:qty|quantity|count|pcs|units|(?:number|no\.?) (?:of )?(?:radios|modules|cards|fitted))\b[^:]*: ([2-8])$"
    r"|(?:モジュール|無線機|送信機)[をが]? ?([2-8]) ?[台個基]|([2-8两双]) ?[个個块颗台]\w{0,8}(?:模块|模組|模组|电台)"
)
_POWER_CLASS = re.compile(r"(?<![a-z])(?:hpue|(?:pc ?|power class )(2|1\.5)(?![\d.]*\d))")
_CLASS_DBM = {"2": 26, "1.5": 29}
"""The nominal powers of 3GPP TS 38.101-1, Table 6.2.1-1. High-power equipment (HPUE) is at least of class 2."""
_SLOTS = re.compile(
    r"(?<![\d.])([2-8]|two|three|four|[两二三四]) ?(?:个|個|tx |ul |uplink )*(?:(?:time ?)?slots|时隙|時隙|スロット)"
)
_MULTISLOT_CLASS = re.compile(r"(?:gprs|edge|multi-?slot)\D{0,12}class (10|12|33)(?!\d)")
_UPLINK_SLOTS = {"10": 2, "12": 4, "33": 4, "二": 2, "三": 3, "四": 4}
_MCS = re.compile(r"(?:11n|(?<!v)ht ?[24]0).*mcs ?(?:\d+ ?[-~] ?(?:mcs ?)?)?(\d+)")
_DIGITS = re.compile(r"\d+")
_LOWEST_POWER_DBM = -20
_MOST_BOOST_DB = 60
"""No amplifier that a note mentions in passing adds this much. Such a figure is a sound level or a rejection."""


class Kind(Enum):
    POWER = auto()  # dBm
    EIRP = auto()  # dBm
    GAIN = auto()  # dBi
    TOLERANCE = auto()  # dB
    BOOST = auto()  # dB
    ARRAY_GAIN = auto()  # dB
    LOSS = auto()  # dB
    DUTY = auto()  # percent
    SLOTS = auto()  # percent
    DISTANCE = auto()  # cm
    CHAINS = auto()  # a count
    COPIES = auto()  # a count of identical radios
    PER_CHAIN = auto()
    UNCORRELATED = auto()
    FREQUENCY = auto()
    ANOTHER_RADIO = auto()
    TOTAL_POWER = auto()
    BEAMFORMING = auto()
    WORN = auto()
    BASE_STATION = auto()
    GAINS_IN_DBD = auto()
    GAINS_NUMERIC = auto()
    EIRP_IS_ERP = auto()
    LOSS_IN_DOUBT = auto()
    DUTY_IN_DOUBT = auto()
    TOLERANCE_MISSING = auto()
    NO_FIGURE = auto()


class Mention(NamedTuple):
    kind: Kind
    value: float = 0.0
    subject: Subject = Subject()


class _Quantity(NamedTuple):
    value: float
    sign: str
    unit: Unit
    start: int
    end: int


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
    return [
        in_digits(re.sub(r"\+ ?/? ?-|plus (or |/ ?)?minus", "±", plain(part)))
        for part in _SENTENCE_END.split(text)
        if part.strip()
    ]


@lru_cache(maxsize=4096)
def mentions_in(text: str) -> tuple[Mention, ...]:
    found: list[Mention] = []
    heading = ""
    for sentence in sentences(text):
        sentence = _UNIT_FIRST.sub(r" \2 \1", _SUPERSEDED.sub("", sentence))
        found += _figures(sentence, heading)
        found += _wordings(sentence)
        heading = sentence.partition(":")[0] if ":" in sentence and not heading else heading
    if any(mention.value for mention in found if mention.kind not in (Kind.CHAINS, Kind.COPIES, Kind.DISTANCE)):
        found = [mention for mention in found if mention.kind not in (Kind.NO_FIGURE, Kind.TOLERANCE_MISSING)]
    return tuple(dict.fromkeys(found))


def could_matter(label: str) -> bool:
    """A quick test for the many labels that differ only in their digits."""
    return _shape_matters(_DIGITS.sub("2", label))


@lru_cache(maxsize=4096)
def _shape_matters(label: str) -> bool:
    text = plain(label)
    return bool(
        mentions_in(label) or says(text, "together", "total") or re.search(r"siso|mimo|cdd|mcs|\+|[dc][ca]_", text)
    )


def chain_count(text: str) -> int | None:
    """The most transmit chains that a `plain` text counts: `2x2`, `4TX`, `2T2R`, `two antennas`."""
    if re.search("gsm|gprs|edge", text):  # There, `4TX` counts time slots.
        text = re.sub(r"[1-8] ?tx", "", text)
    words = [next(filter(None, groups)) for groups in _COUNT.findall(text)]
    counts = [_COUNT_WORDS.get(word) or int(word) for word in words]
    counts += [int(index) // 8 + 1 for index in _MCS.findall(text) if 8 <= int(index) < 32]  # Eight to a stream.
    return max(counts, default=None)


def _figures(sentence: str, heading: str) -> Iterator[Mention]:
    """Each figure, judged by the words before it and the few after it.

    In "Rx sensitivity -90 dBm, Tx 20 dBm" only the first is a receiver's. A figure with no words of its own, as the
    second in "Sensitivity: -90 dBm / -88 dBm", has those of the first. `heading` is what an earlier sentence began
    with, as in "Sensitivity: 11b -90 dBm; 11g -75 dBm".
    """
    quantities = list(_quantities(sentence))
    if not quantities:
        return
    spans = [(quantity.start, quantity.end) for quantity in quantities]
    gaps = _gaps(sentence, spans)
    words = heading
    for at, (quantity, subject) in enumerate(zip(quantities, subjects_around(sentence, spans), strict=True)):
        is_last = at == len(quantities) - 1
        after = gaps[at + 1] if is_last else re.split(r"[,/:]| and |\)", gaps[at + 1])[0]
        own = f"{gaps[at]} | {after}"
        words = own if says(own, *_CUES) else f"{words} {own}"
        if mention := _judge(quantity, words, sentence):
            yield mention._replace(subject=subject)


_HARMLESS = ("receiver", "instrument", "emission")
_CUES = (*_HARMLESS, "supply", "regulation", "transmitter", "size", "distance", "tolerance", "loss", "gain", "duty")


def _quantities(sentence: str) -> Iterator[_Quantity]:
    for match in re.finditer(_QUANTITY, sentence):
        unit = unit_spelled(match["unit"])
        is_a_rate = re.match(r" ?/ ?\d* ?[km]?hz|\(?a\)|/s\b", sentence[match.end() :])
        is_a_mode = re.search(r"(?:le|ble|phy) $", sentence[: match.start()]) and match["unit"] == "m"
        if unit is None or unit.family not in _FAMILIES or unit.name == "numeric" or is_a_rate or is_a_mode:
            continue
        value = _value(match["top"] or match["number"])
        if match["sign"] == "-" and not match["top"]:
            value = -value
        value += _value(match["tolerance"] or "0")
        yield _Quantity(value, match["sign"] or "", unit, match.start(), match.end())


def _value(digits: str) -> float:
    is_grouped = re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits)
    return float(digits.replace(",", "" if is_grouped else "."))


def _gaps(sentence: str, spans: list[tuple[int, int]]) -> list[str]:
    """The words before each figure, and those after the last."""
    edges = [0, *(edge for span in spans for edge in span), len(sentence)]
    return [sentence[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


def subjects_around(sentence: str, spans: list[tuple[int, int]]) -> list[Subject]:
    """What each figure is about: the words before it ("2.4 GHz: 3 dBi"), or those after it ("3 dBi at 2.4 GHz")."""
    gaps = _gaps(sentence, spans)
    if len(gaps) == 2:
        return [subject_of(" ".join(gaps))]
    around = subject_of(gaps[0]).technologies
    follows = subject_of(gaps[-1], around) and not subject_of(gaps[0]).bands
    subjects = []
    latest = Subject(around)
    for gap in gaps[1:] if follows else gaps[:-1]:
        subject = subject_of(gap, around)
        latest = Subject(subject.technologies or around, subject.bands) if subject else latest
        subjects.append(latest)
    return subjects


def _judge(quantity: _Quantity, words: str, sentence: str) -> Mention | None:
    family = quantity.unit.family
    if family == "length":
        return _distance(quantity, words)
    before, _, after = words.partition("|")
    if len((clause := before.rpartition(", ")[2]).split()) >= 4:
        words = f"{clause}|{after}"  # A whole clause lies between the figure and the words before the comma.
    if says(words, *_HARMLESS) and not (says(words, "transmitter") and not says(words, "emission", "instrument")):
        return None
    if family == "percent":
        return _percentage(quantity, words)
    if family == "gain":
        return _gain(quantity, words)
    is_a_step = quantity.sign == "±" or (says(words, "tolerance") and quantity.value <= 5)
    is_a_step = is_a_step or (quantity.value <= 10 and words.partition("|")[0].strip().endswith(("add", " by")))
    if family == "db" or (quantity.unit.name == "dBm" and is_a_step):
        return _decibels(quantity, words, sentence)
    return _power(quantity, words, sentence)


def _distance(quantity: _Quantity, words: str) -> Mention | None:
    """`20 cm from the body` is one. `cable length 20 cm` and `measured at 3 m` are none."""
    distance_cm = round(quantity.value * quantity.unit.scale, 6)
    is_test_site = distance_cm >= 100 and re.search("test|field", words)
    to_people = says(words, "person", "worn") and not says(words, "size")
    is_separation = says(words, "distance") and (says(words, "person") or not (says(words, "size") or is_test_site))
    return Mention(Kind.DISTANCE, distance_cm) if (to_people or is_separation) and distance_cm >= 0 else None


def _percentage(quantity: _Quantity, words: str) -> Mention | None:
    if says(words, "duty") and 0 < quantity.value <= 100:
        return Mention(Kind.DUTY, quantity.value)
    if not says(words, "power") or says(words, "supply") or quantity.value <= 0:
        return None
    if quantity.sign == "±" or says(words, "tolerance"):
        return Mention(Kind.TOLERANCE, to_db(1 + quantity.value / 100))
    return Mention(Kind.BOOST, to_db(1 + quantity.value / 100)) if says(words, "increase") else None


def _gain(quantity: _Quantity, words: str) -> Mention | None:
    """The 6 dBi of "the gain is below 6 dBi, so the limit is not reduced" is the rule's figure, and no antenna's."""
    if quantity.value == 6 and (says(words, "regulation", "reduction") or re.search("exceed|greater than", words)):
        return None
    if quantity.sign == "±" or re.search(r"\b(add\w*|by|plus|extra) +\|", words):
        return Mention(Kind.BOOST, quantity.value)
    return Mention(Kind.GAIN, quantity.value + (quantity.unit.offset or 0))


def _decibels(quantity: _Quantity, words: str, sentence: str) -> Mention | None:
    value = quantity.value
    is_tolerance = quantity.sign == "±" or says(words, "tolerance")
    if is_tolerance and not says(words, "gain"):
        is_included = affirms(sentence, "included")
        return None if is_included or not 0 < value <= 10 else Mention(Kind.TOLERANCE, value)
    if affirms(sentence, "settled") or (says(words, "regulation") and not says(words, "increase")):
        return None
    if says(words, "loss"):
        return Mention(Kind.LOSS, abs(value)) if abs(value) <= 60 else None
    if says(words, "antenna_gain") and not is_tolerance and not says(words, "increase", "array"):
        return Mention(Kind.GAIN, value)
    if not 0 < value < _MOST_BOOST_DB or (says(words, "reduction") and not says(words, "increase")):
        return None
    return Mention(Kind.ARRAY_GAIN if says(words, "array") else Kind.BOOST, value)


def _power(quantity: _Quantity, words: str, sentence: str) -> Mention | None:
    unit = quantity.unit
    is_linear = unit.offset is None
    if says(words, "regulation") and not re.search("tune|exceed|rais|increas", words):
        return None
    if is_linear and (quantity.value <= 0 or (says(sentence, "supply") and not _is_transmitted(words))):
        return None
    level_db = to_db(quantity.value * unit.scale) if unit.offset is None else quantity.value + unit.offset
    if unit.family == "field":
        mention = Mention(Kind.EIRP, eirp_dbm_from_field(level_db, 3))
    elif says(words, "eirp"):
        mention = Mention(Kind.EIRP, level_db)
    elif says(words, "erp"):
        mention = Mention(Kind.EIRP, level_db + DIPOLE_DB)
    else:
        mention = Mention(Kind.POWER, level_db)
    return mention if _LOWEST_POWER_DBM <= mention.value <= 100 else None


def _is_transmitted(words: str) -> bool:
    """Beside words of a supply, as in "on the adapter the reader delivers 1 W"."""
    return says(words, "transmitter", "eirp") or bool(
        re.search(r"(reader|radio|unit|device) (delivers|puts out|gives|outputs)", words)
    )


def _wordings(sentence: str) -> Iterator[Mention]:
    """What matters without a figure in dB or watts."""
    for kind, holds in _WORDINGS.items():
        if holds(sentence):
            yield Mention(kind, subject=subject_of(sentence))
    for kind, count in _COUNTED.items():
        if (value := count(sentence)) is not None:
            yield Mention(kind, value, subject_of(sentence))
    if "hz" in sentence and _may_be_transmitted(sentence):
        for band in (band for band in subject_of(sentence).bands if not band.name):
            yield Mention(Kind.FREQUENCY, subject=Subject(bands=(band,)))


def _speaks_of_each_chain(sentence: str) -> bool:
    return affirms(sentence, "per_chain") and not says(sentence, "one_antenna", "receiver")


def _is_per_chain(sentence: str) -> bool:
    """`Power is per port`, but not `gain per antenna`."""
    is_about_gain = says(sentence, "gain") and not says(sentence, "power")
    return _speaks_of_each_chain(sentence) and not is_about_gain


def _is_a_total(sentence: str) -> bool:
    """`Total power of all chains`."""
    return affirms(sentence, "total") and says(sentence, "power") and not _speaks_of_each_chain(sentence)


def _is_worn(sentence: str) -> bool:
    """`Hand-held`, but not the unticked choices `portable / mobile / fixed`."""
    lists_both_uses = says(sentence, "fixed") and "portable" in sentence and not re.search("[☒☑■]", sentence)
    return affirms(sentence, "worn") and not lists_both_uses and not says(sentence, "instrument")


def _has_gains_in_dbd(sentence: str) -> bool:
    """`All gains are in dBd`, or `gain is over a dipole`."""
    names_dbd = bool(re.search(r"(?<![\d.] )(?<![\da-z])dbd", sentence)) and "dbi" not in sentence
    return names_dbd or (says(sentence, "gain") and affirms(sentence, "dipole"))


def _has_numeric_gains(sentence: str) -> bool:
    """`Gain is a plain ratio`, but not `G = numeric gain` or `linear polarisation`."""
    return says(sentence, "gain") and says(sentence, "linear") and not re.search("=|polari", sentence)


def _may_cancel_the_duty(sentence: str) -> bool:
    """`Can transmit continuously`, `already frame-averaged`, `duty is typical only`."""
    is_qualified = says(sentence, "duty") and says(sentence, "qualifier")
    return affirms(sentence, "continuous") or affirms(sentence, "averaged") or is_qualified


def _chains(sentence: str) -> float | None:
    """`2x2`, but not `two antennas for diversity`."""
    count = chain_count(sentence) or 1
    are_on_at_once = _speaks_of_each_chain(sentence) or not says(sentence, "one_antenna")
    return count if count > 1 and are_on_at_once else None


def _copies(sentence: str) -> float | None:
    """`Two identical modules`."""
    found = _COPIES.search(sentence)
    word = next(filter(None, found.groups())) if found else None
    return (_COUNT_WORDS.get(word) or int(word)) if word else None


def _slots_percent(sentence: str) -> float | None:
    """`Up to four slots`, or `GPRS class 12`."""
    found = (_SLOTS.search(sentence) if "of 8" not in sentence else None) or _MULTISLOT_CLASS.search(sentence)
    if found is None:
        return None
    slots = _UPLINK_SLOTS.get(found[1]) or _COUNT_WORDS.get(found[1]) or int(found[1])
    return 100 * slots / 8 if slots < 8 else None


def _class_dbm(sentence: str) -> float | None:
    """`HPUE is enabled`, but not `PC2 not supported` or Bluetooth's `power class 2`."""
    if re.search(r"\b(bt|ble|bluetooth|poe)\b", sentence):
        return None
    clauses = (
        (found[1] or "2", re.split("[,;]", sentence[found.start() :])[0]) for found in _POWER_CLASS.finditer(sentence)
    )
    return max((_CLASS_DBM[name] for name, clause in clauses if not says(clause, "negation")), default=None)


def _doubling_db(sentence: str) -> float | None:
    """`The power is doubled`."""
    is_doubled = says(sentence, "doubled") and says(sentence, "power") and not chain_count(sentence)
    return to_db(2) if is_doubled else None


_WORDINGS: dict[Kind, Callable[[str], bool]] = {
    Kind.PER_CHAIN: _is_per_chain,
    Kind.TOTAL_POWER: _is_a_total,
    Kind.BEAMFORMING: lambda text: affirms(text, "beamforming") and not affirms(text, "included"),
    Kind.WORN: _is_worn,
    Kind.BASE_STATION: lambda text: affirms(text, "base_station"),
    Kind.GAINS_IN_DBD: _has_gains_in_dbd,
    Kind.GAINS_NUMERIC: _has_numeric_gains,
    Kind.EIRP_IS_ERP: lambda text: says(text, "dipole") and not says(text, "gain", "regulation"),
    Kind.LOSS_IN_DOUBT: lambda text: says(text, "loss", "cable") and says(text, "qualifier"),
    Kind.DUTY_IN_DOUBT: _may_cancel_the_duty,
    Kind.UNCORRELATED: lambda text: affirms(text, "uncorrelated"),
    Kind.ANOTHER_RADIO: lambda text: affirms(text, "contains") and not says(text, "receiver", "instrument"),
    Kind.TOLERANCE_MISSING: lambda text: says(text, "tolerance") and _is_left_out(text),
    Kind.NO_FIGURE: lambda text: affirms(text, "more_hardware") or _awaits_a_figure(text),
}
_COUNTED: dict[Kind, Callable[[str], float | None]] = {
    Kind.CHAINS: _chains,
    Kind.COPIES: _copies,
    Kind.SLOTS: _slots_percent,
    Kind.POWER: _class_dbm,
    Kind.BOOST: _doubling_db,
}


def _may_be_transmitted(sentence: str) -> bool:
    """Whether a frequency could be the transmitter's, and not a clock's or the range of an antenna."""
    is_of_something_else = says(sentence, "not_transmitted") and not re.search("tuned|transmit|operat|also", sentence)
    return not is_of_something_else and not says(sentence, *_HARMLESS, "regulation", "supply", "negation")


def _is_left_out(sentence: str) -> bool:
    """ "Tolerance not included"."""
    return bool(re.search(r"not (yet )?(includ|add)|exclud|without|未包含|不含", sentence))


def _awaits_a_figure(sentence: str) -> bool:
    """ "Antenna gain: TBD"."""
    is_an_input = says(sentence, "power", "gain", "tolerance") and not says(sentence, *_HARMLESS, "supply")
    return is_an_input and says(sentence.replace("?", "", 1), "pending")
