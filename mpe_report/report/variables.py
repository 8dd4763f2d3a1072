"""An evaluation as the variables that a layout sees. docs/layouts.md lists them; they are public."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from mpe_report.exposure.rules import rule_sets
from mpe_report.exposure.ruleset import RuleSet
from mpe_report.exposure.scope import MOBILE_CM
from mpe_report.records import PASSING, UNCONFIRMED, Assessment, Evaluation, Origin, records
from mpe_report.report.columns import density_columns
from mpe_report.report.derivations import derivations
from mpe_report.report.figures import ByField, Printer
from mpe_report.report.helpers import worst
from mpe_report.report.limits import cap_text, limit_view
from mpe_report.report.scope import scope_view
from mpe_report.report.statement import statement_view
from mpe_report.settings import DETAILS, LABELS, REFLECTION_FACTORS

_CASES_NOTE = (
    "Where a mode is declared for several channels or cases, the one with the highest ratio in each band is shown."
)


def layout_variables(evaluation: Evaluation, *, every_case: bool = False) -> dict[str, Any]:
    """Without `every_case`, the cases of a matrix are cut down to the worst of each mode and band."""
    settings = evaluation.device.settings
    origins: list[Origin] = evaluation.device.rows["origin"].tolist()
    assessments = [_assessment(one, origins, evaluation, every_case=every_case) for one in evaluation.assessments]
    is_cut_down = len(assessments[0]["rows"]) < len(origins)
    setup_heading = _setup_heading(assessments[0]["rows"])
    for view in (view for view in assessments if view["kind"] == "density"):
        view["columns"] = density_columns(view, setup_heading)
    return {
        "verdict": evaluation.verdict,
        "unconfirmed": evaluation.unconfirmed,
        "antennas": [antenna._asdict() for antenna in evaluation.device.antennas],
        "setup_heading": setup_heading,
        "details": {name: settings.details.get(name) for name in DETAILS},
        "formula": settings.formula,
        "totals": settings.totals,
        "reflection": REFLECTION_FACTORS[settings.reflection],
        "extremity": settings.extremity,
        "antenna_spacing": settings.antenna_spacing,
        "assumptions": [_CASES_NOTE] * is_cut_down + evaluation.assumptions,
        "groups_assumed": evaluation.groups_assumed,
        "radios_alone": list(evaluation.radios_alone),
        "assessments": assessments,
        "statement": partial(statement_view, evaluation, assessments),
        "fcc": next((assessment for assessment in assessments if assessment["name"] == "fcc"), None),
    }


def labelled_rows(assessment: Assessment, origins: Sequence[Origin]) -> list[dict[str, Any]]:
    """An assessment's rows with their typed `digits`, and the words that name them in a table and in a sentence."""
    rows = records(assessment.rows)
    for row, origin in zip(rows, origins, strict=True):
        row["digits"] = origin.digits
    if any(row["detail"] for row in rows):
        _drop_needless_details(rows, origins)
    for row, frequency in zip(rows, Printer("frequency").each(ByField(rows)), strict=True):
        antenna, detail = row["antenna"], row["detail"]
        setup = f"{antenna}, {detail}" if antenna and detail else antenna or detail or None
        label = _label(row["radio"], row["band"], row["mode"], setup)
        row["frequency_text"], row["setup"], row["label"] = f"{frequency} MHz", setup, label
        row["name"] = f"{label} ({frequency} MHz)" if label else f"{frequency} MHz"
    return rows


def _drop_needless_details(rows: Sequence[dict[str, Any]], origins: Sequence[Origin]) -> None:
    """`Ch 6` says nothing beside `802.11b` at 2437 MHz, as long as all rows can be told apart without it."""
    if len(set(map(_identity, rows))) < len(rows):
        return
    for row, origin in zip(rows, origins, strict=True):
        if row["mode"] and not origin.matrix_line:
            row["detail"] = None


def _setup_heading(rows: Sequence[dict[str, Any]]) -> str:
    has_antenna, has_detail = (any(row[name] for row in rows) for name in ("antenna", "detail"))
    if not has_detail:
        return "Antenna"
    return "Antenna, Case" if has_antenna else "Case"


def _worst_cases(rows: list[dict[str, Any]], origins: Sequence[Origin]) -> list[int]:
    """The positions of the rows to print. One that stands for several cases lists them under `cases`."""
    lines: dict[object, list[int]] = {}
    for at, origin in enumerate(origins):
        lines.setdefault(origin.matrix_line or at, []).append(at)
    shown = []
    for positions in lines.values():
        at = positions[0]
        if len(positions) > 1:
            cases = [rows[at] for at in positions]
            worst_case = worst(cases)
            at = next(at for at in positions if rows[at] is worst_case)
            rows[at]["cases"] = [dict(case) for case in cases]
        shown.append(at)
    return shown


def _label(radio: str | None, band: str | None, *others: str | None) -> str | None:
    """The labels as one name, without a band that the radio's own name already gives."""
    repeated = radio and band and band.split()[0] in radio
    return " ".join(dict.fromkeys(filter(None, (radio, None if repeated else band, *others)))) or None


def _identity(row: dict[str, Any]) -> tuple[Any, ...]:
    return *(row[name] for name in LABELS[:4]), row["freq_low_mhz"], row["freq_high_mhz"]


def _assessment(
    assessment: Assessment, origins: Sequence[Origin], evaluation: Evaluation, *, every_case: bool
) -> dict[str, Any]:
    rules, settings = rule_sets()[assessment.rules], evaluation.device.settings
    every_row = _annotated_rows(assessment, origins, REFLECTION_FACTORS[settings.reflection])
    groups = [
        group | {"rows": [every_row[at] for at in group["rows"]], "totals": settings.totals}
        for group in records(assessment.colocation)
    ]
    rows = every_row
    if not every_case and any(origin.matrix_line for origin in origins):
        shown = _worst_cases(rows, origins)
        rows, origins = [rows[at] for at in shown], [origins[at] for at in shown]
    failing_rows, failing_groups = _failing(rows), _failing(groups)
    verdict = assessment.verdict
    if evaluation.unconfirmed:
        verdict = _withheld(verdict)
        _withhold_passes(rows, groups)
    view: dict[str, Any] = {
        "name": rules.name,
        "kind": rules.kind,
        "title": rules.title,
        "citation": rules.citation_for(assessment.exposure),
        "edition": rules.edition,
        "watts": rules.watts,
        "exposure": assessment.exposure,
        "limits": {name: limit_view(table) for name, table in rules.tables.items()},
        "rows": rows,
        "worst": next(row for row in every_row if row["worst"]),
        "groups": groups,
        "failing_rows": failing_rows,
        "failing_groups": failing_groups,
        "verdict": verdict,
        "passes": verdict in PASSING,
        **_about_the_inputs(rows, origins),
        **scope_view(rules, assessment.exposure, rows, groups, origins),
    }
    if rules.kind == "density":
        view |= _distances(rules, view, max(item["safe_distance_cm"] for item in (*every_row, *groups)))
    return view


def _failing(items: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return [item for item in items if item["verdict"] not in PASSING]


def _withhold_passes(rows: Sequence[dict[str, Any]], groups: Sequence[dict[str, Any]]) -> None:
    in_groups = [row for group in groups for row in group["rows"]]
    for item in (*rows, *groups, *in_groups):
        item["verdict"] = _withheld(item["verdict"])


def _annotated_rows(assessment: Assessment, origins: Sequence[Origin], reflection: float) -> list[dict[str, Any]]:
    rows = labelled_rows(assessment, origins)
    worst_row = worst(rows)
    for row, origin in zip(rows, origins, strict=True):
        row["worst"], row["gain_method"] = row is worst_row, origin.gain_method
        row["cap_text"] = cap_text(row["cap_clause"]) if row.get("cap_clause") else None
        row["reflection"] = reflection
    return rows


def _withheld(verdict: str) -> str:
    """Under an open question, so that no layout, however old, can print a pass."""
    return UNCONFIRMED if verdict in PASSING else verdict


def _about_the_inputs(rows: Sequence[dict[str, Any]], origins: Sequence[Origin]) -> dict[str, Any]:
    return {
        "near_field_rows": [row for row in rows if row.get("near_field")],
        "nearest_cm": min(row["distance_cm"] for row in rows),
        "averaged": any(row["duty_percent"] < 100 for row in rows),
        "typed": _units_as_typed(origins),
        "multiple_antennas": any(len(origin.gains) > 1 or len(origin.powers) > 1 for origin in origins),
        "inputs": derivations(rows, origins),
    }


def _distances(rules: RuleSet, view: dict[str, Any], safe_cm: float) -> dict[str, Any]:
    """Where SAR would apply nearer, and for a mobile device, the separation is at least 20 cm."""
    sar_applies = any(row["freq_low_mhz"] <= rules.bounds["sar_top_ghz"] * 1000 for row in view["rows"])
    levels = rules.field_levels.get(view["exposure"])
    return {
        "safe_distance_cm": safe_cm,
        "sar_applies": sar_applies,
        "separation_cm": max(safe_cm, MOBILE_CM) if sar_applies or view["mobile"] else safe_cm,
        "field_levels": limit_view(levels) if levels else None,
    }


def _units_as_typed(origins: Sequence[Origin]) -> list[str]:
    of_powers = {typed.unit for origin in origins for typed in origin.powers.values()}
    of_gains = {typed.unit for origin in origins for typed in origin.gains.values()}
    return sorted(of_powers | of_gains)
