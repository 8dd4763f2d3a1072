"""Numbers that a note spells out: `eleven dBi`, `three and a half dB`, `zwölf Zentimeter`, `dual modems`."""

import re

_ENGLISH = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen"
_GERMAN = "ein zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn vierzehn fünfzehn sechzehn siebzehn"
_FRENCH = "- deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize"
_SPANISH = "- dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince"
_ITALIAN = "- due tre quattro cinque sei sette otto nove dieci undici dodici tredici quattordici quindici"
_COUNTING = (f"{_ENGLISH} eighteen nineteen", f"{_GERMAN} achtzehn neunzehn", _FRENCH, _SPANISH, _ITALIAN)
_VALUES = {
    **{word: value for words in _COUNTING for value, word in enumerate(words.split(), start=1) if word != "-"},
    **dict(zip("一二三四五六七八九十", range(1, 11), strict=True)),
    **dict.fromkeys("两兩", 2),
    **dict.fromkeys(("twenty", "zwanzig", "vingt", "veinte", "venti"), 20),
    **dict.fromkeys(("thirty", "dreißig", "trente", "treinta", "trenta"), 30),
    **dict.fromkeys(("forty", "vierzig", "quarante", "cuarenta", "quaranta"), 40),
    **dict.fromkeys(("fifty", "fünfzig", "cinquante", "cincuenta", "cinquanta"), 50),
    **{"a full": 1, "a whole": 1, "half a": 0.5, "half an": 0.5, "a few": 3, "a couple of": 2},
}
_ONLY_COUNTS = {"dual": 2, "both": 2, "quad": 4, "双": 2}
"""Words that count radios or antennas, and never stand before a unit."""
_WORD = "|".join(sorted(_VALUES, key=len, reverse=True))
_UNITS = {
    **dict.fromkeys(("zentimeter", "centimètres", "centímetros", "centimetri", "公分", "センチ"), "cm"),
    **dict.fromkeys(("millimètres", "milímetros", "millimetri", "毫米"), "mm"),
    **dict.fromkeys(("decibelios", "decibels", "décibels", "decibel", "dezibel", "分贝", "デシベル"), "db"),
    **dict.fromkeys(("vatios", "瓦", "ワット"), "w"),
}
_UNIT = re.compile(rf"(?<![a-z毫])({'|'.join(_UNITS)})n?(?![a-z])")
_BEFORE_A_UNIT = r"(?=db|watt|milli|centi|[cm]m\b|w\b|inch|percent|厘米)"
_SPELLED = re.compile(rf"(?<![a-z])((?:(?:{_WORD})[ 个個-]?){{1,2}})(and a half )?{_BEFORE_A_UNIT}")


def count_of(word: str) -> int:
    """A count in digits or in a word: `4`, `four`, `quad`, `四`."""
    return int(_ONLY_COUNTS.get(word) or _VALUES.get(word) or word)


def in_digits(text: str) -> str:
    """A `plain` text with such numbers in digits."""
    text = _UNIT.sub(lambda match: _UNITS[match[1]], text)
    return _SPELLED.sub(_digits, text)


def _digits(match: re.Match[str]) -> str:
    values = [_VALUES[word] for word in re.findall(_WORD, match[1])]
    is_tens = len(values) == 2 and values[1] == 10  # 二十 is two tens.
    value = values[0] * 10 if is_tens else sum(values)
    return f"{value + 0.5 * bool(match[2]):g} "
