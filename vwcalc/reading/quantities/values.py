"""Values as their keys need them: a scalar or a curve of a given dimension, in the file's units."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.numeric.conditioning import best_form, fit_for_powers, is_steep, is_well_conditioned
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.errors import Finding, InputError, KeyPath
from vwcalc.model.model import Units
from vwcalc.model.questions import LENGTH, NUMBER, Dimension
from vwcalc.reading.quantities import trailing_units, units
from vwcalc.reading.quantities.dimensions import is_plain_angle
from vwcalc.reading.quantities.evaluator import PLAIN_NUMBER, Evaluator, blamed
from vwcalc.reading.quantities.evaluator import Quantity as Quantity
from vwcalc.reading.quantities.units import noun
from vwcalc.reading.syntax import entries

# A floor load and a bed have the dimension of a stress too, but nobody thinks of them in MPa.
_STRESS_KEYS = frozenset(("E", "G", "tensile_strength", "limit", "at_least", "equals"))


class Coordinate(NamedTuple):
    """What x means on one member, and how far through the stretch it is."""

    x: Curve
    ramp: Curve

    @property
    def extent(self) -> tuple[float, float]:
        """In floats: from the start of this member, where the stretch begins on it and where it ends."""
        first, slope = map(as_float, self.ramp.coefficients)
        start, end = float(f"{-first / slope:.15g}"), (1 - first) / slope
        return start if start > 1e-12 * end else 0.0, end


class Values(Evaluator):
    def scalar(self, raw: Any, path: KeyPath, dimension: Dimension) -> Scalar:
        if self.units.stress and dimension == units.STRESS:  # what a bare number means then depends on its key
            return self.checked(raw, path, dimension).scalar
        try:
            return self._scalars[raw, dimension]
        except (KeyError, TypeError):
            value = self.figure(raw, dimension) or self.checked(raw, path, dimension).scalar
            self._scalars[raw, dimension] = value
            return value

    def known(self, raw: Any, dimension: Dimension) -> Scalar:
        """A plain number, or what the same text gave before. Anything else is a KeyError."""
        return self.figure(raw, dimension) or self._scalars[raw, dimension]

    def figure(self, raw: Any, dimension: Dimension) -> float:
        """A plain number in a run in floats, once another has shown that this dimension may go bare. Otherwise 0."""
        is_plain = dimension in self.bare and not self.field.exact and type(raw) is str and PLAIN_NUMBER.fullmatch(raw)
        return float(raw) if is_plain else 0

    def positive(self, raw: Any, path: KeyPath, dimension: Dimension, what: str) -> Scalar:
        value = self.scalar(raw, path, dimension)
        if self.field.is_zero(value) or not self.field.assume(value):
            raise InputError(f"{what} must be positive, but is {raw}", path)
        return value

    def tabled(self, text: str, path: KeyPath, dimension: Dimension) -> Scalar:
        """A figure from one of our own tables. It calls for units, but has no say in which the file works in."""
        marked, self.has_tables = dict(self.marked), True
        parameters, self.parameters = self.parameters, {}  # the file's own names must not stand for its units
        value = self.checked(text, path, dimension).scalar
        self.marked, self.parameters = marked, parameters
        return value

    def count(self, raw: Any, path: KeyPath, most: int) -> int:
        number = self.field.value(self.scalar(raw, path, NUMBER))
        if number is None or number != round(number) or not 1 <= number <= most:
            raise InputError(f"expected a whole number from 1 to the limit of {most}, found {raw}", path)
        return round(number)

    def varies(self, raw: Any, path: KeyPath) -> bool:
        if not isinstance(raw, str):
            return isinstance(raw, list)
        return "x" in raw and "x" in tree.names(self.parsed(raw, path, thermal=True).expr)

    def curve(
        self, raw: Any, path: KeyPath, dimension: Dimension, along: Callable[[], Coordinate], is_load: bool = False
    ) -> Curve:
        """A value, `[start, end]`, or an expression in x."""
        divides = not is_load and dimension != units.TEMPERATURE
        if isinstance(raw, list):
            if len(raw) != 2:
                hint = "inside [...] a comma ends a value, so write decimals with a point"
                raise InputError(f"expected [start, end], found {len(raw)} values", path, hint)
            start, end = (self.scalar(item, (*path, i), dimension) for i, item in enumerate(raw))
            return self._ramp(along(), start, end, dimension, divides)
        if not self.varies(raw, path):
            return Curve.of(self.scalar(raw, path, dimension))
        curve = Curve.of(self.checked(raw, path, dimension, {"x": along().x}).value)
        if self.field.exact or curve.is_constant:
            return curve
        return self._with_its_digits(curve, raw, path, dimension, along(), divides)

    def _ramp(self, along: Coordinate, first: Scalar, last: Scalar, dimension: Dimension, divides: bool) -> Curve:
        curve = Curve.of(along.ramp * (last - first) + first)
        if self.field.exact or curve.is_constant:
            return curve
        (start, end), slope, size = along.extent, curve.coefficients[1], max(abs(as_float(first)), abs(as_float(last)))
        if divides:
            return fit_for_powers(curve, start, end) if dimension == LENGTH else curve
        is_far = start and is_steep(size + 2 * abs(as_float(slope)) * start, size, start, end)
        return Curve.about(start, first, slope) if is_far else curve

    def _with_its_digits(
        self, plain: Curve, raw: str, path: KeyPath, dimension: Dimension, along: Coordinate, divides: bool
    ) -> Curve:
        if not along.x.constant and is_well_conditioned(plain, *along.extent, divides):
            return plain

        def read(distance: Curve, as_typed: bool) -> Curve:
            x = distance + along.x.constant
            return Curve.of(self.quantity(raw, path, {"x": x}, dimension, as_typed=as_typed).value)

        with blamed(path):
            curve, error = best_form(read, plain, *along.extent, divides)
        if error > 1e-7:
            sure = f"only {int(-math.log10(error))} of its digits are" if error < 0.01 else "none of its digits is"
            hint = "write it in powers of a short distance, as in (x - 99)^6, or use --exact"
            self.warn(f"the terms of this formula cancel, and {sure} sure", path, hint)
        return fit_for_powers(curve, *along.extent) if divides and dimension == LENGTH else curve

    def movement(self, raw: Any, path: KeyPath, local_names: Mapping[str, Any] | None = None) -> Scalar:
        """A length that people think of in displacement units, so that a bare number may be meant either way."""
        quantity = self.checked(raw, path, LENGTH, local_names)
        value, found, named = quantity.scalar, quantity.measure, quantity.named
        system = self.units
        just_a_number = not named or (re.fullmatch(r"[-+]?\w+", raw.strip()) and self.field.value(value) is not None)
        if (
            system.magnification != 1
            and not (found.has_unit or found.symbolic)
            and just_a_number
            and value
            and raw not in (local_names or ())
        ):
            raise InputError(
                f"{raw} has no unit, and could be in {system.length} or in {system.displacement}",
                path,
                f"give the number its unit: {system.displacement} or {system.length}",
            )
        if system.magnification != 1 and "(" in raw and _compares_a_bare_number(self.parsed(raw, path).expr):
            message = f"a number in {raw} has no unit, and could be in {system.length} or in {system.displacement}"
            raise InputError(message, path, "give each number in min or max its unit")
        return value

    def gap(self, entry: entries.Entry, path: KeyPath) -> Scalar:
        gap = self.movement(entry["gap"], (*path, "gap")) if "gap" in entry else 0
        if not self.field.assume(gap):
            hint = "for a preload use a `misfit` or a `settlement`"
            raise InputError("a gap cannot be negative", (*path, "gap"), hint)
        return gap

    def spring(self, raw: Any, path: KeyPath, is_angular: bool = False, what: str = "a spring") -> Scalar | None:
        """Its stiffness, which may be 0. None if it is rigid."""
        if entries.is_word(raw, "rigid"):
            return None
        dimension = 1, 1 if is_angular else -1, 0
        is_absent = self.field.is_zero(self.scalar(raw, path, dimension))
        return 0 if is_absent else self.positive(raw, path, dimension, what)

    def angle(self, raw: Any, path: KeyPath) -> Scalar:
        """In radians. A plain number is in degrees, but a symbol with no value is the angle that sin and cos take."""
        quantity = self.quantity(raw, path, dimension=NUMBER, is_angle=True)
        return self._of_dimension(quantity, raw, path, NUMBER).scalar

    def rotation(self, raw: Any, path: KeyPath, local_names: Mapping[str, Any] | None = None) -> Scalar:
        """A small turn, which is in radians as the answers are."""
        quantity = self.checked(raw, path, NUMBER, local_names)
        value, found = quantity.scalar, quantity.measure
        if self.units.angle == "deg" and is_plain_angle(found) and value and "/" not in raw:
            self.warn(f"{raw} is read as radians, the unit that rotations print in", path, "add its unit: rad or deg")
        return value

    def linear(
        self, raw: Any, path: KeyPath, unknowns: list[str], local_names: Mapping[str, Any]
    ) -> tuple[Any, list[Any] | None]:
        """The value with every unknown at 0, and what each adds at 1; None for those if it is not linear in them."""
        if not _is_linear(self.parsed(raw, path, thermal=True).expr, set(unknowns)):
            return 0, None

        def at(unit: str | None) -> Any:
            return self.quantity(
                raw, path, {**local_names, **{n: self.field.number(int(n == unit)) for n in unknowns}}
            ).value

        constant = at(None)
        return constant, [at(name) - constant for name in unknowns]

    def checked(
        self, raw: Any, path: KeyPath, dimension: Dimension, local_names: Mapping[str, Any] | None = None
    ) -> Quantity:
        return self._of_dimension(self.quantity(raw, path, local_names, dimension), raw, path, dimension)

    def _of_dimension(self, quantity: Quantity, raw: str, path: KeyPath, dimension: Dimension) -> Quantity:
        found = quantity.measure
        if reading := trailing_units.in_doubt(quantity.readings, found, dimension):
            raise trailing_units.two_readings(reading, path)
        fits = found.has_unit and found.dimension == dimension
        if not fits and found.has_unit and not found.loose and (found.dimension != NUMBER or found.angle):
            what = "an angle" if found.dimension == NUMBER else noun(found.dimension)
            example = f"give it in {self.units.name(dimension)} or the like" if self.units.name(dimension) else ""
            raise InputError(f"expected {noun(dimension)}, but {entries.describe(raw)} is {what}", path, example)
        if dimension == units.STRESS and self.units.prints_other_stress and _key_of(path) in _STRESS_KEYS:
            self._need_a_unit_of_stress(quantity, raw, path)
        if dimension not in self.bare and dimension != NUMBER and (found.mixed or not fits) and not found.symbolic:
            numbers = quantity.value.coefficients if isinstance(quantity.value, Curve) else [quantity.value]
            if any(self.field.value(number) for number in numbers):
                self.bare[dimension] = path
        return quantity

    def _need_a_unit_of_stress(self, quantity: Quantity, raw: str, path: KeyPath) -> None:
        if quantity.measure.has_unit or quantity.measure.symbolic or not quantity.value:
            return
        if quantity.named and not re.fullmatch(r"[-+]?\w+", raw.strip()):  # it may be built of forces and lengths
            self.warnings[self.stress_in_doubt(raw, path)] = None
            return
        own, printed = self.units.name(units.STRESS), self.units.stress
        message = f"{raw} has no unit, and could be in {own} or in {printed}"
        raise InputError(message, path, f"give the number its unit: {printed} or {own}")

    def stress_in_doubt(self, text: str, path: KeyPath) -> Finding:
        own, printed = self.units.name(units.STRESS), self.units.stress
        return Finding(f"{text} has no unit, and is read in {own}, not in {printed}", path, "give the number its unit")

    @contextmanager
    def needing_no_units(self) -> Iterator[None]:
        """A bare number read inside is not in the file's units, and does not call for them to be declared."""
        bare, has_decimals = dict(self.bare), self.has_decimals
        yield
        self.bare, self.has_decimals = bare, has_decimals


def _key_of(path: KeyPath) -> str:
    return next((key for key in reversed(path) if isinstance(key, str)), "")


def _compares_a_bare_number(expr: tree.Expr) -> bool:
    """As in min(span/250, 20)."""
    match expr:
        case tree.Call("min" | "max", tree.Sum(values)):
            return any(_compares_a_bare_number(each) or (each != tree.ZERO and not tree.names(each)) for each in values)
    return False


def _is_linear(expr: tree.Expr, unknowns: set[str]) -> bool:
    match expr:
        case tree.Sum(terms):
            return all(_is_linear(term, unknowns) for term in terms)
        case tree.Product(factors):
            holding = [factor for factor in factors if tree.names(factor) & unknowns]
            return len(holding) < 2 and all(_is_linear(factor, unknowns) for factor in holding)
    return isinstance(expr, tree.Name) or not tree.names(expr) & unknowns


@contextmanager
def in_option(option: str, system: Units) -> Iterator[Values]:
    """Reads numbers for an option, which each error names. A doubt is an error too: it has no line to point at."""
    values = Values(FLOATS, system, {}, symbolic=False)
    try:
        yield values
    except InputError as error:
        raise InputError(f"{option}: {error.findings[0].message}", hint=error.findings[0].hint) from None
    for doubt in values.warnings:
        raise InputError(f"{option}: {doubt.message}, which may not be what is meant", hint=doubt.hint)
