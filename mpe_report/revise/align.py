"""Pairing the items of two sequences, in order, in little more than linear time."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence

Keys = Sequence[Hashable]
"""What an item is, from the most exact description to the loosest. None matches nothing."""
Pair = tuple[int | None, int | None]


def align(old: Sequence[Keys], new: Sequence[Keys]) -> list[Pair]:
    """Positions in `old` and `new`, paired or alone. Exact matches anchor; looser keys pair what lies between them."""
    return _align(old, new, range(len(old)), range(len(new)), 0)


def _align(old: Sequence[Keys], new: Sequence[Keys], left: range, right: range, level: int) -> list[Pair]:
    if not left or not right or level == len(old[left[0]]):
        return [*((at, None) for at in left), *((None, at) for at in right)]
    positions = dict(zip(_numbered(new, right, level), right, strict=True))
    candidates = [
        (at, positions[key])
        for at, key in zip(left, _numbered(old, left, level), strict=True)
        if key[0] is not None and key in positions
    ]
    pairs: list[Pair] = []
    left_at, right_at = left.start, right.start
    for one, other in _longest_rising(candidates):
        pairs += _align(old, new, range(left_at, one), range(right_at, other), level + 1)
        pairs.append((one, other))
        left_at, right_at = one + 1, other + 1
    return pairs + _align(old, new, range(left_at, left.stop), range(right_at, right.stop), level + 1)


def _numbered(items: Sequence[Keys], span: range, level: int) -> list[tuple[Hashable, int]]:
    """Each key with how often it came before, which makes repeats distinct."""
    seen: Counter[Hashable] = Counter()
    numbered = []
    for at in span:
        key = items[at][level]
        numbered.append((key, seen[key]))
        seen[key] += 1
    return numbered


def _longest_rising(pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The longest run of pairs whose second members rise too."""
    tails: list[int] = []
    lengths = []
    for _, other in pairs:
        length = bisect_left(tails, other)
        tails[length : length + 1] = [other]
        lengths.append(length)
    run = []
    wanted = len(tails) - 1
    for pair, length in zip(reversed(pairs), reversed(lengths), strict=True):
        if length == wanted:
            run.append(pair)
            wanted -= 1
    return run[::-1]
