"""The deformations that go with the basic forces: F q from the forces themselves, and e from a member's own loads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from itertools import product

import numpy as np

from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.scalars import ARRAY, Array, Scalar, dot
from vwcalc.mechanics.members.batches import Batch
from vwcalc.mechanics.members.forces import (
    AppliedLoads,
    Forces,
    end_forces,
    member_forces,
    unit_end_forces,
    unit_forces,
)
from vwcalc.mechanics.terms import internal_work, joints
from vwcalc.model.structure import AXIAL, MOMENT, MOMENT_Y, TORQUE, Structure

ByTerm = dict[str, Array]  # each with a row for every member
SHARING_ORDER = ((TORQUE, MOMENT_Y, MOMENT), (AXIAL,))


def flexibilities(structure: Structure, unloaded: Iterable[Batch]) -> ByTerm:
    size, field = len(structure.basic_forces), structure.field
    blocks: ByTerm = defaultdict(lambda: field.zeros(len(structure.members), size, size))
    for batch in unloaded:
        b = unit_forces(batch)
        for i in range(len(b)):
            for j in range(i + 1):
                for term, value in internal_work(batch, 0, b[i], b[j], {}).items():
                    blocks[term][batch.index, i, j] = blocks[term][batch.index, j, i] = field.simplify(value)
        ends = unit_end_forces(batch) if batch.joints else []
        for i, j in product(range(len(ends)), repeat=2):
            blocks["spring"][batch.index, i, j] += field.simplify(joints(batch, ends[i], ends[j]))
    return dict(blocks)


def load_deformations(structure: Structure, loaded: Iterable[tuple[Batch, AppliedLoads]]) -> ByTerm:
    field = structure.field
    rows: ByTerm = defaultdict(lambda: field.zeros(len(structure.members), len(structure.basic_forces)))
    for batch, loads in loaded:
        own = member_forces(batch, loads)
        for i, ends in enumerate(unit_end_forces(batch) if batch.joints else ()):
            rows["spring"][batch.index, i] += field.simplify(joints(batch, ends, end_forces(batch, (), loads.total)))
        for i, b in enumerate(unit_forces(batch)):
            for j in batch.stretches:
                for term, value in internal_work(batch, j, b, own[j], loads.strains[j]).items():
                    rows[term][batch.index, i] += field.simplify(value)
            for cut, dislocation in loads.dislocations:
                rows["misfit"][batch.index, i] += opening_work(batch, b, cut, dislocation.value)
    return dict(rows)


def opening_work(batch: Batch, forces: Forces, cut: int, opening: Sequence[Scalar]) -> Scalar:
    work: Scalar = dot([force.at(batch.field, batch.cuts[cut]) for force in forces], opening)
    return work


def at_unit_compliance(batch: Batch, forces: Sequence[int]) -> Batch:
    """The batch with a compliance of 1 wherever it is rigid against one of `forces`, and 0 elsewhere."""
    copied = copy(batch)
    copied.section, copied.joints = batch.section._replace(vanishing=(), bed=None), {}
    copied.compliance = [_where_rigid(batch, c) if i in forces else NOTHING for i, c in enumerate(batch.compliance)]
    return copied


def _where_rigid(batch: Batch, compliance: Curve) -> Curve:
    if type(compliance.constant) is ARRAY:
        return Curve.of(1.0 * (compliance.constant == 0))
    return NOTHING if compliance else Curve.of(batch.field.one)


def has_rigid_members(unloaded: Iterable[Batch]) -> bool:
    """Shear does not count: a member that bends is flexible in that direction whether or not it shears."""
    forces = [force for group in SHARING_ORDER for force in group]
    return any(
        not batch.compliance[force]
        or (len(batch.members) > 1 and not np.asarray(batch.compliance[force].constant).all())
        for batch in unloaded
        for force in batch.forces
        if force in forces
    )
