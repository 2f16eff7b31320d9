"""Derivatives, integrals and functions of curves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from vwcalc import limits
from vwcalc.algebra.curve import NOTHING, Basis, Curve, Law, Polynomial, horner, law_curve, shifted, wave_of
from vwcalc.algebra.field import Field
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Scalar, absent, times
from vwcalc.errors import InputError

EXTREMES = {"min": -1, "max": 1}

EXPANDED_POWER = 8  # in floats, a higher power of a sum loses digits when it is multiplied out
CANCELLING = 1e5  # terms that are so many times their sum lose too many digits


def integral(field: Field, factors: Sequence[Curve], start: Scalar, end: Scalar) -> Scalar:
    """∫ of the product of the factors, from start to end."""
    are_plain = True
    for factor in factors:
        if not factor.terms:
            return 0
        are_plain = are_plain and factor.is_polynomial
    if are_plain:
        primitive = Curve.polynomial(*_integrated(reduce(mul, factors).coefficients))
    elif all(factor.has_only_powers for factor in factors):
        primitive = Curve((basis, _integrated(p)) for basis, p in reduce(mul, factors).terms.items())
    else:
        return field.integrate(factors, start, end)
    if absent(start) and primitive.is_polynomial:
        return primitive.at(field, end)
    return primitive.at(field, end) - primitive.at(field, start)


def antiderivative(field: Field, curve: Curve, start: Scalar, end: Scalar) -> Curve:
    """∫ from start to x, for x as far as end."""
    if curve.is_polynomial:
        total = Curve.polynomial(*_integrated(curve.coefficients))
        return total if absent(start) else total - total.at(field, start)
    total = Curve((basis, p) for basis, p in curve.terms.items() if basis.laws)
    if total:
        total = field.law_antiderivative(total, start, end)
    for basis, polynomial in curve.terms.items():
        if not basis.laws:
            total += _by_parts(basis, polynomial) if basis.frequency else Curve([(basis, _integrated(polynomial))])
    return total - Curve.of(total.at(field, start))


def _integrated(polynomial: Polynomial) -> Polynomial:
    return [0, *[0 if absent(c) else c / k for k, c in enumerate(polynomial, 1)]]


def _differentiated(polynomial: Polynomial) -> Polynomial:
    return [k * c for k, c in enumerate(polynomial)][1:]


def _by_parts(basis: Basis, polynomial: Polynomial) -> Curve:
    terms = []
    while polynomial:
        polynomial = [(-c if basis.sine else c) / basis.frequency for c in polynomial]
        basis = basis._replace(sine=not basis.sine)
        terms.append((basis, polynomial))
        polynomial = [-c for c in _differentiated(polynomial)]
    return Curve(terms)


def derivative(field: Field, curve: Curve) -> Curve:
    terms: list[tuple[Basis, Polynomial]] = []
    for basis, polynomial in curve.terms.items():
        terms.append((basis, _differentiated(polynomial)))
        if basis.frequency:
            rate = basis.frequency if basis.sine else -basis.frequency
            terms.append((Basis(basis.frequency, not basis.sine, *basis[2:]), times(rate, polynomial)))
        for i, law in enumerate(basis.laws):
            if law.is_exponential:
                terms.append((basis, times(law.argument.coefficients[1], polynomial)))  # as on a bed, by the thousand
                continue
            others = Curve([(basis._replace(laws=basis.laws[:i] + basis.laws[i + 1 :]), polynomial)])
            terms += (others * _outer_derivative(field, law) * derivative(field, law.argument)).terms.items()
    return Curve(terms)


def _outer_derivative(field: Field, law: Law) -> Curve:
    u, one = law.argument, field.one
    rules: dict[str, Callable[[], Any]] = {
        "power": lambda: raise_to(field, u, law.detail - 1) * law.detail,
        "exp": lambda: apply(field, "exp", u),
        "log": lambda: raise_to(field, u, -one),
        "sin": lambda: apply(field, "cos", u),
        "cos": lambda: -apply(field, "sin", u),
        "tan": lambda: raise_to(field, apply(field, "cos", u), -2 * one),
        "atan": lambda: raise_to(field, u * u + one, -one),
        "asin": lambda: raise_to(field, one - u * u, -one / 2),
        "acos": lambda: -raise_to(field, one - u * u, -one / 2),
        "Abs": lambda: u * raise_to(field, apply(field, "Abs", u), -one),
        "integral": lambda: law.detail.integrand.substituted(field, u.coefficients[1], u.constant),
    }
    return Curve.of(rules[law.function]())


def _plain(value: Any) -> Any:
    return value.constant if isinstance(value, Curve) and value.is_constant else value


def apply(field: Field, function: str, value: Any) -> Any:
    """function(value), of a scalar or a curve."""
    value = _plain(value)
    if not isinstance(value, Curve):
        return field.call(function, value)
    if function in ("sin", "cos") and value.has_only_powers and len(line := next(iter(value.terms.values()))) == 2:
        return wave_of(field, function == "sin", line[1], value.at(field, 0))
    return law_curve(field, function, value)


def raise_to(field: Field, base: Any, exponent: Any, as_typed: bool = False) -> Any:
    """base ** exponent, of scalars or curves."""
    base, exponent = _plain(base), _plain(exponent)
    if isinstance(exponent, Curve):
        return apply(field, "exp", exponent * apply(field, "log", base))
    size = field.value(exponent)
    if size is not None and abs(size) > limits.POWER:
        raise InputError(f"a power of {size:g} is beyond the limit of {limits.POWER}")
    if not isinstance(base, Curve):
        return field.power(base, exponent)
    if as_typed and size not in (0, 1) and _term_count(base) > 1:
        return law_curve(field, "power", base, exponent)
    if size is not None and size >= 0 and field.is_zero(exponent - round(size)) and _expands(field, base, size):
        return reduce(mul, [base] * round(size), Curve.of(field.one))
    return law_curve(field, "power", base, exponent)


def _term_count(curve: Curve) -> int:
    return sum(not absent(c) for polynomial in curve.terms.values() for c in polynomial)


def _as_one_factor(field: Field, value: Any) -> Any:
    is_a_sum = isinstance(value, Curve) and _term_count(value) > 1
    return law_curve(field, "power", value, field.one) if is_a_sum else value


def _expands(field: Field, base: Curve, exponent: float) -> bool:
    degree = max(map(len, base.terms.values())) - 1
    if degree * exponent > limits.POWER or len(base.terms) ** min(exponent, EXPANDED_POWER) > limits.FORMULA_TERMS:
        return False
    return _term_count(base) == 1 or exponent <= EXPANDED_POWER or (field.exact and base.is_polynomial)


def evaluate(field: Field, expr: Expr, lookup: Callable[[str], Any], as_typed: bool = False) -> Any:
    """The scalar or curve that a formula stands for, with `lookup` giving each name its meaning.

    `as_typed` leaves the powers and products of sums in x as they are, where they would be multiplied out.
    """
    match expr:
        case tree.Number(value):
            return field.rounded(value) if isinstance(value, float) else field.number(value)
        case tree.Name(text):
            return field.pi if expr == tree.PI else lookup(text)
        case tree.Sum(terms):
            return sum(evaluate(field, term, lookup, as_typed) for term in terms)
        case tree.Product(factors):
            values = [evaluate(field, factor, lookup, as_typed) for factor in factors]
            if as_typed and sum(isinstance(_plain(each), Curve) for each in values) > 1:
                values = [_as_one_factor(field, each) for each in values]
            return reduce(mul, values)
        case tree.Power(base, exponent):
            inner = evaluate(field, base, lookup, as_typed)
            return raise_to(field, inner, evaluate(field, exponent, lookup, as_typed), as_typed)
        case tree.Call(function, tree.Sum(values)) if function in EXTREMES:
            return _extreme(field, function, [_plain(evaluate(field, value, lookup)) for value in values])
        case tree.Call(function, argument):
            return apply(field, function, evaluate(field, argument, lookup, as_typed))
        case tree.Kept(inner):
            return evaluate(field, inner, lookup, as_typed)
        case tree.Integral(body, _, lower, upper) | tree.Between(body, _, lower, upper):
            start, end = (evaluate(field, limit, lookup) for limit in (lower, upper))
            curve = Curve.of(evaluate(field, body, lookup))  # `lookup` gives the variable as a curve
            if isinstance(expr, tree.Integral):
                return integral(field, [curve], start, end)
            return curve.at(field, end) - curve.at(field, start)


def _extreme(field: Field, function: str, values: list[Any]) -> Any:
    if any(isinstance(value, Curve) for value in values):
        raise InputError(f"{function} takes constants, not x", hint="give each stretch its own, with `from` and `to`")
    return reduce(lambda best, other: other if field.compare(other, best) == EXTREMES[function] else best, values)


def curve_formula(field: Field, curve: Curve, variable: str = "x") -> Expr:
    groups: dict[tuple[Law, ...], list[tuple[Basis, Polynomial]]] = {}
    for basis, polynomial in curve.terms.items():
        ratios = tuple(law for law in basis.laws if field.exact and is_a_ratio(law))  # these join the polynomial
        others = tuple(law for law in basis.laws if law not in ratios)
        groups.setdefault(others, []).append((basis._replace(laws=ratios), polynomial))
    return tree.add(
        tree.multiply(
            field.polynomial_formula(Curve(terms), variable), *(_law_formula(field, law, variable) for law in laws)
        )
        for laws, terms in groups.items()
    )


def is_a_ratio(law: Law) -> bool:
    return law.function == "power" and law.argument.is_polynomial and law.detail in range(-limits.POWER, 0)


def _law_formula(field: Field, law: Law, variable: str) -> Expr:
    if law.function == "integral":
        integrand = _outer_derivative(field, law) * law.argument.coefficients[1]
        return tree.Call("integral", curve_formula(field, integrand, variable))
    inner = curve_formula(field, law.argument, variable)
    if law.function != "power":
        return tree.Call(law.function, inner)
    halves = 2 * field.sample(law.detail)
    if field.is_zero(2 * law.detail - round(halves)):
        return tree.power(inner, Fraction(round(halves), 2))
    return tree.Power(inner, field.formula(law.detail))


def in_floats(curve: Curve, number: Callable[[Scalar], float], stretch: Sequence[Scalar] = ()) -> Curve:
    """The same curve with each scalar replaced by its number.

    Given the ends of its `stretch`, a polynomial whose terms would cancel there is first moved to the start.
    """
    total = NOTHING
    for basis, polynomial in curve.terms.items():
        laws = tuple(_law_in_floats(law, number) for law in basis.laws)
        frequency, origin = number(basis.frequency) if basis.frequency else 0, basis.origin
        numbers = [number(c) for c in polynomial]
        if stretch and not origin and _cancels(numbers, *map(number, stretch)):
            numbers, origin = [number(c) for c in shifted(polynomial, stretch[0])], number(stretch[0])
        total += Curve([(Basis(frequency, basis.sine, laws, origin), numbers)])
    return total


def _cancels(numbers: Sequence[float], start: float, end: float) -> bool:
    """Whether a polynomial's terms are far larger than any of its values between two places."""
    if len(numbers) < 3 or start <= 0:
        return False
    size = max(abs(horner(numbers, start + (end - start) * share)) for share in (0, 0.29, 0.73, 1))
    return bool(horner([abs(c) for c in numbers], end) > CANCELLING * size)


def _law_in_floats(law: Law, number: Callable[[Scalar], float]) -> Law:
    detail = number(law.detail) if law.function == "power" else law.detail and law.detail.in_floats()
    p = law.argument.coefficients
    if len(p) < 3 or not number(p[-1]):
        return Law(law.function, in_floats(law.argument, number), detail)
    centre = -p[-2] / (p[-1] * (len(p) - 1))  # of its roots: the peak of a bell, or the waist of a taper
    return Law(law.function, in_floats(law.argument, number, (centre, centre)), detail)


def divided(polynomial: Curve, root: Scalar, count: int) -> Curve:
    """The quotient of a polynomial by (x − root) ** count; the remainder is dropped."""
    coefficients = list(polynomial.coefficients)
    for _ in range(count):
        for k in range(len(coefficients) - 2, 0, -1):
            coefficients[k] = coefficients[k] + coefficients[k + 1] * root
        coefficients = coefficients[1:]
    return Curve.polynomial(*coefficients)


def is_plain(field: Field, curve: Curve) -> bool:
    """Whether the curve holds no symbols."""
    laws = [law for basis in curve.terms for law in basis.laws]
    scalars = [x for basis, polynomial in curve.terms.items() for x in (basis.frequency, *polynomial)]
    scalars += [law.detail for law in laws if law.function == "power"]
    return not any(map(field.symbols, scalars)) and all(is_plain(field, law.argument) for law in laws)


def is_tabulated(curve: Curve) -> bool:
    """Whether the curve holds an integral that was found numerically, and so has no formula."""
    return any(law.function == "integral" for basis in curve.terms for law in basis.laws)
