"""An I-shaped profile at another depth or width: a haunch, or a cut section.

It keeps the profile's flange, web and root radius. Each tabled figure goes as the same figure of the outline, so that
at the profile's own size it is exactly the table's.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TypeVar

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import Scalar
from vwcalc.reading.sections.profiles import Profile
from vwcalc.reading.sections.shapes import i_section

T = TypeVar("T")
_TURNED = {"depth": "width", "I": "Iy", "As": "Asz"}
_TURNED |= {b: a for a, b in _TURNED.items()}


def least_sizes(profile: Profile, is_turned: bool) -> dict[str, float]:
    """In the profile's unit: those that leave room for its flanges, web and root radius."""
    sizes = {"depth": 2 * (profile.flange + profile.radius), "width": profile.web + 2 * profile.radius}
    return _turned(sizes, is_turned)


def ratios(field: Field, profile: Profile, is_turned: bool, sizes: Mapping[str, Curve]) -> dict[str, Curve]:
    """What each figure is multiplied by. `sizes` has the new depth, width or both, in the profile's unit."""
    own = {"depth": profile.depth, "width": profile.width}
    new = {key: Curve.of(_short(field, size)) for key, size in own.items()} | _turned(sizes, is_turned)
    after = _outline(field, profile, new["depth"], new["width"])
    before = _outline(field, profile, *(Curve.of(_short(field, size)) for size in own.values()))
    found = {key: after[key] / before[key].constant for key in after}
    return _turned(found | {"weight": found["A"]}, is_turned)


def _turned(figures: Mapping[str, T], is_turned: bool) -> dict[str, T]:
    return {_TURNED.get(key, key) if is_turned else key: figure for key, figure in figures.items()}


def _short(field: Field, figure: float) -> Scalar:
    """As a decimal, which keeps a formula short."""
    return field.number(Fraction(f"{figure:.7g}"))


def _outline(field: Field, profile: Profile, h: Curve, b: Curve) -> dict[str, Curve]:
    """Three rectangles and four fillets. J has El Darwish and Johnston's term for the junctions."""
    t, w, r = profile.flange, profile.web, profile.radius
    area, offset = (1 - math.pi / 4) * r * r, r * (10 - 3 * math.pi) / (12 - 3 * math.pi)
    bulb = ((r + w / 2) ** 2 + (r + t) ** 2 - r * r) / (2 * r + t)
    figures = (
        *(t, w, area, offset),
        (1 - 5 * math.pi / 16) * r**4 - area * offset**2,
        2 * (w / t) * (0.145 + 0.1 * r / t) * bulb**4 - 0.42 * t**4,
    )
    tf, tw, fillet, arm, own, ends = (Curve.of(_short(field, figure)) for figure in figures)
    plates = i_section(field, b, h, tf, tw)
    y, z = (h - tf * 2) / 2 - arm, tw / 2 + arm
    added = {"A": fillet * 4, "I": (own + fillet * y * y) * 4, "Iy": (own + fillet * z * z) * 4, "J": ends}
    return {key: plates[key] + more for key, more in added.items()} | {"As": h, "Asz": b}
