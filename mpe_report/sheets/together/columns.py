"""Combinations from the table of powers itself: a column of partners, or the legs of aggregated carriers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from mpe_report.drafts import Group
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.together.combinations import Together
from mpe_report.sheets.together.marks import NO, is_tick
from mpe_report.sheets.together.roster import Member, carriers_in
from mpe_report.sheets.transmitters.reader import ReadRow


def read_columns(together: Together, rows: Sequence[ReadRow]) -> None:
    """A column that names each row's partners, or the combination of carriers that the row is a leg of."""
    partners: dict[tuple[str, str], list[ReadRow]] = defaultdict(list)
    for row in rows:
        for name in (row.record["colocation"] or "").split(";"):
            if name.strip():
                partners[name.strip(), row.record["origin"].sender].append(row)
    named_by: dict[str, set[int]] = defaultdict(set)
    for (name, _), found in partners.items():
        named_by[name].update(row.key for row in found)
    for (name, _), found in partners.items():
        columns = found[0].table.having("colocation")
        if columns and _read_partner_cell(together, name, found, named_by[name]):
            for row in found:
                row.record["colocation"] = None


def _read_partner_cell(together: Together, text: str, rows: Sequence[ReadRow], group: set[int]) -> bool:
    """`BT` beside the WLAN rows is their partner, and not the name of a group that only they are in."""
    table, roster = rows[0].table, together.roster
    column = table.having("colocation")[0]
    is_partners = column.heading.role == "partners"
    names = _partners_in(together, text, column)
    members, _ = roster.members(names)
    says_none = bool(NO.fullmatch(plain(text)))
    if is_partners and not members and says_none:
        return True
    names_a_missing_radio = is_partners and not members and bool(subject_of(text).technologies)
    names_others = any(is_partners or group.isdisjoint(member) for member in members)
    if not (names_a_missing_radio or names_others):
        return False
    passage = Passage(text, table.grid, [table.position(row.row, column) for row in rows])
    if not members and names:
        together.unknown.append((text, passage))
    _add_partners(together, passage, names, tuple(row.key for row in rows))
    return True


def _partners_in(together: Together, text: str, column: Column) -> list[str]:
    """The radios of `BT, LTE`, of `all`, or of a tick under "Simultaneous with BT"."""
    if column.heading.role == "partners" and re.match(r"(?i)(all|any)\b", text):
        return list(dict.fromkeys(sender for sender, _ in together.parts()))
    return together.roster.names_in(column.title if is_tick(text, True) else text)


def _add_partners(together: Together, passage: Passage, names: list[str], own: Member) -> None:
    """`BT or LTE` is two combinations, and `BT + LTE` one."""
    if re.search(r"/|\bor\b", passage.text):
        for name in names:
            together.add([name], passage, own=own)
    else:
        together.add(names, passage, own=own)


def read_carriers(together: Together, rows: Sequence[ReadRow], passages: Iterable[Passage]) -> None:
    """Both legs count: of the rows that share `DC_12A_n77A`, and of a row with an LTE power and an NR power."""
    by_index = defaultdict(list)
    for row in rows:
        by_index[row.table, row.row.index].append(row)
    for passage in passages:
        if passage.table and passage.rows and _names_carriers(passage):
            own = [read for row in passage.rows for read in by_index[passage.table, row.index]]
            _add_legs(together, passage, own)
    for cases in by_index.values():
        if len(cases) > 1 and _are_legs(cases):
            _add_cases(together, cases)


def _names_carriers(passage: Passage) -> bool:
    """`DC_12A_n77A` anywhere, or `2A-12A` under a heading such as "CA combination"."""
    is_a_combination = mentions("combinations", passage.topic) and re.search(r"\d.*[-+_].*\d", passage.text)
    return bool(carriers_in(passage.text) or is_a_combination)


def _are_legs(cases: Sequence[ReadRow]) -> bool:
    """A row's `PCC` and `SCC` powers always are. Its `LTE` and `NR` powers are in a table of combinations."""
    names, table = {row.row.case.lower() for row in cases}, cases[0].table
    if names != {"lte", "nr"}:
        return names == {"pcc", "scc"}
    titles = (*table.context[-2:], *(column.title for column in table.columns))
    return any(mentions("combinations", title) for title in titles)


def _add_cases(together: Together, cases: Sequence[ReadRow]) -> None:
    table = cases[0].table
    name = " + ".join(row.record["band"] or row.row.case for row in cases)
    passage = Passage(name, table.grid, [table.position(row.row, row.power_column) for row in cases])
    together.add_group(Group(name, tuple((row.key,) for row in cases), splits=True), passage)


def _add_legs(together: Together, passage: Passage, own: Sequence[ReadRow]) -> None:
    by_band = defaultdict(list)
    for row in own:
        by_band[row.identity[:3], row.record["band"], row.record["detail"]].append(row.key)
    members = list(map(tuple, by_band.values()))
    if len(members) < 2:
        others = together.roster.members(together.roster.names_in(passage.text))[0]
        members += [member for member in others if set(member).isdisjoint(members[0])][: len(others) - 1]
    if len(members) > 1:
        together.add_group(Group(passage.text, tuple(members), splits=True), passage)
    else:
        together.vague.append(passage)
