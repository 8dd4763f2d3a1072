"""The words inside a table that is read: its headings, labels, remarks and comments."""

import re
from collections.abc import Iterator

from mpe_report.settings import LABELS
from mpe_report.sheets.notes.passages import Passage, column_passages, rows_by_text
from mpe_report.sheets.spelling.headings import RESULTS
from mpe_report.sheets.spelling.prose import could_matter
from mpe_report.sheets.tables.table import Column, Table

_BARE_FIGURE = re.compile(
    r"(?i)(?<![\w.,#/:-])(?<!rev )(?<!rev\. )(?<!ch )(?<!channel )(?<!ant )(?<!note )(?<!chain )(?<!band )(?<!table )"
    r"(\d{1,2}(?:\.\d+)?)(?=$|[,;)]|\.(?!\d)| (?:now|from|to|in|for|per|on|after|since|as|not|instead|and|with)\b)"
)


def table_passages(table: Table) -> Iterator[Passage]:
    for column in table.columns:
        field = column.heading.field
        if column.forced or column.set_aside:
            continue
        if field in (None, "ignore"):
            yield from column_passages(table, column)
        if field not in (*RESULTS, "ignore") and could_matter(column.title):
            yield Passage(column.title, table.grid, [column.head], table=table, is_label=True)
        if field in (*LABELS, "frequency", "verdict"):
            for text, rows in rows_by_text(table, column, could_matter).items():
                positions = [table.position(row, column) for row in rows]
                yield Passage(text, table.grid, positions, "", column.title, table=table, rows=rows, is_label=True)


def attach(comment: Passage, tables: list[Table]) -> None:
    """Tie a comment to the row or the table that its cell is in. "Now 30" on a power in dBm is 30 dBm."""
    assert comment.remark is not None
    if not comment.positions or comment.grid.remarks[comment.remark].kind == "text box":
        return
    position = comment.positions[0]
    for table in (table for table in tables if table.grid.title == comment.grid.title):
        for column in table.columns:
            is_heading = position[0] in table.header_rows and position[1] == column.index
            at = position[1] if table.transposed else position[0]
            rows = [row for row in table.rows if row.index == at and table.position(row, column) == position]
            if rows or is_heading:
                comment.table, comment.rows = table, rows
                comment.text = _in_words_of(column, comment.text)
                return


def _in_words_of(column: Column, text: str) -> str:
    field, unit = column.heading.field, column.heading.unit
    if unit is None or field not in ("power", "eirp", "erp", "gain", "tolerance", "duty", "distance", "loss"):
        return text
    name = "antenna gain" if field == "gain" else field
    return f"{name}: " + _BARE_FIGURE.sub(rf"\1 {unit.name}", text)
