"""The factored system as an operator, from loads at the stations to movements there. In floats.

This is what lets a deflected shape act as a load (Vianello, Stodola). It is the usual road, s = b·(q + W) and
∫ bᵀ·compliance·s dx, with each integral taken by the Gauss rule of the cells. That rule integrates by parts exactly,
so the operator is symmetric. Arrays run over cell, station, the six directions and the loading.
"""

from __future__ import annotations

from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.sparse import csr_matrix

from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Array, times
from vwcalc.mechanics.equilibrium import lever_share
from vwcalc.mechanics.motion import shapes
from vwcalc.mechanics.stability.bodies import Bodies
from vwcalc.mechanics.stability.cells import PLACES, STATIONS, TO_LEGENDRE, WEIGHTS, CellGroup, Cells
from vwcalc.mechanics.stability.slides import Slides, couples, tilts
from vwcalc.mechanics.state import State
from vwcalc.mechanics.system import System
from vwcalc.model.geometry import into, moved
from vwcalc.model.structure import AXIAL, Y, Z, unit_vector

# How much of the weight of station j has been passed on reaching station i.
_PASSED = legendre.legvander(PLACES, STATIONS) @ legendre.legint(TO_LEGENDRE, lbnd=-1) / WEIGHTS


class StationState(NamedTuple):
    """In the local axes of each station."""

    motion: Array
    forces: Array
    q: Array  # these two have a row for each loading
    u: Array


class Stations:
    def __init__(self, system: System, cells: Cells) -> None:
        self.system, self.cells, self.structure = system, cells, system.structure
        self.slant = cells.sampled(lambda group: [group.batch.axis.slant])[..., 0]
        self.compliance = cells.sampled(lambda group: group.batch.compliance) * (cells.dx > 0)[..., None]
        self.springs = cells.sampled(_springs) / STATIONS
        self.b = cells.sampled(_section_forces).reshape(*cells.x.shape, 6, 6)
        self.to_wrench = np.linalg.inv(self.b)
        self._lever = cells.by_member(cells.sampled(_lever)[:, 0], np.maximum).reshape(-1, 6, 6)
        self.bodies = Bodies(system.equilibrium, cells) if len(cells.bodies) else None
        self._to_rows = self._load_matrix()
        firsts = np.searchsorted(cells.owners, cells.owners)
        counts = np.arange(len(firsts)) - firsts
        earlier = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts - firsts, counts)
        self._before = csr_matrix((np.ones(len(earlier)), earlier, np.append(0, np.cumsum(counts))), (len(firsts),) * 2)
        self._after, self._from_rows = self._before.T, self._to_rows.T

    @property
    def ds(self) -> Array:
        return np.asarray(self.cells.dx * self.slant)

    @cached_property
    def slides(self) -> Slides:
        return Slides(self.system, self.cells)

    @cached_property
    def reach(self) -> Array:
        """The length over which a thrust acts on each slope, along local y and z."""
        reach = self.ds[..., None] * [1, len(self.structure.kind.axes) == 3]
        reach[self.slides.cells] = self.slides.reach
        if self.bodies:
            reach[self.bodies.cells] = self.bodies.length, 0
        return np.asarray(reach)

    @property
    def flexibility(self) -> Array:
        """What each station stands for."""
        return np.asarray(self.compliance * self.cells.dx[..., None] + self.springs)

    def _load_matrix(self) -> Any:
        """From the resultant of each member's loads to p."""
        equilibrium = self.system.equilibrium
        entries = [
            np.broadcast_arrays(*map(np.atleast_1d, (values, rows, 6 * members + i)))
            for batch in self.system.equations.unloaded
            for i in range(6)
            for members, rows, values in equilibrium.of_member_loads(batch, self.structure.unit(i))
        ]
        values, rows, columns = map(np.concatenate, zip(*entries))
        return csr_matrix((values, (rows, columns)), (equilibrium.matrix.shape[0], 6 * len(self.structure.members)))

    def _running(self, values: Array, is_forward: bool) -> tuple[Array, Array]:
        """The sum along each member, as far as each station or from it on; and over the whole member."""
        totals, flat = values.sum(axis=1), values.reshape(*values.shape[:2], -1)
        passed, before = (_PASSED, self._before) if is_forward else (_PASSED.T, self._after)
        sums = passed @ flat + (before @ totals.reshape(len(totals), -1))[:, None]
        return sums.reshape(values.shape), self.cells.by_member(totals)

    def respond(self, loads: Array, p: Array | int = 0, shears: Array | int = 0) -> StationState:
        """`loads` are lumped at the stations, `p` acts on the nodes, and `shears` add to the section forces."""
        owners, equilibrium, count = self.cells.owners, self.system.equilibrium, loads.shape[-1]
        beyond, total = self._running(self.to_wrench @ loads, is_forward=False)
        own = self.b @ (beyond - (self._lever @ total)[owners, None]) + shears
        flexibility, directions = self.flexibility[..., None], list(self.structure.kind.forces)
        e = np.zeros((equilibrium.matrix.shape[1] + 1, count))  # the last row takes the columns that bars lack
        from_loads = self.cells.by_member((self.b.swapaxes(2, 3) @ (flexibility * own)).sum(axis=1))
        e[equilibrium.member_columns] = from_loads[:, directions]
        q, u = self.system.solve_arrays((self._to_rows @ total.reshape(-1, count)).T + p, e[:-1].T)
        basic = np.zeros_like(total)
        basic[:, directions] = np.vstack([q.T, np.zeros(count)])[equilibrium.member_columns]
        forces = own + self.b @ basic[owners, None]
        gained, deformations = self._running(self.b.swapaxes(2, 3) @ (flexibility * forces), is_forward=True)
        start = (self._from_rows @ u.T).reshape(total.shape) - self._lever.swapaxes(1, 2) @ deformations
        if self.bodies:
            forces[self.bodies.cells, :, AXIAL] = -self.bodies.thrusts(q)
        return StationState(self.to_wrench.swapaxes(2, 3) @ (gained + start[owners, None]), forces, q, u)

    def _thrust_loads(self, lumped: Array) -> tuple[Array, Array]:
        loads, p = couples(lumped), np.zeros((lumped.shape[-1], self.system.equilibrium.matrix.shape[0]))
        if len(self.slides.cells):
            self.slides.add(lumped, loads, p)
        if self.bodies:
            loads[self.bodies.cells] = 0
            p += self.bodies.at_nodes(lumped)
        return loads, p

    def under_thrust(self, lumped: Array, loads: Array | int = 0, p: Array | int = 0) -> StationState:
        """`lumped` is P times the slope times `reach`. It is a couple, and per length a shear too (Engesser)."""
        turning, at_nodes = self._thrust_loads(lumped)
        shears = np.zeros_like(turning)
        shears[:, :, Y : Z + 1] = lumped / np.where(self.ds > 0, self.ds, np.inf)[..., None, None]
        return self.respond(turning + loads, at_nodes + p, shears)

    def at_joints(self, lumped: Array) -> Array:
        """What one such set of couples adds to p."""
        loads, p = self._thrust_loads(lumped[..., None])
        return np.asarray(self._to_rows @ self.cells.by_member((self.to_wrench @ loads).sum(axis=1)).ravel() + p[0])

    def slopes(self, moved: StationState) -> Array:
        """Along local y and z: the turn of the section, and the shear strain."""
        compliance = self.compliance[:, :, Y : Z + 1] / self.slant[..., None]
        slopes = tilts(moved.motion) + moved.forces[:, :, Y : Z + 1] * compliance[..., None]
        if len(self.slides.cells):
            slopes[self.slides.cells] = self.slides.slopes(moved.motion, moved.u)
        if self.bodies:
            slopes[self.bodies.cells] = self.bodies.slopes(moved.u)[:, :, None] * [[1], [0]]
        return np.asarray(slopes)

    def forces_of(self, state: State, loading: int = 0) -> Array:
        """With shear along +y, as `respond` has it. `loading` says which of the cells' loadings is the state's."""
        along = cache(lambda batch: state.along(batch, loading))

        def forces(group: CellGroup) -> Any:
            found = along(group.batch)
            if group.slide is None:
                return found.forces[group.j][:6]
            return state.at_ends(group.batch, found.loads)[group.slide]

        found = self.cells.sampled(forces) * [1, -1, 1, 1, 1, 1]
        if self.bodies:
            found[self.bodies.cells, :, AXIAL] = -self.bodies.thrusts(state.q[None])[..., 0]
        return np.asarray(found)

    def slopes_of(self, state: State) -> Array:
        moves = cache(lambda batch: list(shapes(state, batch)))
        motion = self.cells.sampled(lambda group: into(group.batch.axis.turn, moves(group.batch)[group.j]))
        moved = StationState(motion[..., None], self.forces_of(state)[..., None], state.q[None], state.u[None])
        return self.slopes(moved)[..., 0]


def _section_forces(group: CellGroup) -> list[Any]:
    axis = group.batch.axis
    back = times(-1, axis.path)
    columns = [moved(unit_vector(FLOATS, i), back) for i in range(6)]
    if group.batch.first.is_curved:
        columns = [into(axis.turn, column) for column in columns]
    return [value for row in zip(*columns) for value in row]


def _lever(group: CellGroup) -> list[Any]:
    """The wrench that a bar hands to its far end, for a unit of each part of the resultant of its loads."""
    batch = group.batch
    if batch.first.bends:
        return [0] * 36
    shares = (lever_share(batch, unit_vector(FLOATS, i)) for i in range(6))
    columns = [moved(share, batch.axis.reach) for share in shares]
    return [value for row in zip(*columns) for value in row]


def _springs(group: CellGroup) -> list[Any]:
    return [0 if group.end is None else group.batch.joints.get((group.end, force), 0) for force in range(6)]
