"""Combinations from a sentence: `WLAN and BT can transmit at the same time, but not with LTE`."""

import re
from collections import defaultdict
from collections.abc import Iterator

from mpe_report.drafts import Group
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.spelling.cells import listed_combinations
from mpe_report.sheets.spelling.cues import affirms, says, sentences
from mpe_report.sheets.spelling.number_words import count_of
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.together.combinations import Together
from mpe_report.sheets.together.marks import DENIAL
from mpe_report.sheets.together.roster import Member

_Parts = dict[tuple[str, str], Member]
"""Rows by their radio and their part of it."""
_EVERYTHING = re.compile(
    r"\b(all|both|any|every|others?|each other|yes|supported)\b"
    r"|\b(tod[ao]s|amb[ao]s|l[ao]s dos|tou(te)?s|les deux|beide)\b|所有|全部|すべて|全て|모든|alle"
)
_QUALIFIED = re.compile(r"except|unless|only (when|if|in)|\b(default|normally|usually|typically)\b|\w\*+$")
"""A denial with such words, or with a footnote, does not hold in every case."""
_CLAUSES = re.compile(
    r",? \b(?:but|however|although|though|except)\b|, (?:while|whereas)\b"
    r"| and (?=(?:may|can)\b)|，(?=[^，]*同[时時])|, (?=[^,]*(?:can ?not|never|n't))"
)


def read_sentences(together: Together, passage: Passage, own: Member) -> None:
    """`own` are the rows that the passage is a remark on."""
    for sentence in sentences(passage.text):
        if not says(sentence, "together", "apart"):
            continue
        earlier: list[str] = []
        for clause in _clauses(sentence):
            names = together.roster.names_in(clause.partition(":")[2] if re.match(r"note[^:]*:", clause) else clause)
            _read_clause(together, passage, clause, names, earlier, own)
            earlier = names


def _clauses(sentence: str) -> Iterator[str]:
    """The aside in `BT is on together with WLAN (one band at a time)` is a clause of its own."""
    for clause in _CLAUSES.split(sentence):
        for piece in listed_combinations(clause):
            yield from _split_at_aside(piece)


def _split_at_aside(clause: str) -> list[str]:
    for mark in re.finditer(r"\(|,", clause):
        before, after = clause[: mark.start()], clause[mark.end() :].rstrip(").")
        restricts = says(after, "apart") or (says(after, "together") and DENIAL.search(after))
        if restricts and affirms(before, "together"):
            return [before, after]
    return [clause]


def _read_clause(
    together: Together, passage: Passage, clause: str, names: list[str], earlier: list[str], own: Member
) -> None:
    members = together.roster.members(names)[0]
    is_a_legend = re.search(r"[=?]|\bwhich\b|yes ?/ ?no", clause)
    is_about_others = re.search(r"other (antenna|transmitter)|must not|conjunction", clause)
    if is_a_legend or is_about_others or (says(clause, "per_chain") and not members):
        return
    if says(clause, "apart") or DENIAL.search(clause):
        if passage.is_in_force and not _QUALIFIED.search(plain(passage.text)):
            together.deny(_denied(together, clause, members, own), passage)
    elif len(members) == 1 and earlier and re.search(r"\b(each|either|both|they|it)\b|^(may|can)", clause):
        for name in earlier:
            together.add([name, *names], passage, in_a_list=False)
    elif not together.add(names, passage, own=own, in_a_list=False):
        _read_unnamed(together, passage, clause, has_one_name=len(members) == 1 and len(names) > 1)


def _denied(together: Together, clause: str, members: list[Member], own: Member) -> list[Member]:
    """Who never transmits together: those named; or, where none is, all.

    "One band at a time" speaks of one radio's bands, and not of the radios beside it.
    """
    if re.search(r"\b(one|single|two|both|the) (\w+ )?(bands?|channels?)\b|dbdc|dbs|mlo|dual[- ]band", clause):
        parts = together.parts([key for member in members for key in member] if members else None)
        return list(_bands_among(parts).values())
    if members:
        return [own, *members] if own and len(members) == 1 else members
    if own or re.search(r"antenna|chain|\bports?\b|en-?dc|\bca\b|aggregation|mode|config", clause):
        return []
    return list(together.parts().values())


def _read_unnamed(together: Together, passage: Passage, clause: str, *, has_one_name: bool) -> None:
    """`Dual-band concurrent`, `EN-DC is supported`, `all radios can transmit simultaneously`."""
    parts = together.parts()
    if re.search(r"(dual|tri|both|all|two|three|multi)[- ]?(band|link)|dbdc|rsdb|\bdbs\b|\bmlo\b|双频|雙頻", clause):
        chosen = _bands_among(parts)
    elif re.search(r"en-?dc", clause):
        chosen = {(sender, part): member for (sender, part), member in parts.items() if part in ("LTE", "NR")}
    elif re.search(r"\bca\b|aggregation", clause):
        together.vague.append(passage)
        return
    else:
        chosen = _all_radios(parts, clause, has_one_name=has_one_name)
    if len(chosen) > 1:
        name = "+".join(part for _, part in chosen)
        together.add_group(Group(name, tuple(chosen.values()), splits=True), passage)


def _bands_among(parts: _Parts) -> _Parts:
    """`WLAN 5 GHz` and `915 MHz`, but not `Bluetooth`."""
    return {(sender, part): member for (sender, part), member in parts.items() if re.match(r"WLAN|\d", part)}


def _all_radios(parts: _Parts, clause: str, *, has_one_name: bool) -> _Parts:
    """Empty unless the clause speaks of all radios. "Both antennas" does not."""
    radios: _Parts = defaultdict(tuple)
    for (sender, _), member in parts.items():
        radios[sender, sender] += member
    names_the_two = has_one_name and len(radios) == 2  # "BT and the mesh radio", in a device with two radios.
    is_of_antennas = re.search(r"antenna|chain|\bports?\b|\baux\b", clause)
    if is_of_antennas or not (names_the_two or _EVERYTHING.search(clause)):
        return {}
    return parts if len(radios) < _least_radios(clause) else radios


def _least_radios(clause: str) -> int:
    """`All three radios`, said of Wi-Fi and Bluetooth, counts each band of the Wi-Fi as one."""
    found = re.search(r"\b(?:all|the) (?:of the )?([3-6]|three|four|five|six)\b(?![.,]\d| ?g)", clause)
    return count_of(found[1]) if found else 2
