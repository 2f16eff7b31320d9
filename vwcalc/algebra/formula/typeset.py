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


class Latex(Notation):
    times, dot = r"\,", r"\cdot "
    stacked = True

    def decimal(self, value: float) -> str:
        mantissa, exponent = significant(value, self.digits)
        return rf"{mantissa}\times 10^{{{exponent}}}" if exponent else mantissa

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

    def group(self, inner: str) -> str:
        return rf"\left({inner}\right)"

    def angled(self, inner: str) -> str:
        return rf"\left\langle {inner}\right\rangle "

    def fraction(self, above: str, below: str) -> str:
        return rf"\frac{{{above}}}{{{below}}}"

    def call(self, function: str, argument: str) -> str:
        if function == "integral":
            return rf"\int {self.group(argument)}\,dx"
        if function == "Abs":
            return rf"\left\lvert {argument}\right\rvert "
        return f"\\{_FUNCTIONS.get(function, function)}{self.group(argument)}"

    def integral(self, expr: Integral) -> str:
        return rf"\int{self._limits(expr)} {self.integrand(expr)}\,d{self.write(expr.variable)}"

    def between(self, expr: Between) -> str:
        return rf"\left[{self.write(expr.body)}\right]{self._limits(expr)}"

    def _limits(self, expr: Integral | Between) -> str:
        return f"_{{{self.write(expr.lower)}}}^{{{self.write(expr.upper)}}}"

    def raised_call(self, function: str, argument: str, exponent: int) -> str:
        return f"\\{function}^{{{exponent}}}{self.group(argument)}"

    def root(self, inner: str, simple: bool) -> str:
        return rf"\sqrt{{{inner}}}"

    def raised(self, base: str, exponent: Expr) -> str:
        return f"{{{base}}}^{{{self.write(exponent)}}}"


class MathML(Notation):
    plus, minus, negation = "<mo>+</mo>", "<mo>−</mo>", '<mo form="prefix">−</mo>'
    times, dot = '<mspace width="0.17em"></mspace>', "<mo>·</mo>"
    stacked = True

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

    def group(self, inner: str) -> str:
        return f"<mrow><mo>(</mo>{inner}<mo>)</mo></mrow>"

    def angled(self, inner: str) -> str:
        return f"<mrow><mo>⟨</mo>{inner}<mo>⟩</mo></mrow>"

    def fraction(self, above: str, below: str) -> str:
        return f"<mfrac><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"

    def call(self, function: str, argument: str) -> str:
        if function == "integral":
            return f"<mo>∫</mo>{self.group(argument)}<mi>d</mi><mi>x</mi>"
        if function == "Abs":
            return f"<mrow><mo>|</mo>{argument}<mo>|</mo></mrow>"
        return f"<mi>{_FUNCTIONS.get(function, function)}</mi>{self.group(argument)}"

    def integral(self, expr: Integral) -> str:
        return (
            f"{self._limits('<mo>∫</mo>', expr)}{self.integrand(expr)}{self.times}<mi>d</mi>{self.write(expr.variable)}"
        )

    def between(self, expr: Between) -> str:
        return self._limits(f"<mrow><mo>[</mo>{self.write(expr.body)}<mo>]</mo></mrow>", expr)

    def _limits(self, base: str, expr: Integral | Between) -> str:
        return f"<msubsup>{base}<mrow>{self.write(expr.lower)}</mrow><mrow>{self.write(expr.upper)}</mrow></msubsup>"

    def raised_call(self, function: str, argument: str, exponent: int) -> str:
        return f"<msup><mi>{function}</mi><mn>{exponent}</mn></msup>{self.group(argument)}"

    def root(self, inner: str, simple: bool) -> str:
        return f"<msqrt>{inner}</msqrt>"

    def raised(self, base: str, exponent: Expr) -> str:
        return f"<msup><mrow>{base}</mrow><mrow>{self.write(exponent)}</mrow></msup>"


class Typst(Notation):
    """A name is written letter by letter, so that it is never taken for one of Typst's own."""

    times, dot = " thin ", " dot.op "
    stacked = True

    def decimal(self, value: float) -> str:
        mantissa, exponent = significant(value, self.digits)
        return f"{mantissa} times 10^({exponent})" if exponent else mantissa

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

    def angled(self, inner: str) -> str:
        return f"lr(⟨ {inner} ⟩)"

    def fraction(self, above: str, below: str) -> str:
        return f"frac({above}, {below})"

    def call(self, function: str, argument: str) -> str:
        if function == "integral":
            return f"integral {self.group(argument)} thin d x"
        return f"abs({argument})" if function == "Abs" else f"{self._operator(function)} {self.group(argument)}"

    @staticmethod
    def _operator(function: str) -> str:
        return f"op({typst_string(_FUNCTIONS.get(function, function))})"

    def integral(self, expr: Integral) -> str:
        return f"{self._limits('integral', expr)} {self.integrand(expr)} thin d {self.write(expr.variable)}"

    def between(self, expr: Between) -> str:
        return self._limits(f"[{self.write(expr.body)}]", expr)

    def _limits(self, base: str, expr: Integral | Between) -> str:
        return f"attach({base}, br: {self.write(expr.lower)}, tr: {self.write(expr.upper)})"

    def raised_call(self, function: str, argument: str, exponent: int) -> str:
        return f"attach({self._operator(function)}, tr: {exponent}) {self.group(argument)}"

    def root(self, inner: str, simple: bool) -> str:
        return f"sqrt({inner})"

    def raised(self, base: str, exponent: Expr) -> str:
        return f"attach({base}, tr: {self.write(exponent)})"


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

    def group(self, inner: str) -> str:
        return rf"\( {inner} \)"

    def angled(self, inner: str) -> str:
        return rf"\⟨ {inner} \⟩"

    def fraction(self, above: str, below: str) -> str:
        return rf'{above} class("binary", \/) {below}'

    def call(self, function: str, argument: str) -> str:
        return rf"\| {argument} \|" if function == "Abs" else super().call(function, argument)

    def between(self, expr: Between) -> str:
        closing = self._limits(r"\]", expr)
        return rf"\[ {self.write(expr.body)} {closing}"

    def _limits(self, base: str, expr: Integral | Between) -> str:
        if max(breadth(limit, self.digits) for limit in (expr.lower, expr.upper)) <= self.room:
            return super()._limits(base, expr)
        limits = f'{self.write(expr.lower)} "to" {self.write(expr.upper)}'
        return f"{base} {self.group(limits)}"

    def root(self, inner: str, simple: bool) -> str:
        return rf"{self.group(inner)}^(1\/2)"

    def raised(self, base: str, exponent: Expr) -> str:
        if breadth(exponent, self.digits) > self.room:
            return rf"{base} \^ {self.group(self.write(exponent))}"
        return f'{base} attach("", tr: {self.write(exponent)})'


def typst_string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
