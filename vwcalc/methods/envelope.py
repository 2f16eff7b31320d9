"""The envelope of a reading under a pattern load: at each point of a range, the worst that any arrangement gives."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from vwcalc import limits
from vwcalc.algebra.calculus import in_floats
from vwcalc.algebra.floats import FLOATS
from vwcalc.algebra.grid import Grid, parabola_tops
from vwcalc.algebra.scalars import Array
from vwcalc.errors import NoAnswerError
from vwcalc.mechanics.state import State
from vwcalc.mechanics.system import Superposed
from vwcalc.methods.analysis import Analysis
from vwcalc.methods.peaks import ranged
from vwcalc.methods.survey import covering
from vwcalc.model.loads import Loading, Patch
from vwcalc.model.model import Model
from vwcalc.model.questions import Question, Stretch

Off = frozenset[tuple[str, int]]
Way = tuple[float, ...]  # a weight for each part of a reading
MOST_TRIED, NEAR = 6, 0.95


def patches_of(model: Model, case: str) -> dict[tuple[str, int], Patch]:
    return {(plain, n): patch for plain in model.factors(case) for n, patch in enumerate(model.patches.get(plain, ()))}


class _Effects:
    """What each patch of one plain case adds to a reading: by patch, part, stretch and point."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self.sizes = np.maximum(values.max(axis=(0, 2, 3)), -values.min(axis=(0, 2, 3)))  # of each part
        self._relief: dict[Way, Array] = {}

    def is_idle(self, way: Way, values: Array) -> Array:
        """Whether each patch fails to raise the weighed parts, beyond round-off."""
        weights = np.array(way, np.float32)
        return np.asarray(np.tensordot(weights, values, (0, 1)) <= 1e-6 * (abs(weights) @ self.sizes))

    def relief(self, way: Way) -> Array:
        """What the idle patches add up to at each point. It serves every combination."""
        if way not in self._relief:
            groups = np.array_split(self.values, 1 + self.values.size // 2**22)  # to spare memory
            sums = [(group * self.is_idle(way, group)[:, None]).sum(axis=0, dtype=float) for group in groups]
            self._relief[way] = np.sum(sums, axis=0)
        return self._relief[way]


class _Trial:
    """A case with, at each point, only the patches that raise one weighing of the parts."""

    def __init__(
        self, whole: Array, plains: list[tuple[_Effects, Way, float]], judged: Callable[[Array], Array]
    ) -> None:
        self.whole, self.plains, self.judged = whole, plains, judged
        self.heights = judged(whole - sum(f * effects.relief(way) for effects, way, f in plains)).max(axis=0)

    def idle(self, rows: Array, points: Array) -> Array:
        """By patch and place."""
        return np.vstack([effects.is_idle(way, effects.values[:, :, rows, points]) for effects, way, _ in self.plains])

    def tops(self, grid: Grid) -> Array:
        """Of each stretch, between the points too, in the arrangement of its best point."""
        rows, best = np.arange(len(self.heights)), self.heights.argmax(axis=1)
        near = ..., rows[:, None], grid.three_about(best)
        values = np.vstack([effects.values[near] * np.float32(f) for effects, _, f in self.plains])
        beside = self.whole[near] - np.einsum("pkms,pm->kms", values, self.idle(rows, best))
        return np.asarray(parabola_tops(self.judged(beside)).max(axis=0))


def _breaks(model: Model, stretch: Stretch) -> list[float]:
    """Its ends, and where a load of any case starts or stops: a moment may peak there, and a shear jump."""
    plain = (loading for case, loading in model.cases.items() if case not in model.combinations)
    places = (x for loading in plain for load in loading.on_members.get(stretch.member, ()) for x in load.extent)
    start, end, *others = map(model.field.sample, (stretch.start, stretch.end, *places))
    breaks, close = [start], 1e-9 * end
    for x in sorted(others):
        breaks += [x] if breaks[-1] + close < x < end - close else []
    return [*breaks, end]


class Envelope:
    """A reading at points along each stretch, under each plain case and each patch alone."""

    def __init__(self, analysis: Analysis, question: Question) -> None:
        self.analysis, self.ranged, self.stretches = analysis, ranged(analysis, question), question.stretches
        self.rows = {stretch.member: row for row, stretch in enumerate(question.stretches)}
        self.grid = Grid.over([_breaks(analysis.model, stretch) for stretch in question.stretches])
        self._patches: dict[str, _Effects] = {}
        self._states: dict[State, Array] = {}

    def _sampled(self, state: State) -> Array:
        """By part, stretch and point."""
        field, reading, values = state.field, self.ranged.reading, None
        for batch, wanted in covering(state.structure, reading, self.stretches, [state.loading]):
            rows = np.array([self.rows[member] for member in batch.members])
            cuts = [np.reshape(field.samples(field.array(x)), (-1, 1)) for x in batch.cuts]
            x, middles = self.grid.x[rows], self.grid.middles[rows]
            for j, parts in islice(enumerate(reading.parts(state, batch, 0)), wanted[0], wanted[-1] + 1):
                values = np.zeros((len(parts), *self.grid.x.shape)) if values is None else values
                for k, part in enumerate(parts):
                    curve = in_floats(part, field.sample) if field.exact else part
                    with np.errstate(all="ignore"):
                        found = np.nan_to_num(curve.at(FLOATS, x.T) + 0 * x.T).T
                    values[k, rows] = np.where(middles >= cuts[j], found, values[k, rows])
        assert values is not None
        return values

    def _of_state(self, state: State) -> Array:
        if isinstance(state, Superposed):
            return np.asarray(sum(self._of_state(part) * state.field.sample(f) for part, f in state.parts))
        if state not in self._states:
            self._states[state] = self._sampled(state)
        return self._states[state]

    def _of_patches(self, plain: str) -> _Effects:
        if plain not in self._patches:
            patches, system = self.analysis.model.patches[plain], self.analysis.system
            if len(patches) * len(self.rows) > limits.PATTERN_PAIRS:
                message = f"{len(patches):,} patches of load are too many for a maximum over {len(self.rows):,} members"
                raise NoAnswerError(
                    message, hint=f"their product may be {limits.PATTERN_PAIRS:,}; ask about fewer members"
                )
            groups = ([Loading(patch.loads) for patch in patches[i : i + 50]] for i in range(0, len(patches), 50))
            each = [self._sampled(s).astype(np.float32) for some in groups for s in system.solve_together(some)]
            self._patches[plain] = _Effects(np.array(each))
        return self._patches[plain]

    def _tried(self, case: str, in_size: bool) -> Iterator[_Trial]:
        """One for each way of weighing the parts."""
        model, reading = self.analysis.model, self.ranged.reading
        plains = [
            (self._of_patches(p), model.field.sample(f)) for p, f in model.factors(case).items() if p in model.patches
        ]
        whole, is_one_way = self._of_state(self.analysis.state(case)), not in_size and not reading.is_square

        def judged(parts: Array) -> Array:
            heights = np.array(reading.judged(list(parts)))
            return heights if is_one_way else abs(heights) ** (0.5 if reading.is_square else 1)

        live = [(-1, 0, 1) if any(f and effects.sizes[k] for effects, f in plains) else (0,) for k in range(len(whole))]
        ways = [(1,)] if is_one_way else [way for way in itertools.product(*live) if any(way)] or [(0,) * len(whole)]
        for way in ways:
            weighed = [(effects, tuple(np.sign(f) * w for w in way), f) for effects, f in plains]
            yield _Trial(whole, weighed, judged)

    def sizes(self, case: str) -> Array:
        """The peak of each span."""
        tops = np.full(len(self.analysis.structure.members), -np.inf)
        tops[list(self.rows)] = np.max([trial.tops(self.grid) for trial in self._tried(case, True)], axis=0)
        return self.ranged.by_span(tops)

    def worst(self, case: str, question: Question) -> list[Off]:
        keys, allowed = list(patches_of(self.analysis.model, case)), np.ones(len(self.rows))
        if question.limit and question.quantity in ("deflection", "drift"):
            allowed = np.repeat(self.ranged.allowed, [len(span.stretches) for span in self.ranged.spans])
        found = []
        for trial in self._tried(case, question.in_size):
            heights = trial.heights / allowed[:, None]
            rows, points = np.divmod(np.argsort(-heights, axis=None, kind="stable")[:50], heights.shape[1])
            for height, idle in zip(heights[rows, points], trial.idle(rows, points).T):
                found.append((height, frozenset(keys[p] for p in np.flatnonzero(idle).tolist())))
        found.sort(key=lambda each: -each[0])
        near = [off for height, off in found if height >= found[0][0] - (1 - NEAR) * abs(found[0][0])]
        return list(dict.fromkeys(near))[: 1 if self.analysis.model.symbols else MOST_TRIED]


def envelope_of(analysis: Analysis, question: Question) -> Envelope:
    return analysis.keeping((Envelope, question.path, id(question.stretches)), lambda: Envelope(analysis, question))
