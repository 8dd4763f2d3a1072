"""A whole report against a sheet's results."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from mpe_report.audit.against.differences import Differences, Quote
from mpe_report.audit.against.matching import Line, Mode, lines_of, match
from mpe_report.audit.against.rows import RowComparison
from mpe_report.audit.against.sentences import Sentences
from mpe_report.audit.against.sums import Sums
from mpe_report.audit.prose import Passage, claims_in
from mpe_report.audit.tables import Checked
from mpe_report.audit.whole import cells_of
from mpe_report.records import PASSING, Assessment, Evaluation, records
from mpe_report.sheets.spelling.headings import RESULTS
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.tables.table import is_figure

_MOST_LACKING = 12


def differences_from(
    evaluation: Evaluation, under: Callable[[str], Assessment], tables: Sequence[Checked], passages: Sequence[Passage]
) -> Differences:
    """`under` gives the sheet's results under a rule set that a table uses."""
    found = Differences(passages)
    by_rules: dict[str, list[Checked]] = defaultdict(list)
    with_results = [checked for checked in tables if checked.table.having(*RESULTS)]
    for checked in (checked for checked in tables if _is_by_mode(checked)):
        rules = checked.market.name if checked in with_results else evaluation.assessments[0].rules
        by_rules[rules].append(checked)
    for rules, own in by_rules.items():
        _compare_tables(evaluation, under(rules), own, found)
    cells = cells_of([checked for own in by_rules.values() for checked in own])
    sentences = Sentences(
        found,
        evaluation.verdict.replace("-", " "),
        evaluation.passes,
        _highest(evaluation),
        _levels(evaluation),
        {one.table.grid.title for one in tables if not _is_by_mode(one)},
    )
    sums_first = sorted(range(len(passages)), key=lambda at: "+" not in passages[at].text)
    for at in sums_first:
        passage = passages[at]
        is_a_sum = "+" in passage.text and "=" in passage.text
        if not passage.is_generated and (is_a_sum or (passage.grid, passage.position) not in cells):
            sentences.compare(at, _context(passages, at))
    has_own_tables = any(
        one.position and not one.is_generated and (one.grid, one.position) in cells for one in passages
    )
    if has_own_tables and not evaluation.passes and not any(sentences.verdict in one.text for one in found.unsure):
        last = max(at for at, one in enumerate(passages) if one.text.strip() and not one.is_generated)
        if all(
            passes for one in passages if not one.is_generated and one.position is None for _, passes in claims_in(one)
        ):
            found.doubt([last], f"The verdict is now: {sentences.verdict}. The report's conclusion must say so.")
    found.rewrites = sorted(one for one in found.rewrites if not passages[one.passage].is_generated)
    found.unsure = [one for one in found.unsure if one.passage is None or not passages[one.passage].is_generated]
    return found


def _is_by_mode(checked: Checked) -> bool:
    """False for `WLAN ratio | BT ratio | Total`, whose figures are quoted from other tables like a sentence's."""
    table = checked.table
    kinds = [(column.heading.field, column.heading.unit) for column in table.having("ratio", "density")]
    return table.has_source or (bool(kinds) and len(set(kinds)) == len(kinds))


def _compare_tables(evaluation: Evaluation, assessment: Assessment, tables: list[Checked], found: Differences) -> None:
    origins = evaluation.device.rows["origin"].tolist()
    modes = [Mode(row, number, origins[number]) for number, row in enumerate(records(assessment.rows))]
    with_results = [checked for checked in tables if checked.table.having(*RESULTS)]
    lines = lines_of(with_results)
    lacking = match(lines, modes) if lines else []
    inputs_only = lines_of([checked for checked in tables if checked not in with_results])
    match(inputs_only, modes)
    by_table: dict[int, list[Line]] = defaultdict(list)
    for line in (*lines, *inputs_only):
        by_table[id(line.checked)].append(line)
        table = line.checked.table
        mode = line.shown if table.having(*RESULTS) else line.own
        if mode and not line.is_ambiguous and not _is_a_list_of_measurements(line):
            RowComparison(line, mode, found, may_pass=not evaluation.unconfirmed).compare()
        elif table.having(*RESULTS):
            why = "Several of the sheet's rows could be this one" if line.is_ambiguous else "The sheet has no such row"
            found.doubt(_anywhere_in(line, found), f"{why}, so it was not changed.")
    for checked in tables:
        own = by_table[id(checked)]
        Sums(checked, own, found, may_pass=not evaluation.unconfirmed).compare()
        read = {id(line.row) for line in own}
        for row in (row for row in checked.table.rows if id(row) not in read and checked in with_results):
            cells = [at for column in checked.table.columns for at in found.at(checked.table, row, column)]
            found.doubt(cells, "This row could not be read, so it was not changed.")
    _doubt_the_lacking(lacking, lines, found)
    _quote_unprinted_ratios(lines, found)
    _quote_groups(evaluation, assessment, lines, found)


def _is_a_list_of_measurements(line: Line) -> bool:
    """A table of powers with no result is the declaration's only if it calls them tune-up or target powers."""
    table = line.checked.table
    roles = {column.heading.role for column in table.having("power")}
    return not table.having(*RESULTS) and roles.isdisjoint(("maximum", "tune_up", "target"))


def _anywhere_in(line: Line, found: Differences) -> list[int]:
    table = line.checked.table
    return [at for column in table.columns for at in found.at(table, line.row, column) if found.passages[at].text]


def _doubt_the_lacking(lacking: Sequence[Mode], lines: Sequence[Line], found: Differences) -> None:
    worst_first = sorted(lacking, key=lambda mode: -mode.ratio)
    for mode in worst_first[:_MOST_LACKING]:
        alike = [line for line in lines if line.own and line.own.band == mode.band and not line.is_summed]
        text = f"The sheet has {mode}, with a ratio of {mode.ratio:.4f}, which no table shows. Add a row for it."
        found.doubt(_anywhere_in((alike or lines)[-1], found), text)
    if len(lacking) > _MOST_LACKING:
        found.doubt(_anywhere_in(lines[-1], found), f"The tables lack {len(lacking) - _MOST_LACKING} more modes.")


def _quote_unprinted_ratios(lines: Sequence[Line], found: Differences) -> None:
    """A sentence may give the ratio of a row whose table prints only its density."""
    without = {line for line in lines if not line.checked.table.having("ratio")}
    for quote in [quote for quote in found.quotes if quote.kind == "density" and quote.line in without]:
        line = quote.line
        if line and line.own and line.shown and line.own.results["limit_mw_cm2"] != (quote.unit and quote.unit.scale):
            old_limit, limit = line.own.results["limit_mw_cm2"], line.shown.results["limit_mw_cm2"]
            found.quotes.append(Quote("ratio", quote.old / old_limit, quote.new / limit, quote.step / old_limit, line))


def _quote_groups(evaluation: Evaluation, assessment: Assessment, lines: Sequence[Line], found: Differences) -> None:
    """A total that only a sentence states is known by the old ratios of its radios' worst rows."""
    olds: dict[int, tuple[float, float]] = {}
    own = set(lines)
    limits = {quote.line: quote.old for quote in found.quotes if quote.kind == "limit" and quote.old}
    for quote in (quote for quote in found.quotes if quote.kind in ("ratio", "density")):
        if quote.line and quote.line.own and quote.line in own:
            limit = 1 if quote.kind == "ratio" else limits.get(quote.line, quote.line.own.results["limit_mw_cm2"])
            olds[quote.line.own.number] = (quote.old / limit, quote.step / limit)
    printed = [quote for quote in found.quotes if quote.kind == "total"]
    for group in records(assessment.colocation):
        members = evaluation.members.get(group["name"], [])
        worst = [max((olds[row] for row in rows if row in olds), default=None) for rows in members]
        is_printed = any(
            abs(quote.new - (group["total"] or 0)) <= 3 * quote.step + 0.012 * quote.new for quote in printed
        )
        if is_printed or group["total"] is None:
            continue
        if worst and all(worst):
            old, step = (sum(pair[at] for pair in worst if pair) for at in (0, 1))
            is_same = abs(old - group["total"]) <= step / 2 + 0.002 * old
            found.quotes.append(Quote("total", old, old if is_same else group["total"], 2 * step, None))
        if group["verdict"] not in PASSING and lines and not any(one.is_generated for one in found.passages):
            text = f"The group {group['name']} totals {group['total']:.4f}, and does not pass. The report must say so."
            found.doubt(_anywhere_in(lines[-1], found), text)


def _highest(evaluation: Evaluation) -> dict[str, float]:
    rows, highest = evaluation.rows, {"ratio": evaluation.worst_ratio or 0.0}
    if "power_density_mw_cm2" in rows:
        highest["density"] = float(rows["power_density_mw_cm2"].max())
    return highest


def _levels(evaluation: Evaluation) -> dict[str, set[float]]:
    levels: dict[str, set[float]] = {"power": set(), "gain": set()}
    for row in records(evaluation.device.rows):
        origin = row["origin"]
        powers = [typed.level_db + more for typed in origin.powers.values() for more in (0, origin.tolerance_db)]
        levels["power"] |= {*powers, row["power_dbm"]} - {None}
        levels["gain"] |= {*(typed.level_db for typed in origin.gains.values()), row["gain_dbi"]} - {None}
    return levels


def _context(passages: Sequence[Passage], at: int) -> str:
    """The paragraph before a paragraph. For a cell, the words over it and before it, and a band named beside it."""
    position = passages[at].position
    if position is None:
        return passages[at - 1].text[:80] if at and passages[at - 1].position is None else ""
    near = [(one.position, one.text) for one in passages[max(at - 40, 0) : at + 4] if one.grid == passages[at].grid]
    words = [(place, text) for place, text in near if place and place != position and not is_figure(text)]
    above = [text for place, text in words if place == (0, position[1])]
    beside = [text for place, text in words if place[0] == position[0] and (place < position or subject_of(text))]
    return " ".join((*beside, *above))
