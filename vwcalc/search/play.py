"""Which questions have one answer, where slack parts leave a structure some play."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vwcalc.algebra.scalars import Scalar
from vwcalc.mechanics.mechanisms import MechanismError
from vwcalc.mechanics.members.batches import single
from vwcalc.mechanics.motion import external_work, point_motion
from vwcalc.mechanics.nonlinear.one_way import inactive_parts, inactive_words
from vwcalc.mechanics.nonlinear.play import Play
from vwcalc.mechanics.state import State
from vwcalc.mechanics.system import UnstableError
from vwcalc.model.loads import Loading
from vwcalc.model.questions import Question
from vwcalc.model.structure import ANGULAR, LINEAR
from vwcalc.search.maxima import search_of
from vwcalc.solving.analysis import Analysis

PLAY = "Where slack parts leave the structure free to move a little, a movement that this changes is not given."


def need_determined(analysis: Analysis, question: Question, case: str) -> None:
    """Refuse a movement that changes with the play."""
    if not (analysis.solver.one_way and question.is_movement):
        return
    first_order = analysis.first_order if analysis.model.is_second_order else analysis
    if not isinstance(state := first_order.state(case), Play):
        return
    analysis.findings.notes[PLAY] = None
    field, is_angular = analysis.field, question.turns
    if all(
        field.is_zero(change, 1e5 * motion.scale_of(is_angular, moves=True))
        for motion in state.motions
        for change in _changes(analysis, question, motion)
    ):
        return
    prefix = f"in case {case}, " if len(analysis.model.cases) > 1 else ""
    cause = f"{prefix}{inactive_words(*inactive_parts(state))}, which leaves the structure free to move a little"
    message = f"{cause}: this movement has no one value{_range(analysis, question, state)}"
    hint = "ask in a `case` with a side load, however small, or pretension the rods with a `misfit`"
    raise (UnstableError if question.path else MechanismError)(message, question.path, hint)


def _changes(analysis: Analysis, question: Question, motion: State) -> Iterator[Scalar]:
    """What the question reads in a free motion."""
    if question.stretches:
        reading = search_of(analysis, question).reading
        for member, start, end in question.stretches:
            [curves] = reading.parts(motion, single(motion.structure, member, [motion.loading]), 0)
            places = [start + (end - start) * motion.field.one * n / 17 for n in (1, 8, 15)]
            yield from (curve.at(motion.field, x) for curve in curves for x in places)
    elif question.probes:
        yield external_work(Loading(question.probes), motion)
    elif question.point:
        yield from point_motion(motion, question.point)[ANGULAR if question.turns else LINEAR]


def _range(analysis: Analysis, question: Question, state: Play) -> str:
    field, units, probes = analysis.field, analysis.model.units, Loading(question.probes)
    if question.stretches or not question.probes or field.open_symbols:
        return ""
    if analysis.model.is_second_order:  # the thrust takes it past either end
        return ""
    solved, *rates = (field.sample(external_work(probes, each)) for each in (state, *state.motions))
    factor, unit = (float(units.magnification), units.displacement) if question.is_length else (1, "rad")
    low, high = (factor * (solved + change) for change in state.range_of(np.array(rates)))
    return f", and lies anywhere from {low:.4g} to {high:.4g} {unit}".rstrip()
