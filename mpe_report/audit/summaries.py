"""A summary table, which repeats results without their inputs."""

from collections.abc import Sequence

from mpe_report.audit.findings import Ledger
from mpe_report.audit.ranges import Range, fits
from mpe_report.audit.tables import Checked
from mpe_report.audit.totals import Share, scale_of
from mpe_report.sheets.spelling.numerals import Figure
from mpe_report.sheets.tables.table import Row
from mpe_report.sheets.transmitters.fields import ReadCell
from mpe_report.text import fold


def hold_summaries(tables: Sequence[Checked]) -> None:
    """A result that another table computes counts as compared."""
    shares = [share for checked in tables if checked.table.has_source for share in checked.shares]
    summaries = [checked.ledger for checked in tables if not checked.table.has_source]
    if not summaries:
        return
    computed, by_label = _results(shares), _by_label(shares)
    for ledger in summaries:
        for row in ledger.fields.table.rows:
            _hold_row(ledger, row, computed, _named_by(row, by_label))
            _blame_the_term(ledger, row, computed["ratio"])


def _results(shares: Sequence[Share]) -> dict[str, list[Range]]:
    return {
        "density": [share.density for share in shares if share.density],
        "ratio": [share.ratio for share in shares if share.ratio],
        "limit": [share.limit for share in shares if share.limit and share.sender.frequency],
    }


def _by_label(shares: Sequence[Share]) -> dict[str, list[Share]]:
    found: dict[str, list[Share]] = {}
    for share in shares:
        for label in {fold(label) for label in share.sender.labels.values() if label}:
            found.setdefault(label, []).append(share)
    return found


def _named_by(row: Row, by_label: dict[str, list[Share]]) -> Share | None:
    """The one row of results that has all of this row's labels, as `WLAN 5G | U-NII-3` may."""
    labelled = [by_label[fold(text)] for text in row.cells if fold(text) in by_label]
    if not labelled:
        return None
    common = set.intersection(*({id(share) for share in shares} for shares in labelled))
    named = [share for share in labelled[0] if id(share) in common]
    return named[0] if len(named) == 1 else None


def _hold_row(ledger: Ledger, row: Row, computed: dict[str, list[Range]], named: Share | None) -> None:
    """A row that names its mode must have that mode's density, and not just some mode's."""
    densities = ledger.printed(row, "density")
    states_its_own_distance = bool(ledger.fields.texts(row, "distance", outside=False))
    if named and named.density and len(densities) == 1 and densities[0].value.unit and not states_its_own_distance:
        _hold_density(ledger, row, densities[0], named.density)
    for name, ranges in computed.items():
        for cell in ledger.printed(row, name):
            if any(fits(cell.value, one.times(1 / scale_of(cell))) for one in ranges):
                ledger.compared.add((row.index, cell.column))


def _hold_density(ledger: Ledger, row: Row, cell: ReadCell[Figure], density: Range) -> None:
    printed, right = cell.value.value, density.times(1 / scale_of(cell))
    if not fits(cell.value, right):
        name = "power_density_mw_cm2" if scale_of(cell) == 1 else "power_density"
        ledger.flag(row, cell.column, name, printed, right.value, printed < right.value, "differs from its table")


def _blame_the_term(ledger: Ledger, row: Row, ratios: Sequence[Range]) -> None:
    """In `0.20 | 0.08 | 0.31`, the total is right if the one term that no table computes should be 0.11."""
    terms = ledger.printed(row, "ratio")
    unknown = [cell for cell in terms if (row.index, cell.column) not in ledger.compared]
    totals = [cell for cell in ledger.printed(row, "total") if (row.index, cell.column) in ledger.flagged]
    if len(unknown) != 1 or len(totals) != 1:
        return
    (figure, column), total = unknown[0], totals[0]
    rest = total.value.value - sum(cell.value.value for cell in terms) + figure.value
    if right := next((one for one in ratios if abs(one.value - rest) <= len(terms) * figure.step), None):
        del ledger.findings[ledger.fields.table.address(row, total.column)]
        ledger.flag(
            row, column, "ratio", figure.value, right.value, figure.value < right.value, "differs from its table"
        )
