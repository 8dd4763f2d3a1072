"""What a report remembers about itself, kept as custom document properties. docs/regeneration.md gives the format."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from lxml import etree

from mpe_report.errors import InputError
from mpe_report.text import digest
from mpe_report.wordml.package import Package

FORMAT = 2
_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/custom-properties"
_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/docPropsVTypes"
_USER_DEFINED = "{D5CDD505-2E9C-101B-9397-08002B2CF9AE}"
_PREFIX = "mpe-report."
_PIECE = 240
"""Word cuts a property off at 255 characters."""


@dataclass
class Memory:
    flags: dict[str, Any] = field(default_factory=dict)
    fallback: dict[str, Any] = field(default_factory=dict)
    blocks: dict[str, list[str]] = field(default_factory=dict)
    """For each mark, the fingerprints that its block has when unedited: with revisions accepted, or rejected."""
    frame: str | None = None
    """The fingerprint of everything else, if the whole file is ours."""
    content: str | None = None
    """The digest of the file's parts as written, which spares a parse when nothing has touched it."""
    header: dict[str, str] | None = None
    """The details that were put in the page header."""
    format: int = FORMAT


def content_digest(package: Package) -> str:
    parts = package.side_texts()
    return digest("".join(digest(package.raw(part)) for part in (package.main, *parts)))


def read_memory(package: Package) -> Memory | None:
    pieces = {
        item.get("name", ""): "".join(map(str, item.itertext()))
        for part in package.related("", "custom-properties")
        for item in package.read(part)
        if item.get("name", "").startswith(_PREFIX)
    }
    try:
        stored = json.loads("".join(pieces[f"{_PREFIX}{number + 1}"].strip() for number in range(len(pieces))))
        if stored["format"] > FORMAT:
            raise InputError(f"{package.name}: a newer mpe-report wrote this report. Upgrade mpe-report to change it.")
        memory = Memory(**stored)
    except (ValueError, TypeError, KeyError, AttributeError):
        return None
    parts = (memory.flags, memory.fallback, memory.blocks, memory.header or {})
    return memory if all(isinstance(part, dict) for part in parts) else None


def write_memory(package: Package, memory: Memory) -> None:
    if not package.related("", "custom-properties"):
        package.add(
            "", "custom-properties", "docProps/custom.xml", f'<Properties xmlns="{_NAMESPACE}" xmlns:vt="{_TYPES}"/>'
        )
    root = package.edit(package.related("", "custom-properties")[0])
    root[:] = [item for item in root if not item.get("name", "").startswith(_PREFIX)]
    # No spaces, since a property loses those at its ends.
    text = json.dumps({"format": FORMAT} | asdict(memory), separators=(",", ":")).replace(" ", "\\u0020")
    first = max((int(item.get("pid", 1)) for item in root), default=1) + 1
    for number, start in enumerate(range(0, len(text), _PIECE)):
        name = f"{_PREFIX}{number + 1}"
        item = etree.SubElement(
            root, f"{{{_NAMESPACE}}}property", {"fmtid": _USER_DEFINED, "pid": str(first + number), "name": name}
        )
        etree.SubElement(item, f"{{{_TYPES}}}lpwstr").text = text[start : start + _PIECE]
