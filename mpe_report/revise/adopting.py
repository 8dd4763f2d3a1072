"""Rewriting what was typed by hand, always as tracked changes, and commenting on the rest."""

from collections.abc import Iterable

from mpe_report.revise.comments import add_comment
from mpe_report.revise.revisions import Tracker
from mpe_report.revise.typed import TypedText, isolate, replace_runs
from mpe_report.wordml.elements import P
from mpe_report.wordml.package import Package


class Adopter:
    def __init__(self, package: Package, typed: TypedText, tracker: Tracker) -> None:
        self._package, self._typed, self._tracker = package, typed, tracker
        self.has_changed = False

    def rewrite(self, passage: int, start: int, end: int, text: str) -> bool:
        """Within a paragraph, go from the last change to the first. False if the text cannot be typed over."""
        paragraph = self._typed.paragraph(passage)
        runs = isolate(paragraph, start, end) if next(paragraph.iterancestors(P), None) is None else []
        if runs:
            replace_runs(runs, text, self._tracker)
            self.has_changed = True
        return bool(runs)

    def comment(self, comments: Iterable[tuple[int | None, str]]) -> None:
        for passage, text in comments:
            self.has_changed |= add_comment(self._package, self._typed.paragraph(passage or 0), text, self._tracker)
