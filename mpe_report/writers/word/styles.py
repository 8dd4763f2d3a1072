"""The styles that generated blocks use. A document's own style of the same name is always preferred."""

import re
from collections.abc import Collection, Container
from dataclasses import dataclass

from mpe_report.wordml.elements import XMLNS, Element, P, W, fragment, setting, whole_number
from mpe_report.wordml.package import Package

TABLE_SIZES = (9, 8, 7, 6)
BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="595959"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)
_WIDE_FONTS = re.compile(
    "verdana|courier|consolas|lucida|bookman|century|dejavu|simsun|mingliu|gothic|mincho", re.IGNORECASE
)
_FLUSH = '<w:ind w:left="0" w:leftChars="0" w:right="0" w:firstLine="0" w:firstLineChars="0"/>'


def _size(points: float) -> str:
    return f'<w:sz w:val="{points * 2:.0f}"/><w:szCs w:val="{points * 2:.0f}"/>'


def _spacing(before: int, after: int, line: str = "") -> str:
    return f'<w:spacing w:before="{before}" w:after="{after}"{line}/>'


_SINGLE = ' w:line="240" w:lineRule="auto"'
# Name: paragraph properties and run properties.
_PARAGRAPH_STYLES = {
    "MPE Body": (_spacing(0, 120), ""),
    "MPE Note": (_spacing(0, 80) + _FLUSH, _size(8.5)),
    "MPE Caption": ("<w:keepNext/>" + _spacing(140, 80) + _FLUSH + '<w:jc w:val="left"/>', "<w:b/><w:bCs/>"),
    "MPE List": (
        _spacing(0, 120)
        + '<w:ind w:left="567" w:hanging="283" w:firstLineChars="0"/>'
        + '<w:contextualSpacing/><w:jc w:val="left"/>',
        "",
    ),
    "MPE Equation": (_spacing(60, 140, _SINGLE) + _FLUSH + '<w:jc w:val="center"/>', ""),
    "MPE Spacer": (_spacing(0, 0, ' w:line="140" w:lineRule="exact"'), _size(4)),
    "MPE Header": (_spacing(0, 0) + _FLUSH + '<w:jc w:val="right"/>', _size(8.5)),
    "MPE Footer": (_spacing(0, 0) + _FLUSH + '<w:jc w:val="center"/>', _size(8.5)),
    **{
        f"MPE Table {n} pt": (_spacing(40, 40, _SINGLE) + _FLUSH + '<w:jc w:val="center"/>', _size(n))
        for n in TABLE_SIZES
    },
}
_HEADING_POINTS = (14, 11.5, 10.5, 10, 10, 10, 10, 10, 10)
NUMBERED_LEVELS = 3

BARE_STYLES = (
    f'<w:styles {XMLNS}><w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/>'
    f'{_size(10)}<w:lang w:val="en-US"/></w:rPr></w:rPrDefault><w:pPrDefault><w:pPr>'
    '<w:spacing w:after="120" w:line="259" w:lineRule="auto"/></w:pPr></w:pPrDefault></w:docDefaults>'
    '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>'
    "<w:pPr><w:widowControl/></w:pPr></w:style></w:styles>"
)


@dataclass(frozen=True)
class Styles:
    ids: dict[str, str]
    """By lower-case name."""
    levels: dict[str, int]
    """The heading level of each style that has one, by id."""
    stretch: float
    """How much wider than Arial the document's font may run."""

    def __getitem__(self, name: str) -> str:
        return self.ids[name.lower()]

    def level_of(self, paragraph: Element) -> int | None:
        return self.levels.get(setting(paragraph, "pPr/pStyle") or "")


def style_ids(package: Package) -> dict[str, str]:
    """A document's style ids by lower-case name. Word translates the ids, but not the names."""
    styles = [
        style for part in package.related(package.main, "styles") for style in package.read(part).iter(W + "style")
    ]
    return {(setting(style, "name") or "").lower(): style.get(W + "styleId", "") for style in styles}


def ensure_styles(package: Package, body: Element | None = None, *, numbered: bool = False) -> Styles:
    """Add the styles that the document lacks. For a heading, one that `body` already uses at that level is taken."""
    if not package.related(package.main, "styles"):
        package.add(package.main, "styles", "word/styles.xml", BARE_STYLES)
    part = package.related(package.main, "styles")[0]
    ids = style_ids(package)
    by_id = {style.get(W + "styleId", ""): style for style in package.read(part).iter(W + "style")}
    normal = next((key for key, style in by_id.items() if _is_normal(style)), None)
    for name, (kind, content) in _wanted(normal, numbered).items():
        if name.lower() not in ids:
            key = ids[name.lower()] = _free_id(name, by_id)
            by_id[key] = _new_style(key, name, kind, content)
            package.edit(part).append(by_id[key])
    levels = {key: level for key in by_id if (level := _level(by_id, key))}
    if body is not None:
        _prefer_used_headings(body, ids, levels)
    font = _body_font(package.read(part), by_id[normal] if normal else None)
    return Styles(ids, levels, 1.2 if _WIDE_FONTS.search(font) else 1.0)


def _free_id(name: str, taken: Container[str]) -> str:
    """`heading 1` is `Heading1`, unless a style of another name has that id."""
    key = name[0].upper() + name[1:].replace(" ", "")
    return f"{key}MPE" if key in taken else key


def _new_style(key: str, name: str, kind: str, content: str) -> Element:
    custom = ' w:customStyle="1"' if name.startswith("MPE") else ""
    xml = f'<w:style w:type="{kind}"{custom} w:styleId="{key}"><w:name w:val="{name}"/>{content}</w:style>'
    return fragment(xml)[0]


def _is_normal(style: Element) -> bool:
    return style.get(W + "default") == "1" and style.get(W + "type") == "paragraph"


def _wanted(normal: str | None, numbered: bool) -> dict[str, tuple[str, str]]:
    """The type and the XML of each style that a section uses, by name."""
    based = f'<w:basedOn w:val="{normal}"/>' if normal else ""
    wanted = {
        name: ("paragraph", f"{based}<w:pPr>{ppr}</w:pPr><w:rPr>{rpr}</w:rPr>")
        for name, (ppr, rpr) in _PARAGRAPH_STYLES.items()
    }
    wanted |= {f"heading {level}": ("paragraph", based + _heading(level, numbered)) for level in range(1, 10)}
    wanted["MPE Table"] = "table", f"<w:tblPr><w:tblBorders>{BORDERS}</w:tblBorders></w:tblPr>"
    return wanted


def _prefer_used_headings(body: Element, ids: dict[str, str], levels: dict[str, int]) -> None:
    """A lab that sets its headings in "Report Title 2" gets that style, and not an unused "Heading 2"."""
    used = dict.fromkeys(setting(paragraph, "pPr/pStyle") or "" for paragraph in body.iterchildren(P))
    for key in used:
        if key in levels and ids[f"heading {levels[key]}"] not in used:
            ids[f"heading {levels[key]}"] = key


def _body_font(styles: Element, normal: Element | None) -> str:
    own = None if normal is None else setting(normal, "rPr/rFonts", "ascii")
    return own or setting(styles, "docDefaults/rPrDefault/rPr/rFonts", "ascii") or ""


def drop_unused_headings(package: Package, known: Collection[str]) -> None:
    """Take out the heading styles that were added to those `known`, and that no paragraph has."""
    added = {key for name, key in style_ids(package).items() if name.startswith("heading") and key not in known}
    if unused := added and added - {style.get(W + "val") for style in package.body().iter(W + "pStyle")}:
        root = package.edit(package.related(package.main, "styles")[0])
        root[:] = [style for style in root if style.get(W + "styleId") not in unused]


def _heading(level: int, numbered: bool) -> str:
    number = (
        f'<w:numPr><w:ilvl w:val="{level - 1}"/><w:numId w:val="1"/></w:numPr>'
        if numbered and level <= NUMBERED_LEVELS
        else ""
    )
    return (
        f"<w:qFormat/><w:pPr><w:keepNext/><w:keepLines/>{number}{_spacing(300 if level == 1 else 220, 100)}"
        f'<w:outlineLvl w:val="{level - 1}"/></w:pPr><w:rPr><w:b/><w:bCs/>{_size(_HEADING_POINTS[level - 1])}</w:rPr>'
    )


def _level(styles: dict[str, Element], key: str | None) -> int | None:
    for _ in range(10):
        if key not in styles:
            break
        if named := re.fullmatch(r"heading (\d)", (setting(styles[key], "name") or "").lower()):
            return int(named[1])
        if (outline := setting(styles[key], "pPr/outlineLvl")) is not None:
            return level if (level := whole_number(outline, 9) + 1) <= 9 else None
        key = setting(styles[key], "basedOn")
    return None
