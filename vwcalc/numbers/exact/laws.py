"""Antiderivatives of laws. Most tapers come to a power of a line, which needs no search."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from vwcalc.numbers.calculus import antiderivative, apply, raise_to
from vwcalc.numbers.curve import NOTHING, Basis, Curve, Law, Polynomial, law_curve
from vwcalc.numbers.exact.ratio import Ratio, factored
from vwcalc.numbers.field import Scalar

if TYPE_CHECKING:
    from vwcalc.numbers.exact.field import ExactField


def law_antiderivative(field: ExactField, curve: Curve, start: Scalar, end: Scalar) -> Curve:
    total = NOTHING
    for basis, polynomial in sum((_separated(field, *term) for term in curve.terms.items()), NOTHING).terms.items():
        if not basis.laws:
            total += antiderivative(field, Curve([(basis, polynomial)]), start, end)
        elif _is_power_of_a_line(basis):
            total += _by_substitution(field, basis.laws[0], polynomial, (start + end) * field.one / 2)
        else:
            from vwcalc.numbers.exact.integrals import primitive

            for k, c in enumerate(polynomial):
                total += primitive(field, Curve([(basis, [0] * k + [field.one])]), start, end) * c if c else NOTHING
    return total


def _separated(field: ExactField, basis: Basis, polynomial: Polynomial) -> Curve:
    """The same term with each base once, in its factors:  1/(E·(L + x)³) as (1 + x/L)⁻³/(E·L³)."""
    exponents: dict[Curve, Ratio] = defaultdict(lambda: field.number(0))
    for law in basis.laws:
        for base, exponent in _powers(field, *_as_power(field, law)):
            exponents[base] += exponent
    term = Curve([(basis._replace(laws=()), polynomial)])
    for base, exponent in exponents.items():
        term *= Curve.of(raise_to(field, base, exponent))
    return term


def _as_power(field: ExactField, law: Law) -> tuple[Curve, Ratio]:
    return (law.argument, field.one * law.detail) if law.function == "power" else (law_curve(field, *law), field.one)


def _powers(field: ExactField, base: Curve, exponent: Ratio) -> Iterator[tuple[Curve, Ratio]]:
    """Only a whole power is shared among factors, since that holds whatever their signs."""
    (basis, polynomial), *others = base.terms.items()
    if others or basis.frequency or exponent.fraction is None or exponent.fraction.denominator > 1:
        yield base, exponent
        return
    polynomial = [field.simplify(c) for c in polynomial]
    lowest = next(c for c in polynomial if c)
    yield Curve.of(lowest), exponent
    for coefficients, count in factors_in_x(field, Curve.polynomial(*polynomial)):
        if len(coefficients) > 1:
            yield Curve.polynomial(*coefficients) / next(c for c in coefficients if c), count * exponent
    for law in basis.laws:
        inner, power = _as_power(field, law)
        yield from _powers(field, inner, power * exponent) if law.function == "power" else [(inner, exponent)]


def factors_in_x(field: ExactField, polynomial: Curve) -> Iterator[tuple[list[Ratio], int]]:
    """The coefficients of each irreducible factor, and its power."""
    ring, x = field.ring, field.symbol("x")
    index = ring.used(x.top)[0]
    for factor, count in factored(field.simplify(polynomial.at(field, x)).top)[1]:
        groups = {(m[0][1] if m else 0): c for m, c in ring.collected(factor, {index}).items()}
        yield [groups.get(k, field.number(0)) for k in range(max(groups) + 1)], count


def _is_power_of_a_line(basis: Basis) -> bool:
    function, argument, _ = basis.laws[0]
    is_alone = len(basis.laws) == 1 and not basis.frequency
    return is_alone and function == "power" and argument.is_polynomial and len(argument.coefficients) == 2


def _by_substitution(field: ExactField, law: Law, polynomial: Polynomial, inside: Scalar) -> Curve:
    """∫ polynomial · uⁿ dx with u = a + b·x, on a stretch that holds `inside`."""
    u, (a, b) = law.argument, law.argument.coefficients
    positive = u if field.sample(u.at(field, inside)) > 0 else -u
    total = NOTHING
    for k, c in enumerate(Curve.polynomial(*polynomial).substituted(field, field.one / b, -a / b).coefficients):
        n = law.detail + k + 1
        if not field.is_zero(c):
            total += (apply(field, "log", positive) if field.is_zero(n) else raise_to(field, u, n) / n) * (c / b)
    return total
