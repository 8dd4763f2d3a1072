"""Reading back the workbook of live formulas that this product writes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from mpe_report.drafts import Group
from mpe_report.questions import Doubt, Reading
from mpe_report.records import CALCULATION_MARK, OPEN_QUESTIONS
from mpe_report.sheets.doubts.raising import question_id
from mpe_report.sheets.grid import Grid
from mpe_report.sheets.transmitters.reader import ReadRow

_RESULT_HEADINGS = (CALCULATION_MARK, "Rules", "Table: the value is")
_GROUP = "Group:"


def is_own_workbook(grids: Sequence[Grid]) -> bool:
    return any(grid.rows.get(0, [""])[0] == CALCULATION_MARK for grid in grids)


def result_sheets(grids: Sequence[Grid]) -> list[Grid]:
    """The sheets of formulas and limits. A sheet that the user added is read like any other."""
    if not is_own_workbook(grids):
        return []
    headings = {grid: grid.rows.get(0, [""]) for grid in grids}
    return [
        grid
        for grid, texts in headings.items()
        if texts[0].startswith(_RESULT_HEADINGS)
        or (texts[:2], texts[-1]) == (["Mode", "Distance (cm)"], "Result")
        or grid.sheet == OPEN_QUESTIONS
    ]


def carried_doubts(grids: Sequence[Grid]) -> Iterator[Doubt]:
    """A question that was open when the workbook was written stays open."""
    for grid in (grid for grid in grids if grid.sheet == OPEN_QUESTIONS):
        for row, cells in grid.rows.items():
            if row and cells[0]:
                text = f"This was open when the workbook was written: {cells[0]}"
                readings = (Reading("settled", "The workbook's rows are right"),)
                yield Doubt(
                    question_id("carried", cells[0]), grid.place((row, 0)), text, readings, "settled", unbounded=True
                )


def column_groups(rows: Sequence[ReadRow]) -> list[Group]:
    """A column `Group: WLAN+BT` names, for each row in the group, the radio that it counts as."""
    members: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        for column in (column for column in row.table.columns if column.title.startswith(_GROUP)):
            for radio in filter(None, row.row.text(column).split(";")):
                members[column.title.removeprefix(_GROUP).strip()][radio.strip()].append(row.key)
    return [Group(name, tuple(map(tuple, radios.values())), declared=True) for name, radios in members.items()]
