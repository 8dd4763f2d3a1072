"""Rounding for print, such that a printed figure never misleads."""

import math

from mpe_report.exposure.ruleset import NOISE

_MOST_DECIMALS = 15


def fixed(value: float, decimals: int) -> str:
    """Rounded half away from zero, as Excel does."""
    text = f"{value * (1 + 2e-15):.{decimals}f}"
    return text[1:] if text[0] == "-" and not text.strip("-0.") else text


def trimmed(value: float, most: int, least: int = 0) -> str:
    """With the decimals that it needs, from `least` to `most`."""
    whole, _, decimals = fixed(value, max(most, least)).partition(".")
    decimals = decimals.rstrip("0").ljust(least, "0")
    return f"{whole}.{decimals}" if decimals else whole


def rounded_up(value: float, decimals: int) -> str:
    return fixed(max(math.ceil(value * 10**decimals - 1e-9), 1) / 10**decimals, decimals)


def rounded_down(value: float, decimals: int) -> str:
    return fixed(math.floor(value * 10**decimals + 1e-9) / 10**decimals, decimals)


def decimals_for(value: float, decimals: int, significant: int = 0) -> int:
    """At least `decimals`, and enough for `significant` digits. A value that would print as zero gets two digits."""
    size = abs(value)
    if size >= 10 ** (significant - decimals) or not size:
        return decimals
    if not significant and size >= 0.5 * 10**-decimals:
        return decimals
    return max(decimals, (significant or 2) - 1 - math.floor(math.log10(size)))


def is_over(value: float, bound: float) -> bool:
    return value > bound * (1 + NOISE)


def decimals_apart(value: float, bound: float, decimals: int) -> int:
    """At least `decimals`, and enough to show that a value over its bound is over it."""
    while is_over(value, bound) and decimals < _MOST_DECIMALS and fixed(value, decimals) == fixed(bound, decimals):
        decimals += 1
    return decimals


def on_its_side(value: float, bound: float, printed_bound: float, decimals: int) -> str:
    """A value with enough decimals to print on the same side of the printed bound as it lies of the true one."""
    over = is_over(value, bound)
    for places in range(decimals, max(decimals, _MOST_DECIMALS) + 1):
        if (float(text := fixed(value, places)) > printed_bound) == over:
            return text
    return fixed(value, _MOST_DECIMALS) if over else rounded_down(min(value, printed_bound), decimals)
