"""Imports point one way. docs/architecture.md explains the parts."""

import ast

import pytest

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
    "cli": (*SHARED, "report", "writers.data", "workflows", "audit.whole", "web.server"),
    "web": (*SHARED, "report", "writers.html", "writers.pdf", "workflows", "audit.whole"),
    "__init__": ("errors", "version", "workflows"),
    "__main__": ("cli",),
}


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "mpe_report.by_a_relative_import" if node.level else node.module
            yield from (f"{module}.{alias.name}" for alias in node.names)


def strays(part, source):
    allowed = tuple(f"mpe_report.{name}." for name in (part, *MAY_IMPORT[part]))
    return [name for name in imported(source) if name.startswith("mpe_report") and not f"{name}.".startswith(allowed)]


def test_imports_point_one_way():
    for path in (ROOT / "mpe_report").rglob("*.py"):
        part = path.relative_to(ROOT / "mpe_report").parts[0].removesuffix(".py")
        assert strays(part, path.read_text("utf-8")) == [], path


@pytest.mark.parametrize(
    "line",
    ["import mpe_report.cli", "from mpe_report import cli", "from mpe_report.cli import run", "from ..cli import run"],
)
def test_every_form_of_a_wrong_import_is_caught(line):
    assert len(strays("exposure", line)) == 1


def test_the_public_names():
    assert mpe_report.__all__ == ["InputError", "__version__", "add_section", "evaluate", "load", "render"]
