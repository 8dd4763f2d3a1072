"""Run mpe-report, or its tests, from a checkout. The first run sets up `.venv`, with nothing but Python and pip.

python .tools/run.py build sample_inputs/router.xlsx
python .tools/run.py test [PYTEST ARGUMENTS]
python .tools/run.py lint
python .tools/run.py benchmark
"""

from __future__ import annotations  # An old Python must get as far as the message about its age.

import compileall
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# For each development task: what Python runs. Its dependencies are the extra of the same name in pyproject.toml.
TASKS = {
    "test": [["-m", "pytest", "-q", "-n", "auto", "-rfEs"]],
    "lint": [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"]],
    "benchmark": [["tests/benchmarks/run.py"]],
}


def install(extra: str | None) -> None:
    """Install the checkout into `.venv`, unless that was done for this pyproject.toml in this place."""
    stamp = VENV / f"installed-{extra or 'product'}"
    wanted = os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()
    if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == wanted:
        return
    print("Setting up .venv. This happens once, and takes a minute.", file=sys.stderr)
    if not any(VENV.glob("installed-*")) or not PYTHON.exists():
        venv.create(VENV, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    subprocess.run([*pip, f".[{extra}]" if extra else "."], cwd=ROOT, check=True, stdout=sys.stderr)
    compileall.compile_dir(ROOT / "mpe_report", quiet=1)
    stamp.write_bytes(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        print("mpe-report needs Python 3.11 or later. Get it from python.org.", file=sys.stderr)
        return 2
    task = arguments[0] if arguments and arguments[0] in TASKS else None
    try:
        install(task)
    except (OSError, subprocess.CalledProcessError):
        print("The set-up failed. Check the network and the messages above, then run this again.", file=sys.stderr)
        return 2
    if task is None:
        return subprocess.call([PYTHON, "-m", "mpe_report", *arguments])
    return max(subprocess.call([PYTHON, *step, *arguments[1:]], cwd=ROOT) for step in TASKS[task])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
