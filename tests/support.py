"""Inputs for the tests, and readers of our outputs that share no code with the product."""

import math
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import docx
import openpyxl
import pytest
from lxml import etree
from markdown_it import MarkdownIt
from openxml_audit import OpenXmlValidator

import mpe_report
from mpe_report.writers.pdf import find_libreoffice

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "sample_inputs"
LAYOUTS = ("standard", "directional-gain", "colocation", "safe-distance", "tune-up", "per-antenna", "module")
HEAD = "Mode,Frequency (MHz),Tune-up Power (dBm),Antenna Gain (dBi)"
TWO_RADIOS = f"""Radio,{HEAD},Co-location
WLAN,11b,2412-2462,20,3,All
WLAN,11a,5180-5825,22,5,All
BT,BLE,2402-2480,6,2,All"""
RETUNED = TWO_RADIOS.replace("5825,22", "5825,21")
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"

needs_libreoffice = pytest.mark.skipif(find_libreoffice() is None, reason="LibreOffice is not installed")


def density(eirp_dbm, distance_cm=20):
    """S = EIRP / 4πR², in mW/cm²."""
    return 10 ** (eirp_dbm / 10) / (4 * math.pi * distance_cm**2)


def sheet(text, name="device.csv", encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes((text + "\n").encode(encoding))
    return path


def workbook(sheets, name="device.xlsx", tweak=None):
    """`sheets` is a list of rows, or a mapping of sheet names to rows. `tweak` is given the last sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (sheets if isinstance(sheets, dict) else {"Data": sheets}).items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    if tweak:
        tweak(page)
    book.save(name)
    return Path(name)


def evaluated(source, **settings):
    return mpe_report.evaluate(mpe_report.load(sheet(source) if isinstance(source, str) else source, **settings))


def refusal(source, **settings):
    with pytest.raises(mpe_report.InputError) as caught:
        evaluated(source, **settings)
    return str(caught.value)


def built(source, name="out.docx", **settings):
    return mpe_report.render(evaluated(source, **settings), name, force=True)[0]


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, part, change):
    """Change one part's bytes inside a zip file."""
    content = parts(path)
    changed = change(content[part])
    assert changed != content[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (content | {part: changed}).items():
            archive.writestr(name, data)


def body_of(path):
    return etree.fromstring(parts(path)["word/document.xml"])[0]


def text_of(element):
    return "".join(node.text or "" for node in element.iter(W + "t"))


def word_text(path):
    return "\n".join(text_of(paragraph) for paragraph in body_of(path).iter(W + "p")).replace("\u00a0", " ")


def word_rows(path):
    return [[text_of(cell) for cell in row.iter(W + "tc")] for row in body_of(path).iter(W + "tr")]


def markdown_rows(path):
    rows = []
    inside = False
    for token in MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(Path(path).read_text("utf-8")):
        if token.type in ("tr_open", "tr_close"):
            inside = token.type == "tr_open"
            rows += [[]] if inside else []
        elif inside and token.type == "inline":
            rows[-1].append("".join(child.content for child in token.children if child.type == "text"))
    return rows


def holds(rows, *cells):
    """Whether some row has these cells, in this order."""
    return any(all(cell in rest for cell in cells) for rest in map(iter, rows))


def figures(rows):
    return [cell for row in rows for cell in row if re.fullmatch(r"[-+]?\d+\.\d+", cell)]


def assert_valid(path, like=None):
    """No fault that openxml-audit finds (beyond those of `like`), and none of the two that it misses."""

    def faults(file):
        found = {error.description for error in OpenXmlValidator().validate(file).errors}
        return {fault.partition(" contains ")[0] for fault in found}

    assert faults(_without_equation_revisions(path)) - (faults(like) if like else set()) == set()
    for table in body_of(path).iter(W + "tbl"):
        grid = [int(column.get(W + "w")) for column in table.find(W + "tblGrid")]
        for row in table.iter(W + "tr"):
            spans = [cell.find(f"{W}tcPr/{W}gridSpan") for cell in row.iter(W + "tc")]
            assert sum(1 if span is None else int(span.get(W + "val")) for span in spans) == len(grid)


def _without_equation_revisions(path):
    """Word puts an equation's revision inside `m:r`, which openxml-audit takes for a fault. Its content is validated."""

    def unwrapped(data):
        return re.sub(rb"<m:r><w:(ins|del) [^>]*>(.*?)</w:\1></m:r>", rb"<m:r>\2</m:r>", data)

    if not re.search(b"<m:r><w:(ins|del) ", parts(path)["word/document.xml"]):
        return path
    rewrite(copy := Path(shutil.copy(path, "unwrapped.docx")), "word/document.xml", unwrapped)
    return copy


def edit_word(path, old, new):
    """Type over a run's text, as a person would."""
    document = docx.Document(path)
    node = next(node for node in document.element.body.iter(W + "t") if old in node.text)
    node.text = node.text.replace(old, new)
    document.save(path)


def libreoffice(paths, to, folder="saved"):
    """Open files in LibreOffice and save them again."""
    with tempfile.TemporaryDirectory() as profile:
        options = [
            f"-env:UserInstallation={Path(profile).as_uri()}",
            "--headless",
            "--convert-to",
            to,
            "--outdir",
            folder,
        ]
        subprocess.run([find_libreoffice(), *options, *map(str, paths)], check=True, capture_output=True, timeout=300)
    return [Path(folder, f"{Path(path).stem}.{to.split(':')[0]}") for path in paths]


def resolved(path, keep):
    """The document's text, cell by cell, after accepting (`ins`) or rejecting (`del`) all of our revisions."""
    body = body_of(path)
    for revision in list(body.iter(W + ("del" if keep == "ins" else "ins"))):
        if revision.get(W + "author") == "mpe-report":
            above = list(revision.iterancestors())
            owner = revision
            if above[0].tag in (W + "trPr", W + "rPr"):
                owner = next(item for item in above if item.tag in (W + "tr", W + "p"))
            if owner.getparent() is not None:
                owner.getparent().remove(owner)
    items = body.iter(W + "p", W + "tr", W + "vMerge")
    return [
        (item.tag, item.get(W + "val"), "".join(t.text or "" for t in item.iter("{*}t", W + "delText")))
        for item in items
    ]


def revised(path, kind):
    return ["".join(item.itertext()) for item in body_of(path).iter(W + kind) if item.get(W + "author") == "mpe-report"]
