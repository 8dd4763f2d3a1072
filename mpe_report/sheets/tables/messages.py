"""Errors and warnings about cells, gathered so that one run reports them all."""

from mpe_report.sheets.tables.table import Column, Row, Table

_CELLS_IN_A_WARNING = 8


class Messages:
    """Cells with the same fault share one message."""

    def __init__(self) -> None:
        self._errors: dict[tuple[str, str], dict[str, None]] = {}
        self._warnings: dict[tuple[str, str], dict[str, None]] = {}
        self.error_count = 0
        self.assumptions: dict[str, None] = {}

    def error(self, place: str, text: str, *cells: str) -> None:
        self.error_count += 1
        self._errors.setdefault((place, text), {}).update(dict.fromkeys(cells))

    def warn(self, place: str, text: str, *cells: str) -> None:
        self._warnings.setdefault((place, text), {}).update(dict.fromkeys(cells))

    def assume(self, sentence: str) -> None:
        """Note an assumption that the report must state."""
        self.assumptions[sentence] = None

    def cell_error(self, table: Table, row: Row, column: Column, text: str) -> None:
        place, *cells = _where(table, row, column)
        self.error(place, text, *cells)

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
    if column.source:
        return (column.source if column.source.startswith(table.grid.file) else f"{table.grid.file}, {column.source}",)
    address = table.address(row, column)
    return (f"{table.grid.name}, {address}",) if address.startswith("the ") else (table.grid.name, address)


def _worded(place: str, text: str, cells: list[str], most: int) -> str:
    if cells:
        more = f" and {len(cells) - most:,} more" if len(cells) > most else ""
        place += f", {'cell' if len(cells) == 1 else 'cells'} {', '.join(cells[:most])}{more}"
    return f"{place}: {text}"
