"""Writing a formula down. `Notation` decides the brackets and signs; a subclass supplies the marks."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from vwcalc.algebra.formula.tree import (
    MINUS_ONE,
    ONE,
    Between,
    Bracket,
    Call,
    Expr,
    Integral,
    Kept,
    Name,
    Number,
    Power,
    Product,
    Sum,
    add,
    bare,
    difference,
    is_negative,
    is_plain_number,
    multiply,
    negated,
    power,
    rational,
)

GREEK = dict(
    zip(
        ("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "kappa", "lambda", "mu", "nu", "xi"),
        "αβγδεζηθκλμνξ",
    )
) | dict(zip(("pi", "rho", "sigma", "tau", "phi", "psi", "omega", "Delta", "Sigma", "Pi"), "πρστφψωΔΣΠ"))
SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
PRIMED = {f"d{n}{v}_dx{n}": v + primes for v in "vy" for n, primes in (("", "′"), ("2", "″"))}
HALF = Fraction(1, 2)


@lru_cache(maxsize=1024)  # a working repeats its lengths and loads
def significant(value: float, digits: int) -> tuple[str, int]:
    """The digits and the power of ten of a size; the power is 0 for everyday sizes."""
    if not value:
        return "0", 0
    # Neither round-off nor the binary form may decide a tie, or 0.0015625 m would go up where 1.5625 mm goes down.
    figure = Decimal(f"{value:.{digits + 6}e}")
    mantissa, exponent = f"{figure:.{digits - 1}e}".split("e")
    if -5 < int(exponent) < max(digits, 6):
        mantissa, exponent = f"{figure:.{max(digits - 1 - int(exponent), 0)}f}", "0"
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa), int(exponent)


class Notation:
    """Python syntax, with floats in full."""

    plus, minus, negation, times = " + ", " - ", "-", "*"
    dot = ""  # in place of `times` before a digit, where a space would run two numbers together
    stacked = False  # whether a fraction bar does the work of brackets

    def __init__(self, digits: int = 4) -> None:
        self.digits = digits

    def write(self, expr: Expr) -> str:
        expr = bare(expr)
        if isinstance(expr, Sum):
            return self.write(expr.terms[0]) + "".join(map(self.next_term, expr.terms[1:]))
        if is_negative(expr):
            return self.negation + self._quotient(_unsigned(expr))
        return self._quotient(expr)

    def next_term(self, term: Expr) -> str:
        if is_negative(term):
            return self.minus + self._quotient(_unsigned(term))
        return self.plus + self._quotient(term)

    def _quotient(self, expr: Expr) -> str:
        if type(expr) is Name or (type(expr) is Number and type(expr.value) is float):
            return self._factor(expr)
        above, below = _over_and_under(expr)
        if not below:
            return self._product(above)
        if self.stacked:
            return self.fraction(self._row(above), self._row(below))
        under = self._product(below)
        return self.fraction(self._product(above), self.group(under) if below[1:] else under)

    def _product(self, factors: list[Expr]) -> str:
        if len(factors) == 1 or not self.dot:
            return self.times.join(map(self._factor, factors))
        marks = [self.dot if _starts_with_a_digit(factor) else self.times for factor in factors[1:]]
        return "".join(mark + self._factor(factor) for mark, factor in zip(["", *marks], factors))

    def _row(self, factors: list[Expr]) -> str:
        return self.write(factors[0]) if len(factors) == 1 else self._product(factors)

    def _factor(self, expr: Expr) -> str:
        match expr:
            case Name():
                return self.name(expr.text)
            case Number() if isinstance(expr.value, float) and expr.value >= 0:
                return self.decimal(expr.value)
            case Kept() if _is_atom(expr.inner) or _is_a_power(expr.inner):
                return self._factor(expr.inner)
            case Number(Fraction() | int() as value) if value.numerator >= 0 and value.denominator == 1:
                return self.integer(value.numerator)
            case Integral():
                return self.integral(expr)
            case Between():
                return self.between(expr)
            case Bracket():
                return self.bracket(expr)
            case Call(function, argument):
                return self.call(function, self.write(argument))
            case Power(base, Number(value)) if value == HALF:
                return self.root(self.write(base), _is_atom(base))
            case Power(Call("sin" | "cos" | "tan" as function, argument), Number(value)) if value % 1 == 0:
                return self.raised_call(function, self.write(argument), int(value))
            case Power(base, exponent):
                text = self.write(base)
                return self.raised(text if _is_atom(base) else self.group(text), exponent)
        return self.group(self.write(expr))

    def integer(self, value: int) -> str:
        return str(value)

    def decimal(self, value: float) -> str:
        return repr(value).removesuffix(".0")

    def name(self, text: str) -> str:
        return text

    def group(self, inner: str) -> str:
        return f"({inner})"

    def fraction(self, above: str, below: str) -> str:
        return f"{above}/{below}"

    def call(self, function: str, argument: str) -> str:
        return f"{function}({argument})"

    def integral(self, expr: Integral) -> str:
        limits = ", ".join(map(self.write, (expr.variable, expr.lower, expr.upper)))
        return f"Integral({self.write(expr.body)}, ({limits}))"

    def between(self, expr: Between) -> str:
        return self.group(self.write(difference(expr)))

    def bracket(self, expr: Bracket) -> str:
        inner = self.angled(self.write(add([expr.variable, negated(expr.start)])))
        return inner if expr.exponent == 1 else self.raised(inner, rational(expr.exponent))

    def angled(self, inner: str) -> str:
        return f"⟨{inner}⟩"

    def integrand(self, expr: Integral) -> str:
        return self.group(self.write(expr.body)) if isinstance(expr.body, Sum) else self.write(expr.body)

    def raised_call(self, function: str, argument: str, exponent: int) -> str:
        return self.raised(self.call(function, argument), Number(Fraction(exponent)))

    def root(self, inner: str, simple: bool) -> str:
        return f"sqrt({inner})"

    def raised(self, base: str, exponent: Expr) -> str:
        text = self.write(exponent)
        return f"{base}**{text if _is_atom(exponent) else self.group(text)}"


class _Python(Notation):
    def bracket(self, expr: Bracket) -> str:
        return f"SingularityFunction({self.write(expr.variable)}, {self.write(expr.start)}, {expr.exponent})"


class Text(Notation):
    """As a textbook writes a formula on one line: 5·w·L⁴/(384·E·I)."""

    minus, negation, times = " − ", "−", "·"

    def decimal(self, value: float) -> str:
        mantissa, exponent = significant(value, self.digits)
        return f"{mantissa}e{exponent}" if exponent else mantissa

    def name(self, text: str) -> str:
        return PRIMED.get(text) or GREEK.get(text, text)

    def call(self, function: str, argument: str) -> str:
        if function == "integral":
            return f"∫({argument})dx"
        return f"|{argument}|" if function == "Abs" else super().call(function.replace("log", "ln"), argument)

    def integral(self, expr: Integral) -> str:
        return f"∫{self._limits(expr)} {self.integrand(expr)} d{self.write(expr.variable)}"

    def between(self, expr: Between) -> str:
        return f"[{self.write(expr.body)}]{self._limits(expr)}"

    def _limits(self, expr: Integral | Between) -> str:
        lower, upper = self.write(expr.lower), self.write(expr.upper)
        if (lower + upper).isascii() and (lower + upper).isdigit():
            return lower.translate(SUBSCRIPTS) + upper.translate(SUPERSCRIPTS)
        return f"({lower} to {upper})"

    def raised_call(self, function: str, argument: str, exponent: int) -> str:
        return f"{function}{str(exponent).translate(SUPERSCRIPTS)}({argument})"

    def root(self, inner: str, simple: bool) -> str:
        return f"√{inner if simple else self.group(inner)}"

    def raised(self, base: str, exponent: Expr) -> str:
        text = self.write(exponent)
        if text.isascii() and text.isdigit():
            return base + text.translate(SUPERSCRIPTS)
        return f"{base}^{text if _is_atom(exponent) else self.group(text)}"


def _is_atom(expr: Expr) -> bool:
    expr = bare(expr)
    return isinstance(expr, (Name, Call)) or (is_plain_number(expr) and not is_negative(expr))


def _unsigned(expr: Expr) -> Expr:
    """Of a negative one. A decimal alone is spared the arithmetic of fractions."""
    if isinstance(expr, Number) and isinstance(expr.value, float):
        return Number(-expr.value)
    return multiply(MINUS_ONE, expr)


def _is_a_power(expr: Expr) -> bool:
    return isinstance(expr, Power) and not is_negative(expr.exponent)


def _starts_with_a_digit(expr: Expr) -> bool:
    expr = bare(expr)
    return _starts_with_a_digit(expr.base) if isinstance(expr, Power) else isinstance(expr, Number)


def _over_and_under(expr: Expr) -> tuple[list[Expr], list[Expr]]:
    above: list[Expr] = []
    below: list[Expr] = []
    for factor in expr.factors if isinstance(expr, Product) else (expr,):
        if type(factor) is Number and type(value := factor.value) is Fraction:
            if value.numerator != 1:
                above.append(factor if value.denominator == 1 else Number(Fraction(value.numerator)))
            if value.denominator != 1:
                below.append(Number(Fraction(value.denominator)))
        elif (
            type(factor) is Power
            and type(factor.exponent) is Number
            and type(value := factor.exponent.value) is Fraction
            and value.numerator < 0
        ):
            below.append(power(factor.base, -value))
        else:
            above.append(factor)
    return above or [ONE], below


python = _Python().write
plain = Text(6).write
