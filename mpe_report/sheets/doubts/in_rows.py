"""The doubts that the rows themselves raise. A thousand rows with one doubt are one question."""

from collections import defaultdict
from collections.abc import Sequence

from mpe_report.drafts import LEVEL, Drop, Shift
from mpe_report.errors import quoted
from mpe_report.exposure.decibels import sum_db, to_db
from mpe_report.questions import Doubt, Fate, Place, Reading
from mpe_report.sheets.doubts.raising import Doubts, question_id
from mpe_report.sheets.shapes.chain_rows import chain_sets, transmit_together
from mpe_report.sheets.tables.table import Column
from mpe_report.sheets.transmitters.reader import ReadRow, ReadTable
from mpe_report.sheets.transmitters.suspicions import Suspect, Suspicion
from mpe_report.text import counted

_USUAL_CHAINS = (8, 4, 3, 2)


def raise_row_doubts(doubts: Doubts, tables: Sequence[ReadTable]) -> None:
    rows = [row for table in tables for row in table.rows]
    _suspicions(doubts, rows)
    _struck_rows(doubts, rows)
    _struck_figures(doubts, rows)
    _uncounted_chains(doubts, rows)


def _place(doubts: Doubts, cells: Sequence[tuple[ReadRow, Column]]) -> Place:
    """Mark the cells as in question, and give the first."""
    for row, column in cells:
        if not (column.source or column.place):
            doubts.account.claim(row.table.grid, [row.table.position(row.row, column)], Fate.QUESTION)
    row, column = cells[0]
    return row.table.place(row.row, column)


def _heading(column: Column) -> str:
    if column.place:
        return column.title
    return quoted(column.title.rstrip(": ")) if column.title else "the column without a heading"


def _suspicions(doubts: Doubts, rows: Sequence[ReadRow]) -> None:
    alike: dict[str, list[tuple[ReadRow, Suspicion]]] = defaultdict(list)
    ids: dict[tuple[Suspect, str], str] = {}
    for row in rows:
        for suspicion in row.suspicions:
            key = suspicion.suspect, suspicion.column.title
            if key not in ids:
                ids[key] = question_id(suspicion.suspect.value.name, suspicion.column.title, suspicion.suspect.name)
            alike[ids[key]].append((row, suspicion))
    for id, found in alike.items():
        _, first = found[0]
        wording, heading = first.suspect.value, _heading(first.column)
        shift = Shift(first.field, {row.key: suspicion.amount for row, suspicion in found})
        yes = Reading("yes", wording.yes, (shift,), _sentence(wording.sentence.format(heading=heading)))
        place = _place(doubts, [(row, suspicion.column) for row, suspicion in found])
        text = _sentence(wording.question.format(heading=heading))
        doubts.yes_or_no(id, place, text, yes, wording.no, takes_yes=wording.takes_yes, quiet=wording.quiet)


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]


def _is_struck(row: ReadRow, column: Column | None) -> bool:
    if column is None or column.source or column.place or not row.table.grid.struck:
        return False
    return row.table.position(row.row, column) in row.table.grid.struck


def _struck_rows(doubts: Doubts, rows: Sequence[ReadRow]) -> None:
    """A row whose power is struck out still counts until the engineer says otherwise."""
    struck = [row for row in rows if _is_struck(row, row.power_column)]
    if not struck or len(struck) == len(rows):
        return
    if len(struck) == 1:
        text, verb = "This row is struck out. Does it still count?", "is"
    else:
        text, verb = f"{len(struck):,} rows are struck out. Do they still count?", "are"
    sentence = f"{counted(len(struck), 'struck-out row')} of the declaration, being withdrawn, {verb} left out."
    drop = Drop(frozenset(row.key for row in struck))
    readings = (Reading("yes", "Yes, count them"), Reading("no", "No, leave them out", (drop,), sentence))
    names = [" ".join(filter(None, row.row.cells)) for row in struck]
    place = _place(doubts, [(row, row.power_column) for row in struck])
    doubts.add(Doubt(question_id("struck-rows", *names), place, text, readings, "yes"))


def _struck_figures(doubts: Doubts, rows: Sequence[ReadRow]) -> None:
    """A gain that is struck out must be replaced. So must the powers, if all of them are."""
    kept = [row for row in rows if not _is_struck(row, row.power_column)]
    if kept:
        cells = [(row, row.gain_column) for row in kept if row.gain_column and _is_struck(row, row.gain_column)]
    else:
        cells = [(row, row.power_column) for row in rows]
    if cells:
        text = "This figure is struck out, and none stands in its place. Type the new one, or confirm the old one."
        id = question_id("struck-figure", *(row.row.text(column) for row, column in cells))
        doubts.add(Doubt(id, _place(doubts, cells), text, (Reading("keep", "It still holds"),), "keep", unbounded=True))


def _uncounted_chains(doubts: Doubts, rows: Sequence[ReadRow]) -> None:
    """A power per chain, or beamforming, with no count of the chains."""
    uncounted = [row for row in rows if row.chains.count is None and list(row.record["origin"].powers) == [None]]
    if per_chain := [row for row in uncounted if row.chains.per_chain]:
        text = "The power is stated per chain, but the chains are not counted. How many transmit at once?"
        sentence = "The power is that of each of {count} chains, so {db:.2f} dB is added."
        _ask_for_count(doubts, per_chain, "chains", LEVEL, text, sentence, quiet=False)
    beamformed = [row for row in uncounted if row.chains.beamformed and _has_one_plain_gain(row)]
    if beamformed:
        text = "Beamforming is mentioned. Over how many antennas, if the gain is each one's own?"
        sentence = "Beamforming over {count} antennas adds an array gain of {db:.2f} dB."
        _ask_for_count(doubts, beamformed, "beamforming", "gain_dbi", text, sentence, quiet=True)


def _has_one_plain_gain(row: ReadRow) -> bool:
    origin, column = row.record["origin"], row.gain_column
    return bool(column and column.heading.role == "plain" and len(origin.gains) == 1 and not origin.array_gain_db)


def _ask_for_count(
    doubts: Doubts, rows: Sequence[ReadRow], name: str, field: str, text: str, sentence: str, *, quiet: bool
) -> None:
    readings = []
    for count in _USUAL_CHAINS[quiet:]:
        shift = Shift(field, dict.fromkeys((row.key for row in rows), to_db(count)))
        readings.append(Reading(str(count), str(count), (shift,), sentence.format(count=count, db=to_db(count))))
    readings.append(Reading("1", "One, or the figure is already for all"))
    place = _place(doubts, [(row, row.power_column) for row in rows])
    doubts.add(Doubt(question_id(name, rows[0].power_column.title), place, text, tuple(readings), "1", quiet=quiet))


def raise_possible_chains(doubts: Doubts, tables: Sequence[ReadTable]) -> None:
    """`11n | Ant 1 | 27` over `11n | Ant 2 | 27`, with no word on whether they are on at once."""
    amounts: dict[int, float] = {}
    cells = []
    for read in tables:
        sets = [rows for rows in chain_sets(read.table) if transmit_together(read.table, rows) is None]
        by_index: dict[int, dict[str, ReadRow]] = defaultdict(dict)
        if sets:
            for row in read.rows:
                by_index[row.row.index][row.row.case] = row
        for rows in sets:
            cases = [by_index[row.index] for row in rows.values()]
            for case in cases[0]:
                chains = [found[case] for found in cases if case in found]
                amounts |= _as_correlated_chains(doubts, chains)
                cells += [(row, read.table.having("antenna")[0]) for row in chains]
    if amounts:
        sentence = "The antennas of each mode transmit together, so their fields are added in the strongest one's row."
        yes = Reading("yes", "Yes, add them as correlated chains", (Shift(LEVEL, amounts),), sentence)
        text = "These rows differ only in their antenna. Do the antennas transmit at the same time?"
        _, column = cells[0]
        id = question_id("antennas-together", column.title)
        doubts.yes_or_no(id, _place(doubts, cells), text, yes, "No, one at a time")


def _as_correlated_chains(doubts: Doubts, chains: Sequence[ReadRow]) -> dict[int, float]:
    """What the strongest row must rise by to stand for (Σ √EIRP)²."""
    eirps_dbm = {row.key: doubts.draft.value(row.key, "eirp_dbm") for row in chains}
    strongest = max(eirps_dbm, key=lambda key: eirps_dbm[key])
    more_db = 2 * sum_db(level / 2 for level in eirps_dbm.values()) - eirps_dbm[strongest]
    return {strongest: more_db} if more_db > 0 else {}
