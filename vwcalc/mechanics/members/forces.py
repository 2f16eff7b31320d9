"""Section forces along a member.

The member is taken as clamped at its start. Its basic forces q are what its end node exerts on it, and W(x) is the load
that lies beyond x; both are a force and a couple about the start, in the axes there. Then s(x) = b(x) · (q + W(x)).
An elastic bed adds its pressure to the load.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from vwcalc.algebra.calculus import antiderivative, derivative
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import Scalar, Terms, absent, minus, plus, times
from vwcalc.mechanics.members.batches import Batch, CutRange, single
from vwcalc.mechanics.members.bed import Bed, BedStretch
from vwcalc.model.geometry import at, into, moved, out_of
from vwcalc.model.loads import Dislocation, LineLoad, PointLoad, Strain
from vwcalc.model.structure import BED_FORCES, MOMENT, SHEAR, Structure, Vector, unit_vector


class Forces(NamedTuple):
    """The section forces on one stretch, as functions of x."""

    N: Curve
    V: Curve
    Vz: Curve
    T: Curve
    My: Curve
    M: Curve
    p: Curve = NOTHING  # the pressure of a bed, per length


NONE: Terms = (0,) * 6


class AppliedLoads(NamedTuple):
    """What one loading puts on a batch. The lists have an entry for each stretch."""

    beyond: list[Terms]
    total: Vector
    strains: list[dict[str, Terms]]
    dislocations: list[tuple[int, Dislocation]]


def section_forces(batch: Batch, wrench: Sequence[Any]) -> Forces:
    if not batch.first.is_curved:
        return _on_a_straight_line(batch.field, batch.forces, wrench)
    return _carried(batch.forces, into(batch.axis.turn, moved(wrench, times(-1, batch.axis.path))))


def _on_a_straight_line(field: Field, forces: tuple[int, ...], wrench: Sequence[Any]) -> Forces:
    return _carried(forces, moved(wrench, (Curve.polynomial(0, -field.one), 0, 0)))


def _carried(forces: tuple[int, ...], own: Terms) -> Forces:
    """Shear is dM/dx, which is opposite to local y on the face that looks along the member."""
    return Forces(*[Curve.of(-own[i] if i == SHEAR else own[i]) if i in forces else NOTHING for i in range(6)])


def statical_forces(batch: Batch) -> list[Forces]:
    """b(x): the section forces of a unit force or couple beyond x."""
    if not batch.first.is_curved:
        return _of_any_straight_member(batch.field, batch.forces)
    return [section_forces(batch, unit_vector(batch.field, i)) for i in batch.forces]


@lru_cache(maxsize=4)
def _of_any_straight_member(field: Field, forces: tuple[int, ...]) -> list[Forces]:
    return [_on_a_straight_line(field, forces, unit_vector(field, i)) for i in forces]


def unit_forces(batch: Batch) -> list[Forces]:
    """The section forces of each basic force, all along the member."""
    if batch.section.bed is None:
        return statical_forces(batch)
    return _unit_forces_on_a_bed(batch.structure, batch.index)


@lru_cache(maxsize=1024)
def _unit_forces_on_a_bed(structure: Structure, member: int) -> list[Forces]:
    batch, count = single(structure, member, []), len(structure.basic_forces)
    unloaded = AppliedLoads([NONE], NONE, [{}], [])
    return [member_forces(batch, unloaded, unit_vector(batch.field, i, count))[0] for i in range(count)]


def member_forces(batch: Batch, loads: AppliedLoads, basic: Sequence[Scalar] = ()) -> list[Forces]:
    """On each stretch, from the member's own loads and its basic forces."""
    q = batch.six(basic, batch.forces)
    forces = [section_forces(batch, plus(q, beyond)) for beyond in loads.beyond]
    if batch.section.bed is None:
        return forces
    stretches = [_without_bed(loads, j, each) for j, each in enumerate(forces)]
    moments = Bed(batch).moments(batch.cuts, stretches, basic[len(batch.forces) :] if len(basic) else (0, 0))
    shears = [derivative(batch.field, moment) for moment in moments]
    return [
        each._replace(M=each.M + M, V=each.V + V, p=derivative(batch.field, V))
        for each, M, V in zip(forces, moments, shears)
    ]


def _without_bed(loads: AppliedLoads, j: int, forces: Forces) -> BedStretch:
    curvature = sum((Curve.of(free[MOMENT]) for free in loads.strains[j].values()), NOTHING)
    opening = reduce(plus, (each.value for cut, each in loads.dislocations if cut == j), NONE)
    return BedStretch(forces.M, forces.V, curvature, opening[MOMENT], -opening[SHEAR])


def end_forces(batch: Batch, basic: Sequence[Scalar], total: Terms = NONE) -> tuple[Vector, Vector]:
    """The section forces at the start and at the end, outside any load that acts there."""
    q, bed = batch.six(basic, batch.forces), batch.six(basic[len(batch.forces) : batch.basic_count], BED_FORCES)
    start, end = (section_forces(batch, wrench)[:6] for wrench in (plus(plus(q, bed), total), q))
    return at(batch.field, start, 0), at(batch.field, end, batch.length)


def unit_end_forces(batch: Batch) -> list[tuple[Vector, Vector]]:
    return [end_forces(batch, unit_vector(batch.field, i, batch.basic_count)) for i in range(batch.basic_count)]


def applied_loads(batch: Batch, loading: int) -> AppliedLoads:
    field, axis, count = batch.field, batch.axis, len(batch.stretches)
    at_cut, dislocations = [NONE] * (count + 1), []
    densities: list[tuple[CutRange, Terms]] = []
    causes: dict[str, list[tuple[CutRange, Terms]]] = {}
    for load, (first, last) in batch.loads[loading]:
        if isinstance(load, Dislocation):
            dislocations.append((first, load))
        elif isinstance(load, PointLoad):
            arm = axis.reach if first == count else at(field, axis.path, batch.cuts[first])
            at_cut[first] = plus(at_cut[first], moved(axis.to_local(load.value), arm))
        elif isinstance(load, Strain):
            causes.setdefault(load.cause, []).append(((first, last), load.value))
        else:
            densities.append(((first, last), moved(in_start_axes(batch, load), axis.path)))
    spread, sums = on_stretches(count, densities), {cause: on_stretches(count, some) for cause, some in causes.items()}
    strains = [{cause: each[j] for cause, each in sums.items() if each[j] is not NONE} for j in batch.stretches]
    beyond, total = [NONE] * count, at_cut[count]
    for j in reversed(batch.stretches):
        beyond[j] = total
        if spread[j] is not NONE:
            start, end = batch.cuts[j : j + 2]
            passed = [0 if absent(w) else antiderivative(field, w, start, end) for w in spread[j]]
            total = plus(total, at(field, passed, end))
            beyond[j] = minus(total, passed)
        total = plus(total, at_cut[j])
    return AppliedLoads(beyond, total, strains, dislocations)


def on_stretches(count: int, parts: Sequence[tuple[CutRange, Terms]]) -> list[Terms]:
    """The sum on each stretch, of parts that each cover a range of them.

    A part is added to the few blocks of 1, 2, 4... stretches that make up its range, and the blocks are then handed
    down. So n parts cost n·log n however they overlap, and none is ever taken away again, which would leave round-off.
    """
    blocks = [NONE] * (2 * count)  # block i is made of blocks 2i and 2i + 1, and the last `count` are the stretches
    for (first, last), value in parts:
        low, high = first + count, last + count
        while low < high:
            for i in [low] * (low % 2) + [high - 1] * (high % 2):
                blocks[i] = plus(blocks[i], value)
            low, high = (low + 1) // 2, high // 2
    for i in range(2, 2 * count):
        if blocks[i // 2] is not NONE:
            blocks[i] = plus(blocks[i // 2], blocks[i])
    return blocks[count:]


def in_start_axes(batch: Batch, load: LineLoad) -> Terms:
    return out_of(batch.axis.turn, load.value) if load.local else batch.axis.to_local(load.value)
