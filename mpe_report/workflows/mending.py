"""A refusal's mends, each tried before it is offered: only those that work, highest exposure first, with its ratio."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mpe_report.errors import InputError, Mend
from mpe_report.report.figures import Printer

Attempt = Callable[[Sequence[Mend]], float | None]
"""Reads the sheet with these mends and gives its worst ratio, or raises InputError."""
_MOST_SETS = 4


class _Tried(NamedTuple):
    mend: Mend
    worst_ratio: float | None
    """None if the sheet has other problems too."""


def with_mends(error: InputError, attempt: Attempt) -> InputError:
    """The same refusal. Problems with the same mends, such as one stale column in many rows, name them once."""
    sets = {tuple(mends): problem for problem, mends in error.mends.items()}
    offers = {problem: _offer(problem, mends, error, attempt) for mends, problem in list(sets.items())[:_MOST_SETS]}
    return InputError(*(f"{problem}{offers.get(problem, '')}" for problem in error.problems))


def _offer(problem: str, mends: Sequence[Mend], error: InputError, attempt: Attempt) -> str:
    tried = []
    for mend in mends:
        try:
            tried.append(_Tried(mend, attempt([mend])))
        except InputError as other:
            if set(other.problems) <= set(error.problems) - {problem}:
                tried.append(_Tried(mend, _with_the_rest_mended([mend], other, attempt)))
    tried.sort(key=lambda one: -(one.worst_ratio or 0))
    if len(tried) > 1 and any(one.worst_ratio is None for one in tried):
        return ""  # Without their ratios, the first of two mends could be the one that lowers the exposure.
    ratio = Printer("ratio")
    ways = [
        one.mend.flag + ("" if one.worst_ratio is None else f" (worst ratio {ratio({'ratio': one.worst_ratio})})")
        for one in tried
    ]
    return f" Or settle it with {', or '.join(ways)}." if ways else ""


def _with_the_rest_mended(mends: list[Mend], error: InputError, attempt: Attempt) -> float | None:
    """The highest ratio that any mends of the other problems lead to."""
    ratios = []
    if len(mends) >= _MOST_SETS:
        return None
    for mend in next(iter(error.mends.values()), ()):
        try:
            ratios.append(attempt([*mends, mend]))
        except InputError as other:
            ratios.append(_with_the_rest_mended([*mends, mend], other, attempt) if mend not in mends else None)
    return max((ratio for ratio in ratios if ratio is not None), default=None)
