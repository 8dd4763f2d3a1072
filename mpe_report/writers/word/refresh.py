"""Filling the placeholders and refreshing the marked blocks of an existing report."""

import copy
from dataclasses import dataclass, field, replace
from itertools import count

from mpe_report.errors import InputError, choices, quoted
from mpe_report.report.model import PARTS, Document
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import CELL, RUN, Element, P, W
from mpe_report.wordml.package import Package
from mpe_report.writers.word import fingerprints
from mpe_report.writers.word.blocks import BlockWriter
from mpe_report.writers.word.document import frame_of, is_edited, marks_of
from mpe_report.writers.word.marks import Mark, find_placeholders, mark_name, surround
from mpe_report.writers.word.memory import Memory, read_memory, write_memory
from mpe_report.writers.word.pages import header_xml, text_width
from mpe_report.writers.word.patch import patch_block
from mpe_report.writers.word.revisions import Editor, Tracker
from mpe_report.writers.word.styles import Styles, ensure_styles
from mpe_report.writers.word.wording import is_plain, reading, reword

_PLACES = ("section", *PARTS)
_CELL_MARGINS = 240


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

    @classmethod
    def open(cls, package: Package, *, force: bool) -> "Report":
        """Find the marks and mark the placeholders. Refuses a report with neither, or with a block edited by hand."""
        report = cls(package, read_memory(package), marks_of(package))
        edited = [mark for mark in report.marks if is_edited(mark, report.memory)]
        if edited and not force:
            why = "was edited by hand" if report.memory else "has lost its record (it may have been pasted here)"
            raise InputError(
                *(
                    f"{package.name}: the generated block mpe.{mark.part} {why}, and was not overwritten. "
                    "Move your own text out of it, then use --force."
                    for mark in edited
                )
            )
        report._mark_placeholders()
        if not report.marks:
            raise InputError(
                *report.warnings,
                f"{package.name}: there is no placeholder or generated block to update. In Word, type "
                "{{ mpe.section }} on a line of its own where the section belongs, and save. For single parts use "
                + ", ".join(f"{{{{ mpe.{part} }}}}" for part in PARTS)
                + ".",
            )
        return report

    def refresh(self, document: Document, settings: Memory, *, track: bool) -> bool:
        """Bring every block up to date and remember the settings. Returns whether any content changed."""
        package, body = self.package, self.package.body()
        whole = self.memory is not None and self.memory.frame == frame_of(package, self.marks)
        styles = ensure_styles(package, body)
        editor = Tracker(count(self._free_identifier())) if track else Editor()
        blocks = {}
        for mark in self.marks:
            editor.settle(mark.elements())
            before = [fingerprints.of_elements(mark.elements())] if track else []
            writer = BlockWriter(styles, _width_at(mark.start), self._level_above(mark, styles) + 1)
            patch_block(mark, xml.fragment(writer.write(document.blocks(mark.part))), styles, editor)
            editor.rehome(next(element for element in reversed(mark.elements()) if element.tag == P))
            blocks[mark.name] = list(dict.fromkeys([fingerprints.of_lines(writer.lines), *before]))
        self._refresh_headers(document, styles, editor)
        self.frame = frame_of(package, self.marks)
        old = self.memory or Memory()
        memory = replace(settings, blocks=blocks, frame=self.frame if whole else old.frame)
        self.settings_changed = replace(old, content=None) != memory
        write_memory(package, memory)
        return editor.changes > 0

    def _mark_placeholders(self) -> None:
        name, problems = self.package.name, []
        taken = {mark.name for mark in self.marks}
        identifiers = count(self._free_identifier())
        for paragraph, match in find_placeholders(self.package.body(), self.marks):
            part = match[1].lower()
            if part not in _PLACES:
                problems.append(f"{name}: {quoted(match[0])} is not a placeholder. {choices(part, _PLACES)}")
            elif match.string.strip() != match[0] or next(paragraph.iterancestors(W + "txbxContent"), None) is not None:
                text = "was not filled. A placeholder needs a paragraph of its own, outside any text box."
                self.warnings.append(f"{name}: the placeholder in {quoted(match.string)} {text}")
            else:
                _set_apart(paragraph)
                mark = next(candidate for n in count(1) if (candidate := mark_name(part, n)) not in taken)
                taken.add(mark)
                self.marks.append(surround(paragraph, paragraph, mark, next(identifiers)))
        if problems:
            raise InputError(*problems)

    def _free_identifier(self) -> int:
        """A number above those of all bookmarks, comments and revisions."""
        parts = self.package.side_texts()
        roots = [self.package.body(), *map(self.package.read, parts)]
        used = (str(key) for root in roots for key in root.xpath(".//@w:id", namespaces=xml.NAMESPACES))  # type: ignore[union-attr]
        return max((xml.whole_number(key, 0) for key in used), default=0) + 1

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

    def _refresh_headers(self, document: Document, styles: Styles, editor: Editor) -> None:
        """The line with the FCC ID and report number that `build` put in the header."""
        [new] = xml.fragment(header_xml(styles, document.details))
        for part in self.package.related(self.package.main, "header"):
            for at, old in enumerate(self.package.read(part)):
                if xml.setting(old, "pPr/pStyle") == styles["MPE Header"] and (
                    reading(old) != reading(new) or not is_plain(old)
                ):
                    paragraph = self.package.edit(part)[at]
                    editor.settle([paragraph])
                    reword(paragraph, new, editor)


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
