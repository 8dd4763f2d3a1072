"""The figures that can stand alone in a lab's own sentence. They are those of the first rule set."""

from mpe_report.records import Evaluation
from mpe_report.report import numbers
from mpe_report.report.figures import VERDICTS
from mpe_report.report.variables import layout_variables


def single_figures(evaluation: Evaluation) -> dict[str, str]:
    """Each in the unit of that rule set's tables, and without it. What does not apply is left out."""
    view = layout_variables(evaluation)["assessments"][0]
    figures = {"verdict": VERDICTS[evaluation.verdict], **evaluation.device.settings.details}
    totals = [group["total"] for group in view["groups"] if group["total"] is not None]
    if (worst := evaluation.assessments[0].worst_ratio) is not None:
        figures["worst_ratio"] = _ratio(worst)
    if totals:
        figures["total"] = _ratio(max(totals))
    if view["kind"] == "density":
        density = float(evaluation.rows["power_density_mw_cm2"].max()) * (10 if view["watts"] else 1)
        figures["max_density"] = numbers.fixed(density, numbers.decimals_for(density, 4))
        figures["separation"] = numbers.trimmed(float(numbers.rounded_up(view["separation_cm"], 1)), 1)
    return figures


def _ratio(value: float) -> str:
    return numbers.fixed(value, numbers.decimals_apart(value, 1, numbers.decimals_for(value, 4)))
