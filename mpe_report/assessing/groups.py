"""A device's co-location groups, from its settings and its columns."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field

from mpe_report import capacity
from mpe_report.drafts import Draft, Group
from mpe_report.errors import InputError, choices, quoted
from mpe_report.exposure import colocation
from mpe_report.exposure.colocation import Labels
from mpe_report.exposure.ruleset import Members

_MOST_QUESTIONED = 50


@dataclass
class Groups:
    members: dict[str, Members] = field(default_factory=dict)
    assumed: bool = False
    alone: list[str] = field(default_factory=list)
    """The radios that are in none of the groups."""
    warnings: list[str] = field(default_factory=list)
    are_listed: bool = False
    """A setting, a column or a list gives the groups, so radios that share none do not transmit together."""
    are_none: bool = False
    """It is declared that nothing transmits together."""


def find_groups(name: str, draft: Draft, declarations: tuple[str, ...]) -> Groups:
    """`name` is the input's, for messages."""
    radios = colocation.rows_by_label(draft.columns["radio"])
    groups = _declared(name, draft.columns, radios, declarations)
    own = {group: _members(draft, group) for group in draft.groups}
    _take_listed(groups, own)
    if len(groups.members) + len(own) > 2 * capacity.GROUPS or len(groups.members) > capacity.GROUPS:
        raise _too_many(name)
    is_spoken_of = groups.are_listed or groups.are_none or any(group.declared for group in own)
    if radios and not is_spoken_of:
        unnamed = [[row] for row, radio in enumerate(draft.columns["radio"]) if not radio]
        _assume_all_together(name, groups, list(radios), [*radios.values(), *unnamed], own)
    _take_splitting(groups, own)
    _note_radios_alone(name, groups, radios)
    return groups


def _take_listed(groups: Groups, own: dict[Group, Members]) -> None:
    """The file's own groups of whole radios. A declared one without members says that there are none."""
    for group, members in own.items():
        if not group.splits and len(members) > 1:
            groups.members[group.name] = members
        if group.declared:
            groups.are_none |= not group.members
            groups.are_listed |= not group.splits


def _take_splitting(groups: Groups, own: dict[Group, Members]) -> None:
    """Each splits the groups before it. The second round lets `LTE+NR` split a `WLAN+WWAN` that came after it."""
    splitting = [(group.name, members) for group, members in own.items() if group.splits and len(members) > 1]
    for name, members in (*splitting, *splitting[:-1]):
        _add_splitting(groups, name, members)


def _assume_all_together(
    name: str, groups: Groups, radios: list[str], everything: Members, own: dict[Group, Members]
) -> None:
    """With no word on the matter, all radios are summed. That is no assumption where a sentence says the same."""
    if len(everything) < 2:
        return
    groups.members["+".join(radios) if len(radios) == len(everything) <= 8 else "All radios"] = everything
    of_all = (members for group, members in own.items() if group.splits and len(members) == len(everything))
    groups.assumed = not any(_covers(members, everything) for members in of_all)
    if groups.assumed:
        groups.warnings.append(
            f"{name}: no co-location is declared, so all {len(everything)} radios are taken to transmit together. "
            'Declare the groups with --colocate "A+B", or use --colocate none.'
        )


def _note_radios_alone(name: str, groups: Groups, radios: dict[str, list[int]]) -> None:
    grouped = set().union(*(rows for members in groups.members.values() for rows in members))
    if grouped:
        groups.alone = [radio for radio, rows in radios.items() if grouped.isdisjoint(rows)]
        _question_spellings(name, groups, [radio for radio in radios if radio not in groups.alone])


def _declared(
    name: str, labels: Mapping[str, Labels], radios: dict[str, list[int]], declarations: tuple[str, ...]
) -> Groups:
    """The groups of the Co-location column and of the settings."""
    listed = colocation.listed_groups(labels["colocation"])
    declared = [text for text in declarations if text.lower() != "none"]
    if declared and len(declared) < len(declarations):
        raise InputError(f"{name}: co-location is declared both as none and as {quoted(declared[0])}. Keep one.")
    if len(listed) + len(declared) > capacity.GROUPS:
        raise _too_many(name)
    groups = Groups({group: colocation.by_radio(rows, labels["radio"]) for group, rows in listed.items()})
    for text in declared:
        # Without a Radio column, a band or a mode can be named instead.
        known = radios or colocation.rows_by_label(labels["mode"]) | colocation.rows_by_label(labels["band"])
        try:
            groups.members[text] = colocation.declared_group(text, known)
        except colocation.UnknownRadioError as error:
            mend = choices(error.args[0], known) if known else "Add a Radio column that names each row's radio."
            raise InputError(
                f"{name}: the co-location {quoted(text)} names {quoted(error.args[0])}, "
                f"which is not a radio of this sheet. {mend}"
            ) from None
    for group, members in groups.members.items():
        if len(members) < 2:
            groups.warnings.append(
                f"{name}: the co-location group {quoted(group)} has only one radio. Check its spelling."
            )
    groups.are_listed = any(len(members) > 1 for members in groups.members.values())
    groups.are_none = bool(declarations) and not declared
    return groups


def _too_many(name: str) -> InputError:
    return InputError(f"{name}: there are more co-location groups than the limit of {capacity.GROUPS}. Declare fewer.")


def _members(draft: Draft, group: Group) -> Members:
    members = ([at for key in keys for at in draft.positions.get(key, ())] for keys in group.members)
    return [rows for rows in members if rows]


def _covers(members: Members, others: Members) -> bool:
    """Whether each of the others lies within a member of its own, so that their sum cannot be the greater."""
    left = [set(rows) for rows in members]
    for rows in others:
        holding = next((member for member in left if member.issuperset(rows)), None)
        if holding is None:
            return False
        left.remove(holding)
    return True


def _add_splitting(groups: Groups, name: str, parts: Members) -> None:
    """Add a group whose members may be one radio to the other groups: WLAN's two bands, beside `WLAN+BT`.

    Each such group is repeated with those members counted one by one. A group that another then covers is dropped.
    """
    added = {name: parts}
    for other, members in groups.members.items():
        for at, rows in enumerate(members):
            pieces = [found for part in parts if (found := sorted(set(part).intersection(rows)))]
            if len(pieces) > 1:
                added[f"{other} with {name}"] = [*members[:at], *pieces, *members[at + 1 :]]
    for new, members in added.items():
        if not any(_covers(known, members) for known in groups.members.values()):
            is_own = len(added) > 1
            groups.members = {
                old: known
                for old, known in groups.members.items()
                if not ((is_own or groups.assumed) and _covers(members, known))
            }
            groups.members[new] = members


def _question_spellings(name: str, groups: Groups, grouped: list[str]) -> None:
    """A mistyped radio would drop out of its group's total without a trace."""
    for radio in groups.alone[:_MOST_QUESTIONED]:
        for like in difflib.get_close_matches(radio, grouped[:_MOST_QUESTIONED], n=1, cutoff=0.75):
            groups.warnings.append(
                f"{name}: the radio {quoted(radio)} is in no co-location group, though {quoted(like)} is. "
                "Check that this is meant."
            )
