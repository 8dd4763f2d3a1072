"""What a sentence says without a figure in dB or watts: `per chain`, `2x2`, `hand-held`, `gain: TBD`."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from mpe_report.exposure.decibels import to_db
from mpe_report.sheets.spelling.cues import HARMLESS, affirms, says
from mpe_report.sheets.spelling.mention import Kind, Mention
from mpe_report.sheets.spelling.number_words import count_of
from mpe_report.sheets.spelling.subjects import Subject, subject_of

_COUNT = re.compile(
    r"(?<![\d.x×*])(?<![\dm] [x×*] )([1-8]) ?[x×*] ?(?:[1-8](?![\d.]| ?[x×*]| ?(?:[cm]?m|in|db)\b)|\d+ ?dbm)"
    r"|(?<![\d.a-z])([1-8]) ?(?:t[1-8]r|tx(?! ?(?:time ?)?slot)|t)(?![a-z])"
    r"|(?<![\d.a-z-])([1-8]|two|dual|both|three|four|quad|eight|双|两)[ -]?(?:x )?"
    r"(?:(?:tx|rf|transmit\w*|identical|active|antenna) )*"
    r"(?:chains|antennas|dipoles|radiators|ports|connectors|paths|transmitters|(?<=-)chain|路|根天线|antennen)"
    r"|(?:(?:number|no\.?|qty|quantity) of (?:\w+ )?(?:chains|antennas|ports|paths)"
    r"|(?:tx |transmit )chains|n ?ant|n ?tx)"
    r" ?(?:[:=]|is|are)? ?([1-8])(?![\d.])"
)
_COPIES = re.compile(
    r"(?<![\d.a-z-])([2-8]|two|three|four|dual) ?(?:x |pcs |of these |of the same )?(?:identical |same |separate )?"
    r"(?:\S+ )?(?:cards|modules|modems|readers|transceivers|(?<=identical )radios)"
    r"|(?<![\d.a-z-])([2-8]|two|three|four) of (?:them|these)(?=.*(?:at once|simultan|same time|together|concurren))"
    r"|^(?:qty|quantity|number) (?:fitted|installed|per unit):? ([2-8])(?![\d.])"
    r"|^(?:qty|quantity|count|pcs|units|fitted|anzahl|menge|[数數]量|수량"
    r"|(?:number|no\.?) (?:of )?(?:radios|modules|cards|fitted))\b[^:]*: ([2-8])$"
    r"|(?:モジュール|無線機|送信機)[をが]? ?([2-8]) ?[台個基]|([2-8两双]) ?[个個块颗台]\w{0,8}(?:模块|模組|模组|电台)"
)
_CARRIERS = re.compile(
    r"(?<![\d.a-z-])([2-8]|two|dual|three|four)[ -]?(?:x )?(?:\w+ )?(?:carriers?|cc)\b|carriers:? ([2-8])(?![\d.])"
)
_POWER_CLASS = re.compile(r"(?<![a-z])(?:hpue|(?:pc ?|power class )(2|1\.5)(?![\d.]*\d|-\d))")
_CLASS_DBM = {"2": 26, "1.5": 29}
"""The nominal powers of 3GPP TS 38.101-1, Table 6.2.1-1. High-power equipment (HPUE) is at least of class 2."""
_SLOTS = re.compile(
    r"(?<![\d.])([2-8]|two|three|four|[两二三四]) ?(?:(?:out )?of (?:the )?(?:8|eight) )?"
    r"(?:个|個|tx |ul |uplink )*(?:(?:time ?)?slots|时隙|時隙|スロット)"
)
_MULTISLOT_CLASS = re.compile(r"(?:gprs|edge|multi-?slot)\D{0,12}class (10|12|33)(?!\d)")
_UPLINK_SLOTS = {"10": 2, "12": 4, "33": 4}
_MCS = re.compile(r"(?:11n|(?<!v)ht ?[24]0).*mcs ?(?:\d+ ?[-~] ?(?:mcs ?)?)?(\d+)")


def mentions_in_words(sentence: str) -> Iterator[Mention]:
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


def chain_count(text: str) -> int | None:
    """The most transmit chains that a `plain` text counts: `2x2`, `4TX`, `2T2R`, `two antennas`."""
    if re.search("gsm|gprs|edge", text):  # There, `4TX` counts time slots.
        text = re.sub(r"[1-8] ?tx", "", text)
    words = [next(filter(None, groups)) for groups in _COUNT.findall(text)]
    counts = list(map(count_of, words))
    counts += [int(index) // 8 + 1 for index in _MCS.findall(text) if 8 <= int(index) < 32]  # Eight to a stream.
    return max(counts, default=None)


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
    """`All gains are in dBd`, or `as in the catalogue, over a dipole`."""
    names_dbd = bool(re.search(r"(?<![\d.] )(?<![\da-z])dbd\b", sentence)) and "dbi" not in sentence
    may_be_of_gains = says(sentence, "gain") or not says(sentence, "power", "eirp", "erp", "regulation")
    return names_dbd or (may_be_of_gains and affirms(sentence, "dipole"))


def _has_numeric_gains(sentence: str) -> bool:
    """`Gain is a plain ratio`, but not `G = numeric gain` or `linear polarisation`."""
    return (
        says(sentence, "gain") and says(sentence, "linear") and not re.search(r"=|polari|\bpol\b|极化|極化", sentence)
    )


def _may_cancel_the_loss(sentence: str) -> bool:
    """`The cable is optional`, `the antenna screws directly onto the port`."""
    return (says(sentence, "loss", "cable") and says(sentence, "qualifier", "bench")) or says(sentence, "no_cable")


def _may_cancel_the_duty(sentence: str) -> bool:
    """`Can transmit continuously`, `already frame-averaged`, `duty is typical only`."""
    is_qualified = says(sentence, "duty") and says(sentence, "qualifier")
    return affirms(sentence, "continuous") or affirms(sentence, "averaged") or is_qualified


def _chains(sentence: str) -> float | None:
    """`2x2`, but not `two antennas for diversity`."""
    count = chain_count(sentence) or 1
    are_on_at_once = _speaks_of_each_chain(sentence) or not says(sentence, "one_antenna")
    return count if count > 1 and are_on_at_once else None


def _count_by(pattern: re.Pattern[str], sentence: str) -> float | None:
    """`Two identical modules`, or `Carriers: 2`."""
    found = pattern.search(sentence)
    word = next(filter(None, found.groups())) if found else None
    return count_of(word) if word else None


def _slots_percent(sentence: str) -> float | None:
    """`Up to four slots`, `4 of the 8 slots`, or `GPRS class 12`. A bare `8 slots` is the frame."""
    counts = [count for count in map(count_of, _SLOTS.findall(sentence)) if count < 8]
    counts = counts or [_UPLINK_SLOTS[name] for name in _MULTISLOT_CLASS.findall(sentence)]
    return 100 * max(counts) / 8 if counts else None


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


def _may_be_transmitted(sentence: str) -> bool:
    """Whether a frequency could be the transmitter's, and not a clock's or the range of an antenna."""
    is_tuned_there = re.search("tun(ed|es|ing)|transmit|operat|also", sentence)
    is_of_something_else = says(sentence, "not_transmitted") and not is_tuned_there
    return not is_of_something_else and not says(sentence, *HARMLESS, "regulation", "supply", "negation")


def _is_left_out(sentence: str) -> bool:
    """ "Tolerance not included"."""
    return bool(re.search(r"not (yet )?(includ|add)|exclud|without|未包含|不含", sentence))


def _awaits_a_figure(sentence: str) -> bool:
    """ "Antenna gain: TBD"."""
    is_an_input = says(sentence, "power", "gain", "tolerance") and not says(sentence, *HARMLESS, "supply")
    return is_an_input and says(sentence.replace("?", "", 1), "pending")


def _lacks_its_figure(sentence: str) -> bool:
    """`An external amplifier`, `the modem is not in the table`, `levels are per MHz`."""
    is_another_radio = (
        says(sentence, "radio") and says(sentence, "elsewhere") and not says(sentence, "receiver", "rows")
    )
    is_a_density = affirms(sentence, "per_megahertz") and not says(sentence, "regulation")
    return affirms(sentence, "more_hardware") or is_another_radio or is_a_density or _awaits_a_figure(sentence)


_WORDINGS: dict[Kind, Callable[[str], bool]] = {
    Kind.PER_CHAIN: _is_per_chain,
    Kind.TOTAL_POWER: _is_a_total,
    Kind.BEAMFORMING: lambda text: affirms(text, "beamforming") and not affirms(text, "included"),
    Kind.WORN: _is_worn,
    Kind.BASE_STATION: lambda text: affirms(text, "base_station"),
    Kind.GAINS_IN_DBD: _has_gains_in_dbd,
    Kind.GAINS_NUMERIC: _has_numeric_gains,
    Kind.EIRP_IS_ERP: lambda text: says(text, "dipole") and not says(text, "gain", "regulation"),
    Kind.LOSS_IN_DOUBT: _may_cancel_the_loss,
    Kind.DUTY_IN_DOUBT: _may_cancel_the_duty,
    Kind.BACK_OFF_IN_DOUBT: lambda text: says(text, "back_off") and says(text, "lifted", "negation"),
    Kind.NO_CABLE: lambda text: says(text, "no_cable"),
    Kind.PER_CARRIER: lambda text: affirms(text, "per_carrier"),
    Kind.UNCORRELATED: lambda text: affirms(text, "uncorrelated"),
    Kind.ANOTHER_RADIO: lambda text: affirms(text, "contains") and not says(text, "receiver", "instrument"),
    Kind.TOLERANCE_MISSING: lambda text: says(text, "tolerance") and _is_left_out(text),
    Kind.NO_FIGURE: _lacks_its_figure,
}
_COUNTED: dict[Kind, Callable[[str], float | None]] = {
    Kind.CHAINS: _chains,
    Kind.COPIES: partial(_count_by, _COPIES),
    Kind.CARRIERS: partial(_count_by, _CARRIERS),
    Kind.SLOTS: _slots_percent,
    Kind.POWER: _class_dbm,
    Kind.BOOST: _doubling_db,
}
