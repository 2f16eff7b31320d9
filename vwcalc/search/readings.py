"""What a question reads along a member, as curves: a movement, a force, a deflection, a drift or a stress."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, partial, reduce
from operator import add
from typing import Any, NamedTuple

import numpy as np

from vwcalc.algebra.calculus import apply, raise_to
from vwcalc.algebra.curve import NOTHING, Curve, stacked
from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import absent, dot
from vwcalc.mechanics.members.batches import Batch
from vwcalc.mechanics.motion import shapes
from vwcalc.mechanics.state import State
from vwcalc.model.questions import Deflection, Displacement, Drift, InternalForce, Question, Rotation, Stress
from vwcalc.model.sections import Fibres
from vwcalc.model.spans import Span
from vwcalc.model.structure import ANGULAR, LINEAR, Structure, Vector
from vwcalc.search.chords import Chords, bends_both_ways

Parts = Callable[[State, Batch, int], Iterable[Sequence[Curve]]]
"""Gives some curves for each stretch, all linear in the state. The number says which of the batch's loadings it has."""


class Reading(NamedTuple):
    parts: Parts
    judged: Callable[[Sequence[Any]], list[Any]] = list  # the curves, made of the parts, whose peak is sought
    is_square: bool = False  # whether that peak is the square of the answer
    alone: Collection[int] = ()  # the members that cannot share a batch
    resultant: tuple[int, ...] = ()  # the parts that count by the length of their sum, and not one by one
    built: Parts | None = None  # what the parts are before any load acts, if not zero

    def whole(self, state: State, batch: Batch, loading: int) -> Iterable[Sequence[Curve]]:
        """The parts, with what they were built as."""
        parts = self.parts(state, batch, loading)
        if not self.built:
            return parts
        return (list(map(add, *pair)) for pair in zip(parts, self.built(state, batch, loading)))


def reading_of(structure: Structure, question: Question, spans: Sequence[Span]) -> Reading:
    match question:
        case InternalForce(force=force):
            return Reading(lambda state, batch, i: ([forces[force]] for forces in state.along(batch, i).forces))
        case Stress():
            return _stress(structure, question)
        case Drift():
            chords = Chords(structure, spans)
            return Reading(partial(chords.drift, question.direction or ()), alone=chords.sliding)
        case Deflection():
            return _deflection(structure, question, spans)
    assert isinstance(question, Displacement | Rotation)
    if question.direction:
        return Reading(partial(_along, question.direction))
    three = ANGULAR if question.turns else LINEAR
    return _size(lambda state, batch, i: (curves[three] for curves in shapes(state, batch, i)))


def _deflection(structure: Structure, question: Deflection, spans: Sequence[Span]) -> Reading:
    chords = Chords(structure, spans)
    alone = chords.sliding | chords.cantilevered
    reading = _size(chords.deflection, alone) if bends_both_ways(structure) else Reading(chords.deflection, alone=alone)
    if not any(span.precamber for span in spans):
        return reading
    from vwcalc.search.precamber import built_shape, need_a_parabola

    for span in spans:
        need_a_parabola(structure, span, (*(question.path or ()), "precamber"))
    shape = cache(lambda member: built_shape(structure, chords.spans[member], member))
    return reading._replace(
        alone=chords.spans.keys(), built=lambda state, batch, i: [shape(batch.members[0])] * len(batch.stretches)
    )


def _size(parts: Parts, alone: Collection[int] = ()) -> Reading:
    return Reading(parts, lambda three: [reduce(add, (part * part for part in three))], True, alone, (0, 1, 2))


def _along(direction: Vector, state: State, batch: Batch, loading: int) -> Iterator[list[Curve]]:
    local = batch.axis.to_local(direction)
    return ([Curve.of(dot(local, curves))] for curves in shapes(state, batch, loading))


def fibres_of(structure: Structure, member: int) -> Fibres:
    fibres = structure.sections[structure.members[member].section].fibres
    assert fibres
    return fibres


def _stress(structure: Structure, question: Stress) -> Reading:
    fibres = {stretch.member: fibres_of(structure, stretch.member) for stretch in question.stretches}
    is_round = {member for member, each in fibres.items() if each.is_round and each.z and not question.faces}
    alone = is_round | {m for m, each in fibres.items() if not all(c.is_constant for c in (each.axial, each.y, each.z))}

    def parts(state: State, batch: Batch, loading: int) -> Iterator[list[Curve]]:
        per_unit = [
            stacked(curves) for curves in zip(*((f.axial, f.y, f.z) for f in (fibres[m] for m in batch.members)))
        ]
        signs = [
            stacked([Curve.of(question.faces[m][k] * state.field.one) for m in batch.members])
            for k in range(3)
            if question.faces
        ]
        for forces in state.along(batch, loading).forces:
            axial, y, z = (force * each for force, each in zip((forces.N, forces.M, forces.My), per_unit))
            if question.faces:
                yield [Curve.of(dot(signs, (axial, y, z)))]
                continue
            axial = NOTHING if question.part == "bending" else axial
            yield [axial, NOTHING, NOTHING, y, z] if batch.members[0] in is_round else [axial, y, z, NOTHING, NOTHING]

    def judged(parts: Sequence[Any]) -> list[Any]:
        """At each corner; or on a round section, at the two ends of the diameter that bends most."""
        axial, y, z, a, b = parts
        if not (absent(a) and absent(b)):
            y = y + _hypot(structure.field, a, b)
        corners = [y] if absent(z) else [y + z, y - z]
        return corners if absent(axial) else [axial + corner * sign for corner in corners for sign in (1, -1)]

    return Reading(parts, list if question.faces else judged, alone=alone, resultant=(3, 4) if is_round else ())


def _hypot(field: Field, a: Any, b: Any) -> Any:
    squares = a * a + b * b
    if not isinstance(squares, Curve):
        return np.sqrt(squares)
    # Multiplied out in floats, a sum of squares can come out just below zero where both vanish.
    return raise_to(field, squares if field.exact else apply(field, "Abs", squares), field.one / 2)
