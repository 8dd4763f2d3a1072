"""Equations as Office Math."""

from collections.abc import Iterable

from mpe_report.report.model import Term
from mpe_report.wordml.elements import escape

_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'


def display_math(terms: Iterable[Term]) -> str:
    return f"<m:oMathPara><m:oMath>{_terms(terms)}</m:oMath></m:oMathPara>"


def _terms(terms: Iterable[Term]) -> str:
    return "".join(map(_term, terms))


def _term(term: Term) -> str:
    if not term.arguments:
        upright = "<m:rPr><m:nor/></m:rPr>" if term.kind == "word" else ""
        return f'<m:r>{upright}{_FONT}<m:t xml:space="preserve">{escape(term.text)}</m:t></m:r>'
    first, second, third = (*map(_terms, term.arguments), "", "")[:3]
    if term.kind == "fraction":
        return f"<m:f><m:num>{first}</m:num><m:den>{second}</m:den></m:f>"
    if term.kind == "root":
        return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{first}</m:e></m:rad>'
    if term.kind == "brackets":
        opening, closing = (escape(char.replace(".", "")) for char in term.text)
        return f'<m:d><m:dPr><m:begChr m:val="{opening}"/><m:endChr m:val="{closing}"/></m:dPr><m:e>{first}</m:e></m:d>'
    below, above = f"<m:sub>{second}</m:sub>", f"<m:sup>{third}</m:sup>"
    if term.kind == "sum":
        hidden = "".join(f'<m:{name}Hide m:val="1"/>' for name, xml in (("sub", second), ("sup", third)) if not xml)
        properties = f'<m:naryPr><m:chr m:val="∑"/><m:limLoc m:val="undOvr"/>{hidden}</m:naryPr>'
        return f"<m:nary>{properties}{below}{above}<m:e>{first}</m:e></m:nary>"
    if second and third:
        return f"<m:sSubSup><m:e>{first}</m:e>{below}{above}</m:sSubSup>"
    if second:
        return f"<m:sSub><m:e>{first}</m:e>{below}</m:sSub>"
    return f"<m:sSup><m:e>{first}</m:e>{above}</m:sSup>"
