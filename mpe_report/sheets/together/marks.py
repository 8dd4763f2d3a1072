"""The ticks, crosses and words with which a sheet says yes or no to a combination."""

import re

from mpe_report.sheets.spelling.units import plain

TICK = re.compile(r"[✓✔√☑☒■●○◯◎•✅ovy1ü]\ufe0f?|yes|on|ok|true|tx|supported|support|allowed|ja|是|支持|支援|有|可")
_CROSS = re.compile(r"[x×]")
NO = re.compile(r"[-/✗✘❌☐□n0]|no\b.*|not .*|off|false|n/?a|none|nein|否|不支\w*|无|無|不可")
DENIAL = re.compile(
    r"(?:\b(?:not|no|never|cannot|neither|nor|nicht|kein\w*)\b|n't)"
    r"(?! (?:power|reduc|back|only|limit|restrict))[^,(]{0,50}"
    r"(?:simultan|concurren|co-? ?locat|same time|at once|together|parallel|co-?tx|while|dbdc|mlo|gleichzeitig)"
    r"|[:：] ?(?:no|none|n/?a|not \w+)\.?$|(?:is|are|s|on) not (?:supported|possible|allowed|permitted|available)"
    r"|(?:不[能会會可]?|不支[持援]|无法|無法)同[时時]|同時.*(?:ない|なし|無し|ません|不可)|동시.*(?:불가|않|미지원)"
)
"""Words that deny transmitting together. Any "no" would not do: see "together, with no power reduction"."""


def is_tick(text: str, crosses_are_ticks: bool) -> bool:
    mark = plain(text)
    return bool(TICK.fullmatch(mark) or (crosses_are_ticks and _CROSS.fullmatch(mark)))


def says_no(text: str) -> bool:
    return bool(NO.fullmatch(plain(text)) and plain(text) not in ("-", "/", "0", "n/a", "na", "none")) or text in "✗✘"
