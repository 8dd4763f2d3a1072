"""Which settings a report keeps for its next update. It goes to customers, so: no path, and nothing unprinted."""

from collections.abc import Container, Iterable
from pathlib import Path
from typing import Any

from mpe_report.errors import InputError
from mpe_report.records import Device
from mpe_report.report.model import Block, text_of
from mpe_report.settings import (
    DETAILS,
    LABELS,
    MAY_NAME_FILES,
    TOML_NAME,
    Layer,
    Settings,
    answers_of,
    columns_under,
    is_template_path,
    parse_layer,
)
from mpe_report.text import disguise, is_named
from mpe_report.workflows.loading import load_device
from mpe_report.writers.word.memory import Memory

_OPTIONS = ("layout", "exposure", "rules", "formula", "totals", "reflection", "extremity")
"""These carry over from a sheet too. Its other values do not: a duty cycle that is taken out must not come back."""
_NOT_KEPT = ("style", "paper")
_TEXTS = (*DETAILS, *LABELS)


def memory_of(device: Device, blocks: Iterable[Block]) -> Memory:
    """What to remember of a device's settings in a report that prints these blocks."""
    layers = device.layers
    given, sheet = layers.get("flags", {}), layers.get("sheet", {})
    flags = _without(given, (*_NOT_KEPT, "answer"))
    outside = _without(layers.get("fallback", {}) | layers.get("toml", {}), (*sheet, "column", "sheet"))
    others = _without(outside | _options(sheet), (*flags, *_NOT_KEPT, "answer"))
    used = {question: answer for question, answer in device.settings.answer.items() if question in device.answered}
    flagged = {question: answer for question, answer in given.get("answer", {}).items() if question in used}
    for layer, answers in ((flags, flagged), (others, _without(used, flagged))):
        if answers:
            layer["answer"] = answers
    printed = "\n".join(map(text_of, blocks)) if set(_TEXTS) & {*flags, *others} else ""
    return Memory(_storable(flags, printed), _storable(others, printed))


def _without(layer: Layer, names: Container[str]) -> Layer:
    return {name: value for name, value in layer.items() if name not in names}


def load_for_report(
    report: Path, sheet: Path, flags: Layer, memory: Memory | None, from_tables: Layer
) -> tuple[Device, Layer, Layer]:
    """The device, the remembered flags that were used, and the remembered settings that filled gaps.

    `from_tables` is what a hand-made report's own tables show, and fills the gaps that are left.
    """
    memory, folders = memory or Memory(), [report.parent, sheet.parent, *([Path()] if MAY_NAME_FILES.get() else [])]
    recalled = recall(str(report), memory.flags, flags, folders)
    columns = columns_under(flags, recalled.get("column", {}))
    given = recalled | flags | ({"column": columns} if columns else {})
    if answers := answers_of(flags, recalled):
        given["answer"] = answers

    def for_the_gaps(known: Layer) -> Layer:
        return recall(str(report), from_tables | fallback_for(memory.fallback, sheet), known, folders)

    device = load_device(sheet, given, for_the_gaps)
    remembered = {name: value for name, value in device.layers["fallback"].items() if name in memory.fallback}
    return device, recalled, remembered


def fallback_for(stored: Layer, sheet: Path) -> Layer:
    """What may fill gaps. A TOML file's values count only if the sheet now has no such file beside it."""
    if not sheet.with_name(TOML_NAME).is_file():
        return stored
    return {name: value for name, value in stored.items() if name in (*_OPTIONS, "answer")}


def _options(layer: Layer) -> Layer:
    return {name: value for name, value in layer.items() if name in _OPTIONS}


def recall(name: str, stored: Layer, given: Layer, folders: Iterable[Path]) -> Layer:
    """Remembered settings that `given` does not replace. A layout file is looked for in `folders`."""
    kept = {
        key: value for key, value in stored.items() if key not in (*given, *_NOT_KEPT) or key in ("column", "answer")
    }
    layer = parse_layer(kept, f"{name}, remembered settings")
    if is_template_path(layer.get("layout", "")):
        del layer["layout"]  # Never written by this product, and a report must not choose a file to run.
    if layer.get("layout", "").startswith("#"):
        files = (file for folder in folders for file in sorted(folder.glob("*.*")))
        found = next((file for file in files if is_named(file.name, layer["layout"])), None)
        if found is None:
            raise InputError(
                f"{name}: the report was made with a layout file of your own, which is not beside the report or "
                "the sheet. Put it there under the same name, or give it with --layout."
            )
        layer["layout"] = str(found)
    return layer


def spelled(layer: Layer) -> str:
    """Settings as the flags that would give them."""
    flags = []
    for name, value in layer.items():
        flag = "--" + name.replace("_", "-")
        if name in ("column", "sheet"):
            flags.append(f"{flag} as before")
        elif name == "answer":
            flags += [f"{flag} {question}={answer}" for question, answer in value.items()]
        elif name in vars(Settings()) or name == "distance":
            flags += _as_flags(flag, ",".join(value) if name == "rules" else value)
        else:
            flags.append(f'--set "{name}={value}"')
    return " ".join(flags)


def _storable(layer: Layer, printed: str) -> Layer:
    """File, sheet and column names are not printed, so only their fingerprints are kept. Unprinted text is dropped."""
    layer = {name: value for name, value in layer.items() if name not in _TEXTS or value in printed}
    if is_template_path(layer.get("layout", "")):
        layer["layout"] = disguise(Path(layer["layout"]).name)
    if "sheet" in layer:
        layer["sheet"] = list(map(disguise, layer["sheet"]))
    if "column" in layer:
        layer["column"] = {disguise(heading): field for heading, field in layer["column"].items()}
    return layer


def _as_flags(flag: str, value: Any) -> list[str]:
    """`--extremity`, `--distance 25cm`, or `--colocate "A+B C"` for each of a list."""
    if value is True:
        return [flag]
    items = value if isinstance(value, list) else [value]
    return [f'{flag} "{item}"' if " " in item else f"{flag} {item}" for item in items if item]
