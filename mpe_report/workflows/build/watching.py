"""Waiting until something that a build depends on is saved."""

import time
from pathlib import Path

from mpe_report.settings import TOML_NAME
from mpe_report.workflows.build.inputs import expand
from mpe_report.workflows.build.running import Request

Snapshot = dict[Path, tuple[int, int] | None]
_POLL_SECONDS = 0.4


def snapshot(request: Request, others: set[Path]) -> Snapshot:
    """The time and size of each sheet, of its settings file, and of `others`."""
    sheets = expand(request.arguments).sheets
    named = (Path(request.flags[name]) for name in ("layout", "style") if name in request.flags)
    return {
        path: _stamp(path) for path in (*sheets, *(sheet.with_name(TOML_NAME) for sheet in sheets), *named, *others)
    }


def wait_for_change(request: Request, others: set[Path], since: Snapshot) -> None:
    """Return once the files differ from `since` and have been still for a moment, since Excel saves in steps."""
    last = since = {path: _stamp(path) for path in others} | since
    while True:
        time.sleep(_POLL_SECONDS)
        now = snapshot(request, others)
        if now == last != since:
            return
        last = now


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
