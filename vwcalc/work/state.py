"""A structure under one loading, and the virtual work of one such state through another."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vwcalc.errors import InputError
from vwcalc.model.loads import Loading
from vwcalc.model.structure import Vector
from vwcalc.numbers.field import Array, Field, Scalar, plus, times
from vwcalc.statics.batches import Batch, batches, single
from vwcalc.statics.forces import NONE, Carried, Forces, carried, section_forces
from vwcalc.work.flexibility import ByTerm
from vwcalc.work.terms import TERMS, internal_work, poles_left

if TYPE_CHECKING:
    from vwcalc.work.system import System


class Actions(NamedTuple):
    """A loading, as the right-hand sides of the equations."""

    loading: Loading
    p: Array
    deformations: ByTerm
    settlements: Array
    loaded: list[tuple[Batch, Carried]]


class Along(NamedTuple):
    """A state on one batch: the section forces on each stretch, and the loads behind them."""

    forces: list[Forces]
    loads: Carried


class State:
    def __init__(self, system: System, actions: Actions, q: Array, u: Array) -> None:
        self.system, self.structure, self.field = system, system.structure, system.field
        self.actions, self.loading, self.q, self.u = actions, actions.loading, q, u
        self.basic = np.append(q, 0)[system.equilibrium.member_columns]
        self.link_forces = q[system.equilibrium.link_columns]

    @cached_property
    def deformations(self) -> ByTerm:
        """Of each member, by term: F q + e."""
        rows = {term: (F * self.basic[:, None, :]).sum(axis=2) for term, F in self.system.flexibilities.items()}
        return rows | {term: rows.get(term, 0) + e for term, e in self.actions.deformations.items()}

    @cached_property
    def force_scale(self) -> Scalar:
        """The size of the forces, beside which round-off is judged. A moment is this times a length."""
        if self.field.exact:
            return 0
        system = self.system
        sizes = abs(self.q / system.column_scale).max(), abs(self.actions.p * system.row_scale).max()
        return float(max(*sizes, self._imposed_size / system.softest))

    @cached_property
    def motion_scale(self) -> Scalar:
        if self.field.exact:
            return 0
        system = self.system
        is_flexible = len(system.F.values) > 0
        return float(
            max(
                abs(self.u / system.row_scale).max(),
                self._imposed_size,
                is_flexible * self.force_scale * system.stiffest,
            )
        )

    @property
    def _imposed_size(self) -> float:
        lengths = np.where(np.array(self.structure.kind.forces) > 2, self.structure.typical_length, 1)
        sizes = [abs(e * lengths).max() for e in self.actions.deformations.values()]
        return float(max([*sizes, abs(self.actions.settlements).max(initial=0)]))

    def scale_of(self, direction: int, moves: bool = False) -> Scalar:
        length = self.structure.typical_length if direction > 2 else 1
        return 0 if self.field.exact else self.motion_scale / length if moves else self.force_scale * length

    @cached_property
    def equilibrium_error(self) -> Scalar:
        """The largest unbalanced force at any joint, as a share of the largest force."""
        unbalanced = (self.system.equilibrium.matrix @ self.q - self.actions.p) * self.system.row_scale
        if self.field.exact:
            return next((force for force in unbalanced if not self.field.is_zero(force)), 0 * self.field.one)
        return float(abs(unbalanced).max() / (self.force_scale or 1))

    def reaction(self, node: int) -> Vector:
        total = NONE
        for link in self.structure.links_at.get(node, ()):
            total = plus(total, times(self.link_forces[link], self.structure.links[link].direction))
        return total

    def along(self, batch: Batch, loading: int = 0) -> Along:
        """`loading` says which of the batch's loadings is this state's."""
        loads, q = carried(batch, loading), batch.six(batch.take(self.basic), batch.forces)
        return Along([section_forces(batch, plus(q, beyond)) for beyond in loads.beyond], loads)

    def singular_members(self) -> Iterator[int]:
        sections = self.structure.sections
        if any(section.vanishing for section in sections):
            yield from (i for i, member in enumerate(self.structure.members) if sections[member.section].vanishing)


class Work(NamedTuple):
    """Virtual work by term: an entry for each member, and for each link of a support."""

    field: Field
    members: ByTerm
    links: ByTerm

    def terms(self) -> dict[str, Scalar]:
        parts = {term: [by[term] for by in (self.members, self.links) if term in by] for term in TERMS}
        return {term: self.field.total(np.concatenate(arrays)) for term, arrays in parts.items() if arrays}

    def total(self) -> Scalar:
        return self.field.total(self.field.array(list(self.terms().values())))

    def by_member(self, count: int) -> Array:
        return sum(self.members.values(), self.field.zeros(count))

    def gross(self) -> Scalar:
        """The size of what was added up, for judging round-off."""
        arrays = [*self.members.values(), *self.links.values()]
        return 0 if self.field.exact else float(sum(abs(array).sum() for array in arrays))

    def scaled(self, factor: Scalar) -> Work:
        members, links = ({term: array * factor for term, array in by.items()} for by in (self.members, self.links))
        return Work(self.field, members, links)

    def plus(self, other: Work) -> Work:
        def added(a: ByTerm, b: ByTerm) -> ByTerm:
            return a | {term: a.get(term, 0) + array for term, array in b.items()}

        return Work(self.field, added(self.members, other.members), added(self.links, other.links))

    def only(self, terms: tuple[str, ...]) -> Work:
        members, links = ({term: by[term] for term in terms if term in by} for by in (self.members, self.links))
        return Work(self.field, members, links)


def virtual_work(virtual: State, real: State) -> Work:
    """The work of one state's forces through the deformations of another."""
    field, structure = real.field, real.structure
    members = {term: (virtual.basic * rows).sum(axis=1) for term, rows in real.deformations.items()}
    for batch in batches(structure, virtual.loading.on_members, [virtual.loading, real.loading]):
        own, actual = carried(batch, 0), real.along(batch, 1)
        for j in batch.stretches:
            forces = section_forces(batch, own.beyond[j])
            for term, value in internal_work(batch, j, forces, actual.forces[j], actual.loads.strains[j]).items():
                members.setdefault(term, field.zeros(len(structure.members)))[batch.index] += value
    check_convergence(virtual, real)
    stretch_of_springs = real.link_forces * real.system.link_flexibility
    links = {
        "spring": virtual.link_forces * stretch_of_springs,
        "settlement": -virtual.link_forces * real.actions.settlements,
    }
    return Work(field, members, links)


def unbounded_ends(*states: State) -> Iterator[tuple[int, int]]:
    """Each (member, end) at which the integral of these states' product over the stiffness diverges."""
    for member in states[0].singular_members():
        batch = single(states[0].structure, member, [state.loading for state in states])
        forces = [state.along(batch, i).forces for i, state in enumerate(states)]
        yield from ((member, end) for end in poles_left(batch, forces, [state.scale_of(5) for state in states]))


def check_convergence(virtual: State, real: State) -> None:
    for member, end in unbounded_ends(virtual, real):
        structure = real.structure
        name, node = structure.members[member].name, structure.names[structure.arrays.ends[member, end]]
        message = (
            f"the work integral diverges: the stiffness of {name} falls to zero at {node}, faster than its forces do"
        )
        raise InputError(message, structure.member_paths[member], "leave the section some stiffness at that end")
