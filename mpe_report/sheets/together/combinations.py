"""The combinations that a file declares, and those that it denies."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from mpe_report.drafts import Group
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.spelling.units import plain
from mpe_report.sheets.together.roster import Member, Roster

LONGEST_NAME = 60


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
        if not in_a_list or len(name) > LONGEST_NAME:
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
