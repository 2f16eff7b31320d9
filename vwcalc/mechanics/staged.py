"""A sum of responses of different structures, which have the same nodes and members."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import add

import numpy as np

from vwcalc.algebra.scalars import Array, Scalar, as_float
from vwcalc.mechanics.equations import Actions
from vwcalc.mechanics.system import Response, Superposed
from vwcalc.model.loads import Loading
from vwcalc.model.structure import ALONE, Link, Structure


class Staged(Superposed):
    """It has node movements and reactions of its own. Along a member, each part is traced on its own structure.

    It has no basic forces and no deformations, so work through it is found part by part.
    """

    def __init__(self, loading: Loading, parts: Sequence[tuple[Response, Scalar]], structure: Structure) -> None:
        """`structure` has the links of all the parts."""
        last, field = parts[-1][0], structure.field
        self.parts = self.stages = parts
        self.structure, self.field, self.loading = structure, field, loading
        self.system, self.equations = last.system, last.equations  # which number the nodes' rows as all the others do
        self.u, p = (self._at_nodes(rows) for rows in zip(*((part.u, part.actions.p) for part, _ in parts)))
        self.actions = Actions(loading, p, {}, field.zeros(len(structure.links)), [])
        self.link_forces = reduce(
            add, (on_links(part.link_forces, part.structure, structure.links) * f for part, f in parts)
        )
        self._add_scales()
        errors = [part.equilibrium_error for part, _ in parts]
        self.equilibrium_error = next(filter(None, errors), errors[0]) if field.exact else max(map(as_float, errors))

    def _at_nodes(self, rows: Sequence[Array]) -> Array:
        summed, count = self.field.zeros(len(rows[-1])), self.equations.equilibrium.node_rows.size
        summed[:count] = reduce(add, (each[:count] * factor for each, (_, factor) in zip(rows, self.parts)))
        return summed

    @property
    def undetermined(self) -> Array:
        count = self.equations.equilibrium.node_rows.size
        return np.asarray(np.any([part.undetermined[:count] for part, _ in self.parts], axis=0))


def summing(structure: Structure, links: list[Link]) -> Structure:
    """The structure that such a sum is read on, one member at a time."""
    summed = replace(structure, links=links)
    vars(summed)["batch_kinds"] = np.full(len(structure.members), ALONE)
    return summed


def on_links(values: Array, structure: Structure, links: Sequence[Link]) -> Array:
    """A value for each link of one structure, set out among those of them all."""
    places, spread = {link: n for n, link in enumerate(links)}, structure.field.zeros(len(links))
    np.add.at(spread, [places[link] for link in structure.links], values)
    return spread
