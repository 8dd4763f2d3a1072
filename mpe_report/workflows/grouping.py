"""A device's co-location groups, from its settings and its columns."""

import difflib
from dataclasses import dataclass, field

from mpe_report import caps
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


def find_groups(name: str, labels: dict[str, Labels], declarations: tuple[str, ...]) -> Groups:
    """`name` is the input's, for messages. `labels` holds the radio, band, mode and colocation columns."""
    radios = colocation.rows_by_label(labels["radio"])
    listed = colocation.listed_groups(labels["colocation"])
    declared = [text for text in declarations if text.lower() != "none"]
    if declared and len(declared) < len(declarations):
        raise InputError(f"{name}: co-location is declared both as none and as {quoted(declared[0])}. Keep one.")
    if len(listed) + len(declared) > caps.GROUPS:
        raise InputError(f"{name}: there are more co-location groups than the limit of {caps.GROUPS}. Declare fewer.")
    groups = Groups({group: colocation.by_radio(rows, labels["radio"]) for group, rows in listed.items()})
    # Without a Radio column, a band or a mode can be named instead.
    known = radios or colocation.rows_by_label(labels["mode"]) | colocation.rows_by_label(labels["band"])
    for text in declared:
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
    grouped = {row for members in groups.members.values() for rows in members for row in rows}
    if grouped:
        groups.alone = [radio for radio, rows in radios.items() if grouped.isdisjoint(rows)]
        _question_spellings(name, groups, [radio for radio, rows in radios.items() if not grouped.isdisjoint(rows)])
    everything = colocation.by_radio(range(len(labels["radio"])), labels["radio"])
    if not groups.members and not declarations and radios and len(everything) > 1:
        groups.members["+".join(radios) if len(radios) == len(everything) <= 8 else "All radios"] = everything
        groups.assumed = True
        groups.warnings.append(
            f"{name}: no co-location is declared, so all {len(everything)} radios are taken to transmit together. "
            'Declare the groups with --colocate "A+B", or use --colocate none.'
        )
    return groups


def _question_spellings(name: str, groups: Groups, grouped: list[str]) -> None:
    """A mistyped radio would drop out of its group's total without a trace."""
    for radio in groups.alone[:_MOST_QUESTIONED]:
        for like in difflib.get_close_matches(radio, grouped[:_MOST_QUESTIONED], n=1, cutoff=0.75):
            groups.warnings.append(
                f"{name}: the radio {quoted(radio)} is in no co-location group, though {quoted(like)} is. "
                "Check that this is meant."
            )
