"""A temperature change, as the stretch and the curvatures that it causes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from vwcalc.algebra.calculus import in_floats, raise_to
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import dot, minus
from vwcalc.errors import InputError, KeyPath
from vwcalc.model.loads import Factors, Point, Strain
from vwcalc.model.questions import Stretch
from vwcalc.model.structure import AXIAL, MOMENT, MOMENT_Y
from vwcalc.reading.quantities.units import TEMPERATURE
from vwcalc.reading.quantities.values import Coordinate
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries, keys

_PAIRS = (("top", "bottom"), ("right", "left"), ("outer", "inner"), ("+y", "-y"), ("+z", "-z"))
# For a gradient across local y or z: the moment that it bends like, the size it acts over, and its sign.
_ACROSS = {1: (MOMENT, "depth", -1), 2: (MOMENT_Y, "width", 1)}


def thermal_strain(
    layout: Layout, raw: Any, path: KeyPath, stretch: Stretch, along: Callable[[], Coordinate]
) -> Strain:
    field, member = layout.field, layout.members[stretch.member]
    properties = layout.properties(stretch.member, path)
    alpha = properties.needed("alpha", path, f"a temperature change of {member.name}")
    strains, factors = [NOTHING] * 6, []
    if not isinstance(raw, dict):
        change = layout.values.curve(raw, path, TEMPERATURE, along)
        strains[AXIAL] = alpha * change
        if AXIAL not in layout.kind.forces or layout.kind.name == "beam":
            layout.allowed(tuple(strains), path, "a uniform temperature change")
        return Strain(*stretch, tuple(strains), "thermal", factors=(Factors(AXIAL, alpha, change),))
    faces = {
        face: layout.values.curve(value, (*path, face), TEMPERATURE, along)
        for face, value in entries.fields(raw, path, keys.FACES).items()
    }
    if not member.bends or not faces:
        raise InputError("a bar takes one temperature, not faces" if faces else "expected two faces", path)
    for first, second in (pair for pair in _PAIRS if faces.keys() & pair):
        for face in (first, second):
            entries.required(faces, path, face, f"give both {first} and {second}")
        axis, sign = toward_face(layout, stretch, first, (*path, first))
        moment, size, sense = _ACROSS[axis]
        if moment not in layout.kind.forces or strains[moment]:
            raise InputError(f"{member.name} cannot take a gradient between these faces here", (*path, first))
        if difference := faces[first] - faces[second]:
            depth = properties.needed(size, path, "a temperature gradient")
            strains[moment] = alpha * difference * raise_to(field, depth, -field.one) * (sign * sense)
            factors.append(Factors(moment, alpha, difference * (sign * sense), depth))
    if AXIAL in layout.kind.forces:
        strains[AXIAL] = alpha * sum(faces.values(), NOTHING) / len(faces)
        factors.append(Factors(AXIAL, alpha, sum(faces.values(), NOTHING) / len(faces)))
    if layout.kind.name == "beam":
        layout.allowed(tuple(strains), path, "the temperature")
    return Strain(*stretch, tuple(strains), "thermal", factors=tuple(factors))


def toward_face(layout: Layout, stretch: Stretch, face: str, path: KeyPath) -> tuple[int, int]:
    """The local axis that points to this face, and whether it does so by its positive end."""
    if face in ("+y", "+z"):
        return "xyz".index(face[1]), 1
    field, member, axis = layout.field, layout.members[stretch.member], layout.axis(stretch.member)
    if face == "outer" and member.parabola:
        leanings = [axis.direction(i)[layout.kind.up] * member.parabola.bow for i in (1, 2)]
    elif face == "outer":
        if not member.arc:
            return _outward(layout, stretch.member, path)
        leanings = [-Curve.of(dot(axis.frame[i], member.arc.inward)) for i in (1, 2)]
    else:
        leanings = [axis.direction(i)[layout.kind.up if face == "top" else 0] for i in (1, 2)]
    x = np.linspace(field.sample(stretch.start), field.sample(stretch.end), 33)
    signs = [set(np.sign(np.round(in_floats(c, field.sample).at(FLOATS, x) + 0 * x, 9))) - {0} for c in leanings]
    found = [(i, leaning, s) for i, leaning, s in zip((1, 2), leanings, signs) if s]
    if len(found) != 1 or len(found[0][2]) != 1:
        others = "outer and inner" if member.is_curved else "left and right" if face == "top" else "top and bottom"
        raise InputError(f"{member.name} has no one {face} face, as it lies", path, f"use {others}, or +y and -y")
    index, leaning, sign = found[0]
    return index, field.sign(leaning.constant) if leaning.is_constant else int(sign.pop())


def _outward(layout: Layout, index: int, path: KeyPath) -> tuple[int, int]:
    """The outer face of a straight member is the one that has nothing of the structure beyond it."""
    field, member, frame = layout.field, layout.members[index], layout.axis(index).frame
    points = [layout.points[node] for node, ends in enumerate(layout.meeting) if ends]
    points += [layout.location(Point(None, i, m.length / 2)) for i, m in enumerate(layout.members) if m.is_curved]
    steps = [minus(point, layout.points[member.start]) for point in points]
    scale = 1000 * field.sample(member.length)
    sides = {(i, field.sign(dot(frame[i], step), scale)) for i in (1, 2) for step in steps} - {(1, 0), (2, 0)}
    if len(sides) != 1:
        reason = "the structure lies on more than one side of it" if sides else "the structure is one straight line"
        hint = "use top and bottom, left and right, or +y and -y"
        raise InputError(f"it is not clear which face of {member.name} is the inner one: {reason}", path, hint)
    [(axis, inward)] = sides
    return axis, -inward
