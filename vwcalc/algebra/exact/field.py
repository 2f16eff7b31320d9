"""The exact field itself."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from operator import mul

import numpy as np

from vwcalc.algebra.calculus import antiderivative, in_floats
from vwcalc.algebra.curve import Basis, Curve
from vwcalc.algebra.exact import functions, laws
from vwcalc.algebra.exact.elimination import Elimination
from vwcalc.algebra.exact.ratio import Ratio
from vwcalc.algebra.exact.ratios import Ratios
from vwcalc.algebra.exact.sample import SamplePoint
from vwcalc.algebra.exact.tidy import Tidy
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import python
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Array, Scalar, Solver, dot
from vwcalc.errors import InputError, NoClosedFormError, OpenOrderError

# Sizes at which a structure looks and behaves like a real one: long beside its depth, and bending before it stretches.
_USUAL = {"L": 4, "l": 4, "h": 3, "R": 2, "E": 1, "I": 1, "EI": 1, "A": 100, "EA": 100, "As": 100, "GAs": 50}


class ExactField(Ratios):
    @cached_property
    def tidy(self) -> Tidy:
        return Tidy(self)

    def call(self, function: str, value: Scalar) -> Ratio:
        value = self.ratio(value)
        if function in ("cos", "sin", "tan"):
            cos, sin = functions.cos_and_sin(self, value)
            return cos if function == "cos" else sin if function == "sin" else sin / cos
        if function in ("exp", "log"):
            return (functions.exp if function == "exp" else functions.log)(self, value)
        if function != "Abs":
            return functions.inverse(self, function, value)
        sign = self.known_sign(value)
        return self.ring.variable("Abs", self.simplify(value)) if sign is None else sign * value

    def power(self, base: Scalar, exponent: Scalar) -> Ratio:
        return functions.power(self, self.ratio(base), self.ratio(exponent))

    def norm(self, vector: Sequence[Scalar]) -> Ratio:
        return self.sqrt(dot(vector, vector))

    def angle(self, cos: Scalar, sin: Scalar) -> Ratio:
        return functions.angle(self, self.ratio(cos), self.ratio(sin))

    def proportions(self) -> tuple[dict[str, float], Callable[[Scalar], float]]:
        names = self.open_symbols
        values = {name: _USUAL.get(name, 1 + i % 4 / 2) for i, name in enumerate(names)}
        values |= {name: self.given.number(value) for name, value in self.values.items()}
        if self.order.feasible(values, random.Random(0), 0.3, margin=0.05) is None:
            return {name: self.sample(self.symbol(name)) for name in names}, self.sample
        rounded = values | {name: float(f"{values[name]:.2g}") for name in names}
        if all(SamplePoint(self.ring, rounded.__getitem__).number(fact) > 0 for fact in self.order.facts):
            values = rounded
        return {name: values[name] for name in names}, SamplePoint(self.ring, lambda name: values.get(name, 1)).number

    def formula(self, value: Scalar, parts: Sequence[Scalar] = ()) -> Expr:
        return self.tidy.best(self.ratio(value), list(map(self.ratio, parts)))

    def polynomial_formula(self, curve: Curve, variable: str) -> Expr:
        """Waves are multiplied out into powers of one sine and cosine, unless that is longer."""
        x, terms = self.symbol(variable), []
        expanded = self.formula(curve.at(self, x))
        if not any(basis.frequency for basis in curve.terms):
            return expanded
        for basis, polynomial in sorted(curve.terms.items(), key=lambda term: bool(term[0].frequency)):
            wave = tree.Call("sin" if basis.sine else "cos", self.formula(basis.frequency * x))
            amplitude = Curve([(Basis(laws=basis.laws), polynomial)]).at(self, x)
            terms.append(tree.multiply(self.formula(amplitude), wave if basis.frequency else tree.ONE))
        return expanded if len(python(expanded)) < 1.1 * len(python(tree.add(terms))) else tree.add(terms)

    def law_antiderivative(self, curve: Curve, start: Scalar, end: Scalar) -> Curve:
        return laws.law_antiderivative(self, curve, start, end)

    def integrate(self, factors: Sequence[Curve], start: Scalar, end: Scalar) -> Ratio:
        integrand = reduce(mul, factors).map(self.simplify)
        if any(basis.laws for basis in integrand.terms):  # a formula would step over a pole without a word
            FLOATS.integrate([in_floats(f, self.sample) for f in factors], self.sample(start), self.sample(end))
        try:
            return self.simplify(antiderivative(self, integrand, start, end).at(self, end))
        except (ZeroDivisionError, InputError) as error:
            if isinstance(error, OpenOrderError):
                raise
            raise NoClosedFormError("no closed form was found for an integral up to the end of a member") from None

    def factor(self, matrix: Matrix) -> Solver:
        return self._eliminated(matrix).solve

    def null_space(self, matrix: Matrix) -> Array:
        return self._eliminated(matrix).null_space(self.one)

    def _eliminated(self, matrix: Matrix) -> Elimination:
        values = np.array([self.simplify(value) for value in matrix.values], object)
        return Elimination(matrix._replace(values=values), self.is_zero)
