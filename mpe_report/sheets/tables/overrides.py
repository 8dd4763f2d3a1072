"""What the user says a column is: `--column "HEADING=FIELD"`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mpe_report.errors import InputError, choices, quoted
from mpe_report.settings import ROW_FIELDS
from mpe_report.sheets.grid import Position, a1, column_letters
from mpe_report.sheets.spelling.headings import RESULTS, Heading, as_field, understand
from mpe_report.sheets.spelling.units import plain, unit_spelled
from mpe_report.sheets.tables.table import Column
from mpe_report.text import is_named

_FIELDS = (*ROW_FIELDS, *RESULTS, "ignore")


class Overrides:
    """Makes columns from headings, by the vocabulary unless the user has said otherwise."""

    def __init__(self, wanted: Mapping[str, str]) -> None:
        self._wanted = {name: _meaning(name, said) for name, said in wanted.items()}
        self.unused = set(wanted)

    def column(self, parts: Sequence[str], index: int, head: Position) -> Column:
        """The column under a heading. The user may name it by its text, its cell or its column letter."""
        title = " ".join(parts)
        heading = Heading("group") if title.startswith("Group:") else understand(*parts)
        for name, said in self._wanted.items():
            names = (title, *parts, re.sub(r"\s*[(\[].*|:$", "", title))
            if any(is_named(candidate, name) for candidate in names if candidate) or (
                title and name in (a1(head), column_letters(head[1]) if index == head[1] else None)
            ):
                self.unused.discard(name)
                if said.words:
                    heading = replace(heading, words=said.words)
                heading = as_field(replace(heading, unit=said.unit or heading.unit), said.field)
                return Column(title, heading, index, head, forced=True, parts=tuple(parts))
        return Column(title, heading, index, head, parts=tuple(parts))


def _meaning(name: str, said: str) -> Heading:
    """A field's name with an optional unit, or a whole heading such as `Ant 2 Gain (dBi)`."""
    field, _, unit = said.strip().replace("(", " (", 1).partition(" ")
    if field.lower() in _FIELDS and (not unit.strip() or unit_spelled(plain(unit))):
        return Heading(field.lower(), unit_spelled(plain(unit)))
    heading = understand(said)
    if heading.field is None or " " not in said:
        raise InputError(
            f"--column {quoted(f'{name}={said}')}: {quoted(said)} is not a field. {choices(said, _FIELDS)}"
        )
    return heading
