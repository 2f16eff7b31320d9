"""The force method: release the redundants, find the gaps that open, and close them.  f · X + Δ₀ = 0."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.field import Field
from vwcalc.algebra.linear.semidefinite import factor_semidefinite
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array, Scalar, Solver, dot, times
from vwcalc.errors import InputError
from vwcalc.mechanics.members.batches import single
from vwcalc.mechanics.members.forces import unit_forces
from vwcalc.mechanics.state import State
from vwcalc.mechanics.terms import TERMS
from vwcalc.mechanics.work import virtual_work
from vwcalc.methods.energy import ELASTIC
from vwcalc.model.geometry import at
from vwcalc.model.loads import Loading, Point
from vwcalc.model.questions import COUPLE, Force, InternalForce, Reaction, force_dimension
from vwcalc.model.structure import (
    AXIAL,
    DIRECTIONS,
    FORCE_NAMES,
    MOMENT,
    MOMENT_Y,
    RX,
    RZ,
    TORQUE,
    Structure,
    Vector,
    X,
    Y,
    is_angular,
)
from vwcalc.search.effects import reading
from vwcalc.solving.analysis import Analysis

_IN_A_PLANE = {X: ("to the right", "to the left"), Y: ("up", "down"), RZ: ("counter-clockwise", "clockwise")}


class Compatibility(NamedTuple):
    """One case. `left_open` counts the combinations of redundants that strain nothing, since members are rigid."""

    released: State
    gaps: Array
    causes: dict[str, Array]  # the gaps from the loads, and from each thing that is imposed
    values: Array
    left_open: int


class Releases(NamedTuple):
    """What a drawing of the released structure needs."""

    redundants: Sequence[Force]


class ForceMethod:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.system, self.field = analysis, analysis.system, analysis.field
        self.structure, self.A = analysis.structure, self.system.scaling.A.only_rows(self.system.mechanisms.kept)
        if self.structure.has_bed:
            message = "the pressure of a `foundation` comes from a differential equation, and not from a few redundants"
            raise InputError(message, ("redundants",), on_key=True)
        self.redundants = self._checked(analysis.model.redundants) if analysis.model.redundants else self._chosen()

    def _row(self, redundant: Force) -> Array:
        """The redundant in terms of the scaled basic forces."""
        equilibrium, row = self.system.equilibrium, self.field.zeros(self.A.shape[1])
        if isinstance(redundant, Reaction):
            for link in self.structure.links_at[redundant.node]:
                row[equilibrium.link_columns[link]] = dot(
                    self.structure.links[link].direction, redundant.direction or ()
                )
        else:
            member, position = redundant.sides[0].member, redundant.sides[0].position
            for column, b in zip(equilibrium.member_columns[member], unit_forces(single(self.structure, member, []))):
                row[column] = at(self.field, b, position)[redundant.force]
        scaled: Array = row * self.system.scaling.columns
        return scaled

    def _independent(self, candidates: Sequence[Force]) -> Iterator[Force]:
        """Those that can each be released, after the ones before, without leaving a mechanism."""
        A = self.field.samples(self.A.dense())
        self_stresses = np.linalg.svd(A)[2][len(A) :]
        for candidate in candidates:
            row = self.field.samples(self._row(candidate))
            share = self_stresses @ row / (np.linalg.norm(row) or 1)
            if np.linalg.norm(share) > 1e-6:
                yield candidate
                self_stresses = np.linalg.svd(share[None, :])[2][1:] @ self_stresses
            if not len(self_stresses):
                return

    def _chosen(self) -> list[Force]:
        """As a textbook would: the moments over a continuous beam's supports; springs and props; the cables and ties
        of a structure that bends; the other reactions; and then cuts."""
        structure = self.structure
        lone = {
            node
            for node, ends in enumerate(structure.meeting)
            if len(ends) == 1 and not structure.members[ends[0][0]].bends
        }
        reactions, cuts = list(self._reactions()), list(self._cuts())
        of_one_bar = [reaction for reaction in reactions if reaction.node in lone]  # that bar is cut instead
        others = [reaction for reaction in reactions if reaction.node not in lone]
        props = [reaction for reaction in others if self._is_a_prop(reaction)]
        bends = any(member.bends for member in structure.members)
        ties = [cut for cut in cuts if bends and not structure.members[cut.sides[0].member].bends]
        chosen = list(self._independent([*self._support_moments(), *props, *ties, *others, *cuts, *of_one_bar]))
        if len(chosen) < self.system.indeterminacy:
            why = (
                "constraints repeat one another" if structure.constraints else "a stop and a spring share one reaction"
            )
            raise InputError(why)
        return chosen

    def _is_a_prop(self, reaction: Reaction) -> bool:
        """A spring, or a support that holds one direction alone."""
        links = [self.structure.links[k] for k in self.structure.links_at[reaction.node]]
        return len(links) == 1 or any(k.stiffness and dot(k.direction, reaction.direction or ()) for k in links)

    def _support_moments(self) -> Iterator[Force]:
        structure, last = self.structure, len(self.structure.members)
        held = sorted({link.node for link in structure.links if link.direction[Y]})
        if not structure.is_beam or MOMENT not in structure.kind.forces or len(held) < 3:
            return
        for node in held:
            member = min(node, last - 1)
            side = (
                Point(None, member, 0, after=True)
                if node < last
                else Point(None, member, structure.members[member].length)
            )
            name = f"bending moment at {structure.names[node]}"
            yield InternalForce(name=name, dimension=COUPLE, force=MOMENT, sides=(side,))

    def _checked(self, redundants: Sequence[Force]) -> list[Force]:
        degree = self.system.indeterminacy
        if len(redundants) != degree:
            message = f"the structure is indeterminate to degree {degree}, but `redundants` lists {len(redundants)}"
            raise InputError(message, ("redundants",), on_key=True)
        for redundant in redundants:
            if not redundant.is_single:
                raise InputError("a redundant is one force, at one place and in one direction", redundant.path)
        sound = [redundant.path for redundant in self._independent(redundants)]
        for redundant in redundants:
            if redundant.path not in sound:
                message = f"statics fixes the {redundant.name}, so releasing it leaves a mechanism"
                raise InputError(message, redundant.path, "choose another redundant")
        return list(redundants)

    def _reactions(self) -> Iterator[Reaction]:
        """As a person would: springs first, then the lighter supports, a beam's inner ones before its outer ones."""
        structure, held = self.structure, self.structure.links_at
        outer = (min(held), max(held)) if structure.is_beam else ()
        supports = (link for link in structure.links if not link.others)
        for node, direction, *_ in sorted(
            supports, key=lambda k: (not k.stiffness, len(held[k.node]), k.node in outer, -k.node)
        ):
            axes = [i for i, part in enumerate(direction) if part]
            name = f"{_reaction_name(structure, axes)} at {structure.names[node]}"
            way = forward(self.field, direction)
            yield Reaction(name=name, dimension=force_dimension(axes[0]), node=node, direction=way)

    def _cuts(self) -> Iterator[InternalForce]:
        members, names = self.structure.members, self.structure.names
        for index in sorted(
            range(len(members)), key=lambda i: (members[i].bends, -self.field.sample(members[i].length), -i)
        ):
            member = members[index]
            for force in reversed(self.structure.forces_of(member)):
                where = f"at end {names[member.start]} of" if member.bends else "in"
                name, side = f"{FORCE_NAMES[force]} {where} {member.name}", Point(None, index, 0, after=True)
                yield InternalForce(name=name, dimension=force_dimension(force), force=force, sides=(side,))

    @cached_property
    def _solve(self) -> Solver:
        return self.field.factor(self.A.over(Matrix.of(np.array([self._row(each) for each in self.redundants]))))

    def released(self, loading: Loading, redundants: Array) -> State:
        """The released structure by statics alone, with the redundants at given values."""
        system = self.system
        actions, no_motion = system.equations.actions(loading), self.field.zeros(len(system.scaling.rows))
        clamped = State(system.equations, actions, self.field.zeros(self.A.shape[1]), no_motion)
        own = self.field.array([reading(clamped, redundant) for redundant in self.redundants])
        q = self._solve(np.concatenate([(actions.p * system.scaling.rows)[system.mechanisms.kept], redundants - own]))
        return State(system.equations, actions, q * system.scaling.columns, no_motion)

    @cached_property
    def unit_states(self) -> list[State]:
        return [self.released(Loading(), row) for row in np.eye(len(self.redundants), dtype=int) * self.field.one]

    @cached_property
    def flexibility(self) -> Array:
        f = self.field.zeros(len(self.redundants), len(self.redundants))
        for i, first in enumerate(self.unit_states):
            for j, second in enumerate(self.unit_states[: i + 1]):
                f[i, j] = f[j, i] = self._gap(first, second)
        return f

    def _causes(self, released: State) -> dict[str, Array]:
        if not released.loading.imposes:
            return {}
        causes = {
            "loads": ELASTIC,
            "temperature": ("thermal",),
            "lack of fit": ("misfit",),
            "imposed strain": ("imposed",),
            "settlement": ("settlement",),
        }
        gaps = {
            cause: [self._gap(unit, released, terms) for unit in self.unit_states] for cause, terms in causes.items()
        }
        return {cause: self.field.array(values) for cause, values in gaps.items() if any(values)}

    def _gap(self, unit: State, real: State, terms: tuple[str, ...] = TERMS) -> Scalar:
        work, stiffest = virtual_work(unit, real).only(terms), self.system.scaling.stiffest
        least = 0 if self.field.exact else 1e-6 * unit.force_scale * real.force_scale * stiffest
        return self.field.clean(work.total(), max(work.gross(), least))

    def solve(self, case: str) -> Compatibility:
        field, solved = self.field, self.analysis.state(case)
        released = self.released(solved.loading, field.zeros(len(self.redundants)))
        gaps = field.array([self._gap(unit, released) for unit in self.unit_states])
        solver, open_ = factor_semidefinite(field, self.flexibility)
        values, shared = solver(-gaps), field.array([reading(solved, redundant) for redundant in self.redundants])
        if len(open_):  # compatibility says nothing about these, and they are shared as the main solution shares them
            values = values + factor_semidefinite(field, open_ @ open_.T)[0](open_ @ (shared - values)) @ open_
        for redundant, value, other in zip(self.redundants, values, shared):
            self.analysis.findings.agree(value, other, solved.scale_of(redundant.dimension == COUPLE), redundant.name)
        return Compatibility(
            released, gaps, self._causes(released), field.array([field.simplify(value) for value in values]), len(open_)
        )


def forward(field: Field, direction: Vector) -> Vector:
    """A reaction along an axis is positive along that axis, whichever way its stop pushes."""
    parts = [part for part in direction if part]
    return times(-1, direction) if len(parts) == 1 and field.sample(parts[0]) < 0 else direction


def _reaction_name(structure: Structure, axes: Sequence[int]) -> str:
    if len(axes) > 1:
        return "sloping reaction"
    if structure.is_beam and axes[0] == RX:
        return "support torque"
    if structure.kind.is_plane:
        return "support moment" if is_angular(axes[0]) else f"{'vertical' if axes[0] == Y else 'horizontal'} reaction"
    return f"{'support moment about' if is_angular(axes[0]) else 'reaction along'} {DIRECTIONS[axes[0]][-1]}"


def sense_words(structure: Structure, direction: Vector) -> str:
    """Which way a force or a couple acts."""
    words = []
    for i, part in enumerate(direction):
        if not structure.field.is_zero(part, 1):
            is_back = structure.field.sample(part) < 0
            along = f"{'about' if is_angular(i) else 'along'} {'−' if is_back else '+'}{DIRECTIONS[i][-1]}"
            words.append(_IN_A_PLANE[i][is_back] if structure.kind.is_plane and i in _IN_A_PLANE else along)
    return " and ".join(words if len(words) < 2 or not structure.kind.is_plane else words[::-1])


def redundant_words(structure: Structure, redundant: Force) -> str:
    """Its name, with the sense in which it is positive."""
    if isinstance(redundant, Reaction):
        return f"{redundant.name}, positive {sense_words(structure, redundant.direction or ())}"
    if redundant.force == MOMENT and structure.is_beam:
        return f"{redundant.name}, positive when sagging"
    return f"{redundant.name}, positive in tension" if redundant.force == AXIAL else redundant.name


def release_words(structure: Structure, redundant: Force, among: Sequence[Force] = ()) -> str:
    """What is done to the structure to release a redundant, which is one `among` several."""
    if isinstance(redundant, Reaction):
        node, held = structure.names[redundant.node], structure.links_at[redundant.node]
        if 1 < len(held) == sum(isinstance(other, Reaction) and other.node == redundant.node for other in among):
            return f"the support at {node} is taken away"
        if redundant.dimension == COUPLE and structure.is_beam and (redundant.direction or (0,) * 6)[RX]:
            return f"the shaft is left free to twist at {node}"
        if redundant.dimension == COUPLE:
            return f"a hinge is put at {node}" if structure.kind.is_plane else f"{node} is left free to turn that way"
        return f"the support at {node} is taken away" if len(held) == 1 else f"{node} is left free to move that way"
    side = redundant.sides[0]
    member = structure.members[side.member]
    if not member.bends:
        return f"{member.name} is cut"
    ends = [
        node
        for node, x in zip(member.nodes, (0, member.length))
        if structure.field.is_zero(side.position - x, member.length)
    ]
    place = f"at {structure.names[ends[0]]}" if ends else "there"
    if redundant.force == AXIAL:
        return f"{member.name} is left free to slide along its axis {place}"
    joint = {MOMENT: "a hinge", MOMENT_Y: "a hinge", TORQUE: "a swivel"}.get(redundant.force, "a sliding joint")
    return f"{joint} is put {place}"
