"""Maximum permissible exposure: 47 CFR 1.1310(e)(1), Table 1, in mW/cm²."""

from dataclasses import replace

from mpe_report.exposure.bands import Law, LimitBand, LimitTable
from mpe_report.exposure.density import Market, density_rules

OCCUPATIONAL = LimitTable(
    "Occupational / Controlled Exposure",
    (
        LimitBand(0.3, 3, Law(100), Law(614), Law(1.63), plane_wave=True),
        LimitBand(3, 30, Law(900, -2), Law(1842, -1), Law(4.89, -1), plane_wave=True),
        LimitBand(30, 300, Law(1), Law(61.4), Law(0.163)),
        LimitBand(300, 1500, Law(power=1, over=300)),
        LimitBand(1500, 100_000, Law(5)),
    ),
    averaging_minutes=6,
)
GENERAL = LimitTable(
    "General Population / Uncontrolled Exposure",
    (
        LimitBand(0.3, 1.34, Law(100), Law(614), Law(1.63), plane_wave=True),
        LimitBand(1.34, 30, Law(180, -2), Law(824, -1), Law(2.19, -1), plane_wave=True),
        LimitBand(30, 300, Law(0.2), Law(27.5), Law(0.073)),
        LimitBand(300, 1500, Law(power=1, over=1500)),
        LimitBand(1500, 100_000, Law(1)),
    ),
    averaging_minutes=30,
)

SAR_TOP_MHZ = 6000

_MARKET = Market(
    "fcc",
    "FCC",
    "47 CFR §1.1310(e)(1), Table 1",
    r"1\.1310|2\.1091|\bFCC\b(?! ID)",
    {"general": GENERAL, "occupational": OCCUPATIONAL},
    watts=False,
    sar_top_mhz=SAR_TOP_MHZ,
    sar_source="47 CFR §2.1093",
    unii_is_general=True,  # 47 CFR 15.407(f)
)
RULES = replace(density_rules(_MARKET), edition="47 CFR as amended by FCC 19-126")
