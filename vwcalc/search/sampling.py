"""A reading at points along each stretch of a range, in floats: of one state, or of very many at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import count, islice

import numpy as np

from vwcalc.algebra.calculus import in_floats
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.numeric.grid import Grid
from vwcalc.algebra.scalars import Array
from vwcalc.mechanics.state import State
from vwcalc.mechanics.system import TOGETHER, System
from vwcalc.model.loads import Loading
from vwcalc.model.model import Model
from vwcalc.model.questions import Stretch
from vwcalc.model.structure import ALONE
from vwcalc.search.maxima import SpanSearch
from vwcalc.search.member_peaks import covering
from vwcalc.search.readings import Parts
from vwcalc.solving.solver import Solver

BESIDE = 1e-11  # of the way to the middle of its piece: where a point at a break is taken to be
MANY = 60  # loadings, past which it pays to find how each member's reading follows from its own unknowns


def _breaks(model: Model, stretch: Stretch) -> list[float]:
    """Its ends, and where a load of any case starts or stops: a moment may peak there, and a shear jump."""
    plain = (loading for case, loading in model.cases.items() if case not in model.combinations)
    places = (x for loading in plain for load in loading.on_members.get(stretch.member, ()) for x in load.extent)
    start, end, *others = map(model.field.sample, (stretch.start, stretch.end, *places))
    breaks, close = [start], 1e-9 * end
    for x in sorted(others):
        breaks += [x] if breaks[-1] + close < x < end - close else []
    return [*breaks, end]


class Sampler:
    def __init__(self, search: SpanSearch, solver: Solver) -> None:
        self.search, self.solver, self.stretches = search, solver, search.question.stretches
        self.rows = {stretch.member: row for row, stretch in enumerate(self.stretches)}
        self.grid = Grid.over([_breaks(search.analysis.model, stretch) for stretch in self.stretches])
        toward = self.grid.middles - self.grid.x
        self.inside = self.grid.x + (toward + np.sign(toward) * self.grid.x) * BESIDE

    @property
    def system(self) -> System:
        return self.solver.system

    def of(self, state: State, stretches: Sequence[Stretch] = (), traced: Parts | None = None) -> Array:
        """By part, stretch and point. With `stretches`, the others are left at zero."""
        field, reading, values = state.field, self.search.reading, None
        for batch, wanted in covering(state.structure, reading, stretches or self.stretches, [state.loading]):
            rows = np.array([self.rows[member] for member in batch.members])
            cuts, x = [np.reshape(field.samples(field.array(x)), (-1, 1)) for x in batch.cuts], self.grid.x[rows]
            for j, parts in islice(enumerate((traced or reading.parts)(state, batch, 0)), wanted[0], wanted[-1] + 1):
                values = np.zeros((len(parts), *self.grid.x.shape)) if values is None else values
                for k, part in enumerate(parts):
                    curve = in_floats(part, field.sample) if field.exact else part
                    with np.errstate(all="ignore"):
                        found = np.nan_to_num(curve.at(FLOATS, x.T) + 0 * x.T).T
                    values[k, rows] = np.where(self.inside[rows] >= cuts[j], found, values[k, rows])
        assert values is not None
        return values

    @cached_property
    def built(self) -> Array | float:
        """The reading before any load acts."""
        parts = self.search.reading.built
        return self.of(self.system.solve_together([Loading()])[0], traced=parts) if parts else 0.0

    def under(self, loadings: Sequence[Loading]) -> Array:
        """By loading, part, stretch and point, in single precision."""
        firsts = range(0, len(loadings), TOGETHER)
        groups = (self.system.solve_together(loadings[i : i + TOGETHER], approximate=True) for i in firsts)
        kinds, alone = self.system.structure.batch_kinds, self.search.reading.alone
        singly = [s for s in self.stretches if kinds[s.member] == ALONE or s.member in alone]
        if len(loadings) < MANY or len(singly) == len(self.stretches):
            return np.array([self.of(state).astype(np.float32) for states in groups for state in states])
        values = np.empty((len(loadings), self._response.shape[2], *self.grid.x.shape), np.float32)
        rows = [self.rows[stretch.member] for stretch in singly]
        for first, states in zip(firsts, groups):
            unknowns = np.array([np.concatenate([state.q, state.u, [0]]) for state in states])[:, self._own]
            found = unknowns.transpose(1, 0, 2) @ self._response.reshape(*self._own.shape, -1)
            values[first : first + len(states)] = found.reshape(
                len(found), len(states), -1, self.grid.x.shape[1]
            ).transpose(1, 2, 0, 3)
            for n, state in enumerate(states if singly else (), first):
                values[n][:, rows] = self.of(state, singly)[:, rows]
        is_plain = self.rows.keys() - {stretch.member for stretch in singly}
        for layer in layers([loading.on_members for loading in loadings]):
            own = self.of(self._state(Loading(load for n in layer for load in loadings[n].loads)))
            for n, member in [(k, m) for k in layer for m in loadings[k].on_members if m in is_plain]:
                values[n, :, self.rows[member]] += own[:, self.rows[member]]
        return values

    def _state(self, loading: Loading, unknowns: Array | None = None) -> State:
        """Not a solved one: it has these forces and movements, or none, whatever its loads."""
        equations, (rows, columns) = self.system.equations, self.system.equilibrium.matrix.shape
        unknowns = np.zeros(rows + columns) if unknowns is None else unknowns
        return State(equations, equations.actions(loading), unknowns[:columns], unknowns[columns : columns + rows])

    @cached_property
    def _own(self) -> Array:
        """For each stretch, the places in (q, u) of what its reading depends on, besides its own loads; or −1."""
        equilibrium, structure = self.system.equilibrium, self.system.structure
        ends = {s.member: (span.first, span.last) for span in self.search.spans for s in span.stretches}
        first, lists = equilibrium.matrix.shape[1], []
        for m, member in ((m, structure.members[m]) for m in self.rows):
            rows = equilibrium.node_rows[list({*member.nodes, *ends[m]})].ravel().tolist()
            rows += [equilibrium.release_rows[m, *release] for release in member.releases]
            lists.append([*equilibrium.member_columns[m].tolist(), *(first + row for row in rows)])
        width = max(map(len, lists))
        return np.array([places + [-1] * (width - len(places)) for places in lists])

    @cached_property
    def _response(self) -> Array:
        """The reading from a unit of each of a stretch's own unknowns: by stretch, unknown, part and point.

        It is linear in them, so it is fitted exactly to a few more random states than there are unknowns.
        """
        scaling = self.system.scaling
        sizes = np.concatenate([scaling.columns, scaling.rows * scaling.typical_flexibility, [0]])
        trials = np.random.default_rng(0).standard_normal((self._own.shape[1] + 6, len(sizes))) * (sizes > 0)
        readings = np.array([self.of(self._state(Loading(), trial * sizes)) for trial in trials]).transpose(2, 0, 1, 3)
        inverses = np.linalg.pinv(trials[:, self._own].transpose(1, 0, 2)) / np.where(sizes, sizes, 1)[self._own, None]
        return np.asarray(np.einsum("suk,skpx->supx", inverses, readings, optimize=True))


def layers(loaded: Sequence[Collection[int]]) -> Iterable[list[int]]:
    """From the members that each loading loads: the numbers of the loadings, in sets in which no two share one."""
    found: dict[int, list[int]] = defaultdict(list)
    taken: dict[int, set[int]] = defaultdict(set)  # the layers that load each member
    for n, members in ((n, members) for n, members in enumerate(loaded) if members):
        number = next(k for k in count() if not any(k in taken[member] for member in members))
        found[number].append(n)
        for member in members:
            taken[member].add(number)
    return found.values()
