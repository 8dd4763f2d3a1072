"""What `calc`, `diff`, `check` and `update` show."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mpe_report.cli import terminal
from mpe_report.cli.questions import show_questions, show_reading
from mpe_report.records import Evaluation
from mpe_report.report.figures import NOTHING, VERDICTS, ByField, Printer, Record
from mpe_report.report.helpers import expected_text, figure, listed
from mpe_report.report.variables import layout_variables
from mpe_report.settings import Layer
from mpe_report.text import counted
from mpe_report.workflows.evaluating import evaluate
from mpe_report.workflows.loading import load_device
from mpe_report.writers.data import json_text

if TYPE_CHECKING:
    from mpe_report.audit.whole import Audit
    from mpe_report.workflows.update import Updated

_REMEDIES = {
    "pass_power_dbm": "a tune-up power of at most {} dBm",
    "pass_gain_dbi": "a gain of at most {} dBi",
    "pass_eirp_dbm": "an EIRP of at most {} dBm",
    "pass_distance_cm": "a distance of {} cm",
}


def evaluated(path: Path, flags: Layer) -> Evaluation:
    """A sheet's evaluation, with its warnings shown."""
    evaluation = evaluate(load_device(path, flags))
    terminal.warnings(evaluation.other_warnings)
    show_questions(evaluation.questions)
    return evaluation


def show_json(content: dict[str, Any]) -> None:
    click.echo(json_text(content, ascii_only=True), nl=False)


def show_evaluation(evaluation: Evaluation) -> None:
    show_reading(evaluation.device)
    variables = layout_variables(evaluation)
    for sentence in variables["assumptions"]:
        terminal.say(sentence)
    for view in variables["assessments"]:
        terminal.say()
        terminal.say(f"{view['title']}: {view['citation']}, {view['exposure']} exposure", bold=True)
        _show_rows(view)
        if view["groups"]:
            terminal.say()
            terminal.table(
                ("Co-location", "Total", "Share", "Safe distance", "Verdict"),
                [
                    (
                        group["name"],
                        figure(group, "total"),
                        terminal.bar(group["total"]),
                        (group["safe_distance_cm"] and f"{figure(group, 'safe_distance_cm', 1)} cm") or "",
                        figure(group, "verdict"),
                    )
                    for group in view["groups"]
                ],
                right=(1, 3),
            )
        terminal.say()
        _show_remedies(view)
        has_distance = "separation_cm" in view and not evaluation.unconfirmed
        distance = f" Minimum separation distance: {figure(view, 'separation_cm')} cm." if has_distance else ""
        terminal.say(f"Worst row: {view['worst']['name']}.{distance}")
    terminal.say(f"Verdict: {_verdict(evaluation)}", bold=True)


def _verdict(evaluation: Evaluation) -> str:
    asked = f" ({counted(len(evaluation.questions), 'open question')})" if evaluation.questions else ""
    return VERDICTS[evaluation.verdict] + asked


def _show_rows(view: Record) -> None:
    columns = {
        "Frequency\nMHz": "frequency",
        "Power\ndBm": "power_dbm",
        "Gain\ndBi": "gain_dbi",
        "Dist.\ncm": "distance_cm",
    }
    if view["kind"] == "density" and view["watts"]:
        columns |= {"Density\nW/m²": "power_density_w_m2", "Limit\nW/m²": "limit_w_m2"}
    elif view["kind"] == "density":
        columns |= {"Density\nmW/cm²": "power_density_mw_cm2", "Limit\nmW/cm²": "limit_mw_cm2"}
    else:
        columns |= {"Compared\nmW": "compared_mw", "Threshold\nmW": "threshold_mw"}
        columns |= {name.capitalize(): name for name in ("value", "clause") if name in view["worst"]}
    by_field = ByField(view["rows"])
    figures = [Printer(field).each(by_field) for field in (*columns.values(), "ratio")]
    rows = [
        (row["label"] or "", *texts, terminal.bar(row["ratio"]), VERDICTS[row["verdict"]])
        for row, *texts in zip(view["rows"], *figures, strict=True)
    ]
    terminal.table(
        ("Mode", *columns, "Ratio", "Share of\nthe limit", "Verdict"), rows, right=range(1, len(figures) + 1)
    )


def _show_remedies(view: Record) -> None:
    for reason in view["reasons"]:
        terminal.say(f"{listed(reason['names'], 4)}: {reason['text']}")
    for note in view["scope_notes"]:
        terminal.say(note)
    for row in view["failing_rows"]:
        ways = [wording.format(figure(row, field)) for field, wording in _REMEDIES.items() if row[field] is not None]
        if ways:
            terminal.say(f"{row['name']} would pass with {', or '.join(ways)}.")
    for group in view["failing_groups"]:
        if group["reduce_db"]:
            far = f", or at {figure(group, 'safe_distance_cm', 1)} cm" if group["safe_distance_cm"] else ""
            terminal.say(
                f"{group['name']} would be within 1 with every radio {figure(group, 'reduce_db')} dB lower{far}."
            )


def show_changes(variables: Record) -> None:
    sections = [section for section in variables["sections"] if section["rows"] or section["groups"]]
    for section in sections:
        terminal.say(f"{section['title']}: {section['citation']}", bold=True)
        _show_changed_rows(section["rows"], section["measure"])
        _show_changed_groups(section["groups"])
        was = "" if section["old_worst"] in (section["new_worst"], NOTHING) else f" (was {section['old_worst']})"
        terminal.say(f"{'New worst case' if section['worst_moved'] else 'Worst case'}: {section['new_worst']}{was}")
        terminal.say(f"Verdict: {_moved(section, 'verdict')}", bold=True)
    if not sections:
        terminal.say("No changes: every row and co-location total is the same.")


def _show_changed_rows(rows: list[Record], measure: str) -> None:
    lines = []
    for row in rows:
        figures = (_moved(row, name) for name in ("power", "measure", "ratio", "verdict"))
        lines.append((row["change"], row["name"], *figures, row["others"] or ""))
    if lines:
        terminal.table(("Change", "Mode", "Power (dBm)", measure, "Ratio", "Verdict", "Also"), lines)
        terminal.say()


def _show_changed_groups(groups: list[Record]) -> None:
    if lines := [(one["change"], one["name"], _moved(one, "total"), _moved(one, "verdict")) for one in groups]:
        terminal.table(("Change", "Co-location", "Total", "Verdict"), lines)
        terminal.say()


def _moved(item: Record, name: str) -> str:
    """`17.00 -> 18.00`, or the one figure if there is no other."""
    old, new, change = item[f"old_{name}"], item[f"new_{name}"], item.get("change")
    if old == new or change == "Removed":
        return str(old)
    return str(new) if change == "Added" else f"{old} -> {new}"


def show_audit(audit: Audit) -> None:
    if audit.findings:
        rows = [
            (
                f"table {one.table}" if one.table else one.sheet or "",
                one.cell,
                one.heading,
                one.text,
                expected_text(one.expected),
                "UNDERSTATED" if one.understated else "overstated",
                one.cause or "stale or mistyped",
            )
            for one in audit.findings
        ]
        terminal.table(("Where", "Cell", "Column", "Printed", "Right", "Exposure", "Likely cause"), rows, right=(3, 4))
        terminal.say()
    for sentence in audit.assumed:
        terminal.say(sentence)
    _show_unsure(audit.unsure)
    compared = f"Compared {counted(audit.checked, 'figure')}"
    if audit.unread:
        found = counted(len(audit.findings), "finding") if audit.findings else "none of them is wrong"
        warnings = counted(len(audit.unread), "warning")
        terminal.say(f"{compared}: {found}. INCOMPLETE: others could not be compared. See the {warnings}.", bold=True)
    elif audit.unsure and not audit.findings:
        terminal.say(f"{compared}: none is wrong, but {counted(len(audit.unsure), 'place')} to look at.", bold=True)
    else:
        terminal.say(f"{compared}: {counted(len(audit.findings), 'finding')}.", bold=True)


def _show_unsure(lines: list[str]) -> None:
    for line in lines:
        terminal.say(f"Look at {line}")
    if lines:
        terminal.say()


def show_update(updated: Updated, tracked: bool) -> None:
    terminal.warnings(updated.warnings)
    show_questions(updated.evaluation.questions)
    if updated.remembered:
        terminal.note(f"Remembered from the report: {updated.remembered}")
    if updated.changes:
        terminal.table(("Where", "Column", "Was", "Now"), updated.changes, right=(2, 3))
        terminal.say()
    _show_unsure(updated.unsure)
    parts = listed(f"mpe.{part}" for part in dict.fromkeys(updated.parts))
    if updated.changes or updated.unsure:
        marks = f"{counted(len(updated.changes), 'tracked change')} and {counted(len(updated.unsure), 'comment')}"
        terminal.say(f"{updated.path} has {marks} in its hand-made content. Go through them on Word's Review tab.")
    if updated.changed and parts:
        terminal.say(f"Updated {parts} in {updated.path}{', as tracked changes' if tracked else ''}.")
    elif not (updated.changed or updated.unsure):
        terminal.say(f"{updated.path} is up to date: nothing changed in {parts or 'its tables and sentences'}.")
    ratio = figure({"ratio": updated.evaluation.worst_ratio}, "ratio")
    terminal.say(f"Worst ratio: {ratio}. Verdict: {_verdict(updated.evaluation)}", bold=True)
