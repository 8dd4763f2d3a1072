"""A whole report against a sheet's results."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from mpe_report.audit.against.differences import Differences
from mpe_report.audit.against.sentences import Sentences
from mpe_report.audit.against.tables import TableComparison, has_results
from mpe_report.audit.prose import ReportText, claims_in
from mpe_report.audit.tables import Checked
from mpe_report.audit.whole import cells_of
from mpe_report.exposure.decibels import DIPOLE_DB, to_db
from mpe_report.records import Assessment, Evaluation, records
from mpe_report.sheets.grid import Position
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.tables.table import is_figure


def differences_from(
    evaluation: Evaluation,
    under: Callable[[str], Assessment],
    tables: Sequence[Checked],
    passages: Sequence[ReportText],
) -> Differences:
    """`under` gives the sheet's results under a rule set that a table uses."""
    found = Differences(passages)
    by_mode = [checked for checked in tables if _is_by_mode(checked)]
    _compare_tables(evaluation, under, by_mode, found)

    cells = cells_of(by_mode)
    typed = [at for at, passage in enumerate(passages) if not passage.is_generated]
    in_tables = {at for at in typed if (passages[at].grid, passages[at].position) in cells}
    tables_of_terms = {checked.table.grid.title for checked in tables if not _is_by_mode(checked)}
    _compare_sentences(evaluation, found, typed, in_tables, tables_of_terms)
    if in_tables and not evaluation.passes:
        _doubt_the_conclusion(evaluation, found, typed)
    found.keep_only(set(typed))
    return found


def _compare_sentences(
    evaluation: Evaluation, found: Differences, typed: list[int], in_tables: set[int], tables_of_terms: set[str | None]
) -> None:
    """The sums come first, since other sentences may quote their totals."""
    passages = found.passages
    sentences = Sentences(
        found, _verdict(evaluation), evaluation.passes, _highest(evaluation), _levels(evaluation), tables_of_terms
    )
    sums = {at for at in typed if "+" in passages[at].text and "=" in passages[at].text}
    others = [at for at in typed if at not in sums and at not in in_tables]
    for at in (*sorted(sums), *others):
        sentences.compare(at, _context(passages, at))


def _doubt_the_conclusion(evaluation: Evaluation, found: Differences, typed: list[int]) -> None:
    """A device that does not pass always gets a comment, however the report words its conclusion, unless it says so."""
    has_a_comment = any(_verdict(evaluation) in one.text for one in found.unsure)
    paragraphs = [found.passages[at] for at in typed if found.passages[at].position is None]
    says_it_fails = any(not passes for paragraph in paragraphs for _, passes in claims_in(paragraph))
    if not (has_a_comment or says_it_fails):
        last = [at for at in typed if found.passages[at].text.strip()][-1:]
        found.doubt(last, f"The verdict is now: {_verdict(evaluation)}. The report's conclusion must say so.")


def _verdict(evaluation: Evaluation) -> str:
    return evaluation.verdict.replace("-", " ")


def _is_by_mode(checked: Checked) -> bool:
    """False for `WLAN ratio | BT ratio | Total`, whose figures are quoted from other tables like a sentence's."""
    table = checked.table
    kinds = [(column.heading.field, column.heading.unit) for column in table.having("ratio", "density")]
    return table.has_source or (bool(kinds) and len(set(kinds)) == len(kinds))


def _highest(evaluation: Evaluation) -> dict[str, float]:
    rows, highest = evaluation.rows, {"ratio": evaluation.worst_ratio or 0.0}
    if "power_density_mw_cm2" in rows:
        highest["density"] = float(rows["power_density_mw_cm2"].max())
    return highest


def _levels(evaluation: Evaluation) -> dict[str, set[float]]:
    levels: dict[str, set[float]] = {"power": set(), "gain": set(), "radiated power": set()}
    for row in records(evaluation.device.rows):
        origin = row["origin"]
        powers = [typed.level_db + more for typed in origin.powers.values() for more in (0, origin.tolerance_db)]
        levels["power"] |= {*powers, row["power_dbm"]} - {None}
        levels["gain"] |= {*(typed.level_db for typed in origin.gains.values()), row["gain_dbi"]} - {None}
    for row in records(evaluation.rows):
        averaged_mw = row["eirp_mw"]
        eirps_mw = (averaged_mw, averaged_mw * 100 / row["duty_percent"]) if averaged_mw else ()
        levels["radiated power"] |= {to_db(eirp_mw) - less_db for eirp_mw in eirps_mw for less_db in (0, DIPOLE_DB)}
    return levels


def _compare_tables(
    evaluation: Evaluation, under: Callable[[str], Assessment], tables: Sequence[Checked], found: Differences
) -> None:
    """Tables of results under each one's own rule set, and then those that only declare powers or gains."""
    by_rules: dict[str, list[Checked]] = defaultdict(list)
    for checked in filter(has_results, tables):
        by_rules[checked.market.name].append(checked)
    for rules, own in by_rules.items():
        TableComparison(evaluation, under(rules), found).compare_results(own)
    if declared := [checked for checked in tables if not has_results(checked)]:
        TableComparison(evaluation, evaluation.assessments[0], found).compare_declared(declared)


def _context(passages: Sequence[ReportText], at: int) -> str:
    """The paragraph before a paragraph. For a cell, the words over it and before it, and a band named beside it."""
    position = passages[at].position
    if position is None:
        return passages[at - 1].text[:80] if at and passages[at - 1].position is None else ""
    row, column = position
    words = _words_near(passages, at)
    above = [text for place, text in words if place == (0, column)]
    beside = [text for place, text in words if place[0] == row and (place < position or subject_of(text))]
    is_of_the_worst = any(place[0] == 0 and "worst" in text.lower() for place, text in words)  # "Worst-case mode"
    return " ".join(beside + above + ["worst"] * is_of_the_worst)


def _words_near(passages: Sequence[ReportText], at: int) -> list[tuple[Position, str]]:
    """The other cells of its table, shortly before and after it, that hold no figure."""
    own = passages[at]
    near = [one for one in passages[max(at - 40, 0) : at + 4] if one.grid == own.grid and one.position != own.position]
    return [(one.position, one.text) for one in near if one.position and not is_figure(one.text)]
