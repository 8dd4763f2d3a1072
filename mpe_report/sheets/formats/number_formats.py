"""What a spreadsheet's number format adds to the meaning of a stored number."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from mpe_report.sheets.grid import Number

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|(_.|\*.|\[[^\]]*\])|(general|e[-+]|.)', re.IGNORECASE)
_MEANINGLESS = " ()+-$€£¥"
"""Literal characters that only decorate a number."""


@dataclass(frozen=True)
class NumberFormat:
    decimals: int = 0
    percent: bool = False
    fraction: bool = False
    date: bool = False
    thousands: int = 0
    """How many times the format divides by 1,000: `0.0,"W"` shows 1500 as 1.5W."""
    prefix: str = ""
    suffix: str = ""
    text_suffix: str = ""
    """What the format prints after a cell of text."""

    def cell(self, value: float) -> str:
        """The number with the digits that are shown, and with more where the format hides some."""
        if self.fraction and 0 < value < 1:
            part = Fraction(value).limit_denominator(999)
            if abs(part - value) < 1e-12:
                return Number(part)
        shown = value * 100 if self.percent else value / 1000**self.thousands
        text = f"{shown:.15g}"
        if self.decimals and "e" not in text and "n" not in text:
            whole, _, decimals = text.partition(".")
            text = f"{whole}.{decimals.ljust(self.decimals, '0')}"
        if self.percent:
            text += "%"
        elif self.suffix:
            text += f" {self.suffix}"
        if any(map(str.isalpha, self.prefix)):
            return f"{self.prefix} {text}"
        return Number(self.prefix + text)


def literal(text: str) -> str:
    """The words that a format prints beside a number, without mere decoration."""
    return text.strip() if text.strip(_MEANINGLESS) else ""


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat:
    """Read an Excel format code such as `0.00`, `0%`, `0.0" dBm"` or `0.0"±1.0"`."""
    symbols, before, after = _parts_of(code)
    zeros = re.search(r"\.(0+)", symbols)
    scaling = re.search(r"[0#?](,+)(?![,0#?])", symbols)
    return NumberFormat(
        decimals=len(zeros[1]) if zeros and "E" not in symbols.upper() else 0,
        percent="%" in symbols,
        fraction="?/" in symbols or "#/" in symbols,
        date=bool(re.search("[dmyhs]", symbols, re.IGNORECASE)),
        thousands=len(scaling[1]) if scaling else 0,
        prefix=literal(before),
        suffix=literal(after),
        text_suffix=literal(after) if "@" in symbols else "",
    )


def _parts_of(code: str) -> tuple[str, str, str]:
    """Of the format for positive numbers: its symbols, and the text before and after the digits.

    `"max "0.0" dBm";-0.0` gives `0.0`, `max ` and ` dBm`.
    """
    symbols, before, after = "", "", ""
    for in_quotes, escaped, padding, symbol in _TOKEN.findall(code):
        if symbol == ";":
            break
        if padding:
            continue
        text = in_quotes or escaped or symbol
        if symbol and symbol.isascii() and symbol not in " ()+":
            symbols += "#" if symbol.lower() == "general" else symbol
        elif re.search("[0#?@]", symbols):
            after += text
        else:
            before += text
    return symbols, before, after
