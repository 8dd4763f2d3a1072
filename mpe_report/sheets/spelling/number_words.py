"""Numbers that a note spells out before a unit: `eleven dBi`, `three and a half dB`, `zwölf Zentimeter`."""

import re

_ENGLISH = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen"
_GERMAN = "ein zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn vierzehn fünfzehn sechzehn siebzehn"
_VALUES = {
    **dict(zip(f"{_ENGLISH} eighteen nineteen twenty".split(), range(1, 21), strict=True)),
    **dict(zip(f"{_GERMAN} achtzehn neunzehn zwanzig".split(), range(1, 21), strict=True)),
    **dict(zip("一二三四五六七八九十", range(1, 11), strict=True)),
    **{"thirty": 30, "forty": 40, "fifty": 50, "half a": 0.5, "half an": 0.5, "a few": 3, "a couple of": 2},
}
_WORD = "|".join(sorted(_VALUES, key=len, reverse=True))
_UNITS = {"zentimeter": "cm", "公分": "cm", "センチ": "cm", "毫米": "mm", "decibels": "db", "decibel": "db", "瓦": "w"}
_UNIT = re.compile(rf"(?<![a-z毫])({'|'.join(_UNITS)})n?(?![a-z])")
_SPELLED = re.compile(
    rf"(?<![a-z])((?:(?:{_WORD})[ -]?){{1,2}})(and a half )?(?=(?:db|watt|milli|centi|[cm]m\b|w\b|inch|percent|厘米))"
)


def in_digits(text: str) -> str:
    """A `plain` text with such numbers in digits."""
    text = _UNIT.sub(lambda match: _UNITS[match[1]], text)
    return _SPELLED.sub(_digits, text)


def _digits(match: re.Match[str]) -> str:
    values = [_VALUES[word] for word in re.findall(_WORD, match[1])]
    is_tens = len(values) == 2 and values[1] == 10  # 二十 is two tens.
    value = values[0] * 10 if is_tens else sum(values)
    return f"{value + 0.5 * bool(match[2]):g} "
