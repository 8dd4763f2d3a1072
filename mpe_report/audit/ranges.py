"""A recomputed figure as the range of values that honest arithmetic can give, and whether a printed one is in it."""

import math
from typing import NamedTuple

from mpe_report.exposure import decibels
from mpe_report.sheets.spelling.numerals import Figure

SLACK = 0.002
"""Covers π as 3.14, the 377 and 0.0796 forms, and intermediates that were rounded but not printed."""
SLACK_DB = 0.009


class Range(NamedTuple):
    value: float
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> "Range":
        return cls(value, value, value)

    @classmethod
    def around(cls, figure: Figure, scale: float = 1) -> "Range":
        """What a printed figure stands for when it has to be taken as an input."""
        half = figure.step / 2 if figure.step < 1 else 0
        value = max(figure.value, 0)
        return cls(value, max(value - half, 0), value + half).times(scale)

    def times(self, factor: "float | Range") -> "Range":
        other = factor if isinstance(factor, Range) else Range.exactly(factor)
        return Range(self.value * other.value, self.low * other.low, self.high * other.high)

    def over(self, divisor: "Range") -> "Range":
        return Range(
            self.value / divisor.value, self.low / divisor.high, self.high / max(divisor.low, divisor.value / 2)
        )

    def plus(self, other: "float | Range") -> "Range":
        term = other if isinstance(other, Range) else Range.exactly(other)
        return Range(self.value + term.value, self.low + term.low, self.high + term.high)

    def negated(self) -> "Range":
        return Range(-self.value, -self.high, -self.low)

    def root(self) -> "Range":
        return Range(*map(math.sqrt, self))

    def in_db(self) -> "Range":
        return Range(*(decibels.to_db(max(value, 1e-300)) for value in self))

    def from_db(self) -> "Range":
        return Range(*map(decibels.from_db, self))

    def including(self, value: float) -> "Range":
        return Range(self.value, min(self.low, value), max(self.high, value))

    def narrowed(self, printed: "Range") -> "Range":
        """What the next figure may rest on, now that this one is printed: its exact value or its rounding."""
        low, high = max(self.low, printed.low), min(self.high, printed.high)
        return Range(self.value, min(low, high), max(low, high)).including(printed.value)


def fits(figure: Figure, expected: Range, *, in_db: bool = False) -> bool:
    """Rounding up is honest, and so is cutting off the last of several digits."""
    step = figure.step * (1 - 1e-9)
    if in_db:
        step = min(step, 0.5)
        return expected.low - SLACK_DB - step < figure.value < expected.high + SLACK_DB + step
    below = step if figure.value >= 10 * step else step / 2 * (1 + 1e-6)
    return expected.low * (1 - SLACK) - below <= figure.value < expected.high * (1 + SLACK) + step
