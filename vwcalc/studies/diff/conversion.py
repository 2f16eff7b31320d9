"""The figures of one file, in the units and the number system of another."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from vwcalc.algebra.calculus import evaluate
from vwcalc.algebra.curve import Basis, Curve
from vwcalc.algebra.scalars import Scalar, absent
from vwcalc.errors import NoAnswerError
from vwcalc.model.model import ModelBase
from vwcalc.model.questions import NUMBER, Dimension
from vwcalc.model.structure import is_angular
from vwcalc.reading.quantities.units import UNITS


class Unlike(NoAnswerError):
    """Why two answers cannot be compared, or their difference explained."""


class Conversion:
    """Each exact reading has a field of its own, so a value crosses as its formula."""

    def __init__(self, source: ModelBase, target: ModelBase) -> None:
        self.source, self.field = source.field, target.field
        if bool(source.units.length) != bool(target.units.length):
            raise Unlike("only one of the files has units")
        pairs = zip(source.units[:2], target.units[:2])
        self.force, self.length = (UNITS[a].size / UNITS[b].size if a else Fraction(1) for a, b in pairs)
        self.keeps_units = self.force == self.length == 1
        if not self.keeps_units and (source.symbols or target.symbols):
            units = ", then ".join(" and ".join(each.units[:2]) for each in (source, target))
            raise Unlike(f"the files have different units ({units}), so a symbol is not the same number in both")
        self.changes_nothing = self.keeps_units and self.source is self.field
        self._crossed: dict[Scalar, Scalar] = {}
        if self.source is not self.field and self.source.exact and self.field.exact:
            self.field.has_rounded |= self.source.has_rounded

    def take_over_orders(self) -> None:
        """The places of the old loads are among those of the new, so what orders them must be known to both."""
        if self.source is not self.field and self.source.exact:
            source: Any = self.source
            if not all(self.field.assume(self.scalar(fact)) for fact in source.order.facts):
                raise Unlike("the files take their symbols in different orders")

    def scalar(self, value: Scalar, dimension: Dimension = NUMBER) -> Scalar:
        if self.changes_nothing or absent(value):
            return value
        if self.source is not self.field:
            if value not in self._crossed:
                self._crossed[value] = self._across(value * self.source.one)
            value = self._crossed[value]
        return value * self._factor(dimension)

    def _across(self, value: Scalar) -> Scalar:
        if not self.field.exact:
            return self.source.sample(value)
        crossed: Scalar = evaluate(self.field, self.source.formula(value), self.field.symbol)
        return crossed

    def size(self, dimension: Dimension) -> float:
        return float(self.force ** dimension[0] * self.length ** dimension[1])

    def _factor(self, dimension: Dimension) -> Scalar:
        return self.field.number(self.force ** int(dimension[0]) * self.length ** int(dimension[1]))

    def curve(self, curve: Curve, dimension: Dimension) -> Curve:
        """x is converted too."""
        if self.changes_nothing or not curve:
            return curve
        curve = curve if self.source is self.field else self._curve_across(curve)
        if self.length != 1:
            curve = curve.substituted(self.field, self.field.number(1 / self.length), 0)
        return curve * self._factor(dimension)

    def _curve_across(self, curve: Curve) -> Curve:
        def basis_across(basis: Basis) -> Basis:
            if any(law.function == "integral" for law in basis.laws):
                raise Unlike("an integral has no closed form")
            laws = (
                law._replace(argument=self._curve_across(law.argument), detail=self.scalar(law.detail))
                for law in basis.laws
            )
            return basis._replace(frequency=self.scalar(basis.frequency), laws=tuple(laws))

        return Curve((basis_across(basis), list(map(self.scalar, p))) for basis, p in curve.terms.items())

    def six(self, values: Sequence[Any], linear: Dimension, angular: Dimension) -> tuple[Any, ...]:
        """Of scalars or curves."""
        if self.changes_nothing:
            return tuple(values)
        dimensions = (angular if is_angular(i) else linear for i in range(6))
        return tuple(
            self.curve(v, d) if isinstance(v, Curve) else self.scalar(v, d) for v, d in zip(values, dimensions)
        )
