"""The empty document that a report is written into: our own, or the lab's with its body taken out."""

import copy
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path

from lxml import etree

from mpe_report.report.model import Run
from mpe_report.wordml.elements import (
    NAMESPACES,
    XMLNS,
    Element,
    P,
    R,
    W,
    fragment,
    paragraph_text,
    setting,
    whole_number,
)
from mpe_report.wordml.package import Package
from mpe_report.writers.word.blocks import paragraph_xml, run_xml
from mpe_report.writers.word.boilerplate import add_heading_numbers, add_missing_parts
from mpe_report.writers.word.letterhead import fill_job_details
from mpe_report.writers.word.styles import Styles, ensure_styles

TEXT_WIDTH = 9360
"""Letter with one-inch margins. A4 gets the same text width, so that a table fits both."""
HEADER_LABELS = {"fcc_id": "FCC ID", "report_no": "Report No."}
_FCC_ID = re.compile(r"FCC\s?ID[\s.:：]*((?=[A-Z\d-]*[A-Z])[A-Z\d][A-Z\d-]{3,18})(?![\w-])")
_PAPERS = {"a4": (11906, 16838), "letter": (12240, 15840)}
_REFERENCES = (W + "headerReference", W + "footerReference")
_KEPT_PARTS = ("styles", "numbering", "settings", "fontTable", "theme", "footnotes", "endnotes")
_PRIVATE_SETTINGS = (
    "attachedTemplate",
    "docVars",
    "mailMerge",
    "trackRevisions",
    "documentProtection",
    "rsids",
    "zoom",
)


@dataclass(frozen=True)
class BlankDocument:
    package: Package
    styles: Styles
    section: Element


def text_width(section: Element | None) -> int:
    """The width of a section's text, or of one column of it."""
    if section is None:
        return TEXT_WIDTH
    margins = sum(
        whole_number(setting(section, "pgMar", side), default)
        for side, default in (("left", 1440), ("right", 1440), ("gutter", 0))
    )
    width = whole_number(setting(section, "pgSz", "w"), 12240) - margins
    columns = max(whole_number(setting(section, "cols", "num"), 1), 1)
    return max((width - (columns - 1) * whole_number(setting(section, "cols", "space"), 720)) // columns, 1440)


def header_text(details: Mapping[str, str]) -> str:
    return "     ".join(f"{label}: {details[name]}" for name, label in HEADER_LABELS.items() if name in details)


def header_xml(styles: Styles, details: Mapping[str, str]) -> str:
    text = header_text(details)
    return paragraph_xml(styles["MPE Header"], run_xml(Run(text)) if text else "")


def header_lines(page: BlankDocument) -> list[str]:
    parts = page.package.related(page.package.main, "header")
    texts = (paragraph_text(paragraph) for part in parts for paragraph in page.package.read(part).iter(P))
    return list(dict.fromkeys(text for text in texts if text.strip()))


def stated_fcc_ids(package: Package) -> list[str]:
    """The FCC IDs that a report's text or margins state."""
    roots = [package.body(), *map(package.read, package.related(package.main, "header", "footer"))]
    texts = (" ".join(map(paragraph_text, islice(root.iter(P), 2000))) for root in roots)
    return [found for text in texts for found in _FCC_ID.findall(text)]


def new_page(letterhead: Path | None, paper: str, details: Mapping[str, str]) -> BlankDocument:
    page = _from_letterhead(Package.open(letterhead), paper) if letterhead else _plain(paper)
    add_missing_parts(page.package)
    filled = fill_job_details(page.package, page.styles["MPE Header"], details)
    missing = {name: value for name, value in details.items() if name in HEADER_LABELS and name not in filled}
    if not letterhead or missing:
        _append(page, "header", header_xml(page.styles, missing))
    margins = page.package.related(page.package.main, "header", "footer")
    if not any(b"PAGE" in page.package.raw(part) for part in margins):
        number = run_xml(Run("Page ")) + _field("PAGE") + run_xml(Run(" of ")) + _field("NUMPAGES")
        _append(page, "footer", paragraph_xml(page.styles["MPE Footer"], number))
    return page


def _section(paper: str) -> Element:
    width, height = _PAPERS[paper]
    side = (width - TEXT_WIDTH) // 2
    return fragment(
        f'<w:sectPr><w:pgSz w:w="{width}" w:h="{height}"/><w:pgMar w:top="1300" w:right="{side}" w:bottom="1200" '
        f'w:left="{side}" w:header="680" w:footer="560" w:gutter="0"/></w:sectPr>'
    )[0]


def _plain(paper: str) -> BlankDocument:
    package, styles = _plain_package()
    return BlankDocument(package.copy(), styles, _section(paper))


@cache
def _plain_package() -> tuple[Package, Styles]:
    """Made once for all the reports of a folder."""
    package = Package.empty()
    package.add("", "officeDocument", "word/document.xml", f"<w:document {XMLNS}><w:body/></w:document>")
    add_heading_numbers(package)
    styles = ensure_styles(package, numbered=True)
    return package.copy(), styles


def _from_letterhead(package: Package, paper: str) -> BlankDocument:
    """Keep the last section's page set-up, headers and footers, and the styles. Nothing of the old body goes along."""
    body = package.body()
    section = _last_section(package, paper)
    styles = ensure_styles(package, body)
    _strip(package, {item.get(R + "id") for item in section.iterchildren(*_REFERENCES)})
    return BlankDocument(package, styles, section)


def _last_section(package: Package, paper: str) -> Element:
    """With the headers and footers that it inherits from earlier sections, but not those of a cover page."""
    every = package.body().iter(W + "sectPr")
    sections = [one for one in every if next(one.iterancestors(W + "sectPrChange"), None) is None]
    section = _standard_copy(sections[-1]) if sections else _section(paper)
    references = {(item.tag, item.get(W + "type")): item for one in sections for item in one.iterchildren(*_REFERENCES)}
    superseded = [*_REFERENCES, W + "printerSettings", W + "sectPrChange"]
    if _has_a_cover(package, references):
        references = {key: item for key, item in references.items() if key[1] != "first"}
        superseded.append(W + "titlePg")
    for item in list(section.iterchildren(*superseded)):
        section.remove(item)
    section[:0] = [_standard_copy(item) for item in references.values()]
    return section


def _strip(package: Package, used: set[str | None]) -> None:
    """Take out the old body's pictures, notes and private settings. `used` are the links to keep."""
    main = package.main
    links = package.relationships(main)
    package.unlink(main, {key for key, (kind, _) in links.items() if kind not in _KEPT_PARTS and key not in used})
    package.unlink("", {key for key, (kind, _) in package.relationships("").items() if kind != "officeDocument"})
    for part in package.related(main, "footnotes", "endnotes"):
        notes = package.edit(part)
        notes[:] = [note for note in notes if note.get(W + "type", "normal") != "normal"]
    for part in package.related(main, "settings"):
        etree.strip_elements(package.edit(part), *(W + name for name in _PRIVATE_SETTINGS))
        package.unlink(part, set(package.relationships(part)))
    package.set_type(main, "officeDocument")  # It may have been a template, or have had macros.


def _has_a_cover(package: Package, references: Mapping[tuple[str, str | None], Element]) -> bool:
    """Whether the first page's header is a cover's. If the other pages have none, it is the letterhead itself."""
    usual = references.get((W + "headerReference", "default"))
    link = package.relationships(package.main).get(usual.get(R + "id", "")) if usual is not None else None
    if link is None or link[1] not in package.related(package.main, "header"):
        return False
    return next(package.read(link[1]).iter(W + "t", W + "drawing", W + "pict"), None) is not None


def _standard_copy(element: Element) -> Element:
    """A copy without the extensions whose namespaces the new document does not declare."""
    duplicate = copy.deepcopy(element)
    etree.strip_elements(duplicate, *{item.tag for item in duplicate.iter("*") if not item.tag.startswith(W)})
    etree.cleanup_namespaces(duplicate, top_nsmap={prefix: NAMESPACES[prefix] for prefix in "wr"})
    return duplicate


def _append(page: BlankDocument, kind: str, paragraph: str) -> None:
    """Add a paragraph to each header or footer of the page, making one if there is none."""
    package, tag = page.package, "hdr" if kind == "header" else "ftr"
    present = {item.get(W + "type") for item in page.section.iterchildren(f"{W}{kind}Reference")}
    has_a_title_page = setting(page.section, "titlePg") in ("", "1", "true")
    variants = ("default", "first") if has_a_title_page else ("default",)
    for variant in variants:
        if variant not in present:
            _, identifier = package.add(package.main, kind, f"word/{kind}.xml", f"<w:{tag} {XMLNS}/>")
            page.section.insert(0, fragment(f'<w:{kind}Reference w:type="{variant}" r:id="{identifier}"/>')[0])
    for part in package.related(package.main, kind):
        package.edit(part).extend(fragment(paragraph))


def _field(code: str) -> str:
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    return (
        f'{begin}<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>{separate}{run_xml(Run("1"))}{end}'
    )
