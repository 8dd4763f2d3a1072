"""Settings: their names and values, and which source beats which."""

import re
import tomllib
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from mpe_report.errors import InputError, choices, quoted
from mpe_report.files import read_text
from mpe_report.text import tidy

Layer = dict[str, Any]
"""What one source (flags, a sheet, the TOML file, a layout) sets. Flat, checked, and fit for JSON."""

TOML_NAME = "mpe-report.toml"
LABELS = ("radio", "band", "mode", "antenna", "antenna_type", "detail")
ROW_FIELDS = (
    *LABELS,
    *("frequency", "power", "tolerance", "eirp", "erp", "field_strength", "field_distance", "gain", "array_gain"),
    *("mimo", "streams", "stream_map", "loss", "duty", "distance", "colocation", "service"),
    *("chains", "beamforming", "slots"),
)
DETAILS = ("fcc_id", "report_no", "product", "model", "applicant", "date")
REFLECTION_FACTORS = {"none": 1.0, "ground": 2.56, "full": 4.0}

MAY_NAME_FILES: ContextVar[bool] = ContextVar("may_name_files", default=True)
"""False while uploads are read, so that nothing in them leads to another file of this computer."""

# For each setting with fixed values: the value, and the spellings that stand for it.
_CHOICES = {
    "exposure": {
        "general": r"(general( population| public)?|uncontrolled|public|exposure|environment|[ /,()-])+",
        "occupational": r"(occupational|controlled|workers?|exposure|environment|[ /,()-])+",
    },
    "formula": {"4pi": "4 ?(pi|π)", "377": "377"},
    "totals": {"exact": "exact", "printed": "printed"},
    "reflection": {"none": r"none|no|false|1", "ground": r"ground|yes|true|2[.,]56", "full": "full|4"},
    "paper": {"a4": "a4", "letter": "letter"},
}
_SWITCHES = ("fill_down", "extremity")
_LISTS = {"rules": ",", "colocate": ";", "sheet": None}
OPTIONS = (*_CHOICES, *_SWITCHES, *_LISTS, "layout", "style", "antenna_spacing", "column", "answer")


@dataclass(frozen=True)
class Settings:
    """The settings in force."""

    layout: str = "standard"
    exposure: str = "general"
    rules: tuple[str, ...] = ("fcc",)
    formula: str = "4pi"
    totals: str = "exact"
    reflection: str = "none"
    extremity: bool = False
    antenna_spacing: str | None = None
    colocate: tuple[str, ...] = ()
    sheet: tuple[str, ...] = ()
    fill_down: bool = False
    style: str | None = None
    paper: str = "a4"
    details: Mapping[str, str] = field(default_factory=dict)
    answer: Mapping[str, str] = field(default_factory=dict)
    """The answers to questions, by their ids."""

    @property
    def letterhead(self) -> Path | None:
        """The Word file that `style` names."""
        return Path(self.style) if self.style else None

    def overridden(self, *layers: Layer) -> "Settings":
        """These settings under the layers, of which the first is the strongest."""
        merged = {key: value for layer in reversed(layers) for key, value in layer.items()}
        options: dict[str, Any] = vars(self) | {
            key: tuple(value) if isinstance(value, list) else value
            for key, value in merged.items()
            if key in vars(self)
        }
        options["details"] = {**self.details, **{key: merged[key] for key in DETAILS if key in merged}}
        options["answer"] = {**self.answer, **answers_of(*layers)}
        return Settings(**options)


def parse_layer(raw: Mapping[str, Any], where: str, folder: Path | None = None) -> Layer:
    """Check one source's settings. `where` names it in messages; its paths are relative to `folder`."""
    layer: Layer = {}
    problems = []
    entries = [(key, value) for key, value in raw.items() if key != "set"]
    try:
        entries += _pairs(raw.get("set") or {}, 'FIELD=VALUE, such as "gain=3 dBi"', last=False).items()
    except ValueError as error:
        problems.append(f"{where}: {error}")
    for key, value in entries:
        if value is None or value == () or value == []:
            continue
        name = re.sub(r"[- ]", "_", key.strip().lower())
        try:
            layer[name] = _parse(name, value, folder)
        except ValueError as error:
            problems.append(f"{where}: {error}")
    if problems:
        raise InputError(*problems)
    return layer


def read_toml(path: Path) -> Layer:
    """The settings in a TOML file, or none if there is no such file. Those under `override` act as flags."""
    if not path.is_file():
        return {}
    try:
        raw = tomllib.loads(read_text(path))
        overriding = raw.pop("override") if isinstance(raw.get("override"), dict) else {}
        layer = parse_layer(raw, str(path), path.parent)
        return layer | ({"override": parse_layer(overriding, str(path), path.parent)} if overriding else {})
    except tomllib.TOMLDecodeError as error:
        mend = "Write each setting as name = \"value\", and a Windows path in 'single quotes'."
        raise InputError(f"{path}: {error}. {mend}") from None


def answers_of(*layers: Layer) -> dict[str, str]:
    """The answers that the layers give. For each question, the first layer that answers it counts."""
    return {question: answer for layer in reversed(layers) for question, answer in layer.get("answer", {}).items()}


def columns_under(flags: Layer, columns: Mapping[str, str]) -> dict[str, str]:
    """The `--column` flags, then the stored mappings of other headings. The first that names a column wins."""
    given: dict[str, str] = flags.get("column", {})
    return given | {name: meaning for name, meaning in columns.items() if name not in given}


def named_files(layer: Layer) -> list[str]:
    """The settings in a layer that name a file."""
    return [
        name for name in ("style", "layout") if name in layer and (name == "style" or is_template_path(layer[name]))
    ]


def is_template_path(layout: str) -> bool:
    """Whether a layout setting is a file of the user's rather than a built-in name."""
    return bool(re.search(r"[./\\]", layout))


def _parse(name: str, value: Any, folder: Path | None) -> Any:
    if name == "column":
        return _pairs(value, 'HEADING=FIELD, such as "Pout=power (dBm)"', last=True)
    if name == "answer":
        return _answers(value)
    if name in _LISTS:
        return _items(name, value)
    if name not in (*OPTIONS, *DETAILS, *ROW_FIELDS):
        raise ValueError(f"{quoted(name)} is not a setting. {choices(name, (*DETAILS, *ROW_FIELDS, *OPTIONS))}")
    text = _text(name, value)
    if name in _CHOICES:
        return _choice(name, text)
    if name in _SWITCHES:
        return _switch(name, text)
    if name == "style" or (name == "layout" and is_template_path(text)):
        return str(folder / str(value).strip() if folder else Path(value))
    return text.lower() if name == "layout" else text


def _items(name: str, value: Any) -> list[str]:
    """`fcc, ised`, or the same as a list."""
    items = [_text(name, item) for item in (value if isinstance(value, list | tuple) else [value])]
    if separator := _LISTS[name]:
        items = [part.strip() for item in items for part in item.split(separator) if part.strip()]
    if not items:
        raise ValueError(f"{name} is empty. Give it a value or leave it out.")
    return list(dict.fromkeys(item.lower() if name == "rules" else item for item in items))


def _choice(name: str, text: str) -> str:
    says_something = bool(re.search(r"\w", text)) and text.lower() != "exposure"
    for choice, spelling in _CHOICES[name].items():
        if says_something and re.fullmatch(spelling, text.lower()):
            return choice
    raise ValueError(f"{name} cannot be {quoted(text)}. {choices(text, _CHOICES[name])}")


def _switch(name: str, text: str) -> bool:
    if text.lower() not in ("yes", "true", "1", "no", "false", "0"):
        raise ValueError(f"{name} cannot be {quoted(text)}. Write yes or no.")
    return text.lower() in ("yes", "true", "1")


def _answers(value: Any) -> dict[str, str]:
    """`ID=CHOICE`, alone, in a list, or several in one text; or a mapping, in which true is yes."""
    if isinstance(value, str):
        value = re.sub(r"\s*=\s*", "=", value.replace("--answer", " ")).replace(";", " ").replace(",", " ").split()
    pairs = _pairs(value, "ID=CHOICE, such as bands-together=no", last=True)
    spelled = {"true": "yes", "false": "no"}
    return {question.lower(): spelled.get(choice.lower(), choice.lower()) for question, choice in pairs.items()}


def _text(name: str, value: Any) -> str:
    if isinstance(value, list | tuple | dict) or not (text := tidy(str(value))):
        raise ValueError(f"{name} needs one value. Give it one or leave it out.")
    return value.isoformat()[:10] if isinstance(value, date) else text


def _pairs(value: Any, form: str, *, last: bool) -> dict[str, Any]:
    """A mapping, or texts of the form `a=b` split at the first or the last sign."""
    if isinstance(value, Mapping):
        return {str(key): str(item) if last else item for key, item in value.items()}
    pairs = {}
    for item in value if isinstance(value, list | tuple) else [value]:
        left, _, right = str(item).rpartition("=") if last else str(item).partition("=")
        if not left.strip() or not right.strip():
            raise ValueError(f"{quoted(item)} is not of the form {form}.")
        pairs[left.strip()] = right.strip()
    return pairs
