"""A circular arc between two nodes, from its centre or from a point on it."""

from __future__ import annotations

from typing import Any

from vwcalc.errors import Finding, InputError, Path, VwcalcError
from vwcalc.model.geometry import normalised
from vwcalc.model.questions import LENGTH
from vwcalc.model.structure import Arc, Vector, unit_vector
from vwcalc.numbers.field import cross, dot, minus, plus, times
from vwcalc.reading import entries, keys
from vwcalc.reading.layout import Layout

ROUNDING = 1e-3  # radii this close differ only because the coordinates were rounded


def coordinates(layout: Layout, raw: Any, path: Path) -> Vector:
    axes = layout.kind.axes
    if not isinstance(raw, list) or len(raw) != len(axes):
        found = f"{len(raw)} numbers" if isinstance(raw, list) else entries.describe(raw)
        hint = "inside [...] a comma ends a value, so write decimals with a point" * (len(raw) > len(axes))
        form = ", ".join("xyz"[axis] for axis in axes)
        raise InputError(
            f"a point of a {layout.kind.name} is [{form}], but found {found}", path, hint * isinstance(raw, list)
        )
    point = [0, 0, 0]
    for i, axis in enumerate(axes):
        point[axis] = layout.values.scalar(raw[i], (*path, i), LENGTH)
    return tuple(point)


def read_arc(layout: Layout, raw: Any, path: Path, start: Vector, end: Vector) -> Arc:
    field, entry = layout.field, entries.fields(raw, path, keys.ARC)
    try:
        centre, normal = (_through if "through" in entry else _about)(layout, entry, path, start, end)
        radius, chord = field.norm(minus(start, centre)), minus(end, start)
        inward = tuple(map(field.simplify, times(1 / radius, minus(centre, start))))
        tangent, span = tuple(map(field.simplify, cross(inward, normal))), field.norm(chord)
        # The chord makes half of the arc's angle with the tangent.
        return Arc(radius, 2 * field.angle(dot(chord, tangent) / span, span / (2 * radius)), tangent, inward)
    except VwcalcError as error:
        raise error.at(path) from None


def _is_nothing(layout: Layout, vector: Vector, scale: Any) -> bool:
    return all(layout.field.is_zero(part, 1000 * scale) for part in vector)


def _through(layout: Layout, entry: entries.Entry, path: Path, start: Vector, end: Vector) -> tuple[Vector, Vector]:
    """The centre, and the axis about which the arc turns counter-clockwise."""
    entries.only(entry, path, ("through",), "beside `through`")
    a, b = minus(coordinates(layout, entry["through"], (*path, "through")), start), minus(end, start)
    normal = cross(a, b)
    if _is_nothing(layout, normal, dot(b, b)):
        raise InputError("this point is in line with the two nodes, so no circle passes through it", (*path, "through"))
    reach = cross(minus(times(dot(a, a), b), times(dot(b, b), a)), normal)
    return plus(start, times(1 / (2 * dot(normal, normal)), reach)), normalised(layout.field, normal)


def _about(layout: Layout, entry: entries.Entry, path: Path, start: Vector, end: Vector) -> tuple[Vector, Vector]:
    raw = entries.required(entry, path, "centre", "give `centre` or `through`")
    centre = _equidistant(layout, coordinates(layout, raw, (*path, "centre")), start, end, (*path, "centre"))
    a, b = minus(start, centre), minus(end, centre)
    turn = entries.option(entry, path, "turn")
    if turn is None:
        if _is_nothing(layout, cross(a, b), dot(a, a)):
            raise InputError("a half circle can go either way", path, "add `turn: ccw` or `turn: cw`, or use `through`")
        return centre, normalised(layout.field, cross(a, b))
    views = (2,) if layout.kind.is_plane else dict.fromkeys((layout.kind.up, 2))
    flat = [axis for axis in views if _is_nothing(layout, (a[axis], b[axis]), layout.field.norm(a))]
    if not flat or (len(flat) > 1 and layout.kind.name != "grid"):
        raise InputError("in space, `turn` does not say where this arc lies", (*path, "turn"), "use `through`")
    return centre, times(1 if turn == "ccw" else -1, unit_vector(layout.field, flat[0], 3))


def _equidistant(layout: Layout, centre: Vector, start: Vector, end: Vector, path: Path) -> Vector:
    field, chord = layout.field, minus(end, start)
    first, second = (dot(minus(point, centre), minus(point, centre)) for point in (start, end))
    if field.is_zero(first - second, 1000 * first):
        return centre
    radii = " and ".join(layout.show(field.sqrt(square)) for square in (first, second))
    gap = field.value((second - first) / (second + first))
    if gap is None or abs(gap) > ROUNDING:
        raise InputError(f"the two nodes lie {radii} from this centre", path, "move the centre, or use `through`")
    layout.warnings.append(Finding(f"the two nodes lie {radii} from this centre, which is moved to even them", path))
    return plus(centre, times((second - first) / (2 * dot(chord, chord)), chord))
