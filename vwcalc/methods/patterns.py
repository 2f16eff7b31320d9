"""The worst arrangement of a pattern load.

At one point no search is needed: by reciprocity, one motion gives what every patch adds to the answer. Over a range,
each patch is solved once, and the envelope of their effects shows which arrangements to solve in full.
"""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from vwcalc import limits
from vwcalc.algebra.calculus import in_floats
from vwcalc.algebra.floats import FLOATS
from vwcalc.algebra.grid import Grid, parabola_tops
from vwcalc.algebra.scalars import Array, Scalar, as_float, total
from vwcalc.errors import InputError, NoAnswerError
from vwcalc.mechanics.motion import load_work, member_load_work
from vwcalc.mechanics.state import State
from vwcalc.methods.analysis import Analysis
from vwcalc.methods.peaks import ranged
from vwcalc.methods.survey import covering
from vwcalc.methods.virtual_displacement import reciprocal_motion
from vwcalc.model.loads import LineLoad, Loading, Patch
from vwcalc.model.model import Model
from vwcalc.model.questions import Question, Stretch

Off = frozenset[tuple[str, int]]
MOST_TRIED, NEAR = 6, 0.95


def patches_of(model: Model, case: str) -> dict[tuple[str, int], Patch]:
    return {(plain, n): patch for plain in model.factors(case) for n, patch in enumerate(model.patches.get(plain, ()))}


def arrangements(analysis: Analysis, question: Question, case: str) -> list[Off]:
    """The few among which the worst one is."""
    analysis.need_linear("a pattern load")
    if question.scope == "max":
        return envelope_of(analysis, question).worst(case, question)
    if question.quantity == "stress" and not question.signs:
        corners = [(int(question.detail[0] == "normal"), y, z) for y in (1, -1) for z in (1, -1)]
        return list(
            dict.fromkeys(
                off for signs in corners for off in _at_a_point(analysis, question._replace(signs=signs), case)
            )
        )
    if not (question.is_single or question.probes):
        hint = "ask for one direction at one point, or `at: max`; or name a case with no pattern load"
        raise InputError(
            f"no one arrangement of the pattern load is the worst for the {question.name}", question.path, hint
        )
    return _at_a_point(analysis, question, case)


def _at_a_point(analysis: Analysis, question: Question, case: str) -> list[Off]:
    model, field = analysis.model, analysis.field
    motion, sense = analysis.keeping(
        (Patch, question.path, question.signs), lambda: reciprocal_motion(analysis, question)
    )
    signs, factors = dict[tuple[str, int], int](), model.factors(case)
    for plain in factors.keys() & model.patches.keys():
        works = analysis.keeping(
            (Patch, question.path, question.signs, plain), partial(_works, model.patches[plain], motion)
        )
        size = 0 if field.exact else 1000 * max(abs(as_float(work)) for work in works)
        signs |= {
            (plain, n): field.sign(field.clean(work, size) * factors[plain] * sense) for n, work in enumerate(works)
        }
    ways = (1, -1) if question.in_size else (1,)
    return [frozenset(key for key, sign in signs.items() if sign != way) for way in ways]


def _works(patches: Sequence[Patch], motion: State) -> list[Scalar]:
    """Patches on different members are taken together, since one array then holds the work of each."""
    works = [
        total(load_work(load, motion) for load in patch.loads if not isinstance(load, LineLoad)) for patch in patches
    ]
    layers: dict[int, list[int]] = defaultdict(list)
    depth = Counter[str]()
    for n, patch in enumerate(patches):
        layers[depth[patch.name]].append(n)
        depth[patch.name] += 1
    for layer in layers.values():
        by_member = member_load_work(Loading(load for n in layer for load in patches[n].loads), motion)
        for n in layer:
            works[n] += total(
                by_member[m] for m in {load.member for load in patches[n].loads if isinstance(load, LineLoad)}
            )
    return works


class _Trial(NamedTuple):
    heights: Array  # by stretch and point
    acts: Array  # whether each patch does, for each of those
    tops: Array  # of each stretch, between the points too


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
        self._patches: dict[str, Array] = {}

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

    def _of_patches(self, plain: str) -> Array:
        if plain not in self._patches:
            patches, system = self.analysis.model.patches[plain], self.analysis.system
            if len(patches) * len(self.rows) > limits.PATTERN_PAIRS:
                message = f"{len(patches):,} patches of load are too many for a maximum over {len(self.rows):,} members"
                raise NoAnswerError(
                    message, hint=f"their product may be {limits.PATTERN_PAIRS:,}; ask about fewer members"
                )
            groups = ([Loading(patch.loads) for patch in patches[i : i + 50]] for i in range(0, len(patches), 50))
            self._patches[plain] = np.array(
                [self._sampled(s) for some in groups for s in system.solve_together(some)], np.float32
            )
        return self._patches[plain]

    def _tried(self, case: str, in_size: bool) -> Iterator[_Trial]:
        """One for each way of weighing the parts."""
        model, reading = self.analysis.model, self.ranged.reading
        factors = {plain: model.field.sample(f) for plain, f in model.factors(case).items() if plain in model.patches}
        effects = np.concatenate([self._of_patches(plain) * np.float32(f) for plain, f in factors.items()])
        fixed = self._sampled(self.analysis.state(case)) - effects.sum(axis=0, dtype=float)
        live = [(-1, 0, 1) if effects[:, k].any() else (0,) for k in range(len(fixed))]
        is_one_way = not in_size and not reading.is_square

        def judged(parts: Array) -> Array:
            heights = np.array(reading.judged(list(parts)))
            return heights if is_one_way else abs(heights) ** (0.5 if reading.is_square else 1)

        for way in (
            [(1,)] if is_one_way else [way for way in itertools.product(*live) if any(way)] or [(0,) * len(fixed)]
        ):
            weighed = np.tensordot(np.array(way, np.float32), effects, (0, 1))
            acts = weighed > 1e-6 * abs(weighed).max()
            heights = judged(fixed + np.einsum("pkms,pms->kms", effects, acts)).max(axis=0)
            rows, best = np.arange(len(heights)), heights.argmax(axis=1)
            near = ..., rows[:, None], self.grid.three_about(best)
            beside = judged(fixed[near] + np.einsum("pkms,pm->kms", effects[near], acts[:, rows, best]))
            yield _Trial(heights, acts, parabola_tops(beside).max(axis=0))

    def sizes(self, case: str) -> Array:
        """The peak of each span."""
        tops = np.full(len(self.analysis.structure.members), -np.inf)
        tops[list(self.rows)] = np.max([trial.tops for trial in self._tried(case, True)], axis=0)
        return self.ranged.by_span(tops)

    def worst(self, case: str, question: Question) -> list[Off]:
        keys, found = list(patches_of(self.analysis.model, case)), []
        allowed = np.ones(len(self.rows))
        if question.limit and question.quantity in ("deflection", "drift"):
            allowed = np.repeat(self.ranged.allowed, [len(span.stretches) for span in self.ranged.spans])
        for heights, acts, _ in self._tried(case, question.in_size):
            heights = heights / allowed[:, None]
            for place in np.argsort(-heights, axis=None, kind="stable")[:50].tolist():
                row, point = divmod(place, heights.shape[1])
                found.append(
                    (heights[row, point], frozenset(keys[p] for p in np.flatnonzero(~acts[:, row, point]).tolist()))
                )
        found.sort(key=lambda each: -each[0])
        near = [off for height, off in found if height >= found[0][0] - (1 - NEAR) * abs(found[0][0])]
        return list(dict.fromkeys(near))[: 1 if self.analysis.model.symbols else MOST_TRIED]


def envelope_of(analysis: Analysis, question: Question) -> Envelope:
    return analysis.keeping((Envelope, question.path, id(question.stretches)), lambda: Envelope(analysis, question))
