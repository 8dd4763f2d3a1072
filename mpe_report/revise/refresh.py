"""Filling the placeholders and refreshing the marked blocks of an existing report."""

import copy
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count, islice

from mpe_report.errors import InputError, choices, quoted
from mpe_report.report.model import PARTS, Document, HeadingBlock
from mpe_report.revise.figures import FIGURES, FigureMark, find_figures, mark_figures, refresh_figure
from mpe_report.revise.headers import details_in_header, refresh_headers
from mpe_report.revise.patch import patch_block
from mpe_report.revise.revisions import Editor, Tracker
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import CELL, RUN, Element, P, W
from mpe_report.wordml.package import Package
from mpe_report.writers.word import fingerprints
from mpe_report.writers.word.blocks import BlockWriter
from mpe_report.writers.word.document import frame_of, is_edited, marks_of
from mpe_report.writers.word.marks import Mark, find_placeholders, free_identifier, mark_name, surround
from mpe_report.writers.word.memory import Memory, read_memory, write_memory
from mpe_report.writers.word.pages import HEADER_LABELS, text_width
from mpe_report.writers.word.seen import reading
from mpe_report.writers.word.styles import Styles, drop_unused_headings, ensure_styles, style_ids

_PLACES = ("section", *PARTS)
_CELL_MARGINS = 240
_HEADINGS = {
    "limits": "limit|standard|requirement",
    "method": "method|formula|procedure|calculation$",
    "results": "result|calculated|data",
    "colocation": "co-?l?locat|simultan",
    "conclusion": "conclusion|summary|verdict",
}
"""The words by which a lab's own heading names a part."""


@dataclass
class Report:
    """A report that is open for an update."""

    package: Package
    memory: Memory | None
    marks: list[Mark]
    warnings: list[str] = field(default_factory=list)
    frame: str = ""
    """After a refresh: the fingerprint of all that is not generated."""
    settings_changed: bool = False
    figures: list[FigureMark] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._identifiers = count(free_identifier(self.package))
        self.tracker = Tracker(self._identifiers)
        memory = self.memory
        self.is_all_generated = bool(memory and memory.frame == frame_of(self.package, self.marks, memory.format))

    @classmethod
    def open(cls, package: Package, *, force: bool) -> "Report":
        """Find the marks and mark the placeholders. Refuses a report with a block that was edited by hand."""
        report = cls(package, read_memory(package), marks_of(package), figures=find_figures(package))
        known = report.memory.blocks if report.memory else {}
        edited = [f"block mpe.{mark.part}" for mark in report.marks if is_edited(mark, report.memory)]
        edited += [
            f"figure mpe.{one.figure}" for one in report.figures if one.fingerprint not in known.get(one.name, ())
        ]
        if edited and not force:
            why = "was edited by hand" if report.memory else "has lost its record (it may have been pasted here)"
            mend = "Move your own text out of it, then use --force."
            raise InputError(
                *(f"{package.name}: the generated {one} {why}, and was not overwritten. {mend}" for one in edited)
            )
        report._mark_placeholders()
        report.figures += mark_figures(package, report._identifiers)
        return report

    @property
    def figure_runs(self) -> set[Element]:
        return {run for mark in self.figures for run in mark.runs()}

    def refresh(self, document: Document, figures: Mapping[str, str], settings: Memory, *, track: bool) -> bool:
        """Bring every block and figure up to date and remember the settings. Returns whether any of them changed."""
        package, old = self.package, self.memory or Memory()
        editor = Tracker(self._identifiers) if track else Editor(self._identifiers)
        blocks, header = self._refresh_figures(figures, editor, track=track), old.header
        if self.marks:
            known = set(style_ids(package).values())
            styles = ensure_styles(package, package.body())
            blocks |= {
                mark.name: self._refresh_block(mark, document, styles, editor, track=track) for mark in self.marks
            }
            header = self._refresh_header(document, styles, editor)
            drop_unused_headings(package, known)
        self.frame = frame_of(package, self.marks)
        frame = self.frame if self.is_all_generated else old.frame
        memory = replace(settings, blocks=blocks, frame=frame, header=header)
        self.settings_changed = replace(old, content=None, format=memory.format) != memory
        if self.memory or self.settings_changed:
            write_memory(package, memory)
        return editor.changes > 0

    def pending(self) -> Iterator[tuple[str, str, str, str]]:
        """Each revised paragraph that is generated: its part, the start of its row, what goes and what comes."""
        paragraphs = [(mark.part, one) for mark in self.marks for element in mark.elements() for one in element.iter(P)]
        paragraphs += [(mark.figure, next(mark.start.iterancestors(P))) for mark in self.figures]
        for part, paragraph in dict.fromkeys(paragraphs):
            old, new = (
                " … ".join("".join(map(str, one.itertext())) for one in paragraph.iterchildren(*tags))
                for tags in (xml.REMOVED, xml.ADDED)
            )
            if old or new:
                row = next(paragraph.iterancestors(xml.ROW), None)
                names = [xml.paragraph_text(one) for one in islice(row.iter(P), 3)] if row is not None else []
                yield part, " ".join(names), old, new

    def _refresh_figures(self, figures: Mapping[str, str], editor: Editor, *, track: bool) -> dict[str, list[str]]:
        for name in dict.fromkeys(mark.figure for mark in self.figures if mark.figure not in figures):
            self.warnings.append(f"{self.package.name}: the sheet gives nothing for mpe.{name}, so it is a dash.")
        values = dict.fromkeys(FIGURES, "–") | dict(figures)
        return {mark.name: refresh_figure(mark, values, editor, track=track) for mark in self.figures}

    def _refresh_block(
        self, mark: Mark, document: Document, styles: Styles, editor: Editor, *, track: bool
    ) -> list[str]:
        """Returns the fingerprints that the block has when unedited."""
        editor.settle(mark.elements())
        before = [fingerprints.of_elements(mark.elements())] if track else []
        writer = BlockWriter(styles, _width_at(mark.start), self._level_above(mark, styles) + 1)
        blocks = document.blocks(mark.part)
        if blocks and isinstance(blocks[0], HeadingBlock) and self._follows_its_own_heading(mark, styles):
            is_the_only_one = all(one.level > blocks[0].level for one in blocks[1:] if isinstance(one, HeadingBlock))
            blocks = blocks[1:] if is_the_only_one else blocks
        patch_block(mark, xml.fragment(writer.write(blocks)), styles, editor)
        editor.rehome(next(element for element in reversed(mark.elements()) if element.tag == P))
        return list(dict.fromkeys([fingerprints.of_lines(writer.lines), *before]))

    def _follows_its_own_heading(self, mark: Mark, styles: Styles) -> bool:
        """`5.2 Limits` directly above `{{ mpe.limits }}`, in a heading's style or in bold."""
        generated = {element for other in self.marks for element in other.elements()}
        before = mark.start.itersiblings(P, xml.TABLE, preceding=True)
        above = next((one for one in before if one.tag != P or xml.paragraph_text(one).strip()), None)
        if above is None or above.tag != P or above in generated or mark.part not in _HEADINGS:
            return False
        text = xml.paragraph_text(above)
        is_bold = len(text) < 80 and all(look.bold for look, piece in reading(above) if piece.strip())
        return bool((styles.level_of(above) or is_bold) and re.search(_HEADINGS[mark.part], text, re.IGNORECASE))

    def _refresh_header(self, document: Document, styles: Styles, editor: Editor) -> dict[str, str] | None:
        """Returns the details that the header was given."""
        written = self.memory.header if self.memory else None
        if written is None and self.is_all_generated:
            written = details_in_header(self.package, styles)
        lacking = list(refresh_headers(self.package, styles, written, document.details, editor))
        for detail in dict.fromkeys(lacking):
            self.warnings.append(f"{self.package.name}: the page header was edited by hand, so type {detail} there.")
        details = {name: value for name, value in document.details.items() if name in HEADER_LABELS}
        return written if lacking or written is None else details

    def _mark_placeholders(self) -> None:
        name, problems = self.package.name, []
        taken = {mark.name for mark in self.marks}
        for paragraph, match in find_placeholders(self.package.body(), self.marks):
            part = match[1].lower()
            if part in FIGURES:
                continue
            if part not in _PLACES:
                problems.append(
                    f"{name}: {quoted(match[0])} is not a placeholder. {choices(part, (*_PLACES, *FIGURES))}"
                )
            elif match.string.strip() != match[0] or next(paragraph.iterancestors(W + "txbxContent"), None) is not None:
                text = "was not filled. A placeholder needs a paragraph of its own, outside any text box."
                self.warnings.append(f"{name}: the placeholder in {quoted(match.string)} {text}")
            else:
                _set_apart(paragraph)
                mark = next(candidate for n in count(1) if (candidate := mark_name(part, n)) not in taken)
                taken.add(mark)
                self.marks.append(surround(paragraph, paragraph, mark, next(self._identifiers)))
        if problems:
            raise InputError(*problems)

    def _level_above(self, mark: Mark, styles: Styles) -> int:
        """The level of the lab's own heading that the block stands under, or 0."""
        generated = {element for other in self.marks for element in other.elements()}
        for inner in (mark.start, *mark.start.iterancestors()):
            for paragraph in inner.itersiblings(P, preceding=True):
                if (
                    paragraph not in generated
                    and (level := styles.level_of(paragraph))
                    and xml.paragraph_text(paragraph)
                ):
                    return level
        return 0


def _set_apart(paragraph: Element) -> None:
    """Move what a placeholder's paragraph holds besides text (a page break, a picture) to paragraphs of its own."""
    runs = list(paragraph.iterchildren(RUN))
    first_text = next((at for at, run in enumerate(runs) if xml.run_text(run).strip()), 0)
    for at, run in enumerate(runs):
        for extra in list(run.iterchildren(W + "br", W + "drawing", W + "pict", W + "object", "{*}AlternateContent")):
            if extra.tag != W + "br" or extra.get(W + "type"):
                leads = at < first_text or (
                    at == first_text and next(extra.itersiblings(W + "t", preceding=True), None) is None
                )
                [holder] = xml.fragment("<w:p><w:r/></w:p>")
                holder[0].append(copy.deepcopy(extra))
                run.remove(extra)
                if leads:
                    paragraph.addprevious(holder)
                else:
                    paragraph.addnext(holder)
    if (section := paragraph.find(f"{W}pPr/{W}sectPr")) is not None:
        [holder] = xml.fragment("<w:p><w:pPr/></w:p>")
        holder[0].append(section)
        paragraph.addnext(holder)


def _width_at(place: Element) -> int:
    """The width of the text at a place: its table cell's, or its section's."""
    for cell in place.iterancestors(CELL):
        if xml.setting(cell, "tcPr/tcW", "type") == "dxa":
            return max(xml.whole_number(xml.setting(cell, "tcPr/tcW", "w"), 0) - _CELL_MARGINS, 1440)
    following = (item for inner in (place, *place.iterancestors()) for item in inner.itersiblings(P, W + "sectPr"))
    return text_width(next((section for item in following for section in item.iter(W + "sectPr")), None))
