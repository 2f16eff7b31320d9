"""Functions of x, over either number system.

A curve is a sum of polynomials, each times a basis function: 1, a wave cos ωx or sin ωx, and any laws. Powers and
waves are closed under products and integrals, and cover straight members, arcs and the usual loads. A law is any other
function (the reciprocal of a taper, a square root); the field integrates it as best it can.

In floats, powers of x cancel on a short stretch far from x = 0. There a polynomial is in powers of x − origin. Where
two origins meet the later one is kept, since it lies on the stretch of both curves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple, cast, overload

import numpy as np

from vwcalc.algebra.arithmetic import Arithmetic, InFloats
from vwcalc.algebra.scalars import ARRAY, Array, Scalar, absent, as_float, plus

Polynomial = Sequence[Scalar]  # coefficients, from the constant up


class Law(NamedTuple):
    """function(argument). `detail` is the exponent of a power, or the table of a numeric integral."""

    function: str
    argument: Curve
    detail: Any = None

    @property
    def is_exponential(self) -> bool:
        """Of a straight line."""
        return self.function == "exp" and self.argument.is_line

    def at(self, field: Arithmetic, x: Scalar) -> Scalar:
        inner = self.argument.at(field, x)
        if self.function == "integral":
            value: Scalar = self.detail.at(inner)
            return value
        return field.power(inner, self.detail) if self.function == "power" else field.call(self.function, inner)


class Basis(NamedTuple):
    frequency: Scalar = 0
    sine: bool = False
    laws: tuple[Law, ...] = ()
    origin: float = 0  # of the polynomial that this multiplies

    def at(self, field: Arithmetic, x: Scalar, known: dict[int, Scalar] | None = None) -> Scalar:
        known = {} if known is None else known
        value = field.call("sin" if self.sine else "cos", self.frequency * x) if self.frequency else field.one
        for law in self.laws:
            if id(law) not in known:
                known[id(law)] = law.at(field, x)
            value = value * known[id(law)]
        return value


PLAIN = Basis()


class Curve:
    __slots__ = ("_hash", "terms")
    _hash: int
    __array_ufunc__ = None  # so that array * curve is one curve with array coefficients

    def __init__(self, terms: Iterable[tuple[Basis, Polynomial]] = ()) -> None:
        sums: dict[Basis, Polynomial] = {}
        is_shifted = False
        for basis, polynomial in terms:
            if basis.origin:
                is_shifted = True
            before = sums.get(basis) if sums else None
            total = _add(before, polynomial) if before else list(polynomial)
            while total and type(total[-1]) is not ARRAY and not total[-1]:
                total.pop()
            if total:
                sums[basis] = total
            elif before:
                del sums[basis]
        self.terms: dict[Basis, Polynomial] = _gathered(sums) if is_shifted else sums

    @classmethod
    def polynomial(cls, *coefficients: Scalar) -> Curve:
        return _plain(list(coefficients))

    @classmethod
    def about(cls, origin: float, *coefficients: Scalar) -> Curve:
        """A polynomial in powers of x − origin."""
        return cls([(Basis(origin=origin), coefficients)])

    @classmethod
    def of(cls, value: Any) -> Curve:
        return value if type(value) is Curve else _plain([value]) if type(value) is ARRAY or value else NOTHING

    @staticmethod
    def of_number(value: Scalar) -> Curve:
        """Of one that is not zero. A large file has tens of thousands of these."""
        curve = object.__new__(Curve)
        curve.terms = {PLAIN: [value]}
        return curve

    @classmethod
    def wave(cls, frequency: Scalar, of_cos: Scalar, of_sin: Scalar) -> Curve:
        """of_cos · cos ωx + of_sin · sin ωx."""
        return cls([*_waves(frequency, False, (), [of_cos]), *_waves(frequency, True, (), [of_sin])])

    @property
    def coefficients(self) -> Polynomial:
        """Of the part that is a plain polynomial."""
        return self.terms.get(PLAIN, ())

    @property
    def is_polynomial(self) -> bool:
        """In powers of x itself, so that `coefficients` are all of it."""
        return len(self.terms) == (PLAIN in self.terms)

    @property
    def is_line(self) -> bool:
        return self.is_polynomial and len(self.coefficients) == 2

    @property
    def has_only_powers(self) -> bool:
        """Whether it is a polynomial about any origin."""
        return not any(basis.frequency or basis.laws for basis in self.terms)

    @property
    def is_constant(self) -> bool:
        terms = self.terms
        return not terms or (len(terms) == 1 and len(terms.get(PLAIN, (0, 0))) == 1)

    @property
    def constant(self) -> Scalar:
        return self.terms.get(PLAIN, (0,))[0]

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Curve) and self.terms == other.terms

    def __hash__(self) -> int:
        try:
            return self._hash
        except AttributeError:
            self._hash = hash(frozenset((basis, tuple(polynomial)) for basis, polynomial in self.terms.items()))
            return self._hash

    def __add__(self, other: Any) -> Curve:
        mine, theirs = self.terms, (curve := Curve.of(other)).terms
        if not (mine and theirs):
            return curve if theirs else self
        if len(mine) == 1 == len(theirs) and (p := mine.get(PLAIN)) and (q := theirs.get(PLAIN)):
            return _plain(_add(p, q))
        return Curve([*mine.items(), *theirs.items()])

    def __neg__(self) -> Curve:
        if len(self.terms) == 1 and (p := self.terms.get(PLAIN)):
            return _plain([-c if type(c) is ARRAY or c else 0 for c in p])
        return self.map(lambda c: -c)

    def __sub__(self, other: Any) -> Curve:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Curve:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Curve:
        mine = self.terms
        p = mine.get(PLAIN) if len(mine) == 1 else None
        if type(other) is not Curve:
            if not (mine and (type(other) is ARRAY or other)):
                return NOTHING
            if p:
                return _plain([c * other if type(c) is ARRAY or c else 0 for c in p])
            return self.map(lambda c: c * other)
        if p and len(other.terms) == 1 and (q := other.terms.get(PLAIN)):
            return _plain(_multiply(p, q))
        return Curve(
            term
            for a, p in mine.items()
            for b, q in other.terms.items()
            for term in (
                _shifted_product(a, p, b, q) if a.origin or b.origin else _basis_product(a, b, _multiply(p, q))
            )
        )

    def __truediv__(self, divisor: Scalar) -> Curve:
        return self.map(lambda c: c / divisor)

    __radd__, __rmul__ = __add__, __mul__

    def map(self, change: Callable[[Scalar], Scalar]) -> Curve:
        if not self.terms:
            return self
        return Curve(
            [(basis, [change(c) if type(c) is ARRAY or c else 0 for c in p]) for basis, p in self.terms.items()]
        )

    @overload
    def at(self, field: InFloats, x: Array) -> Array: ...
    @overload
    def at(self, field: InFloats, x: Scalar) -> float: ...
    @overload
    def at(self, field: Arithmetic, x: Scalar) -> Scalar: ...
    def at(self, field: Any, x: Any) -> Any:
        total: Scalar = 0 * field.one
        laws: dict[int, Scalar] = {}  # one law may stand in many terms
        for basis, polynomial in self.terms.items():
            value = horner(polynomial, x - basis.origin if basis.origin else x)
            if type(value) is ARRAY or value:  # which also gives x·log x its limit at 0
                total = total + (value if basis is PLAIN or basis == PLAIN else value * basis.at(field, x, laws))
        return total

    def substituted(self, field: Arithmetic, scale: Scalar, offset: Scalar) -> Curve:
        """f(scale · x + offset)."""
        line, total = Curve.polynomial(offset, scale), NOTHING
        for basis, polynomial in self.terms.items():
            laws = tuple(law._replace(argument=law.argument.substituted(field, scale, offset)) for law in basis.laws)
            inner = _line_about(basis.origin, scale, offset) if basis.origin else line
            term = Curve.of(horner(polynomial, inner)) * Curve([(Basis(laws=laws), [field.one])])
            if basis.frequency:
                term *= wave_of(field, basis.sine, basis.frequency * scale, basis.frequency * offset)
            total += term
        return total


NOTHING = Curve()


def _plain(coefficients: list[Scalar]) -> Curve:
    """Nearly every curve is one plain polynomial, and is made here, without the search for like terms."""
    while coefficients and type(coefficients[-1]) is not ARRAY and not coefficients[-1]:
        coefficients.pop()
    curve = object.__new__(Curve)
    curve.terms = {PLAIN: coefficients} if coefficients else {}
    return curve


def variable(field: Arithmetic) -> Curve:
    return Curve.polynomial(0, field.one)


def wave_of(field: Arithmetic, sine: bool, frequency: Scalar, phase: Scalar) -> Curve:
    """sin or cos of (frequency · x + phase)."""
    cos, sin = field.call("cos", phase), field.call("sin", phase)
    return Curve.wave(frequency, sin, cos) if sine else Curve.wave(frequency, cos, -sin)


def law_curve(field: Arithmetic, function: str, argument: Curve, detail: Any = None) -> Curve:
    return Curve([(Basis(laws=(Law(function, argument, detail),)), [field.one])])


def stacked(curves: Sequence[Curve]) -> Curve:
    """Many members' polynomials as one, with arrays for coefficients."""
    if len(set(map(id, curves))) == 1:
        return curves[0]
    columns = zip_longest(*(curve.coefficients for curve in curves), fillvalue=0)
    return Curve.polynomial(*(np.array(column, float) for column in columns))


def horner(polynomial: Polynomial, x: Any) -> Any:
    if len(polynomial) == 1 or absent(x):
        return polynomial[0]
    value = polynomial[-1]
    for c in polynomial[-2::-1]:
        value = value * x + c if type(c) is ARRAY or c else value * x
    return value


def shifted(polynomial: Polynomial, step: Scalar) -> list[Scalar]:
    """The same polynomial, in powers of the distance from a point so much further on."""
    a = list(polynomial)
    for first in range(0 if absent(step) else len(a) - 1):
        for k in range(len(a) - 2, first - 1, -1):
            a[k] = a[k] + a[k + 1] * step
    return a


def _gathered(terms: dict[Basis, Polynomial]) -> dict[Basis, Polynomial]:
    """With one origin for the polynomials of each function, and none for a constant."""
    if len(terms) == 1 and len(next(iter(terms.values()))) > 1:
        return terms
    groups: dict[Basis, list[tuple[float, Polynomial]]] = {}
    for basis, polynomial in terms.items():
        groups.setdefault(Basis(*basis[:3]), []).append((basis.origin, polynomial))
    gathered: dict[Basis, Polynomial] = {}
    for basis, parts in groups.items():
        latest, total = max(origin for origin, _ in parts), list[Scalar]()
        for origin, polynomial in parts:
            total = _add(total, shifted(polynomial, latest - origin))
        while total and absent(total[-1]):
            total.pop()
        if total:
            gathered[Basis(*basis[:3], latest) if len(total) > 1 else basis] = total
    return gathered


def _shifted_product(a: Basis, p: Polynomial, b: Basis, q: Polynomial) -> list[tuple[Basis, Polynomial]]:
    origin = max(a.origin, b.origin)
    product = _multiply(shifted(p, origin - a.origin), shifted(q, origin - b.origin))
    return [(Basis(*basis[:3], origin), r) for basis, r in _basis_product(Basis(*a[:3]), Basis(*b[:3]), product)]


def _line_about(origin: float, scale: Scalar, offset: Scalar) -> Curve:
    """scale · x + offset − origin, about its own zero unless that lies at or before x = 0."""
    gap = origin - as_float(offset)
    if abs(gap) > 1e-12 * origin and gap / as_float(scale) > 0:
        return Curve.about(gap / as_float(scale), 0, scale)
    return Curve.polynomial(-gap, scale)


def _add(p: Polynomial, q: Polynomial) -> list[Scalar]:
    return [*plus(p, q), *p[len(q) :], *q[len(p) :]]


def _multiply(p: Polynomial, q: Polynomial) -> list[Scalar]:
    product: list[Scalar] = [0] * (len(p) + len(q) - 1)
    for i, a in enumerate(p):
        if type(a) is ARRAY or a:
            for k, b in enumerate(q, i):
                if type(b) is ARRAY or b:
                    c = product[k]
                    product[k] = c + a * b if type(c) is ARRAY or c else a * b
    return product


def _basis_product(a: Basis, b: Basis, polynomial: Polynomial) -> list[tuple[Basis, Polynomial]]:
    if a == PLAIN or b == PLAIN:
        return [(b if a == PLAIN else a, polynomial)]
    laws = tuple(sorted(a.laws + b.laws, key=hash))
    if not (a.frequency and b.frequency):
        return [((a if a.frequency else b)._replace(laws=laws), polynomial)]
    half = [0 if absent(c) else c / 2 for c in polynomial]
    less = [-c for c in half]
    difference = a.frequency - b.frequency
    if isinstance(difference, float) and abs(difference) < 1e-13 * as_float(a.frequency):
        difference = 0
    sine = a.sine != b.sine
    return [
        *_waves(a.frequency + b.frequency, sine, laws, less if a.sine and b.sine else half),
        *_waves(difference, sine, laws, less if b.sine and not a.sine else half),
    ]


def _waves(frequency: Scalar, sine: bool, laws: tuple[Law, ...], p: Polynomial) -> list[tuple[Basis, Polynomial]]:
    """One wave term, with ω and −ω stored alike."""
    if not frequency:
        return [] if sine else [(Basis(laws=laws), p)]
    if frequency < 0 if isinstance(frequency, float) else cast(Any, frequency).leads_with_minus:
        frequency, p = -frequency, [-c for c in p] if sine else p
    return [(Basis(frequency, sine, laws), p)]
