"""Word comments, for what only a person can settle."""

from datetime import UTC, datetime

from mpe_report.revise.revisions import AUTHOR, Editor
from mpe_report.text import printable
from mpe_report.wordml import elements as xml
from mpe_report.wordml.elements import XMLNS, Element, P, W
from mpe_report.wordml.package import Package
from mpe_report.writers.word.blocks import run_content


def add_comment(package: Package, paragraph: Element, text: str, editor: Editor) -> bool:
    """Comment on a whole paragraph. False if it has that comment already."""
    paragraph = [paragraph, *paragraph.iterancestors(P)][-1]  # Word allows no comment inside a text box.
    if not package.related(package.main, "comments"):
        package.add(package.main, "comments", "word/comments.xml", f"<w:comments {XMLNS}/>")
    part, text = package.related(package.main, "comments")[0], printable(text)
    here = {reference.get(W + "id") for reference in paragraph.iter(W + "commentReference")}
    for comment in package.read(part):
        if comment.get(W + "id") in here and "".join(map(xml.paragraph_text, comment.iter(P))) == text:
            return False
    key = f'w:id="{editor.new_identifier()}"'
    comment, start, end, reference = xml.fragment(
        f'<w:comment {key} w:author="{AUTHOR}" w:date="{datetime.now(UTC):%Y-%m-%dT%H:%M:00Z}" w:initials="MPE">'
        f"<w:p><w:r>{run_content(text)}</w:r></w:p></w:comment>"
        f"<w:commentRangeStart {key}/><w:commentRangeEnd {key}/><w:r><w:commentReference {key}/></w:r>"
    )
    package.edit(part).append(comment)
    paragraph.insert(int(paragraph.find(W + "pPr") is not None), start)
    paragraph.extend((end, reference))
    return True
