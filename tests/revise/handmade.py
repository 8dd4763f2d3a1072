"""Reports in the five labs' shapes, typed with python-docx from figures that are calculated here."""

import math
from pathlib import Path
from typing import NamedTuple

import docx
from docx.shared import Pt

from tests.support import HEAD, density, sheet


class Mode(NamedTuple):
    radio: str
    name: str
    mhz: str
    dbm: float
    dbi: float

    @property
    def s(self):
        return density(self.dbm + self.dbi)

    @property
    def mw(self):
        return 10 ** (self.dbm / 10)

    @property
    def numeric(self):
        return 10 ** (self.dbi / 10)


OLD = [
    Mode("WLAN 2.4G", "802.11b", "2412-2462", 22, 3),
    Mode("WLAN 2.4G", "802.11n HT20", "2412-2462", 21, 3),
    Mode("WLAN 5G", "802.11a", "5180-5240", 23, 5),
    Mode("WLAN 5G", "802.11ac VHT40", "5190-5230", 20, 5),
    Mode("BT", "GFSK", "2402-2480", 9, 2),
]


def retuned(**powers):
    """`retuned(b=24)` changes 802.11b."""
    return [one._replace(dbm=powers.get(one.name.split()[0].removeprefix("802.11"), one.dbm)) for one in OLD]


def sheet_of(modes):
    rows = [f"{one.radio},{one.name},{one.mhz},{one.dbm},{one.dbi},All" for one in reversed(modes)]
    return sheet("\n".join([f"Radio,{HEAD},Co-location", *rows]))


def worst(modes, radio):
    return max((one for one in modes if one.radio == radio), key=lambda one: one.s)


def table(document, rows, merges=()):
    made = document.add_table(len(rows), len(rows[0]), "Table Grid")
    for (top, left), (bottom, right) in merges:
        made.cell(top, left).merge(made.cell(bottom, right))
    for row, texts in zip(made.rows, rows, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            for piece in (text[:2], text[2:]) if text else ():  # Word splits a typed number across runs.
                font = cell.paragraphs[0].add_run(piece).font
                font.name, font.size = "Times New Roman", Pt(8)
    document.add_paragraph()


def directional_gain(document, modes):
    for radio, band in (("WLAN 2.4G", "2.4GHz"), ("WLAN 5G", "5GHz"), ("BT", "Bluetooth")):
        one = worst(modes, radio)
        document.add_paragraph(f"For {band} Band:")
        document.add_paragraph("Antenna Type : PIFA Antenna")
        document.add_paragraph(f"Conducted Power for {'IEEE ' * (radio != 'BT')}{one.name}: {one.dbm:.2f}dBm")
        head = [
            "Distance (m)",
            "Directional Gain",
            "Antenna Gain (numeric)",
            "Average Output Power",
            "",
            "Power Density (S) (mW/cm²)",
            "Limit of Power Density (S) (mW/cm²)",
            "Test Result",
        ]
        row = [
            "0.2",
            f"{one.dbi:.2f}",
            f"{one.numeric:.4f}",
            f"{one.dbm:.4f}",
            f"{one.mw:.4f}",
            f"{one.s:.6f}",
            "1",
            "Complies" if one.s <= 1 else "Exceeds",
        ]
        merges = [((0, 3), (0, 4)), *(((0, at), (1, at)) for at in (0, 1, 2, 5, 6, 7))]
        table(document, [head, ["", "", "", "(dBm)", "(mW)", "", "", ""], row], merges)


def colocation(document, modes):
    head = [
        "Modulation Type",
        "Channel Frequency (MHz)",
        "Max. Conducted output power (dBm)",
        "Antenna Gain (dBi)",
        "Distance (cm)",
        "Power Density (mW/cm²)",
        "Limit (mW/cm²)",
        "MPE Ratio",
    ]
    for title, radio in (("BT+Wifi 2.4G", "WLAN 2.4G"), ("BT+Wifi 5G", "WLAN 5G")):
        document.add_paragraph(title)
        pair = [worst(modes, "BT"), worst(modes, radio)]
        rows = [
            [
                one.name.removeprefix("802."),
                one.mhz,
                f"{one.dbm:.2f}",
                f"{one.dbi:g}",
                "20",
                f"{one.s:.3f}",
                "1.00",
                f"{one.s:.3f}",
            ]
            for one in pair
        ]
        below = [
            ["Co-location Total", *[""] * 6, f"{sum(one.s for one in pair):.3f}"],
            ["∑MPE ratios Limit", *[""] * 6, "1"],
        ]
        table(document, [head, *rows, *below], [((3, 0), (3, 6)), ((4, 0), (4, 6))])


def safe_distance(document, modes):
    distances = {one: math.sqrt(one.s * 400) for one in modes}
    document.add_paragraph(
        f"The minimum safe distance from the EUT is {math.ceil(max(distances.values()) * 10) / 10} cm."
    )
    head = [
        "Power Density Limit (mW/cm²)",
        "Maximum Measured Output Power (dBm)",
        "Antenna Gain (dBi)",
        "MPE Distance (cm)",
    ]
    for one in modes:
        row = ["1", f"{one.dbm:+.2f}", f"{one.dbi:+g}", f"{distances[one]:.2f}"]
        table(document, [[one.name, "", "", ""], head, row], [((0, 0), (0, 3))])


def tune_up(document, modes):
    head = [
        "Mode",
        "Frequency Range (MHz)",
        "Antenna Gain",
        "",
        "Tune-up Conducted Power",
        "",
        "Evaluation Distance (cm)",
        "Power Density (mW/cm²)",
        "MPE Limit (mW/cm²)",
    ]
    rows = [
        [
            one.name.replace(" VHT", "").replace(" HT", ""),
            one.mhz.replace("-", "~"),
            f"{one.dbi:.1f}",
            f"{one.numeric:.2f}",
            f"{one.dbm:.2f}",
            f"{one.mw:.2f}",
            "20",
            f"{one.s:.4f}",
            "1.0",
        ]
        for one in modes
    ]
    merges = [((0, 2), (0, 3)), ((0, 4), (0, 5)), *(((0, at), (1, at)) for at in (0, 1, 6, 7, 8))]
    table(document, [head, ["", "", "(dBi)", "(numeric)", "(dBm)", "(mW)", "", "", ""], *rows], merges)
    document.add_paragraph(f"The tune-up power of 802.11b is {modes[0].dbm:.1f} dBm.")
    document.add_paragraph(f"The highest power density is {max(one.s for one in modes):.3f} mW/cm².")


def per_antenna(document, modes):
    head = [
        "Test Mode",
        "Test Freq (MHz)",
        "Antenna Gain (dBi)",
        "Antenna Gain (numeric)",
        "Average output Power (dBm)",
        "Average output Power (mW)",
        "Power Density(S) (mW/cm²)",
        "Limit of power density (S) (mW/cm²)",
        "Test Result",
    ]
    for one in modes:
        document.add_paragraph(f"Configuration {one.name}")
        document.add_paragraph("<Ant.1>")
        row = [
            one.radio,
            one.mhz[:4],
            f"{one.dbi:.2f}",
            f"{one.numeric:.4f}",
            f"{one.dbm:.2f}",
            f"{one.mw:.4f}",
            f"{one.s:.4f}",
            "1",
            "Complies" if one.s <= 1 else "Exceeds",
        ]
        table(document, [head, row])
    tops = [worst(modes, radio) for radio in ("WLAN 2.4G", "WLAN 5G", "BT")]
    rows = [[f"{one.radio} {one.name}", one.mhz, f"{one.dbi:.2f}", f"{one.dbm:.2f}", f"{one.s:.4f}"] for one in tops]
    above = [
        ["Separation Distance (cm)", "20", "", "", ""],
        ["Modulation Mode", "Test Freq (MHz)", "Antenna Gain (dBi)", "Average output Power (dBm)", "PD (S) (mW/cm²)"],
    ]
    below = [
        ["Co-location Total", "", "", "", f"{sum(one.s for one in tops):.4f}"],
        ["Maximum Permissible Exposure Limit (mW/cm²)", "", "", "", "1"],
    ]
    table(document, [*above, *rows, *below], [((0, 1), (0, 4)), ((5, 0), (5, 3)), ((6, 0), (6, 3))])


SHAPES = (directional_gain, colocation, safe_distance, tune_up, per_antenna)


def typed(shape, modes, name="lab.docx", sentences=()):
    document = docx.Document()
    document.add_heading("RF Exposure Report", 1)
    document.add_paragraph("FCC ID: ABC-123. Ambient temperature 22.0 °C, per §1.1310 and §2.1091.")
    shape(document, modes)
    for text in (*sentences, "The device complies with the MPE limits at 20 cm."):
        document.add_paragraph(text)
    document.save(name)
    return Path(name)
