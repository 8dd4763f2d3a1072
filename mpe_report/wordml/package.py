"""A DOCX as a set of parts. A part that is not asked for as XML is written back byte for byte."""

import io
import posixpath
import zipfile
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from mpe_report import capacity, files
from mpe_report.errors import InputError
from mpe_report.wordml.elements import DECLARATION, NAMESPACES, Element, W, parse, serialise

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPES = "[Content_Types].xml"
_CORE = "core-properties"
_OFFICE_TYPE = "application/vnd.openxmlformats-officedocument"
_CONTENT_TYPES = {
    "officeDocument": f"{_OFFICE_TYPE}.wordprocessingml.document.main+xml",
    "custom-properties": f"{_OFFICE_TYPE}.custom-properties+xml",
    "theme": f"{_OFFICE_TYPE}.theme+xml",
    _CORE: "application/vnd.openxmlformats-package.core-properties+xml",
}


class Package:
    def __init__(self, name: str, parts: dict[str, bytes]) -> None:
        self.name = name
        self._parts = parts
        self._edited: dict[str, Element] = {}

    @classmethod
    def empty(cls) -> "Package":
        types = (
            f'{DECLARATION}<Types xmlns="{_PACKAGE}/content-types"><Default Extension="xml" '
            'ContentType="application/xml"/><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>'
        )
        return cls("", {_TYPES: types.encode()})

    @classmethod
    def open(cls, path: Path) -> "Package":
        return cls.from_bytes(str(path), files.read_bytes(path, capacity.WORD_BYTES))

    @classmethod
    def from_bytes(cls, name: str, data: bytes) -> "Package":
        files.refuse_unreadable(name, data)
        wrong = InputError(
            f'{name}: this is not a Word .docx file. In Word, use Save As with "Word Document (*.docx)".'
        )
        if not data.startswith(files.ZIP_MAGIC):
            raise wrong
        with files.unzipped(name, data, capacity.WORD_UNPACKED_BYTES) as archive:
            package = cls(name, {entry: archive.read(entry) for entry in archive.namelist()})
        main = package.related("", "officeDocument")
        if _TYPES not in package._parts or not main or NAMESPACES["w"].encode() not in package.raw(main[0])[:20_000]:
            raise wrong
        return package

    def copy(self) -> "Package":
        """The package as it is now, to be edited apart from this one."""
        return Package(self.name, {part: self.raw(part) for part in self._parts})

    @property
    def main(self) -> str:
        return self.related("", "officeDocument")[0]

    def body(self) -> Element:
        """The document's body, to edit."""
        body = self.edit(self.main).find(W + "body")
        if body is None:
            raise files.damaged_error(self.name)
        return body

    def raw(self, part: str) -> bytes:
        return serialise(self._edited[part]) if part in self._edited else self._parts[part]

    def read(self, part: str) -> Element:
        """A part's XML, to look at."""
        if part in self._edited:
            return self._edited[part]
        if len(self._parts[part]) > capacity.WORD_PART_BYTES or self._parts[part].count(b"<") > capacity.XML_TAGS:
            limit = capacity.WORD_PART_BYTES // capacity.MIB
            raise InputError(f"{self.name}: its text unpacks to more than the limit of {limit} MiB. Split the report.")
        try:
            return parse(self._parts[part])
        except etree.XMLSyntaxError:
            raise files.damaged_error(self.name) from None

    def edit(self, part: str) -> Element:
        """A part's XML; changes to it are saved."""
        self._edited[part] = self.read(part)
        return self._edited[part]

    def put(self, part: str, data: bytes) -> None:
        self._edited.pop(part, None)
        self._parts[part] = data

    def relationships(self, source: str) -> dict[str, tuple[str, str]]:
        """The kind and the target of each relationship of a part (or of the package, for ""), by id."""
        if _rels(source) not in self._parts:
            return {}
        folder = "/" + posixpath.dirname(source)
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, unquote(link.get("Target", "")))).lstrip("/"),
            )
            for link in self.read(_rels(source))
        }

    def related(self, source: str, *kinds: str) -> list[str]:
        return [part for kind, part in self.relationships(source).values() if kind in kinds and part in self._parts]

    def side_texts(self) -> list[str]:
        """The parts that hold text beside the body."""
        return sorted(self.related(self.main, "header", "footer", "comments", "footnotes", "endnotes"))

    def add(self, source: str, kind: str, part: str, xml: str) -> tuple[str, str]:
        """Add a part under a name like `part`. Returns its name and its relationship's id."""
        stem, number = part.removesuffix(".xml"), 1
        while part in self._parts:
            number += 1
            part = f"{stem}{number}.xml"
        self.put(part, (DECLARATION + xml).encode())
        self.set_type(part, kind)
        self._parts.setdefault(_rels(source), f'<Relationships xmlns="{_PACKAGE}/relationships"/>'.encode())
        links = self.edit(_rels(source))
        taken = {link.get("Id") for link in links}
        identifier = next(f"rId{n}" for n in range(1, len(taken) + 2) if f"rId{n}" not in taken)
        base = f"{_PACKAGE}/relationships/metadata" if kind == _CORE else NAMESPACES["r"]
        target = posixpath.relpath("/" + part, "/" + posixpath.dirname(source))
        tag = f"{{{_PACKAGE}/relationships}}Relationship"
        etree.SubElement(links, tag, Id=identifier, Type=f"{base}/{kind}", Target=target)
        return part, identifier

    def set_type(self, part: str, kind: str) -> None:
        self._forget_types({part})
        content_type = _CONTENT_TYPES.get(kind, f"{_OFFICE_TYPE}.wordprocessingml.{kind}+xml")
        tag = f"{{{_PACKAGE}/content-types}}Override"
        etree.SubElement(self.edit(_TYPES), tag, PartName="/" + part, ContentType=content_type)

    def unlink(self, source: str, identifiers: set[str]) -> None:
        """Drop relationships, and every part that nothing leads to any more."""
        if not identifiers:
            return
        links = self.edit(_rels(source))
        for link in [link for link in links if link.get("Id") in identifiers]:
            links.remove(link)
        reached, queue = {_TYPES}, [""]
        while queue:
            part = queue.pop()
            if part not in reached:
                reached |= {part, _rels(part)}
                queue += [target for _, target in self.relationships(part).values()]
        dropped = set(self._parts) - reached
        self._forget_types(dropped)
        for part in dropped:
            del self._parts[part]

    def to_bytes(self) -> bytes:
        """The file. Equal parts give equal bytes: the archive holds no time and no trace of the system."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for part in self._parts:
                entry = zipfile.ZipInfo(part, (1980, 1, 1, 0, 0, 0))
                entry.create_system = 0
                archive.writestr(entry, self.raw(part), zipfile.ZIP_DEFLATED, compresslevel=2)
        return buffer.getvalue()

    def _forget_types(self, parts: set[str]) -> None:
        types = self.edit(_TYPES)
        for entry in [entry for entry in types if entry.get("PartName", "")[1:] in parts]:
            types.remove(entry)


def _rels(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", name + ".rels")
