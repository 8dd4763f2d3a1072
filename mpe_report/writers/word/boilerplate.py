"""The fixed parts that a complete Word document has beside its text."""

from mpe_report.wordml.elements import XMLNS
from mpe_report.wordml.package import Package
from mpe_report.writers.word.styles import NUMBERED_LEVELS

_COLOURS = {
    **{"dk1": "000000", "lt1": "FFFFFF", "dk2": "333F50", "lt2": "E7EAEE", "accent1": "2F5496", "accent2": "C55A11"},
    **{"accent3": "7F7F7F", "accent4": "BF9000", "accent5": "2E75B6", "accent6": "548235", "hlink": "0563C1"},
    "folHlink": "7030A0",
}
_FONT = '<a:latin typeface="Arial"/><a:ea typeface=""/><a:cs typeface=""/>'
_FILL = '<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>'
_THEME = (
    '<a:theme xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" name="Plain"><a:themeElements>'
    '<a:clrScheme name="Plain">'
    + "".join(f'<a:{name}><a:srgbClr val="{value}"/></a:{name}>' for name, value in _COLOURS.items())
    + f'</a:clrScheme><a:fontScheme name="Plain"><a:majorFont>{_FONT}</a:majorFont><a:minorFont>{_FONT}</a:minorFont>'
    f'</a:fontScheme><a:fmtScheme name="Plain"><a:fillStyleLst>{_FILL * 3}</a:fillStyleLst>'
    f"<a:lnStyleLst>{f'<a:ln>{_FILL}</a:ln>' * 3}</a:lnStyleLst>"
    f"<a:effectStyleLst>{'<a:effectStyle><a:effectLst/></a:effectStyle>' * 3}</a:effectStyleLst>"
    f"<a:bgFillStyleLst>{_FILL * 3}</a:bgFillStyleLst></a:fmtScheme></a:themeElements></a:theme>"
)
_SETTINGS = (
    f'<w:settings {XMLNS}><w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat></w:settings>'
)
_PARTS = {
    "settings": ("word/settings.xml", _SETTINGS),
    "fontTable": ("word/fontTable.xml", f'<w:fonts {XMLNS}><w:font w:name="Arial"/></w:fonts>'),
    "theme": ("word/theme/theme1.xml", _THEME),
}


def add_missing_parts(package: Package) -> None:
    for kind, (name, xml) in _PARTS.items():
        if not package.related(package.main, kind):
            package.add(package.main, kind, name, xml)


def add_heading_numbers(package: Package) -> None:
    """The list 1, 1.1, 1.1.1 that our own heading styles refer to."""
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:pStyle w:val="Heading{level + 1}"/>'
        f'<w:lvlText w:val="{".".join(f"%{n + 1}" for n in range(level + 1))}"/><w:lvlJc w:val="left"/>'
        '<w:pPr><w:ind w:left="680" w:hanging="680"/></w:pPr></w:lvl>'
        for level in range(NUMBERED_LEVELS)
    )
    numbering = (
        f'<w:numbering {XMLNS}><w:abstractNum w:abstractNumId="0"><w:multiLevelType w:val="multilevel"/>{levels}'
        '</w:abstractNum><w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>'
    )
    package.add(package.main, "numbering", "word/numbering.xml", numbering)
