"""Running a layout: the sandbox, the calls that it offers, and mistakes reported by line."""

import traceback
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound, TemplateSyntaxError, pass_context
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from mpe_report.errors import InputError, choices, quoted
from mpe_report.files import read_text
from mpe_report.report import equations, helpers, tables
from mpe_report.report.bands import band_gains, spans
from mpe_report.report.layouts import TEMPLATES
from mpe_report.report.model import PARTS, Block, Document, Equation, TableBlock
from mpe_report.report.prose import Aside, Part, read_prose
from mpe_report.text import counted
from mpe_report.version import __version__

_aside: ContextVar[Aside] = ContextVar("aside")


class _Loader(BaseLoader):
    """Looks beside the layout first, so that a lab can bring its own macros, and then among the built-in ones."""

    def __init__(self, folder: Path) -> None:
        self.folders = list(dict.fromkeys((folder, TEMPLATES)))
        self.tried: set[Path] = set()

    def _source(self, name: str) -> tuple[Path, str] | None:
        if ".." in Path(name).parts or Path(name).anchor:
            return None
        for path in (folder / name for folder in self.folders):
            self.tried.add(path)
            if path.is_file():
                return path, read_text(path)
        return None

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        if (found := self._source(template)) is None:
            raise TemplateNotFound(template, f"there is no template {quoted(template)} beside the layout or built in")
        return found[1], str(found[0]), lambda: self._source(template) == found


class _CompiledLayouts(FileSystemBytecodeCache):
    """The built-in layouts are kept compiled beside Python's own compiled files, where that folder can be written."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):  # A damaged file is only compiled again.
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


@pass_context
def _finalize(_: object, value: Any) -> Any:
    """Set aside whatever `{{ }}` prints. What a macro returns is the layout's own Markdown, and stays."""
    if isinstance(value, Markup):
        return value
    if isinstance(value, TableBlock | Equation | Part):
        return _aside.get().token(value)
    text = "" if value is None else str(value)
    return text and _aside.get().token(text)


def _part(name: str | None) -> Part:
    if name is not None and name not in PARTS:
        raise ValueError(f"{quoted(name)} is not a part. {choices(name, PARTS)}")
    return Part(name)


def _equation(caller: Callable[[], str]) -> Markup:
    return Markup(_aside.get().token(equations.equation(_aside.get().resolve(str(caller())))))


@cache
def _environment(folder: Path) -> tuple[Environment, _Loader]:
    loader = _Loader(folder)
    environment = ImmutableSandboxedEnvironment(
        loader=loader, undefined=StrictUndefined, autoescape=True, finalize=_finalize, trim_blocks=True, optimized=False
    )
    if folder == TEMPLATES:
        environment.bytecode_cache = _CompiledLayouts(
            str(Path(__file__).with_name("__pycache__")), f"%s.{__version__}.j2c"
        )
    environment.globals.update(
        col=tables.column, table=tables.table, facts=tables.facts, part=_part, equation=_equation
    )
    environment.globals.update(figure=helpers.figure, total=helpers.total, counted=counted)
    environment.filters.update(band_gains=band_gains, spans=spans, having=helpers.having)
    environment.filters.update(by=helpers.by, worst=helpers.worst, distinct=helpers.distinct, listed=helpers.listed)
    return environment, loader


def run_layout(path: Path, variables: Mapping[str, Any], details: Mapping[str, str]) -> Document:
    environment, loader = _environment(path.resolve().parent)
    aside = Aside()
    token = _aside.set(aside)
    try:
        markdown = environment.get_template(path.resolve().name).render(variables)
    except InputError:
        raise
    except Exception as error:  # A layout is a program of the user's, and can fail in any way.
        raise _mistake(path, error, loader.tried) from None
    finally:
        _aside.reset(token)
    return Document(_sections(read_prose(markdown, aside)), details)


def templates_used(path: Path) -> set[Path]:
    """The files whose content, or absence, has shaped what this layout gives."""
    return set(_environment(path.resolve().parent)[1].tried)


def _sections(items: Iterable[Block | Part]) -> tuple[tuple[str | None, tuple[Block, ...]], ...]:
    sections: list[tuple[str | None, list[Block]]] = [(None, [])]
    for item in items:
        if isinstance(item, Part):
            sections.append((item.name, []))
        else:
            sections[-1][1].append(item)
    return tuple((name, tuple(blocks)) for name, blocks in sections if blocks)


def _mistake(path: Path, error: Exception, templates: set[Path]) -> InputError:
    """The error at its line in the user's own file, even if it surfaced inside a built-in macro."""
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, TemplateSyntaxError):
        frames.append((error.filename or str(path), error.lineno))
    frames = [frame for frame in frames if Path(frame[0]) in templates]
    frames = [frame for frame in frames if TEMPLATES not in Path(frame[0]).parents] or frames
    where = f"{frames[-1][0]}, line {frames[-1][1]}" if frames else str(path)
    text = (
        f"there is no field {error}" if isinstance(error, KeyError) else getattr(error, "message", None) or str(error)
    )
    return InputError(f"{where}: {text.rstrip('.')}. Mend that line of the layout.")
