"""The figures and verdicts outside the tables: rewritten where they plainly quote a table, and otherwise doubted."""

import re
from collections import defaultdict
from dataclasses import dataclass

from mpe_report.audit.against.differences import Differences, Quote, in_the_manner_of
from mpe_report.audit.against.names import WLAN_MODE, name_of, respelled
from mpe_report.audit.against.quoting import as_quoted, is_about, is_quoted, top_of, was_the_highest
from mpe_report.audit.against.rows import Mode
from mpe_report.audit.against.units import ROUNDED_INPUTS, in_base, in_unit
from mpe_report.audit.prose import Stated, Sum, claims_in, figures_in, sums_in
from mpe_report.errors import quoted
from mpe_report.sheets.spelling.cues import says
from mpe_report.sheets.spelling.subjects import subject_of
from mpe_report.sheets.spelling.units import plain

_KINDS = {
    "power": ("power", "eirp", "erp", "compared", "threshold"),
    "gain": ("gain", "max_gain"),
    "density": ("density", "total", "limit"),
    "length": ("safe_distance", "distance"),
    "db": ("margin",),
    "percent": ("ratio", "total"),
    None: ("ratio", "total", "density", "value", "limit", "gain", "power", "eirp", "threshold"),
}
"""What a figure may be, by the family of its unit."""
_CUES = {
    "eirp": r"e\.?i\.?r\.?p",
    "erp": r"\be\.?r\.?p",
    "power": r"conducted|tune|output",
    "density": r"densit|\bpd\b",
    "ratio": r"ratio",
    "total": r"total|\bsum|simultan|co-?locat|combined|[Σ∑]",
}
_HIGHEST = re.compile(
    r"(?i)\b(max\w*|highest|worst|largest|greatest)\b(?! (permissible|tune|conducted|output|measured))"
)
_HIGHEST_DISTANCE = re.compile(r"(?i)\b(min\w*|at least|saf[ev]|separation|compliance)\b")
_A_LIMIT = re.compile(r"(?i)(?<!to the )(?<!of the )(?<!to its )(?<!of its )(limit|threshold)s?( \w+){0,3} ?[:=(]? ?$")
_A_RESULT = re.compile(r"(?i)densit|ratio|\bmpe\b|\bsum\b|total|\bvalue|\bresult|/ ?limit")
_AN_INPUT = {
    "power": re.compile(r"(?i)tune[- ]?up|conducted|output power|\bP ?= ?$"),
    "gain": re.compile(r"(?i)\bgain|\bG ?= ?$"),
}
_RADIATED = re.compile(r"(?i)\be\.?i?\.?r\.?p\.?( is| of| ?[:=])? ?$")
_LOWEST = re.compile(r"(?i)\b(min\w*|smallest|lowest|least|worst)\b")


@dataclass
class Sentences:
    found: Differences
    verdict: str
    passes: bool
    highest: dict[str, float]
    """The sheet's highest density and ratio."""
    levels: dict[str, set[float]]
    """Every power and radiated power in dBm and every gain in dBi that the sheet has."""
    tables_of_terms: set[str | None]
    """The tables such as `WLAN ratio | BT ratio | Total`, in which each figure is its radio's worst."""

    def __post_init__(self) -> None:
        self._by_kind: dict[str, list[Quote]] = defaultdict(list)
        for quote in self.found.quotes:
            self._by_kind[quote.kind].append(quote)

    def compare(self, at: int, context: str) -> None:
        """`context` is what stands beside a cell, or before a paragraph."""
        passage = self.found.passages[at]
        figures = [one for one in figures_in(passage.text) if not one.has_other_unit]
        sums = [one for one in sums_in(figures) if one.adds_up]
        for one in sums:
            self._sum(at, one)
        rewritten = {stated for one in sums for term in (*one.terms, [one.result]) for stated in term}
        for stated in figures:
            if stated not in rewritten and not self.found.is_settled(at, stated):
                self._figure(at, stated, context)
        for sentence, passes in claims_in(passage):
            if passes != self.passes:
                self.found.doubt(
                    [at], f"{quoted(sentence, 80)} may no longer hold. The verdict is now: {self.verdict}."
                )

    def _quoted(self, stated: Stated) -> list[Quote]:
        """The tables' figures that this one could be."""
        family = stated.unit.family if stated.unit else None
        if family is None and (stated.step > 0.01 or stated.significant < 1):
            return []
        quotes = (quote for kind in _KINDS.get(family, ()) for quote in self._by_kind[kind])
        return [quote for quote in quotes if is_quoted(quote, stated)]

    def _figure(self, at: int, stated: Stated, context: str) -> None:
        """A figure in a sentence: one that quotes a table, or else one that may have been left behind."""
        words = plain(stated.before[-60:])
        if says(words, "receiver", "instrument", "supply") and not says(words, "transmitter"):
            return
        quotes = self._quoted(stated)
        if _A_LIMIT.search(stated.before):
            quotes = [quote for quote in quotes if quote.kind in ("limit", "threshold")]
        elif not quotes:
            self._orphan(at, stated, context)
        if quotes:
            is_short = len(stated.sentence) < 40 or stated.before.strip().startswith(("P =", "G ="))
            text = f"{context} {stated.sentence}" if is_short else stated.sentence
            self._requote(at, stated, self._narrowed(at, quotes, stated, text), text)

    def _requote(self, at: int, stated: Stated, quotes: list[Quote], text: str) -> None:
        """Rewrite a figure that plainly quotes one result. A bare `20` might be anything, and gets a comment."""
        passage = self.found.passages[at]
        is_a_term = passage.grid in self.tables_of_terms and passage.position is not None
        news = [self._term_now(one) if is_a_term else self._now(at, one, stated, text) for one in quotes]
        values = {as_quoted(stated, one, new) for one, new in zip(quotes, news, strict=True)}
        if values == {stated.digits}:
            return
        is_plain = is_a_term or stated.unit is not None or stated.significant > 2 or bool(_A_RESULT.search(text))
        if len(values) == 1 and is_plain and quotes[0].kind != "distance":
            self.found.rewrite(at, stated.start, stated.end, values.pop(), "", quotes[0].kind)
        else:
            others = " or ".join(sorted(values - {stated.digits}))
            self.found.doubt([at], f"{stated.digits} may quote a figure that is now {others}.")

    def _narrowed(self, at: int, quotes: list[Quote], stated: Stated, text: str) -> list[Quote]:
        """Of several figures with one value, those of the table just below, and those that the words are about."""
        near = stated.before if subject_of(stated.before) or name_of(stated.before).traits else text
        tests = (
            lambda quote: quote.line and is_about(near, quote),
            lambda quote: re.search(_CUES.get(quote.kind, "$^"), plain(stated.before)),
            lambda quote: re.search(_CUES.get(quote.kind, "$^"), plain(text)),
            lambda quote: (
                quote.line
                and len(quote.line.checked.rows) == 1
                and at in self.found.above(quote.line.checked.table)[:3]
            ),
            lambda quote: quote.kind != "limit",
            lambda quote: quote.unit is None and stated.unit is None and quote.kind == "ratio",
        )
        for test in tests:
            quotes = list(filter(test, quotes)) or quotes
        return quotes

    def _margin_now(self, quote: Quote, text: str) -> float:
        """ "The smallest margin" is still the smallest, whichever row has it now."""
        margins = self._by_kind["margin"]
        was_the_least = _LOWEST.search(text) and quote.old == min(one.old for one in margins)
        return min(one.new for one in margins) if was_the_least else quote.new

    def _now(self, at: int, quote: Quote, stated: Stated, text: str) -> float:
        """What a quoted figure has become. "The highest density" is still the highest, whichever row has it now."""
        if quote.kind == "margin":
            return self._margin_now(quote, text)
        cue = _HIGHEST_DISTANCE if quote.kind == "safe_distance" else _HIGHEST
        if not cue.search(text) or quote.kind in ("limit", "threshold", "distance"):
            return quote.new
        top = top_of(quote, self._within_the_subject(quote.kind, text))
        if top is None:
            return quote.new
        mode = top.line.shown if top.line else None
        if mode and name_of(text).contradicts(mode.name):
            self._rename(at, mode)
        elif quote.line and subject_of(text) and not _limits_the_scope(stated.before):
            return self._highest_of_all(at, quote, text) or top.new
        return top.new

    def _within_the_subject(self, kind: str, text: str) -> list[Quote]:
        quotes = self._by_kind[kind]
        if not subject_of(text):
            return quotes
        return [one for one in quotes if not one.line or is_about(text, one, by_mode=False)]

    def _term_now(self, quote: Quote) -> float:
        """A term of a sum that was its radio's worst is still its radio's worst."""
        own = quote.line.own if quote.line else None
        top = top_of(quote, self._of_its_radio(quote, own)) if own else None
        return (top or quote).new

    def _of_its_radio(self, quote: Quote, own: Mode) -> list[Quote]:
        """The figures of which a term was the highest: its whole radio's, or else its band's."""
        modes = [(one, one.line.own) for one in self._by_kind[quote.kind] if one.line and one.line.own]
        of_the_radio = [one for one, mode in modes if mode.radio == own.radio]
        if was_the_highest(quote, of_the_radio) and "wlan" not in own.identity.technologies:
            return of_the_radio
        return [one for one, mode in modes if mode.band == own.band]

    def _was_its_radios_worst(self, quote: Quote) -> bool:
        peers = self._of_its_radio(quote, quote.line.own) if quote.line and quote.line.own else []
        return was_the_highest(quote, peers)

    def _rename(self, at: int, mode: Mode) -> None:
        printed = list(WLAN_MODE.finditer(text := self.found.passages[at].text))
        new = WLAN_MODE.search(mode.label)
        is_in_its_band = subject_of(text).covers(mode.identity)
        if len(printed) == 1 and new and is_in_its_band and "(" not in printed[0].group():
            self.found.rewrite(at, *printed[0].span(), respelled(printed[0], new), "", "mode")
        else:
            self.found.doubt([at], f"The highest figure is now that of {mode}. Check the mode named here.")

    def _highest_of_all(self, at: int, quote: Quote, text: str) -> float | None:
        """ "The worst case is LTE, at 0.31" named the highest of all, which another radio may have now."""
        everything = self._by_kind[quote.kind]
        top = max(everything, key=lambda one: one.new)
        is_another = top.line and top.line.shown and not is_about(text, top, by_mode=False)
        if was_the_highest(quote, everything) and is_another and top.new > quote.new + quote.step and top.line:
            self.found.doubt([at], f"The highest figure is now that of {top.line.shown}. Check the name here.")
            return top.new
        return None

    def _orphan(self, at: int, stated: Stated, context: str) -> None:
        """A result that no table has, such as a summary that an earlier update left behind."""
        text = f"{context} {stated.sentence}" if len(stated.sentence) < 40 else stated.sentence
        family = stated.unit.family if stated.unit else ""
        if family == "power" and _RADIATED.search(stated.before):
            self._hold_input(at, stated, "radiated power")
        elif family in _AN_INPUT and _AN_INPUT[family].search(stated.before):
            self._hold_input(at, stated, family)
        if not _looks_like_a_result(stated, text):
            return
        current = (*(quote.new for quote in self.found.quotes), *self.highest.values())
        if not any(abs(in_unit(value, stated.unit) - stated.value) <= stated.step for value in current if value < 1e6):
            kind = "density" if family == "density" and "density" in self.highest else "ratio"
            now = in_the_manner_of(stated, in_unit(self.highest[kind], stated.unit))
            self.found.doubt([at], f"{stated.digits} is none of the sheet's results. Its highest {kind} is {now}.")

    def _hold_input(self, at: int, stated: Stated, family: str) -> None:
        """A power or a gain that no table prints."""
        known = {*self.levels[family], *(quote.new for quote in self._by_kind[family])}
        slack = stated.step * 0.51
        if family == "radiated power" and stated.unit and stated.unit.offset is None:
            slack += ROUNDED_INPUTS * stated.value
        is_known = any(abs(in_unit(level, stated.unit) - stated.value) <= slack for level in known)
        words = stated.before if family == "radiated power" else stated.sentence  # "50 mW, which is below the limit"
        is_a_bound = re.search(r"(?i)measur|limit|exceed|than|up to|[<>≤≥]", words)
        if known and not is_known and not is_a_bound and stated.unit:
            self.found.doubt([at], f"The sheet has no {family} of {stated.digits} {stated.unit.name}.")

    def _sum(self, at: int, printed: Sum) -> None:
        values = []
        for stated, *_ in printed.terms:
            if (value := self._term(at, stated)) is None:
                self.found.doubt(
                    [at], f"This sum was not recomputed, because {stated.digits} is not one figure of a table."
                )
                return
            values.append(value)
        pairs = [(term[0], value) for term, value in zip(printed.terms, values, strict=True)]
        moved = [(stated, value) for stated, value in pairs if abs(value - stated.value) > stated.step * 0.51]
        for stated, value in moved:
            self.found.rewrite(at, stated.start, stated.end, in_the_manner_of(stated, value), "", "ratio")
        result = printed.result
        total = printed.total_of(values) if moved else result.value
        if moved:
            self._put_total(at, result, total)
        old, new, step = (in_base(value, result.unit) for value in (result.value, total, result.step))
        self._by_kind["total"].append(Quote("total", old, new, step, None))
        self.found.quotes.append(self._by_kind["total"][-1])

    def _term(self, at: int, stated: Stated) -> float | None:
        """A term's new value, or None unless all that it could quote agree."""
        quotes = [one for one in self._quoted(stated) if one.kind in ("ratio", "density", "value")]
        likely = list(filter(self._was_its_radios_worst, quotes)) or quotes
        narrowed = self._narrowed(at, likely, stated, stated.before)
        values = [in_unit(self._term_now(one), stated.unit or one.unit) for one in narrowed]
        return max(values) if values and max(values) - min(values) <= stated.step else None

    def _put_total(self, at: int, result: Stated, total: float) -> None:
        new = in_the_manner_of(result, total, bound=1)
        self.found.rewrite(at, result.start, result.end, new, "", "total")
        if (total > 1) != (result.value > 1):
            self.found.doubt([at], f"The sum is now {new}, which is {'over' if total > 1 else 'within'} its limit.")


def _limits_the_scope(before: str) -> bool:
    """`The highest density for Wi-Fi is` does, and `The worst case is Wi-Fi, at` does not."""
    return bool(subject_of(re.split(r"(?i)\b(?:is|was)\b|(?<=case):|(?<=mode):", before)[0]))


def _looks_like_a_result(stated: Stated, text: str) -> bool:
    """`0.21 mW/cm²`, or `0.215` beside "ratio". Not a limit of 1, nor the 0.0796 of a formula."""
    is_a_constant = re.search(r"[*×π^]", stated.sentence) or stated.value in (1, 0.0796, 0.0795, 0.282)
    if is_a_constant or stated.step > 0.01:
        return False
    if stated.unit:
        return stated.unit.family == "density"
    return stated.step < 0.01 and stated.value < 10 and bool(_A_RESULT.search(text))
