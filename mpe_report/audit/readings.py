"""The other honest ways to read a table's columns. One is taken only if it accuses fewer figures."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from mpe_report.settings import LABELS
from mpe_report.sheets.spelling.headings import Heading, as_field
from mpe_report.sheets.spelling.units import BY_NAME, plain
from mpe_report.sheets.tables.contents import texts_of
from mpe_report.sheets.tables.table import Column, Table

Headings = dict[Column, Heading]
_USUAL_LIMITS = re.compile(r"(1|5|10|50)([.,]0*)?( ?m?w.*)?|0[.,]2\d*|2([.,]0*)?")


class Rereading(NamedTuple):
    headings: Headings
    sentence: str


def settle_results(table: Table) -> None:
    """Tell apart the result columns that their headings alone do not."""
    for column in table.having("limit", "value", "verdict", None):
        _take_unit_from_cells(table, column)
    _find_the_terms_names(table)
    densities, limits = table.having("density"), table.having("limit")
    if table.has_source and not limits:
        _find_the_limit_among(table, densities)
    if not densities and any(column.heading.unit for column in limits):  # "Result" beside "Limit (mW/cm²)".
        for column in table.having("value"):
            column.heading = as_field(column.heading, "density")
    if len(limits) > 1:
        for column in limits:
            if not column.heading.unit and re.search("calc|result|value", column.heading.words):
                column.heading = as_field(column.heading, "value")  # "Calculated Threshold" beside "Limit".


def _find_the_terms_names(table: Table) -> None:
    """In `Collocated transmitter | Ratio`, the first column names the terms of a sum, and no groups."""
    if table.has_source or table.having(*LABELS):
        return
    for column in table.having("colocation"):
        if re.search(r"(radio|transmitter)s?$", column.heading.words):
            column.heading = as_field(column.heading, "mode")


def _find_the_limit_among(table: Table, densities: list[Column]) -> None:
    """Of two columns in mW/cm², the limit is the one headed just "MPE", or the second if it is 1 throughout."""
    if len(densities) != 2 or densities[0].heading.unit != densities[1].heading.unit:
        return
    limit = next((column for column in densities if column.heading.role == "bare"), densities[1])
    if limit.heading.role == "bare" or all(row.text(limit) in ("1", "1.0", "1.00", "1.000") for row in table.rows):
        limit.heading = as_field(limit.heading, "limit")


def _take_unit_from_cells(table: Table, column: Column) -> None:
    """A limit whose cells say `2.72 mW` is a threshold, and a result whose cells say `0.31 mW/cm²` is a density."""
    texts = [plain(text) for text in texts_of(table, column)]
    if column.heading.unit or column.forced or not texts:
        return
    if re.search("exclu|exempt|sar", column.heading.words) and set(texts) <= {"yes", "no"}:
        column.heading = as_field(column.heading, "verdict")
    elif column.heading.field == "limit" and all(re.fullmatch(r"[\d.,]+ ?(m?w|dbm)", text) for text in texts):
        column.heading = as_field(column.heading, "threshold")
    elif column.heading.field != "limit" and all(re.fullmatch(r"[\d.,]+ ?m?w ?/ ?c?m\^?2", text) for text in texts):
        column.heading = as_field(column.heading, "density")


def _solved_for_distance(table: Table) -> Headings:
    """`P | G | S | d`, where S is the limit and d is the distance at which it is met."""
    densities, distances = table.having("density"), table.having("distance")
    if len(densities) != 1 or not distances or table.having("limit"):
        return {}
    texts = [plain(text) for text in texts_of(table, densities[0])]
    is_last = distances[-1].index > densities[0].index
    if not (is_last or all(map(_USUAL_LIMITS.fullmatch, texts))):
        return {}
    headings = {column: as_field(column.heading, "safe_distance") for column in distances}
    return headings | {densities[0]: as_field(densities[0].heading, "limit")}


def _distance_as_result(table: Table) -> Headings:
    """`P | G | Limit | Distance`, with no density."""
    if table.having("density", "safe_distance") or not any(column.heading.unit for column in table.having("limit")):
        return {}
    return {column: as_field(column.heading, "safe_distance") for column in table.having("distance")}


def _numeric_gain(table: Table) -> Headings:
    """`G | 1.585`."""
    bare = [column for column in table.having("gain") if "db" not in plain(column.title) and not column.forced]
    return {column: replace(column.heading, unit=BY_NAME["numeric"]) for column in bare}


def _measured_beside_tune_up(table: Table) -> Headings:
    """`Max Power (dBm) | Tune-up Power (dBm) | Max Power (mW)`: the first is measured, and the last is the second's."""
    powers = [column for column in table.having("power") if column.heading.unit == BY_NAME["dBm"]]
    declared = [column for column in powers if column.heading.role in ("tune_up", "target", "maximum")]
    if not declared:
        return {}
    others = [column for column in powers if column not in declared]
    return {column: replace(column.heading, role="measured") for column in others}


def _mw_of_the_measured_power(table: Table) -> Headings:
    """The same headings, where the mW are the first power's after all."""
    linear = [column for column in table.having("power") if column.heading.unit and column.heading.unit.offset is None]
    measured = _measured_beside_tune_up(table)
    return measured | {column: replace(column.heading, role="measured") for column in linear} if measured else {}


def _already_reduced(field: str, words: str) -> Callable[[Table], Headings]:
    """`Average Power | Duty Cycle`, where the duty cycle is printed for information only."""

    def headings(table: Table) -> Headings:
        powers = table.having("power", "eirp", "erp")
        if not any(re.search(words, column.heading.words) for column in powers):
            return {}
        return {column: Heading("ignore") for column in table.having(field)}

    return headings


def _threshold_as_value(table: Table) -> Headings:
    """`Power | Distance | Threshold`, where the last is the value that is held against 3.0."""
    limits = [column for column in table.having("limit") if not column.heading.unit]
    if table.having("density", "value") or not limits:
        return {}
    return {limits[0]: as_field(limits[0].heading, "value")}


_READINGS: dict[Callable[[Table], Headings], str] = {
    _solved_for_distance: "the power density is the limit, and the distance is the result",
    _distance_as_result: "the distance is the result",
    _numeric_gain: "the gain is numeric",
    _measured_beside_tune_up: "the power beside the tune-up power is a measured one",
    _mw_of_the_measured_power: "the powers beside the tune-up power are measured ones",
    _already_reduced("duty", r"\bav(g|erag\w*)\b"): "the power is already averaged over the duty cycle",
    _already_reduced("loss", r"antenna|\bnet\b|after"): "the power is already less the cable loss",
    _threshold_as_value: "the threshold column holds the calculated value",
}


def rereadings(table: Table) -> Iterator[Rereading]:
    for reread, sentence in _READINGS.items():
        headings = {column: new for column, new in reread(table).items() if new != column.heading and not column.forced}
        if headings:
            yield Rereading(headings, sentence)


@contextmanager
def tried(headings: Headings) -> Iterator[None]:
    before = {column: column.heading for column in headings}
    adopt(headings)
    try:
        yield
    finally:
        adopt(before)


def adopt(headings: Headings) -> None:
    for column, heading in headings.items():
        column.heading = heading
