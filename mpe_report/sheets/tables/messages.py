"""Errors and warnings about cells, gathered so that one run reports them all."""

from collections.abc import Sequence

from mpe_report.errors import InputError, Mend
from mpe_report.sheets.tables.table import Column, Row, Table

_CELLS_IN_A_WARNING = 8


class Messages:
    """Cells with the same fault share one message."""

    def __init__(self) -> None:
        self._errors: dict[tuple[str, str], dict[str, None]] = {}
        self._warnings: dict[tuple[str, str], dict[str, None]] = {}
        self._mends: dict[tuple[str, str], Sequence[Mend]] = {}
        self.error_count = 0
        self.assumptions: dict[str, None] = {}

    def error(self, place: str, text: str, *cells: str, mends: Sequence[Mend] = ()) -> None:
        """`mends` are flags that might settle it. They are tried before they are offered."""
        self.error_count += 1
        self._errors.setdefault((place, text), {}).update(dict.fromkeys(cells))
        if mends:
            self._mends.setdefault((place, text), mends)

    def refusal(self) -> InputError:
        worded = dict(zip(self._errors, self.errors, strict=True))
        return InputError(*worded.values(), mends={worded[key]: mends for key, mends in self._mends.items()})

    def take(self, other: "Messages") -> None:
        """Add the messages of a table that was read on trial."""
        for own, theirs in ((self._errors, other._errors), (self._warnings, other._warnings)):
            for key, cells in theirs.items():
                own.setdefault(key, {}).update(cells)
        self._mends |= other._mends
        self.error_count += other.error_count
        self.assumptions |= other.assumptions

    def warn(self, place: str, text: str, *cells: str) -> None:
        self._warnings.setdefault((place, text), {}).update(dict.fromkeys(cells))

    def assume(self, sentence: str) -> None:
        """Note an assumption that the report must state."""
        self.assumptions[sentence] = None

    def cell_error(self, table: Table, row: Row, column: Column, text: str, mends: Sequence[Mend] = ()) -> None:
        place, *cells = _where(table, row, column)
        self.error(place, text, *cells, mends=mends)

    def cell_warning(self, table: Table, row: Row, column: Column, text: str) -> None:
        place, *cells = _where(table, row, column)
        self.warn(place, text, *cells)

    @property
    def errors(self) -> list[str]:
        return [_worded(*key, list(cells), len(cells)) for key, cells in self._errors.items()]

    @property
    def warnings(self) -> list[str]:
        return [_worded(*key, list(cells), _CELLS_IN_A_WARNING) for key, cells in self._warnings.items()]


def _where(table: Table, row: Row, column: Column) -> tuple[str, ...]:
    if column.source or column.place:
        return (table.place(row, column).name,)
    address = table.address(row, column)
    return (f"{table.grid.name}, {address}",) if address.startswith("the ") else (table.grid.name, address)


def _worded(place: str, text: str, cells: list[str], most: int) -> str:
    if cells:
        more = f" and {len(cells) - most:,} more" if len(cells) > most else ""
        place += f", {'cell' if len(cells) == 1 else 'cells'} {', '.join(cells[:most])}{more}"
    return f"{place}: {text}"
