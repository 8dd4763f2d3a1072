"""What a note, a remark or a title says that could move the exposure."""

import re
from functools import lru_cache

from mpe_report.sheets.spelling.cues import says, sentences
from mpe_report.sheets.spelling.mention import Kind, Mention
from mpe_report.sheets.spelling.prose_figures import NUMBER, mentions_with_figures
from mpe_report.sheets.spelling.prose_words import mentions_in_words
from mpe_report.sheets.spelling.units import plain

_SUPERSEDED = re.compile(
    rf"from [-+]?{NUMBER} ?[a-z%]* (?=to\b(?! {NUMBER} ?[mg]hz))|(was|instead of|previously) [-+]?{NUMBER} ?[a-z%]*"
)
"""The old figure in `raised from 20 to 23 dBm`. In `from 400 to 470 MHz`, both hold."""
_UNIT_FIRST = re.compile(rf"\((db[mid]?|m?w|[cm]m|%)\) ?[:=] ?([-+±]?{NUMBER})(?![\d.]*\d| ?(?:db|m?w\b|[cm]m\b|%))")
_NO_LEVELS = (
    Kind.CHAINS,
    Kind.COPIES,
    Kind.CARRIERS,
    Kind.DISTANCE,
    Kind.SITE_DISTANCE,
    Kind.PERCENTAGE,
    Kind.BACK_OFF,
    Kind.LOSS_TAKEN_OFF,
)
_DIGITS = re.compile(r"\d+")


@lru_cache(maxsize=4096)
def mentions_in(text: str) -> tuple[Mention, ...]:
    found: list[Mention] = []
    heading = ""
    for sentence in sentences(text):
        sentence = _UNIT_FIRST.sub(r" \2 \1", _SUPERSEDED.sub("", sentence))
        found += mentions_with_figures(sentence, heading)
        found += mentions_in_words(sentence)
        heading = sentence.partition(":")[0] if ":" in sentence and not heading else heading
    if any(mention.value for mention in found if mention.kind not in _NO_LEVELS):
        found = [mention for mention in found if mention.kind not in (Kind.NO_FIGURE, Kind.TOLERANCE_MISSING)]
    return tuple(dict.fromkeys(found))


def could_matter(label: str) -> bool:
    """A quick test for the many labels that differ only in their digits."""
    is_a_bare_figure = label.replace(".", "").isdecimal()
    return not is_a_bare_figure and _shape_matters(_DIGITS.sub("2", label))


@lru_cache(maxsize=4096)
def _shape_matters(label: str) -> bool:
    text = plain(label)
    return bool(
        mentions_in(label) or says(text, "together", "total") or re.search(r"siso|mimo|cdd|mcs|\+|[dc][ca]_", text)
    )
