"""A structure under one loading: its forces and its movements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.scalars import Array, Scalar, as_float, dot, plus, times
from vwcalc.mechanics.equations import Actions, Equations
from vwcalc.mechanics.flexibility import ByTerm
from vwcalc.mechanics.members.batches import Batch, single
from vwcalc.mechanics.members.forces import NONE, AppliedLoads, Forces, applied_loads, end_forces, member_forces
from vwcalc.model.structure import Vector, is_angular

MANY_CUTS, MOST_KEPT = 30, 4


class Along(NamedTuple):
    """A state on one batch: the section forces on each stretch, and the loads behind them."""

    forces: list[Forces]
    loads: AppliedLoads


class State:
    stages: Sequence[tuple[State, Scalar]] = ()  # the parts of a sum over different structures, with their factors

    can_crack = False

    def __init__(self, equations: Equations, actions: Actions, q: Array, u: Array) -> None:
        self.equations, self.structure, self.field = equations, equations.structure, equations.field
        self.actions, self.loading, self.q, self.u = actions, actions.loading, q, u
        self.link_forces = q[equations.equilibrium.link_columns]

    @cached_property
    def basic(self) -> Array:
        """The basic forces, with a row for each member."""
        return self.equations.equilibrium.by_member(self.q)

    @cached_property
    def deformations(self) -> ByTerm:
        """Of each member, by term: F q + e."""
        rows = {term: each_dot(F, self.basic[:, None]) for term, F in self.equations.flexibilities.items()}
        return rows | {term: rows.get(term, 0) + e for term, e in self.actions.deformations.items()}

    @cached_property
    def force_scale(self) -> float:
        """The size of the forces, beside which round-off is judged. A moment is this times a length."""
        if self.field.exact:
            return 0
        scaling = self.equations.scaling
        sizes = abs(self.q / scaling.columns).max(), abs(self.actions.p * scaling.rows).max()
        return float(max(*sizes, self._imposed_size / scaling.softest))

    @cached_property
    def motion_scale(self) -> float:
        if self.field.exact:
            return 0
        scaling = self.equations.scaling
        strained = self.force_scale * scaling.stiffest if len(scaling.F.values) else 0
        return float(max(abs(self.u / scaling.rows).max(), self._imposed_size, strained))

    @property
    def _imposed_size(self) -> float:
        lengths = np.where(
            is_angular(np.array(self.structure.basic_forces)), as_float(self.structure.typical_length), 1
        )
        sizes = [abs(e * lengths).max() for e in self.actions.deformations.values()]
        return float(max([*sizes, abs(self.actions.settlements).max(initial=0)]))

    def scale_of(self, angular: bool, moves: bool = False) -> float:
        """Of a force or a couple; with `moves`, of a displacement or a rotation."""
        if self.field.exact:
            return 0
        length = self.field.sample(self.structure.typical_length) if angular else 1
        return self.motion_scale / length if moves else self.force_scale * length

    @cached_property
    def equilibrium_error(self) -> Scalar:
        """The largest unbalanced force at any joint, as a share of the largest force."""
        unbalanced = (self.equations.equilibrium.matrix @ self.q - self.actions.p) * self.equations.scaling.rows
        if self.field.exact:
            return next((force for force in unbalanced if not self.field.is_zero(force)), 0 * self.field.one)
        return float(abs(unbalanced).max() / (self.force_scale or 1))

    def reaction(self, node: int) -> Vector:
        links = self.structure.links_at.get(node, ())
        held = reduce(plus, (times(self.link_forces[k], self.structure.links[k].direction) for k in links), NONE)
        return reduce(plus, (load.value for load in self.loading.struck if load.node == node), held)

    def by_stage(self, batch: Batch) -> Iterator[tuple[State, Batch]]:
        """One member as each stage has it, cut at the same places."""
        [member] = batch.members
        return ((part, single(part.structure, member, [part.loading], batch.cuts[1:-1])) for part, _ in self.stages)

    def summed(self, curves: Sequence[Sequence[Curve]]) -> tuple[Curve, ...]:
        """From some curves for each stage."""
        factors = [factor for _, factor in self.stages]
        return tuple(Curve.of(dot(factors, each)) for each in zip(*curves))

    def along(self, batch: Batch, loading: int = 0) -> Along:
        """`loading` says which of the batch's loadings is this state's."""
        if self.field.exact or len(batch.members) > 1 or len(batch.cuts) < MANY_CUTS:
            return self._along(batch, loading)
        if (key := (batch.index, *batch.cuts)) not in self._kept:
            if len(self._kept) >= MOST_KEPT:
                del self._kept[next(iter(self._kept))]
            self._kept[key] = self._along(batch, loading)
        return self._kept[key]

    @cached_property
    def _kept(self) -> dict[tuple[Scalar, ...], Along]:
        """Each question and each picture asks again for the forces of a member with very many loads."""
        return {}

    def _along(self, batch: Batch, loading: int) -> Along:
        loads = applied_loads(batch, loading)
        if self.stages:
            forces = zip(*(part.along(own).forces for part, own in self.by_stage(batch)))
            return Along([Forces(*self.summed(each)) for each in forces], loads)
        return Along(member_forces(batch, loads, batch.take(self.basic)), loads)

    def at_ends(self, batch: Batch, loads: AppliedLoads) -> tuple[Vector, Vector]:
        return end_forces(batch, batch.take(self.basic), loads.total)

    def for_screening(self) -> State:
        """This state, or one so near to it that it serves to find which of many members governs."""
        return self

    def singular_members(self) -> Iterator[int]:
        sections = self.structure.sections
        if sections.any(lambda section: section.vanishing):
            yield from (i for i, member in enumerate(self.structure.members) if sections[member.section].vanishing)


def each_dot(a: Array, b: Array) -> Array:
    """Along the last axis."""
    return np.asarray((a * b).sum(axis=-1) if a.dtype == object else np.einsum("...i,...i", a, b))
