"""Step two: a device to its assessments."""

import math
from typing import Any

import numpy as np
import pandas as pd

from mpe_report.errors import InputError, quoted
from mpe_report.exposure import headroom
from mpe_report.exposure.decibels import to_db
from mpe_report.exposure.farfield import near_field_cm
from mpe_report.exposure.ruleset import Conditions, Results, RuleSet, Sources
from mpe_report.exposure.services import Cap, service_cap
from mpe_report.records import EVALUATION_REQUIRED, EXCEEDS, Assessment, Device, Evaluation, Origin
from mpe_report.settings import LABELS, REFLECTION_FACTORS, ROW_FIELDS, Settings, parse_layer
from mpe_report.sheets.spelling.cells import parse_length
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.units import BY_NAME
from mpe_report.workflows.edits import with_edits
from mpe_report.workflows.grouping import Groups, find_groups
from mpe_report.workflows.loading import chosen_rules, load

_GROUP_COLUMNS = ["name", "rows", "total", "safe_distance_cm", "verdict", "clause", "reduce_db"]


def evaluate(device: Device | pd.DataFrame, **settings: Any) -> Evaluation:
    """Assess a device under its rule sets. Settings that do not concern reading the sheet may be changed here."""
    if isinstance(device, pd.DataFrame):
        device, settings = load(device, **settings), {}
    layer = parse_layer(settings, "evaluate()")
    for name in layer:
        if name in (*ROW_FIELDS, "column", "sheet", "fill_down"):
            raise InputError(f"evaluate(): {name} changes how the sheet is read. Give it to load() instead.")
    device, columns = with_edits(device.with_flags(layer))
    if "colocate" in layer:
        columns["colocation"] = [None] * len(device.rows)
    name = str(device.path or "DataFrame")
    sources = Sources(**{field: np.array(columns[field], dtype=float) for field in Sources.__annotations__})
    groups = find_groups(name, columns, device.settings.colocate)
    conditions = conditions_of(device.settings)
    warnings = [*device.warnings, *groups.warnings]
    shown = {
        field: columns[field]
        for field in ("mode", "radio", *LABELS, "freq_low_mhz", "freq_high_mhz", "power_dbm", "power_mw")
    }
    shown |= {field: columns[field] for field in ("gain_dbi", "radiated_dbm", "loss_db", "duty_percent")}
    shown |= {"eirp_mw": sources.eirp_mw, "distance_cm": sources.distance_cm}
    assessments = []
    for rules in chosen_rules(device.settings.rules):
        _check_fit(rules, sources, columns["origin"])
        results = rules.assess(sources, conditions)
        if rules.kind == "density":
            results |= _far_field_extras(rules, sources, results, groups, columns, warnings)
        results |= headroom.remedies(rules, sources, conditions, results["verdict"])
        results["verdict"] = results.pop("verdict")
        rows = pd.DataFrame(
            shown
            | {field: values.tolist() if values.dtype.kind in "OU" else values for field, values in results.items()}
        )
        assessments.append(
            Assessment(rules.name, conditions.exposure, rows, _combine(rules, results, groups, conditions))
        )
    return Evaluation(device, tuple(assessments), tuple(dict.fromkeys(warnings)), groups.assumed, tuple(groups.alone))


def conditions_of(settings: Settings) -> Conditions:
    try:
        spacing = (
            parse_length(settings.antenna_spacing, BY_NAME["cm"], None).value if settings.antenna_spacing else None
        )
    except CellError as error:
        raise InputError(f"--antenna-spacing: {error}") from None
    return Conditions(
        settings.exposure, settings.formula, REFLECTION_FACTORS[settings.reflection], settings.extremity, spacing
    )


def _check_fit(rules: RuleSet, sources: Sources, origins: list[Origin]) -> None:
    """Refuse rows that the rules cannot judge. `load` has done so, unless the rules or the rows changed since."""
    low_mhz, high_mhz = rules.span_mhz
    outside = ~((sources.freq_low_mhz >= low_mhz) & (sources.freq_high_mhz <= high_mhz))
    unknown = np.isnan(sources.eirp_mw if rules.needs_gain else sources.average_power_mw)
    problems = [
        *(
            f"{origins[at].place}: {rules.name} covers only {low_mhz:g} to {high_mhz:,.0f} MHz. Check the frequency."
            for at in np.flatnonzero(outside)
        ),
        *(
            f"{origins[at].place}: {rules.name} needs this row's power and gain. Add them."
            for at in np.flatnonzero(unknown)
        ),
    ]
    if problems:
        raise InputError(*problems)


def _combine(rules: RuleSet, results: Results, groups: Groups, conditions: Conditions) -> pd.DataFrame:
    found = []
    for name, members in groups.members.items():
        group = rules.combine(results, members, conditions)
        total = math.nan if group.total is None else group.total
        # Where a power density cannot show compliance, no cut in power would make the group pass.
        curable = group.verdict == (EXCEEDS if rules.kind == "density" else EVALUATION_REQUIRED)
        reduce_db = to_db(total) if curable and total > 1 else math.nan
        found.append(
            (name, group.rows, total, group.safe_distance_cm or math.nan, group.verdict, group.clause, reduce_db)
        )
    return pd.DataFrame(found, columns=_GROUP_COLUMNS)


def _far_field_extras(
    rules: RuleSet, sources: Sources, results: Results, groups: Groups, columns: dict[str, Any], warnings: list[str]
) -> Results:
    """The gain limits, and the rows for which the far-field formula or the declared gain deserves a warning."""
    origins: list[Origin] = columns["origin"]
    near = sources.distance_cm < near_field_cm(sources.freq_low_mhz)
    if near.any():
        more = f" (and {near.sum() - 1:,} more)" if near.sum() > 1 else ""
        text = "the distance is less than λ/2π, in the near field, where the far-field formula is only an estimate."
        warnings.append(f"{origins[int(near.argmax())].place}{more}: {text}")
    marked = zip(columns["service"], columns["freq_low_mhz"], columns["freq_high_mhz"], origins, strict=True)
    found = [_cap(*row, warnings) if rules.name == "fcc" and row[0] else None for row in marked]
    cap_dbm = np.array([cap.eirp_dbm if cap and cap.watts else math.nan for cap in found])
    for at in np.flatnonzero(sources.peak_eirp_dbm > cap_dbm + 1e-9):
        warnings.append(f"{origins[at].place}: the radiated power is over its service's cap. See --layout module.")
    return {
        "near_field": near,
        "cap_clause": np.array([cap.clause if cap else None for cap in found], dtype=object),
        **headroom.gain_limits(sources, results, list(groups.members.values()), cap_dbm),
    }


def _cap(service: str, low_mhz: float, high_mhz: float, origin: Origin, warnings: list[str]) -> Cap | None:
    try:
        return service_cap(service, low_mhz, high_mhz)
    except LookupError:
        place = origin.place.rpartition(", cell")[0]
        warnings.append(
            f"{place}: no ERP or EIRP cap is known for the service {quoted(service)} at {low_mhz:g}-{high_mhz:g} MHz, "
            "so none was applied. Name the rule part, such as Part 22, and give the uplink band."
        )
        return None
