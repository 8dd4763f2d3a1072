"""The running text of a report, and the figures and verdicts that it states."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mpe_report.errors import quoted
from mpe_report.sheets.grid import Position, a1
from mpe_report.sheets.spelling.units import Unit, plain, unit_spelled

HIDDEN = "\ufffc"
"""Stands for each character that is no part of a figure, such as a raised footnote mark."""
_UNIT = (
    rf"(?:[mµμu]?W ?/+ ?c?m(?: ?\^?[2²{HIDDEN}])?|dB[mid]?|[mµμ]?W|V/m|[cm]?m|%|[kMG]?Hz|°|℃|V|m?A|ms|s|min\w*|G)"
    r"(?![A-Za-z])"
)
_FIGURE = re.compile(
    rf"(?<![\w.,§])(?<![A-Za-z\d]-)(?P<number>[-+−]?\d+(?:[.,]\d+)*(?:[eE][-+]?\d+)?)(?:\s*\(?(?P<unit>{_UNIT})|(?![\w(]|[.,]\d))"
)
_REFERENCE = re.compile(
    r"(?i)(§|\b(part|section|clause|table|figure|cfr|fcc|kdb|rev|revision|ver|version|issue|page|no|and §)\.?:?)\s*$"
)
_SENTENCE_END = re.compile(r"(?<=[a-z²2\d)\ufffc])\.\s+(?=[A-Z])|[;\n。]")
_PASSES = re.compile(
    r"(?i)\b(complies|complied|compliant|in compliance|meets?|satisfie[sd]|pass(es|ed)?|fulfill?s?|conforms?"
    r"|sufficient|adequate|qualifie[sd]"
    r"|(is|are) (exempt\w*|excluded)"
    r"|(is|are) (well |far )?(below|within|less than|lower than|under) (\S+ ){0,4}(limit|threshold)s?"
    r"|(does|do) not exceed|(is|are) not (required|necessary|needed)|no [\w ]{0,30} (is )?required"
    r"|(found|deemed|shown|considered) to comply|compliance (is|was|has been) \w+)\b|符合|合格|適合"
)
_FAILS = re.compile(
    r"(?i)\b((does|do|did|can) ?not (comply|meet|satisfy|pass|fulfill?|conform)"
    r"|not (\w+ )?(compliant|exempt|sufficient|compliance)|non-?compliant|fail(s|ed)?"
    r"|exceeds|(?<!not )exceeded)\b|不符合|不合格"
)
_A_RULE_NOT_A_RESULT = re.compile(
    r"(?i)\b(shall|must|should|if|when|unless|provided|whether|in order|to (meet|ensure))\b"
)
_ABOUT_EXPOSURE = re.compile(
    r"(?i)\b(device|eut|dut|product|equipment|module|unit|results?|verdict|conclusion|mpe|exposure|densit\w+|ratios?|sum"
    r"|total|sar|limits?|modes?|it|distance|separation|complies|comply|compliant)\b|设备|產品|产品"
)
_ABOUT_SOMETHING_ELSE = re.compile(
    r"(?i)\b(laborator\w+|accredit\w+|17025|calibrat\w+|rohs|emc|safety|15\.\d+|spurious)\b"
)
_ONLY_A_VERDICT = re.compile(r"(?i)\W*(pass(ed)?|complie[sd]|compliant|compliance|exempt(ed)?|fail(ed)?|exceeds)\W*")


class ReportText(NamedTuple):
    """A paragraph, or a spreadsheet's cell."""

    text: str
    grid: str | None
    """The title of the grid that it is in or stands before."""
    position: Position | None
    """Its cell, if it is in one."""
    is_generated: bool = False

    @property
    def place(self) -> str:
        if self.position is None:
            return f"the paragraph {quoted(self.text.replace(HIDDEN, ''), 40)}"
        return ", ".join(filter(None, (self.grid, f"cell {a1(self.position)}")))


class Stated(NamedTuple):
    """A figure in a passage."""

    digits: str
    start: int
    end: int
    unit: Unit | None
    has_other_unit: bool
    """A unit that no exposure figure has, such as °C."""
    before: str
    sentence: str

    @property
    def value(self) -> float:
        return value_of(self.digits)

    @property
    def step(self) -> float:
        mantissa, _, exponent = plain(self.digits).partition("e")
        return 10.0 ** (int(exponent or 0) - len(_with_point(mantissa).partition(".")[2]))

    @property
    def significant(self) -> int:
        return len(re.sub(r"\D", "", plain(self.digits).partition("e")[0]).lstrip("0"))


def _with_point(digits: str) -> str:
    is_grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", digits)
    return digits.replace(",", "" if is_grouped else ".")


def value_of(digits: str) -> float:
    return float(_with_point(plain(digits)))


def sentences_in(text: str) -> Iterator[tuple[int, str]]:
    start = 0
    for end in _SENTENCE_END.finditer(text):
        yield start, text[start : end.start()]
        start = end.end()
    yield start, text[start:]


def figures_in(text: str) -> list[Stated]:
    """Every figure but those of clauses, tables and versions."""
    found = []
    if not re.search(r"\d", text):
        return []
    for offset, sentence in sentences_in(text):
        latest = 0
        for match in _FIGURE.finditer(sentence):
            digits, before = match["number"], sentence[latest : match.start()]
            is_a_number = _with_point(plain(digits)).count(".") <= 1 and not re.search(r"[eE][-+]?\d{3}", digits)
            if not is_a_number or (_REFERENCE.search(before) and not match["unit"]):
                continue
            start = match.start() + (digits[0] == "-" and before == "" and latest > 0)  # The dash of "16-18".
            spelled = plain((match["unit"] or "").replace(HIDDEN, "2"))
            unit = unit_spelled(spelled) if spelled else None
            is_other = bool(spelled) and (unit is None or unit.family == "frequency")
            end = match.end("number")
            found.append(Stated(sentence[start:end], offset + start, offset + end, unit, is_other, before, sentence))
            latest = end
    return found


class Sum(NamedTuple):
    """`0.312 + 0.101/0.6 = 0.480`."""

    terms: list[list[Stated]]
    """Each a figure, or a figure and its divisor."""
    result: Stated

    @property
    def total(self) -> float:
        return self.total_of([term[0].value for term in self.terms])

    def total_of(self, values: Sequence[float]) -> float:
        """With other values over the same divisors."""
        divisors = [(term[1].value or 1) if len(term) > 1 else 1 for term in self.terms]
        return sum(value / divisor for value, divisor in zip(values, divisors, strict=True))

    @property
    def adds_up(self) -> bool:
        slack = self.result.step + sum(term[0].step for term in self.terms) + 0.01 * self.total
        return abs(self.total - self.result.value) <= slack


def sums_in(figures: Sequence[Stated]) -> Iterator[Sum]:
    terms: list[list[Stated]] = []
    for stated in figures:
        joint = re.sub(r"\([^()]*\)|[a-zA-Zµ]+ ?/ ?c?m.?|[^+=/]", "", stated.before)
        if joint == "=" and len(terms) > 1:
            yield Sum(terms, stated)
        if joint == "/" and terms:
            terms[-1].append(stated)
        elif joint == "+" or (stated.digits[0] == "+" and not joint):
            terms.append([stated])
        else:
            terms = [[stated]]


def claims_in(passage: ReportText) -> Iterator[tuple[str, bool]]:
    """Each sentence that says that the device passes or fails, and which. "The sum shall not exceed 1" says neither."""
    for _, sentence in sentences_in(passage.text):
        is_a_result = _ABOUT_EXPOSURE.search(sentence) and not _A_RULE_NOT_A_RESULT.search(sentence)
        if _ABOUT_SOMETHING_ELSE.search(sentence) and not re.search("(?i)mpe|exposure|1\\.1310", sentence):
            continue
        is_a_heading = passage.position is None and sentence.strip().lower() == "compliance"
        if is_a_result or (_ONLY_A_VERDICT.fullmatch(sentence) and not is_a_heading):
            if _FAILS.search(sentence):
                yield sentence.strip(), False
            elif _PASSES.search(sentence) or _ONLY_A_VERDICT.fullmatch(sentence):
                yield sentence.strip(), True
