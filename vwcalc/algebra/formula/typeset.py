"""Formulas in LaTeX, MathML and Typst."""

from __future__ import annotations

import re
from html import escape

from vwcalc.algebra.formula.notation import GREEK, PRIMED, Notation, Text, significant
from vwcalc.algebra.formula.tree import Between, Expr, Integral

_SUBSCRIPTED = re.compile(r"([^\W\d_]+)_?(\d+)|([^\W\d_]+)(\d*(?:_[^\W_]+)+)|([A-Z])([a-z]{1,2})")
_FUNCTIONS = {"log": "ln", "atan": "arctan", "asin": "arcsin", "acos": "arccos"}
GREEK_COMMANDS = {letter: f"\\{word}" for word, letter in GREEK.items()}


def _stem_and_subscript(text: str) -> tuple[str, str]:
    found = None if text in GREEK else _SUBSCRIPTED.fullmatch(text)
    stem, subscript = [part for part in found.groups() if part] if found else (text, "")
    return GREEK.get(stem, stem), subscript.strip("_").replace("_", ",")


class _Typeset(Notation):
    """A language gives each of its marks as a pattern, with a %s for each part."""

    stacked = True
    SCIENTIFIC: str  # the mantissa, and the power of ten
    GROUP: str
    SQUARE: str
    ANGLED: str
    ABSOLUTE: str
    FRACTION: str
    ROOT: str
    RAISED: str
    CALL: str  # the function, and its argument in brackets
    RAISED_CALL: str  # the same, with the exponent between them
    LIMITS: str  # what they are set on, the lower and the upper
    INTEGRAL_SIGN: str
    DEFINITE: str  # the sign with its limits, the integrand and the variable
    INDEFINITE: str

    def decimal(self, value: float) -> str:
        mantissa, exponent = significant(value, self.digits)
        return self.SCIENTIFIC % (mantissa, exponent) if exponent else mantissa

    def group(self, inner: str) -> str:
        return self.GROUP % inner

    def angled(self, inner: str) -> str:
        return self.ANGLED % inner

    def fraction(self, above: str, below: str) -> str:
        return self.FRACTION % (above, below)

    def root(self, inner: str, simple: bool) -> str:
        return self.ROOT % inner

    def raised(self, base: str, exponent: Expr) -> str:
        return self.RAISED % (base, self.write(exponent))

    def call(self, function: str, argument: str) -> str:
        if function == "integral":
            return self.INDEFINITE % self.group(argument)
        if function == "Abs":
            return self.ABSOLUTE % argument
        return self.CALL % (_FUNCTIONS.get(function, function), self.group(argument))

    def raised_call(self, function: str, argument: str, exponent: int) -> str:
        return self.RAISED_CALL % (function, exponent, self.group(argument))

    def integral(self, expr: Integral) -> str:
        return self.DEFINITE % (self._limits(self.INTEGRAL_SIGN, expr), self.integrand(expr), self.write(expr.variable))

    def between(self, expr: Between) -> str:
        return self._limits(self.SQUARE % self.write(expr.body), expr)

    def _limits(self, base: str, expr: Integral | Between) -> str:
        return self.LIMITS % (base, self.write(expr.lower), self.write(expr.upper))


class Latex(_Typeset):
    times, dot = r"\,", r"\cdot "
    SCIENTIFIC = r"%s\times 10^{%s}"
    GROUP = r"\left(%s\right)"
    SQUARE = r"\left[%s\right]"
    ANGLED = r"\left\langle %s\right\rangle "
    ABSOLUTE = r"\left\lvert %s\right\rvert "
    FRACTION = r"\frac{%s}{%s}"
    ROOT = r"\sqrt{%s}"
    RAISED = "{%s}^{%s}"
    CALL = r"\%s%s"
    RAISED_CALL = r"\%s^{%s}%s"
    LIMITS = "%s_{%s}^{%s}"
    INTEGRAL_SIGN = r"\int"
    DEFINITE = r"%s %s\,d%s"
    INDEFINITE = r"\int %s\,dx"

    def name(self, text: str) -> str:
        if text in PRIMED:
            return PRIMED[text].replace("′", "'").replace("″", "''")
        stem, subscript = map(self._letters, _stem_and_subscript(text))
        if len(text) > 1 and stem.isalpha() and len(stem) > 1:
            stem = rf"\mathit{{{stem}}}"
        return f"{stem}_{{{subscript}}}" if subscript else stem

    @staticmethod
    def _letters(text: str) -> str:
        return "".join(
            f"{GREEK_COMMANDS[c]} " if c in GREEK_COMMANDS else c if c.isascii() else rf"\mathrm{{u{ord(c):04X}}}"
            for c in text
        ).replace("_", r"\_")


class MathML(_Typeset):
    plus, minus, negation = "<mo>+</mo>", "<mo>−</mo>", '<mo form="prefix">−</mo>'
    times, dot = '<mspace width="0.17em"></mspace>', "<mo>·</mo>"
    GROUP = "<mrow><mo>(</mo>%s<mo>)</mo></mrow>"
    SQUARE = "<mrow><mo>[</mo>%s<mo>]</mo></mrow>"
    ANGLED = "<mrow><mo>⟨</mo>%s<mo>⟩</mo></mrow>"
    ABSOLUTE = "<mrow><mo>|</mo>%s<mo>|</mo></mrow>"
    FRACTION = "<mfrac><mrow>%s</mrow><mrow>%s</mrow></mfrac>"
    ROOT = "<msqrt>%s</msqrt>"
    RAISED = "<msup><mrow>%s</mrow><mrow>%s</mrow></msup>"
    CALL = "<mi>%s</mi>%s"
    RAISED_CALL = "<msup><mi>%s</mi><mn>%s</mn></msup>%s"
    LIMITS = "<msubsup>%s<mrow>%s</mrow><mrow>%s</mrow></msubsup>"
    INTEGRAL_SIGN = "<mo>∫</mo>"
    DEFINITE = f"%s%s{times}<mi>d</mi>%s"
    INDEFINITE = "<mo>∫</mo>%s<mi>d</mi><mi>x</mi>"

    def integer(self, value: int) -> str:
        return f"<mn>{value}</mn>"

    def decimal(self, value: float) -> str:
        mantissa, exponent = significant(value, self.digits)
        tens = f"<mo>×</mo><msup><mn>10</mn><mn>{str(exponent).replace('-', '−')}</mn></msup>"
        return f"<mn>{mantissa}</mn>{tens if exponent else ''}"

    def name(self, text: str) -> str:
        if text in PRIMED:
            return "<msup><mi>{}</mi><mo>{}</mo></msup>".format(*PRIMED[text])
        stem, subscript = _stem_and_subscript(text)
        letters = "".join(f"<mi>{escape(letter)}</mi>" for letter in stem)
        return f"<msub><mrow>{letters}</mrow><mtext>{escape(subscript)}</mtext></msub>" if subscript else letters


class Typst(_Typeset):
    """A name is written letter by letter, so that it is never taken for one of Typst's own."""

    times, dot = " thin ", " dot.op "
    SCIENTIFIC = "%s times 10^(%s)"
    GROUP = "(%s)"
    SQUARE = "[%s]"
    ANGLED = "lr(⟨ %s ⟩)"
    ABSOLUTE = "abs(%s)"
    FRACTION = "frac(%s, %s)"
    ROOT = "sqrt(%s)"
    RAISED = "attach(%s, tr: %s)"
    CALL = 'op("%s") %s'
    RAISED_CALL = 'attach(op("%s"), tr: %s) %s'
    LIMITS = "attach(%s, br: %s, tr: %s)"
    INTEGRAL_SIGN = "integral"
    DEFINITE = "%s %s thin d %s"
    INDEFINITE = "integral %s thin d x"

    def name(self, text: str) -> str:
        if text in PRIMED:
            return PRIMED[text].replace("′", "'").replace("″", "''")
        stem, subscript = map(self._letters, _stem_and_subscript(text))
        return f"attach({stem}, br: {subscript})" if subscript else stem

    @staticmethod
    def _letters(text: str) -> str:
        def letter(c: str) -> str:
            is_bare = c in GREEK_COMMANDS or (c.isascii() and c.isalnum())
            return c if is_bare else f"\\u{{{ord(c):x}}}"

        return " ".join(map(letter, text))


class _Footprint(Text):
    """As many characters as a typeset formula is wide, in digits."""

    plus, minus, times, dot = "++", "−−", "", "··"
    stacked = True

    def name(self, text: str) -> str:
        return re.sub("[^a-ln-vx-z0-9_]", "00", super().name(text))

    def fraction(self, above: str, below: str) -> str:
        return max(above, below, key=len)


def breadth(expr: Expr, digits: int) -> int:
    return len(_Footprint(digits).write(expr))


class BreakingTypst(Typst):
    """No line can break under a fraction bar or between tall brackets, so what is wider than `room` has neither."""

    times = Typst.dot
    stacked = False
    GROUP = r"\( %s \)"
    ANGLED = r"\⟨ %s \⟩"
    ABSOLUTE = r"\| %s \|"
    FRACTION = r'%s class("binary", \/) %s'
    ROOT = rf"{GROUP}^(1\/2)"
    RAISED = '%s attach("", tr: %s)'

    def __init__(self, digits: int, room: int) -> None:
        super().__init__(digits)
        self.room, self.whole = room, Typst(digits)

    def _quotient(self, expr: Expr) -> str:
        return self.whole._quotient(expr) if breadth(expr, self.digits) <= self.room else super()._quotient(expr)

    def _factor(self, expr: Expr) -> str:
        return self.whole._factor(expr) if breadth(expr, self.digits) <= self.room else super()._factor(expr)

    def integer(self, value: int) -> str:
        return " wrap ".join(re.findall(r"\d{1,20}", str(value)))

    def name(self, text: str) -> str:
        return " wrap ".join(self._letters(text[i : i + 20]) for i in range(0, len(text), 20))

    def between(self, expr: Between) -> str:
        closing = self._limits(r"\]", expr)
        return rf"\[ {self.write(expr.body)} {closing}"

    def _limits(self, base: str, expr: Integral | Between) -> str:
        if max(breadth(limit, self.digits) for limit in (expr.lower, expr.upper)) <= self.room:
            return super()._limits(base, expr)
        limits = f'{self.write(expr.lower)} "to" {self.write(expr.upper)}'
        return f"{base} {self.group(limits)}"

    def raised(self, base: str, exponent: Expr) -> str:
        if breadth(exponent, self.digits) > self.room:
            return rf"{base} \^ {self.group(self.write(exponent))}"
        return super().raised(base, exponent)
