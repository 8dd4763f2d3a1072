"""Several sheets as one device: a sheet per radio, revisions of each other, and spare tables."""

import math
import re
from collections.abc import Sequence
from itertools import combinations

from mpe_report.drafts import Add, Drop, Group, Join
from mpe_report.errors import quoted
from mpe_report.questions import Doubt, Fate, Reading
from mpe_report.sheets.doubts.raising import Doubts, question_id
from mpe_report.sheets.doubts.unlisted import added_readings
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.subjects import WWAN, radios_of
from mpe_report.sheets.transmitters.reader import ReadRow, ReadTable

Sheets = dict[str, list[ReadRow]]
_ROUNDING_DB = 0.055


def by_sheet(rows: Sequence[ReadRow]) -> Sheets:
    sheets: Sheets = {}
    for row in rows:
        sheets.setdefault(row.table.grid.sheet or "", []).append(row)
    return sheets


def name_radios(sheets: Sheets) -> None:
    """Each sheet is a radio, and gives its name to the rows that have none. Sheets of one radio's modes share one."""
    radios = _sheets_by_radio(sheets)
    if len(radios) < 2:
        return
    for names in radios:
        in_order = [name for name in sheets if name in names]
        rows = [row for name in in_order for row in sheets[name]]
        radio = next((row.record["radio"] for row in rows if row.record["radio"]), " / ".join(in_order))
        for row in rows:
            row.record["radio"] = row.record["radio"] or radio


def _sheets_by_radio(sheets: Sheets) -> list[set[str]]:
    sets = [{name} for name in sheets]
    for one, other in combinations(sheets, 2):
        if _are_one_radio(sheets[one], sheets[other]) and not _are_numbered(one, other):
            joined = {name for names in sets if one in names or other in names for name in names}
            sets = [names for names in sets if names.isdisjoint(joined)] + [joined]
    return sets


def _are_numbered(*names: str) -> bool:
    """`Radio 1` and `Radio 2`."""
    return all(re.search(r"(?i)(radio|module|modem|transmitter|card|chip)\W*\w\b", name) for name in names)


def _are_one_radio(one: Sequence[ReadRow], other: Sequence[ReadRow]) -> bool:
    """LTE and WCDMA are; so are 802.11b and 802.11g. WLAN and Bluetooth are not, nor are WLAN's two bands."""
    firsts, seconds = ({row.identity[:3]: row.identity for row in rows} for rows in (one, other))
    kinds = [{radios_of(identity.technologies) for identity in found.values()} for found in (firsts, seconds)]
    if kinds[0] == kinds[1] == {frozenset({WWAN})}:
        return True
    alike = [identity for identity in firsts.values() if any(identity.is_like(*span) for span in seconds)]
    return bool(alike) and not kinds[0].isdisjoint(kinds[1])


def raise_revisions(doubts: Doubts, sheets: Sheets) -> None:
    """Sheets that list the same modes. All count meanwhile, as alternatives, which is the highest of them."""
    left = dict(sheets)
    while left:
        name, rows = next(iter(left.items()))
        alike = {
            other: found for other, found in left.items() if other == name or _are_revisions(name, rows, other, found)
        }
        left = {other: found for other, found in left.items() if other not in alike}
        if len(alike) > 1:
            _ask_which(doubts, alike)


def _are_revisions(name: str, rows: Sequence[ReadRow], other_name: str, others: Sequence[ReadRow]) -> bool:
    def modes(found: Sequence[ReadRow]) -> set[object]:
        return {(row.record["radio"], row.record["mode"], row.identity.low_mhz) for row in found}

    shared = modes(rows) & modes(others)
    share_most = 2 * len(shared) >= min(len(modes(rows)), len(modes(others)))
    are_named_so = mentions("revision", name) and mentions("revision", other_name)
    return bool(shared and share_most) or (are_named_so and _are_one_radio(rows, others))


def _ask_which(doubts: Doubts, sheets: Sheets) -> None:
    keys = {name: tuple(row.key for row in rows) for name, rows in sheets.items()}
    readings = []
    if not any(mentions("revision", name) for name in sheets):
        join = Join(Group(" + ".join(sheets), tuple(keys.values()), splits=True))
        sentence = f"{' and '.join(sheets)} are separate radios that transmit together."
        readings.append(Reading("together", "They are separate radios that transmit together", (join,), sentence))
    readings.append(Reading("all", "All count, one at a time"))
    for number, name in enumerate(sheets, start=1):
        word = re.sub(r"[^a-z\d]+", "-", name.lower()).strip("-")
        is_free = word and word not in (reading.key for reading in readings)
        drop = Drop(frozenset(key for other in sheets if other != name for key in keys[other]))
        sentence = f"The figures are those of the declaration's sheet {quoted(name)}."
        readings.append(Reading(word if is_free else f"sheet-{number}", f"Only {quoted(name)}", (drop,), sentence))
    _, second_sheet, *_ = sheets.values()
    first = second_sheet[0]
    text = f"The sheets {' and '.join(map(quoted, sheets))} list the same modes. Which of them counts?"
    place = first.table.place(first.row, first.power_column)
    doubts.account.claim(first.table.grid, [first.table.position(first.row, first.power_column)], Fate.QUESTION)
    doubts.add(Doubt(question_id("which-sheet", *sheets), place, text, tuple(readings), "all"))


def raise_spare(doubts: Doubts, spare: Sequence[ReadTable], rows: Sequence[ReadRow]) -> None:
    """A hidden sheet or a table of measured powers is a question only where it goes beyond the device's rows."""
    for read in spare:
        beyond, has_new_radios = [], False
        for row in read.rows:
            alike = [other for other in rows if row.identity.is_like(*other.identity[:3])]
            if not alike:
                has_new_radios = True
                beyond.append(row)
            elif _strength_db(row) > max(map(_strength_db, alike)) + _ROUNDING_DB:
                row.record |= {name: alike[0].record[name] for name in ("radio", "colocation")}
                beyond.append(row)
        if beyond:
            _ask_about_spare(doubts, beyond, rows, has_new_radios=has_new_radios)


def _ask_about_spare(
    doubts: Doubts, beyond: Sequence[ReadRow], rows: Sequence[ReadRow], *, has_new_radios: bool
) -> None:
    table, records = beyond[0].table, [row.record for row in beyond]
    what = "hidden sheet" if table.grid.hidden else "table"
    sentence = f"The rows of {quoted(table.grid.title)} that go beyond the table of tune-up powers are included."
    readings = added_readings(records, rows, sentence)
    if not has_new_radios:
        readings = (Reading("yes", "Yes, add its higher rows", (Add(tuple(records)),), sentence), readings[-1])
    text = f"This {what} has {'radios that the device lacks' if has_new_radios else 'higher figures'}. Does it count?"
    positions = [table.position(row.row, row.power_column) for row in beyond]
    doubts.account.claim(table.grid, positions, Fate.QUESTION)
    id = question_id("other-table", table.grid.sheet or "", *(" ".join(row.row.cells) for row in beyond))
    doubts.add(Doubt(id, table.grid.place(positions[0]), text, readings, "no"))


def _strength_db(row: ReadRow) -> float:
    """The time-averaged EIRP at 1 cm, or the power where no gain is known."""
    record = row.record
    gain_db = 0 if math.isnan(record["gain_dbi"]) else record["gain_dbi"] - record["loss_db"]
    eirp_dbm = record["power_dbm"] + gain_db if math.isnan(record["radiated_dbm"]) else record["radiated_dbm"]
    return float(eirp_dbm + 10 * math.log10(record["duty_percent"] / max(record["distance_cm"], 0.5) ** 2))
