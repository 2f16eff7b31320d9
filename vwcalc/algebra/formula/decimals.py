"""A formula with its awkward numbers written as decimals."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Between, Bracket, Call, Expr, Integral, Kept, Number, Power, Product, Sum

IsAwkward = Callable[[Fraction], bool]
ROUNDED = 10**12  # a fraction with a part this large came from a rounded number
SIMPLE = 12  # L/12 reads better than 0.08333·L


def is_rounded(value: Fraction) -> bool:
    return max(abs(value.numerator), value.denominator) >= ROUNDED


def is_not_integer(value: Fraction) -> bool:
    return value.denominator > 1 or is_rounded(value)


def in_decimals(expr: Expr, is_awkward: IsAwkward) -> Expr:
    """Exponents and the arguments of functions stay as they are."""
    if isinstance(expr, Sum):
        return tree.add(in_decimals(term, is_awkward) for term in expr.terms)
    if isinstance(expr, Integral | Between):
        body, lower, upper = (in_decimals(part, is_awkward) for part in (expr.body, expr.lower, expr.upper))
        return type(expr)(body, expr.variable, lower, upper)
    coefficient, factors = _split(expr)
    if factors and isinstance(last := factors[-1], Bracket):
        size = in_decimals(tree.multiply(Number(coefficient), *factors[:-1]), is_awkward)
        return tree.multiply(size, Bracket(last.variable, in_decimals(last.start, is_awkward), last.exponent))
    if any(isinstance(_base(factor), Kept | Integral | Between) for factor in factors):
        return tree.multiply(Number(coefficient), *(_kept_in_decimals(factor, is_awkward) for factor in factors))
    if isinstance(coefficient, float) or not any(map(is_awkward, [coefficient, *_inner_coefficients(factors)])):
        return expr
    if abs(coefficient.numerator) == 1 and coefficient.denominator <= SIMPLE and factors and not _sums(factors):
        return expr
    sums = [factor for factor in factors if isinstance(factor, Sum) and not _is_simple(factor)]
    others = [factor for factor in factors if not (len(sums) == 1 and factor in sums)]
    coefficient, others = _levelled(coefficient, others, is_awkward)
    if len(sums) != 1:
        return tree.multiply(_number(coefficient, is_awkward), *others)
    terms = [in_decimals(tree.multiply(Number(coefficient), term), is_awkward) for term in sums[0].terms]
    terms.sort(key=lambda term: len(terms) == 2 and tree.is_negative(term))  # x − 2.5, not −2.5 + x
    before = [factor for factor in others if not isinstance(_base(factor), Sum)]
    return tree.multiply(*before, tree.add(terms), *(factor for factor in others if factor not in before))


def _kept_in_decimals(factor: Expr, is_awkward: IsAwkward) -> Expr:
    match factor:
        case Power(base, exponent):
            return Power(_kept_in_decimals(base, is_awkward), exponent)
        case Kept(inner):
            return Kept(in_decimals(inner, is_awkward))
    return in_decimals(factor, is_awkward)


def as_ratios(expr: Expr) -> Expr:
    """Each decimal as the ratio that has its first 15 digits."""
    match expr:
        case Number(float() as value):
            return Number(Fraction(f"{value:.15g}"))
        case Sum(terms):
            return tree.add(map(as_ratios, terms))
        case Product(factors):
            return tree.multiply(*map(as_ratios, factors))
        case Power(base, exponent):
            return Power(as_ratios(base), exponent)
        case Call(function, argument):
            return Call(function, as_ratios(argument))
    return expr


def has_decimals(expr: Expr) -> bool:
    return any(isinstance(part, Number) and isinstance(part.value, float) for part in tree.walk(expr))


def _number(value: Fraction | float, is_awkward: IsAwkward) -> Number:
    return Number(float(value) if isinstance(value, Fraction) and is_awkward(value) else value)


def _split(expr: Expr) -> tuple[Fraction | float, list[Expr]]:
    first, *rest = tree.factors_in(expr)
    return (first.value, rest) if isinstance(first, Number) else (Fraction(1), [first, *rest])


def _base(factor: Expr) -> Expr:
    return factor.base if isinstance(factor, Power) else factor


def _sums(factors: list[Expr]) -> list[Sum]:
    return [base for factor in factors if isinstance(base := _base(factor), Sum)]


def _inner_coefficients(factors: list[Expr]) -> list[Fraction]:
    return [Fraction(_split(term)[0]) for base in _sums(factors) for term in base.terms]


def _levelled(
    coefficient: Fraction | float, factors: list[Expr], is_awkward: IsAwkward
) -> tuple[Fraction | float, list[Expr]]:
    """Undo the clearing of decimals from a sum: (5·x − 11)² becomes 25·(x − 2.2)². Roots of numbers are worked out."""
    levelled = []
    for factor in factors:
        base, exponent = (factor.base, factor.exponent) if isinstance(factor, Power) else (factor, tree.ONE)
        if isinstance(base, Number) and isinstance(exponent, Number):
            coefficient *= float(base.value) ** float(exponent.value)
        elif isinstance(base, Sum) and isinstance(exponent, Number) and (size := _common_size(base)) != 1:
            terms = (in_decimals(tree.multiply(Number(1 / size), term), is_awkward) for term in base.terms)
            coefficient *= size**exponent.value
            levelled.append(tree.add(terms) if exponent == tree.ONE else Power(tree.add(terms), exponent))
        else:
            levelled.append(factor)
    return coefficient, levelled


def _common_size(total: Sum) -> Fraction:
    sizes = [abs(Fraction(_split(term)[0])) for term in total.terms if tree.names(term)]
    size = min(sizes, default=Fraction(1))
    return size if size % 5 == 0 or size > SIMPLE else Fraction(1)


def _is_simple(total: Sum) -> bool:
    """Such as 3·L − 4·x, which reads best with its factor outside."""
    return all(tree.names(term) and -4 <= _split(term)[0] <= 4 for term in total.terms)
