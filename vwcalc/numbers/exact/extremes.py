"""The largest value of a piecewise curve, in closed form.

The peak is found in numbers, and then matched to an end or to an exact root of the slope. With symbols that have no
values, the same end or root must win at each of many widely spread sample points; if it does not, the answer depends
on the values, and the user is asked for them.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from vwcalc.errors import InputError, NoClosedFormError
from vwcalc.numbers.calculus import derivative, in_floats
from vwcalc.numbers.curve import Curve
from vwcalc.numbers.exact.field import ExactField
from vwcalc.numbers.exact.point import Point
from vwcalc.numbers.exact.ratio import Ratio, factored
from vwcalc.numbers.extremes import TIE, Peak, Piece, candidates, first_peak
from vwcalc.numbers.field import Field
from vwcalc.numbers.floats import FLOATS

SAMPLES = 120


def exact_peak(field: Any, pieces: Sequence[Piece], in_size: bool) -> Peak:
    points = _points(field, pieces)
    first = next(points)
    found = first_peak(candidates(_numeric(pieces, first)), in_size)
    piece = pieces[found.piece]
    position = _recognised(field, piece, found.position, first)
    for point in points:
        numeric = _numeric(pieces, point)
        best = first_peak(candidates(numeric), in_size).value
        start, end, curve, _ = numeric[found.piece]
        x, slack = point.number(position), TIE * (end - start)
        if not (start - slack <= x <= end + slack and _same(curve.at(FLOATS, x), best, in_size)):
            raise NoClosedFormError("where the largest value lies depends on the values of the symbols")
    return Peak(found.piece, position, field.simplify(piece.curve.at(field, position)))


def _same(value: float, best: float, in_size: bool) -> bool:
    return math.isclose(abs(value) if in_size else value, abs(best) if in_size else best, rel_tol=1e-7, abs_tol=1e-300)


def _points(field: ExactField, pieces: Sequence[Piece]) -> Iterator[Point]:
    if not field.ranks.keys() - field.values.keys():
        yield field.given
        return
    yield field.order.sample
    chance = random.Random(1)
    for count in range(1 if is_one_shape(field, pieces) else SAMPLES):
        if point := field.order.feasible({}, chance, 0.5 + count % 4):
            yield point


def is_one_shape(field: Field, pieces: Sequence[Piece]) -> bool:
    """Whether the symbols only stretch the curve, so that one sample speaks for all."""
    if not all(piece.curve.is_polynomial for piece in pieces):
        return False
    span = pieces[-1].end
    heights = [c * span**k for piece in pieces for k, c in enumerate(piece.curve.coefficients) if c]
    ratios = [h / heights[0] for h in heights] + [x / span for piece in pieces for x in piece[:2]]
    return not any(map(field.symbols, ratios)) and all(field.known_sign(h) for h in heights[:1])


def _numeric(pieces: Sequence[Piece], point: Point) -> list[Piece]:
    number = point.number
    return [Piece(number(start), number(end), in_floats(curve, number)) for start, end, curve, _ in pieces]


def _recognised(field: ExactField, piece: Piece, position: float, point: Point) -> Ratio:
    start, end = point.number(piece.start), point.number(piece.end)
    if position in (start, end):
        return field.simplify(piece.start if position == start else piece.end)
    slope = derivative(field, piece.curve)
    share = Fraction((position - start) / (end - start)).limit_denominator(120)
    for guess in _guesses(field, slope, piece.start + (piece.end - piece.start) * share, point):
        if abs(point.number(guess) - position) < 1e-4 * (end - start) and field.is_zero(slope.at(field, guess)):
            return guess
    raise NoClosedFormError("the position of the largest value has no closed form in square roots")


def _guesses(field: ExactField, slope: Curve, simple: Ratio, point: Point) -> Iterator[Ratio]:
    if slope.is_polynomial:
        for factor in _factors(field, slope):
            with suppress(InputError):
                yield from _roots(field, factor, point)
    elif len(frequencies := {basis.frequency for basis in slope.terms} - {0}) == 1:
        yield from _wave_roots(field, slope, frequencies.pop())
    yield simple


def _factors(field: ExactField, polynomial: Curve) -> Iterator[list[Ratio]]:
    ring, x = field.ring, field.symbol("x")
    index = ring.used(x.top)[0]
    for factor, _ in factored(field.simplify(polynomial.at(field, x)).top)[1]:
        groups = {(m[0][1] if m else 0): c for m, c in ring.collected(factor, {index}).items()}
        yield [groups.get(k, field.number(0)) for k in range(max(groups) + 1)]


def _roots(field: ExactField, coefficients: list[Ratio], point: Point) -> Iterator[Ratio]:
    """The real roots of a line, a quadratic, or a quartic that is a quadratic in a square."""
    degree = len(coefficients) - 1
    if degree not in (1, 2, 4):
        return
    centre = -coefficients[-2] / (degree * coefficients[-1])
    c = (Curve.polynomial(*coefficients).substituted(field, field.one, centre) / coefficients[-1]).coefficients
    if degree == 1:
        yield centre
    elif degree == 2 or field.is_zero(c[1]):
        for square in [-c[0]] if degree == 2 else _roots(field, [field.one * k for k in c[::2]], point):
            if point.number(square) > 0:
                offset = _root_that_binds_nothing(field, square)
                yield from (centre - offset, centre + offset)


def _root_that_binds_nothing(field: ExactField, square: Ratio) -> Ratio:
    """A square root normally adds the fact that it is real, which would hide the values where this root is not."""
    with field.order.provisionally():
        return field.sqrt(square)


def _wave_roots(field: ExactField, slope: Curve, frequency: Ratio) -> Iterator[Ratio]:
    """The roots of a·cos ωx + b·sin ωx, as on an arc under point loads."""
    if all(basis.frequency and not basis.laws and len(p) == 1 for basis, p in slope.terms.items()):
        parts = {basis.sine: p[0] for basis, p in slope.terms.items()}
        a, b = parts.get(False, 0), parts.get(True, 0)
        first = field.call("atan", -a / b) if b else field.pi / 2
        yield from ((first + turn * field.pi) / frequency for turn in range(3))
