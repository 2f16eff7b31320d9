"""Which answer of the old file is which of the new. A name alone does not show that two ask the same."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from vwcalc.algebra.scalars import Scalar, plus
from vwcalc.answering.solution import SolvedModel, Unanswered
from vwcalc.model.geometry import member_axis
from vwcalc.model.loads import Point, point_of
from vwcalc.model.model import Model, ModelBase
from vwcalc.model.questions import Question, Range
from vwcalc.model.structure import X
from vwcalc.reading.quantities.units import UNITS
from vwcalc.reading.questions.find import COMMON
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.keywords import folded
from vwcalc.solving.answer import Answer

Outcome = Answer | Unanswered
_NOT_ASKING = {*COMMON, "method", "precamber"}


class Asked(NamedTuple):
    outcome: Outcome
    typed: Hashable  # its entry of `find`
    meaning: Hashable  # what that came to, in any units
    case: tuple[Hashable, ...]  # the ways to know its case, the surest first

    @property
    def name(self) -> str:
        return self.outcome.question.name

    @property
    def is_named(self) -> bool:
        return bool(self.outcome.question.about)


class Pair(NamedTuple):
    old: Outcome | None
    new: Outcome | None
    asks_the_same: bool = True
    aspect: str = ""  # which value it is, if not the stated answer
    floor: float = 0  # the least old value that its change is measured against, in the new file's force and length
    reason: str = ""  # why it cannot be compared

    @property
    def either(self) -> Outcome:
        outcome = self.new or self.old
        assert outcome
        return outcome


_KEYS: tuple[Callable[[Asked], Hashable], ...] = (
    lambda asked: (asked.name, asked.typed, asked.meaning),
    lambda asked: (asked.is_named and asked.name, asked.typed),
    lambda asked: (asked.is_named and asked.name, asked.meaning),
    lambda asked: (asked.name, asked.meaning),
    lambda asked: (asked.name, asked.outcome.question.key, asked.outcome.question.dimension),
)


def matched(keys: Sequence[Sequence[Hashable]], others: Sequence[Sequence[Hashable]]) -> dict[int, int]:
    """For each item, in order, another with the same first key; or among those that are left, the same second one."""
    left, twins = dict(enumerate(others)), dict[int, int]()
    for tier in range(len(keys[0]) if keys else 0):
        free: dict[Hashable, list[int]] = {}
        for index, other in reversed(left.items()):
            free.setdefault(other[tier], []).append(index)
        for index, key in enumerate(keys):
            if index not in twins and (found := free.get(key[tier])):
                twins[index] = found.pop()
                del left[twins[index]]
    return dict(sorted(twins.items()))


def pairs(old: list[Asked], new: list[Asked]) -> Iterator[Pair]:
    """In the order of the new file, and then what only the old one has."""
    twins = matched(*([[(case, key(a)) for case in a.case for key in _KEYS] for a in side] for side in (new, old)))
    left = dict(enumerate(old))
    for index, asked in enumerate(new):
        twin = left.pop(twins[index]) if index in twins else None
        is_same = not twin or twin.typed == asked.typed or twin.meaning == asked.meaning
        yield Pair(twin and twin.outcome, asked.outcome, is_same)
    yield from (Pair(asked.outcome, None) for asked in left.values())


def asked_in(document: Document, solution: SolvedModel) -> list[Asked]:
    known: dict[Hashable, tuple[Hashable, Hashable]] = {}
    found, cases = [], case_keys(solution.model, {outcome.case for outcome in solution.outcomes})
    for outcome in solution.outcomes:
        question, model = outcome.question, outcome.model if isinstance(outcome, Answer) else solution.model
        if (key := (question.path, question.name)) not in known:
            known[key] = _typed(document, question), _meaning(model, question)
        found.append(Asked(outcome, *known[key], cases[outcome.case]))
    return found


def case_keys(model: ModelBase, cases: Iterable[str]) -> dict[str, tuple[Hashable, ...]]:
    """A family's cases are numbered as it is typed, so each is known by its factors, or else by their signs."""
    keys: dict[str, tuple[Hashable, ...]] = {case: (case,) * 3 for case in cases}
    if isinstance(model, Model):
        for family, case in (
            (family, case) for family, some in model.families.items() for case in some if case in keys
        ):
            factors = model.factors(case).items()
            signs = frozenset((plain, model.field.sample(factor * model.field.one) > 0) for plain, factor in factors)
            keys[case] = (family, frozenset((p, _figure(model, f)) for p, f in factors)), (family, signs), case
    return keys


def _typed(document: Document, question: Question) -> Hashable:
    path = question.path or ("",)
    entry = next((value for key, value in document.tree.items() if folded(key) == path[0] == "find"), None)
    if isinstance(entry, list) and path[1:]:
        entry = entry[int(path[1])]
    if not isinstance(entry, dict):
        return question.name
    return frozenset((folded(key), str(value)) for key, value in entry.items() if folded(key) not in _NOT_ASKING)


def _meaning(model: ModelBase, question: Question) -> Hashable:
    if not isinstance(model, Model):
        return question.key, question.subject
    points = [*map(point_of, question.probes)] or ([question.point] if question.point else [])
    places = _range(model, question.over) if question.over else tuple(_place(model, point) for point in points)
    sides = [side for side in ("left", "right") if f"{side} " in question.subject]
    way = tuple(_figure(model, part) for part in getattr(question, "direction", None) or ())
    faces = frozenset((getattr(question, "faces", None) or {}).values())
    details = (getattr(question, key, None) for key in ("force", "part", "kind", "pair", "mode"))
    return question.key, places or question.subject, way, faces, *sides, *details


def _range(model: Model, over: Range) -> Hashable:
    """Whole members by name. Otherwise the ends that no two stretches share, since a beam may be cut anywhere."""
    structure, ends = model.structure, set[Hashable]()
    for index, start, end in over.stretches:
        member = structure.members[index]
        if structure.is_beam or start or end != member.length:
            ends ^= {_place(model, Point(None, index, x)) for x in (start, end)}
        else:
            ends.add(member.name)
    return frozenset(ends), over.is_equation, over.gathers, bool(over.run)


def metres_in(model: Model) -> float:
    return float(UNITS[model.units.length].size) if model.units.length else 1


def node_place(model: Model, node: int) -> Hashable:
    return tuple(_figure(model, x, metres_in(model)) for x in model.structure.points[node])


def _place(model: Model, point: Point) -> Hashable:
    structure, metres = model.structure, metres_in(model)
    if point.node is not None and not structure.is_beam:
        return structure.names[point.node]
    if point.node is not None:
        return _figure(model, structure.points[point.node][X], metres)
    member = structure.members[point.member]
    if structure.is_beam:
        return _figure(model, member.origin + point.position, metres)
    offset = member_axis(model.field, structure.points, member).offset(model.field, point.position)
    return member.name, *(_figure(model, x, metres) for x in plus(structure.points[member.start], offset))


def _figure(model: Model, value: Scalar, size: float = 1) -> Hashable:
    number = model.field.value(value * model.field.one)
    return model.field.formula(value) if number is None else round(number * size, 9)
