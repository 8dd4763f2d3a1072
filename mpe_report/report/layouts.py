"""Finding layouts, and what their opening comment declares."""

import re
from dataclasses import dataclass
from pathlib import Path

from mpe_report.errors import InputError, choices, quoted
from mpe_report.files import read_text
from mpe_report.settings import Layer, is_template_path, parse_layer

_PACKAGE = Path(__file__).resolve().parents[1]
TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
"""Inside the package when installed from a wheel, and beside it in a checkout."""


@dataclass(frozen=True)
class Layout:
    path: Path
    summary: str
    defaults: Layer


def layout_names() -> list[str]:
    return sorted((path.stem for path in TEMPLATES.glob("*.j2")), key=lambda name: (name != "standard", name))


def find_layout(name: str) -> Layout:
    """A built-in layout by name, or a template by path."""
    path = Path(name) if is_template_path(name) else TEMPLATES / f"{name}.j2"
    if not is_template_path(name) and not path.is_file():
        raise InputError(
            f"There is no layout {quoted(name)}. {choices(name, layout_names())} Or give a template's path."
        )
    comment = re.match(r"\s*\{#(.*?)#\}", read_text(path), re.DOTALL)
    text = comment[1].strip() if comment else ""
    defaults = dict(re.findall(r"(?m)^\s*default (\w+) *= *(.+?)\s*$", text))
    return Layout(path, text.partition("\n")[0], parse_layer(defaults, f"{path}, opening comment", path.parent))
