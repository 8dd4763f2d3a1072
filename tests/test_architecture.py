"""Imports point one way. docs/architecture.md explains the parts."""

import ast

import mpe_report
from tests.support import ROOT

SHARED = ("capacity", "drafts", "questions", "errors", "files", "records", "settings", "text", "version")
MAY_IMPORT = {
    **dict.fromkeys(SHARED, SHARED),
    "wordml": SHARED,
    "exposure": ("records", "text"),
    "sheets": (*SHARED, "wordml", "exposure.decibels", "exposure.antennas"),
    "report": (*SHARED, "exposure"),
    "writers": (*SHARED, "wordml", "report.model", "report.workbook"),
    "audit": (*SHARED, "exposure", "sheets"),
    "revise": (*SHARED, "wordml", "report.model", "writers.word"),
    "workflows": (*SHARED, "wordml", "exposure", "sheets", "report", "writers", "audit", "revise"),
    "cli": (*SHARED, "report", "writers.data", "workflows", "audit.findings", "audit.whole"),
    "__init__": ("errors", "version", "workflows"),
    "__main__": ("cli",),
}


def test_imports_point_one_way():
    strays = []
    for path in (ROOT / "mpe_report").rglob("*.py"):
        part = path.relative_to(ROOT / "mpe_report").parts[0].removesuffix(".py")
        allowed = tuple(f"mpe_report.{name}." for name in (part, *MAY_IMPORT[part]))
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("mpe_report"):
                strays += [
                    (path.name, node.module)
                    for name in node.names
                    if not f"{node.module}.{name.name}.".startswith(allowed)
                ]
    assert strays == []


def test_the_public_names():
    assert mpe_report.__all__ == ["InputError", "__version__", "add_section", "evaluate", "load", "render"]
