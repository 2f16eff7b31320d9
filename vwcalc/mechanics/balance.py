"""The equilibrium of the whole structure: all its loads beside all that holds it, as resultants about the origin.

The loads are added up as they were given, and not from the solved equations, so the balance is a check.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.numeric.floats import ROUND_OFF
from vwcalc.algebra.scalars import Terms, plus, times
from vwcalc.mechanics.members.batches import Batch, batches
from vwcalc.mechanics.members.forces import NONE, applied_loads
from vwcalc.mechanics.state import State
from vwcalc.model.geometry import moved
from vwcalc.model.loads import Loading, Struck
from vwcalc.model.structure import BED_FORCES, START, Structure, Vector

BALANCED = 1e-7  # of the largest force; the large solver stops near this


class Balance(NamedTuple):
    loads: Vector
    reactions: Vector
    beds: Vector
    constraints: Vector  # two nodes that are only made to move alike pass a couple to the ground
    scales: tuple[float, ...]  # beside which the round-off of each direction is judged

    @property
    def left_over(self) -> Vector:
        return _sum(self[:4])


def balance_of(state: State, loading: Loading) -> Balance:
    """`loading` is the case's own, without what second order or cracking adds to it."""
    structure, parts = state.structure, state.stages or [(state, 1)]
    reactions = (moved(state.reaction(node), structure.points[node]) for node in structure.links_at)
    beds = (times(factor, force) for part, factor in parts for force in _bed_forces(part))
    ties = (
        moved(times(force, direction), structure.points[node])
        for link, force in zip(structure.links, state.link_forces.tolist())
        for node, direction in (link.terms if link.others else ())
    )
    reach = structure.extent + float(abs(structure.field.samples(structure.arrays.points)).max())
    force = state.force_scale * BALANCED / ROUND_OFF
    scales = (force,) * 3 + (force * reach,) * 3
    return Balance(resultant(structure, loading), _sum(reactions), _sum(beds), _sum(ties), scales)


def _sum(resultants: Iterable[Terms]) -> Vector:
    return reduce(plus, resultants, NONE)


def resultant(structure: Structure, loading: Loading) -> Vector:
    return _sum(_loads(structure, loading))


def _loads(structure: Structure, loading: Loading) -> Iterator[Terms]:
    for load in loading.at_nodes:
        if not (isinstance(load, Struck) and load.node in structure.links_at):  # there it is a part of the reaction
            yield moved(load.value, structure.points[load.node])
    for batch in batches(structure, loading.on_members, [loading]):
        yield _about_the_origin(batch, applied_loads(batch, 0).total)


def _bed_forces(state: State) -> Iterator[Terms]:
    for batch in state.equations.unloaded if state.structure.has_bed else ():
        basic = batch.take(state.basic)[len(batch.forces) : batch.basic_count]
        yield _about_the_origin(batch, batch.six(basic, BED_FORCES))


def _about_the_origin(batch: Batch, at_start: Terms) -> Terms:
    """Of a force and a couple on each member, given in the axes at its start."""
    count = len(batch.members)
    each = moved(batch.axis.to_global(at_start), batch.take(batch.structure.arrays.points, batch.ends[START]))
    return each if count == 1 else tuple(float(np.broadcast_to(part, count).sum()) for part in each)
