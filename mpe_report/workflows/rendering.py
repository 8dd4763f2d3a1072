"""Step three: an evaluation to files."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mpe_report.errors import InputError, choices, quoted
from mpe_report.records import Evaluation
from mpe_report.report.cautions import with_cautions
from mpe_report.report.environment import run_layout
from mpe_report.report.layouts import find_layout
from mpe_report.report.model import Document, Paragraph, Run
from mpe_report.report.variables import layout_variables
from mpe_report.settings import DETAILS, parse_layer
from mpe_report.workflows.outputs import FORMATS, format_of, save
from mpe_report.workflows.remembering import memory_of
from mpe_report.writers.data import json_text, results_of, write_csv
from mpe_report.writers.markdown import write_markdown
from mpe_report.writers.pdf import write_pdf
from mpe_report.writers.word.document import write_docx
from mpe_report.writers.word.pages import header_lines, new_page

if TYPE_CHECKING:
    import docx.document

_PRESENTATION = ("layout", "style", "paper", "totals", *DETAILS)


def render(evaluation: Evaluation, *paths: str | PathLike[str], force: bool = False, **settings: Any) -> list[Path]:
    """Write the section to each path, in the format that its suffix names, and return the paths.

    The settings may change the presentation: layout, style, paper, totals and the report details.
    A Word file that holds somebody's work is overwritten only with `force`.
    """
    evaluation = _presented(evaluation, settings, "render()")
    targets = [Path(path) for path in paths]
    if not targets:
        raise InputError('render(): name at least one file to write, such as "report.docx".')
    save(contents_of(evaluation, targets), inputs_of(evaluation), force=force)
    return targets


def add_section(document: "docx.document.Document", result: Evaluation, **settings: Any) -> None:
    """Append the section to a python-docx document, in its page width and heading styles.

    The settings are those of `render`, but for style and paper.
    """
    import docx.document

    from mpe_report.writers.word.appending import append_section

    if not isinstance(document, docx.document.Document) or not isinstance(result, Evaluation):
        raise InputError("add_section(): give a python-docx Document, and then what evaluate() returned.")
    if {"style", "paper"} & set(settings):
        raise InputError("add_section(): the document has its own style and paper. Leave those settings out.")
    evaluation = _presented(result, settings, "add_section()")
    section = compose(evaluation)
    append_section(document, section, memory_of(evaluation.device, section.blocks()))


def _presented(evaluation: Evaluation, settings: dict[str, Any], caller: str) -> Evaluation:
    layer = parse_layer(settings, caller)
    for name in layer:
        if name not in _PRESENTATION:
            raise InputError(f"{caller}: {name} changes the results. Give it to load() instead.")
    return replace(evaluation, device=evaluation.device.with_flags(layer))


def inputs_of(evaluation: Evaluation) -> list[Path | None]:
    settings = evaluation.device.settings
    return [evaluation.device.path, settings.letterhead, find_layout(settings.layout).path]


def compose(evaluation: Evaluation) -> Document:
    """The section as the device's layout sets it."""
    settings = evaluation.device.settings
    document = run_layout(find_layout(settings.layout).path, layout_variables(evaluation), settings.details)
    return with_cautions(document, evaluation)


def header_blocks(document: Document) -> list[Paragraph]:
    """What the page header prints, as blocks."""
    return [Paragraph((Run(document.details.get(name, "")),)) for name in ("fcc_id", "report_no")]


def page_header(evaluation: Evaluation, document: Document) -> list[str]:
    """The lines of text at the top of each page, the letterhead's too."""
    settings = evaluation.device.settings
    return header_lines(new_page(settings.letterhead, settings.paper, document.details))


def contents_of(evaluation: Evaluation, paths: Iterable[Path]) -> dict[Path, bytes]:
    formats = {path: format_of(path) or "" for path in paths}
    for path, name in formats.items():
        if not name:
            raise InputError(f"{path}: {quoted(path.suffix)} is not an output format. {choices(path.suffix, FORMATS)}")
    wanted = set(formats.values())
    made = {}
    if wanted & {"docx", "md", "pdf"}:
        document, settings = compose(evaluation), evaluation.device.settings
        if "md" in wanted:
            made["md"] = write_markdown(document)
        if wanted & {"docx", "pdf"}:
            memory = memory_of(evaluation.device, (*document.blocks(), *header_blocks(document)))
            made["docx"] = write_docx(document, memory, settings.letterhead, settings.paper)
        if "pdf" in wanted:
            made["pdf"] = write_pdf(made["docx"])
    if "json" in wanted:
        made["json"] = json_text(results_of(evaluation)).encode("utf-8", "replace")
    if "csv" in wanted:
        made["csv"] = write_csv(evaluation)
    if "xlsx" in wanted:
        from mpe_report.report.calculation.book import calculation
        from mpe_report.writers.calculation import write_calculation

        made["xlsx"] = write_calculation(calculation(evaluation))
    return {path: made[name] for path, name in formats.items()}
