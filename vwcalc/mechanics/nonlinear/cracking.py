"""Members that crack in bending, by the interpolation of EN 1992-1-1:2004, 7.4.3.

The curvature that cracking adds is imposed on the uncracked structure, so its one factor serves throughout. Curvature
rises with moment, so the complementary energy is convex. Newton's method finds the imposed deformations d that the
forces q(d) themselves cause; conjugate gradients solve each of its steps, at one right-hand side an iteration.

With β < 1 the curvature jumps at M_cr. A stretch of even moment may then be too stiff uncracked and too soft cracked:
its moment stays at M_cr, and ζ lies within the jump. That state is the limit of ever steeper ramps in the jump's place.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leg2poly, legvander

from vwcalc.algebra.calculus import raise_to
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Array, as_float
from vwcalc.errors import NoAnswerError
from vwcalc.mechanics.members.batches import single
from vwcalc.mechanics.nonlinear.cracks import (
    POINTS,
    SHRINKAGE,
    WEIGHTS,
    Cells,
    CrackLaw,
    Cracks,
    cells_of,
    law_table,
    shrinkage_on,
)
from vwcalc.mechanics.state import State
from vwcalc.mechanics.system import Response, System
from vwcalc.model.loads import Load, Loading, MemberLoad, Strain

CAUSE = "cracking"
MOST_STEPS, MOST_GRADIENTS, MOST_TRIALS = 60, 200, 40
FEW_STEPS, STALLED = 15, 0.05  # Newton's method has met a jump if it takes more steps, or a smaller share of one
RAMPS = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
EVEN = 0.005  # a moment is even if it stays on the last ramp for this share of its member
TOLERANCE = 1e-11  # the change of the forces that is still to come, as a share of them
NEAR_ENOUGH = 1e-8  # the same, where round-off allows no better
TOUCHING = 1e-9  # as a share of a member's length
MANY_PIECES = 60
Laws = Mapping[int, Sequence[CrackLaw]]  # by member, and then by sense


class CrackedStretch(NamedTuple):
    member: int
    start: float
    end: float
    sense: int  # 1 where it sags, and −1 where it hogs


class Cracked(Response):
    """Its loading holds the curvature that cracking adds, as strains."""

    can_crack = True

    def __init__(self, elastic: Response, shrinkage: Loading, cracks: Cracks, q: Array, u: Array) -> None:
        deformations = elastic.actions.deformations | {CAUSE: cracks.deformations}
        super().__init__(elastic.system, elastic.actions._replace(deformations=deformations), q, u)
        self.cracks, self.applied, self.shrinkage = cracks, elastic.loading, shrinkage
        self._bare = State(self.equations, self.actions, q, u)  # the same forces, without the strains
        self.loading = _WithCracks(self)

    @cached_property
    def stretches(self) -> dict[int, list[CrackedStretch]]:
        """By member, joined where they touch."""
        cracks, found = self.cracks, dict[int, list[CrackedStretch]]()
        pieces = zip(*(array.tolist() for array in (cracks.member, *cracks.extents, cracks.sense)))
        for member, start, end, sense in sorted(pieces):
            length, some = as_float(self.structure.members[member].length), found.setdefault(member, [])
            start, end = (
                0.0 if x < TOUCHING * length else length if x > (1 - TOUCHING) * length else x for x in (start, end)
            )
            if some and some[-1].sense == sense and start - some[-1].end < TOUCHING * length:
                some[-1] = some[-1]._replace(end=end)
            elif end - start > TOUCHING * length:
                some.append(CrackedStretch(member, start, end, sense))
        return {member: some for member, some in found.items() if some}

    def law_at(self, member: int, x: float) -> CrackLaw | None:
        """None where the member has not cracked. It has a ramp only if x lies on that."""
        cracks, (starts, ends) = self.cracks, self.cracks.extents
        for piece in np.flatnonzero((cracks.member == member) & (starts <= x) & (x <= ends))[:1]:
            law = CrackLaw(*(float(each[piece]) for each in cracks.law))
            return law if cracks.on_ramp[piece] else law._replace(ramp=0.0)
        return None

    def shrinkage_at(self, member: int, x: float) -> Curve:
        """On the stretch that holds x."""
        batch = single(self.structure, member, [self.shrinkage])
        return shrinkage_on(batch, 0)[sum(as_float(cut) < x for cut in batch.cuts[1:-1])]

    def strains(self, member: int) -> Iterator[Strain]:
        edges = [x for each in self.stretches[member] for x in (each.start, each.end)]
        on_ramp = self.cracks.on_ramp & (self.cracks.member == member)
        edges += [x for each in self.cracks.extents for x in each[on_ramp].tolist()]
        batch = single(self.structure, member, [self.applied, self.shrinkage], edges)
        for j, (forces, shrinkage) in enumerate(zip(self._bare.along(batch).forces, shrinkage_on(batch, 1))):
            start, end = map(as_float, batch.cuts[j : j + 2])
            if law := self.law_at(member, (start + end) / 2):
                M, stiffening = forces.M, law.beta * law.moment**2
                curvature = law.difference(M, shrinkage)
                if law.ramp:
                    curvature *= (M * float(np.sign(M.at(FLOATS, (start + end) / 2))) - law.moment) * law.rise
                elif stiffening:
                    over, over_squared = (Curve.of(raise_to(FLOATS, M, power)) for power in (-1.0, -2.0))
                    curvature -= (over * law.softening + over_squared * shrinkage * law.warping) * stiffening
                yield _bent(member, start, end, curvature)

    def for_screening(self) -> State:
        """For finding which of many members moves most: polynomials stand for the curvatures, so members form batches.

        Each is the nearest to the true one, and moves the ends of its piece alike. The answer itself never uses them.
        """
        cracks = self.cracks
        if len(cracks.member) < MANY_PIECES:
            return self
        (starts, ends), lengths = cracks.extents, self.structure.arrays.lengths[cracks.member]
        shares = (ends - starts) / lengths
        degrees = np.searchsorted([1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2], shares)  # powers of x cancel on a short piece
        orders = np.arange(degrees.max() + 1)
        series = (legvander(POINTS, orders[-1]) * WEIGHTS[:, None] * (orders + 0.5)).T @ cracks.curvatures
        series *= orders[:, None] <= degrees
        in_t = np.array([np.pad(leg2poly(np.eye(n + 1)[n]), (0, orders[-1] - n)) for n in orders]).T @ series
        half = np.maximum(ends - starts, TOUCHING * lengths) / 2
        in_x = np.zeros_like(in_t)
        for coefficient in in_t[::-1]:
            in_x = (np.roll(in_x, 1, axis=0) - in_x * (starts + ends) / 2) / half
            in_x[0] += coefficient
        pieces = sorted(zip(*(a[shares > TOUCHING].tolist() for a in (cracks.member, starts, ends, in_x.T))))
        strains = Loading(_bent(member, start, end, Curve.polynomial(*p)) for member, start, end, p in pieces)
        return State(self.equations, self.actions._replace(loading=self.applied + strains), self.q, self.u)


def _bent(member: int, start: float, end: float, curvature: Curve) -> Strain:
    return Strain(member, start, end, (*[NOTHING] * 5, curvature), CAUSE)


class _WithCracks(Loading):
    """A member's strains are written out only if they are asked for."""

    def __init__(self, state: Cracked) -> None:
        self.at_nodes, self.settlements = state.applied.at_nodes, state.applied.settlements
        self.on_members = _OnMembers(state)

    @cached_property
    def loads(self) -> tuple[Load, ...]:  # type: ignore[override]
        return *self.at_nodes, *self.settlements, *(load for some in self.on_members.values() for load in some)


class _OnMembers(Mapping[int, list[MemberLoad]]):
    def __init__(self, state: Cracked) -> None:
        self.state, self.applied, self.known = state, state.applied.on_members, dict[int, list[MemberLoad]]()

    def __getitem__(self, member: int) -> list[MemberLoad]:
        if member not in self.state.stretches:
            return self.applied[member]
        if member not in self.known:
            self.known[member] = [*self.applied.get(member, ()), *self.state.strains(member)]
        return self.known[member]

    def __iter__(self) -> Iterator[int]:
        return iter(dict.fromkeys([*self.applied, *self.state.stretches]))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def cracked_stretches(state: State) -> list[CrackedStretch]:
    return [each for some in state.stretches.values() for each in some] if isinstance(state, Cracked) else []


def cracks_as_named(state: State) -> list[CrackedStretch]:
    """In the x that the user speaks of, and joined across the parts of a beam or of one member."""
    structure, found = state.structure, list[CrackedStretch]()
    for member, start, end, sense in cracked_stretches(state):
        offset, last = as_float(structure.offset(member)), found[-1] if found else None
        is_part = last and (structure.is_beam or last.member in structure.parts(member))
        if last and is_part and last.sense == sense and abs(offset + start - last.end) <= TOUCHING * last.end:
            found[-1] = last._replace(end=offset + end)
        else:
            found.append(CrackedStretch(member, offset + start, offset + end, sense))
    return found


def solve_cracked(system: System, laws: Laws, loading: Loading) -> Cracked:
    structure, elastic = system.structure, system.solve(loading)
    shrinkage = Loading(shrinkage_alone(loading))
    search = _Search(
        elastic, cells_of(structure, list(laws), loading, shrinkage), law_table(len(structure.members), laws)
    )
    if len(search.cracks.member) and system.indeterminacy:
        search.make_compatible()
    _, u = search.response(search.as_vector(search.cracks.deformations))
    return Cracked(elastic, shrinkage, search.cracks, search.q, elastic.u + u)


def shrinkage_alone(loading: Loading) -> Iterator[Strain]:
    for load in loading.loads:
        if isinstance(load, Strain) and load.shrinkage:
            yield Strain(load.member, load.start, load.end, (-load.shrinkage, *[NOTHING] * 5), SHRINKAGE)


class _Search:
    """Forces and deformations are vectors like q and e."""

    def __init__(self, elastic: Response, cells: Cells, laws: Array) -> None:
        self.elastic, self.system, self.cells, self.laws = elastic, elastic.system, cells, laws
        self.equilibrium, self.scaling = self.system.equilibrium, self.system.scaling
        self.q, self.imposed, self.cracks = elastic.q, np.zeros_like(elastic.q), self.cracks_at(elastic.q)

    def as_vector(self, rows: Array) -> Array:
        vector = np.zeros(len(self.elastic.q) + 1)  # the last entry takes the columns that bars lack
        vector[self.equilibrium.member_columns] = rows
        return vector[:-1]

    def cracks_at(self, q: Array) -> Cracks:
        return Cracks(self.cells, self.laws, self.equilibrium.by_member(q))

    def response(self, imposed: Array) -> tuple[Array, Array]:
        """q and u of the uncracked structure under these deformations alone."""
        if not imposed.any():
            return imposed, np.zeros_like(self.elastic.u)
        q, u = self.system.solve_arrays(np.zeros((1, len(self.elastic.u))), imposed[None])
        return q[0], u[0]

    def relief(self, imposed: Array) -> Array:
        """The forces that the deformations take away."""
        return -self.response(imposed)[0]

    def make_compatible(self) -> None:
        """Find the cracks whose deformations leave the very forces that cause them."""
        jumps = CrackLaw(*self.laws).beta < 1
        if self._converges(TOLERANCE, is_trial=bool(jumps.any())):
            return
        for ramp in RAMPS:
            self._take_ramps(ramp * jumps)
            self._converges(ramp / 1000)
        is_even = self.cracks.ramp_lengths() > EVEN * self.system.structure.arrays.lengths
        self._take_ramps(RAMPS[-1] * jumps * is_even)
        if not self._converges(TOLERANCE):
            raise NoAnswerError(
                "the moments in the cracked members did not converge",
                hint="check the cracked I and M_cr, and their units",
            )

    def _take_ramps(self, ramps: Array) -> None:
        self.laws = np.array(CrackLaw(*self.laws)._replace(ramp=ramps))
        self.cracks = self.cracks_at(self.q)

    def _converges(self, tolerance: float, is_trial: bool = False) -> bool:
        scaling, before = self.scaling, np.inf
        for _ in range(FEW_STEPS if is_trial else MOST_STEPS):
            wanted = self.as_vector(self.cracks.deformations)
            relief = self.relief(wanted - self.imposed)
            error = abs(relief / scaling.columns).max() / self.elastic.force_scale
            if error < tolerance or before / 2 < error < NEAR_ENOUGH:
                return True
            # Most of the gap only moves the structure. That part is closed at once, or it would drown the rest.
            gap = scaling.F @ (relief / scaling.columns) * scaling.typical_flexibility / scaling.columns
            imposed = wanted - gap
            step, change = self._newton_step(self.cracks.flexibilities(), gap, relief, min(0.01, error**0.5))
            share, self.cracks = self._along(self.cracks, self.q, imposed, step, change)
            self.q, self.imposed, before = self.q + share * change, imposed + share * step, error
            if is_trial and share < STALLED:
                break
        return False

    def _newton_step(self, tangent: Array, gap: Array, relief: Array, tolerance: float) -> tuple[Array, Array]:
        """Solves (1 + T·P)·step = gap, where P gives the relief. It is symmetric in the product a·P·b."""
        step, change, way, way_relief = np.zeros_like(gap), np.zeros_like(gap), gap, relief
        first = energy = np.vdot(gap, relief)
        for _ in range(MOST_GRADIENTS):
            image = way + self.as_vector(np.einsum("mkl,ml->mk", tangent, self.equilibrium.by_member(way_relief)))
            if energy <= 0 or (curvature := np.vdot(image, way_relief)) <= 0:
                break
            length = energy / curvature
            step, change, gap = step + length * way, change - length * way_relief, gap - length * image
            relief = self.relief(gap)
            energy, last = np.vdot(gap, relief), energy
            if energy < tolerance**2 * first:
                break
            way, way_relief = gap + way * (energy / last), relief + way_relief * (energy / last)
        return step, change

    def _along(self, cracks: Cracks, q: Array, imposed: Array, step: Array, change: Array) -> tuple[float, Cracks]:
        """A share of the step that comes near to the least energy along it. The energy's slope only rises."""

        def slope(share: float, there: Cracks) -> float:
            return float(np.vdot(change, self.as_vector(there.deformations) - imposed - share * step))

        first = slope(0, cracks)
        (low, at_low), (high, at_high), share = (0.0, first), (1.0, np.inf), 1.0
        for _ in range(MOST_TRIALS):
            taken, cracks = share, self.cracks_at(q + share * change)
            now = slope(share, cracks)
            if first >= 0 or abs(now) < -first / 2 or (share == 1 and now < 0):
                break
            (low, at_low), (high, at_high) = (
                ((share, now), (high, at_high)) if now < 0 else ((low, at_low), (share, now))
            )
            share = low + (high - low) * min(max(at_low / (at_low - at_high), 0.2), 0.8)
        return taken, cracks
