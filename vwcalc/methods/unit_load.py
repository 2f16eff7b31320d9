"""The unit-load method: 1 · Δ is the work of a unit load's forces through the real deformations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import TYPE_CHECKING, Literal, NamedTuple

from vwcalc.algebra.calculus import is_tabulated
from vwcalc.algebra.field import Field
from vwcalc.algebra.numeric.extremes import Piece
from vwcalc.algebra.scalars import Scalar, as_float, dot, plus, times
from vwcalc.errors import NeedsFormulas, NoClosedFormError
from vwcalc.mechanics.members.batches import single
from vwcalc.mechanics.motion import external_work, point_motion
from vwcalc.mechanics.state import State
from vwcalc.mechanics.system import Response
from vwcalc.mechanics.work import Work, virtual_work, with_creep
from vwcalc.model.geometry import normalised
from vwcalc.model.loads import Load, Loading, Point
from vwcalc.model.questions import Deflection, Displacement, Drift, InternalForce, Movement, Question, Rotation
from vwcalc.model.structure import ANGULAR, LINEAR, Structure, Vector, is_angular
from vwcalc.search.chords import Chords
from vwcalc.search.curves import pieces_of, tracer_for
from vwcalc.search.maxima import search_of
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

if TYPE_CHECKING:
    from vwcalc.solving.answer import Calculation

Procedure = Callable[[Response, tuple[Load, ...]], tuple[Work, "Calculation"]]
"""Finds the movement that goes with some unit loads, by term, with the record of its calculation."""


LONGEST_TERM = 600  # the work of a bed and that of bending can each be far longer than their sum


class UnitLoad(NamedTuple):
    real: State
    virtual: State
    kind: Literal["unit-load"] = "unit-load"


def by_unit_load(real: Response, probes: tuple[Load, ...]) -> tuple[Work, UnitLoad]:
    [virtual] = real.system.under_unit_loads([probes])
    return virtual_work(virtual, real), UnitLoad(real, virtual)


def movement(analysis: Analysis, question: Movement, case: str, measure: Procedure = by_unit_load) -> Answer:
    state = analysis.state(case)
    scale = state.scale_of(question.turns, moves=True)
    answer = Answer(analysis.model, question, case, scale=scale, probes=question.probes)
    for own in analysis.of_stages(case):
        _need_held(own, question)
    if question.is_equation:
        return equation(answer, question, state)
    if question.is_maximum:
        _locate(analysis, answer, question)
        if analysis.defers_work and measure is by_unit_load:
            return answer
    elif not question.probes:
        assert question.point
        _aim(answer, question, state, question.point)
    return worked(analysis, answer, measure)


def _need_held(analysis: Analysis, question: Movement) -> None:
    structure, ways = analysis.structure, list[Vector | None]([question.direction])
    if question.turns and not question.direction:
        ways = [structure.unit(i) for i in structure.kind.freedoms if is_angular(i)]
    for way in ways:
        if question.stretches and not question.from_ends:
            analysis.solver.need_held(question.stretches, way)
        elif question.point and not question.direction:
            analysis.solver.need_held_at([question.point], way)


def worked(analysis: Analysis, answer: Answer, measure: Procedure = by_unit_load, keeps_terms: bool = False) -> Answer:
    """Fills in the answer from its unit load, which the solved structure must bear out."""
    state, scale = analysis.state(answer.case), answer.scale
    if state.stages:
        answer.work, answer.calculation = by_stages(analysis, answer)
    else:
        work, answer.calculation = measure(state, answer.probes)
        answer.work = with_creep(work, state.structure)
    answer.stages = analysis.by_stage(answer.case, partial(external_work, Loading(answer.probes)))
    value, gross, solved = answer.work.total(), answer.work.gross(), external_work(Loading(answer.probes), state)
    analysis.findings.agree(value, solved, max(gross, scale), answer.question.name)
    if answer.point and (built := built_in(answer, state)):
        column = state.field.zeros(len(state.structure.members))
        column[answer.point.member] = built
        answer.work = answer.work.plus(Work(state.field, {"precamber": column}, {}))
        answer.stages += (("precamber", built),) if answer.stages else ()
        value, solved, gross = value + built, solved + built, answer.work.gross()
    # Where roots hide a common factor, equal formulas differ in length.
    answer.value = min(value, solved, key=analysis.field.size)
    answer.scale = max(gross, scale * (10 if state.equations.is_large else 0.01)) if scale else gross
    is_droppable = state.structure.has_bed and not keeps_terms
    if is_droppable and max(map(analysis.field.size, answer.work.terms().values())) > LONGEST_TERM:
        answer.work, answer.calculation, answer.note = None, None, "Its separate terms are too long to write."
    return answer


def built_in(answer: Answer, state: State) -> Scalar:
    """What a precamber adds to a deflection."""
    if not (answer.span and answer.span.precamber and answer.point):
        return 0
    from vwcalc.search.precamber import built_offset

    offset = built_offset(answer.structural.structure if state.stages else state.structure, answer.span, answer.point)
    return state.field.simplify(dot(answer.probes[0].value[LINEAR], offset))


class Stages(NamedTuple):
    parts: list[tuple[Answer, Scalar]]  # the same movement in each plain case, with the factor on that
    kind: Literal["stages"] = "stages"


def by_stages(analysis: Analysis, answer: Answer) -> tuple[Work, Stages]:
    """The same unit load acts on the structure of each stage, and the works are added."""
    from vwcalc.mechanics.staged import on_links

    question, model, parts, works = _pinned(answer), analysis.model, [], []
    for case, factor in model.factors(answer.case).items():
        own, scale = analysis.on(case), analysis.state(case).scale_of(question.turns, moves=True)
        part = worked(own, Answer(own.model, question, case, scale=scale, probes=answer.probes), keeps_terms=True)
        assert part.work
        links = {term: on_links(each, own.structure, model.all_links) for term, each in part.work.links.items()}
        parts.append((part, factor))
        works.append(part.work._replace(links=links).scaled(factor))
    return reduce(Work.plus, works), Stages(parts)


def _pinned(answer: Answer) -> Question:
    """The peak of a sum is not that of its parts, which are measured where it is."""
    asked = answer.question
    subject = asked.subject or "the peak of the sum"
    kind = Rotation if asked.turns else Displacement
    return kind(name=asked.name, subject=subject, senses=asked.senses, probes=answer.probes, path=asked.path)


def work_out(analysis: Analysis, answers: Iterable[Answer]) -> None:
    """Solve, all together, the unit loads that were put off."""
    waiting = [answer for answer in answers if answer.probes and answer.work is None and answer.calculation is None]
    has_many_systems = analysis.solver.laws or analysis.solver.one_way or analysis.model.stages
    if not has_many_systems:
        analysis.system.under_unit_loads([answer.probes for answer in waiting])
    for answer in waiting:
        worked(answer.analysis_in(analysis), answer)


def _locate(analysis: Analysis, answer: Answer, question: Movement) -> None:
    state, field = analysis.state(answer.case), analysis.field
    found = search_of(analysis, question)
    answer.span, point, value, answer.note = found.maximum(answer.case, question.in_size)
    answer.point = _at_node_if_joined(state, point)
    if isinstance(question, Drift):
        _aim_at_the_ends(answer, state, times(field.sign(value) or 1, question.direction or ()))
    elif isinstance(question, Deflection):
        _aim_from_the_chord(answer, state, value, analysis.structure if state.stages else state.structure)
    else:
        _aim(answer, question, state, answer.point)
    if not field.exact:
        size = abs(as_float(value)) ** (0.5 if found.reading.is_square else 1)
        answer.value = value if question.direction and not question.from_ends else size


def _aim(answer: Answer, question: Movement, state: State, point: Point) -> None:
    """The unit load for a total acts along the movement."""
    field, direction = state.field, question.direction
    if not direction:
        turns = question.turns
        motion = point_motion(state, point)[ANGULAR if turns else LINEAR]
        parts = tuple(field.clean(field.simplify(x), answer.scale) for x in motion)
        answer.components = (0, 0, 0, *parts) if turns else parts
        direction = _axis_of(state, parts) if turns else _direction_of(state, parts)
    answer.probes = (point.load(direction),)


def _aim_at_the_ends(answer: Answer, state: State, way: Vector) -> None:
    assert answer.span
    (first, last), top = Chords(state.structure, [answer.span]).end_points(answer.span), answer.span.stretches[-1]
    answer.probes = last.load(way), first.load(times(-1, way))
    answer.point = Point(answer.span.last, top.member, top.end)


def _aim_from_the_chord(answer: Answer, state: State, peak: Scalar, structure: Structure) -> None:
    """A unit load at the peak, and opposite ones at the ends that the line hangs on.

    In a sum of stages it is the file's `structure` that says which ends are held, and not a prop that has gone.
    """
    field, point = state.field, answer.point
    assert answer.span and point
    chords = Chords(structure, [answer.span])
    span = chords.reach(structure, point.member)
    first, last = chords.end_points(span)
    across = chords.across(single(structure, point.member, []), span)
    normals, shares = [each.normal for each in across], [each.share.at(field, point.position) for each in across]
    weights = (point, [field.one] * len(shares)), (first, [s - 1 for s in shares]), (last, [-s for s in shares])
    if len(normals) > 1:
        moves = [_weighed(normals, each, point_motion(state, where)[LINEAR]) for where, each in weights]
        if span.precamber:
            from vwcalc.search.precamber import built_offset

            moves.append(built_offset(structure, answer.span, point))
        way = _direction_of(
            state, tuple(field.clean(field.simplify(x * field.one), answer.scale) for x in reduce(plus, moves))
        )
    else:
        way = times(field.sign(peak) or 1, normals[0])
    forces = [
        (where, tuple(field.clean(field.simplify(x * field.one), 1) or 0 for x in _weighed(normals, each, way)))
        for where, each in weights
    ]
    answer.probes = tuple(where.load((*force, 0, 0, 0)) for where, force in forces if any(force))


def _weighed(normals: Sequence[Vector], weights: Sequence[Scalar], vector: Vector) -> Vector:
    """The parts of a vector across a span, each times its weight."""
    return reduce(plus, (times(weight * dot(n, vector), n) for n, weight in zip(normals, weights)))


def equation(answer: Answer, question: Movement | InternalForce, state: State) -> Answer:
    pieces = pieces_of(state, tracer_for(question), question.stretches)
    refuse_tables(state.field, pieces)
    return replace(answer, pieces=tuple(pieces))


def refuse_tables(field: Field, pieces: Iterable[Piece]) -> None:
    """An integral that was found numerically cannot be written into an equation."""
    if any(is_tabulated(piece.curve) for piece in pieces):
        raise NoClosedFormError("an integral in the equation has no closed form") if field.exact else NeedsFormulas


def _at_node_if_joined(state: State, point: Point) -> Point:
    member = state.structure.members[point.member]
    for end, x in enumerate((0, member.length)):
        if state.field.is_zero(point.position - x, member.length) and not (member.bends and member.is_released(end)):
            return point._replace(node=(member.start, member.end)[end], position=x)
    return point


def _direction_of(state: State, components: Vector) -> Vector:
    field, kind = state.field, state.structure.kind
    if all(map(field.is_zero, components)):
        return times(-1, state.structure.unit(kind.up if kind.up in kind.freedoms else kind.freedoms[0]))
    if sum(map(field.size, components)) > 120:
        raise NoClosedFormError("the formula for the total is too long to be of use; its components are shorter")
    return (*normalised(field, components), 0, 0, 0)


def _axis_of(state: State, turns: Vector) -> Vector:
    if all(map(state.field.is_zero, turns)):
        return state.structure.unit(state.structure.kind.freedoms[-1])
    return 0, 0, 0, *normalised(state.field, turns)


def magnitude(field: Field, components: Vector) -> Scalar:
    present = [part for part in components if not field.is_zero(part)]
    return field.call("Abs", present[0]) if len(present) == 1 else field.norm(components)


def unit_load_words(question: Question) -> str:
    if isinstance(question, Drift):
        return "Opposite unit loads at the two ends"
    if isinstance(question, Deflection):
        return f"Unit load at {question.subject or 'the peak'}, balanced at the ends"
    noun = "couple" if question.turns else "load"
    subject, sense = question.subject.rstrip(",") or "the peak", question.senses[0] or "along the movement"
    if len(question.probes) < 2:
        return f"Unit {noun} at {subject}, {sense}"
    if subject.startswith("the chord"):
        return f"Unit couple, as two forces, for {subject}, {sense}"
    return f"Opposite unit {noun}s for {subject}, {sense}"
