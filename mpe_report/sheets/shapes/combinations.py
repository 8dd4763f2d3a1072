"""What transmits together, from a list of combinations, a matrix of ticks, a column or a sentence."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from mpe_report.drafts import Group
from mpe_report.sheets.grid import Grid, Position
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.shapes.roster import Member, Roster, carriers_in
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.prose import says, sentences
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.tables.table import is_figure, own_cells
from mpe_report.sheets.transmitters.reader import ReadRow

_TICK = re.compile(r"[✓✔√☑☒■●○◯◎•✅ovy1ü]\ufe0f?|yes|on|ok|true|tx|supported|support|allowed|ja|是|支持|支援|有|可")
_CROSS = re.compile(r"[x×]")
_NO = re.compile(r"[-/✗✘❌☐□n0]|no\b.*|not .*|off|false|n/?a|none|nein|否|不支\w*|无|無|不可")
_EVERYTHING = re.compile(r"\b(all|both|any|every|others?|each other|yes|supported)\b|所有|全部|すべて|全て|모든|alle")
_CLAUSES = re.compile(
    r",? \b(?:but|however|although|though|except)\b|, (?:while|whereas)\b"
    r"| and (?=(?:may|can)\b)|，(?=[^，]*同[时時])|, (?=[^,]*(?:can ?not|never|n't))"
)
_DENIAL = re.compile(
    r"(?:\b(?:not|no|never|cannot|neither|nor|nicht|kein\w*)\b|n't)"
    r"(?! (?:power|reduc|back|only|limit|restrict))[^,(]{0,50}"
    r"(?:simultan|concurren|co-? ?locat|same time|at once|together|parallel|co-?tx|while|dbdc|mlo|gleichzeitig)"
    r"|[:：] ?(?:no|none|n/?a|not \w+)\.?$|(?:is|are|s|on) not (?:supported|possible|allowed|permitted|available)"
    r"|(?:不[能会會可]?|不支[持援]|无法|無法)同[时時]|同時.*(?:ない|ません|不可)|동시.*(?:불가|않|미지원)"
)
"""Words that deny transmitting together. Any "no" would not do: see "together, with no power reduction"."""
_LONGEST_NAME = 60


@dataclass
class Together:
    """What a file says about transmitting together."""

    roster: Roster
    groups: list[Group] = field(default_factory=list)
    apart: list[tuple[Member, Member]] = field(default_factory=list)
    """Pairs that it says never do."""
    denials: list[Passage] = field(default_factory=list)
    understood: list[Passage] = field(default_factory=list)
    unknown: list[tuple[str, Passage]] = field(default_factory=list)
    """Names in a combination that no row answers to."""
    vague: list[Passage] = field(default_factory=list)
    """Carrier aggregation, with no word of which bands."""

    def add(self, names: Sequence[str], passage: Passage, *, own: Member = (), in_a_list: bool = True) -> bool:
        """A combination by its names. `own` are the rows that it is written beside. False if it names too few."""
        members, unknown = self.roster.members(names)
        if own and all(set(own).isdisjoint(member) for member in members):
            members, names = [own, *members], [self.name_of(own), *names]
        radios = [name for name in unknown if subject_of(name).technologies and not says(plain(name), "receiver")]
        self.unknown += [(name, passage) for name in (radios if members else ())]
        if len(members) < 2:
            return False
        name = "+".join(name for name in names if name not in unknown)
        if not in_a_list or len(name) > _LONGEST_NAME:
            name = "+".join(map(self.name_of, members))
        self.add_group(Group(name, tuple(members), declared=True, splits=not in_a_list), passage)
        return True

    def add_carriers(self, legs: Sequence[str], passage: Passage) -> None:
        """Cellular bands at once. That says nothing of the other radios. Two carriers in one band share its power."""
        members, unknown = self.roster.members(legs)
        self.unknown += [(name, passage) for name in unknown if members]
        if len(members) > 1:
            name = "+".join(
                leg[0].upper() + leg[1:] if leg.startswith("b") else leg for leg in legs if leg not in unknown
            )
            self.add_group(Group(name, tuple(members), splits=True), passage)

    def add_group(self, group: Group, passage: Passage) -> None:
        if all(set(known.members) != set(group.members) for known in self.groups):
            self.groups.append(group)
        self.understood.append(passage)

    def deny(self, members: Sequence[Member], passage: Passage) -> None:
        if len(members) > 1:
            self.apart += combinations(members, 2)
            self.denials.append(passage)
            self.understood.append(passage)

    def parts(self, keys: Iterable[int] | None = None) -> dict[tuple[str, str], Member]:
        """The rows, or some of them, by radio and part of that radio."""
        wanted = None if keys is None else set(keys)
        found = defaultdict(list)
        for row in self.roster.rows:
            if wanted is None or row.key in wanted:
                found[row.record["origin"].sender, row.record["origin"].part].append(row.key)
        return {name: tuple(member) for name, member in found.items()}

    def name_of(self, member: Member) -> str:
        """A member by its radio's name if it is the whole radio, and otherwise by its part's."""
        parts = self.parts(member)
        senders = dict.fromkeys(sender for sender, _ in parts)
        is_whole = len(parts) == sum(sender in senders for sender, _ in self.parts())
        return "/".join(senders if is_whole else dict.fromkeys(part for _, part in parts))


def read_lists(together: Together, grid: Grid, rows: Sequence[int], *, in_force: bool) -> set[Position]:
    """Read the lists among a grid's loose rows, and return their cells. A list begins with words for "together"."""
    whole_sheet = mentions("combinations", grid.sheet or "")
    listing = whole_sheet
    read: set[Position] = set()
    block: list[int] = []
    for row in (*rows, None):
        is_after_a_gap = row is None or (block and row > block[-1] + 1 and (len(block) > 1 or row > block[-1] + 2))
        if block and is_after_a_gap:
            found = _BlockReader(together, grid, block).read() if in_force else set()
            listing, block, read = whole_sheet or (not found and len(block) == 1), [], read | found
        listing = listing or (row is not None and _starts_a_list(together.roster, grid, row))
        if listing and row is not None:
            block.append(row)
    return read


def _starts_a_list(roster: Roster, grid: Grid, row: int) -> bool:
    """Words for "together"; or radios across the top with ticks below, under "Case" or with radios down the side."""
    cells = own_cells(grid, row)
    titles = (text for _, text in cells if not text.endswith((".", "。")) or len(text.split()) <= 5)
    if any(mentions("combinations", text) for text in titles) or any(carriers_in(text) for _, text in cells):
        return True
    below = own_cells(grid, row + 1)
    if len(cells) < 2 or not any(_is_tick(text, True) and not text.isdigit() for _, text in below):
        return False
    names = {column: text for column, text in cells if _is_a_name(roster, text)}
    is_of_cases = re.search(r"(?i)case|scenario|config|^no\b|#", cells[0][1]) or _is_a_name(roster, below[0][1])
    return len(names) > 1 and bool(is_of_cases) and _has_marks_below(grid, row, names)


class _BlockReader:
    """One list of combinations, row by row."""

    def __init__(self, together: Together, grid: Grid, block: list[int]) -> None:
        self._together, self._grid, self._block = together, grid, block
        marks = {plain(text) for row in block for _, text in own_cells(grid, row)}
        self._crosses_are_ticks = not any(_TICK.fullmatch(mark) and mark not in ("1", "tx") for mark in marks)
        self._is_denying = False
        self._header: dict[int, str] = {}
        self._by_column: dict[int, list[str]] = defaultdict(list)
        self._has_names_down_the_side = False

    def read(self) -> set[Position]:
        """Returns the cells that were read."""
        together, known = self._together, len(self._together.groups)
        read: set[Position] = set()
        for row in self._block:
            cells = [cell for cell in own_cells(self._grid, row) if (row, cell[0]) not in self._grid.struck]
            passage = Passage(" ".join(text for _, text in cells), self._grid, [(row, column) for column, _ in cells])
            if _is_a_sentence(passage.text) and len(cells) <= 2:
                self._is_denying = _introduces_denials(passage.text)
            elif self._read_row(row, cells, passage):
                read.update(passage.positions)
        whole = Passage("", self._grid, sorted(read))
        for ticked in self._by_column.values():
            together.add(ticked, whole)
        if self._has_names_down_the_side and _is_a_table_of_pairs(together.groups[known:], self._header):
            _join_pairs(together, together.groups[known:], whole)
        return read

    def _read_row(self, row: int, cells: list[tuple[int, str]], passage: Passage) -> bool:
        together, header = self._together, self._header
        names = {column: text for column, text in cells if _is_a_name(together.roster, text)}
        ticks = [column for column, text in cells if _is_tick(text, self._crosses_are_ticks)]
        if self._is_under_the_header(names, ticks):
            _read_ticks(together, passage, dict(cells), names, [header[at] for at in ticks if at in header], header)
            self._has_names_down_the_side = any(column < min(header) for column in names)
        elif len(names) > 1 and _has_marks_below(self._grid, row, names):
            self._header = names
        elif self._is_one_radio(names):
            self._read_one_radio(cells, names, ticks, passage)
        elif names and not _has_levels(self._grid, row):
            is_no = any(_says_no(text) for column, text in cells if column > min(names))
            _read_names(together, passage, list(names.values()), is_denied=self._is_denying or is_no)
        else:
            return False
        return True

    def _is_under_the_header(self, names: dict[int, str], ticks: list[int]) -> bool:
        """`1 | ✓ | | ✓` under `Case | WLAN | BT | LTE`."""
        columns = self._header.keys()
        return bool(columns) and (not columns.isdisjoint(ticks) or columns.isdisjoint(names))

    def _is_one_radio(self, names: dict[int, str]) -> bool:
        return len(names) == 1 and not self._header and len(self._together.roster.names_in(*names.values())) == 1

    def _read_one_radio(
        self, cells: list[tuple[int, str]], names: dict[int, str], ticks: list[int], passage: Passage
    ) -> None:
        """`WLAN | all others`; or `WLAN | Y | N`, where each column is a combination."""
        if not _read_partners(self._together, passage, cells, names):
            for column in (column for column in ticks if column > min(names)):
                self._by_column[column] += names.values()


def _introduces_denials(text: str) -> bool:
    """`These cannot transmit simultaneously:`"""
    return text.endswith(":") and bool(_DENIAL.search(plain(text).rstrip(":")))


def _is_a_table_of_pairs(groups: Sequence[Group], header: dict[int, str]) -> bool:
    return len(header) > 2 and len(groups) > 2 and all(len(group.members) == 2 for group in groups)


def _join_pairs(together: Together, pairs: Sequence[Group], passage: Passage) -> None:
    """A table of pairs cannot say "all three". So radios of which every two transmit together are summed together."""
    linked = {frozenset(group.members) for group in pairs}
    names = {member: together.name_of(member) for pair in linked for member in pair}
    sets = linked
    while larger := {
        found | {other} for found in sets for other in names if all(frozenset((one, other)) in linked for one in found)
    }:
        for found in sorted(map(sorted, larger)):
            name = "+".join(names[member] for member in found)
            together.add_group(Group(name, tuple(found), declared=True), passage)
        sets = larger


def _is_a_sentence(text: str) -> bool:
    """`WLAN and BT can transmit simultaneously`, and titles, are left to be read as prose."""
    return (
        says(plain(text), "together", "apart") and not carriers_in(text) and not re.search(r"en-?dc.*\+", plain(text))
    )


def _is_a_name(roster: Roster, text: str) -> bool:
    if (is_figure(text) and not subject_of(text)) or _is_tick(text, True) or len(text) > 4 * _LONGEST_NAME:
        return False
    return bool(subject_of(text).technologies or roster.members(roster.names_in(text))[0])


def _is_tick(text: str, crosses_are_ticks: bool) -> bool:
    mark = plain(text)
    return bool(_TICK.fullmatch(mark) or (crosses_are_ticks and _CROSS.fullmatch(mark)))


def _says_no(text: str) -> bool:
    return bool(_NO.fullmatch(plain(text)) and plain(text) not in ("-", "/", "0", "n/a", "na", "none")) or text in "✗✘"


def _has_levels(grid: Grid, row: int) -> bool:
    """Whether a row heads gains or powers, or holds some. Its names are then no combination."""
    below = [text for column, text in own_cells(grid, row + 1)[1:]]
    is_a_header = bool(below) and all(map(is_figure, below))
    return is_a_header or any(re.search(r"\d ?db[id]", plain(text)) for _, text in own_cells(grid, row))


def _has_marks_below(grid: Grid, row: int, names: dict[int, str]) -> bool:
    marks = [plain(text) for column, text in own_cells(grid, row + 1) if column in names]
    return bool(marks) and all(_is_tick(mark, True) or _NO.fullmatch(mark) for mark in marks)


def _read_ticks(
    together: Together,
    passage: Passage,
    cells: dict[int, str],
    names: dict[int, str],
    ticked: list[str],
    header: dict[int, str],
) -> None:
    """`1 | ✓ | | ✓` is one combination. `WLAN | - | ✓ | ✓` pairs its first name with each that is ticked."""
    leading = [name for column, name in names.items() if column < min(header)]
    if leading and len(together.roster.names_in(leading[-1])) == 1:
        for name in ticked:
            together.add([leading[-1], name], passage)
    elif not any(_says_no(text) for column, text in cells.items() if column > max(header)):
        together.add(ticked, passage)


def _read_partners(together: Together, passage: Passage, cells: list[tuple[int, str]], names: dict[int, str]) -> bool:
    """`WLAN | all other radios`."""
    [(at, name)] = names.items()
    if not any(column > at and re.search(r"\b(all|any)\b", plain(text)) for column, text in cells):
        return False
    return together.add([name, *dict.fromkeys(sender for sender, _ in together.parts())], passage)


def _read_names(together: Together, passage: Passage, cells: list[str], *, is_denied: bool) -> None:
    """`WLAN + LTE` in one cell, or a name to a cell. One cell may list several combinations."""
    if len(cells) == 1 and len(carriers := carriers_in(cells[0])) > 1:
        for legs in carriers if not is_denied else ():
            together.add_carriers(legs, passage)
        return
    pieces = re.split(r" ?[;；] ?|, ", cells[0])
    are_several = len(cells) == 1 and all("+" in piece for piece in pieces)
    for texts in [[piece] for piece in pieces] if are_several else [cells]:
        names = [name for text in texts for name in together.roster.names_in(re.sub(r"^\(?\d+[.)] ", "", text))]
        if is_denied or any(says(sentences(text)[0], "negation") for text in texts):
            members = together.roster.members(names)[0]
            together.deny(members if len(members) == 2 else [], passage)
        elif all(subject_of(name).band_numbers for name in names):
            together.add_carriers(names, passage)
        else:
            together.add(names, passage)


def read_sentences(together: Together, passage: Passage, own: Member) -> None:
    """`own` are the rows that the passage is a remark on."""
    for sentence in sentences(passage.text):
        if not says(sentence, "together", "apart"):
            continue
        earlier: list[str] = []
        for clause in _CLAUSES.split(sentence):
            names = together.roster.names_in(clause.partition(":")[2] if re.match(r"note[^:]*:", clause) else clause)
            _read_clause(together, passage, clause, names, earlier, own)
            earlier = names


def _read_clause(
    together: Together, passage: Passage, clause: str, names: list[str], earlier: list[str], own: Member
) -> None:
    members = together.roster.members(names)[0]
    is_a_legend = re.search(r"[=?]|\bwhich\b|yes ?/ ?no", clause)
    is_about_others = re.search(r"other (antenna|transmitter)|must not|conjunction", clause)
    if is_a_legend or is_about_others or (says(clause, "per_chain") and not members):
        return
    if says(clause, "apart") or _DENIAL.search(clause):
        if passage.is_in_force and not re.search(r"except|unless|only (when|if|in)", plain(passage.text)):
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
        return [member for (_, part), member in parts.items() if part.startswith("WLAN") or part[0].isdigit()]
    if members:
        return [own, *members] if own and len(members) == 1 else members
    if own or re.search(r"antenna|chain|\bports?\b|en-?dc|\bca\b|aggregation|mode|config", clause):
        return []
    return list(together.parts().values())


def _read_unnamed(together: Together, passage: Passage, clause: str, *, has_one_name: bool) -> None:
    """`All radios can transmit simultaneously`, `dual-band concurrent`, `EN-DC is supported`."""
    parts = together.parts()
    senders: dict[str, Member] = defaultdict(tuple)
    for (sender, _), member in parts.items():
        senders[sender] += member
    names_the_two = has_one_name and len(senders) == 2  # "BT and the mesh radio", in a device with two radios.
    if re.search(r"(dual|tri|both|all|two|three|multi)[- ]?(band|link)|dbdc|rsdb|\bdbs\b|\bmlo\b|双频|雙頻", clause):
        chosen = {name: member for name, member in parts.items() if name[1].startswith("WLAN") or name[1][0].isdigit()}
    elif re.search(r"en-?dc", clause):
        chosen = {name: member for name, member in parts.items() if name[1] in ("LTE", "NR")}
    elif re.search(r"\bca\b|aggregation", clause):
        together.vague.append(passage)
        return
    elif (_EVERYTHING.search(clause) or names_the_two) and not re.search(r"antenna|chain|\bports?\b|\baux\b", clause):
        chosen = {(sender, sender): member for sender, member in senders.items()} if len(senders) > 1 else parts
    else:
        return
    if len(chosen) > 1:
        name = "+".join(part for _, part in chosen)
        together.add_group(Group(name, tuple(chosen.values()), splits=True), passage)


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
    names = roster.names_in(column.title if _is_tick(text, True) else text)
    if is_partners and re.match(r"(?i)(all|any)\b", text):
        names = list(dict.fromkeys(sender for sender, _ in together.parts()))
    members, _ = roster.members(names)
    if is_partners and not members and (_NO.fullmatch(plain(text)) or subject_of(text).technologies):
        names = [] if _NO.fullmatch(plain(text)) else names
    elif not any(group.isdisjoint(member) or is_partners for member in members):
        return False
    passage = Passage(text, table.grid, [table.position(row.row, column) for row in rows])
    own = tuple(row.key for row in rows)
    if not members and names:
        together.unknown.append((text, passage))
    for partner in [[name] for name in names] if re.search(r"/|\bor\b", text) else [names]:
        together.add(partner, passage, own=own)
    return True


def read_carriers(together: Together, rows: Sequence[ReadRow], passages: Iterable[Passage]) -> None:
    """Both legs count: of the rows that share `DC_12A_n77A`, and of a row with an LTE power and an NR power."""
    by_index = defaultdict(list)
    for row in rows:
        by_index[row.table, row.row.index].append(row)
    for passage in passages:
        is_a_combination = mentions("combinations", passage.topic) and re.search(r"\d.*[-+_].*\d", passage.text)
        if passage.table and passage.rows and (carriers_in(passage.text) or is_a_combination):
            own = [read for row in passage.rows for read in by_index[passage.table, row.index]]
            _add_legs(together, passage, own)
    for (table, _), cases in by_index.items():
        legs = {row.row.case.lower() for row in cases}
        says_so = any(
            mentions("combinations", text) for text in (*table.context[-2:], *(c.title for c in table.columns))
        )
        if legs == {"pcc", "scc"} or (legs == {"lte", "nr"} and says_so):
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
