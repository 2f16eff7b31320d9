"""Scalars as they are shown: in the printing unit, with round-off as 0."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from vwcalc.algebra.calculus import curve_formula, in_floats, is_plain
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.field import Field
from vwcalc.algebra.formula import decimals, tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.model.model import Model, ModelBase
from vwcalc.model.questions import (
    LENGTH,
    STRESS,
    Coefficient,
    Dimension,
    Frequency,
    Question,
    Stress,
    Unknown,
    UnknownValue,
)
from vwcalc.solving.answer import Answer


class Formatter(NamedTuple):
    field: Field
    unit: str = ""
    factor: Scalar = 1
    scale: float = 0  # beside which round-off is judged
    in_decimals: bool = False  # an exact field that stands in for floats
    shows_decimals: bool = False  # in formulas, as the file does
    is_data: bool = False
    also: tuple[str, float] | None = None  # a second unit for a reader, with its factor

    @property
    def for_data(self) -> Formatter:
        """A program gets fractions, however the file was typed."""
        return self._replace(shows_decimals=False, is_data=True)

    def expr(self, value: Scalar, parts: Sequence[Scalar] = ()) -> Expr:
        if self.in_decimals or not self.field.exact:
            return tree.Number(self.number(value) or 0.0)
        return self.written(self.field.formula(value * self.factor, [part * self.factor for part in parts]))

    def written(self, formula: Expr) -> Expr:
        if self.shows_decimals:
            return decimals.in_decimals(formula, decimals.is_not_integer)
        if not self.field.has_rounded:
            return formula
        rounded = decimals.in_decimals(formula, decimals.is_rounded)
        return decimals.as_ratios(rounded) if self.is_data else rounded

    def is_rounded(self, value: Scalar) -> bool:
        """Whether the value's formula holds a number that has no closed form."""
        plain = self._replace(shows_decimals=False, is_data=False)
        return self.field.has_rounded and not self.in_decimals and decimals.has_decimals(plain.expr(value))

    def number(self, value: Scalar) -> float | None:
        return self.field.value(self.field.clean(value, self.scale) * self.factor)

    def figure(self, value: Scalar) -> float | Expr:
        """For data: a number, or in an exact run a formula."""
        return self.for_data.expr(value) if self.field.exact and not self.in_decimals else self.number(value) or 0.0

    def is_zero(self, value: Scalar) -> bool:
        return self.field.is_zero(value, self.scale)

    def curve(self, curve: Curve, reach: Scalar, variable: str = "x") -> Expr:
        """`reach` is the largest value of the variable, which shows how much each term matters."""
        field, curve = self.field, curve * self.factor
        if self.in_decimals:
            return curve_formula(FLOATS, in_floats(curve, field.sample), variable)
        if field.exact:
            if self.shows_decimals and curve.is_polynomial and is_plain(field, curve):  # as a run in numbers writes it
                return curve_formula(FLOATS, in_floats(curve, field.sample), variable)
            return self.written(curve_formula(field, curve, variable))
        scale = abs(self.scale * as_float(self.factor))
        cleaned = Curve(
            (basis, p if basis.laws else [field.clean(c, scale / reach**k) for k, c in enumerate(p)])
            for basis, p in curve.terms.items()
        )
        return curve_formula(field, cleaned, variable)


def formatter(model: ModelBase, dimension: Dimension, scale: float = 0) -> Formatter:
    """In the file's force and length."""
    return Formatter(model.field, model.units.name(dimension), 1, scale, model.in_decimals, model.shows_decimals)


def movement_formatter(model: ModelBase, turns: bool, scale: float = 0, values: Sequence[Scalar] = ()) -> Formatter:
    """In the unit that displacements print in, unless the values hold symbols."""
    plain = formatter(model, LENGTH, scale)
    if turns:
        return plain._replace(unit="rad")
    if any(map(model.field.symbols, values)):
        return plain
    return plain._replace(unit=model.units.displacement, factor=model.field.number(model.units.magnification))


def stress_formatter(model: ModelBase, scale: float = 0, values: Sequence[Scalar] = ()) -> Formatter:
    """In the unit that stresses print in, unless the values hold symbols."""
    plain, units = formatter(model, STRESS, scale), model.units
    if any(map(model.field.symbols, values)):
        return plain
    if units.stress:
        return plain._replace(unit=units.stress, factor=model.field.number(units.stress_factor))
    return plain if units.stress_factor == 1 else plain._replace(also=(units.usual_stress, float(units.stress_factor)))


def is_a_stress(model: ModelBase, question: Question) -> bool:
    """Or a modulus that is to be found. An unknown floor load has the same dimension, but is neither."""
    if isinstance(question, UnknownValue) and isinstance(model, Model):
        return any(is_a_modulus(unknown) for unknown in model.unknowns if unknown.name == question.subject)
    return isinstance(question, Stress)


def is_a_modulus(unknown: Unknown) -> bool:
    return unknown.dimension == STRESS and not unknown.is_signed


def formatter_of(answer: Answer) -> Formatter:
    model, question = answer.model, answer.question
    if isinstance(question, Coefficient):  # its dimension depends on the shape that it multiplies
        return formatter(model, (0, 0, 0), answer.scale)
    if isinstance(question, Frequency):
        return formatter(model, (0, 0, 0))._replace(unit="Hz")
    if not (question.is_movement or is_a_stress(model, question)):
        return formatter(model, question.dimension, answer.scale)
    values = [c for piece in answer.pieces for p in piece.curve.terms.values() for c in p] or [answer.value or 0]
    if not question.is_movement:
        return stress_formatter(model, answer.scale, values)
    return movement_formatter(model, question.turns, answer.scale, values)


def use_formatter(answer: Answer) -> Formatter:
    """For a figure of the same kind as the answer that is a number in any run."""
    question = answer.question
    if question.is_movement:
        return movement_formatter(answer.model, question.turns)
    if is_a_stress(answer.model, question):
        return stress_formatter(answer.model)
    return formatter(answer.model, question.dimension)
