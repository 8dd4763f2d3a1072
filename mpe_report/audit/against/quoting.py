"""Whether a figure in a sentence quotes one of a table's, and how it then spells the new one."""

from mpe_report.audit.against.differences import Quote, in_the_manner_of
from mpe_report.audit.against.names import name_of
from mpe_report.audit.against.units import in_unit
from mpe_report.audit.prose import Stated
from mpe_report.sheets.spelling.subjects import subject_of


def is_quoted(quote: Quote, stated: Stated) -> bool:
    """The same digits, or a rounding of them that keeps at least two."""
    unit = stated.unit or quote.unit
    if stated.unit is None and quote.kind in ("gain", "power", "eirp") and stated.significant < 3:
        return False
    old = in_unit(quote.old, unit)
    own_step = abs(in_unit(quote.old + quote.step, unit) - old)
    if abs(old - stated.value) < 1e-9 * max(abs(old), 1):
        return True
    is_in_db = unit is not None and unit.offset is not None
    is_precise = stated.step <= 0.1 if is_in_db else stated.significant >= 2
    slack = stated.step / 2 if is_in_db else max(stated.step, min(own_step, 0.02 * abs(old))) / 2
    is_rounded_up = quote.kind == "safe_distance" and 0 < stated.value - old < stated.step and stated.value != 20
    return is_precise and (abs(old - stated.value) <= slack * (1 + 1e-6) or is_rounded_up) and stated.value != 20


def is_about(text: str, quote: Quote, *, by_mode: bool = True) -> bool:
    mode = quote.line.own if quote.line else None
    if mode is None:
        return False
    return subject_of(text).covers(mode.identity) and not (by_mode and name_of(text).contradicts(mode.name))


def was_the_highest(quote: Quote, peers: list[Quote]) -> bool:
    return all(one.old <= quote.old + quote.step for one in peers)


def top_of(quote: Quote, peers: list[Quote]) -> Quote | None:
    """The highest now, if the quoted figure was the highest before."""
    return max([quote, *peers], key=lambda one: one.new) if peers and was_the_highest(quote, peers) else None


def as_quoted(stated: Stated, quote: Quote, new: float) -> str:
    if new == quote.old:
        return stated.digits
    unit = stated.unit or quote.unit
    value = in_unit(new, unit)
    if quote.kind == "safe_distance":
        value = -(-value // stated.step) * stated.step if stated.step >= 0.1 else value
    is_a_level = unit is not None and unit.offset is not None and stated.step > 0.1
    bound = in_unit(1, unit) if quote.kind in ("ratio", "total", "density") else None
    return in_the_manner_of(stated, value, bound=bound, exact=is_a_level)
