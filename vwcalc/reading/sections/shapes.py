"""Section constants from the sizes of a shape. A size may vary along the member, so each is a curve."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from vwcalc.algebra.calculus import apply, raise_to
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.field import Field
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import as_float
from vwcalc.errors import NoClosedFormError

Constants = dict[str, Curve]
SERIES_TERMS = 12  # of St Venant's series; what is left out falls off as exp(−25π·a/t)
_ODD_FIFTH_POWERS = 1.0045237627951396  # Σ 1/n⁵ over odd n, which is 31·ζ(5)/32


def _rectangle(field: Field, b: Curve, h: Curve) -> Constants:
    A = b * h
    return {"A": A, "I": A * h * h / 12, "Iy": A * b * b / 12, "As": A * 5 / 6, "Asz": A * 5 / 6}


def _circle(field: Field, d: Curve) -> Constants:
    return _tube(field, d, d / 2, shear_share=Fraction(9, 10))


def _tube(field: Field, d: Curve, t: Curve, shear_share: Fraction = Fraction(1, 2)) -> Constants:
    bore = d - t * 2
    A = (d - t) * t * field.pi
    I, As = A * (d * d + bore * bore) / 16, A * field.number(shear_share)
    return {"A": A, "I": I, "Iy": I, "J": I * 2, "As": As, "Asz": As, "depth": d, "width": d}


def _box(field: Field, b: Curve, h: Curve, t: Curve) -> Constants:
    outside, hole = _rectangle(field, b, h), _rectangle(field, b - t * 2, h - t * 2)
    enclosed = (b - t) * (h - t)
    J = enclosed * enclosed * t * 2 * raise_to(field, b + h - t * 2, -field.one)
    return {key: outside[key] - hole[key] for key in ("A", "I", "Iy")} | {"J": J, "As": h * t * 2, "Asz": b * t * 2}


def i_section(field: Field, b: Curve, h: Curve, tf: Curve, tw: Curve) -> Constants:
    clear = h - tf * 2
    return {
        "A": b * tf * 2 + clear * tw,
        "I": (b * h * h * h - (b - tw) * clear * clear * clear) / 12,
        "Iy": (b * b * b * tf * 2 + clear * tw * tw * tw) / 12,
        "J": (b * tf * tf * tf * 2 + clear * tw * tw * tw) / 3,
        "As": h * tw,
        "Asz": b * tf * 2,
    }


def rectangle_torsion(field: Field, b: Curve, h: Curve) -> Curve:
    """St Venant's series, with the longer side as `a` so that it converges quickly."""
    if field.exact:
        return _rounded_torsion(field, b, h)
    a, t = (b, h) if as_float(b.constant) >= as_float(h.constant) else (h, b)
    ratio = Curve.of(a * raise_to(field, t, -field.one))
    total = Curve.of(_ODD_FIFTH_POWERS)
    for n in range(1, 2 * SERIES_TERMS, 2):  # tanh z = 1 − 2/(exp 2z + 1)
        decay = Curve.of(apply(field, "exp", ratio * (-n * field.pi)))
        total -= decay * raise_to(field, decay + field.one, -field.one) * 2 / n**5
    return Curve.of(t * t * t * (a - t * total * (192 / field.pi**5)) / 3)


def _rounded_torsion(field: Field, b: Curve, h: Curve) -> Curve:
    """With the sides in a fixed proportion, the series is one number."""
    if not (b.is_constant and h.is_constant) or field.symbols(proportion := h.constant / b.constant):
        raise NoClosedFormError("a rectangle's torsion constant is an infinite series, so `J` is needed for a formula")
    factor = rectangle_torsion(FLOATS, Curve.of(1.0), Curve.of(field.sample(proportion))).constant
    return Curve.of(b * b * b * b * field.rounded(as_float(factor)))


class Shape(NamedTuple):
    sizes: tuple[str, ...]
    constants: Callable[..., Constants]
    walls: tuple[tuple[str, int, str], ...] = ()  # so many of this thickness must fit in that size


SHAPES = {
    "rectangle": Shape(("width", "depth"), _rectangle),
    "circle": Shape(("diameter",), _circle),
    "tube": Shape(("diameter", "thickness"), _tube, (("thickness", 2, "diameter"),)),
    "box": Shape(("width", "depth", "thickness"), _box, (("thickness", 2, "width"), ("thickness", 2, "depth"))),
    "i-section": Shape(("width", "depth", "flange", "web"), i_section, (("flange", 2, "depth"), ("web", 1, "width"))),
}
