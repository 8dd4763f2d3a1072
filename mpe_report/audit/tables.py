"""Checking one printed table, under the reading and the market that fit it best."""

import re
from dataclasses import dataclass, replace

from mpe_report.audit import readings
from mpe_report.audit.densities import check_densities
from mpe_report.audit.emission import check_emission
from mpe_report.audit.exemptions import check_exemptions
from mpe_report.audit.findings import Ledger
from mpe_report.audit.markets import Mentions, Regime, candidates
from mpe_report.audit.totals import Share, check_totals
from mpe_report.errors import quoted
from mpe_report.exposure.ruleset import Conditions
from mpe_report.settings import Layer
from mpe_report.sheets.spelling.headings import RESULTS, Heading
from mpe_report.sheets.tables.columns import settle_columns
from mpe_report.sheets.tables.lines import given_column
from mpe_report.sheets.tables.messages import Messages
from mpe_report.sheets.tables.table import Column, Row, Table, is_figure
from mpe_report.sheets.transmitters.fields import Fields, Given
from mpe_report.sheets.transmitters.row import Transmitter, read_transmitter

_TRIAL_ROWS = 20
_MEGAHERTZ = re.compile(r"(?<![\d.,])\d{2,6}(?:\.\d+)?(?: ?(?:MHz)? ?[-~] ?\d{2,6}(?:\.\d+)?)? ?MHz")
_BANDWIDTHS_MHZ = (20, 40, 80, 160, 320)


@dataclass(eq=False)
class Checked:
    """A table as it was read, with its comparisons."""

    ledger: Ledger
    rows: list[tuple[Row, Transmitter]]
    shares: list[Share]
    market: Regime
    errors: list[str]
    rereading: str = ""

    @property
    def table(self) -> Table:
        return self.ledger.fields.table

    @property
    def score(self) -> int:
        return len(self.ledger.compared) - 3 * len(self.ledger.findings)

    @property
    def has_compared_results(self) -> bool:
        return any(column.heading.field in RESULTS for _, column in self.ledger.compared)


@dataclass(frozen=True)
class TableChecker:
    given: Given
    layer: Layer
    conditions: Conditions
    mentioned: Mentions

    def check(self, table: Table) -> Checked | None:
        """None for a limit table, whose figures rest on no inputs, and for a report's other tables."""
        settle_columns(table, Messages())
        readings.settle_results(table)
        if not table.rows or not _has_results(table):
            return None
        best = self._under_best_market(table)
        is_in_doubt = best.ledger.findings or best.errors or not best.has_compared_results
        chosen: readings.Headings = {}
        if is_in_doubt:
            for rereading in list(readings.rereadings(table)):
                with readings.tried(rereading.headings):
                    other = self._under_best_market(table)
                    has_a_right_result = any(
                        column.heading.field in RESULTS for _, column in other.ledger.compared - other.ledger.flagged
                    )
                    if other.score > best.score and has_a_right_result:
                        best, chosen = replace(other, rereading=rereading.sentence), rereading.headings
        readings.adopt(chosen)
        return self._at_a_mentioned_distance(table, best) if best.ledger.findings else best

    def _at_a_mentioned_distance(self, table: Table, best: Checked) -> Checked:
        """A table that prints no distance may use the one that a sentence gives."""
        if any(sender.distance for _, sender in best.rows):
            return best
        for distance in self.mentioned.distances:
            column = given_column("distance", distance, "the distance in the report's text")
            given = replace(self.given, filling={**self.given.filling, "distance": [column]})
            other = replace(self, given=given)._under_best_market(table)
            if other.score > best.score:
                best = replace(other, rereading=f"its distance is the {distance} that the text gives")
        return best

    def _under_best_market(self, table: Table) -> Checked:
        messages = Messages()
        fields = Fields(table, _with_caption_frequency(table, self.given), messages)
        rows = []
        for row in table.rows:
            errors_before = messages.error_count
            sender = read_transmitter(fields, row)
            if messages.error_count == errors_before:
                rows.append((row, sender))
        markets = candidates(table, self.layer, self.conditions, self.mentioned)
        market = markets[0]
        if len(markets) > 1:
            market = max(markets, key=lambda market: _check_rows(fields, rows[:_TRIAL_ROWS], market).score)
        checked = _check_rows(fields, rows, market)
        if len(checked.shares) == len(table.rows):
            check_totals(checked.ledger, checked.shares)
        return replace(checked, errors=messages.errors)


def _check_rows(fields: Fields, rows: list[tuple[Row, Transmitter]], market: Regime) -> Checked:
    ledger = Ledger(fields)
    emissions = [check_emission(ledger, row, sender, market.conditions.reflection) for row, sender in rows]
    check_results = check_densities if market.rules.kind == "density" else check_exemptions
    return Checked(ledger, rows, check_results(ledger, emissions, market), market, [])


def _has_results(table: Table) -> bool:
    first_frequencies = [table.rows[0].text(column) for column in table.having("frequency")]
    if any("f" in text and "<" in text for text in first_frequencies):
        return False  # `0.3 ≤ f < 1.5` is a row of a rule's own table.
    if table.has_source or table.having("ratio", "total", "max_gain"):
        return True
    is_a_summary = table.having("mode") and table.having("verdict")
    return bool(table.having("density") and (table.having("limit") or table.totals or is_a_summary))


def _with_caption_frequency(table: Table, given: Given) -> Given:
    """For a table without frequencies, take one that a short line just above it states in MHz."""
    if table.having("frequency") or "frequency" in given.filling:
        return given
    for text in reversed(table.context[-3:]):
        found = _MEGAHERTZ.findall(text) if len(text) <= 200 else []
        if found and float(re.split("[-~ M]", found[-1])[0]) not in _BANDWIDTHS_MHZ:
            column = Column(text, Heading("frequency"), text=found[-1], source=f"the line {quoted(text)}")
            return replace(given, filling={**given.filling, "frequency": [column]})
    return given


def not_compared(ledger: Ledger) -> list[str]:
    """A warning for each column that has a printed figure which was not held against anything."""
    table, messages = ledger.fields.table, Messages()
    summary = {id(row) for row in table.totals}
    for column in table.columns:
        is_a_result = column.heading.field in RESULTS
        is_unknown = column.heading.field is None
        if column.heading.field == "reflection":
            continue
        for row in (*table.rows, *table.totals):
            key, is_a_total = (row.index, column), id(row) in summary
            if key in ledger.compared or not is_figure(row.text(column)):
                continue
            if key in ledger.taken:
                why = "was taken as given"
            elif is_a_result or is_a_total:
                why = "could not be recomputed"
            elif is_unknown:
                why = "was not understood"
            else:
                continue
            messages.cell_warning(table, row, column, f"{quoted(column.title)} {why}.")
    return messages.warnings
