"""Each limit over all its cases and members: what governs, and what comes close."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array, dot
from vwcalc.answering.checks import ROUNDING, Check, is_worse
from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.solution import SolvedModel, unvalued
from vwcalc.answering.worst import span_check, usages
from vwcalc.errors import NoClosedFormError
from vwcalc.mechanics.motion import node_motion
from vwcalc.model.holding import holding_of
from vwcalc.model.model import Model
from vwcalc.model.questions import Displacement, Stretch
from vwcalc.model.spans import Span, spans_of
from vwcalc.model.structure import Vector
from vwcalc.reading.questions.expectations import rounding_tolerance
from vwcalc.search.maxima import has_same_spans, search_of
from vwcalc.solving.answer import Answer

MOST_FAILING = 12  # spans, besides the one that governs each case, that get a unit load of their own
ENDS_MOVE = 0.1  # of a displacement, past which it is not what a code means by deflection


class MemberUse(NamedTuple):
    """One span, in the case that is worst for it. The figures are in the file's force and length."""

    span: Span
    number: int  # among the question's spans
    case: str
    value: float
    allowed: float

    @property
    def usage(self) -> float:
        return self.value / self.allowed

    @property
    def passed(self) -> bool:
        return self.usage <= 1 + ROUNDING


def governing(solution: SolvedModel) -> list[Check]:
    """For each bound of each question."""
    groups = (
        [c for answer in group for c in solution.checks[answer] if c.kind == kind]
        for group in solution.by_question()
        for kind in ("limit", "at_least")
    )
    return [max(checks, key=is_worse) for checks in groups if checks]


def member_of(answer: Answer) -> str | None:
    if answer.span:
        return answer.span.name
    point = answer.point or answer.question.point
    if point is None or point.member < 0 or not isinstance(answer.model, Model):
        return None
    return spans_of(answer.model.structure, [Stretch(point.member, 0, 0)])[0].name


def member_uses(solution: SolvedModel, check: Check) -> list[MemberUse]:
    """From the worst down. There are none for a question at one point, or while symbols have no values."""
    analysis, question = solution.analysis, check.answer.question
    if analysis is None or not question.is_maximum or check.kind != "limit" or unvalued(analysis.model):
        return []
    answers = [answer for answer in solution.answers if answer.question.path == question.path]
    if any(answer.model.field is not analysis.field for answer in answers):
        return []
    question, analysis = answers[0].question, analysis.on(check.answer.case)
    answers = [a for a in answers if has_same_spans(analysis, analysis.on(a.case), question)]  # a prop makes others
    try:
        shares = np.array([usages(analysis, question, answer.case) for answer in answers])
    except NoClosedFormError:
        return []
    found, worst, cases = search_of(analysis, question), shares.max(axis=0), shares.argmax(axis=0).tolist()
    allowed, values = found.allowed.tolist(), (worst * found.allowed).tolist()
    order = np.argsort(-np.round(worst, 9), kind="stable").tolist()
    return [MemberUse(found.spans[k], k, answers[cases[k]].case, values[k], allowed[k]) for k in order]


def failing_movements(solution: SolvedModel) -> list[Check]:
    """Each movement that is over its limit, in any case and any span, with its work. The worst come first."""
    checks = [c for some in solution.checks.values() for c in some if c.kind == "limit" and c.passed is False]
    checks = [check for check in checks if check.answer.question.is_movement]
    seen = {(c.answer.question.path, c.answer.case, member_of(c.answer)) for c in checks}
    spans = [
        (use, check.answer.question)
        for check in governing(solution)
        if check.passed is False and check.answer.question.is_movement
        for use in member_uses(solution, check)
        if not use.passed and (check.answer.question.path, use.case, use.span.name) not in seen
    ]
    for use, question in sorted(spans, key=lambda pair: -pair[0].usage)[:MOST_FAILING]:
        assert solution.analysis
        asked = next(answer.question for answer in solution.answers if answer.question.path == question.path)
        checks.append(span_check(solution.analysis, asked, use.case, use.number))
    solution.work_out(check.answer for check in checks)
    return sorted(checks, key=is_worse, reverse=True)


class Uses(NamedTuple):
    shares: Array  # the most of any bound that each member uses; NaN where none covers it
    cases: list[str]  # that were solved, if those are not all; a family goes by its own name
    others: list[Check]  # that are not counted for each member, as one at a node is not


def uses_by_member(solution: SolvedModel) -> Uses | None:
    """There are none unless some limit runs along members."""
    if (analysis := solution.analysis) is None:
        return None
    bounds = [check for some in solution.checks.values() for check in some if check.kind != "expect"]
    alike = {(c.answer.question.path, c.kind, analysis.on(c.answer.case)): c for c in bounds}  # props make spans
    found = {key: member_uses(solution, check) for key, check in alike.items()}
    pairs = [(s.member, use.usage) for uses in found.values() for use in uses for s in use.span.stretches]
    if not pairs:
        return None
    pairs += [(member, c.usage) for c in bounds if c.usage is not None for member in members_judged(c.answer)]
    missed = {path for (path, kind, _), uses in found.items() if kind == "limit" and not uses}
    others = [
        check
        for check in governing(solution)
        if not members_judged(check.answer)
        or (check.answer.question.is_maximum and check.answer.question.path in missed)
    ]
    model = analysis.model
    shares = np.full(len(model.structure.members), np.nan)
    np.fmax.at(shares, np.array([member for member, _ in pairs]), np.array([usage for _, usage in pairs]))
    cases = [] if len(solution.states) == len(model.cases) else list(solution.states)
    family = [name for name, own in model.families.items() if list(own) == cases]
    return Uses(shares, family[:1] or cases, others)


def members_judged(answer: Answer) -> list[int]:
    """Those that an answer belongs to."""
    question, point = answer.question, answer.point or answer.question.point
    stretches = answer.span.stretches if answer.span else getattr(question, "uniform", ())
    return [stretch.member for stretch in stretches] or ([point.member] if point and point.member >= 0 else [])


def about_chords(solution: SolvedModel) -> Iterator[str]:
    """A limit of span/N is usually meant for the deflection from the chord."""
    for check in governing(solution) if solution.analysis else ():
        answer, question = check.answer, check.answer.question
        if not (isinstance(question, Displacement) and question.limit and question.limit.uses_span):
            continue
        if question.direction and (name := member_of(answer)) and _ends_move(solution, answer, question.direction):
            yield (
                f"The ends of {name} move too, and `displacement` counts that against {check.text}. "
                "For the movement from the line between the ends, as codes mean it, ask for `deflection: max`."
            )


def _ends_move(solution: SolvedModel, answer: Answer, direction: Vector) -> bool:
    assert solution.analysis
    structure, field, point = solution.analysis.structure, answer.model.field, answer.point or answer.question.point
    if answer.model.field is not solution.model.field or point is None or not answer.value:
        return False
    span = answer.span or spans_of(structure, [Stretch(point.member, 0, 0)])[0]
    own = range(span.first, span.last) if structure.is_beam else structure.parts(point.member)
    state = (answer.analysis_in(solution.analysis)).state(answer.case)
    held = [
        n
        for n in (span.first, span.last)
        if any(dot(direction, way) for way in holding_of(structure).directions(n, own))
    ]
    moves = [dot(direction, node_motion(state, node)) for node in held]
    return any(abs(field.value(move / answer.value) or 0) > ENDS_MOVE for move in moves)


def rounding_advice(check: Check) -> str:
    answer, expect = check.answer, check.answer.question.expect
    if check.kind != "expect" or check.passed is not False or not expect or expect.allowance or answer.pieces:
        return ""
    got, wanted = map(formatter_of(answer).number, (answer.value, check.allowed))
    if got is None or wanted is None:
        return ""
    tolerance = rounding_tolerance(expect.text, got, wanted, answer.model.parameters)
    return (
        f"A whole number must be met exactly; to allow for rounding, add `tolerance: {tolerance}`." if tolerance else ""
    )


def about_rounding(solution: SolvedModel) -> list[str]:
    notes = (
        f"The answer for {answer.question.name} rounds to {check.text}. {advice}"
        for answer, checks in solution.checks.items()
        for check in checks
        if (advice := rounding_advice(check))
    )
    return list(dict.fromkeys(notes))
