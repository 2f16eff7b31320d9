"""The worst arrangement of pattern loads and of a vehicle.

At one point no search is needed: by reciprocity, one motion gives what every patch adds to the answer, and what the
vehicle adds from every place. Over a range, the envelope of their effects shows which arrangements to solve in full.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from vwcalc.algebra.numeric.resultants import worst_subset
from vwcalc.algebra.scalars import Array, Scalar, total
from vwcalc.errors import InputError, NoClosedFormError
from vwcalc.mechanics.motion import load_work, member_load_work
from vwcalc.mechanics.state import State
from vwcalc.model.loads import Axles, LineLoad, Loading, Patch, Placing
from vwcalc.model.questions import Effect, InternalForce, Question, Reaction, Stress
from vwcalc.model.structure import is_angular
from vwcalc.search.effects import reading, reciprocal_motion
from vwcalc.search.envelope import envelope_of
from vwcalc.search.readings import fibres_of
from vwcalc.search.sampling import layers
from vwcalc.solving.analysis import Analysis

MOST_TURNS = 12  # of the direction of a resultant, as a vehicle is moved to suit it


def placings(analysis: Analysis, question: Question, case: str) -> list[Placing]:
    """The few among which the worst one is."""
    noun = analysis.model.moving_load(case) or "the pattern load"
    analysis.need_linear(noun.replace("the", "a"))
    if question.is_maximum:
        return envelope_of(analysis, question).worst(case, question)
    if not isinstance(question, Effect) or question.is_equation:
        hint = f"ask at one point, or `at: max`; or name a case without {noun}"
        raise InputError(f"no one arrangement of {noun} is the worst for the {question.name}", question.path, hint)
    if question.is_single:
        return [along(analysis, question, case, way) for way in ((1, -1) if question.in_size else (1,))]
    if isinstance(question, Stress):
        fibres, axial = fibres_of(analysis.structure, question.sides[0].member), int(question.part == "normal")
        if not (fibres.is_round and fibres.z):
            corners = [replace(question, signs=(axial, y, z)) for y in (1, -1) for z in (1, -1)]
            return list(dict.fromkeys(along(analysis, corner, case, way) for corner in corners for way in (1, -1)))
    return [_Resultant(analysis, question, case).worst()]


def along(analysis: Analysis, question: Effect, case: str, way: int) -> Placing:
    """What makes an answer that is linear in the loads largest, or with a `way` of −1 least."""
    effects = _patch_effects(analysis, question, case)
    off = frozenset(key for key, effect in effects.items() if analysis.field.sign(effect) != way)
    return Placing(off, _vehicle_along(analysis, question, case, way))


def _key(question: Effect) -> tuple[object, ...]:
    """The parts of a resultant are one entry of `find`."""
    if isinstance(question, InternalForce):
        return (question.path,)
    return question.path, question.point, question.signs if isinstance(question, Stress) else question.direction


def _motion(analysis: Analysis, question: Effect) -> tuple[State, int]:
    return analysis.keeping((Patch, *_key(question)), lambda: reciprocal_motion(analysis, question))


def _vehicle_along(analysis: Analysis, question: Effect, case: str, way: int) -> Axles | None:
    if not analysis.model.has_vehicle(case):
        return None
    from vwcalc.search.crossings import worst_axles

    motion, sense = _motion(analysis, question)
    sign = way * sense * analysis.field.sign(analysis.model.vehicle_factor(case))
    return analysis.keeping((Axles, *_key(question), sign), lambda: worst_axles(analysis, question, motion, sign))


def _patch_effects(analysis: Analysis, question: Effect, case: str) -> dict[tuple[str, int], Scalar]:
    """What each patch adds to the answer."""
    model, field, effects = analysis.model, analysis.field, dict[tuple[str, int], Scalar]()
    for plain, factor in ((plain, f) for plain, f in model.factors(case).items() if plain in model.patches):
        motion, sense = _motion(analysis.on(plain), question)
        works = analysis.keeping((Patch, *_key(question), plain), partial(_works, model.patches[plain], motion))
        size = 1000 * field.scale_of(works)
        effects |= {(plain, n): field.clean(work, size) * factor * sense for n, work in enumerate(works)}
    return effects


class _Resultant:
    """A total, or the stress in a round section that bends both ways. Each of its three parts is linear."""

    def __init__(self, analysis: Analysis, question: Effect, case: str) -> None:
        self.analysis, self.question, self.case = analysis, question, case
        self.is_stress, kind = isinstance(question, Stress), analysis.structure.kind
        self.first = 3 if question.turns else 0
        has = [i % 3 for i in kind.freedoms if is_angular(i) == bool(self.first)]
        self.live = [0, 1, 2][question.part == "bending" :] if isinstance(question, Stress) else has
        self.parts = [self._linear([int(i == k) for i in range(3)]) for k in self.live]

    def _linear(self, weights: Sequence[Scalar]) -> Effect:
        question, one = self.question, self.analysis.field.one
        vector = tuple(weight * one if weight else 0 for weight in weights)
        if isinstance(question, Stress):
            return replace(question, signs=vector)
        assert question.point and not isinstance(question, InternalForce)
        direction = (0, 0, 0, *vector) if self.first else (*vector, 0, 0, 0)
        if isinstance(question, Reaction):
            return replace(question, direction=direction)
        return replace(question, direction=direction, probes=(question.point.load(direction),))

    def _size(self, parts: Array) -> Array:
        return np.asarray(abs(parts[0]) + np.hypot(*parts[1:]) if self.is_stress else np.linalg.norm(parts, axis=0))

    def _with(self, axles: Axles | None) -> tuple[float, Placing, Array]:
        """The worst pattern beside these axles: the size, the arrangement and the three parts."""
        analysis, field, keys = self.analysis, self.analysis.field, list(self.analysis.model.patches_in(self.case))
        bare = analysis.arranged(Placing(frozenset(keys), axles)).state(self.case)
        base, vectors = np.zeros(3), np.zeros((len(keys), 3))
        for k, part in zip(self.live, self.parts):
            base[k] = field.sample(reading(bare, part))
            vectors[:, k] = [field.sample(x) for x in _patch_effects(analysis, part, self.case).values()]
        size, is_on = worst_subset(base, vectors, (1, 2) if self.is_stress else (0, 1, 2), self._size)
        return size, Placing(frozenset(key for key, on in zip(keys, is_on) if not on), axles), base + is_on @ vectors

    def _toward(self, parts: Array) -> Axles | None:
        """Where the vehicle does most to lengthen a resultant that has these parts."""
        if self.is_stress:
            parts = np.array([np.sign(parts[0]), *(parts[1:] / (np.hypot(*parts[1:]) or 1))])
        return _vehicle_along(self.analysis, self._linear(parts.tolist()), self.case, 1) if parts.any() else None

    def worst(self) -> Placing:
        if not self.analysis.model.has_vehicle(self.case):
            return self._with(None)[1]
        if self.analysis.field.exact:
            raise NoClosedFormError("the vehicle's worst place for a resultant has no closed form")
        ways = product(*((-1.0, 0.0, 1.0) if k in self.live else (0.0,) for k in range(3)))
        best = max(map(self._with, {self._toward(np.array(way)) for way in ways}), key=lambda found: found[0])
        for _ in range(MOST_TURNS):
            if (turned := self._with(self._toward(best[2])))[0] <= best[0] * (1 + 1e-12):
                break
            best = turned
        return best[1]


def _works(patches: Sequence[Patch], motion: State) -> list[Scalar]:
    """Patches on different members are taken together, since one array then holds the work of each."""
    works = [
        total(load_work(load, motion) for load in patch.loads if not isinstance(load, LineLoad)) for patch in patches
    ]
    loaded = [{load.member for load in patch.loads if isinstance(load, LineLoad)} for patch in patches]
    for layer in layers(loaded):  # panels of a floor share beams
        by_member = member_load_work(Loading(load for n in layer for load in patches[n].loads), motion)
        for n in layer:
            works[n] += total(by_member[m] for m in loaded[n])
    return works
