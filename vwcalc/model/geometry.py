"""The axis of a member, straight, circular or parabolic, as functions of the distance x along it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from vwcalc.algebra.calculus import derivative
from vwcalc.algebra.curve import Curve, law_curve, variable
from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import Scalar, Terms, cross, dot, minus, plus, times
from vwcalc.model.structure import ANGULAR, LINEAR, Kind, Member, Vector, Y, Z, unit_vector

Triad = tuple[Terms, ...]


def about_parabolas(members: Iterable[Member]) -> str:
    """What becomes of ds in the integrals, as sentences to add to a note."""
    laws = {member.parabola.is_secant for member in members if member.parabola}
    secant = " By the secant law I = I₀·sec θ, so ds/EI = dx/EI₀, and EI here is that at a level tangent."
    plain = f" {'Without that law' if True in laws else 'So'} each stiffness is multiplied by cos θ."
    start = " On a parabola x is level, θ is the slope, and ds = sec θ·dx."
    return start * bool(laws) + secant * (True in laws) + plain * (False in laws)


class Axis(NamedTuple):
    """`path` and `turn` are written in the member's axes at its start, and `frame` gives those in global axes."""

    frame: Triad
    path: Terms
    turn: Triad  # the local axes at x
    reach: Vector  # from the start to the end
    slant: Curve | int = 1  # ds/dx. On a parabola x and `frame` are level

    def to_local(self, six: Sequence[Any]) -> Terms:
        return into(self.frame, six)

    def to_global(self, six: Sequence[Any]) -> Terms:
        return out_of(self.frame, six)

    def direction(self, index: int) -> tuple[Curve, ...]:
        """Local x, y or z at x, in global axes."""
        return tuple(map(Curve.of, out_of(self.frame, self.turn[index])))

    def offset(self, field: Field, x: Scalar) -> Vector:
        """From the start to the point at x, in global axes."""
        return out_of(self.frame, at(field, self.path, x))


def is_upside_down(field: Field, kind: Kind, axis: Axis) -> bool:
    """Whether local y points down at the member's start, more than it points sideways."""
    return field.sample(axis.direction(1)[kind.up].at(field, 0)) < -math.sqrt(0.5)


def into(triad: Triad, vectors: Sequence[Any]) -> Terms:
    """One vector, or two in a row, resolved along the triad."""
    (x, y, z), first, second = triad, vectors[:3], vectors[3:]
    resolved = dot(x, first), dot(y, first), dot(z, first)
    return (*resolved, dot(x, second), dot(y, second), dot(z, second)) if len(second) else resolved


def out_of(triad: Triad, vectors: Sequence[Any]) -> Terms:
    return into(tuple(zip(*triad)), vectors)


def at(field: Field, curves: Sequence[Any], x: Scalar) -> Vector:
    return tuple([(curve.at(field, x) if curve.terms else 0) if type(curve) is Curve else curve for curve in curves])


def moved(wrench: Sequence[Any], arm: Sequence[Any]) -> Terms:
    """A force and couple that act at `arm`, as a force and couple at the origin."""
    return (*wrench[LINEAR], *plus(wrench[ANGULAR], cross(arm, wrench[LINEAR])))


def normalised(field: Field, vector: Sequence[Scalar]) -> Vector:
    return tuple(map(field.simplify, times(field.one / field.norm(vector), vector)))


def _frame(field: Field, x_axis: Vector, y_axis: Vector | None) -> Triad:
    if y_axis is None:
        return x_axis, (-x_axis[1], x_axis[0], 0), (0, 0, field.one)
    y_axis = normalised(field, minus(y_axis, times(dot(y_axis, x_axis), x_axis)))
    return x_axis, y_axis, cross(x_axis, y_axis)


def level(chord: Vector, up: Vector) -> Vector:
    return minus(chord, times(dot(chord, up), up))


def _parabolic_axis(field: Field, chord: Vector, member: Member, bow: Scalar) -> Axis:
    up, length, x = member.y_axis or unit_vector(field, Y, 3), member.length, variable(field)
    frame = _frame(field, normalised(field, level(chord, up)), member.y_axis)
    climb = field.simplify(dot(frame[Y], chord) * field.one)
    height = x * (climb / length) + x * (length - x) * (bow * dot(frame[Y], up))
    slope = derivative(field, height)
    cos, secant = (law_curve(field, "power", slope * slope + field.one, field.one * n / 2) for n in (-1, 1))
    turn = (cos, slope * cos, 0), (-slope * cos, cos, 0), unit_vector(field, Z, 3)
    return Axis(frame, (x, height, 0), turn, (length, climb, 0), secant)


def axis_of(field: Field, chord: Vector, length: Scalar, member: Member) -> Axis:
    """The chord and the length may be arrays, for straight members that are otherwise like this one."""
    if member.parabola:
        return _parabolic_axis(field, chord, member, member.parabola.bow)
    arc = member.arc
    x_axis = arc.tangent if arc else tuple(map(field.simplify, times(field.one / length, chord)))
    frame = _frame(field, x_axis, member.y_axis)
    unturned = (field.one, 0, 0), (0, field.one, 0), (0, 0, field.one)
    if arc is None:
        return Axis(frame, (variable(field), 0, 0), unturned, (length, 0, 0))
    inward = (0, *(field.clean(field.simplify(part), 1) for part in into(frame, arc.inward)[1:]))
    cos, sin = Curve.wave(1 / arc.radius, field.one, 0), Curve.wave(1 / arc.radius, 0, field.one)
    swing = plus(times(cos - field.one, inward), (-sin, 0, 0))  # how the inward direction has changed by x
    turn = plus((cos, 0, 0), times(sin, inward)), *(plus(unturned[i], times(inward[i], swing)) for i in (1, 2))
    return Axis(frame, times(-arc.radius, swing), turn, tuple(map(field.simplify, into(frame, chord))))


def member_axis(field: Field, points: Sequence[Vector], member: Member) -> Axis:
    return axis_of(field, minus(points[member.end], points[member.start]), member.length, member)
