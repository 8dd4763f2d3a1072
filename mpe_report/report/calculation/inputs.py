"""The sheets that the reader takes back in: transmitters, settings and open questions."""

from collections.abc import Iterable
from typing import Any

from mpe_report.records import OPEN_QUESTIONS, Device, Evaluation, Origin, records
from mpe_report.report.workbook import WorkbookCell, Worksheet, letters
from mpe_report.settings import DETAILS, is_template_path

TRANSMITTERS = "Transmitters"
_LABELS = {
    "radio": "Radio",
    "band": "Band",
    "mode": "Mode",
    "antenna": "Antenna",
    "antenna_type": "Antenna Type",
    "detail": "Detail",
}
_FIGURES = {
    "freq_low_mhz": ("Frequency Low (MHz)", 'General" MHz"'),
    "freq_high_mhz": ("Frequency High (MHz)", 'General" MHz"'),
    "power_dbm": ("Max Total Tune-up Power (dBm)", "0.00"),
    "gain_dbi": ("Directional Gain (dBi)", "0.00"),
    "radiated_dbm": ("Max Total Tune-up EIRP (dBm)", "0.00"),
    "loss_db": ("Cable Loss (dB)", None),
    "duty_percent": ("Duty Cycle (%)", 'General"%"'),
    "distance_cm": ("Distance (cm)", None),
}
_DETAIL_LABELS = dict(zip(DETAILS, ("FCC ID", "Report No.", "Product", "Model", "Applicant", "Date"), strict=True))
_ABOUT_THE_RESULTS = ("bands-together", "near-field")
"""The answers that the rows themselves do not carry."""


def _as_inputs(device: Device) -> list[dict[str, Any]]:
    """The rows such that the workbook reads back the same: U-NII is said outright, and a default distance is not."""
    rows = records(device.rows)
    for row in rows:
        origin = row["origin"]
        if origin.is_unii and not row["service"]:
            row["service"] = "Part 15E"
        if not origin.has_distance:
            row["distance_cm"] = None
    return rows


def _cells(row: dict[str, Any], labels: Iterable[str], memberships: list[str | None]) -> list[WorkbookCell]:
    return [
        *(WorkbookCell(row[name] or "-") for name in labels),
        *(WorkbookCell(row[name], shown_as=shown, is_input=True) for name, (_, shown) in _FIGURES.items()),
        WorkbookCell(row["service"]),
        *(WorkbookCell(number, is_input=True) for number in memberships),
        *map(WorkbookCell, _origins(row["origin"])),
    ]


class InputSheet:
    """The Transmitters sheet, and where each field and group stands on it."""

    def __init__(self, evaluation: Evaluation) -> None:
        rows = _as_inputs(evaluation.device)
        used = {name: heading for name, heading in _LABELS.items() if any(row[name] for row in rows)}
        labels = used or {"mode": "Mode"}
        self.count = len(rows)
        self.groups = dict(evaluation.members)
        fields = [*labels, *_FIGURES, "service", *(f"group {name}" for name in self.groups)]
        self.columns = {name: letters(at) for at, name in enumerate(fields)}
        headings = [*labels.values(), *(heading for heading, _ in _FIGURES.values()), "Service"]
        headings += [f"Group: {name}" for name in self.groups]
        headings += ["Origin: Frequency", "Origin: Power", "Origin: Gain", "Origin: Others"]
        self.page = Worksheet(TRANSMITTERS, headings, frozen_columns=len(labels))
        memberships = list(map(_memberships, self.groups.values()))
        for at, row in enumerate(rows):
            self.page.rows.append(_cells(row, labels, [numbers.get(at) for numbers in memberships]))

    def whole(self, field: str) -> str:
        column = self.columns[field]
        return f"{TRANSMITTERS}!${column}$2:${column}${self.count + 1}"


def _memberships(members: list[list[int]]) -> dict[int, str]:
    """Each row's radio within a group, by number."""
    numbers: dict[int, list[str]] = {}
    for number, rows in enumerate(members, start=1):
        for row in rows:
            numbers.setdefault(row, []).append(f"R{number}")
    return {row: ";".join(found) for row, found in numbers.items()}


def _origins(origin: Origin) -> list[str | None]:
    cells = dict(origin.cells())
    named = [cells.pop(name, None) for name in ("frequency", "power", "gain")]
    return [*named, "; ".join(f"{name}: {place}" for name, place in cells.items()) or None]


def _says_what_is_apart(device: Device) -> bool:
    """Then radios that share no group on the Transmitters sheet are not to be asked about again."""
    is_none = "none" in map(str.lower, device.settings.colocate)
    return bool(device.apart) or is_none or any(group.declared and not group.members for group in device.groups)


def _answers_to_keep(device: Device) -> list[str]:
    """A "yes" already shows in the groups."""
    given = device.settings.answer
    return [f"{id}={given[id]}" for id in device.answered if id.startswith(_ABOUT_THE_RESULTS) and given[id] != "yes"]


def settings_page(evaluation: Evaluation) -> tuple[Worksheet, dict[str, str]]:
    """The sheet, and the names by which formulas know its cells."""
    device = evaluation.device
    settings = device.settings
    lines: dict[str, str | float | None] = {
        "Exposure": settings.exposure,
        "Formula": settings.formula,
        "Reflection": settings.reflection,
        "Extremity": "yes" if settings.extremity else "no",
        "Antenna spacing": evaluation.antenna_spacing_cm,
        "Rules": ",".join(settings.rules),
        "Totals": settings.totals,
        "Layout": None if is_template_path(settings.layout) else settings.layout,
        "Co-location": "none" if _says_what_is_apart(device) else None,
        "Answer": "; ".join(_answers_to_keep(device)) or None,
        **{label: settings.details.get(name) for name, label in _DETAIL_LABELS.items()},
    }
    named = ("Exposure", "Formula", "Reflection", "Extremity", "Antenna spacing")
    rows = [
        [WorkbookCell(label), WorkbookCell(value, is_input=label in named)]
        for label, value in lines.items()
        if value or label in named
    ]
    names = {label.title().replace(" ", ""): f"Settings!$B${at}" for at, label in enumerate(named, start=2)}
    return Worksheet("Settings", ["Setting", "Value"], rows), names


def questions_page(evaluation: Evaluation) -> Worksheet:
    """While a line stands here, the verdict is Unconfirmed, in the workbook and in a report that is built from it."""
    questions = evaluation.questions if evaluation.unconfirmed else ()
    rows = [
        [WorkbookCell(question.text), WorkbookCell(question.sheet), WorkbookCell(question.cell)]
        for question in questions
    ]
    return Worksheet(OPEN_QUESTIONS, ["Question", "Sheet", "Cell"], rows)
