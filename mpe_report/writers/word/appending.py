"""The section at the end of a document that a program is assembling with python-docx."""

import io
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from lxml import etree

from mpe_report.report.model import Document
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import XMLNS, P, W
from mpe_report.wordml.package import Package
from mpe_report.writers.word import fingerprints
from mpe_report.writers.word.blocks import BlockWriter
from mpe_report.writers.word.marks import START, free_identifier, mark_name, mark_xml
from mpe_report.writers.word.memory import Memory, read_memory, write_memory
from mpe_report.writers.word.pages import text_width
from mpe_report.writers.word.styles import ensure_styles

if TYPE_CHECKING:
    import docx.document


def append_section(target: "docx.document.Document", document: Document, settings: Memory) -> None:
    """The section is marked and its settings are remembered, so that `update` can refresh it."""
    saved = io.BytesIO()
    target.save(saved)
    package = Package.from_bytes("the document", saved.getvalue())
    body = package.body()
    styles = ensure_styles(package, body)
    last = next((one for one in reversed(body.findall(P)) if xml.paragraph_text(one).strip()), None)
    level_above = (styles.level_of(last) or 0) if last is not None else 0
    writer = BlockWriter(styles, text_width(body.find(W + "sectPr")), level_above + 1)
    taken = {start.get(W + "name") for start in body.iter(START)}
    name = next(name for number in count(1) if (name := mark_name("section", number)) not in taken)
    start, end = mark_xml(name, free_identifier(package))
    content = parse_xml(f"<w:body {XMLNS}>{start}{writer.write(document.blocks())}{end}</w:body>")

    used = {style.get(xml.VAL) for style in content.iter(W + "pStyle", W + "tblStyle")}
    used -= {style.style_id for style in target.styles}
    for style in package.read(package.related(package.main, "styles")[0]).iter(W + "style"):
        if style.get(W + "styleId") in used:
            target.styles.element.append(parse_xml(etree.tostring(style)))
    page_setup = target.element.body.get_or_add_sectPr()
    for element in list(content):
        page_setup.addprevious(element)

    blocks = (read_memory(package) or Memory()).blocks | {name: [fingerprints.of_lines(writer.lines)]}
    write_memory(package, replace(settings, blocks=blocks))
    _put_properties(target, xml.serialise(package.read(package.related("", "custom-properties")[0])))


def _put_properties(target: "docx.document.Document", properties: bytes) -> None:
    container = target.part.package
    for key, link in list(container.rels.items()):
        if link.reltype == RELATIONSHIP_TYPE.CUSTOM_PROPERTIES:
            del container.rels[key]
    part = Part(PackURI("/docProps/custom.xml"), CONTENT_TYPE.OFC_CUSTOM_PROPERTIES, properties, container)
    container.relate_to(part, RELATIONSHIP_TYPE.CUSTOM_PROPERTIES)
