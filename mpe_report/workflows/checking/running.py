"""Checking a whole file, table by table."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mpe_report import caps
from mpe_report.errors import InputError, quoted
from mpe_report.exposure.ruleset import Conditions
from mpe_report.settings import Layer, Settings
from mpe_report.sheets.formats import read_grids
from mpe_report.sheets.grid import too_many_rows
from mpe_report.sheets.spelling.headings import RESULTS, Heading, as_field
from mpe_report.sheets.tables.columns import settle_columns
from mpe_report.sheets.tables.finder import find_tables
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.survey import SheetSettings, named_sheets
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure
from mpe_report.sheets.transmitters.fields import Fields, Given
from mpe_report.sheets.transmitters.row import Transmitter, read_transmitter
from mpe_report.workflows.assessing import chosen_rules, conditions_of
from mpe_report.workflows.checking.densities import check_densities
from mpe_report.workflows.checking.emission import check_emission
from mpe_report.workflows.checking.exemptions import check_exemptions
from mpe_report.workflows.checking.findings import Finding, Ledger
from mpe_report.workflows.checking.markets import Market, Mentions, candidates
from mpe_report.workflows.checking.totals import check_totals
from mpe_report.workflows.loading import SettingSources

_TRIAL_ROWS = 20
_MEGAHERTZ = re.compile(r"(?<![\d.,])\d{2,6}(?:\.\d+)?(?: ?(?:MHz)? ?[-~] ?\d{2,6}(?:\.\d+)?)? ?MHz")


@dataclass
class Audit:
    checked: int = 0
    findings: list[Finding] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """What could not be read or recomputed."""
    assumed: dict[str, None] = field(default_factory=dict)

    def as_data(self) -> dict[str, Any]:
        findings = [
            {name: value for name, value in vars(finding).items() if name != "text"} for finding in self.findings
        ]
        return {"checked": self.checked, "findings": findings, "unread": self.unread, "assumed": list(self.assumed)}


def check_file(path: Path, flags: Layer) -> Audit:
    grids = read_grids(path)
    reading = SettingSources.begin(grids, path, flags)
    sheets = [find_tables(grid, reading.overrides) for grid in named_sheets(grids, reading.setting("sheet") or ())]
    reading.refuse_unmatched_columns(sheets)
    if reading.messages.error_count:
        raise InputError(*reading.messages.errors)
    if sum(len(table.rows) for found in sheets for table in found.tables) > caps.ROWS:
        raise too_many_rows(str(path))
    mentioned, audit = Mentions.of(grids), Audit()
    stated: Layer = {}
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
        for table in found.tables:
            _check_table(table, reading.given(settings), layer, conditions_of(settings), mentioned, audit)
    audit.unread = list(dict.fromkeys(audit.unread))
    if not audit.checked:
        raise InputError(
            *audit.unread,
            f"{path}: nothing could be compared, so nothing is confirmed. A table needs its inputs (power and gain, or "
            "EIRP) and a result such as Power Density (mW/cm²). Name columns with --column, "
            "and give missing inputs with --set.",
        )
    return audit


def _check_table(
    table: Table, given: Given, layer: Layer, conditions: Conditions, mentioned: Mentions, audit: Audit
) -> None:
    messages = Messages()
    settle_columns(table, messages)
    _settle_results(table)
    if not table.rows or not _has_results(table):
        return
    fields = Fields(table, _with_caption_frequency(table, given), messages)
    rows = []
    for row in table.rows:
        errors_before = messages.error_count
        sender = read_transmitter(fields, row)
        if messages.error_count == errors_before:
            rows.append((row, sender))
    markets = candidates(table, layer, conditions, mentioned)
    if len(markets) > 1:
        trials = [_check_rows(fields, rows[:_TRIAL_ROWS], market, whole=False) for market in markets]
        scores = [len(trial.compared) - 2 * len(trial.findings) for trial in trials]
        markets = [markets[scores.index(max(scores))]]
    ledger = _check_rows(fields, rows, markets[0], whole=len(rows) == len(table.rows))
    audit.checked += len(ledger.compared)
    audit.findings += ledger.findings.values()
    audit.unread += [*messages.errors, *_not_compared(ledger)]
    if ledger.compared and table.having(*RESULTS):
        market = markets[0]
        audit.assumed[
            f"Limits: {market.rules.citation_for(market.conditions.exposure)}, {market.conditions.exposure} exposure."
        ] = None
        if table.having("density") and table.has_source and any(sender.distance is None for _, sender in rows):
            audit.assumed["Where a table states no distance, 20 cm was taken."] = None


def _check_rows(fields: Fields, rows: list[tuple[Row, Transmitter]], market: Market, *, whole: bool) -> Ledger:
    ledger = Ledger(fields)
    emissions = [check_emission(ledger, row, sender, market.conditions.reflection) for row, sender in rows]
    shares = (check_densities if market.rules.kind == "density" else check_exemptions)(ledger, emissions, market)
    if whole and len(shares) == len(rows):
        check_totals(ledger, shares)
    return ledger


def _settle_results(table: Table) -> None:
    """Tell apart the result columns that their headings alone do not."""
    densities, limits = table.having("density"), table.having("limit")
    if (
        not limits
        and table.has_source
        and len(densities) == 2
        and densities[0].heading.unit == densities[1].heading.unit
    ):
        limit = next((column for column in densities if column.heading.role == "bare"), densities[1])
        if limit.heading.role == "bare" or all(row.text(limit) in ("1", "1.0", "1.00", "1.000") for row in table.rows):
            limit.heading = as_field(limit.heading, "limit")
    if not densities and any(column.heading.unit for column in limits):
        for column in table.having("value"):
            column.heading = as_field(column.heading, "density")


def _has_results(table: Table) -> bool:
    """False for a limit table, whose figures rest on no inputs, and for a report's other tables."""
    if table.has_source:
        return True
    return bool(
        table.having("ratio", "total", "max_gain")
        or (table.having("density") and (table.having("limit") or table.totals))
    )


def _with_caption_frequency(table: Table, given: Given) -> Given:
    """For a table without frequencies, take one that a short line just above it states in MHz."""
    if table.having("frequency") or "frequency" in given.filling:
        return given
    for text in reversed(table.context[-3:]):
        if (
            len(text) <= 200
            and (found := _MEGAHERTZ.findall(text))
            and float(re.split("[-~ M]", found[-1])[0]) not in (20, 40, 80, 160, 320)
        ):
            column = Column(text, Heading("frequency"), text=found[-1], source=f"the line {quoted(text)}")
            return replace(given, filling={**given.filling, "frequency": [column]})
    return given


def _not_compared(ledger: Ledger) -> list[str]:
    table, messages = ledger.fields.table, Messages()
    summary = {id(row) for row in table.totals}
    for column in table.columns if table.having(*RESULTS) else ():
        if column.heading.field == "reflection":
            continue
        for row in (*table.rows, *table.totals):
            key, known = (row.index, column), column.heading.field in RESULTS
            if (
                key in ledger.compared
                or not is_figure(row.text(column))
                or not (known or column.heading.field is None or id(row) in summary)
            ):
                continue
            if key in ledger.taken:
                why = "was taken as given"
            elif known or id(row) in summary:
                why = "could not be recomputed"
            else:
                why = "was not understood"
            messages.cell_warning(table, row, column, f"{quoted(column.title)} {why}.")
    return messages.warnings
