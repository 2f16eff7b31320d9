"""Each answer and each verdict of two files, before and after. The result holds only figures, so it can be pickled."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Scalar, total
from vwcalc.answering.breakdown import pieces_in_file_x
from vwcalc.answering.checks import EQUAL
from vwcalc.answering.formatters import Formatter, formatter_of, movement_formatter
from vwcalc.answering.solution import SolvedModel, Unanswered
from vwcalc.errors import VwcalcError
from vwcalc.model.model import Model, ModelBase
from vwcalc.model.questions import LENGTH
from vwcalc.model.structure import Structure
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer
from vwcalc.studies.diff import further
from vwcalc.studies.diff.causes import Causes, Explainer, Solved, need_explainable
from vwcalc.studies.diff.conversion import Conversion, Unlike
from vwcalc.studies.diff.pairing import Outcome, Pair, case_keys, matched

MANY_CASES = 4  # of one question, beyond which only those that govern are shown
MOST_CAUSES = 8


class Figure(NamedTuple):
    shown: Expr
    datum: float | Expr
    number: float | None

    @classmethod
    def of(cls, shown: Formatter, value: Scalar) -> Figure:
        value = value * shown.field.one
        return cls(shown.expr(value), shown.figure(value), shown.number(value))


class Cause(NamedTuple):
    name: str
    part: Figure
    share: float | None  # of the change
    gathers: int = 1  # so many causes; the smallest are gathered under no name


class Change(NamedTuple):
    name: str
    case: str
    question: int  # the same in each of its cases
    unit: str
    old: Figure | None = None
    new: Figure | None = None
    change: Figure | None = None
    ratio: float | None = None  # of the change to the old value; None where that is no number
    reason: str = ""  # why there is no change to give, or no causes
    is_shared: bool = True
    is_compared: bool = False
    is_same: bool = False
    is_shown: bool = True
    causes: Sequence[Cause] | None = None
    aspect: str = ""  # which further value it is, if not the stated answer
    weight: float | None = None  # the ratio; or for a small span or node, of the change to a share of the largest
    old_case: str = ""  # if the old file has another name for it

    @property
    def label(self) -> str:
        return f"{self.name} ({self.aspect})" if self.aspect else self.name

    def exceeds(self, tolerance: float) -> bool:
        """What was not compared is not known to be within any tolerance."""
        if self.is_same:
            return False
        return not self.is_compared or self.weight is None or abs(self.weight) > tolerance * (1 + EQUAL)


class _Values(NamedTuple):
    """Two answers in one number system and one unit."""

    shown: Formatter
    old: Scalar
    new: Scalar

    @property
    def change(self) -> Scalar:
        return self.shown.field.simplify((self.new - self.old) * self.shown.field.one)

    def is_noise(self, value: Scalar, times: float = 1) -> bool:
        field = self.shown.field
        if field.exact and not field.has_rounded:
            return field.is_zero(value * field.one)
        size = max(abs(field.sample(each * field.one)) for each in (self.old, self.new))
        return abs(field.sample(value * field.one)) <= times * max(EQUAL * size / 10, 1e-11 * self.shown.scale)


class Comparison:
    def __init__(self, old: SolvedModel, new: SolvedModel, pairs: Sequence[Pair]) -> None:
        self.old, self.new, self.pairs = old, new, pairs
        self._conversions: dict[tuple[ModelBase, ModelBase], Conversion] = {}
        self._explainers: dict[tuple[Structure, Structure], Explainer | VwcalcError] = {}
        self._twins: dict[ModelBase, Analysis] = {}

    def changes(self, in_full: bool, tolerance: float | None) -> list[Change]:
        """Unless they are wanted `in_full`, only the changes that are shown are explained, by group."""
        numbers: dict[object, int] = {}
        pairs, changes = list[Pair](), list[Change]()
        for pair in self._covered(tolerance or 0):
            question, case = pair.either.question, pair.either.case
            key = not pair.new, question.path or question.name, pair.aspect if not pair.floor else "moved most"
            change = Change(question.name, case, numbers.setdefault(key, len(numbers)), "", aspect=pair.aspect)
            change = self._change(
                pair, change._replace(old_case=pair.old.case if pair.old and pair.old.case != case else "")
            )
            if not (pair.aspect and (change.is_same or _repeats(change, changes))):
                pairs.append(pair)
                changes.append(change)
        shown = range(len(changes)) if in_full else set(self._governing(pairs, changes, tolerance))
        return [
            self._explained(pair, change, in_full) if index in shown else change._replace(is_shown=False)
            for index, (pair, change) in enumerate(zip(pairs, changes))
        ]

    def _covered(self, tolerance: float) -> Iterator[Pair]:
        """Each stated answer, and after it the further values that its question covers."""
        for pair in self.pairs:
            old, new = pair.old, pair.new
            if not (isinstance(old, Answer) and isinstance(new, Answer) and pair.asks_the_same and new.has_value):
                yield pair
                continue
            try:
                yield from list(self._with_further(old, new, tolerance))
            except Unlike:  # the stated answer gives the same reason
                yield pair
            except VwcalcError as error:
                yield from (pair, Pair(None, new, aspect="span by span", reason=_first_line(error)))
        before, after = self.old.model, self.new.model
        if isinstance(before, Model) and isinstance(after, Model) and not (before.questions or after.questions):
            yield from self._at_nodes()

    def _with_further(self, old: Answer, new: Answer, tolerance: float) -> Iterator[Pair]:
        unit, questions = (
            self._conversion(old.model, new.model).size(new.question.dimension),
            (old.question, new.question),
        )
        if any(map(further.is_by_span, questions)) and all(each.is_maximum for each in questions):
            was = further.Spans(old, self._solved(self.old, old).analysis, unit)
            now = further.Spans(new, self._solved(self.new, new).analysis)
            yield Pair(further.on_one_span(was, now), new)
            yield from further.by_span(was, now, tolerance)
        else:
            yield Pair(old, new)
            yield from further.judged(self.old.checks[old], self.new.checks[new])
            yield from further.turned_total(old, new)

    def _at_nodes(self) -> Iterator[Pair]:
        before, after = (case_keys(side.model, side.states) for side in (self.old, self.new))
        for j, k in matched(list(after.values()), list(before.values())).items():
            old, new = further.Nodes(self.old, list(before)[k]), further.Nodes(self.new, list(after)[j])
            with suppress(Unlike):  # the largest deflection gives the reason
                yield from further.by_node(old, new, self._conversion(old.model, new.model))

    def _change(self, pair: Pair, change: Change) -> Change:
        old, new, asks_the_same = pair.old, pair.new, pair.asks_the_same
        if pair.reason:
            return change._replace(reason=pair.reason)
        if not (isinstance(old, Answer) and isinstance(new, Answer)):
            return _apart(pair, change._replace(is_shared=False), _why_apart(pair))
        try:
            if old.pieces or new.pieces:
                is_same = asks_the_same and self._is_same_equation(old, new)
                change = change._replace(is_same=is_same, is_compared=is_same, unit=formatter_of(new).unit)
                return change._replace(
                    reason=f"an equation is no one figure; this one {'is the same' if is_same else 'changed'}"
                )
            values = self._values(old, new)
        except Unlike as error:
            return _apart(pair, change, error.findings[0].message)
        (shown, was, now), field = values, values.shown.field
        is_same = values.is_noise(values.change)
        moved = 0 * field.one if is_same else values.change
        ratio = 0 if is_same else math.inf if shown.is_zero(was) else field.value(moved / was)
        size = field.value(moved) if abs(field.sample(was)) < pair.floor else None
        weight = ratio if size is None else size / pair.floor
        before, after, by = (Figure.of(shown, value) for value in (was, now, moved))
        change = change._replace(unit=shown.unit, old=before, new=after, change=by, ratio=ratio, weight=weight)
        if not asks_the_same:
            return change._replace(reason="the two questions of this name ask for different things")
        return change._replace(is_compared=True, is_same=is_same)

    def _conversion(self, source: ModelBase, target: ModelBase) -> Conversion:
        if (source, target) not in self._conversions:
            self._conversions[source, target] = Conversion(source, target)
        return self._conversions[source, target]

    def _values(self, old: Answer, new: Answer) -> _Values:
        if new.model.field.exact != old.model.field.exact and any(a.model.field.symbols(a.value) for a in (old, new)):
            raise Unlike("one answer is a formula, and the other has no closed form")
        convert, question, field = self._conversion(old.model, new.model), new.question, new.model.field
        was = convert.scalar(old.model.field.clean(old.value, old.scale), question.dimension) * field.one
        now, shown = field.clean(new.value, new.scale) * field.one, formatter_of(new)
        if question.is_movement:
            shown = movement_formatter(new.model, question.turns, new.scale, (was, now))
        return _Values(shown._replace(scale=max(shown.scale, old.scale * convert.size(question.dimension))), was, now)

    def _is_same_equation(self, old: Answer, new: Answer) -> bool:
        convert, field = self._conversion(old.model, new.model), new.model.field
        before, after = pieces_in_file_x(old), pieces_in_file_x(new)
        for was, now in zip(before, after):
            curve = convert.curve(was.curve, new.question.dimension)
            if not all(field.is_zero(convert.scalar(a, LENGTH) - b, now.end) for a, b in zip(was[:2], now[:2])):
                return False
            places = (now.start + (now.end - now.start) * n / 12 for n in range(1, 12))
            if not all(field.is_zero(curve.at(field, x) - now.curve.at(field, x), 100 * new.scale) for x in places):
                return False
        return len(before) == len(after)

    def _governing(self, pairs: Sequence[Pair], changes: Sequence[Change], tolerance: float | None) -> Iterator[int]:
        """Of a family, or of many cases: the one that governs now, the one that did, and the one furthest over."""
        families = self.new.model.families if isinstance(self.new.model, Model) else {}
        family_of = {case: family for family, cases in families.items() for case in cases}
        counts, groups = Counter(change.question for change in changes), dict[object, list[int]]()
        for index, change in enumerate(changes):
            if change.is_compared:
                cases = counts[change.question] <= MANY_CASES and family_of.get(change.case, change.case)
                groups.setdefault((change.question, cases), []).append(index)
        for group in groups.values():
            if moved := [index for index in group if not changes[index].is_same]:
                now = max(group, key=lambda i: _severity(self.new, pairs[i].new))
                before = max([now, *group], key=lambda i: _severity(self.old, pairs[i].old))
                yield from (worst := [index for index in (now, before) if index in moved and not pairs[index].aspect])
                furthest = max([*worst, *moved], key=lambda i: round(abs(changes[i].weight or math.inf), 9))
                if not worst or (tolerance is not None and changes[furthest].exceeds(tolerance)):
                    yield furthest

    def _explained(self, pair: Pair, change: Change, in_full: bool) -> Change:
        old, new = pair.old, pair.new
        if change.reason or not (isinstance(old, Answer) and isinstance(new, Answer)):
            return change
        values = self._values(old, new)
        try:
            causes = self._causes(self._solved(self.old, old), self._solved(self.new, new))
            if not values.is_noise(total(causes.values()) - values.change, 100):
                raise Unlike("the parts that virtual work gives do not add up to the change")
        except VwcalcError as error:
            return change._replace(reason=_first_line(error))
        assert isinstance(new.model, Model)
        return change._replace(causes=_listed(values, causes, None if in_full else new.model))

    def _solved(self, solution: SolvedModel, answer: Answer) -> Solved:
        if solution.analysis is None or not isinstance(answer.model, Model):
            raise Unlike("a measured problem has no members")
        analysis = solution.analysis
        if answer.model.field is not analysis.field:  # an answer that has no closed form
            analysis = self._twins.get(answer.model) or self._twins.setdefault(answer.model, Analysis(answer.model))
        return Solved(answer, analysis.on(answer.case))

    def _causes(self, old: Solved, new: Solved) -> Causes:
        need_explainable(old)
        need_explainable(new)
        if old.analysis.field.exact != new.analysis.field.exact:
            raise Unlike("only one of the answers has a closed form")
        if (key := (old.analysis.structure, new.analysis.structure)) not in self._explainers:
            try:
                self._explainers[key] = Explainer(old.analysis, new.analysis)
            except VwcalcError as error:
                self._explainers[key] = error
        if isinstance(explainer := self._explainers[key], VwcalcError):
            raise explainer
        return explainer.causes(old, new)


def _first_line(error: VwcalcError) -> str:
    return error.findings[0].message.split("\n")[0]


def _repeats(further: Change, changes: Sequence[Change]) -> bool:
    """Whether it has the figures of the stated answer before it."""
    stated = next((change for change in reversed(changes) if not change.aspect), further)
    if stated is further or stated[:2] != further[:2] or not (stated.is_compared and further.is_compared):
        return False
    return all(
        a == b or (a and b and a.number is not None and math.isclose(a.number, b.number or 0, rel_tol=EQUAL))
        for a, b in ((stated.old, further.old), (stated.new, further.new))
    )


def _severity(solution: SolvedModel, answer: Outcome | None) -> float:
    """Rounded, so that the first of equal cases governs in both files."""
    assert isinstance(answer, Answer)
    usages = [check.usage for check in solution.checks.get(answer, ()) if check.usage is not None]
    return float(f"{max(usages, default=abs(answer.model.field.value(answer.value) or 0)):.8g}")


def _why_apart(pair: Pair) -> str:
    for side, word in zip((pair.new, pair.old), ("new", "old")):
        if isinstance(side, Unanswered):
            return f"the {word} file has no answer: {side.error.findings[0].message.splitlines()[0]}"
    return f"only the {'new' if pair.new else 'old'} file asks for it"


def _apart(pair: Pair, change: Change, reason: str) -> Change:
    """Two numbers in different units are not given under one. Two formulas are, under none."""
    answers = [side if isinstance(side, Answer) and side.has_value else None for side in (pair.old, pair.new)]
    units = [formatter_of(answer).unit for answer in answers if answer]
    old, new = (Figure.of(formatter_of(answer), answer.value) if answer else None for answer in answers)
    if old and new and units[0] != units[1]:
        old, units = (old, []) if old.number is None and new.number is None else (None, units)
    return change._replace(old=old, new=new, unit=units[-1] if units else "", reason=reason)


def _listed(values: _Values, causes: Causes, by_groups_of: Model | None) -> list[Cause]:
    """The largest first. By group, those that do nothing are left out, and the smallest are added up."""
    field, model, gathered = values.shown.field, by_groups_of, dict[tuple[bool, str], list[str]]()
    group_of = {model.structure.members[m].name: g for g, some in model.groups.items() for m in some} if model else {}
    for name in causes:
        gathered.setdefault((name in group_of, group_of.get(name, name)), []).append(name)

    def part_of(names: list[str]) -> Scalar:
        return field.simplify(total(causes[name] for name in names) * field.one)

    def cause(group: str, names: list[str]) -> Cause:
        part = part_of(names)
        share = None if values.is_noise(values.change) else field.value(part / values.change)
        return Cause(group if names[1:] else names[0], Figure.of(values.shown, part), share, len(names))

    rows = [(group, names) for (_, group), names in gathered.items() if not (model and values.is_noise(part_of(names)))]
    rows.sort(key=lambda row: -float(f"{abs(field.sample(part_of(row[1]))):.9g}"))
    if model and len(rows) > MOST_CAUSES:
        rows[MOST_CAUSES - 1 :] = [("", [name for _, names in rows[MOST_CAUSES - 1 :] for name in names])]
    return [cause(*row) for row in rows]
