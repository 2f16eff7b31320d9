"""Sections that differ only in the figures of their constants, as each member's own does in a large file.

The first of them is read in full, with every check. In the others a stiffness is that one's, times the ratio of the
constant, since nothing else can differ.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from vwcalc.model.sections import Scaled
from vwcalc.model.structure import STIFFNESSES
from vwcalc.reading.sections.properties import FACTORS, Properties

FORCE_OF = {constant: STIFFNESSES.index(product) for product, (_, constant) in FACTORS.items()}


class Variant(NamedTuple):
    scaled: Scaled
    properties: Callable[[], Properties]  # for the rare load or question that needs them


def can_vary(properties: Properties) -> bool:
    """Whether each of the section's own keys is a constant that counts in its own stiffness alone."""
    own, given = properties.own.entry, properties.source.keys()
    is_uniform = all(curve.is_constant for curve in properties.known.values())
    indirect = "shape", "profile", "form_factor", "power_law", "foundation", *STIFFNESSES
    is_direct = given.isdisjoint(indirect) and not properties.rigid
    return bool(own) and own.keys() <= FORCE_OF.keys() and is_uniform and is_direct and not properties.field.exact
