"""Time whole processes side by side, and print the tables of docs/performance.md. Linux or macOS."""

import compileall
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.request import Request, urlopen

from peers import write_template

REPEATS = 5
MODES = {
    "WWAN": ("QPSK", "16QAM"),
    "WLAN 2.4G": ("802.11b", "802.11g"),
    "WLAN 5G": ("802.11a", "802.11ac"),
    "BT": ("GFSK", "8DPSK"),
}
OURS = [sys.executable, "-m", "mpe_report"]
PEERS = [sys.executable, str(Path(__file__).with_name("peers.py"))]
FLOOR = [sys.executable, "-c", "import pandas, openpyxl, docx, jinja2"]
# Linux counts a parent's memory in its child's peak, so the command is started from a small process that reports it.
METER = (
    "import resource, subprocess, sys, time; start = time.perf_counter(); "
    "status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL); "
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, status)"
)


@dataclass
class Timing:
    seconds: float
    mib: float

    def __str__(self):
        return f"{self.seconds:.2f} s"


def write_sheet(path, rows, seed=0, cut_db=0):
    from openpyxl import Workbook

    chance = random.Random(seed)
    book = Workbook()
    book.active.append(["Radio", "Mode", "Frequency (MHz)", "Tune-up Power (dBm)", "Antenna Gain (dBi)"])
    for row in range(rows):
        radio, low = (("WWAN", 700), ("WLAN 2.4G", 2400), ("WLAN 5G", 5180), ("BT", 2402))[row * 4 // rows]
        power = round(chance.uniform(5, 22) - (cut_db if radio == "WLAN 5G" else 0), 2)
        mode = f"{chance.choice(MODES[radio])} {chance.randrange(100_000)}"
        book.active.append([radio, mode, round(low + chance.uniform(0, 80), 2), power, round(chance.uniform(0, 5), 1)])
    Path(path).parent.mkdir(exist_ok=True)
    book.save(path)


def timed(*commands, before=lambda: None, repeats=REPEATS, status=(0, 1)):
    """The median time and the peak memory of each command. They take turns, so that a busy moment hits them alike."""
    runs = [[] for _ in commands]
    for _ in range(repeats):
        for command, found in zip(commands, runs, strict=True):
            before()
            seconds, peak, code = subprocess.check_output([sys.executable, "-c", METER, *command]).split()
            assert int(code) in status, command
            found.append((float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)))
    return [Timing(statistics.median(run[0] for run in found), max(run[1] for run in found)) for found in runs]


def line(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def met(condition):
    return "yes" if condition else "**no**"


def build(source):
    return [*OURS, "build", source, "-o", "out", "--to", "docx"]


def clear():
    shutil.rmtree("out", ignore_errors=True)


def against_floor(work, command, most, before=clear):
    ours, floor = timed(command, FLOOR, before=before, repeats=2 * REPEATS - 1)
    times = ours.seconds / floor.seconds
    line(work, ours, f"floor {floor}", f"{times:.2f} × the floor", f"at most {most} ×", met(times <= most))


def against_peers(work, source, sheets, least, *, memory):
    ours, template = timed(build(source), [*PEERS, "docxtpl", "peer", *sheets], before=clear)
    [plain] = timed([*PEERS, "python-docx", "peer", *sheets], repeats=1)
    times = template.seconds / ours.seconds
    sizes = [f", {one.mib:.0f} MiB" * memory for one in (ours, template)]
    good = times >= least and (ours.mib <= template.mib or not memory)
    target = f"{least} × faster" + ", no more memory" * memory
    line(
        work,
        f"{ours}{sizes[0]}",
        f"docxtpl {template}{sizes[1]}; python-docx {plain}",
        f"{times:.2f} × faster",
        target,
        met(good),
    )


def on_the_page():
    """From sending a changed setting to having the whole new page, on a running server."""
    with subprocess.Popen([*OURS, "serve", "--port", "0", "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        address = server.stdout.readline().split()[-1]
        head = b'--cut\r\nContent-Disposition: form-data; name="files"; filename="a.xlsx"\r\n\r\n'
        body = head + Path("100/0.xlsx").read_bytes() + b"\r\n--cut--\r\n"
        desk = urlopen(Request(f"{address}new/files", body, {"Content-Type": "multipart/form-data; boundary=cut"})).url
        times = []
        for distance_cm in range(21, 30):
            started = time.perf_counter()
            assert b'id="preview"' in urlopen(f"{desk}settings", f"distance={distance_cm}".encode()).read()
            times.append(time.perf_counter() - started)
        server.terminate()
    ours, [floor] = Timing(statistics.median(times), 0), timed(FLOOR)
    share = ours.seconds / floor.seconds
    work = "The page, from a changed setting to the preview of 40 rows"
    line(work, ours, f"floor {floor}", f"{share:.2f} × the floor", "at most 0.3 ×", met(share <= 0.3))


def write_matrix(path, columns):
    head = ",".join(f"{5000 + column} MHz" for column in range(columns))
    rows = (f"Mode {row}," + ",".join(str(10 + (row + column) % 9) for column in range(columns)) for row in range(10))
    Path(path).write_text("\n".join(["Tune-up power (dBm)", "Gain: 3 dBi", f"Mode,{head}", *rows]))


def write_questions(path, count):
    rows = [f"Mode {row},{2400 + row},{10 + row % 9},3" for row in range(40)]
    notes = [f"In state {number} add {1 + number / 1000} dB" for number in range(count)]
    Path(path).write_text("\n".join(["Mode,Frequency (MHz),Power (dBm),Gain (dBi)", *rows, "", *notes]))


def write_hand_made(name, count):
    """A report with a small table for each mode, and a sheet that is 1 dB higher."""
    import docx

    document, rows = docx.Document(), ["Mode,Frequency (MHz),Power (dBm),Gain (dBi)"]
    for number in range(count):
        dbm = 10 + number / 100
        texts = [f"Mode {number}", str(5000 + 3 * number), f"{dbm:.2f}", "0", f"{10 ** (dbm / 10) / 5026.55:.5f}"]
        cells = [cell for row in document.add_table(2, 5).rows for cell in row.cells]
        for cell, text in zip(cells, [*rows[0].split(","), "Power Density (mW/cm2)", *texts], strict=True):
            cell.text = text
        document.add_paragraph()
        rows.append(f"{texts[0]},{texts[1]},{dbm + 1:.2f},0")
    document.save(f"{name}.docx")
    Path(f"{name}.csv").write_text("\n".join(rows))


def speed():
    line("Work", "mpe-report", "Compared with", "Result", "Target", "Met")
    line(*["---"] * 6)
    against_floor("One 40-row report", build("100/0.xlsx"), 1.1)
    against_peers("10,000 rows", "10000.xlsx", ["10000.xlsx"], 2.5, memory=True)
    against_peers("100 sheets of 40 rows", "100", [f"100/{n}.xlsx" for n in range(100)], 2.5, memory=False)
    subprocess.run(build("100"), capture_output=True, check=True)
    seeds = iter(range(1000, 2000))
    against_floor(
        "That folder, one sheet changed", build("100"), 1.1, lambda: write_sheet("100/7.xlsx", 40, next(seeds))
    )
    on_the_page()
    for flag in ("--help", "--version"):
        against_floor(f"`{flag}`", [*OURS, flag], 0.35)


def growth():
    def restore():
        clear()
        for rows in (1000, 10000):
            shutil.copy(f"{rows}.docx", f"copy-{rows}.docx")

    line("Ten times the work", "Small", "Large", "Growth", "At most 11 ×")
    line(*["---"] * 5)
    commands = {
        "`build`, 1,000 to 10,000 rows": lambda n: build(f"{n}.xlsx"),
        "`build`, 10 to 100 sheets": lambda n: build(str(n // 100)),
        "`build`, 50 to 500 matrix columns": lambda n: build(f"matrix-{n}.csv"),
        "`build`, 10 to 100 questions": lambda n: build(f"questions-{n}.csv"),
        "`update --adopt`, 30 to 300 tables": lambda n: [
            *OURS,
            "update",
            f"typed-{n}.docx",
            f"typed-{n}.csv",
            "--adopt",
            "-o",
            "out/a.docx",
        ],
        "`diff`": lambda n: [*OURS, "diff", f"{n}.xlsx", f"{n}-cut.xlsx"],
        "`check`": lambda n: [*OURS, "check", f"{n}.docx"],
        "`update`": lambda n: [*OURS, "update", f"copy-{n}.docx", f"{n}-cut.xlsx"],
        "`update --track-changes`": lambda n: [*OURS, "update", f"copy-{n}.docx", f"{n}-cut.xlsx", "--track-changes"],
    }
    for work, command in commands.items():
        small, large = timed(command(1000), command(10000), before=restore, repeats=3)
        line(work, small, large, f"{large.seconds / small.seconds:.1f} ×", met(large.seconds <= 11 * small.seconds))


def limits():
    line("At the row limit", "Time", "Memory")
    line(*["---"] * 3)
    write_sheet("most.xlsx", 100_000)
    write_sheet("over.xlsx", 100_001)
    Path("over.csv").write_text("Mode,Frequency (MHz),Power (dBm),Gain (dBi)\n" + "A,2412,10,1\n" * 100_001)
    once = partial(timed, before=clear, repeats=1)
    for work, [timing] in {
        "100,000 rows, built": once(build("most.xlsx")),
        "100,001 rows in `.xlsx`, refused": once(build("over.xlsx"), status=[2]),
        "100,001 rows in `.csv`, refused": once(build("over.csv"), status=[2]),
    }.items():
        line(work, timing, f"{timing.mib:.0f} MiB")


def main():
    started = time.perf_counter()
    compileall.compile_dir(Path(__file__).resolve().parents[2] / "mpe_report", quiet=1)  # As pip does for the peers.
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("peer").mkdir()
        write_template(Path("peer"))
        for count in (10, 100):
            for number in range(count):
                write_sheet(f"{count}/{number}.xlsx", 40, number)
        for rows in (1000, 10000):
            write_sheet(f"{rows}.xlsx", rows)
            write_matrix(f"matrix-{rows}.csv", rows // 20)
            write_questions(f"questions-{rows}.csv", rows // 100)
            write_hand_made(f"typed-{rows}", rows * 3 // 100)
            write_sheet(f"{rows}-cut.xlsx", rows, cut_db=1)
            subprocess.run([*OURS, "build", f"{rows}.xlsx", "-o", f"{rows}.docx"], capture_output=True, check=True)
        for table in (speed, growth, limits):
            table()
            print()
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}, {time.perf_counter() - started:.0f} s in all.")


if __name__ == "__main__":
    main()
