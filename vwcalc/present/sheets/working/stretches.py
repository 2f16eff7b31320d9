"""Members stretch by stretch, in the x or the angle that a person would write."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.answering.formatters import Formatter, formatter, formatter_of
from vwcalc.answering.shares import share_of
from vwcalc.mechanics.members.batches import Batch, single
from vwcalc.mechanics.state import Along, State
from vwcalc.mechanics.work import Work
from vwcalc.model.geometry import about_parabolas
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH, force_dimension
from vwcalc.model.structure import is_angular
from vwcalc.present.sheets.sheet import Cell, Line, Paragraph, Share, the_others
from vwcalc.solving.answer import Answer

ALL_UP_TO, LARGEST = 16, 10  # a model with more members than the first shows only its largest contributors


class ShownStretch(NamedTuple):
    model: Model
    batch: Batch
    j: int
    states: Sequence[Along]

    @property
    def name(self) -> str:
        first = self.batch.first
        return first.name if first.bends else self.model.structure.label(self.batch.index)

    def force(self, state: int, force: int) -> Curve:
        return self.states[state].forces[self.j][force]

    def range(self) -> Line:
        field, arc = self.model.field, self.batch.first.arc
        ends = self.batch.cuts[self.j : self.j + 2]
        if arc and field.exact:
            return "θ = ", field.formula(ends[0] / arc.radius), " to ", field.formula(ends[1] / arc.radius)
        if arc:
            first, last = (tree.Number(math.degrees(as_float(x / arc.radius))) for x in ends)
            return "θ = ", first, "° to ", last, "°"
        start, end = (
            formatter(self.model, LENGTH).expr(x + self.model.structure.offset(self.batch.index)) for x in ends
        )
        return start, " to ", end

    def formula(self, curve: Curve, shown: Formatter) -> Expr:
        field, arc, offset = self.model.field, self.batch.first.arc, self.model.structure.offset(self.batch.index)
        if arc:
            return shown.curve(curve.substituted(field, arc.radius, 0), arc.angle, "theta")
        return shown.curve(
            curve.substituted(field, field.one, -offset) if offset else curve, offset + self.batch.length
        )


def stretches(model: Model, members: Sequence[int], states: Sequence[State]) -> Iterator[ShownStretch]:
    for member in members:
        batch = single(states[0].structure, member, [state.loading for state in states])
        along = [state.along(batch, i) for i, state in enumerate(states)]
        yield from (ShownStretch(model, batch, j, along) for j in batch.stretches)


def force_formatter(model: Model, state: State, force: int) -> Formatter:
    return formatter(
        model, force_dimension(force), state.scale_of(is_angular(force)) * (1000 if state.equations.is_large else 10)
    )


def x_note(model: Model, members: Sequence[int]) -> str:
    structure = model.structure
    unit = f" ({model.units.length})" if model.units.length else ""
    if structure.is_beam:
        return f"x{unit} runs from the left end."
    arcs = " On an arc x = R·θ, with θ in radians." if any(structure.members[m].arc for m in members) else ""
    arcs += about_parabolas(structure.members[m] for m in members)
    return f"x{unit} runs from the first node of each member.{arcs}"


def chosen_members(model: Model, work: Work, full: bool) -> list[int]:
    count = len(model.structure.members)
    if full or count <= ALL_UP_TO:
        return list(range(count))
    sizes = abs(model.field.samples(work.by_member(count)))
    largest: list[int] = np.argsort(-np.round(sizes / (sizes.max() or 1), 9), kind="stable")[:LARGEST].tolist()
    return largest


def left_out(model: Model, members: Sequence[int]) -> Iterator[Paragraph]:
    yield from the_others(len(model.structure.members) - len(members), "member", "These are the largest contributors; ")


def share(answer: Answer, value: Scalar) -> Cell:
    if formatter_of(answer).is_zero(answer.value):
        return ""
    fraction = share_of(answer, value)
    return "" if fraction is None else Share(fraction)
