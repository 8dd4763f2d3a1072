"""Turn a radio's tune-up sheet into the RF exposure section of its filing.

    device = mpe_report.load("router.xlsx", distance="25cm")
    result = mpe_report.evaluate(device)
    mpe_report.render(result, "router.docx")

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mpe_report.errors import InputError
from mpe_report.version import __version__

if TYPE_CHECKING:
    from mpe_report.workflows.evaluating import evaluate
    from mpe_report.workflows.loading import load
    from mpe_report.workflows.rendering import add_section, render

__all__ = ["InputError", "__version__", "add_section", "evaluate", "load", "render"]

_STEPS = {"load": "loading", "evaluate": "evaluating", "render": "rendering", "add_section": "rendering"}


def __getattr__(name: str) -> Any:
    """Import a step on first use, so that `--help` does not wait for pandas."""
    if name not in _STEPS:
        raise AttributeError(f"module 'mpe_report' has no attribute {name!r}")
    return getattr(import_module(f"mpe_report.workflows.{_STEPS[name]}"), name)
