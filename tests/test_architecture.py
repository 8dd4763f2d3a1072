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
    "assessing": (*SHARED, "exposure", "sheets.spelling", "report.helpers"),
    "writers": (*SHARED, "wordml", "report.model", "report.workbook"),
    "audit": (*SHARED, "exposure", "sheets"),
    "revise": (*SHARED, "wordml", "report.model", "writers.word"),
    "workflows": (*SHARED, "wordml", "exposure", "sheets", "assessing", "report", "writers", "audit", "revise"),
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


def branches(function):
    """Each way through: conditions, loops, handlers, cases, and every further operand of `and` and `or`."""
    count = 1
    for node in ast.walk(function):
        if isinstance(node, ast.If | ast.IfExp | ast.For | ast.While | ast.ExceptHandler | ast.match_case):
            count += 1
        elif isinstance(node, ast.comprehension):
            count += 1 + len(node.ifs)
        elif isinstance(node, ast.BoolOp):
            count += len(node.values) - 1
    return count


def test_branches_are_counted_inside_expressions():
    assert branches(ast.parse("def f(a):\n    return [x for x in a if x and not x.b] or None")) == 5


def test_no_function_has_more_than_15_branches():
    for path in (ROOT / "mpe_report").rglob("*.py"):
        functions = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.FunctionDef)]
        assert [function.name for function in functions if branches(function) > 15] == [], path


def test_the_public_names():
    assert mpe_report.__all__ == ["InputError", "__version__", "add_section", "evaluate", "load", "render"]
