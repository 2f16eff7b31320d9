"""The largest value of a piecewise curve, in closed form.

The peak is found in numbers, and then matched to an end or to an exact root of the slope. With symbols that have no
values, that end or root must win for all values. Where this cannot be proved it must win at each of many widely spread
sample points, and the answer says so; if it loses at one, the user is asked for values.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import Any

from vwcalc.algebra.calculus import derivative, is_plain
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.exact.laws import factors_in_x
from vwcalc.algebra.exact.ratio import Ratio
from vwcalc.algebra.exact.ratios import Ratios
from vwcalc.algebra.exact.sample import SamplePoint
from vwcalc.algebra.field import Field
from vwcalc.algebra.numeric.extremes import TIE, Peak, Piece, candidates, first_peak
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.errors import InputError, NoClosedFormError

SAMPLES = 180
LONGEST_PROOF = 60  # terms in a peak


def exact_peak(field: Any, pieces: Sequence[Piece], in_size: bool) -> Peak:
    if peak := _common_peak(field, pieces, in_size):
        return peak
    raise NoClosedFormError(
        "where the largest value lies depends on the values of the symbols",
        hint=_assumption_that_settles(field, pieces, in_size),
    )


def _common_peak(field: Ratios, pieces: Sequence[Piece], in_size: bool) -> Peak | None:
    all_given = not field.open_symbols
    point = field.given if all_given else field.order.sample
    found = first_peak(candidates(_numeric(pieces, point)), in_size)
    piece = pieces[found.piece]
    position = _recognised(field, piece, as_float(found.position), point)
    if position is None:
        position = _at_a_fixed_share(field, pieces, found, point, in_size)
    peak = Peak(found.piece, position, field.simplify(piece.curve.at(field, position)))
    if all_given or is_one_shape(field, pieces) or _is_proved(field, pieces, peak, in_size):
        return peak
    wins = all(_wins_at(point, pieces, peak, in_size) for point in _samples(field, pieces))
    return peak._replace(is_sampled=True) if wins else None


def _assumption_that_settles(field: Ratios, pieces: Sequence[Piece], in_size: bool) -> str:
    """The peak under a point load lies on the longer side of it."""
    middle = (pieces[0].start + pieces[-1].end) / 2
    if len(pieces) != 2 or field.known_sign(middle - pieces[0].end) is not None:
        return ""
    with field.order.provisionally(), suppress(NoClosedFormError, InputError):
        field.assume(middle - pieces[0].end)
        if _common_peak(field, pieces, in_size):
            return field.open_order(field.order.sides(field.ratio(middle - pieces[0].end))).findings[0].hint
    return ""


def _at_a_fixed_share(field: Ratios, pieces: Sequence[Piece], found: Peak, point: SamplePoint, in_size: bool) -> Ratio:
    """A position with no closed form is still a number times the length, if the symbols do not move it."""

    def share(peak: Peak, at: SamplePoint) -> float:
        start, end = (at.number(x) for x in pieces[peak.piece][:2])
        return peak.piece + (as_float(peak.position) - start) / (end - start)

    others = [] if is_one_shape(field, pieces) else islice(_samples(field, pieces), 6)
    shares = (share(first_peak(candidates(_numeric(pieces, other)), in_size), other) for other in others)
    if not field.ranks or any(abs(other - share(found, point)) > 1e-11 for other in shares):
        raise NoClosedFormError("the position of the largest value has no closed form in square roots")
    piece = pieces[found.piece]
    return field.ratio(piece.start + piece.length * field.rounded(share(found, point) - found.piece))


def _is_proved(field: Ratios, pieces: Sequence[Piece], peak: Peak, in_size: bool) -> bool:
    """A polynomial stays below its largest Bernstein coefficient, so it is enough that none passes the peak."""
    own = pieces[peak.piece]
    halves = own._replace(end=peak.position), own._replace(start=peak.position)
    parts = [*halves, *(piece for piece in pieces if piece is not own)]
    if field.size(peak.value) > LONGEST_PROOF or not all(part.curve.is_polynomial for part in parts):
        return False
    if any(field.known_sign(half.end - half.start) not in (0, 1) for half in halves):
        return False
    top = peak.value if not in_size or field.sample(peak.value) > 0 else -peak.value
    return all(
        field.known_sign(top - sign * bound) in (0, 1)
        for part in parts
        for bound in _bernstein(field, part)
        for sign in ((1, -1) if in_size else (1,))
    )


def _bernstein(field: Ratios, piece: Piece) -> list[Scalar]:
    a = piece.curve.substituted(field, field.one * (piece.end - piece.start), piece.start).coefficients or [0]
    n = len(a) - 1
    return [sum(a[k] * field.one * math.comb(j, k) / math.comb(n, k) for k in range(j + 1)) for j in range(n + 1)]


def _wins_at(point: SamplePoint, pieces: Sequence[Piece], peak: Peak, in_size: bool) -> bool:
    numeric = _numeric(pieces, point)
    best = as_float(first_peak(candidates(numeric), in_size).value)
    piece = numeric[peak.piece]
    start, end, curve = as_float(piece.start), as_float(piece.end), piece.curve
    x, slack = point.number(peak.position), TIE * (end - start)
    return bool(start - slack <= x <= end + slack and _same(curve.at(FLOATS, x), best, in_size))


def _same(value: float, best: float, in_size: bool) -> bool:
    return math.isclose(abs(value) if in_size else value, abs(best) if in_size else best, rel_tol=1e-7, abs_tol=1e-300)


def _samples(field: Ratios, pieces: Sequence[Piece]) -> Iterator[SamplePoint]:
    """Loads and stiffnesses range over many powers of ten. Lengths stay near enough for floats to tell them apart."""
    chance = random.Random(1)
    bound = [*field.order.facts, *(x for piece in pieces for x in piece[:2])]
    free = sorted(field.ranks.keys() - frozenset().union(*map(field.symbols, bound)))
    can_range = all(piece.curve.is_polynomial for piece in pieces)  # a law's own parameters may not
    for count in range(SAMPLES):
        far = {name: 10 ** chance.uniform(-7, 7) for name in free} if can_range and count % 3 == 2 else {}
        if point := field.order.feasible(far, chance, 0.5 + count % 4):
            yield point


def is_one_shape(field: Field, pieces: Sequence[Piece]) -> bool:
    """Whether the symbols only stretch the curve, so that one sample speaks for all."""
    span = field.one * pieces[-1].end
    curves = [piece.curve.substituted(field, span, 0) for piece in pieces]
    height = next((c for curve in curves for polynomial in curve.terms.values() for c in polynomial if c), field.one)
    if any(field.symbols(x / span) for piece in pieces for x in piece[:2]) or not field.known_sign(height):
        return False
    return all(is_plain(field, curve / height) for curve in curves)


def _numeric(pieces: Sequence[Piece], point: SamplePoint) -> list[Piece]:
    return [piece.in_floats(point.number) for piece in pieces]


def _recognised(field: Ratios, piece: Piece, position: float, point: SamplePoint) -> Ratio | None:
    start, end = point.number(piece.start), point.number(piece.end)
    if position in (start, end):
        return field.simplify(piece.start if position == start else piece.end)
    slope = derivative(field, piece.curve)
    share = Fraction((position - start) / (end - start)).limit_denominator(120)
    for guess in _guesses(field, slope, field.ratio(piece.start + piece.length * field.number(share)), point):
        if abs(point.number(guess) - position) < 1e-4 * (end - start) and field.is_zero(slope.at(field, guess)):
            return guess
    return None


def _guesses(field: Ratios, slope: Curve, simple: Ratio, point: SamplePoint) -> Iterator[Ratio]:
    if slope.is_polynomial:
        for factor, _ in factors_in_x(field, slope):
            with suppress(InputError):
                yield from _roots(field, factor, point)
    elif len(frequencies := {basis.frequency for basis in slope.terms} - {0}) == 1:
        yield from _wave_roots(field, slope, field.ratio(frequencies.pop()))
    yield simple


def _roots(field: Ratios, coefficients: list[Ratio], point: SamplePoint) -> Iterator[Ratio]:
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
                offset = _root_without_assuming(field, field.ratio(square))
                yield from (centre - offset, centre + offset)


def _root_without_assuming(field: Ratios, square: Ratio) -> Ratio:
    """A square root normally adds the fact that it is real, which would hide the values where this root is not."""
    with field.order.provisionally():
        return field.sqrt(square)


def _wave_roots(field: Ratios, slope: Curve, frequency: Ratio) -> Iterator[Ratio]:
    """The roots of a·cos ωx + b·sin ωx, as on an arc under point loads."""
    if all(basis.frequency and not basis.laws and len(p) == 1 for basis, p in slope.terms.items()):
        parts = {basis.sine: p[0] for basis, p in slope.terms.items()}
        a, b = parts.get(False, 0), parts.get(True, 0)
        first = field.call("atan", -a / b) if b else field.pi / 2
        yield from (field.ratio((first + turn * field.pi) / frequency) for turn in range(3))
