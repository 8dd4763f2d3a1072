"""What two statements imply together, though each alone is harmless. It is then asked about like a note."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from mpe_report.exposure.decibels import to_db
from mpe_report.sheets.notes.scopes import Said
from mpe_report.sheets.spelling.cues import affirms, sentences
from mpe_report.sheets.spelling.headings import mentions
from mpe_report.sheets.spelling.mention import Kind

_ByKind = Mapping[Kind, list[Said]]
_FEWEST_CARRIERS = 2


def implied_together(statements: Sequence[Said]) -> Iterator[Said]:
    by_kind: dict[Kind, list[Said]] = defaultdict(list)
    for said in statements:
        by_kind[said.kind].append(said)
    yield from _back_offs_undone(by_kind)
    yield from _longer_duties(by_kind)
    yield from _carriers_added(by_kind)
    yield from _losses_in_gains(by_kind)


def _back_offs_undone(by_kind: _ByKind) -> list[Said]:
    """`Back-off 3 dB`, and elsewhere `there is no back-off when docked`."""
    if not by_kind[Kind.BACK_OFF_IN_DOUBT]:
        return []
    return [replace(said, kind=Kind.BACK_OFF_UNDONE) for said in by_kind[Kind.BACK_OFF]]


def _longer_duties(by_kind: _ByKind) -> Iterator[Said]:
    """`Powers are averaged over 25%`, and elsewhere `the timer now allows 35%` or `data is sent continuously`."""
    averaged = by_kind[Kind.AVERAGED_OVER]
    duties = [*by_kind[Kind.DUTY], *by_kind[Kind.PERCENTAGE], *by_kind[Kind.DUTY_IN_DOUBT]]
    if not (averaged and duties):
        return
    longest = max(duties, key=_percent_of)
    times = _percent_of(longest) / min(said.value for said in averaged)
    if times > 1:
        yield replace(longest, kind=Kind.LONGER_DUTY, value=to_db(times))


def _percent_of(duty: Said) -> float:
    is_continuous = any(affirms(sentence, "continuous") for sentence in sentences(duty.passage.text))
    return 100 if is_continuous else duty.value


def _carriers_added(by_kind: _ByKind) -> list[Said]:
    """`Power per carrier`, and elsewhere `Carriers: 4`. With no count, two are tried."""
    count = max((said.value for said in by_kind[Kind.CARRIERS]), default=_FEWEST_CARRIERS)
    return [replace(said, kind=Kind.CARRIERS_ADDED, value=count) for said in by_kind[Kind.PER_CARRIER]]


def _losses_in_gains(by_kind: _ByKind) -> Iterator[Said]:
    """The heading `Net gain`, and elsewhere `mast cable, 2.5 dB loss`. Another kit may lack that cable.

    A note that the loss is already in the gain is believed, unless another speaks of an antenna without a cable.
    """
    if by_kind[Kind.NO_CABLE]:
        yield from (replace(said, kind=Kind.LOSS_IN_GAIN) for said in by_kind[Kind.LOSS_TAKEN_OFF])
    for said in by_kind[Kind.LOSS]:
        if any(mentions("net_gain", column.title) for table in said.tables for column in table.having("gain")):
            yield replace(said, kind=Kind.LOSS_IN_GAIN)
