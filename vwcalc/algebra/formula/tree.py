"""The formula tree: what the value parser builds and what every output format writes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction

from vwcalc.records import Record


class Number(Record):
    """A fraction, written in full, or a float, written to the chosen digits."""

    value: Fraction | float


class Name(Record):
    text: str


class Sum(Record):
    terms: tuple[Expr, ...]


class Product(Record):
    factors: tuple[Expr, ...]


class Power(Record):
    base: Expr
    exponent: Expr


class Call(Record):
    function: str
    argument: Expr


class Kept(Record):
    """A factor that is written as it stands, and not multiplied into its neighbours: 48·4."""

    inner: Expr


class Integral(Record):
    body: Expr
    variable: Name
    lower: Expr
    upper: Expr


class Between(Record):
    """An antiderivative in square brackets: its value at the upper limit, less that at the lower."""

    body: Expr
    variable: Name
    lower: Expr
    upper: Expr


class Bracket(Record):
    """Macaulay's ⟨x − a⟩ⁿ, which is zero before x = a."""

    variable: Name
    start: Expr
    exponent: int


Expr = Number | Name | Sum | Product | Power | Call | Kept | Integral | Between | Bracket
PI = Name("pi")


def rational(numerator: int | Fraction, denominator: int = 1) -> Number:
    return Number(Fraction(numerator, denominator))


ZERO, ONE, MINUS_ONE = rational(0), rational(1), rational(-1)


def terms_in(expr: Expr) -> tuple[Expr, ...]:
    return expr.terms if isinstance(expr, Sum) else (expr,)


def factors_in(expr: Expr) -> tuple[Expr, ...]:
    return expr.factors if isinstance(expr, Product) else (expr,)


def add(terms: Iterable[Expr]) -> Expr:
    flat = [t for term in terms for t in (term.terms if isinstance(term, Sum) else (term,)) if t != ZERO]
    return Sum(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO


def multiply(*factors: Expr) -> Expr:
    """A product with its numbers gathered in front."""
    coefficient = ONE.value
    rest: list[Expr] = []
    for factor in factors:
        for part in factor.factors if isinstance(factor, Product) else (factor,):
            if isinstance(part, Number):
                coefficient = part.value if coefficient is ONE.value else coefficient * part.value  # a Fraction is slow
            else:
                rest.append(part)
    if not rest or not coefficient:
        return Number(coefficient)
    if coefficient != 1:
        rest.insert(0, Number(coefficient))
    return Product(tuple(rest)) if len(rest) > 1 else rest[0]


def power(base: Expr, exponent: int | Fraction) -> Expr:
    return ONE if exponent == 0 else base if exponent == 1 else Power(base, rational(exponent))


def is_negative(expr: Expr) -> bool:
    """Whether the formula is written with a minus sign in front."""
    first = expr.factors[0] if isinstance(expr, Product) else expr
    return isinstance(first, Number) and first.value < 0


def is_plain_number(expr: Expr) -> bool:
    """A decimal or an integer, which needs no typesetting."""
    return isinstance(expr, Number) and (isinstance(expr.value, float) or expr.value.denominator == 1)


def walk(expr: Expr) -> Iterator[Expr]:
    yield expr
    match expr:
        case Sum(parts) | Product(parts):
            for part in parts:
                yield from walk(part)
        case Power(base, exponent):
            yield from walk(base)
            yield from walk(exponent)
        case Bracket(variable, start, _):
            yield variable
            yield from walk(start)
        case Call(_, inner) | Kept(inner):
            yield from walk(inner)
        case Integral(body, _, lower, upper) | Between(body, _, lower, upper):
            for part in (body, lower, upper):
                yield from walk(part)


def substituted(expr: Expr, meanings: Mapping[str, Expr]) -> Expr:
    """With each name replaced by its meaning, as one factor. Integrals are left as they are."""
    match expr:
        case Name(text) if text in meanings:
            return Kept(meanings[text])
        case Sum(parts) | Product(parts):
            return type(expr)(tuple(substituted(part, meanings) for part in parts))
        case Power(base, exponent):
            return Power(substituted(base, meanings), substituted(exponent, meanings))
        case Call(function, argument):
            return Call(function, substituted(argument, meanings))
        case Kept(inner):
            return Kept(substituted(inner, meanings))
    return expr


def bare(expr: Expr) -> Expr:
    return bare(expr.inner) if isinstance(expr, Kept) else expr


def negated(expr: Expr) -> Expr:
    return add(map(negated, expr.terms)) if isinstance(expr, Sum) else multiply(MINUS_ONE, expr)


def difference(between: Between) -> Expr:
    at_upper, at_lower = (substituted(between.body, {between.variable.text: x}) for x in (between.upper, between.lower))
    return Sum((Kept(at_upper), Product((MINUS_ONE, Kept(at_lower)))))


def names(expr: Expr) -> set[str]:
    return {part.text for part in walk(expr) if isinstance(part, Name) and part != PI}


def size(expr: Expr) -> int:
    """Roughly how much there is to read."""
    return sum(
        len(str(part.value)) if isinstance(part, Number) else 2 if isinstance(part, Name | Sum) else 0
        for part in walk(expr)
    )
