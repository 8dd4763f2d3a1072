"""The part of LaTeX in which layouts write equations, read into terms that Word can typeset too."""

import re

from mpe_report.report.model import Equation, Term

_SYMBOLS = {
    **{"pi": "π", "lambda": "λ", "eta": "η", "mu": "μ", "Delta": "Δ", "Omega": "Ω"},
    **{"times": "×", "cdot": "⋅", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "approx": "≈", "pm": "±"},
}
_SPACES = {",": "\u2009", " ": "\u00a0", "quad": "\u2003", "qquad": "\u2003\u2003"}
_FUNCTIONS = ("log", "ln", "max", "min")
_TOKEN = re.compile(r"\\(?:text|mathrm)\{[^{}]*\}|\\[A-Za-z]+|\\.|\S")


def equation(latex: str) -> Equation:
    """ValueError for anything outside \\frac, \\sqrt, \\sum, \\left, \\right, \\text, ^, _ and a few symbols."""
    latex = " ".join(latex.split())
    return Equation(latex, _Parser(latex).sequence(until=None))


class _Parser:
    def __init__(self, latex: str) -> None:
        self._tokens = _TOKEN.findall(latex)[::-1]

    def sequence(self, until: str | None) -> tuple[Term, ...]:
        terms: list[Term] = []
        while self._tokens and self._tokens[-1] != until:
            for term in self._scripted():
                if terms and term.kind == terms[-1].kind == "text":
                    terms[-1] = Term("text", terms[-1].text + term.text)
                else:
                    terms.append(term)
        if until:
            self._next()
        return tuple(terms)

    def _next(self) -> str:
        if not self._tokens:
            raise ValueError("the equation ends too early: a closing brace, \\right or an argument is missing")
        token: str = self._tokens.pop()
        return token

    def _scripted(self) -> tuple[Term, ...]:
        is_sum = self._tokens[-1] == r"\sum"
        base = (Term("text", self._next()),) if is_sum else self._atom()
        scripts: dict[str, tuple[Term, ...]] = {}
        while self._tokens and self._tokens[-1] in ("_", "^"):
            mark = self._next()
            scripts[mark] = self._atom()
        below, above = scripts.get("_", ()), scripts.get("^", ())
        if is_sum:
            return (Term("sum", arguments=(self._scripted() if self._tokens else (), below, above)),)
        return (Term("scripts", arguments=(base, below, above)),) if scripts else base

    def _atom(self) -> tuple[Term, ...]:
        token = self._next()
        name = token[1:]
        if token == "{":
            return self.sequence(until="}")
        if token in ("}", "^", "_", "$", "&"):
            raise ValueError(f"the equation has a stray {token}")
        if token[0] != "\\":
            term = Term("text", "−" if token == "-" else token)
        elif name == "frac":
            term = Term("fraction", arguments=(self._atom(), self._atom()))
        elif name == "sqrt":
            term = Term("root", arguments=(self._atom(),))
        elif name == "left":
            opening, inside = self._next()[-1], self.sequence(until=r"\right")
            term = Term("brackets", opening + self._next()[-1], (inside,))
        elif name.endswith("}") and len(name) > 1:
            term = Term("word", name[name.index("{") + 1 : -1])
        elif name in _FUNCTIONS or name in _SPACES:
            term = Term("word", _SPACES.get(name, name))
        elif name in _SYMBOLS:
            term = Term("text", _SYMBOLS[name])
        else:
            raise ValueError(f"equations do not know {token}. Type the character itself, or see docs/layouts.md")
        return (term,)
