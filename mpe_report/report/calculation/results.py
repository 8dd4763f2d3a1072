"""One rule set's sheet: a line of formulas for each row of the Transmitters sheet, at the same row number."""

from typing import Any

from mpe_report.exposure.ruleset import RuleSet
from mpe_report.report.calculation.formulas import BY_KIND
from mpe_report.report.calculation.inputs import TRANSMITTERS, InputSheet
from mpe_report.report.calculation.limits import Limits
from mpe_report.report.figures import STYLES, VERDICTS, Record, value_of
from mpe_report.report.workbook import WorkbookCell, Worksheet, letters


class ResultSheet:
    def __init__(self, rules: RuleSet, view: Record, inputs: InputSheet, limits: Limits) -> None:
        self.rules, self.view, self._count = rules, view, inputs.count
        formulas = BY_KIND[rules.kind](rules, limits)
        self.columns = {"name": "A"} | {formula.field: letters(at) for at, formula in enumerate(formulas, start=1)}
        self.page = Worksheet(rules.title, ["Mode", *(formula.heading for formula in formulas)])
        places = {name: f"{TRANSMITTERS}!{column}" for name, column in inputs.columns.items()}
        places |= {"given_cm": places["distance_cm"], **self.columns}
        for number, row in enumerate(view["rows"], start=2):
            cells = {name: f"{place}{number}" for name, place in places.items()}
            line = [WorkbookCell(row["name"])]
            for formula in formulas:
                text = formula.text.format_map(cells)
                line.append(
                    WorkbookCell(
                        value(row, formula.field), f"{{{text}}}" if formula.is_array else text, formula.shown_as
                    )
                )
            self.page.rows.append(line)

    def whole(self, field: str) -> str:
        column = self.columns[field]
        return f"'{self.page.name}'!${column}$2:${column}${self._count + 1}"


def value(row: Record, field: str) -> Any:
    """A result as a formula gives it: empty text where it does not apply."""
    if field == "verdict":
        return VERDICTS[row["verdict"]]
    found = value_of(row, field) if field in row or (field in STYLES and STYLES[field].of) else None
    return "" if found is None else found
