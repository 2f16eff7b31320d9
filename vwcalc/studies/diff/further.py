"""What can move while the stated answer does not: the value that a bound judges, another span, or a sense.

With no `find`, it is the nodes and the reactions. Of many spans or nodes, floats pick the one that moved most.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from vwcalc.algebra.scalars import Array, dot
from vwcalc.answering import dispatch
from vwcalc.answering.checks import Check
from vwcalc.answering.node_values import node_displacements, node_formatters, reaction_formatters, reactions
from vwcalc.answering.solution import SolvedModel
from vwcalc.answering.worst import span_sizes
from vwcalc.model.loads import Point, scaled
from vwcalc.model.model import Model
from vwcalc.model.questions import (
    COUPLE,
    FORCE,
    LENGTH,
    NUMBER,
    Displacement,
    Drift,
    Question,
    Reaction,
    Rotation,
)
from vwcalc.model.structure import DIRECTIONS, is_angular
from vwcalc.search.envelope import envelope_of
from vwcalc.search.maxima import first_largest, search_of
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer
from vwcalc.studies.diff.conversion import Conversion
from vwcalc.studies.diff.pairing import Pair, matched, metres_in, node_place

FLOOR = 0.1  # of the largest of its kind: a smaller value's change is measured against this
SAMPLED = 1e-3  # the senses are read off samples, so a turn by less than this share of a span's size may be none


def _most_moved(old: Array, new: Array, floors: Array) -> int:
    return first_largest(abs(new - old) / np.maximum(np.maximum(abs(old), floors), 1e-100))


def _reversed(answer: Answer) -> Answer:
    """A size, as measured in the opposite sense."""
    return replace(answer, value=-answer.value, probes=tuple(scaled(load, -1) for load in answer.probes))


def judged(old: Sequence[Check], new: Sequence[Check]) -> Iterator[Pair]:
    before = {check.kind: check.answer for check in old}
    for check in new:
        if check.kind in before and check.kind != "expect":
            yield Pair(before[check.kind], check.answer, aspect=f"as its {check.kind} judges it")


def turned_total(old: Answer, new: Answer) -> Iterator[Pair]:
    was, now = ([each.model.field.sample(c * each.model.field.one) for c in each.components] for each in (old, new))
    if len(was) == len(now) and dot(was, now) < 0:
        components = tuple(-c for c in new.components)
        yield Pair(old, replace(_reversed(new), components=components), aspect="reversed")


def is_by_span(question: Question) -> bool:
    return question.is_maximum and (question.from_ends or bool(question.limit and question.limit.uses_span))


class Spans:
    """Those of one answer's question, in its case."""

    def __init__(self, answer: Answer, analysis: Analysis, unit: float = 1) -> None:
        """`unit` is that of the answer, in the new file's."""
        self.answer, self.analysis, self.question, self.unit = answer, analysis, answer.question, unit
        self.search = search_of(analysis, self.question)
        self.spans, structure = self.search.spans, analysis.structure
        points = structure.field.samples(structure.arrays.points) * metres_in(analysis.model)
        self.ends = np.round(points[[(span.first, span.last) for span in self.spans]], 9)

    @property
    def keys(self) -> list[tuple[Hashable, ...]]:
        places = (frozenset(map(tuple, ends)) for ends in self.ends.tolist())
        is_beam, count = self.analysis.structure.is_beam, len(self.spans)
        names = [(k, count) if is_beam else span.name for k, span in enumerate(self.spans)]
        return [((place, name), place, name) for place, name in zip(places, names)]

    @property
    def stated(self) -> int:
        member = self.answer.point.member if self.answer.point else -1
        name = self.answer.span and self.answer.span.name
        own = (k for k, s in enumerate(self.spans) if s.name == name or member in (t.member for t in s.stretches))
        return next(own, -1)

    def sizes(self) -> Array:
        if self.analysis.field.exact:  # where a span's peak may have no closed form
            return envelope_of(self.analysis, self.question).sizes(self.answer.case) * self.unit
        return span_sizes(self.analysis, self.question, self.answer.case) * self.unit

    def leanings(self) -> Array:
        return envelope_of(self.analysis, self.question).leanings(self.answer.case) * self.unit

    def answer_in(self, index: int) -> Answer:
        over, stretches = self.question.over, self.spans[index].stretches
        assert over
        if index == self.stated and self.question.in_size:
            return self.answer
        own = self.analysis.keeping((Spans, over, index), lambda: replace(over, stretches=stretches))
        question = replace(self.question, over=own if self.spans[1:] else over, in_size=True, method=None)
        return dispatch.answer(self.analysis, question, self.answer.case)


def on_one_span(old: Spans, new: Spans) -> Answer:
    """The old answer. Another limit may pick another span though nothing moved, so it is then taken in the new one."""
    was, now = (each.question.limit and each.question.limit.text for each in (old, new))
    twin = matched(new.keys, old.keys).get(new.stated)
    return old.answer if was == now or twin is None or not new.question.from_ends else old.answer_in(twin)


def by_span(old: Spans, new: Spans, tolerance: float) -> Iterator[Pair]:
    """The span that moved most, and those that only one file has."""
    twins = matched(new.keys, old.keys)
    after, before = list(twins), list(twins.values())
    for side, shared, word in ((old, set(before), "old"), (new, set(after), "new")):
        if odd := [span.name for k, span in enumerate(side.spans) if k not in shared]:
            yield _unshared(new.answer, odd, "in", f"only the {word} file has the span")
    if not twins:
        return
    was, now = old.sizes()[before], new.sizes()[after]
    floors = np.full(len(was), FLOOR * was.max())
    if old.question.limit:  # a short span that uses much of its limit is not a small one
        allowed = old.search.allowed[before]
        floors = np.minimum(floors, FLOOR * allowed * (was / allowed).max())
    is_turned = _turned(old, before, new, after) > max(tolerance, SAMPLED) * np.maximum(was, floors)
    k = _most_moved(was, np.where(is_turned, -now, now), floors)
    if is_turned[k] or abs(now[k] - was[k]) > 1e-10 * was.max() or new.analysis.model.symbols:
        first, second, name = old.answer_in(before[k]), new.answer_in(after[k]), new.spans[after[k]].name
        if is_turned[k] and (new.question.from_ends or new.search.reading.is_square):
            second, name = _reversed(second), f"{name}, reversed"
        yield Pair(first, second, aspect=f"in {name}", floor=float(floors[k]))


def _turned(old: Spans, before: list[int], new: Spans, after: list[int]) -> Array:
    """How far each span's leaning went, if it went over to the other side."""
    was, now = old.leanings()[:, before], new.leanings()[:, after]
    if was.shape != now.shape:
        return np.zeros(len(after))
    is_by_chord = not new.search.reading.is_square and new.analysis.structure.kind.name not in ("beam", "grid")
    if isinstance(new.question, Drift) or (new.question.from_ends and is_by_chord):  # a member may be drawn either way
        now = now * np.sign((np.diff(old.ends[before], axis=1) * np.diff(new.ends[after], axis=1)).sum(axis=(1, 2)))
    return np.where((was * now).sum(axis=0) < 0, np.linalg.norm(now - was, axis=0), 0)


def _unshared(answer: Answer, names: Sequence[str], word: str, reason: str) -> Pair:
    more = f" and {len(names) - 1:,} more" if names[1:] else ""
    return Pair(None, answer, aspect=f"{word} {names[0]}{more}".strip(), reason=reason)


Nodal = tuple[bool, int, int]  # whether it is a reaction, its node, and its direction
_KINDS = {  # by whether it is a reaction, and whether it is angular
    (False, False): ("displacements", LENGTH),
    (False, True): ("rotations", NUMBER),
    (True, False): ("reactions", FORCE),
    (True, True): ("reaction couples", COUPLE),
}


class Nodes:
    """The tables that `solve` gives for one case."""

    def __init__(self, solution: SolvedModel, case: str) -> None:
        assert isinstance(solution.model, Model)
        self.model, self.case, state = solution.model, case, solution.states[case]
        self.names = state.structure.names
        self.shown = node_formatters(self.model, state), reaction_formatters(self.model, state)
        tables = enumerate((node_displacements(state, range(len(self.names))), reactions(state)))
        self.values = {(bool(k), n, i): v for k, rows in tables for n, row in rows for i, v in row.items()}

    def keys(self, some: Sequence[Nodal]) -> list[tuple[Hashable, ...]]:
        """A beam's nodes are lettered from the left, so there a name says nothing."""
        is_beam, places = self.model.structure.is_beam, {n: node_place(self.model, n) for n in {n for _, n, _ in some}}
        return [((places[n], i), (places[n] if is_beam else self.names[n], i)) for _, n, i in some]

    def numbers(self, some: Sequence[Nodal]) -> Array:
        field = self.model.field
        cleaned = (field.clean(self.values[k, n, i] * field.one, self.shown[k][i].scale) for k, n, i in some)
        return np.array([field.sample(value * field.one) for value in cleaned])

    def label(self, which: Nodal) -> str:
        return f"{DIRECTIONS[which[2]]} at {self.names[which[1]]}"

    def answer(self, which: Nodal) -> Answer:
        is_reaction, node, i = which
        (name, dimension), way = _KINDS[is_reaction, is_angular(i)], self.model.structure.unit(i)
        question: Question = (Rotation if is_angular(i) else Displacement)(name=name, probes=(Point(node).load(way),))
        if is_reaction:
            question = Reaction(name=name, dimension=dimension, node=node, direction=way)
        return Answer(self.model, question, self.case, self.values[which], self.shown[is_reaction][i].scale)


def by_node(old: Nodes, new: Nodes, convert: Conversion) -> Iterator[Pair]:
    """Of each kind, the value that moved most, and those that only one file has."""
    for kind, (_, dimension) in _KINDS.items():
        before, after = (
            [each for each in side.values if (each[0], is_angular(each[2])) == kind] for side in (old, new)
        )
        twins = matched(new.keys(after), old.keys(before))
        was, now = old.numbers(before) * convert.size(dimension), new.numbers(after)
        sides = (old, before, was, set(twins.values()), "old"), (new, after, now, set(twins), "new")
        for side, some, numbers, shared, word in sides if kind[0] or not new.model.structure.is_beam else ():
            if odd := [each for k, each in enumerate(some) if k not in shared and numbers[k]]:
                answer = replace(side.answer(odd[0]), case=new.case)
                yield _unshared(answer, list(map(side.label, odd)), "", f"only the {word} file has the value")
        if twins:
            floor = FLOOR * abs(was).max()
            j, k = list(twins.items())[_most_moved(was[list(twins.values())], now[list(twins)], floor)]
            yield Pair(old.answer(before[k]), new.answer(after[j]), aspect=new.label(after[j]), floor=float(floor))
