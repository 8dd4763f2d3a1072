"""`check`: recompute a file's printed figures, and hold them against a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from mpe_report import capacity
from mpe_report.assessing.device import chosen_rules, conditions_of
from mpe_report.audit.against.comparing import differences_from
from mpe_report.audit.against.differences import Differences, Rewrite
from mpe_report.audit.findings import Finding
from mpe_report.audit.markets import Mentions
from mpe_report.audit.prose import ReportText, value_of
from mpe_report.audit.tables import Checked, TableChecker
from mpe_report.audit.whole import Audit, audit_of, finding_in
from mpe_report.errors import InputError
from mpe_report.records import Assessment, Evaluation
from mpe_report.revise.typed import TypedText
from mpe_report.settings import DETAILS, ROW_FIELDS, Layer, Settings
from mpe_report.sheets.formats import WORD_SUFFIXES, read_grids
from mpe_report.sheets.grid import Grid, too_many_rows
from mpe_report.sheets.spelling.headings import RESULTS
from mpe_report.sheets.tables.finder import find_tables
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.survey import SheetSettings, named_sheets
from mpe_report.wordml.package import Package
from mpe_report.workflows.evaluating import evaluate
from mpe_report.workflows.loading import load_device
from mpe_report.workflows.remembering import load_for_report
from mpe_report.workflows.setting_sources import SettingSources
from mpe_report.writers.word.document import marks_of
from mpe_report.writers.word.marks import find_placeholders
from mpe_report.writers.word.memory import read_memory

_OF_THE_SHEET = (*ROW_FIELDS, *DETAILS, "column", "sheet", "fill_down", "answer", "colocate")
"""Beside a sheet, these flags say how to read it, and not the report."""


@dataclass(frozen=True)
class Printed:
    """What a report prints."""

    tables: list[Checked]
    passages: list[ReportText]

    @property
    def settings(self) -> Layer:
        """The rules, the exposure class and the distance that its tables agree on. They fill a sheet's gaps."""
        tables = [one for one in self.tables if one.has_compared_results and one.table.has_source]
        layer = _agreed_on(tables)
        has_no_usual_distance = any(one.market.name == "fcc-sar-exclusion" for one in tables)
        usual = {"rules": ["fcc"], "exposure": "general", "distance": None if has_no_usual_distance else "20 cm"}
        return {name: value for name, value in layer.items() if value != usual.get(name)}

    def differences(self, evaluation: Evaluation) -> Differences:
        @cache
        def under(rules: str) -> Assessment:
            known = (one for one in evaluation.assessments if one.rules == rules)
            return next(known, None) or evaluate(evaluation.device, rules=rules).assessments[0]

        return differences_from(evaluation, under, self.tables, self.passages)


def check_file(path: Path, flags: Layer, sheet: Path | None = None) -> Audit:
    package = Package.open(path) if path.suffix.lower() in WORD_SUFFIXES else None
    typed = TypedText(package, marks_of(package)) if package else None
    printed = read_printed(path, flags, typed, beside_a_sheet=sheet is not None)
    audit = audit_of(str(path), printed.tables, printed.passages)
    if sheet:
        memory = read_memory(package) if package else None
        device = (
            load_for_report(path, sheet, flags, memory, printed.settings)[0] if package else load_device(sheet, flags)
        )
        _add_differences(audit, printed, evaluate(device), sheet)
    if not audit.checked:
        raise InputError(
            *audit.unread,
            f"{path}: nothing could be compared, so nothing is confirmed. A table needs its inputs (power and gain, or "
            "EIRP) and a result such as Power Density (mW/cm²). Name columns with --column, "
            "and give missing inputs with --set.",
        )
    return audit


def is_a_report(path: Path) -> bool:
    """Whether a Word file has results or a place for them, and so is no customer's declaration."""
    package = Package.open(path)
    marks = marks_of(package)
    if marks or find_placeholders(package.body(), marks) or read_memory(package):
        return True
    return any(
        one.table.having("density", "ratio", "safe_distance", "threshold", "value")
        for one in _checked_tables(path, read_grids(path), {})
    )


def read_printed(path: Path, flags: Layer, typed: TypedText | None, *, beside_a_sheet: bool) -> Printed:
    grids = read_grids(path)
    flags = {name: value for name, value in flags.items() if not (beside_a_sheet and name in _OF_THE_SHEET)}
    passages = [ReportText(*one) for one in typed.passages()] if typed else _cells(grids)
    return Printed(_checked_tables(path, grids, flags), passages)


def _cells(grids: Sequence[Grid]) -> list[ReportText]:
    return [
        ReportText(str(text), grid.title, (row, column))
        for grid in grids
        for row, cells in grid.rows.items()
        for column, text in enumerate(cells)
        if text and (row, column) not in grid.merged
    ]


def _checked_tables(path: Path, grids: list[Grid], flags: Layer) -> list[Checked]:
    reading = SettingSources.begin(grids, path, flags)
    sheets = [find_tables(grid, reading.overrides) for grid in named_sheets(grids, reading.setting("sheet") or ())]
    reading.refuse_unmatched_columns(sheets)
    if reading.messages.error_count:
        raise InputError(*reading.messages.errors)
    if sum(len(table.rows) for found in sheets for table in found.tables) > capacity.ROWS:
        raise too_many_rows(str(path))
    mentioned = Mentions.of(grids)
    stated: Layer = {}
    tables: list[Checked] = []
    for found in sheets:
        lines = SheetSettings(None)
        for line in found.settings:
            if line.setting in ("exposure", "reflection", "extremity"):
                lines.take(found.grid, line, Messages(), strict=False)
        stated |= lines.layer
        if stated.get("exposure") == "occupational":  # It may be an unticked box, so it only becomes a candidate.
            del stated["exposure"]
            mentioned = replace(mentioned, occupational=True)
        layer = reading.toml | reading.sheet.layer | stated | flags
        settings = Settings().overridden(layer)
        chosen_rules(settings.rules)
        checker = TableChecker(reading.given(settings), layer, conditions_of(settings), mentioned)
        tables += filter(None, map(checker.check, found.tables))
    return tables


def _add_differences(audit: Audit, printed: Printed, evaluation: Evaluation, sheet: Path) -> None:
    """Here the generated blocks are compared too."""
    passages = [
        passage._replace(is_generated=passage.is_generated and not passage.position) for passage in printed.passages
    ]
    found = replace(printed, passages=passages).differences(evaluation)
    stale = [_finding(passages[one.passage], one, sheet) for one in found.rewrites]
    places = {(one.table, one.sheet, one.cell) for one in stale}
    audit.findings = [*(one for one in audit.findings if (one.table, one.sheet, one.cell) not in places), *stale]
    audit.checked += found.compared
    audit.unsure = unsure_lines(found) + [
        question.warning for question in evaluation.questions if evaluation.unconfirmed
    ]
    if not any(one.table.having(*RESULTS) for one in printed.tables):
        audit.unsure.append(f"No table of results was found to hold against {sheet}.")


def unsure_lines(found: Differences) -> list[str]:
    return [
        one.text if one.passage is None else f"{found.passages[one.passage].place}: {one.text}" for one in found.unsure
    ]


def _finding(passage: ReportText, change: Rewrite, sheet: Path) -> Finding:
    printed: float | str = change.old
    expected: float | str = change.new
    understated = change.field == "verdict" and change.new.lower().startswith(("fail", "exc", "eval", "no"))
    if change.field not in ("verdict", "mode", "frequency"):
        printed, expected = old, new = value_of(change.old), value_of(change.new)
        understated = (old < new) != (change.field in ("limit", "threshold", "margin", "max_gain", "loss", "distance"))
    finding = finding_in(passage, change.field, printed, expected, understated, f"differs from {sheet.name}")
    return replace(finding, heading=change.heading, text=change.old)


def _agreed_on(tables: Sequence[Checked]) -> Layer:
    layer: Layer = {}
    rules = list(dict.fromkeys(one.market.name for one in tables))
    if rules and not {"fcc-exemption", "fcc-sar-exclusion"} <= set(rules):  # One filing may not mix those two.
        layer["rules"] = rules
    if len(classes := {one.market.conditions.exposure for one in tables}) == 1:
        layer["exposure"] = classes.pop()
    if any(one.market.conditions.extremity for one in tables):
        layer["extremity"] = True
    if len(distances := {sender.distance_cm for one in tables for _, sender in one.rows if sender.distance}) == 1:
        layer["distance"] = f"{distances.pop():g} cm"
    return layer
