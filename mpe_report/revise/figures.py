"""Single figures in the lab's own sentences: `{{ mpe.total }}` becomes a figure inside a hidden bookmark."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from mpe_report.revise.revisions import Editor
from mpe_report.revise.typed import isolate, like, replace_runs
from mpe_report.settings import DETAILS
from mpe_report.text import digest
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import ADDED, REMOVED, RUN, Element, P, W
from mpe_report.wordml.package import Package
from mpe_report.writers.word.marks import END, PLACEHOLDER, START, mark_name, surround

FIGURES = ("worst_ratio", "max_density", "total", "separation", "verdict", *DETAILS)
_NAME = re.compile(rf"_mpe_({'|'.join(FIGURES)})_\d+")


@dataclass
class FigureMark:
    name: str
    start: Element
    end: Element

    @property
    def figure(self) -> str:
        return self.name.removeprefix("_mpe_").rpartition("_")[0]

    def runs(self) -> list[Element]:
        """The runs between its ends, as they read with all revisions accepted."""
        paragraph = next(self.start.iterancestors(P))
        items = list(paragraph.iter(START, END, RUN))
        inside = items[items.index(self.start) : items.index(self.end) if self.end in items else None]
        live = set(xml.live_runs(paragraph))
        return [item for item in inside if item in live and xml.run_text(item)]

    @property
    def text(self) -> str:
        return "".join(map(xml.run_text, self.runs()))

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.text)


def fingerprint_of(text: str) -> str:
    return digest("".join(text.split()))


def _roots(package: Package) -> Iterator[Element]:
    """The body, and the headers and footers that have something of ours."""
    yield package.body()
    for part in package.related(package.main, "header", "footer"):
        root = package.read(part)
        if b"_mpe_" in package.raw(part) or any(PLACEHOLDER.search(xml.paragraph_text(one)) for one in root.iter(P)):
            yield package.edit(part)


def find_figures(package: Package) -> list[FigureMark]:
    """A mark whose figure was deleted is forgotten."""
    found = {}
    for root in _roots(package):
        ends = {end.get(W + "id"): end for end in root.iter(END)}
        for start in root.iter(START):
            name, end = start.get(W + "name", ""), ends.get(start.get(W + "id"))
            if _NAME.fullmatch(name) and end is not None and next(start.iterancestors(P), None) is not None:
                found[name] = FigureMark(name, start, end)
    return [mark for mark in found.values() if mark.runs()]


def mark_figures(package: Package, identifiers: Iterator[int]) -> list[FigureMark]:
    """Put a bookmark around each placeholder for a figure."""
    roots = list(_roots(package))
    taken = {start.get(W + "name") for root in roots for start in root.iter(START)}
    inside = {run for mark in find_figures(package) for run in mark.runs()}
    marks = []
    for paragraph in (paragraph for root in roots for paragraph in root.iter(P)):
        for match in PLACEHOLDER.finditer(xml.paragraph_text(paragraph)):
            figure = match[1].lower()
            runs = isolate(paragraph, *match.span()) if figure in FIGURES else []
            if runs and inside.isdisjoint(runs):
                name = next(name for number in count(1) if (name := mark_name(figure, number)) not in taken)
                taken.add(name)
                mark = surround(runs[0], runs[-1], name, next(identifiers))
                marks.append(FigureMark(name, mark.start, mark.end))
    return marks


def refresh_figure(mark: FigureMark, values: Mapping[str, str], editor: Editor, *, track: bool) -> list[str]:
    """Returns the fingerprints that the figure has when unedited: with its revision accepted, or rejected."""
    new, runs = values[mark.figure], mark.runs()
    pending = list(mark.start.itersiblings(*ADDED, *REMOVED, END))
    pending = pending[: pending.index(mark.end)] if mark.end in pending else []
    deleted = "".join(text.text or "" for item in pending for text in item.iter(W + "delText"))
    rejected = deleted or mark.text
    if not track and pending:
        mark.start.addnext(like(runs[0], new))
        for item in (*pending, *runs):
            editor.remove(item)
    elif mark.text != new:
        added = replace_runs(runs, new, editor)
        added.addnext(mark.end)
    return list(dict.fromkeys([fingerprint_of(new), *([fingerprint_of(rejected)] if track else [])]))
