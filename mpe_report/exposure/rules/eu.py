"""Europe's reference levels: 1999/519/EC and ICNIRP 1998, as used with EN 62311, in W/m²."""

from dataclasses import replace

from mpe_report.exposure.bands import Law, LimitBand, LimitTable
from mpe_report.exposure.density import Market, density_rules

PUBLIC = LimitTable(
    "General Public Exposure",
    (LimitBand(10, 400, Law(2)), LimitBand(400, 2000, Law(power=1, over=200)), LimitBand(2000, 300_000, Law(10))),
)
OCCUPATIONAL = LimitTable(
    "Occupational Exposure",
    (LimitBand(10, 400, Law(10)), LimitBand(400, 2000, Law(power=1, over=40)), LimitBand(2000, 300_000, Law(50))),
)
ACTION_LEVELS = LimitTable(
    "Action Levels for the Electric Field",
    (LimitBand(10, 400, Law(61)), LimitBand(400, 2000, Law(3, 0.5)), LimitBand(2000, 300_000, Law(140))),
)
"""2013/35/EU, in V/m. Up to 2 GHz they are a little stricter than the power densities."""

_MARKET = Market(
    "eu",
    "European Union",
    "1999/519/EC and ICNIRP 1998, as used with EN 62311",
    r"1999/519|2013/35|ICNIRP|62311|50385|50665|\bEU\b",
    {"general": PUBLIC, "occupational": OCCUPATIONAL},
    watts=True,
    sar_top_mhz=10_000,
    sar_source="the basic restriction of ICNIRP 1998",
    field_levels={"occupational": ACTION_LEVELS},
)
RULES = replace(
    density_rules(_MARKET), worker_citation="2013/35/EU and ICNIRP 1998, as used with EN 62311", peak_factor=1000
)
