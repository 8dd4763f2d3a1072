"""Writing to the terminal: users' text stays text, on a console of any encoding."""

import codecs
import io
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

from mpe_report.text import printable, width_of

_STAND_INS = {
    "²": "2",
    "–": "-",
    "µ": "u",
    "λ": "lambda",
    "π": "pi",
    "±": "+/-",
    "§": "",
    "∑": "Sum ",
    "█": "#",
    "░": ".",
    "─": "-",
}
_COLOURS = {
    "Complies": "green",
    "Exempt": "green",
    "Exceeds": "red",
    "failed": "red",
    "Evaluation required": "yellow",
    "Unconfirmed": "yellow",
}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_STAND_INS.get(char, "?") for char in error.object[error.start : error.end]), error.end


def prepare_streams() -> None:
    codecs.register_error("mpe-report", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="mpe-report")


def say(text: str = "", *, bold: bool = False) -> None:
    click.secho(printable(text), bold=bold or None)


def note(text: str) -> None:
    click.echo(printable(text), err=True)


def warnings(texts: Iterable[str]) -> None:
    for text in texts:
        click.echo(click.style("warning: ", fg="yellow") + printable(text), err=True)


def question(text: str) -> None:
    click.echo(click.style("question: ", fg="yellow", bold=True) + printable(text), err=True)


def errors(texts: Iterable[str]) -> None:
    for text in texts:
        click.echo(click.style("error: ", fg="red") + printable(text), err=True)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], *, right: Iterable[int] = ()) -> None:
    """Aligned columns. Nothing is cut off, so no figure is ever shown in part. A heading may have two lines."""
    lines = [list(map(printable, row)) for row in rows]
    uppers, _, lowers = zip(*(heading.rpartition("\n") for heading in headings), strict=True)
    tops = list(filter(any, (uppers, lowers)))
    filled = [at for at in range(len(headings)) if any(line[at] for line in lines)]
    widths = {at: max(width_of(line[at]) for line in (*tops, *lines)) for at in filled}
    flush_right = set(right)
    head = [click.style(_aligned(top, widths, flush_right, coloured=False), bold=True) for top in tops]
    rule = "  ".join("─" * width for width in widths.values())
    body = [_aligned(line, widths, flush_right, coloured=True) for line in lines]
    click.echo("\n".join((*head, rule, *body)))


def _aligned(line: Sequence[str], widths: dict[int, int], flush_right: set[int], *, coloured: bool) -> str:
    cells = []
    for at, width in widths.items():
        text, padding = line[at], " " * (width - width_of(line[at]))
        if coloured and text in _COLOURS:
            text = click.style(text, fg=_COLOURS[text])
        cells.append(padding + text if at in flush_right else text + padding)
    return "  ".join(cells).rstrip()


def bar(share: float | None, cells: int = 10) -> str:
    """A share of a limit. Anything above zero shows, and only a full share fills the bar."""
    if share is None:
        return ""
    filled = cells if share >= 1 else min(max(round(share * cells), 1), cells - 1)
    return "█" * filled + "░" * (cells - filled)


@contextmanager
def progress(total: int) -> Iterator[Callable[[], None]]:
    """A progress bar, if there are several steps and a terminal to show it on. Yields what advances it."""
    if total < 2 or not sys.stderr.isatty():
        yield lambda: None
        return
    with click.progressbar(length=total, label="Building", show_pos=True, file=sys.stderr) as shown:
        yield lambda: shown.update(1)
