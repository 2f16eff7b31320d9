"""The envelope of a reading under loads that move: at each point of a range, the worst that any arrangement gives."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property, reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vwcalc import limits
from vwcalc.algebra.numeric.grid import Grid, parabola_tops
from vwcalc.algebra.numeric.resultants import worst_subset
from vwcalc.algebra.scalars import Array
from vwcalc.errors import NoAnswerError
from vwcalc.mechanics.state import State
from vwcalc.mechanics.system import Superposed
from vwcalc.model.loads import Loading, Placing
from vwcalc.model.questions import Question
from vwcalc.search.maxima import search_of
from vwcalc.search.sampling import Sampler
from vwcalc.solving.analysis import Analysis

if TYPE_CHECKING:
    from vwcalc.search.crossings import Crossing

Way = tuple[float, ...]  # a weight for each part of a reading
MOST_TRIED, NEAR = 6, 0.95
NEAR_WITH_VEHICLE = 0.99  # each of its places costs a search of its own
COARSE = 0.85  # the least share of a resultant that the nearest of the ways finds


class _Effects:
    """What each patch of one plain case adds to a reading: by patch, part, stretch and point."""

    def __init__(self, values: Array, grid: Grid) -> None:
        self.values, self.grid = values, grid
        self.sizes = np.maximum(values.max(axis=(0, 2, 3)), -values.min(axis=(0, 2, 3)))  # of each part
        self._relief: dict[Way, Array] = {}
        self._about: dict[Way, Array] = defaultdict(lambda: np.full((*values.shape[1:], 3), np.nan))

    def is_off(self, way: Way, values: Array) -> Array:
        """Whether each patch fails to raise the weighed parts, beyond round-off."""
        weights = np.array(way, np.float32)
        return np.asarray(np.einsum("k,pk...->p...", weights, values) <= 1e-6 * (abs(weights) @ self.sizes))

    def relief(self, way: Way) -> Array:
        """What the patches that are off add up to at each point. It serves every combination."""
        if way not in self._relief:
            groups = np.array_split(self.values, min(len(self.values), 1 + self.values.size // 2**19))  # for the cache
            sums = ((group * self.is_off(way, group)[:, None]).sum(axis=0, dtype=float) for group in groups)
            self._relief[way] = reduce(np.add, sums)
        return self._relief[way]

    def relief_about(self, way: Way, rows: Array, points: Array) -> Array:
        """What those that are off at each of these points add up to at the three about it.

        It is kept, since most combinations peak at the same points.
        """
        known = self._about[way]
        is_new = np.isnan(known[0, rows, points, 0])
        new = rows[is_new], points[is_new]
        near = self.values[..., new[0][:, None], self.grid.three_about(*new)]
        known[:, *new] = np.einsum("pkms,pm->kms", near, self.is_off(way, self.values[..., *new]))
        return np.asarray(known[:, rows, points])


class _Found(NamedTuple):
    """One arrangement, and how high it takes the reading at the point that it was chosen for."""

    height: float
    off: Array  # by patch
    stand: int  # the vehicle's, or −1


class _Trial:
    """A case with, at each point, only the patches that raise one weighing of the parts, and the vehicle placed so."""

    def __init__(
        self, full: Array, plains: list[tuple[_Effects, Way, float]], stands: Array, judged: Callable[[Array], Array]
    ) -> None:
        self.full, self.plains, self.stands, self.judged = full, plains, stands, judged
        self.parts = full - sum(f * effects.relief(way) for effects, way, f in plains)
        self.heights = judged(self.parts).max(axis=0)

    def off(self, rows: Array, points: Array) -> Array:
        """By patch and place."""
        each = [effects.is_off(way, effects.values[:, :, rows, points]) for effects, way, _ in self.plains]
        return np.vstack([np.zeros((0, len(rows)), bool), *each])

    def effects(self, rows: Array, points: Array) -> Array:
        """By patch and part, at these places."""
        each = [effects.values[..., rows, points] * np.float32(f) for effects, _, f in self.plains]
        return np.vstack([np.zeros((0, *self.full[..., rows, points].shape), np.float32), *each])

    def tops(self, grid: Grid) -> Array:
        """Of each stretch: about its highest point, and between the points too."""
        rows, points = np.arange(len(self.heights)), self.heights.argmax(axis=1)
        relief = sum(f * effects.relief_about(way, rows, points) for effects, way, f in self.plains)
        beside = self.full[:, rows[:, None], grid.three_about(rows, points)] - relief
        return np.asarray(parabola_tops(self.judged(beside)).max(axis=0))

    def top_at(self, grid: Grid, row: int, point: int, off: Array) -> float:
        """The same about one point, with these patches off."""
        near = np.array([row]), grid.three_about(np.array(row), np.array(point))
        return float(parabola_tops(self.judged(self.full[:, *near] - self.effects(*near)[off].sum(axis=0))).max())

    def at(self, row: int, point: int, resultant: tuple[int, ...] = ()) -> _Found:
        """With the parts of a `resultant`, the patches are chosen afresh to make that largest."""
        place = np.array([row]), np.array([point])
        if not (resultant and self.plains):
            return _Found(self.heights[row, point], self.off(*place)[:, 0], self.stands[row, point])
        vectors = self.effects(*place)[..., 0].astype(float)
        vectors[abs(vectors) < 1e-6 * abs(vectors).max()] = 0
        bare = self.full[:, row, point] - vectors.sum(axis=0)
        height, is_on = worst_subset(bare, vectors, resultant, lambda parts: self.judged(parts).max(axis=0))
        return _Found(height, ~is_on, self.stands[row, point])


class Envelope:
    """A reading at points along each stretch, under each plain case and each patch alone."""

    def __init__(self, analysis: Analysis, question: Question) -> None:
        self.analysis, self.search = analysis, search_of(analysis, question)
        self.sampler = Sampler(self.search, analysis.solver)
        self.rows, self.grid = self.sampler.rows, self.sampler.grid
        self._patches: dict[str, _Effects] = {}
        self._states: dict[State, Array] = {}

    def _of_state(self, state: State) -> Array:
        if isinstance(state, Superposed):
            return np.asarray(sum(self._of_state(part) * state.field.sample(f) for part, f in state.parts))
        if state not in self._states:
            self._states[state] = self.sampler.of(state)
        return self._states[state]

    def _of_patches(self, plain: str) -> _Effects:
        if plain not in self._patches:
            patches = self.analysis.model.patches[plain]
            if len(patches) * len(self.rows) > limits.PATTERN_PAIRS:
                message = f"{len(patches):,} patches of load are too many for a maximum over {len(self.rows):,} members"
                raise NoAnswerError(
                    message, hint=f"their product may be {limits.PATTERN_PAIRS:,}; ask about fewer members"
                )
            solver = self.analysis.on(plain).solver
            sampler = self.sampler if solver is self.sampler.solver else Sampler(self.search, solver)
            self._patches[plain] = _Effects(sampler.under([Loading(patch.loads) for patch in patches]), self.grid)
        return self._patches[plain]

    @cached_property
    def crossing(self) -> Crossing:
        from vwcalc.search.crossings import Crossing

        return Crossing(self.analysis, {m: self.grid.own(row) for m, row in self.rows.items()}, self.sampler.under)

    def _judged(self, parts: Array, is_one_way: bool = False) -> Array:
        reading = self.search.reading
        heights = np.array(reading.judged(list(parts)))
        return heights if is_one_way else abs(heights) ** (0.5 if reading.is_square else 1)

    def _tried(self, case: str, in_size: bool) -> Iterator[_Trial]:
        """One for each way of weighing the parts."""
        model = self.analysis.model
        plains = [
            (self._of_patches(p), model.field.sample(f)) for p, f in model.factors(case).items() if p in model.patches
        ]
        factor = model.field.sample(model.vehicle_factor(case) * model.field.one)
        full = self._of_state(self.analysis.state(case)) + self.sampler.built
        is_one_way = not (in_size or self.search.reading.is_square)
        sizes = sum(
            (abs(f) * e.sizes for e, f in plains), abs(factor) * self.crossing.sizes if factor else 0 * full[:, 0, 0]
        )
        live = [(-1, 0, 1) if size > 1e-6 * sizes.max() else (0,) for size in sizes]
        ways = [(1,)] if is_one_way else [way for way in itertools.product(*live) if any(way)] or [(0,) * len(full)]
        for way in ways:
            weighed = [(effects, tuple(np.sign(f) * w for w in way), f) for effects, f in plains]
            stands, added = np.full(full.shape[1:], -1), np.zeros(1)
            if factor:
                stands, added = self.crossing.best(tuple(np.sign(factor) * w for w in way))
            yield _Trial(full + factor * added, weighed, stands, lambda parts: self._judged(parts, is_one_way))

    def _resultants(self, trials: list[_Trial], among: Array) -> Iterator[tuple[_Trial, int, int, _Found]]:
        """A resultant may be largest in a direction that is none of the ways. So every direction is tried at each
        summit of these stretches, unless the box about its parts shows that it cannot gain."""
        if not (resultant := self.search.reading.resultant):
            return
        every = np.array([trial.heights for trial in trials])
        heights, box = every.max(axis=0), self._judged(np.max([abs(t.parts) for t in trials], axis=0)).max(axis=0)
        may_gain = np.minimum(box, heights / COARSE) > heights.max(axis=1, keepdims=True) * (1 + 1e-5)
        padded = np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)
        is_summit = (heights > padded[:, :-2]) & (heights >= padded[:, 2:])
        for row, point in np.argwhere(may_gain & is_summit & among[:, None]).tolist():
            trial = trials[every[:, row, point].argmax()]
            yield trial, row, point, trial.at(row, point, resultant)

    def sizes(self, case: str) -> Array:
        """The peak of each span."""
        trials = list(self._tried(case, True))
        peaks = np.max([trial.tops(self.grid) for trial in trials], axis=0)
        for trial, row, point, found in self._resultants(trials, np.ones(len(peaks), bool)):
            peaks[row] = max(peaks[row], trial.top_at(self.grid, row, point, found.off))
        return self._by_span(peaks)

    def leanings(self, case: str) -> Array:
        """By part and span: how much further it goes one way than the other."""
        parts = np.array([trial.parts for trial in self._tried(case, True)])
        ups, downs = parts.max(axis=(0, 3)).clip(0), (-parts.min(axis=(0, 3))).clip(0)
        return np.array([self._by_span(up) - self._by_span(down) for up, down in zip(ups, downs)])

    def _by_span(self, peaks: Array) -> Array:
        tops = np.full(len(self.analysis.structure.members), -np.inf)
        tops[list(self.rows)] = peaks
        return self.search.by_span(tops)

    def worst(self, case: str, question: Question) -> list[Placing]:
        allowed = np.ones(len(self.rows))
        if question.limit and question.from_ends:
            allowed = self.search.of_members(self.search.allowed)
        trials = list(self._tried(case, question.in_size))
        top = max((trial.heights.max(axis=1) / allowed).max() for trial in trials)
        among = np.max([trial.heights.max(axis=1) for trial in trials], axis=0) / allowed > COARSE * top
        found = list(self._resultants(trials, among))
        for trial in trials:
            heights = trial.heights / allowed[:, None]
            near = np.flatnonzero(heights >= top - (1 - NEAR) * abs(top))
            for n in near[np.argsort(-heights.flat[near], kind="stable")[:50]].tolist():
                row, point = divmod(n, heights.shape[1])
                found.append((trial, row, point, trial.at(row, point)))
        if self.analysis.system.is_large:  # where only one is solved, so each is first followed to its own peak
            found = [
                (t, row, point, each._replace(height=t.top_at(self.grid, row, point, each.off)))
                for t, row, point, each in found
            ]
        weighed = (each._replace(height=each.height / allowed[row]) for _, row, _, each in found)
        return self._distinct(case, sorted(weighed, key=lambda each: -each.height))

    def _distinct(self, case: str, found: list[_Found]) -> list[Placing]:
        """The highest few that differ in their patches, or in the vehicle's place by more than it will be nudged."""
        model, kept = self.analysis.model, list[_Found]()
        share = NEAR_WITH_VEHICLE if model.has_vehicle(case) else NEAR
        is_one = model.symbols or (self.analysis.system.is_large and not model.has_vehicle(case))
        for each in (each for each in found if each.height >= found[0].height - (1 - share) * abs(found[0].height)):
            if len(kept) < (1 if is_one else MOST_TRIED) and not any(self._is_alike(each, k) for k in kept):
                kept.append(each)
        keys = list(model.patches_in(case))
        return [
            Placing(
                frozenset(itertools.compress(keys, each.off)),
                self.crossing.axles(each.stand) if each.stand >= 0 else None,
            )
            for each in kept
        ]

    def _is_alike(self, a: _Found, b: _Found) -> bool:
        is_close = a.stand == b.stand or (min(a.stand, b.stand) >= 0 and self.crossing.are_close(a.stand, b.stand))
        return bool(is_close and (a.off == b.off).all())


def envelope_of(analysis: Analysis, question: Question) -> Envelope:
    return analysis.keeping((Envelope, question.over, question.limit), lambda: Envelope(analysis, question))
