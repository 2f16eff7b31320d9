"""Betti's theorem between the real beam, with its reactions among its loads, and a simple span with a unit load at ζ.

    y(ζ) = (1 − ζ/L)·y(0) + (ζ/L)·y(L) − Σ load · v(x)
    v(x) = [(L − ζ)·x·(x² + ζ² − 2Lζ) − L·⟨x − ζ⟩³] / (6·EI·L)

v is a cubic in x whose coefficients are curves in ζ, so each load's work is a curve in ζ too. The reactions and the two
end movements then follow from the supports and from equilibrium.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, NamedTuple

from vwcalc.algebra.calculus import antiderivative
from vwcalc.algebra.curve import NOTHING, Curve, variable
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Scalar, dot
from vwcalc.mechanics.motion import external_work
from vwcalc.methods.beams.beam_line import BeamLine, Concentrated, Spread
from vwcalc.methods.unit_load import refuse_tables
from vwcalc.model.loads import Loading
from vwcalc.model.questions import Movement
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

Moments = list[list[Curve]]
"""∫ load · xᵏ for k from 0 to 3: first of the whole load, then for each segment of the part that lies beyond ζ."""


class ReferenceBeam(NamedTuple):
    beam: BeamLine
    loads: list[Concentrated | Spread]  # the reactions come last
    works: list[list[Curve]]  # of each load, for ζ in each segment
    ends: tuple[Scalar, Scalar]  # y(0) and y(L)
    kind: Literal["reference-beam"] = "reference-beam"


def by_reference_beam(analysis: Analysis, question: Movement, case: str) -> Answer:
    beam, field = BeamLine(analysis, question, case), analysis.field
    EI = _uniform_stiffness(beam)
    given: list[Concentrated | Spread] = [*beam.concentrated, *beam.spread]
    *sizes, first, last = _unknowns(beam, EI, given)
    loads = given + [_reaction(beam, i, size) for i, size in enumerate(sizes)]
    works = [_work(beam, EI, _moments(beam, load)) for load in loads]
    chord = Curve.polynomial(first, (last - first) / beam.length)
    deflection = [(chord - sum(work[j] for work in works)).map(field.simplify) for j in range(len(beam.members))]
    answer = beam.answer(question, deflection)
    refuse_tables(analysis.field, answer.pieces)
    if question.probes:
        solved = external_work(Loading(question.probes), analysis.state(case))
        analysis.findings.agree(answer.value, solved, answer.scale, question.name)
    return replace(answer, calculation=ReferenceBeam(beam, loads, works, (first, last)))


def _uniform_stiffness(beam: BeamLine) -> Scalar:
    first, *others = map(beam.stiffness, range(len(beam.members)))
    if any(member.end_freedoms for member in beam.structure.members):
        raise beam.refuse("the beam has a hinge, a sliding joint or a splice, and the reference beam has none")
    if any(load.curvature for load in beam.spread):
        raise beam.refuse("a temperature gradient or an imposed curvature bends the beam without a load")
    if not all(s.is_constant and beam.field.is_zero(s.constant - first.constant, s.constant) for s in (first, *others)):
        raise beam.refuse("EI changes along the beam, and the reference beam is uniform")
    return first.constant


def _reaction(beam: BeamLine, index: int, size: Scalar) -> Concentrated:
    cut, turns = beam.supports[index].cut, beam.supports[index].turns
    return Concentrated(cut, beam.segment_at(cut), *((0, size) if turns else (size, 0)))


def _moments(beam: BeamLine, load: Concentrated | Spread) -> Moments:
    field, segments = beam.field, range(len(beam.members))
    powers = [Curve.polynomial(*[0] * k, field.one) for k in range(4)]
    densities = [power * load.force + (powers[k - 1] * load.couple * k) for k, power in enumerate(powers)]
    if isinstance(load, Concentrated):
        whole = [Curve.of(density.at(field, beam.cuts[load.cut])) for density in densities]
        return [whole, *(whole if j < load.cut else [NOTHING] * 4 for j in segments)]
    total, beyond = [NOTHING] * 4, []
    for j in reversed(segments):
        start, end = beam.cuts[j : j + 2]
        passed = [antiderivative(field, d, start, end) if j in load.segments else NOTHING for d in densities]
        total = [before + part.at(field, end) for before, part in zip(total, passed)]
        beyond.append([whole - part for whole, part in zip(total, passed)])
    return [total, *reversed(beyond)]


def _work(beam: BeamLine, EI: Scalar, moments: Moments) -> list[Curve]:
    L, zeta, one = beam.length, variable(beam.field), Curve.of(beam.field.one)
    everywhere = NOTHING, (L - zeta) * (zeta * zeta - zeta * 2 * L), NOTHING, L - zeta
    past_the_load = [term * L for term in (zeta * zeta * zeta, zeta * zeta * -3, zeta * 3, -one)]
    whole, *beyond = moments
    return [Curve.of(dot(everywhere, whole) + dot(past_the_load, part)) / (6 * EI * L) for part in beyond]


def _unknowns(beam: BeamLine, EI: Scalar, given: list[Concentrated | Spread]) -> list[Scalar]:
    """Each reaction, then y(0) and y(L): from one equation at each support, and two of equilibrium."""
    field, count = beam.field, len(beam.supports)

    def column(load: Concentrated | Spread) -> list[Scalar]:
        moments = _moments(beam, load)
        return [*at_supports([-work for work in _work(beam, EI, moments)]), *(m.constant for m in moments[0][:2])]

    def at_supports(y: list[Curve]) -> list[Scalar]:
        return [beam.value(y[beam.segment_at(s.cut)], beam.cuts[s.cut], s.turns) for s in beam.supports]

    along = variable(field) / beam.length
    columns = [column(_reaction(beam, i, field.one)) for i in range(count)]
    columns += [[*at_supports([shape] * len(beam.members)), 0, 0] for shape in (field.one - along, along)]
    matrix, right = field.array(columns).T, field.array([*(s.settlement for s in beam.supports), 0, 0])
    for i, support in enumerate(beam.supports):
        matrix[i, i] += 1 / support.stiffness if support.stiffness else 0
    for load in given:
        right = right - field.array(column(load))
    return [field.simplify(value) for value in field.factor(Matrix.of(matrix))(right)]
