"""Canada's reference levels: RSS-102 Issue 6 (Safety Code 6), in W/m²."""

from mpe_report.exposure.bands import Law, LimitBand, LimitTable
from mpe_report.exposure.density import Market, density_rules

UNCONTROLLED = LimitTable(
    "General Public / Uncontrolled Environment",
    (
        LimitBand(10, 20, Law(2)),
        LimitBand(20, 48, Law(8.944, -0.5)),
        LimitBand(48, 300, Law(1.291)),
        LimitBand(300, 6000, Law(0.02619, 0.6834)),
        LimitBand(6000, 150_000, Law(10)),
        LimitBand(150_000, 300_000, Law(6.67e-5, 1)),
    ),
)
CONTROLLED = LimitTable(
    "Controlled Environment",
    (
        LimitBand(10, 20, Law(10)),
        LimitBand(20, 48, Law(44.72, -0.5)),
        LimitBand(48, 100, Law(6.455)),
        LimitBand(100, 6000, Law(0.6455, 0.5)),
        LimitBand(6000, 150_000, Law(50)),
        LimitBand(150_000, 300_000, Law(3.33e-4, 1)),
    ),
)

SAR_TOP_MHZ = 10_000
"""Sourced up to 7,125 MHz. From there on it is this product's caution."""

RULES = density_rules(
    Market(
        "ised",
        "ISED Canada",
        "RSS-102 Issue 6",
        r"RSS[- ]?102|\bISED\b|\bIC\b|Canada|Safety Code 6",
        {"general": UNCONTROLLED, "occupational": CONTROLLED},
        watts=True,
        sar_top_mhz=SAR_TOP_MHZ,
        sar_source="RSS-102",
    )
)
