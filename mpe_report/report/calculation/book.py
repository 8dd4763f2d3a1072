"""The whole workbook, with the Summary sheet in front."""

from collections.abc import Sequence

from mpe_report.exposure.rules import rule_sets
from mpe_report.records import CALCULATION_MARK, Evaluation
from mpe_report.report.calculation import totals
from mpe_report.report.calculation.inputs import InputSheet, questions_page, settings_page
from mpe_report.report.calculation.limits import Limits
from mpe_report.report.calculation.results import ResultSheet
from mpe_report.report.figures import VERDICTS
from mpe_report.report.variables import layout_variables
from mpe_report.report.workbook import Workbook, WorkbookCell, Worksheet

_LEANING_ON_MPE = ("fcc-exemption", "fcc-sar-exclusion")
_GRAVEST_FIRST = ("Exceeds", "Evaluation required", "Unconfirmed", "Complies")


def calculation(evaluation: Evaluation) -> Workbook:
    variables = layout_variables(evaluation, every_case=True)
    names = [view["name"] for view in variables["assessments"]]
    with_limits = dict.fromkeys(names + ["fcc"] * any(name in _LEANING_ON_MPE for name in names))
    inputs, limits = InputSheet(evaluation), Limits(evaluation, [rule_sets()[name] for name in with_limits])
    sheets = [ResultSheet(rule_sets()[view["name"]], view, inputs, limits) for view in variables["assessments"]]
    settings, setting_names = settings_page(evaluation)
    summary = _summary(evaluation, sheets, variables["assumptions"], has_groups=bool(inputs.groups))
    pages = [summary, inputs.page, *(sheet.page for sheet in sheets)]
    pages += [totals.totals_page(sheets, inputs)] if inputs.groups else []
    return Workbook([*pages, limits.page, settings, questions_page(evaluation)], limits.names | setting_names)


def _summary(
    evaluation: Evaluation, sheets: Sequence[ResultSheet], notes: Sequence[str], *, has_groups: bool
) -> Worksheet:
    page = Worksheet("Summary", [CALCULATION_MARK, "Limits", "Highest Ratio", "Result"])
    for at, (sheet, assessment) in enumerate(zip(sheets, evaluation.assessments, strict=True), start=2):
        ratios, counts = sheet.whole("ratio"), [f"COUNTIF({sheet.whole('verdict')},{{verdict}})"]
        if has_groups:
            rules, total, verdict = (f"'{totals.NAME}'!${column}$2:${column}$20000" for column in "AGH")
            ratios += f",IF({rules}=A{at},IF(ISNUMBER({total}),{total}))"
            counts.append(f"COUNTIFS({rules},A{at},{verdict},{{verdict}})")
        highest = WorkbookCell(assessment.worst_ratio or 0, f"{{MAX({ratios})}}", "0.0000")
        result = WorkbookCell(VERDICTS[sheet.view["verdict"]], _gravest("+".join(counts)))
        page.rows.append([WorkbookCell(sheet.page.name), WorkbookCell(sheet.view["citation"]), highest, result])
    last = len(sheets) + 1
    verdict = 'IF(OpenQuestions>0,"Unconfirmed",' + _gravest(f"COUNTIF(D2:D{last},{{verdict}})") + ")"
    highest = WorkbookCell(evaluation.worst_ratio or 0, f"MAX(C2:C{last})", "0.0000", bold=True)
    page.rows.append(
        [
            WorkbookCell("Device", bold=True),
            WorkbookCell(None),
            highest,
            WorkbookCell(VERDICTS[evaluation.verdict], verdict, bold=True),
        ]
    )
    source = evaluation.device.path
    hints = ["Change a shaded cell, and the results follow. The Origin columns say where each input was read."]
    page.rows.append([])
    page.rows += [[WorkbookCell("Read from"), WorkbookCell(source.name)]] if source else []
    page.rows += [[WorkbookCell("Note"), WorkbookCell(text)] for text in (*hints, *notes)]
    return page


def _gravest(count: str) -> str:
    """A formula for the gravest verdict. `count` counts the cells that hold `{verdict}`."""
    formula = '"Exempt"'
    for verdict in reversed(_GRAVEST_FIRST):
        found = count.replace("{verdict}", f'"{verdict}"')
        formula = f'IF({found}>0,"{verdict}",{formula})'
    return formula
