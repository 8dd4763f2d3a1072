"""What each figure in a sentence is: a power, a gain, a tolerance, a distance, or nothing that matters."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mpe_report.exposure.decibels import DIPOLE_DB, eirp_dbm_from_field, to_db
from mpe_report.sheets.spelling.cues import HARMLESS, affirms, says
from mpe_report.sheets.spelling.mention import Kind, Mention
from mpe_report.sheets.spelling.subjects import Subject, subject_of
from mpe_report.sheets.spelling.units import SPELLINGS, Unit, unit_spelled

NUMBER = r"\d+(?:[.,]\d+)?"
_QUANTITY = (
    rf"(?:(?<![\d.,a-z])|(?=[±+]))(?P<sign>±|\+|(?<![\w)])-)? ?(?P<number>{NUMBER})"
    rf"(?: ?(?:dbm?)? ?(?:(?:~|-|to) ?\+?(?P<top>{NUMBER})|/ ?-{NUMBER}|± ?(?P<tolerance>{NUMBER})(?= ?dbm)))?"
    rf"[ -]?\(?(?P<unit>{SPELLINGS})(?![a-z])"
)
_FAMILIES = ("power", "gain", "db", "percent", "length", "field")
_CUES = (*HARMLESS, "supply", "regulation", "transmitter", "size", "distance", "tolerance", "loss", "gain", "duty")
_LOWEST_POWER_DBM = -20
_NEAREST_SITE_CM = 100
_MOST_BOOST_DB = 60
"""No amplifier that a note mentions in passing adds this much. Such a figure is a sound level or a rejection."""


class _Quantity(NamedTuple):
    value: float
    sign: str
    unit: Unit
    start: int
    end: int


def mentions_with_figures(sentence: str, heading: str) -> Iterator[Mention]:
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


def _quantities(sentence: str) -> Iterator[_Quantity]:
    for match in re.finditer(_QUANTITY, sentence):
        unit = unit_spelled(match["unit"])
        if unit is None or unit.family not in _FAMILIES or unit.name == "numeric" or _only_looks_like_one(match):
            continue
        value = _value(match["top"] or match["number"])
        if match["sign"] == "-" and not match["top"]:
            value = -value
        value += _value(match["tolerance"] or "0")
        yield _Quantity(value, match["sign"] or "", unit, match.start(), match.end())


def _only_looks_like_one(match: re.Match[str]) -> bool:
    """`10 dBm/MHz` is a rate, `LE 2M` a mode, and `FPC-2450W` a part."""
    before, after = match.string[: match.start("number")], match.string[match.end() :]
    is_a_rate = re.match(r" ?/ ?\d* ?[km]?hz|\(?a\)|/s\b", after)
    is_a_mode = re.search(r"(?:le|ble|phy) $", before) and match["unit"] == "m"
    is_a_part = re.search(r"[a-z]-$", before) and re.fullmatch(r"\d{3,}w", match[0])
    return bool(is_a_rate or is_a_mode or is_a_part)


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
    """`words` are those before the figure and those after it, with a bar between them."""
    family = quantity.unit.family
    if family == "length":
        return _distance(quantity, words)
    words = _within_its_clause(words)
    reads_low = family == "db" and says(words, "instrument", "loss") and says(sentence, "uncorrected")
    if reads_low:  # "Read through a 3 dB attenuator, and not corrected for it."
        return Mention(Kind.BOOST, abs(quantity.value))
    if _is_harmless(words):
        return None
    if family == "percent":
        return _percentage(quantity, words, sentence)
    if family == "gain":
        return _gain(quantity, words)
    if family == "db" or _is_a_step_typed_as_dbm(quantity, words):
        return _decibels(quantity, words, sentence)
    return _power(quantity, words, sentence)


def _within_its_clause(words: str) -> str:
    """Without what stands before a comma, if a whole clause lies between that and the figure."""
    before, _, after = words.partition("|")
    clause = before.rpartition(", ")[2]
    return f"{clause}|{after}" if len(clause.split()) >= 4 else words


def _is_harmless(words: str) -> bool:
    """`Rx -90 dBm` and `Tx spurious -40 dBm` are. `Tx/Rx 20 dBm` is not, nor `up by 2 dB for the link budget`."""
    before = words.partition("|")[0]
    if before.strip().endswith(" by") and says(before, "increase"):
        words = before
    return says(words, "emission", "instrument") or (says(words, "receiver") and not says(words, "transmitter"))


def _is_a_step_typed_as_dbm(quantity: _Quantity, words: str) -> bool:
    """`±2 dBm`, `tolerance 2 dBm`, `raised by 3 dBm`."""
    is_a_tolerance = quantity.sign == "±" or (says(words, "tolerance") and quantity.value <= 5)
    is_added = quantity.value <= 10 and words.partition("|")[0].strip().endswith(("add", " by"))
    return quantity.unit.name == "dBm" and (is_a_tolerance or is_added)


def _distance(quantity: _Quantity, words: str) -> Mention | None:
    """`20 cm from the body` is one to people, `measured at 10 m` is a test site's, and `cable length 20 cm` is none."""
    distance_cm = round(quantity.value * quantity.unit.scale, 6)
    if distance_cm >= 0 and _is_to_people(distance_cm, words):
        return Mention(Kind.DISTANCE, distance_cm)
    is_a_site = distance_cm >= _NEAREST_SITE_CM and says(words, "site") and not says(words, "cable")
    return Mention(Kind.SITE_DISTANCE, distance_cm) if is_a_site else None


def _is_to_people(distance_cm: float, words: str) -> bool:
    """`22 cm between the antenna and any person` is, though `between the antennas` is a size."""
    if says(words, "person"):
        return says(words, "distance") or "between" in words or not says(words, "size")
    is_test_site = distance_cm >= _NEAREST_SITE_CM and re.search("test|field", words)
    return not says(words, "size") and (says(words, "worn") or (says(words, "distance") and not is_test_site))


def _percentage(quantity: _Quantity, words: str, sentence: str) -> Mention | None:
    """`duty 25%`, `averaged over 25%`, `power ±10%`, `125% of rated`. A bare `use 35%` may be a duty."""
    could_be_a_duty = 0 < quantity.value <= 100 and not quantity.sign
    if could_be_a_duty and affirms(sentence, "averaged"):
        return Mention(Kind.AVERAGED_OVER, quantity.value)
    if says(words, "duty") and 0 < quantity.value <= 100:
        return Mention(Kind.DUTY, quantity.value)
    if quantity.value > 100 and says(words, "rated"):
        return Mention(Kind.BOOST, to_db(quantity.value / 100))
    if says(words, "supply") or quantity.value <= 0:
        return None
    if says(words, "power"):
        return _share_of_the_power(quantity, words)
    return Mention(Kind.PERCENTAGE, quantity.value) if could_be_a_duty and not says(words, "no_duty") else None


def _share_of_the_power(quantity: _Quantity, words: str) -> Mention | None:
    more_db = to_db(1 + quantity.value / 100)
    if quantity.sign == "±" or says(words, "tolerance"):
        return Mention(Kind.TOLERANCE, more_db)
    return Mention(Kind.BOOST, more_db) if quantity.sign == "+" or says(words, "increase") else None


def _gain(quantity: _Quantity, words: str) -> Mention | None:
    """The 6 dBi of "the gain is below 6 dBi, so the limit is not reduced" is the rule's figure, and no antenna's."""
    if quantity.value == 6 and (says(words, "regulation", "reduction") or re.search("exceed|greater than", words)):
        return None
    is_an_amplifier = says(words, "amplifier") and not says(words, "antenna")  # Under a heading "Gain (dB)".
    if quantity.sign == "±" or is_an_amplifier or re.search(r"\b(add\w*|by|plus|extra) +\|", words):
        return Mention(Kind.BOOST, quantity.value)
    return Mention(Kind.GAIN, quantity.value + (quantity.unit.offset or 0))


def _decibels(quantity: _Quantity, words: str, sentence: str) -> Mention | None:
    """`±2 dB` is a tolerance, `cable loss 1 dB` a loss, and `antenna gain 3 dB` a gain. Others may add to the power."""
    value = quantity.value
    is_tolerance = quantity.sign == "±" or says(words, "tolerance")
    if is_tolerance and not says(words, "gain"):
        is_included = affirms(sentence, "included")
        return None if is_included or not 0 < value <= 10 else Mention(Kind.TOLERANCE, value)
    if affirms(sentence, "settled"):
        return _loss_taken_off(value, sentence)
    if says(words, "regulation") and not says(words, "increase"):
        return None
    if says(words, "loss"):
        return Mention(Kind.LOSS, abs(value)) if abs(value) <= 60 else None
    if says(words, "antenna_gain") and not is_tolerance and not says(words, "increase", "array"):
        return Mention(Kind.GAIN, value)
    return _addition(value, words)


def _loss_taken_off(value_db: float, sentence: str) -> Mention | None:
    """`The gain already includes 2 dB of cable loss`."""
    is_in_the_gain = says(sentence, "gain") and says(sentence, "loss", "cable")
    return Mention(Kind.LOSS_TAKEN_OFF, abs(value_db)) if is_in_the_gain else None


def _addition(value_db: float, words: str) -> Mention | None:
    """`In turbo mode add 3 dB`, but not `3 dB back-off`."""
    is_a_reduction = says(words, "reduction") and not says(words, "increase")
    if is_a_reduction and says(words, "back_off") and value_db:
        return Mention(Kind.BACK_OFF, abs(value_db))
    if is_a_reduction or not 0 < value_db < _MOST_BOOST_DB:
        return None
    return Mention(Kind.ARRAY_GAIN if says(words, "array") else Kind.BOOST, value_db)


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
    return says(words, "transmitter", "eirp", "erp") or bool(
        re.search(r"(reader|radio|unit|device) (delivers|puts out|gives|outputs)", words)
    )
