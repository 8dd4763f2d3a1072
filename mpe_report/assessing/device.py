"""A device under its rule sets: its rows, its groups, and the weight of what is in doubt."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from mpe_report.assessing.answers import apply_answers
from mpe_report.assessing.concurrency import concurrency_doubts
from mpe_report.assessing.edits import with_edits
from mpe_report.assessing.groups import Groups, find_groups
from mpe_report.assessing.reactive import reactive_doubts
from mpe_report.assessing.weighing import Trial, weigh
from mpe_report.drafts import Draft
from mpe_report.errors import InputError, choices, quoted
from mpe_report.exposure import headroom
from mpe_report.exposure.decibels import to_db
from mpe_report.exposure.farfield import near_field_cm
from mpe_report.exposure.rules import rule_sets
from mpe_report.exposure.ruleset import Conditions, Results, RuleSet, Sources
from mpe_report.exposure.scope import MOBILE_CM
from mpe_report.exposure.services import Cap, service_cap
from mpe_report.records import EVALUATION_REQUIRED, EXCEEDS, PASSING, Assessment, Device, Evaluation, Origin
from mpe_report.settings import LABELS, REFLECTION_FACTORS, Settings
from mpe_report.sheets.spelling.cells import parse_length
from mpe_report.sheets.spelling.numerals import CellError
from mpe_report.sheets.spelling.units import BY_NAME

_GROUP_COLUMNS = ["name", "rows", "total", "safe_distance_cm", "verdict", "clause", "reduce_db", "reason"]
_SHOWN = (
    *("mode", "radio", *LABELS, "freq_low_mhz", "freq_high_mhz", "power_dbm", "power_mw"),
    *("gain_dbi", "radiated_dbm", "loss_db", "duty_percent"),
)


def evaluate_device(device: Device) -> Evaluation:
    device, draft = answered(device)
    name, settings = str(device.path or "DataFrame"), device.settings
    groups = find_groups(name, draft, settings.colocate)
    about_bands = apply_answers(draft, concurrency_doubts(draft, groups, device.apart), settings.answer)
    if about_bands.answers:
        device = replace(device, answered={**device.answered, **about_bands.answers})
        groups = find_groups(name, draft, settings.colocate)
    chosen = chosen_rules(settings.rules)
    warnings = [*device.warnings, *groups.warnings]
    assessments = tuple(_assess(rules, draft, groups, settings, warnings) for rules in chosen)
    ratios = [one.rows["ratio"] for one, rules in zip(assessments, chosen, strict=True) if rules.kind == "density"]
    reactive = reactive_doubts(_sources(draft), draft.columns["origin"], np.max(ratios, axis=0)) if ratios else ()
    about_fields = apply_answers(draft, reactive, settings.answer)
    device = replace(device, answered={**device.answered, **about_fields.answers})
    warnings += _idle_answers(name, device)
    weighed = weigh(draft, [*device.doubts, *about_bands.open, *about_fields.open], partial(_judge, settings))
    warnings += [question.warning for question in weighed.questions]
    return Evaluation(
        device,
        assessments,
        tuple(dict.fromkeys(warnings)),
        groups.assumed,
        tuple(groups.alone),
        weighed.questions,
        weighed.unconfirmed,
        {name: [list(rows) for rows in members] for name, members in groups.members.items()},
        conditions_of(settings).antenna_spacing_cm,
    )


def answered(device: Device) -> tuple[Device, Draft]:
    """The device with its answers and a program's edits taken in, and the draft of its rows."""
    device, columns = with_edits(device)
    draft = Draft(columns, device.groups)
    settled = apply_answers(draft, device.doubts, device.settings.answer)
    if not settled.answers:
        return device, draft
    device = replace(
        device,
        rows=pd.DataFrame(draft.columns),
        groups=tuple(draft.groups),
        doubts=tuple(settled.open),
        answered={**device.answered, **settled.answers},
    )
    device, columns = with_edits(device)
    return device, Draft(columns, device.groups)


def without_own_groups(device: Device) -> Device:
    """The device with nothing left of what its file says about co-location, for groups that are given outright."""
    doubts = tuple(doubt for doubt in device.doubts if not doubt.about_groups)
    return replace(device, rows=device.rows.assign(colocation=None), groups=(), apart=(), doubts=doubts)


def chosen_rules(names: Sequence[str]) -> list[RuleSet]:
    known = rule_sets()
    for name in names:
        if name not in known:
            raise InputError(f"--rules: there is no rule set {quoted(name)}. {choices(name, known)}")
        if clashes := [other for other in names if other in known[name].excludes]:
            raise InputError(f"--rules: one filing may not mix {name} with {clashes[0]}. Choose one of the two.")
    return [known[name] for name in names]


def _idle_answers(name: str, device: Device) -> list[str]:
    """Answers that this sheet's own settings or the flags give, and that fit none of its questions."""
    given = {**device.layers.get("sheet", {}).get("answer", {}), **device.layers.get("flags", {}).get("answer", {})}
    return [
        f"{name}: the answer {question}={answer} was not used, as there is no such question now."
        for question, answer in given.items()
        if question not in device.answered
    ]


def _sources(draft: Draft, default_cm: float | None = None) -> Sources:
    """`default_cm` is a rule set's own distance for the rows that give none."""
    origins: list[Origin] = draft.columns["origin"]
    columns = draft.columns | {"is_unii": [origin.is_unii for origin in origins]}
    sources = Sources(**{field: np.array(columns[field], dtype=float) for field in Sources.__annotations__})
    if default_cm is None:
        return sources
    is_default = ~np.array([origin.has_distance for origin in origins]) & (sources.distance_cm == MOBILE_CM)
    return replace(sources, distance_cm=np.where(is_default, default_cm, sources.distance_cm))


def _assess(rules: RuleSet, draft: Draft, groups: Groups, settings: Settings, warnings: list[str]) -> Assessment:
    sources, conditions, columns = _sources(draft, rules.least_distance_cm), conditions_of(settings), draft.columns
    _check_fit(rules, sources, columns["origin"])
    results = rules.assess(sources, conditions)
    if rules.kind == "density":
        results |= _far_field_extras(rules, sources, results, groups, columns, warnings)
    results |= headroom.remedies(rules, sources, conditions, results["verdict"])
    results["verdict"] = results.pop("verdict")
    rows = pd.DataFrame(
        {field: columns[field] for field in _SHOWN}
        | {"eirp_mw": sources.eirp_mw, "distance_cm": sources.distance_cm}
        | {field: values.tolist() if values.dtype.kind in "OU" else values for field, values in results.items()}
    )
    return Assessment(rules.name, conditions.exposure, rows, _combine(rules, results, groups, conditions))


def _judge(settings: Settings, draft: Draft) -> Trial:
    """Whether a draft passes under every rule set, and its worst ratio under the first."""
    conditions, trials = conditions_of(settings), []
    for rules in chosen_rules(settings.rules):
        sources = _sources(draft, rules.least_distance_cm)
        try:
            _check_fit(rules, sources, draft.columns["origin"])
            groups = find_groups("", draft, settings.colocate)
        except InputError:
            return Trial(passes=False, worst_ratio=None)
        results = rules.assess(sources, conditions)
        combined = [rules.combine(results, members, conditions) for members in groups.members.values()]
        ratios = np.append(results["ratio"], [math.nan if group.total is None else group.total for group in combined])
        passes = np.isin(results["verdict"], PASSING).all() and all(group.verdict in PASSING for group in combined)
        trials.append(Trial(bool(passes), None if np.isnan(ratios).all() else float(np.nanmax(ratios))))
    return Trial(all(trial.passes for trial in trials), trials[0].worst_ratio)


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
    is_touching = (sources.distance_cm <= 0) & (rules.least_distance_cm is None)
    problems = [
        *(f"{origins[at].place}: {rules.name} needs a distance above zero." for at in np.flatnonzero(is_touching)),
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
        deciding = group.deciding or total
        reduce_db = to_db(deciding) if curable and deciding > 1 else math.nan
        found.append(
            (
                name,
                group.rows,
                total,
                group.safe_distance_cm or math.nan,
                group.verdict,
                group.clause,
                reduce_db,
                group.reason,
            )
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
    peak_ratio = results["ratio"] * 100 / sources.duty_percent
    for at in np.flatnonzero(peak_ratio > (rules.peak_factor or math.inf))[:1]:
        text = f"a pulse's peak is over {rules.peak_factor:,.0f} times the reference level of {rules.title}."
        warnings.append(f"{origins[at].place}: {text}")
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
