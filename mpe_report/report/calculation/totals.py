"""The Co-location sheet: each radio's worst row, and each group's total and verdict."""

from collections.abc import Sequence

from mpe_report.exposure.rules.fcc_exemption import SPACING_CM, THRESHOLD_A_MW
from mpe_report.report.calculation.formulas import AT_MOST_1, REQUIRED, passing
from mpe_report.report.calculation.inputs import InputSheet
from mpe_report.report.calculation.results import ResultSheet, value
from mpe_report.report.figures import Record
from mpe_report.report.workbook import WorkbookCell, Worksheet

NAME = "Co-location"
_HEADINGS = ["Rules", "Group", "Radio", "Worst Mode", "Ratio", "Also Summed", "Total", "Result"]
_SECOND = {"fcc-exemption": "average_power_mw", "density": "e_ratio"}
"""What else a kind of rule adds up: the powers for the 1 mW clause, and the field ratios for workers in the EU."""


def totals_page(sheets: Sequence[ResultSheet], inputs: InputSheet) -> Worksheet:
    page = Worksheet(NAME, _HEADINGS, frozen_columns=2)
    for sheet in sheets:
        for group in sheet.view["groups"]:
            first = len(page.rows) + 2
            for number, rows in enumerate(inputs.groups[group["name"]], start=1):
                page.rows.append(_radio(sheet, inputs, group["name"], number, rows, len(page.rows) + 2))
            page.rows.append(_total(sheet, inputs, group, first, len(page.rows) + 1))
    return page


def _radio(
    sheet: ResultSheet, inputs: InputSheet, group: str, number: int, positions: list[int], at: int
) -> list[WorkbookCell]:
    """A radio's highest ratio. It has none if one of its rows has none."""
    rows = [sheet.view["rows"][position] for position in positions]
    is_member = f'ISNUMBER(SEARCH(";"&C{at}&";",";"&{inputs.whole(f"group {group}")}&";"))'

    def highest(field: str) -> WorkbookCell:
        values, cells = [value(row, field) for row in rows], sheet.whole(field)
        formula = f'{{IF(SUM({is_member}*ISTEXT({cells}))>0,"",MAX(IF({is_member},{cells})))}}'
        return WorkbookCell("" if "" in values else max(values), formula, "0.0000")

    field = "term" if "term" in sheet.columns else "ratio"
    ratio = highest(field)
    name = next(row["name"] for row in rows if value(row, field) == ratio.value)
    worst = f"{{INDEX({sheet.whole('name')},MATCH(1,{is_member}*({sheet.whole(field)}=E{at}),0))}}"
    second = _SECOND.get(sheet.rules.kind)
    also = highest(second) if second and second in sheet.columns else WorkbookCell(None)
    return [
        WorkbookCell(sheet.page.name),
        WorkbookCell(group),
        WorkbookCell(f"R{number}"),
        WorkbookCell(name, worst),
        ratio,
        also,
    ]


def _total(sheet: ResultSheet, inputs: InputSheet, group: Record, first: int, last: int) -> list[WorkbookCell]:
    ratios, also, own = f"E{first}:E{last}", f"F{first}:F{last}", f"G{last + 1}"
    total = f'IF(COUNT({ratios})={last - first + 1},SUM({ratios}),"")'
    is_within = f"AND(ISNUMBER({own}),N({own}){AT_MOST_1})"
    verdict = f"IF({is_within},{passing('Exempt')},{REQUIRED})"
    if sheet.rules.kind == "density":
        members = inputs.whole(f"group {group['name']}")
        is_stopped = f'SUMPRODUCT(({members}<>"")*({sheet.whole("verdict")}={REQUIRED}))>0'
        verdict = f'IF({is_stopped},{REQUIRED},IF(MAX({own},SUM({also})){AT_MOST_1},{passing("Complies")},"Exceeds"))'
    elif sheet.rules.kind == "fcc-exemption":
        are_apart = f"AND(MAX({also})/{THRESHOLD_A_MW:g}{AT_MOST_1},N(AntennaSpacing)>={SPACING_CM})"
        total = f'IF(SUM({also})<{THRESHOLD_A_MW:g}-1E-12,SUM({also})/{THRESHOLD_A_MW:g},IF({are_apart},"",{total}))'
        verdict = f"IF({are_apart},{passing('Exempt')},{verdict})"
    elif sheet.rules.kind == "fcc-sar-exclusion":
        total = '""'  # The rule gives no sum.
    labels = [WorkbookCell(text, bold=True) for text in (sheet.page.name, group["name"], "Total")]
    results = [
        WorkbookCell(value(group, "total"), total, "0.0000", bold=True),
        WorkbookCell(value(group, "verdict"), verdict, bold=True),
    ]
    return [*labels, WorkbookCell(None), WorkbookCell(None), WorkbookCell(None), *results]
