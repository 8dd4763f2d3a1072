"""Bytes to text: by the file's own mark where it has one, and otherwise by which code page reads sensibly."""

import codecs
import re

from mpe_report.errors import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# For each double-byte code page: its name, and the byte ranges of its everyday characters.
_EASTERN = {
    "cp949": ("Korean", ((b"\xb0\xa1", b"\xc8\xfe"),)),
    "gbk": ("Simplified Chinese", ((b"\xb0\xa1", b"\xd7\xf9"),)),
    "cp950": ("Traditional Chinese", ((b"\xa4\x40", b"\xc6\x7e"),)),
    "cp932": ("Japanese", ((b"\x82\x9f", b"\x83\x96"), (b"\x88\x9f", b"\x98\x72"), (b"\x81\x5b", b"\x81\x5b"))),
}
_SYMBOLS = set("±µμ²³°×·–—−‘’“”…~～〜∼≤≥∑Σ®™©§€、。\u00a0\u3000") | {chr(code) for code in range(0xFF01, 0xFF5F)}
# Most Chinese bytes are also valid Korean, but as rare syllables.
_COMMON_HANGUL = set(
    "가간감값강개거검게격결경계고공과관광구국규그근기나내널네노뉴는능니다단대더데도동되드득등디라랑래랜량러레력로록루류"
    "르리링마메명모목무문물미밀바반방배밴버번법변별보복본부분블비사상서선설성세소속송수스시식신실아안압야약어에여역연영"
    "오와외요용우운원위유율은을음의이인일입자작장재저적전점정제조종주준중지진차채체최출측치코크타터테토통투트파판페평포"
    "표품프피하한합항해험형호화확회"
)
_TELLTALES = re.compile(
    "频率|功率|增益|天线|模式|频段|蓝牙|测试|頻率|天線|頻段|藍牙|測試|周波数|電力|出力|利得|アンテナ|モード|無線|"
    "주파수|출력|전력|이득|안테나|모드|무선"
)


def decode(name: str, data: bytes) -> tuple[str, str | None]:
    """The text, and a warning if its letters rest on a guessed code page."""
    encoding = _evident_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), None
    except UnicodeDecodeError:
        if not encoding and _is_nearly_utf_8(data):
            warning = f"{name}: the file is UTF-8 with some stray bytes, which show as \ufffd. Check its labels."
            return data.decode("utf-8", "replace"), warning
        readings = {} if encoding else {page: text for page in ("cp1252", *_EASTERN) if (text := _try(data, page))}
    if not readings:
        raise InputError(f'{name}: this is not text in a known encoding. In Excel, save it as "CSV UTF-8" or .xlsx.')
    return _likeliest(name, data, readings)


def _evident_encoding(data: bytes) -> str | None:
    """By the byte order mark, or by the zero bytes of UTF-16 without one."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) / 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding


def _likeliest(name: str, data: bytes, readings: dict[str, str]) -> tuple[str, str | None]:
    """The reading, of those by code page, that makes the most sense. `±` and `µ` alone need no warning."""
    scores = {page: _sense(text[:200_000], page) for page, text in readings.items()}
    best = [page for page, score in scores.items() if score == max(scores.values())]
    page = best[0] if len(best) == 1 or best[0] == "cp1252" else _second_opinion(data, best)
    text = readings[page]
    if all(character.isascii() or character in _SYMBOLS for character in set(text)):
        return text, None
    language = _EASTERN[page][0] if page in _EASTERN else "Western"
    return text, (
        f"{name}: the file does not name its encoding and was read as Windows {language}. "
        'If labels look wrong, save it as "CSV UTF-8".'
    )


def _is_nearly_utf_8(data: bytes) -> bool:
    text = data[:1_000_000].decode("utf-8", "replace")
    return 0 < 5 * text.count("\ufffd") <= len(re.findall("[\xa0-\xff\u2010-\u2265\u3000-\ud7a3]", text))


def _try(data: bytes, page: str) -> str | None:
    try:
        return data.decode(page)
    except UnicodeDecodeError:
        return None


def _sense(text: str, page: str) -> float:
    """The share of the non-ASCII characters that a lab's sheet would hold, plus a point per telltale word."""
    good = total = 0.0
    for run in re.finditer(r"[^\x00-\x7f]+", text):
        in_word = text[max(run.start() - 1, 0)].isascii() and re.match("[a-z]", text[run.end() : run.end() + 1])
        for character in run[0]:
            total += 1
            if character in _SYMBOLS:
                good += 1
            elif page == "cp1252":
                good += 0.9 * (character.isalpha() and character >= "À" and len(run[0]) <= 2)
            elif not (in_word and len(run[0]) == 1):
                code = character.encode(page, "replace")
                low_trail = page in ("gbk", "cp949") and code[-1] < 0xA1
                is_common = not low_trail and any(low <= code <= high for low, high in _EASTERN[page][1])
                good += _worth(character, page) * is_common
    return round(good / max(total, 1), 6) + len(set(_TELLTALES.findall(text)))


def _worth(character: str, page: str) -> float:
    """Chinese bytes also read as Korean, but as rare syllables."""
    if page != "cp949":
        return 0.95
    return 0.97 if character in _COMMON_HANGUL else 0.7


def _second_opinion(data: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    match = from_bytes(data[:200_000], cp_isolation=pages).best()
    return match.encoding if match and match.encoding in pages else pages[0]
