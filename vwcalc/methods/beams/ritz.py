"""Ritz's method: of the shapes v = v₀ + Σ aᵢ·φᵢ, the one at which the total potential energy is stationary.

Π = ½ ∫ EI·(v″ − κ)² dx + ½ Σ k·(v − settlement)² − Σ load · v  =  ½ aᵀ K a − fᵀ a + constant

A bed adds ½ ∫ k·v² dx, and a spring in a joint ½ k·(its opening)².
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from vwcalc.algebra.calculus import derivative, integral
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.linear.semidefinite import factor_semidefinite
from vwcalc.algebra.numeric.extremes import Piece
from vwcalc.algebra.scalars import Array, Scalar, Solver, dot
from vwcalc.errors import InputError, NeedsFormulas, NoClosedFormError, listed, nearest
from vwcalc.methods.beams.beam_line import BeamLine
from vwcalc.methods.unit_load import movement
from vwcalc.model.model import Ritz
from vwcalc.model.questions import Coefficient, Movement
from vwcalc.model.structure import MOMENT, SHEAR, JointSpring
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

TrialShape = list[Curve]  # one for each segment
MOST_IN_FLOATS = 6  # the degree of a polynomial shape beyond which its energy is lost in round-off


class Stationary(NamedTuple):
    ritz: Ritz
    stiffness: Array
    loads: Array
    coefficients: Array
    true_value: Scalar | None = None
    kind: Literal["ritz"] = "ritz"


def by_ritz(analysis: Analysis, question: Movement | Coefficient, case: str) -> Answer:
    ritz, field = analysis.model.ritz, analysis.field
    if ritz is None:
        raise InputError("the Ritz method needs a trial shape", question.path, "add `ritz: {series: sine, terms: 3}`")
    beam = BeamLine(analysis, question, case, [piece.end for piece in ritz.given])
    given = _on_segments(beam, ritz.given)
    _check_admissible(beam, ritz, given, is_given=True)
    shapes = admissible_shapes(beam, ritz)
    record = _stationary(beam, ritz, given, shapes)
    if isinstance(question, Coefficient):
        if (name := question.subject) not in ritz.unknowns:
            raise InputError(f"there is no unknown {name}", question.path, nearest(name, ritz.unknowns, "unknowns"))
        index, scale = ritz.unknowns.index(name), field.scale_of(record.coefficients)
        return Answer(analysis.model, question, case, record.coefficients[index], scale, calculation=record)
    answer = beam.answer(question, [v0 + dot(record.coefficients, each) for v0, *each in zip(given, *shapes)])
    return replace(answer, calculation=record._replace(true_value=_true_value(analysis, question, case)))


def _true_value(analysis: Analysis, question: Movement, case: str) -> Scalar | None:
    try:
        return None if question.is_equation else movement(analysis, question, case).value
    except NoClosedFormError:
        return None


def _on_segments(beam: BeamLine, pieces: Sequence[Piece]) -> TrialShape:
    shape, index = [], 0
    for end in beam.cuts[1:]:
        shape.append(pieces[index].curve)
        index += beam.field.is_zero(pieces[index].end - end, beam.length)
    return shape


def admissible_shapes(beam: BeamLine, ritz: Ritz) -> list[TrialShape]:
    shapes = [_on_segments(beam, pieces) for pieces in ritz.shapes]
    for shape in shapes:
        _check_admissible(beam, ritz, shape, is_given=False)
    return shapes


def _check_admissible(beam: BeamLine, ritz: Ritz, shape: TrialShape, is_given: bool) -> None:
    field = beam.field
    inside = [
        curve.at(field, a + (b - a) * n / 7) for curve, a, b in zip(shape, beam.cuts, beam.cuts[1:]) for n in (2, 3)
    ]
    size = 1e5 * field.scale_of(inside)

    def require(value: Scalar, cut: int, slope: bool, fault: str) -> None:
        if not field.is_zero(value * (beam.length if slope else 1), size):
            where = f"x = {plain(field.formula(beam.cuts[cut]))}"
            message = fault.format("slope" if slope else "deflection", where)
            raise InputError(message, ritz.path, "Ritz's method needs a shape that fits")

    for cut, turns, stiffness, settlement in beam.supports:
        for j in {max(cut - 1, 0), beam.segment_at(cut)} if stiffness is None else ():
            if not _is_released(beam, cut, turns, j):
                gap = beam.value(shape[j], beam.cuts[cut], turns) - (settlement if is_given else 0)
                require(gap, cut, turns, "the shape breaks a support condition: its {} at {} is not the support's")
    for cut in range(1, len(shape)):
        for slope in (False, True):
            if not _is_released(beam, cut, slope, cut - 1):
                jump = beam.value(shape[cut] - shape[cut - 1], beam.cuts[cut], slope)
                require(jump, cut, slope, "the shape breaks continuity: its {} jumps at {}")


def _is_released(beam: BeamLine, cut: int, slope: bool, segment: int) -> bool:
    """Whether a release parts a segment from the node at a cut."""
    releases = beam.structure.members[beam.members[segment]].end_freedoms
    return cut in beam.node_cuts and (int(segment < cut), MOMENT if slope else SHEAR) in releases


def _curvature(beam: BeamLine, curve: Curve) -> Curve:
    return derivative(beam.field, derivative(beam.field, curve))


def _opening(beam: BeamLine, shape: TrialShape, j: int, joint: JointSpring) -> Scalar:
    """Of a spring at one end of segment j. At the end of the beam it must lie against a rigid support."""
    cut, turns = j + joint.end, joint.force == MOMENT
    if 0 < cut < len(shape):
        return beam.value(shape[cut] - shape[cut - 1], beam.cuts[cut], turns)
    if (cut, turns, None, 0) not in beam.supports:
        raise beam.refuse("a spring at the end of the beam lies against no fixed support")
    return beam.value(shape[j], beam.cuts[cut], turns)


def _mutual_energy(beam: BeamLine, first: TrialShape, second: TrialShape) -> Scalar:
    total = sum(
        integral(beam.field, [beam.stiffness(j), _curvature(beam, a), _curvature(beam, b)], *beam.cuts[j : j + 2])
        for j, (a, b) in enumerate(zip(first, second))
    )
    for j, index in enumerate(beam.members):
        member = beam.structure.members[index]
        if (bed := beam.structure.sections[member.section].bed) is not None:
            total += bed * integral(beam.field, [first[j], second[j]], *beam.cuts[j : j + 2])
        for joint in (
            joint for joint in member.joints if j + joint.end in beam.node_cuts and joint.force in (SHEAR, MOMENT)
        ):
            total += joint.stiffness * _opening(beam, first, j, joint) * _opening(beam, second, j, joint)
    for cut, turns, stiffness, _ in beam.supports:
        j = beam.segment_at(cut)
        if stiffness and not _is_released(beam, cut, turns, j):
            total += (
                stiffness * beam.value(first[j], beam.cuts[cut], turns) * beam.value(second[j], beam.cuts[cut], turns)
            )
    return total


def _load_work(beam: BeamLine, shape: TrialShape) -> Scalar:
    field, total = beam.field, 0 * beam.field.one
    for cut, j, *sizes in beam.concentrated:
        total += dot(sizes, [beam.value(shape[j], beam.cuts[cut], slope) for slope in (False, True)])
    for segments, force, couple, curvature in beam.spread:
        for j in segments:
            v = shape[j]
            products = [force, v], [couple, derivative(field, v)], [curvature, beam.stiffness(j), _curvature(beam, v)]
            total += sum(integral(field, factors, *beam.cuts[j : j + 2]) for factors in products)
    for cut, turns, stiffness, settlement in beam.supports:
        total += (stiffness or 0) * settlement * beam.value(shape[beam.segment_at(cut)], beam.cuts[cut], turns)
    return total


def stiffness_of(beam: BeamLine, ritz: Ritz, shapes: list[TrialShape]) -> tuple[Array, Solver]:
    field = beam.field
    if not field.exact and max(len(curve.coefficients) for shape in shapes for curve in shape) > MOST_IN_FLOATS + 1:
        raise NeedsFormulas
    K = field.zeros(len(shapes), len(shapes))
    for i, first in enumerate(shapes):
        for j, second in enumerate(shapes[: i + 1]):
            K[i, j] = K[j, i] = field.simplify(_mutual_energy(beam, first, second) * field.one)
    solver, open_ = factor_semidefinite(field, K)
    if len(open_):
        names = listed(name for name, part in zip(ritz.unknowns, open_[0]) if part)
        raise InputError(f"the energy does not fix {names}: their shapes add up to one that bends nothing", ritz.path)
    return K, solver


def _stationary(beam: BeamLine, ritz: Ritz, given: TrialShape, shapes: list[TrialShape]) -> Stationary:
    field, (K, solver) = beam.field, stiffness_of(beam, ritz, shapes)
    f = field.array([field.simplify(_load_work(beam, shape) - _mutual_energy(beam, shape, given)) for shape in shapes])
    return Stationary(ritz, K, f, field.array([field.simplify(a) for a in solver(f)]))
