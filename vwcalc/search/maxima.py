"""Where a question over a range has its answer: in which span, at which point, and how much of its limit it uses."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.numeric.extremes import TIE, Piece
from vwcalc.algebra.scalars import Array, Scalar, as_float
from vwcalc.mechanics.members.batches import single
from vwcalc.mechanics.system import Superposed
from vwcalc.model.loads import Point
from vwcalc.model.questions import Question
from vwcalc.model.spans import Span, spans_asked
from vwcalc.search.curves import peak_among
from vwcalc.search.member_peaks import MemberPeaks
from vwcalc.search.readings import reading_of
from vwcalc.solving.analysis import Analysis

FEW = 2  # with more stretches than this, the peaks of them all pick out the span to search


class Maximum(NamedTuple):
    span: Span
    point: Point
    value: Scalar  # signed, where the reading has a sign
    note: str


class SpanSearch:
    """One question over a range. It serves all the cases."""

    def __init__(self, analysis: Analysis, question: Question) -> None:
        self.analysis, self.question, self.field = analysis, question, analysis.field
        self.spans = spans_asked(analysis.structure, question)
        self.reading = reading_of(analysis.structure, question, self.spans)
        self._peaks: dict[tuple[str, ...], MemberPeaks] = {}
        self._sizes: dict[tuple[str, bool], Array] = {}

    @cached_property
    def _members(self) -> tuple[Array, Array]:
        """Those of all the spans in a row, and where each span starts among them."""
        members = [stretch.member for span in self.spans for stretch in span.stretches]
        return np.array(members), np.cumsum([0, *(len(span.stretches) for span in self.spans[:-1])])

    def by_span(self, values: Array) -> Array:
        members, starts = self._members
        return np.asarray(np.maximum.reduceat(values[members], starts))

    def of_members(self, values: Array) -> Array:
        """From a value for each span, one for each stretch of the question."""
        spread = np.zeros(len(self.analysis.structure.members))
        spread[self._members[0]] = np.repeat(values, [len(span.stretches) for span in self.spans])
        return spread[[stretch.member for stretch in self.question.stretches]]

    @cached_property
    def allowed(self) -> Array:
        """For each span, in floats."""
        limit, number = self.question.limit, self.field.sample
        assert limit
        lengths = self.field.samples(self.field.array([span.length for span in self.spans]))
        if self.field.exact:
            return np.array([number(limit.of_span(span.length)) for span in self.spans])
        distinct, places = np.unique(lengths, return_inverse=True)
        ends = [number(limit.of_span(x)) for x in distinct[[0, len(distinct) // 2, -1]].tolist()]
        line = np.interp(distinct, distinct[[0, -1]], ends[::2])
        if len(distinct) > 50 and math.isclose(line[len(line) // 2], ends[1], rel_tol=1e-13):  # as span/360 is
            return np.asarray(line[places])
        return np.array([number(limit.of_span(x)) for x in distinct.tolist()])[places]

    def sizes(self, case: str, in_size: bool = True) -> Array:
        """The peak of each span, in floats."""
        if (case, in_size) not in self._sizes:
            self._sizes[case, in_size] = self._peaks_by_span(case, in_size)
        return self._sizes[case, in_size]

    def _peaks_by_span(self, case: str, in_size: bool) -> Array:
        if self.field.exact:
            values = np.array([self.field.sample(self._among([span], case, in_size).value) for span in self.spans])
            return np.asarray(abs(values) ** (0.5 if self.reading.is_square else 1) if in_size else values)
        analysis = self.analysis
        is_a_sum = isinstance(analysis.state(case), Superposed)
        factors = analysis.model.factors(case) if is_a_sum else {case: 1.0}
        cases = next((some for some in self._peaks if factors.keys() <= set(some)), None)
        if cases is None:
            cases = tuple(dict.fromkeys([*self._plain_cases(), *factors]))
            self._peaks[cases] = MemberPeaks(
                [analysis.state(each).for_screening() for each in cases], self.reading, self.question.stretches
            )
        return self.by_span(self._peaks[cases].tops([as_float(factors.get(each, 0)) for each in cases], in_size))

    def _plain_cases(self) -> list[str]:
        """Those that have been solved, and that the question's other cases will need."""
        model = self.analysis.model
        needed = (plain for case in model.cases if self.question.applies_to(case) for plain in model.factors(case))
        own = (case for case in needed if model.structure_of(case) is model.structure)
        return [case for case in own if self.analysis.is_solved(case) and not self.analysis.nonlinearity]

    def maximum(self, case: str, in_size: bool) -> Maximum:
        """The largest; or for a deflection or a drift with a limit, the one that uses most of its own."""
        question = self.question
        is_by_use = question.limit is not None and question.from_ends
        if not self.field.exact and len(question.stretches) > FEW:
            sizes = self.sizes(case, in_size) if len(self.spans) > 1 else np.ones(1)
            worst = first_largest(sizes / self.allowed if is_by_use else sizes)
            return self._among([self.spans[worst]], case, in_size)
        if not is_by_use or len(self.spans) == 1:
            return self._among(self.spans, case, in_size)
        assert question.limit
        weights = [1 / question.limit.of_span(span.length) for span in self.spans]
        return self._among(self.spans, case, True, [w * w for w in weights] if self.reading.is_square else weights)

    def _among(self, spans: Sequence[Span], case: str, in_size: bool, weights: Sequence[Scalar] = ()) -> Maximum:
        state, pieces = self.analysis.state(case), list[Piece]()
        owners = {
            s.member: (span, weights[k] if weights else 1) for k, span in enumerate(spans) for s in span.stretches
        }
        for member, start, end in (stretch for span in spans for stretch in span.stretches):
            batch = single(state.structure, member, [state.loading], [start, end])
            first, last = (self.field.index(batch.cuts, x, batch.length) or 0 for x in (start, end))
            for j, parts in islice(enumerate(self.reading.whole(state, batch, 0)), first, last):
                curves = self.reading.judged([part.map(self.field.simplify) for part in parts])
                weighted = ((curve * owners[member][1]).map(self.field.simplify) for curve in curves)
                pieces += [Piece(batch.cuts[j], batch.cuts[j + 1], curve, member) for curve in weighted]
        point, value, note = peak_among(state, pieces, in_size)
        span, weight = owners[point.member]
        return Maximum(span, point, value / weight, note)


def first_largest(values: Array) -> int:
    return int(np.argmax(values >= values.max() - TIE * abs(values).max()))


def search_of(analysis: Analysis, question: Question) -> SpanSearch:
    return analysis.keeping((SpanSearch, question.over, question.limit), lambda: SpanSearch(analysis, question))


def has_same_spans(one: Analysis, other: Analysis, question: Question) -> bool:
    return one is other or search_of(one, question).spans == search_of(other, question).spans
