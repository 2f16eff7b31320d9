"""The answer under the worst arrangement of the loads that move: pattern loads and a vehicle."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cmp_to_key, partial

from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.errors import InputError
from vwcalc.model.loads import Axles, Placing
from vwcalc.model.questions import Displacement, Effect, Question, Rotation, Stress
from vwcalc.search.patterns import along, placings
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer, Arrangement

Method = Callable[[Analysis, Question, str], Answer]
_SAMPLED = "The arrangement of the pattern load is the worst at sample values of the symbols; at others it may not be."


def worst_answer(analysis: Analysis, question: Question, case: str, method: Method) -> Answer:
    field, solver = analysis.field, analysis.system.solver
    accuracy, tried = solver.accuracy, placings(analysis, question, case)
    if question.is_maximum and any(placing.axles for placing in tried):
        tried = [_with_vehicle_nudged(analysis, question, case, method, placing) for placing in tried]
    worst = max(map(partial(_under, analysis, question, case, method), tried), key=cmp_to_key(_order))
    if (there := _at_its_peak(worst)) and analysis.model.has_vehicle(case):
        again = [
            _with_vehicle_nudged(analysis, question, case, method, each) for each in placings(analysis, there, case)
        ]
        worst = max(
            [worst, *(_under(analysis, question, case, method, each) for each in again)], key=cmp_to_key(_order)
        )
    if analysis.model.has_vehicle(case):  # an axle beside a support moves next to nothing, which passes for lost digits
        solver.accuracy = accuracy
    is_searched = question.is_maximum or not (question.is_single or isinstance(question, Stress))
    if is_searched and field.open_symbols:
        worst.note = _SAMPLED
    return worst


def _at_its_peak(answer: Answer) -> Question | None:
    """A resultant, asked where it peaks. An envelope places the vehicle for a few fixed directions of it only."""
    question, point = answer.question, answer.point
    if point and isinstance(question, Stress) and not question.faces:
        return replace(question, over=None, sides=(point,))
    if point and isinstance(question, Displacement | Rotation) and not question.direction:
        return replace(question, over=None, point=point)
    return None


def least_answer(analysis: Analysis, question: Question, case: str, method: Method) -> Answer:
    """For a lower bound."""
    if not (isinstance(question, Effect) and question.is_single):
        message = f"`at_least` cannot be checked on the {question.name} under {analysis.model.moving_load(case)}"
        raise InputError(message, (*(question.path or ()), "at_least"), "ask at one point, in one direction")
    return _under(analysis, question, case, method, along(analysis, question, case, -1))


def _under(analysis: Analysis, question: Question, case: str, method: Method, placing: Placing) -> Answer:
    arranged = analysis.arranged(placing)
    arrangement = Arrangement(analysis.model, case, placing, arranged)
    return replace(method(arranged, question, case), model=analysis.model, arrangement=arrangement)


def _with_vehicle_nudged(
    analysis: Analysis, question: Question, case: str, method: Method, placing: Placing
) -> Placing:
    from vwcalc.search.crossings import nudged

    def height(axles: Axles) -> float:
        arranged = analysis.arranged(placing._replace(axles=axles))
        arranged.defers_work = True
        return as_float(_height(method(arranged, replace(question, method=None), case)))

    return placing._replace(axles=placing.axles and nudged(analysis, placing.axles, height))


def _height(answer: Answer) -> Scalar:
    question, field = answer.question, answer.model.field
    if question.limit and answer.span and question.from_ends:
        return answer.value / question.limit.of_span(answer.span.length)
    return answer.value * field.sign(answer.value) if question.in_size else answer.value


def _order(a: Answer, b: Answer) -> int:
    return a.model.field.compare(_height(a), _height(b), 1000 * _height(a))
