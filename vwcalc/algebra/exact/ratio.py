"""Ratios of polynomials, and the ring of variables that they are written in."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq_mpoly, fmpz_mpoly_ctx

Poly = Any  # flint.fmpz_mpoly
Monomial = tuple[tuple[int, int], ...]  # (variable, exponent) pairs


class Variable(NamedTuple):
    """A symbol, π, a root (`detail` is its degree), a power (its exponent) or a function of `argument`."""

    kind: str
    argument: Any = None
    detail: Any = None


class Ring:
    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.numbers: dict[Variable, int] = {}
        self.symbols_of: list[frozenset[str]] = []
        self.relations: dict[int, Ratio] = {}
        self._widen(8)

    def _widen(self, size: int) -> None:
        # Later variables lead, so dividing by a relation removes high powers of the root that it defines.
        self.size = size
        self.context = fmpz_mpoly_ctx.get(tuple(f"v{i}" for i in reversed(range(size))), "lex")
        self.unit = self.context.constant(1)

    def number(self, value: Fraction | int) -> Ratio:
        bottom = self.unit if value.denominator == 1 else self.context.constant(value.denominator)
        return Ratio(self, self.context.constant(value.numerator), bottom)

    def polynomial(self, poly: Poly) -> Ratio:
        return Ratio(self, self.current(poly), self.unit)

    def current(self, poly: Poly) -> Poly:
        return poly if poly.context() is self.context else poly.project_to_context(self.context)

    def variable(self, kind: str, argument: Any = None, detail: Any = None) -> Ratio:
        key = Variable(kind, argument, detail)
        if key not in self.numbers:
            self._define(key)
        return self.generator(self.numbers[key])

    def generator(self, index: int) -> Ratio:
        return self.polynomial(self.context.gen(self.size - 1 - index))

    def _define(self, key: Variable) -> None:
        kind, argument, detail = key
        cosine = self.variable("cos", argument) if kind == "sin" else None
        inner = [self.symbols(part) for part in (argument, detail) if isinstance(part, Ratio)]
        index = self.numbers[key] = len(self.variables)
        self.variables.append(key)
        self.symbols_of.append(frozenset([argument] if kind == "symbol" else ()).union(*inner))
        if index == self.size:
            self._widen(2 * self.size)
        if kind == "root":
            self.relations[index] = self.generator(index) ** detail - argument
        elif cosine:
            self.relations[index] = self.generator(index) ** 2 + cosine**2 - 1

    @staticmethod
    def used(poly: Poly) -> list[int]:
        return [i for i, degree in enumerate(reversed(poly.degrees())) if degree > 0]

    @staticmethod
    def terms(poly: Poly) -> Iterator[tuple[Monomial, int]]:
        for exponents, coefficient in poly.terms():
            yield tuple((i, int(e)) for i, e in enumerate(reversed(exponents)) if e), int(coefficient)

    def term(self, monomial: Monomial, coefficient: int = 1) -> Ratio:
        exponents = [0] * self.size
        for index, exponent in monomial:
            exponents[self.size - 1 - index] = exponent
        return self.polynomial(self.context.from_dict({tuple(exponents): coefficient}))

    def collected(self, poly: Poly, by: set[int]) -> dict[Monomial, Ratio]:
        """The coefficient of each product of the variables in `by`."""
        groups: dict[Monomial, Any] = {}
        for monomial, coefficient in self.terms(poly):
            key = tuple(pair for pair in monomial if pair[0] in by)
            rest = tuple(pair for pair in monomial if pair[0] not in by)
            groups[key] = groups.get(key, 0) + self.term(rest, coefficient)
        return groups

    def symbols(self, value: Ratio) -> frozenset[str]:
        return frozenset().union(*(self.symbols_of[i] for i in self.used(value.top) + self.used(value.bottom)))

    def reduced_poly(self, poly: Poly) -> Poly:
        poly = self.current(poly)
        degrees = poly.degrees()
        for index in reversed(self.relations):
            if degrees[self.size - 1 - index] > 1:
                poly = poly % self.current(self.relations[index].top)
                degrees = poly.degrees()
        return poly

    def reduced(self, value: Ratio) -> Ratio:
        """With r² replaced by its radicand, and no bare root left as a factor below the line."""
        if not self.relations or (value.top.is_constant() and value.bottom.is_constant()):
            return value
        top, bottom = self.current(value.top), self.reduced_poly(value.bottom)
        bare = () if bottom.is_constant() else next(self.terms(bottom.term_content()))[0]
        for index, exponent in reversed(bare):
            if self.variables[index].kind == "root":
                missing = self.generator(index).top ** (self.variables[index].detail - exponent)
                top, bottom = top * missing, bottom * missing
        return lowest_terms(self, self.reduced_poly(top), self.reduced_poly(bottom))


def factored(poly: Poly) -> tuple[int, list[tuple[Poly, int]]]:
    """The constant, and each factor with its power.

    This goes by way of the rationals: over the integers, python-flint overflows as it sorts factors that differ only in
    a large coefficient.
    """
    if poly and poly.is_constant():
        return int(poly.leading_coefficient()), []
    constant, factors = fmpq_mpoly(poly).factor()
    build = poly.context().from_dict
    return int(constant), [(build({powers: c.p for powers, c in f.terms()}), int(count)) for f, count in factors]


def lowest_terms(ring: Ring, top: Poly, bottom: Poly) -> Ratio:
    if not bottom:
        raise ZeroDivisionError
    if bottom.is_one():
        return Ratio(ring, top, bottom)
    common = top.gcd(bottom)
    if bottom.leading_coefficient() < 0:
        common = -common
    return Ratio(ring, top, bottom) if common.is_one() else Ratio(ring, top / common, bottom / common)


def _cancelled(top: Poly, bottom: Poly) -> tuple[Poly, Poly]:
    if bottom.is_one() or (common := top.gcd(bottom)).is_one():
        return top, bottom
    return top / common, bottom / common


class Ratio:
    """top / bottom in lowest terms. It refuses to mix with a float."""

    __slots__ = ("_hash", "bottom", "context", "ring", "top")
    _hash: int

    def __init__(self, ring: Ring, top: Poly, bottom: Poly) -> None:
        self.ring, self.context, self.top, self.bottom = ring, ring.context, top, bottom

    def _partner(self, other: object) -> Ratio | None:
        if not isinstance(other, Ratio):
            if not isinstance(other, (int, Fraction)):
                return None
            other = self.ring.number(other)
        if self.context is not self.ring.context or other.context is not self.context:
            self._refresh()
            other._refresh()
        return other

    def _refresh(self) -> None:
        ring = self.ring
        self.context, self.top, self.bottom = ring.context, ring.current(self.top), ring.current(self.bottom)

    def __add__(self, value: Any) -> Ratio:
        if type(value) is int and not value and self.context is self.ring.context:  # where sums start
            return self
        if (other := self._partner(value)) is None:
            return NotImplemented
        if not (self.top and other.top):
            return self if self.top else other
        if self.bottom == other.bottom:
            return lowest_terms(self.ring, self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        if common.is_one():
            return Ratio(self.ring, self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = self.top * theirs + other.top * mine
        shared = top.gcd(common)  # only a factor of the common part can cancel
        return Ratio(self.ring, top / shared, mine * (other.bottom / shared))

    def __mul__(self, value: Any) -> Ratio:
        if (other := self._partner(value)) is None:
            return NotImplemented
        if not (self.top and other.top):
            return other if self.top else self
        if other.top.is_one() and other.bottom.is_one():  # as along the axes
            return self
        if self.top.is_one() and self.bottom.is_one():
            return other
        (a, d), (c, b) = _cancelled(self.top, other.bottom), _cancelled(other.top, self.bottom)
        return Ratio(self.ring, a * c, b * d)

    def __neg__(self) -> Ratio:
        self._refresh()
        return Ratio(self.ring, -self.top, self.bottom)

    def __pow__(self, exponent: int) -> Ratio:
        self._refresh()
        if exponent >= 0:
            return Ratio(self.ring, self.top**exponent, self.bottom**exponent)
        if not self.top:
            raise ZeroDivisionError
        top, bottom = (-self.bottom, -self.top) if self.leads_with_minus else (self.bottom, self.top)
        return Ratio(self.ring, top, bottom) if exponent == -1 else Ratio(self.ring, top**-exponent, bottom**-exponent)

    def __sub__(self, other: Any) -> Ratio:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Ratio:
        return (-self).__add__(other)

    def __truediv__(self, value: Any) -> Ratio:
        other = self._partner(value)
        return NotImplemented if other is None else self * other**-1

    def __rtruediv__(self, other: Any) -> Ratio:
        return (self**-1).__mul__(other)

    __radd__, __rmul__ = __add__, __mul__

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, value: object) -> bool:
        other = self._partner(value)
        return other is not None and self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        try:
            return self._hash
        except AttributeError:
            self._hash = hash(repr(self) if (fraction := self.fraction) is None else fraction)
            return self._hash

    def __repr__(self) -> str:
        return f"({self.top})/({self.bottom})"

    @property
    def fraction(self) -> Fraction | None:
        """The value, if it is a plain fraction."""
        if self.top.is_constant() and self.bottom.is_constant():
            return Fraction(int(self.top.leading_coefficient()), int(self.bottom.leading_coefficient()))
        return None

    @property
    def leads_with_minus(self) -> bool:
        return bool(self.top.leading_coefficient() < 0)

    @property
    def size(self) -> int:
        return len(self.top) + len(self.bottom)
