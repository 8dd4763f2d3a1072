"""Bands that may transmit together, where no group says whether they do."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from mpe_report.assessing.groups import Groups
from mpe_report.drafts import Draft, Group, Join, sets_of_alternatives
from mpe_report.questions import Doubt, Place, Reading
from mpe_report.records import Origin
from mpe_report.report.helpers import listed
from mpe_report.text import digest

ID = "bands-together"
Apart = Sequence[tuple[Sequence[int], Sequence[int]]]
Units = dict[str, frozenset[int]]
"""Radios, or the parts of one, by name: the positions of their rows."""
_CELLULAR = ("LTE", "NR")
_MOST_UNITS = 40


def concurrency_doubts(draft: Draft, groups: Groups, apart: Apart) -> Iterator[Doubt]:
    """Radios that nothing speaks of are always a question. Within one radio, only a sum that would fail is."""
    origins: list[Origin] = draft.columns["origin"]
    by_sender: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, origin in enumerate(origins):
        is_one_modem = groups.are_listed and origin.part in _CELLULAR  # "LTE" in a list covers a radio "WCDMA" too.
        by_sender["WWAN" if is_one_modem else origin.sender][origin.part].append(at)
    if groups.are_none or len(by_sender) > _MOST_UNITS:
        return
    known = _Known(draft, groups, apart)
    senders = {name: frozenset(at for rows in parts.values() for at in rows) for name, parts in by_sender.items()}
    if sets := known.open_sets(senders):
        yield _doubt(ID, sets, senders, origins, quiet=bool(groups.members or apart))
    for name, parts in by_sender.items():
        units = {part: frozenset(rows) for part, rows in parts.items()}
        if sets := known.open_sets(units, in_one_radio=True):
            yield _doubt(ID if len(senders) == 1 else f"{ID}-{digest(name)[:6]}", sets, units, origins, quiet=True)


class _Known:
    def __init__(self, draft: Draft, groups: Groups, apart: Apart) -> None:
        self._is_listed = groups.are_listed
        self._groups = [[frozenset(rows) for rows in members] for members in groups.members.values()]
        self._apart = [
            [frozenset(at for key in keys for at in draft.positions.get(key, ())) for keys in pair] for pair in apart
        ]

    def open_sets(self, units: Units, *, in_one_radio: bool = False) -> list[list[str]]:
        """The units that might be on at once, each with its known alternatives. Empty if all is settled."""
        pairs = {
            (one, other): self._relation(units[one], units[other], in_one_radio)
            for one, other in combinations(units, 2)
        }
        if all(relation is not None for relation in pairs.values()):
            return []
        return sets_of_alternatives(units, lambda one, other: pairs[one, other] is False)

    def _relation(self, one: frozenset[int], other: frozenset[int], in_one_radio: bool) -> bool | None:
        """Whether the two transmit together; None if nothing says."""
        if any(_are_separate_members(one, other, members) for members in self._groups):
            return True
        if any(_are_separate_members(one, other, pair) for pair in self._apart):
            return False
        members = [member for members in self._groups for member in members]
        are_told_apart = any(one.isdisjoint(member) != other.isdisjoint(member) for member in members)
        are_lumped = any(one & member and other & member for member in members)
        if self._is_listed and not are_lumped and (are_told_apart or not in_one_radio):
            return False
        return None


def _are_separate_members(one: frozenset[int], other: frozenset[int], members: Sequence[frozenset[int]]) -> bool:
    firsts, seconds = ([at for at, member in enumerate(members) if unit & member] for unit in (one, other))
    return any(first != second for first in firsts for second in seconds)


def _doubt(id: str, sets: list[list[str]], units: Units, origins: Sequence[Origin], *, quiet: bool) -> Doubt:
    names = ["/".join(names) for names in sets]
    members = tuple(tuple(origins[at].key for name in names for at in sorted(units[name])) for names in sets)
    join = Join(Group("+".join(names), members, splits=True))
    readings = (
        Reading("yes", "Yes, add them", (join,), f"{listed(names)} transmit at the same time."),
        Reading(
            "no",
            "No, one at a time",
            sentence=f"{listed(names)} do not {'all ' * (len(names) > 2)}transmit at the same time.",
        ),
    )
    second_unit, *_ = sets[1]
    origin = origins[min(units[second_unit])]
    place = Place(origin.place, origin.sheet, origin.cell)
    return Doubt(
        id, place, f"Do {listed(names)} transmit at the same time?", readings, "no", quiet=quiet, about_groups=True
    )
