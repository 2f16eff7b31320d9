"""One working against one problem."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vwcalc import limits
from vwcalc.answering.run import Run
from vwcalc.errors import Finding, InputError, KeyPath, Place
from vwcalc.marking import hints, typed
from vwcalc.marking.asked import Asked, asked
from vwcalc.marking.final import judge_answer
from vwcalc.marking.integrals import Integrals
from vwcalc.marking.lines import Line, Mark, read_lines
from vwcalc.marking.redundants import Compatibility, read_redundants, released_states
from vwcalc.marking.reference import State
from vwcalc.marking.signs import Conventions, Signs
from vwcalc.marking.statics import Context, Forces
from vwcalc.marking.typed import Scope
from vwcalc.marking.working import STATE, UNIT, Working, filled, listed_items
from vwcalc.model.model import Model
from vwcalc.model.questions import force_dimension
from vwcalc.reading.syntax import entries

MOST_DOUBTED = 6
_WORST_FIRST = "wrong", "follows", "right"


class Marks(NamedTuple):
    model: Model
    question: str
    file: str
    lines: list[Mark]
    places: list[Place | None]  # of each line, in the student's file
    warnings: list[Finding]

    @property
    def first_wrong(self) -> int | None:
        return next((i for i, mark in enumerate(self.lines) if mark.verdict == "wrong"), None)

    @property
    def score(self) -> float:
        return sum(mark.verdict != "wrong" for mark in self.lines) / len(self.lines)

    def hints_only(self) -> Marks:
        return self._replace(lines=[mark._replace(expected=None, unit="") for mark in self.lines])


def mark(run: Run, working: Working) -> Marks:
    question = asked(run, working)
    try:
        lines = _Marker(question, working, run.settings.seconds).marks()
    except InputError as error:
        raise working.blame(error) from None
    places = [working.place(line.path) for line in lines]
    name, warnings = question.answer.question.name, run.placed(question.warnings)
    return Marks(question.reference.model, name, working.document.name, lines, places, warnings)


class _Marker:
    def __init__(self, question: Asked, working: Working, seconds: float) -> None:
        self.reference = reference = question.reference
        self.answer, self.context = question.answer, Context(reference, seconds)
        self.top = top = {key: value for key, value in working.top.items() if value != ""}
        if _count(top) > limits.MARKED_VALUES:
            raise InputError(f"a working is limited to {limits.MARKED_VALUES:,} values")
        if not self.answer.question.is_movement:
            entries.only(top, (), top.keys() - {"unit", "integrals"}, "in the working for a force")
        self.redundants = read_redundants(reference, top.get("redundants", ""))
        if "released" in top and not self.redundants:
            raise InputError("`released` needs `redundants`, to say what is released", ("released",), on_key=True)
        self.scope = self._scope()
        self.unit = filled(top.get("unit", ""), ("unit",), UNIT)
        given = [(filled(top.get("real", ""), ("real",), STATE), ("real",)), (self.unit, ("unit",))]
        self.bases = [State(1, 0, reference.still), State(0, self._unit_load(), reference.still)]
        sets: list[tuple[entries.Entry, KeyPath]] = [*given]
        if self.redundants:
            self.bases += released_states(reference, self.redundants)
            sets += [(filled(top.get("released", ""), ("released",), STATE), ("released",))]
            sets += [(each.entry, each.path) for each in self.redundants]
        self.lines = [read_lines(reference, self.scope, *each, base) for each, base in zip(sets, self.bases)]

    def _scope(self) -> Scope:
        """A redundant's name stands for the value that the student found."""
        scope, names = self.reference.scope, dict[str, float]()
        for each in (each for each in self.redundants if "name" in each.entry):
            name = entries.text(each.entry["name"], path := (*each.path, "name"))
            if not name.isidentifier() or name in (*scope.names, *names, "x", "pi"):
                raise InputError(f"{entries.describe(name)} cannot be the name of a redundant", path, "use X1, X2...")
            names[name] = each.value.given.value if each.value else each.sense * float(each.sample.real[0])
        return scope._replace(names={**scope.names, **names})

    def _unit_load(self) -> float:
        size = typed.read(self.unit.get("load", "1"), ("unit", "load"), self.scope)
        if abs(size.value) != 1 or size.sense:
            raise InputError("expected 1, or -1 for a load against the question's direction", size.path)
        return size.value

    def marks(self) -> list[Mark]:
        marks = self._marks()
        if not marks:
            raise InputError("the working has no line to mark", hint="fill in at least the `answer`")
        marks = min([marks, *self._doubting_a_route(marks)], key=_wrong_count)
        is_answered = marks[-1].line == "answer" and marks[-1].verdict == "right"
        shows_its_load = any(line.sample.node is not None and line.values.any() for line in self.lines[1])
        if is_answered and shows_its_load and "load" not in self.unit and _wrong_count(marks):
            self.bases[1] = self.bases[1]._replace(unit=-1)  # its reactions may show that the load was reversed
            return marks if _wrong_count(reversed_ := self._marks()) else reversed_
        return marks

    def _doubting_a_route(self, marks: list[Mark]) -> Iterator[list[Mark]]:
        """A slip in an early unit force can pass for another route, which then makes the right ones look wrong."""
        if _wrong_count(marks) < 2 or not self.reference.self_stresses.size:
            return
        order, passed = [mark.line for mark in marks], {mark.line for mark in marks if mark.verdict == "right"}
        lines = self.lines[1]
        for doubted in [line for line in lines if line.name in passed][:MOST_DOUBTED]:
            self.lines[1] = [*(line for line in lines if line is not doubted), doubted]
            yield sorted(self._marks(), key=lambda mark: order.index(mark.line))
        self.lines[1] = lines

    def _statics(self, signs: Signs) -> tuple[list[Forces], list[Mark]]:
        states = [Forces(self.context, base, n == 1, signs) for n, base in enumerate(self.bases)]
        real, _, *released = states
        for forces, lines in list(zip(states, self.lines))[1:]:
            for line in lines:
                forces.judge(line)
        equations: list[Mark] = []
        if released:
            compatibility = Compatibility(self.redundants, released[0], released[1:])
            equations = list(compatibility.marks())
            compatibility.hand_on(real)
        for line in self.lines[0]:
            real.judge(line)
        return states, equations

    def _wrong(self, signs: Signs) -> set[Line]:
        states = self._statics(signs)[0]
        return {line for forces in states for line, verdict in forces.verdicts.items() if verdict == "wrong"}

    def _marks(self) -> list[Mark]:
        signs = Conventions(self.lines).best(self._wrong, self.lines[0])
        (real, unit, *released), equations = self._statics(signs)
        integrals = Integrals(real, unit, self.scope)
        items = listed_items(self.top.get("integrals", ""), ("integrals",))
        for raw, path, _ in items:
            integrals.note_term(raw, path)
        terms = [mark for item in items for mark in integrals.judge(*item)]
        forces = [*(mark for each in released for mark in _marked(each)), *equations, *_marked(real), *_marked(unit)]
        last = [judge_answer(self.top["answer"], self.answer, integrals)] if "answer" in self.top else []
        return [*forces, *terms, *last]


def _marked(forces: Forces) -> Iterator[Mark]:
    """A line that gives several forces has the verdict of the worst."""
    by_name: dict[str, list[Line]] = {}
    for line in forces.verdicts:
        by_name.setdefault(line.name, []).append(line)
    for name, lines in by_name.items():
        line = min(lines, key=lambda line: _WORST_FIRST.index(forces.verdicts[line]))
        verdict, given = forces.verdicts[line], line.given
        letter = f"{given.path[-1]}: " if len(lines) > 1 else ""
        hint = letter + hints.about(forces, line) if verdict == "wrong" else ""
        unit = forces.reference.model.units.name(force_dimension(line.sample.force)) if forces.base.real else ""
        yield Mark(name, given.path, letter + given.text, verdict, hints.expected(forces, line), unit, hint)


def _wrong_count(marks: Sequence[Mark]) -> int:
    return sum(mark.verdict == "wrong" for mark in marks)


def _count(raw: object) -> int:
    return sum(map(_count, raw.values() if isinstance(raw, dict) else raw)) if isinstance(raw, dict | list) else 1
