"""Which rows transmit together."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from mpe_report.exposure.ruleset import Members
from mpe_report.text import fold

Labels = Sequence[str | None]


class UnknownRadioError(LookupError):
    """A declared group names a radio that no row has. Its argument is that name."""


def rows_by_label(labels: Labels) -> dict[str, list[int]]:
    """The rows that bear each label, under the label's first spelling."""
    spellings: dict[str, str] = {}
    rows: dict[str, list[int]] = {}
    for label, run in groupby(range(len(labels)), key=labels.__getitem__):
        if label:
            rows.setdefault(spellings.setdefault(fold(label), label), []).extend(run)
    return rows


def by_radio(rows: Sequence[int], radios: Labels) -> Members:
    """Rows as alternatives of their radios. A row without a radio counts on its own."""
    named = rows_by_label([radios[row] for row in rows])
    return [[rows[at] for at in found] for found in named.values()] + [[row] for row in rows if not radios[row]]


def listed_groups(memberships: Labels) -> dict[str, list[int]]:
    """The rows of each group that a Co-location column names."""
    pairs = [(row, name.strip()) for row, cell in enumerate(memberships) if cell for name in cell.split(";")]
    named = rows_by_label([name for _, name in pairs])
    return {name: sorted({pairs[at][0] for at in found}) for name, found in named.items()}


def declared_group(declaration: str, radios: Mapping[str, Sequence[int]]) -> Members:
    """The members of a group such as `BT+WLAN 5G`. A radio's own name may hold a plus sign."""
    known = {fold(name): rows for name, rows in radios.items()}
    pieces = declaration.split("+")
    members: dict[str, Sequence[int]] = {}
    while pieces:
        for length in range(len(pieces), 0, -1):
            if (name := fold("+".join(pieces[:length]))) in known:
                members[name], pieces = known[name], pieces[length:]
                break
        else:
            raise UnknownRadioError(pieces[0].strip())
    return list(members.values())
