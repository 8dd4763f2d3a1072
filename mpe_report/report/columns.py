"""Ready-made columns for an assessment under a power density limit, in its own units."""

from collections.abc import Sequence

from mpe_report.report.figures import Record
from mpe_report.report.helpers import having
from mpe_report.report.tables import ColumnSpec, column


def density_columns(view: Record, setup_heading: str) -> dict[str, Sequence[ColumnSpec]]:
    """Each entry is one or more columns. An optional column is left out where it would say nothing."""
    average = "Avg. " if view["averaged"] else ""
    if view["watts"]:
        eirp, distance = column(f"{average}EIRP (W)", "eirp_w"), column("Distance (m)", "distance_m")
        density, limit = ("Power Density (W/m²)", "power_density_w_m2"), column("Limit (W/m²)", "limit_w_m2")
    else:
        eirp, distance = column(f"{average}EIRP (mW)", "eirp_mw"), column("Distance (cm)", "distance_cm")
        density, limit = ("Power Density (mW/cm²)", "power_density_mw_cm2"), column("Limit (mW/cm²)", "limit_mw_cm2")
    field_levels = [column("E-field (V/m)", "e_field_v_m"), column("Action Level (V/m)", "e_limit_v_m")]
    return {
        "setup": [column(setup_heading, "setup", optional=True)],
        "power": _power(view),
        "gain": _gain(view),
        "reflection": [column("Reflection Factor", "reflection", optional=True)],
        "eirp": [eirp],
        "distance": [distance],
        "density": [column(*density, mark=True)],
        "unmarked_density": [column(*density)],
        "limit": [limit],
        "field_levels": field_levels if view["field_levels"] else [],
    }


def _power(view: Record) -> list[ColumnSpec]:
    """In dBm, and in mW too where the sheet has them or the page has room."""
    worst = view["worst"]
    is_crowded = view["averaged"] or having(view["rows"], "loss_db") or worst["radio"] or worst["band"]
    if is_crowded and "mW" not in view["typed"]:
        return [column("Tune-up Power (dBm)", "power_dbm", optional=True)]
    return [
        column(["Tune-up Power", "(dBm)"], "power_dbm", optional=True),
        column(["Tune-up Power", "(mW)"], "power_mw", optional=True),
    ]


def _gain(view: Record) -> list[ColumnSpec]:
    if "numeric" not in view["typed"]:
        return [column("Antenna Gain (dBi)", "gain_dbi", optional=True)]
    return [
        column(["Antenna Gain", "(dBi)"], "gain_dbi", optional=True),
        column(["Antenna Gain", "(numeric)"], "gain_numeric", optional=True),
    ]
