"""The command line. It turns flags into calls, and results and errors into text and an exit status."""

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from mpe_report.cli import terminal
from mpe_report.cli.commands import cli
from mpe_report.errors import InputError, unexpected

_INTERRUPTED = 130


def main() -> NoReturn:
    terminal.prepare_streams()
    # Nothing here multiplies matrices; the threads only slow start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(2_000_000)  # A large sheet makes many objects and next to no cycles.
    status = run(sys.argv[1:])
    gc.freeze()  # Spares a last sweep over everything that is about to go anyway.
    sys.exit(status)


def run(arguments: Sequence[str]) -> int:
    """Run one command and return its exit status."""
    try:
        return int(cli.main(arguments, "mpe-report", standalone_mode=False) or 0)
    except click.ClickException as error:
        error.show()
    except InputError as error:
        terminal.errors(error.problems)
    except (click.Abort, KeyboardInterrupt):
        terminal.errors(["interrupted. No file was left half written."])
        return _INTERRUPTED
    except Exception as error:
        terminal.errors([unexpected(error)])
    return 2
