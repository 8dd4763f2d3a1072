"""What a lab would write instead: `python peers.py python-docx|docxtpl OUT_FOLDER SHEET...`."""

import math
import sys
from pathlib import Path

import pandas as pd

FIELDS = ["radio", "mode", "frequency", "power", "gain", "density", "limit", "ratio", "result"]


def results(path):
    frame = pd.read_excel(path)
    frame.columns = FIELDS[:5]
    frame["density"] = 10 ** ((frame.power + frame.gain) / 10) / (4 * math.pi * 400)
    frame["limit"] = (frame.frequency / 1500).clip(upper=1)
    frame["ratio"] = frame.density / frame.limit
    frame["result"] = (frame.ratio <= 1).map({True: "Complies", False: "Exceeds"})
    return frame.round(4)


def fill(cells, texts):
    for cell, text in zip(cells, texts, strict=False):
        cell.text = str(text)


def with_python_docx(sheet, folder):
    import docx

    document = docx.Document()
    table = document.add_table(1, len(FIELDS))
    fill(table.rows[0].cells, FIELDS)
    for row in results(sheet).itertuples(index=False):
        fill(table.add_row().cells, row)
    document.save(folder / f"{sheet.stem}.docx")


def with_docxtpl(sheet, folder):
    from docxtpl import DocxTemplate

    document = DocxTemplate(folder / "template.docx")
    document.render({"rows": results(sheet).astype(str).to_numpy().tolist()})
    document.save(folder / f"{sheet.stem}.docx")


def write_template(folder):
    import docx

    document = docx.Document()
    rows = document.add_table(4, len(FIELDS)).rows
    lines = FIELDS, ["{%tr for r in rows %}"], [f"{{{{ r[{at}] }}}}" for at in range(len(FIELDS))], ["{%tr endfor %}"]
    for row, texts in zip(rows, lines, strict=True):
        fill(row.cells, texts)
    document.save(folder / "template.docx")


if __name__ == "__main__":
    peer = {"python-docx": with_python_docx, "docxtpl": with_docxtpl}[sys.argv[1]]
    for name in sys.argv[3:]:
        peer(Path(name), Path(sys.argv[2]))
