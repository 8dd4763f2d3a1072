"""The manual's examples run, and it names every command, flag, layout, field and variable."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from mpe_report.cli.commands import cli as commands
from mpe_report.exposure.rules import rule_sets
from mpe_report.report.layouts import layout_names
from mpe_report.report.variables import layout_variables
from mpe_report.settings import ROW_FIELDS
from tests.support import ROOT, SAMPLES, TWO_RADIOS, evaluated, sheet

PAGES = {path.name: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
MANUAL = "\n".join(PAGES.values())


@pytest.fixture(autouse=True)
def _samples(_in_a_scratch_folder):
    shutil.copytree(SAMPLES, "sample_inputs")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def run_lines(cli, lines):
    for line in lines:
        arguments = shlex.split(line)[1:]
        done = cli(*arguments)
        assert done.status == (arguments[0] == "diff"), (line, done.err)


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if blocks(text, "console")])
def test_the_commands_on_a_page_run_in_order(cli, page):
    run_lines(cli, "".join(blocks(PAGES[page], "console")).splitlines())


def test_the_example_in_each_commands_help(cli):
    examples = [re.search(r"Example:\n\s*(.*)", command.help)[1] for command in commands.commands.values()]
    run_lines(cli, [line for line in examples if line != "mpe-report serve"])
    assert len(examples) == 8


def test_the_python_layout_and_toml_examples(cli):
    exec(*blocks(MANUAL, "python"))
    assert Path("router.docx").exists()
    sheet(*blocks(MANUAL, "toml"), "sample_inputs/mpe-report.toml")
    assert cli("build", "sample_inputs/router.xlsx", "--layout", sheet(*blocks(MANUAL, "jinja"), "my.j2")).status == 0


def test_nothing_is_missing_from_the_manual():
    result = evaluated(TWO_RADIOS, rules="fcc,fcc-exemption")
    variables = layout_variables(result)
    names = [*ROW_FIELDS, *layout_names(), *rule_sets(), *variables, *variables["fcc"], *result.colocation]
    names += [*result.rows, *result.assessments[1].rows, *evaluated(TWO_RADIOS, rules="fcc-sar-exclusion").rows]
    flags = {min(option.opts, key=len) for command in commands.commands.values() for option in command.params}
    assert [name for name in names if f"`{name}`" not in MANUAL] == []
    assert [flag for flag in flags if flag.startswith("-") and flag not in MANUAL] == []


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text):
            path = ROOT / ("" if name == "README.md" else "docs") / target
            assert path.exists()
            assert not anchor or re.search(rf"(?im)^#+ {anchor.replace('-', '.')}$", path.read_text("utf-8"))
