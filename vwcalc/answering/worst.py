"""The one search for the worst that a bound can meet in a case: over places, senses and arrangements of the loads.

`solve`, `check`, `size` and the pictures all ask here.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.answering import dispatch
from vwcalc.answering.checks import ROUNDING, Check, expected, is_worse
from vwcalc.errors import InputError
from vwcalc.model.lines import lines_of
from vwcalc.model.loads import Point
from vwcalc.model.questions import Question, Stretch
from vwcalc.model.spans import spans_of
from vwcalc.search.maxima import first_largest, search_of
from vwcalc.search.play import need_determined
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

NEAR_THING = 0.99  # the envelope of loads that move is sampled, so a span that comes this close is solved in full


def checks_of(answer: Answer, analysis: Analysis | None) -> Iterator[Check]:
    question, analysis = answer.question, analysis and analysis.on(answer.case)
    if question.expect:
        yield expected(answer, question.expect)
    if question.limit:
        yield _governing(answer, analysis)
    if question.at_least:
        yield lower_check(answer, analysis)


def _governing(answer: Answer, analysis: Analysis | None) -> Check:
    question, case = answer.question, answer.case
    if analysis is None or question.from_ends or not _has_a_limit_for_each_span(analysis, question):
        worst = _overall(answer, analysis)
    elif analysis.field.exact:
        worst = max(limit_checks(answer, analysis), key=is_worse)
    else:
        worst = span_check(analysis, question, case, first_largest(usages(analysis, question, case)))
    if analysis and answer.arrangement and question.is_maximum and worst.passed and (worst.usage or 0) > NEAR_THING:
        near = np.flatnonzero(usages(analysis, question, case) > NEAR_THING).tolist()
        return max([worst, *(span_check(analysis, question, case, span) for span in near)], key=is_worse)
    return worst


def _has_a_limit_for_each_span(analysis: Analysis, question: Question) -> bool:
    varies = question.is_maximum and question.limit and (question.limit.uses_span or question.from_ends)
    return bool(varies and search_of(analysis, question).spans[1:])


def limit_checks(answer: Answer, analysis: Analysis) -> list[Check]:
    """One check; or one for each span that has a limit of its own."""
    analysis = analysis.on(answer.case)
    if not _has_a_limit_for_each_span(analysis, answer.question):
        return [_overall(answer, analysis)]
    spans = search_of(analysis, answer.question).spans
    return [span_check(analysis, answer.question, answer.case, span) for span in range(len(spans))]


def _overall(answer: Answer, analysis: Analysis | None) -> Check:
    """A limit is on the size of an answer, so a rise counts against a limit on the sag."""
    question = answer.question
    if analysis and question.is_maximum:
        length = (answer.span or search_of(analysis, question).spans[0]).length
    else:
        length = _span(question, "limit", analysis)
    check = _against(answer, length)
    has_another_sense = question.senses[0] and not question.in_size and (question.is_maximum or answer.arrangement)
    if analysis and has_another_sense and check.usage is not None:
        return _against(dispatch.answer(analysis, replace(question, in_size=True), answer.case), length)
    return check


def span_check(analysis: Analysis, question: Question, case: str, index: int) -> Check:
    """Of one span of a maximum."""
    assert question.over
    analysis = analysis.on(case)
    spans = search_of(analysis, question).spans
    over = replace(question.over, stretches=spans[index].stretches) if spans[1:] else question.over
    return _against(dispatch.answer(analysis, replace(question, over=over, in_size=True), case), spans[index].length)


def usages(analysis: Analysis, question: Question, case: str) -> Array:
    """The share of its limit that each span of a maximum uses, in floats."""
    return np.asarray(span_sizes(analysis, question, case) / search_of(analysis.on(case), question).allowed)


def span_sizes(analysis: Analysis, question: Question, case: str) -> Array:
    analysis = analysis.on(case)
    need_determined(analysis, question, case)
    if not analysis.model.moving_load(case):
        return search_of(analysis, question).sizes(case)
    from vwcalc.search.envelope import envelope_of

    envelope = envelope_of(analysis, question)
    return analysis.keeping((envelope, case), lambda: envelope.sizes(case))


def _against(answer: Answer, span: Scalar) -> Check:
    limit = answer.question.limit
    assert limit
    field, allowed = answer.model.field, limit.of_span(span)
    share = field.value(field.clean(answer.value, answer.scale) / allowed)
    usage = None if share is None else abs(share)
    return Check("limit", limit.text, None if usage is None else usage <= 1 + ROUNDING, answer, allowed, usage)


def lower_check(answer: Answer, analysis: Analysis | None) -> Check:
    """Of the least value in the sense asked: a reaction that pulls down does not meet a bound on one that pushes up."""
    field, bound = answer.model.field, answer.question.at_least
    assert bound
    answer = dispatch.least(analysis, answer) if analysis else answer
    allowed = bound.of_span(answer.span.length if answer.span else _span(answer.question, "at_least", analysis))
    value = field.clean(answer.value, answer.scale)
    if (usage := _lower_usage(field, value, allowed)) is None:
        return Check("at_least", bound.text, None, answer, allowed)
    return Check("at_least", bound.text, usage <= 1 + ROUNDING, answer, allowed, usage)


def _lower_usage(field: Field, value: Scalar, allowed: Scalar) -> float | None:
    side, sign = field.known_sign(allowed), field.known_sign(value)
    if side is None or sign is None:
        return None
    if side != sign:
        return math.inf if sign < side else 0.0
    return field.value(allowed / value if sign > 0 else value / allowed) if sign else 1.0


def _span(question: Question, key: str, analysis: Analysis | None) -> Scalar:
    """The length that `span` stands for in a bound on a question at a point."""
    bound = question.limit if key == "limit" else question.at_least
    if not (bound and bound.uses_span):
        return 0
    if analysis is None:
        raise InputError("a measured problem has no span", (*(question.path or ()), key))
    model = analysis.model
    point, meeting = question.point or Point(), lines_of(model.structure).meeting
    members = [point.member] if point.member >= 0 else [] if point.node is None else [m for m, _ in meeting[point.node]]
    spans = [span.length for span in spans_of(model.structure, [Stretch(member, 0, 0) for member in members])]
    if not spans or not all(model.field.is_zero(span - spans[0], span) for span in spans):
        hint = "name the `member` (in a beam, the `side`), or give the limit as a length"
        raise InputError("`span` could mean more than one length here", (*(question.path or ()), key), hint)
    return spans[0]
