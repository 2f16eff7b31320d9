"""What a question reads along a member, as curves: a movement, a force, a deflection, a drift or a stress."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial, reduce
from operator import add, attrgetter
from typing import Any, NamedTuple

import numpy as np

from vwcalc.algebra.calculus import raise_to
from vwcalc.algebra.curve import NOTHING, Curve, stacked
from vwcalc.algebra.scalars import Terms, absent, dot, minus, plus, times
from vwcalc.mechanics.batches import Batch
from vwcalc.mechanics.motion import point_motion, shapes
from vwcalc.mechanics.state import State
from vwcalc.model.loads import Point
from vwcalc.model.questions import Question
from vwcalc.model.sections import Fibres
from vwcalc.model.spans import Span
from vwcalc.model.structure import END, LINEAR, START, Structure, Vector, X, Y, is_angular, unit_vector

Parts = Callable[[State, Batch, int], Iterable[Sequence[Curve]]]
"""Gives some curves for each stretch, all linear in the state. The number says which of the batch's loadings it has."""


class Reading(NamedTuple):
    parts: Parts
    judged: Callable[[Sequence[Any]], list[Any]] = list  # the curves, made of the parts, whose peak is sought
    is_square: bool = False  # whether that peak is the square of the answer
    alone: Collection[int] = ()  # the members that cannot share a batch


def reading_of(structure: Structure, question: Question, spans: Sequence[Span]) -> Reading:
    if question.quantity == "force":
        return Reading(lambda state, batch, i: ([forces[question.force]] for forces in state.along(batch, i).forces))
    if question.quantity == "stress":
        return _stress(structure, question)
    if question.quantity in ("deflection", "drift"):
        chords = Chords(structure, spans)
        if question.direction:
            return Reading(partial(chords.drift, question.direction), alone=chords.alone)
        is_space = len(structure.kind.axes) == 3
        return Reading(chords.deflection, _squared if is_space else list, is_space, chords.alone)
    if question.direction:
        return Reading(partial(_along, question.direction))
    return Reading(lambda state, batch, i: (curves[LINEAR] for curves in shapes(state, batch, i)), _squared, True)


def _along(direction: Vector, state: State, batch: Batch, loading: int) -> Iterator[list[Curve]]:
    local = batch.axis.to_local(direction)
    return ([Curve.of(dot(local, curves))] for curves in shapes(state, batch, loading))


def _squared(parts: Sequence[Any]) -> list[Any]:
    return [reduce(add, (part * part for part in parts))]


class Chords:
    """The line between the moved ends of each span. If one end is free, the line goes with the other."""

    def __init__(self, structure: Structure, spans: Sequence[Span]) -> None:
        self.structure, self.field = structure, structure.field
        self.spans = {stretch.member: span for span in spans for stretch in span.stretches}
        self.ends = np.zeros((len(structure.members), 2), int)
        for end, name in enumerate(("first", "last")):
            self.ends[list(self.spans), end] = list(map(attrgetter(name), self.spans.values()))
        across = [i for i in structure.kind.freedoms if not is_angular(i) and (i == Y or not structure.is_beam)]
        across = [i for i in across if i not in structure.out_of_plane]
        self.is_free = np.bincount(structure.arrays.ends.ravel(), minlength=len(structure.names)) == 1
        self.is_free[[link.node for link in structure.links if any(link.direction[i] for i in across)]] = False
        sliding = {i for i in structure.released if not all(is_angular(f) for _, f in structure.members[i].releases)}
        for (_, force), flexibilities in structure.joint_flexibilities.items():
            sliding.update(() if is_angular(force) else np.flatnonzero(flexibilities).tolist())
        self.alone = {s.member for member in sliding & self.spans.keys() for s in self.spans[member].stretches}

    def end_points(self, span: Span) -> list[Point]:
        """A sliding joint parts a member's end from its node."""
        points = {node: Point(node) for node in (span.first, span.last)}
        for index in (stretch.member for stretch in span.stretches):
            member = self.structure.members[index]
            for end, force in member.partings:
                if member.nodes[end] in points and not is_angular(force):
                    points[member.nodes[end]] = Point(None, index, member.length if end == END else 0)
        return list(points.values())

    def _moves(self, state: State, batch: Batch) -> list[Terms]:
        if len(batch.members) == 1:
            return [point_motion(state, point)[LINEAR] for point in self.end_points(self.spans[batch.index])]
        at_nodes, freedoms = state.u[state.equations.equilibrium.node_rows], self.structure.kind.freedoms
        return [batch.six(batch.take(at_nodes, node), freedoms)[LINEAR] for node in batch.take(self.ends)]

    def _chord(self, batch: Batch) -> tuple[Terms, Terms]:
        first, last = (batch.take(self.structure.arrays.points, node) for node in batch.take(self.ends))
        return tuple(first), tuple(last[i] - first[i] if i in self.structure.kind.axes else 0 for i in range(3))

    def share(self, batch: Batch) -> Curve:
        """How much of the last end's movement the line has at x; the first end gives the rest."""
        (first, chord), start = self._chord(batch), batch.take(self.structure.arrays.points, batch.ends[START])
        place = plus(batch.axis.to_global(batch.axis.path), [a - b for a, b in zip(start, first)])
        first_is_free, last_is_free = (1 * batch.take(self.is_free, node) for node in batch.take(self.ends))
        is_held = 1 - (first_is_free - last_is_free) ** 2
        along: Curve = Curve.of(dot(place, chord)) * (is_held * self.field.one / dot(chord, chord))
        return along + Curve.of(first_is_free * (1 - last_is_free) * self.field.one)

    def normals(self, batch: Batch) -> list[Terms]:
        """The directions across the chord. In space they are the three axes, each less its part along the chord."""
        kind, field, (_, chord) = self.structure.kind, self.field, self._chord(batch)
        if kind.name in ("beam", "grid"):
            return [unit_vector(field, kind.up, 3)]
        if kind.is_plane:
            return [times(1 / field.norm(chord), (-chord[Y], chord[X], 0))]
        return [minus(unit_vector(field, i, 3), times(chord[i] / dot(chord, chord), chord)) for i in range(3)]

    def deflection(self, state: State, batch: Batch, loading: int) -> Iterator[list[Curve]]:
        (first, last), share, normals = self._moves(state, batch), self.share(batch), self.normals(batch)
        lines = [share * dot(normal, minus(last, first)) + dot(normal, first) for normal in normals]
        for curves in shapes(state, batch, loading):
            yield [Curve.of(dot(batch.axis.to_local(n), curves)) - line for n, line in zip(normals, lines)]

    def drift(self, direction: Vector, state: State, batch: Batch, loading: int) -> list[list[Curve]]:
        first, last = self._moves(state, batch)
        return [[Curve.of(dot(direction, minus(last, first)))]] * len(batch.stretches)


def fibres_of(structure: Structure, member: int) -> Fibres:
    fibres = structure.sections[structure.members[member].section].fibres
    assert fibres
    return fibres


def _stress(structure: Structure, question: Question) -> Reading:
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
            axial = NOTHING if question.detail[0] == "bending" else axial
            yield [axial, NOTHING, NOTHING, y, z] if batch.members[0] in is_round else [axial, y, z, NOTHING, NOTHING]

    def judged(parts: Sequence[Any]) -> list[Any]:
        """At each corner; or on a round section, at the two ends of the diameter that bends most."""
        axial, y, z, a, b = parts
        if not (absent(a) and absent(b)):
            y = y + raise_to(structure.field, a * a + b * b, structure.field.one / 2)
        corners = [y] if absent(z) else [y + z, y - z]
        return corners if absent(axial) else [axial + corner * sign for corner in corners for sign in (1, -1)]

    return Reading(parts, list if question.faces else judged, alone=alone)
