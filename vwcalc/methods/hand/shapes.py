"""∫ M·m dx by the table of shapes: the area of each part of one diagram, times the other's ordinate at its centroid."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.hand.abscissa import abscissa_of
from vwcalc.methods.hand.page import NotByHand, Page, product
from vwcalc.methods.hand.steps import Known, Words
from vwcalc.methods.hand.work import Overlap

_SPANDRELS = ("rectangle", "triangle", "parabolic spandrel", "cubic spandrel")


class Area(NamedTuple):
    name: str
    area_factor: Fraction  # its share of the rectangle around it
    height: Scalar
    centroid: Fraction  # as a share of the length


def by_shapes(page: Page, stretch: Overlap) -> tuple[str, list[Expr]]:
    field, abscissa = page.field, abscissa_of(page.model, stretch.member)
    low, high = abscissa.limits(stretch.start, stretch.end)
    curved, straight = (known.value.substituted(field, high - low, low) for known in (stretch.real, stretch.virtual))
    if abscissa.variable != "x" or not (curved.is_polynomial and straight.is_polynomial):
        name = page.model.structure.members[stretch.member].name
        raise NotByHand(
            f"the diagram of {name} is not in the table of shapes, which has polynomials on straight members"
        )
    areas = shapes_of(page, curved)
    terms = [_area_times_ordinate(page, stretch, area, low, high) for area in areas]
    sides = [
        tree.add(product(a.expr, y.expr) for a, y in terms),
        tree.add(product(a.formula, y.formula) for a, y in terms),
    ]
    return f"{_name(areas)} × {_name(shapes_of(page, straight))}", sides


def _area_times_ordinate(page: Page, stretch: Overlap, area: Area, low: Scalar, high: Scalar) -> tuple[Known, Known]:
    field, length = page.field, high - low
    factor = [tree.Number(area.area_factor)] if area.area_factor != 1 else []
    label = f"{area.name.capitalize()} of ", stretch.real.expr, ", x = ", page.formula(low), " to ", page.formula(high)
    side = product(*factor, page.formula(area.height), page.formula(length))
    found = page.let(page.numbered("A"), (*label, *_whence(page, stretch, area, low, high)), [side], stretch.units[0])
    centroid = page.formula(field.simplify(low + length * field.number(area.centroid)))
    under = stretch.virtual.expr, " at its centroid, x = ", centroid
    side = tree.substituted(stretch.virtual.formula, {"x": centroid})
    return found, page.let(page.numbered("y"), under, [side], stretch.units[1])


def _whence(page: Page, stretch: Overlap, area: Area, low: Scalar, high: Scalar) -> Words:
    """Where the height of an area is read from the diagram."""
    if area.name == "parabola":
        return (", height over the chord",)
    end = high if area.centroid > Fraction(1, 2) else low
    if not page.field.is_zero(stretch.real.value.at(page.field, end) - area.height, 1000 * area.height):
        return (", height from one term",)
    return () if area.name == "rectangle" else (", height at x = ", page.formula(end))


def _name(areas: Sequence[Area]) -> str:
    names = " + ".join(area.name for area in areas).replace("triangle + triangle", "trapezium")
    return f"({names})" if "+" in names else names


def shapes_of(page: Page, curve: Curve) -> list[Area]:
    """Of a polynomial that runs from 0 to 1."""
    field, size = page.field, 100 * page.size(curve)
    forward, back = (
        each.map(lambda c: field.simplify(field.clean(c, size))).coefficients
        for each in (curve, curve.substituted(field, -field.one, field.one))
    )
    if len(forward) > 3 or sum(map(bool, forward)) == 1 or sum(map(bool, back)) == 1:
        is_back = sum(map(bool, back)) < sum(map(bool, forward))
        return [_spandrel(k, c, is_back) for k, c in enumerate(back if is_back else forward) if c]
    for zero, peak, centroid in ((forward, back, Fraction(5, 8)), (back, forward, Fraction(3, 8))):
        if len(forward) == 3 and not zero[0] and not peak[1]:
            return [Area("half parabola", Fraction(2, 3), peak[0], centroid)]
    areas = [_spandrel(1, forward[0], is_back=True), _spandrel(1, back[0], is_back=False)]
    if len(forward) == 3:
        areas.append(Area("parabola", Fraction(2, 3), -forward[2] / 4, Fraction(1, 2)))
    return [area for area in areas if area.height]


def _spandrel(degree: int, height: Scalar, is_back: bool) -> Area:
    name = _SPANDRELS[degree] if degree < len(_SPANDRELS) else f"spandrel of degree {degree}"
    centroid = Fraction(degree + 1, degree + 2)
    return Area(name, Fraction(1, degree + 1), height, 1 - centroid if is_back else centroid)
