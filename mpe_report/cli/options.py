"""The settings flags that the commands share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from mpe_report.settings import parse_layer

Command = Callable[..., int]

_FLAGS: dict[str, dict[str, Any]] = {
    "layout": {"metavar": "NAME|FILE", "help": "A built-in layout (see `layouts`) or a template.  [standard]"},
    "distance": {"metavar": "LENGTH", "help": "Separation distance for every row; a bare number is cm.  [20cm]"},
    "exposure": {"metavar": "CLASS", "help": "general or occupational.  [general]"},
    "rules": {
        "metavar": "LIST",
        "help": "fcc, fcc-exemption, fcc-sar-exclusion, ised, ised-exemption, eu; several with commas.  [fcc]",
    },
    "formula": {"metavar": "4pi|377", "help": "The power density formula.  [the layout's]"},
    "totals": {"metavar": "exact|printed", "help": "Print exact totals, or sums of the rounded rows.  [exact]"},
    "reflection": {"metavar": "KIND", "help": "none, ground (x 2.56) or full (x 4).  [none]"},
    "colocate": {"metavar": '"A+B"', "multiple": True, "help": "Radios that transmit together, or none. Repeatable."},
    "set": {
        "metavar": "FIELD=VALUE",
        "multiple": True,
        "help": 'A value for every row ("gain=3 dBi") or a report detail (fcc_id=...). Repeatable.',
    },
    "column": {
        "metavar": "HEADING=FIELD",
        "multiple": True,
        "help": "What a column is; FIELD may be ignore. Repeatable.",
    },
    "answer": {"metavar": "ID=CHOICE", "multiple": True, "help": "Settle one of a sheet's questions. Repeatable."},
    "sheet": {"metavar": "NAME", "multiple": True, "help": "The sheet to read. Repeatable."},
    "fill-down": {"is_flag": True, "help": "Let a blank number repeat the one above."},
    "extremity": {"is_flag": True, "help": "Use the extremity threshold of fcc-sar-exclusion."},
    "antenna-spacing": {"metavar": "LENGTH", "help": "Least distance between antennas, for fcc-exemption."},
    "style": {"metavar": "LAB.docx", "help": "Take page set-up, header, footer and styles from this document."},
    "paper": {"metavar": "a4|letter", "help": "The paper size without --style.  [a4]"},
}

force = click.option("--force", is_flag=True, help="Overwrite even what was written or edited by hand.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def with_settings(command: Command) -> Command:
    """Add the settings flags to a command, and hand them over as one checked `flags` argument."""

    @wraps(command)
    def gathered(**arguments: Any) -> int:
        given = {name: arguments.pop(name.replace("-", "_")) for name in _FLAGS}
        return command(
            flags=parse_layer({name: value for name, value in given.items() if value is not False}, "flags"),
            **arguments,
        )

    for name, declaration in reversed(_FLAGS.items()):
        gathered = click.option(f"--{name}", **declaration)(gathered)
    return gathered
