"""Europe's reference levels: 1999/519/EC and ICNIRP 1998, as used with EN 62311, in W/m²."""

from mpe_report.exposure.bands import Band, Law, LimitTable
from mpe_report.exposure.density import density_rules

PUBLIC = LimitTable(
    "General Public Exposure",
    (Band(10, 400, Law(2)), Band(400, 2000, Law(power=1, over=200)), Band(2000, 300_000, Law(10))),
)
OCCUPATIONAL = LimitTable(
    "Occupational Exposure",
    (Band(10, 400, Law(10)), Band(400, 2000, Law(power=1, over=40)), Band(2000, 300_000, Law(50))),
)

RULES = density_rules(
    "eu",
    "European Union",
    "1999/519/EC and ICNIRP 1998, as used with EN 62311",
    r"1999/519|ICNIRP|62311|50385|50665|\bEU\b",
    {"general": PUBLIC, "occupational": OCCUPATIONAL},
    watts=True,
)
